-- One channel from two, even if they cancel: half their sum, or half their difference.
--
-- It changes over once the other mix has been more than eight times as large in most
-- frames: each such frame counts 1 toward 1024, and any other that is not silent takes
-- 4 off. `mix` stands from the clock after in_valid. Leave a clock between frames.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;

entity downmix is
  port (
    clk, reset : in  std_ulogic;
    in_valid   : in  std_ulogic;
    in_frame   : in  frame;
    mix        : out word
  );
end entity;

architecture rtl of downmix is
  -- Holds a sample at the rack's limit, and the sum of two.
  subtype pair is signed(30 downto 0);
  subtype half is signed(29 downto 0);

  signal used, other       : half;
  signal subtracts, weighs : std_ulogic;
  signal count             : unsigned(9 downto 0);

  function halved (both : frame; subtract : std_ulogic) return half is
    constant flips : pair := (others => subtract);
    variable sum   : pair;
  begin
    sum := both(0)(pair'range) + (both(1)(pair'range) xor flips) + signed'('0' & subtract);
    return sum(sum'left downto 1);
  end function;

  function size (value : half) return unsigned is
    constant signs : half := (others => value(value'left));
  begin
    return unsigned(value xor signs);
  end function;
begin
  mix <= resize(used, word'length);

  process (clk)
  begin
    if rising_edge(clk) then
      weighs <= in_valid;
      if in_valid then
        used  <= halved(in_frame, subtracts);
        other <= halved(in_frame, not subtracts);
      end if;

      if weighs then
        if shift_right(size(other), 3) > size(used) then
          count     <= count + 1;
          subtracts <= subtracts xor (and count);
        elsif used /= 0 then
          count <= count - 4 when count >= 4 else (others => '0');
        end if;
      end if;

      if reset then
        weighs    <= '0';
        subtracts <= '0';
        count     <= (others => '0');
      end if;
    end if;
  end process;
end architecture;
