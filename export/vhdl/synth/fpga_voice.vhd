-- Avelino Herrera's FPGA mono synth: note ROM, saw and state-variable filter.
--
--   saw    = the top 16 bits of phase, signed
--   out    = dc_blocker(svf(gain * saw))
--   phase += note_rom(note)
--
-- Note 0 is the rest. Once the saw has stood still for rest_frames, the filter
-- is held until the next note. Four multiplies a frame, and three more a tick.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.patch.all;
use work.fpga_voice_tables.all;

entity fpga_voice is
  port (
    clk, reset    : in  std_ulogic;
    registers     : in  words(synth_page);
    moment        : in  rack_moment;
    message_valid : in  std_ulogic;
    message_ready : out std_ulogic;
    message       : in  midi_message;
    in_valid      : in  std_ulogic;
    in_ready      : out std_ulogic;
    out_valid     : out std_ulogic;
    out_ready     : in  std_ulogic;
    out_frame     : out frame;
    factors       : out factor_pair;
    product       : in  double_word
  );
end entity;

architecture rtl of fpga_voice is
  type states is (idle, smooth, scale, start_filter, filter, block_dc, done);
  signal state  : states;
  signal waited : natural range 0 to product_latency;

  signal note    : unsigned(6 downto 0);
  signal channel : midi_channel;
  signal is_own  : boolean;
  -- The releases that its key still needs. At 0, only its channel's pedal holds the note.
  signal presses : unsigned(2 downto 0);
  signal pedals  : std_ulogic_vector(15 downto 0);
  -- Frames left before the filter is held.
  signal ringing          : natural range 0 to rest_frames;
  signal phase, increment : word;
  signal scaled, filtered : signed(15 downto 0);
  signal sound            : word;

  -- f, r and the input gain.
  signal targets, coefficients : words(0 to 2);

  signal silenced, smoothed, filter_done            : std_ulogic;
  signal smoother_factors, svf_factors, saw_factors : factor_pair;
begin
  in_ready      <= to_logic(state = idle);
  message_ready <= in_ready;
  out_valid     <= to_logic(state = done);
  out_frame     <= (sound, sound);

  is_own   <= channel_of(message) = channel;
  silenced <= reset
              or (message_valid and in_ready and to_logic(is_own and is_control(message, all_sound_off)));
  targets  <= (registers(fpga_cutoff), registers(fpga_resonance), registers(fpga_filter_gain));
  factors  <= smoother_factors or svf_factors or saw_factors;
  saw_factors <= (coefficients(2), shift_right(phase, 16)) when state = scale and waited = 0
                 else no_factors;

  controls : entity work.smoothers
    generic map (
      moving => (moves(fpga_cutoff), moves(fpga_resonance), moves(fpga_filter_gain)), bits => 18)
    port map (
      clk => clk, reset => reset, moment => moment, targets => targets,
      in_valid => in_valid and in_ready, in_ready => smoothed, values => coefficients, now => open,
      factors => smoother_factors, product => product);

  low_pass : entity work.svf
    port map (
      clk => clk, reset => silenced, start => to_logic(state = start_filter),
      f => coefficients(0), r => coefficients(1), in_sample => scaled,
      done => filter_done, out_sample => filtered, factors => svf_factors, product => product);

  blocker : entity work.dc_blocker
    generic map (shift => dc_blocker_shift)
    port map (
      clk => clk, reset => silenced, blocking => registers(synth_dc_blocker) /= 0,
      start => to_logic(state = block_dc), in_sample => filtered, out_sample => sound);

  keyboard : process (clk)
  begin
    if rising_edge(clk) then
      if presses = 0 and pedals(to_integer(channel)) = '0' then
        note <= (others => '0');
      end if;
      if message_valid and message_ready then
        for each in pedals'range loop
          if moves_pedal(message, sustain) and channel_of(message) = each then
            pedals(each) <= to_logic(holds_pedal(message));
          end if;
        end loop;
        if is_press(message) then
          note    <= message.first;
          channel <= channel_of(message);
          presses <= "001" when not is_own or message.first /= note else
                     presses when presses = 7 else presses + 1;
        elsif is_own and is_release(message) and message.first = note and presses /= 0 then
          presses <= presses - 1;
        elsif (is_own and ends_notes(message)) or message.status = release_all.status then
          presses <= "000";
        end if;
      end if;

      if silenced then
        note    <= (others => '0');
        presses <= "000";
      end if;
      if reset or (message_valid and message_ready and to_logic(message.status = release_all.status)) then
        pedals <= (others => '0');
      end if;
      if reset then
        channel <= x"0";
      end if;
    end if;
  end process;

  sequence_frame : process (clk)
  begin
    if rising_edge(clk) then
      increment <= note_rom(to_integer(note));

      case state is
        when idle =>
          if in_valid then
            state <= smooth;
            if note /= 0 then
              ringing <= rest_frames;
            elsif ringing /= 0 then
              ringing <= ringing - 1;
            end if;
          end if;
        when smooth =>
          waited <= 0;
          if smoothed then
            state <= block_dc when ringing = 0 else scale;
          end if;
        when scale =>
          if waited = product_latency then
            scaled <= product(31 downto 16);
            state  <= start_filter;
          else
            waited <= waited + 1;
          end if;
        when start_filter =>
          state <= filter;
        when filter =>
          if filter_done then
            state <= block_dc;
          end if;
        when block_dc =>
          phase <= phase + increment;
          state <= done;
        when done =>
          if out_ready then
            state <= idle;
          end if;
      end case;

      if silenced then
        state   <= idle;
        ringing <= 0;
        phase   <= zero;
      end if;
    end if;
  end process;
end architecture;
