-- Sums exact complex products, one a clock.
--
--   sum = (0 if first else sum) + point * by          result = floor(sum / 2^18)
--
-- What is shown during clock n is in the result during clock n + 5. Each word is
-- multiplied in two halves, which fit any vendor's 18-bit multiplier.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;

entity octaver_rotator is
  port (
    clk    : in  std_ulogic;
    point  : in  complex;
    by     : in  phasor;
    first  : in  boolean;
    result : out complex
  );
end entity;

architecture rtl of octaver_rotator is
  subtype wide is signed(49 downto 0);
  type halves is array (0 to 1) of signed(35 downto 0);

  signal taken                          : complex;
  signal held                           : phasor;
  signal re_cos, re_sin, im_cos, im_sin : halves;
  signal re_halves, im_halves           : halves;
  signal re, im, re_sum, im_sum         : wide;
  signal firsts                         : boolean_vector(1 to 4);

  function products (value : word; part : factor) return halves is
  begin
    return (resize(signed('0' & value(15 downto 0)) * part, 36),
            resize(value(31 downto 16) * part, 36));
  end function;

  function joined (parts : halves) return wide is
  begin
    return (parts(1)(33 downto 0) + parts(0)(35 downto 16)) & parts(0)(15 downto 0);
  end function;
begin
  result <= (re_sum(49 downto 18), im_sum(49 downto 18));

  process (clk)
  begin
    if rising_edge(clk) then
      taken  <= point;
      held   <= by;
      firsts <= first & firsts(1 to 3);

      re_cos <= products(taken.re, held.cos);
      re_sin <= products(taken.re, held.sin);
      im_cos <= products(taken.im, held.cos);
      im_sin <= products(taken.im, held.sin);

      for half in halves'range loop
        re_halves(half) <= re_cos(half) - im_sin(half);
        im_halves(half) <= re_sin(half) + im_cos(half);
      end loop;

      re <= joined(re_halves);
      im <= joined(im_halves);

      re_sum <= gated(re_sum, to_logic(not firsts(4))) + re;
      im_sum <= gated(im_sum, to_logic(not firsts(4))) + im;
    end if;
  end process;
end architecture;
