-- The original octaver: the vocoder's stretched stream, played at half speed.
--
--   wet = low-pass(slow with a zero after each sample)
--   out = limit(dry * in + down * wet)
--
-- The filter has 16 taps on each of its two phases, and makes up the level that
-- the vocoder loses. A frame takes about 35 clocks. The first of every 128 waits
-- for the vocoder, which keeps up from 280 clocks a frame.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.register_map.all;
use work.patch.all;
use work.octaver_original_tables.all;

entity octaver_original is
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

architecture rtl of octaver_original is
  constant taps : positive := 16;
  -- From half the position back to the oldest tap: a hop of frames, and the taps.
  constant lag : positive := 128 / 2 + taps - 1;
  -- The step at which the last tap is in the sum.
  constant filtered : positive := taps + 1 + product_latency;

  type states is (idle, start_hop, filter, scale, mix, done);
  signal state : states;
  signal step  : unsigned(4 downto 0);

  signal position        : unsigned(9 downto 0);
  signal slow_address    : natural range 0 to 511;
  signal heard, slow     : signed(15 downto 0);
  signal tap, wet        : signed(15 downto 0);
  signal sum             : signed(31 downto 0);
  signal targets, values : words(0 to 1);
  signal levels          : words(0 to 1);
  signal both, voice     : word;

  -- The voice's level is not at rest on zero; nor was it when the hop began.
  signal is_up, wanted                                : std_ulogic;
  signal fresh, taking, vocoder_ready                 : std_ulogic;
  signal smoother_factors, voice_factors, dry_factors : factor_pair;
begin
  quiet    <= '0';
  in_ready <= to_logic(state = idle) and not fresh;
  targets  <= (registers(octaver_down), registers(octaver_dry));
  factors  <= smoother_factors or voice_factors or dry_factors;
  heard    <= to_word16(both);
  taking   <= in_valid and in_ready;

  slow_address  <= to_integer(position(9 downto 1) - lag + step);
  voice_factors <= (from_word16(wet), levels(0)) when state = scale and step = 0 else no_factors;

  mixing_down : entity work.downmix
    port map (clk => clk, reset => reset, in_valid => taking, in_frame => in_frame, mix => both);

  controls : entity work.smoothers
    generic map (moving => (moves(octaver_down), moves(octaver_dry)))
    port map (
      clk => clk, reset => reset, moment => moment, targets => targets,
      in_valid => taking, in_ready => open, values => values, now => levels,
      factors => smoother_factors, product => product);

  vocoder : entity work.octaver_vocoder
    port map (
      clk => clk, reset => reset, hear => to_logic(state = mix),
      heard => heard, position => position,
      in_valid => to_logic(state = start_hop), in_ready => vocoder_ready, wanted => wanted,
      slow_address => slow_address, slow => slow);

  low_pass : entity work.accumulator
    generic map (bits => 16)
    port map (
      clk => clk, a => slow, b => tap, first => step = 1, start => to_signed(2 ** 13, 32),
      sum => sum);

  mixer : entity work.scaler
    port map (
      clk => clk, reset => reset, in_valid => to_logic(state = mix), in_ready => open,
      in_frame => in_frame, in_factor => levels(1), in_base => (voice, voice),
      out_valid => out_valid, out_ready => out_ready, out_frame => out_frame,
      factors => dry_factors, product => product);

  process (clk)
  begin
    if rising_edge(clk) then
      tap   <= interpolator(to_integer(position(0) & step(3 downto 0)));
      fresh <= fresh and not vocoder_ready;
      step  <= (others => '0');

      case state is
        when idle =>
          is_up <= to_logic(values(0) /= 0 or targets(0) /= 0);
          if in_valid and in_ready then
            state <= start_hop when position(6 downto 0) = 0 else filter;
          end if;
        when start_hop =>
          if vocoder_ready then
            wanted <= is_up;
            state  <= filter;
          end if;
        when filter =>
          -- The two smoothers finish long before the filter does.
          if step = filtered then
            wet   <= saturate(sum(31 downto 14), 16);
            state <= scale;
          else
            step <= step + 1;
          end if;
        when scale =>
          step <= step + 1;
          if step = product_latency then
            voice <= floored(product, coeff_bits);
            state <= mix;
          end if;
        when mix =>
          state <= done;
        when done =>
          if out_valid and out_ready then
            state <= idle;
          end if;
      end case;

      if reset then
        state <= idle;
        fresh <= '1';
      end if;
    end if;
  end process;
end architecture;
