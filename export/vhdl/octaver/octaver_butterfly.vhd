-- A radix-4 butterfly that takes and gives one point a clock, five clocks apart.
--
--   y(k) = a + (-j)^k * b + (-1)^k * c + j^k * d
--
-- `arm` counts 0 to 3 as a to d come in.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_words.all;

entity octaver_butterfly is
  port (
    clk    : in  std_ulogic;
    arm    : in  unsigned(1 downto 0);
    point  : in  complex;
    result : out complex
  );
end entity;

architecture rtl of octaver_butterfly is
  signal last, before_last    : complex;
  signal sum, difference      : complex;
  signal even, odd, near, far : complex;
begin
  process (clk)
    variable plus, minus, base, term : complex;
  begin
    if rising_edge(clk) then
      plus  := (before_last.re + point.re, before_last.im + point.im);
      minus := (before_last.re - point.re, before_last.im - point.im);

      last        <= point;
      before_last <= last;
      sum         <= plus;
      difference  <= minus;
      if arm = 3 then
        even <= sum;
        near <= difference;
        odd  <= plus;
        far  <= (minus.im, minus.re);
      end if;

      base   := near when arm(0) else even;
      term   := far when arm(0) else odd;
      result <= (add(base.re, term.re, arm(1)), add(base.im, term.im, arm(1) xor arm(0)));
    end if;
  end process;
end architecture;
