-- A point's angle, by one division and a table.
--
--   slope = floor(2^13 * smaller / (larger + 1))         the sizes of its two parts
--   angle = 4 * slope + bulges(slope / 8), mirrored into its octant by flipping bits
--
-- The outputs stand from 17 clocks after in_valid until the next.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_polar is
  port (
    clk      : in  std_ulogic;
    in_valid : in  std_ulogic;
    in_point : in  complex;
    larger   : out word;
    row      : out place;
    result   : out angle
  );
end entity;

architecture rtl of octaver_polar is
  signal across, up, remainder : word;
  signal sorting, left, below  : std_ulogic;
  signal steep                 : std_ulogic;
  -- Its bits come in from the right, behind a 1 that ends the division at the top.
  signal slope : unsigned(13 downto 0);
  signal bulge : signed(12 downto 0);
begin
  row <= slope(12 downto 3);

  process (clk)
    variable trial   : signed(word'length downto 0);
    variable mirrors : angle;
  begin
    if rising_edge(clk) then
      sorting <= in_valid;
      if in_valid then
        across <= size_of(in_point.re);
        up     <= size_of(in_point.im);
        left   <= in_point.re(word'left);
        below  <= in_point.im(word'left);
      end if;

      trial := (remainder & '0') + not resize(larger, trial'length);
      if sorting then
        steep     <= to_logic(across < up);
        larger    <= maximum(across, up);
        remainder <= minimum(across, up);
        slope     <= to_unsigned(1, slope'length);
      elsif not slope(slope'left) then
        remainder <= shift_left(remainder, 1) when trial(trial'left) else trial(word'range);
        slope     <= slope(slope'left - 1 downto 0) & not trial(trial'left);
      end if;

      bulge   <= bulges(to_integer(row));
      mirrors := (17 => below, 16 => below xor left, others => below xor left xor steep);
      result  <= (signed("000" & slope(12 downto 0) & "00") + bulge) xor mirrors;
    end if;
  end process;
end architecture;
