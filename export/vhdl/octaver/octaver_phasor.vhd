-- result = gain * e^(-2 pi j steps / 4096), with each part floored.
--
-- The gain is due one clock after the steps, and the result stands two clocks after
-- that. The tables hold the negative half of a cosine; flipping its bits gives the other.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_phasor is
  port (
    clk    : in  std_ulogic;
    steps  : in  unsigned(11 downto 0);
    gain   : in  factor;
    result : out phasor
  );
end entity;

architecture rtl of octaver_phasor is
  signal quarter            : unsigned(1 downto 0);
  signal down, up, held     : factor;
  signal whole              : phasor;
  signal real_part, im_part : signed(35 downto 0);
begin
  result <= (real_part(33 downto 16), im_part(33 downto 16));

  process (clk)
  begin
    if rising_edge(clk) then
      quarter <= steps(11 downto 10);
      down    <= second_quarter(to_integer(steps(9 downto 0)));
      up      <= third_quarter(to_integer(steps(9 downto 0)));

      held <= gain;
      case quarter is
        when "00"   => whole <= (not up, down);
        when "01"   => whole <= (down, up);
        when "10"   => whole <= (up, not down);
        when others => whole <= (not down, not up);
      end case;

      real_part <= whole.cos * held;
      im_part   <= whole.sin * held;
    end if;
  end process;
end architecture;
