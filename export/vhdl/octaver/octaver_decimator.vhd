-- Brings the studio octaver's input down to at most 25 kHz.
--
-- Of every `decimation` samples, the last gives one out: the rounded sum of 32
-- taps for each. That takes a clock a tap and 5 more, as does clearing its memory
-- after reset. out_valid is high for one clock.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_decimator is
  port (
    clk, reset : in  std_ulogic;
    in_valid   : in  std_ulogic;
    in_ready   : out std_ulogic;
    in_sample  : in  word;
    out_valid  : out std_ulogic;
    out_sample : out frame_sample
  );
end entity;

architecture rtl of octaver_decimator is
  constant taps : positive := decimator'length;
  subtype slot is natural range 0 to taps - 1;

  function following (here : slot) return slot is
  begin
    if here = slot'high then
      return 0;
    end if;
    return here + 1;
  end function;

  type states is (clear, idle, filter, drain);
  signal state : states;
  -- The oldest sample. The filter takes it once round the ring.
  signal oldest, index : slot;
  signal taken         : natural range 0 to decimation - 1;
  signal waited        : natural range 0 to product_latency + 1;

  signal clearing    : std_ulogic;
  signal sample, tap : word;
  signal sum         : double_word;
begin
  in_ready   <= to_logic(state = idle);
  clearing   <= to_logic(state = clear);
  out_valid  <= to_logic(state = drain and waited = product_latency + 1);
  out_sample <= resize(saturate(floored(sum, coeff_bits), 27), frame_sample'length);

  history : entity work.block_ram
    generic map (depth => taps, bits => word'length)
    port map (
      clk => clk, write_enable => (in_valid and in_ready) or clearing, write_address => oldest,
      write_data => gated(in_sample, not clearing), read_address => oldest, read_data => sample);

  low_pass : entity work.accumulator
    generic map (bits => word'length)
    port map (
      clk => clk, a => sample, b => tap, first => index = 1,
      start => to_signed(2 ** (coeff_bits - 1), 64), sum => sum);

  process (clk)
  begin
    if rising_edge(clk) then
      tap <= decimator(index);

      case state is
        when clear | filter =>
          oldest <= following(oldest);
          index  <= following(index);
          waited <= 0;
          if index = slot'high then
            state <= idle when state = clear else drain;
          end if;
        when idle =>
          if in_valid then
            oldest <= following(oldest);
            if taken = decimation - 1 then
              taken <= 0;
              state <= filter;
            else
              taken <= taken + 1;
            end if;
          end if;
        when drain =>
          if out_valid then
            state <= idle;
          else
            waited <= waited + 1;
          end if;
      end case;

      if reset then
        state  <= clear;
        oldest <= 0;
        index  <= 0;
        taken  <= 0;
      end if;
    end if;
  end process;
end architecture;
