-- The studio octaver: a peak-locked phase vocoder that forecasts its window's future.
--
--   in -> downmix -> decimator -> history -> job -> grains -> blend -> wet
--   out = limit(dry * in + wet)
--
-- The job works in the background, once a hop, for the voices whose level is above
-- zero. They take turns in it, so a voice costs time and one small memory. A frame
-- takes about 100 clocks; the first of a hop waits for the last job.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.register_map.all;
use work.patch.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_studio is
  port (
    clk, reset : in  std_ulogic;
    registers  : in  words(octaver_page);
    moment     : in  rack_moment;
    in_valid   : in  std_ulogic;
    in_ready   : out std_ulogic;
    in_frame   : in  frame;
    out_valid  : out std_ulogic;
    out_ready  : in  std_ulogic;
    out_frame  : out frame;
    factors    : out factor_pair;
    product    : in  double_word;
    -- Never high: only an effect that rings on is asked.
    quiet : out std_ulogic
  );
end entity;

architecture rtl of octaver_studio is
  constant hop_frames : positive := hop * decimation;

  function can_sound return boolean_vector is
    variable built : boolean_vector(level_addresses'range);
  begin
    for i in built'range loop
      built(i) := moves(level_addresses(i)) or to_integer(patch_words(level_addresses(i))) /= 0;
    end loop;
    return built;
  end function;
  constant swells : boolean :=
    moves(octaver_attack) or to_integer(patch_words(octaver_attack)) < 2 ** 24;

  type states is (idle, smooth, start_hop, decimate, listen, blend, mix, done);
  signal state    : states;
  signal position : natural range 0 to hop_frames - 1;

  -- Dry, and tone.
  signal targets, now      : words(0 to 1);
  signal sounding, sounded : std_ulogic_vector(level_addresses'range);
  signal levels            : factors_by_voice(level_addresses'range);
  signal strides           : strides_by_voice(level_addresses'range);
  signal attack            : factor;

  signal fresh, taking, resting, new_hop, settled, start_job : std_ulogic;
  signal smoothed, blended, decimator_ready, cleared, job_idle : std_ulogic;
  signal hear, has_sound, grain_valid                          : std_ulogic;
  signal both, grain_word, older, newer, fade, wet             : word;
  signal decimated, sample                                     : frame_sample;
  signal index                                                 : unsigned(10 downto 0);
  signal smoother_factors, blend_factors, dry_factors          : factor_pair;
begin
  quiet     <= '0';
  in_ready  <= to_logic(state = idle) and not fresh;
  taking    <= in_valid and in_ready;
  resting   <= decimator_ready and cleared and job_idle;
  new_hop   <= to_logic(state = start_hop) and resting;
  start_job <= settled and (or sounding);
  factors   <= smoother_factors or blend_factors or dry_factors;
  targets   <= (registers(octaver_dry), registers(octaver_tone));

  smoothing_bank : entity work.smoothers
    generic map (moving => (moves(octaver_dry), moves(octaver_tone)))
    port map (
      clk => clk, reset => reset, moment => moment, targets => targets, in_valid => taking,
      in_ready => smoothed, values => open, now => now, factors => smoother_factors,
      product => product);

  mixing_down : entity work.downmix
    port map (clk => clk, reset => reset, in_valid => taking, in_frame => in_frame, mix => both);

  decimating : entity work.octaver_decimator
    port map (
      clk => clk, reset => reset, in_valid => to_logic(state = decimate),
      in_ready => decimator_ready, in_sample => both,
      out_valid => hear, out_sample => decimated);

  history : entity work.octaver_history
    port map (
      clk => clk, reset => reset, in_valid => hear, in_ready => cleared, in_sample => decimated,
      has_sound => has_sound, start_hop => new_hop, index => index, sample => sample);

  settings : entity work.octaver_settings
    port map (
      clk => clk, reset => reset, registers => registers, start_hop => new_hop,
      has_sound => has_sound, sounding => sounding, sounded => sounded, levels => levels,
      strides => strides, attack => attack);

  job : entity work.octaver_job
    generic map (built => can_sound, swells => swells)
    port map (
      clk => clk, reset => reset, start => start_job, idle => job_idle, sounding => sounding,
      sounded => sounded, levels => levels, strides => strides, attack => attack, index => index,
      sample => sample, out_valid => grain_valid, out_word => grain_word);

  grains : entity work.octaver_grains
    generic map (hop_frames => hop_frames)
    port map (
      clk => clk, reset => reset, start_hop => new_hop, in_valid => grain_valid,
      in_word => grain_word, position => position, newer => newer, older => older);

  blending : entity work.octaver_blend
    port map (
      clk => clk, reset => reset, in_valid => to_logic(state = listen) and decimator_ready,
      in_ready => blended, older => older, newer => newer, fade => fade, tone => now(1),
      wet => wet, factors => blend_factors, product => product);

  mixer : entity work.scaler
    port map (
      clk => clk, reset => reset, in_valid => to_logic(state = mix), in_ready => open,
      in_frame => in_frame, in_factor => now(0), in_base => (wet, wet),
      out_valid => out_valid, out_ready => out_ready, out_frame => out_frame,
      factors => dry_factors, product => product);

  process (clk)
  begin
    if rising_edge(clk) then
      fresh   <= fresh and not resting;
      settled <= new_hop;
      fade    <= fades(position);

      case state is
        when idle =>
          if taking then
            state <= smooth;
          end if;
        when smooth =>
          if smoothed then
            state <= start_hop when position = 0 else decimate;
          end if;
        when start_hop =>
          if new_hop then
            state <= decimate;
          end if;
        when decimate =>
          state <= listen;
        when listen =>
          if decimator_ready then
            state <= blend;
          end if;
        when blend =>
          if blended then
            state <= mix;
          end if;
        when mix =>
          position <= 0 when position = hop_frames - 1 else position + 1;
          state    <= done;
        when done =>
          if out_valid and out_ready then
            state <= idle;
          end if;
      end case;

      if reset then
        state    <= idle;
        fresh    <= '1';
        settled  <= '0';
        position <= 0;
      end if;
    end if;
  end process;
end architecture;
