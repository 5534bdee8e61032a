-- The studio octaver's words, and the places of its points.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_words.all;

package octaver_points is
  constant points : positive := 1024;
  -- A point, a bin, or a sample in half a frame.
  subtype place is unsigned(9 downto 0);
  subtype peak_number is unsigned(8 downto 0);

  type complex is record
    re, im : word;
  end record;
  constant origin : complex := (zero, zero);

  -- A phasor's parts have 17 fraction bits, and a gain has 16.
  subtype factor is signed(17 downto 0);
  type phasor is record
    cos, sin : factor;
  end record;
  constant unity : factor := to_signed(2 ** 16, factor'length);

  -- 2^18 to a cycle. An advance also counts whole cycles.
  subtype angle is signed(17 downto 0);
  subtype advance is signed(24 downto 0);
  -- Decimated samples to a frame, with 22 fraction bits.
  subtype stride is signed(25 downto 0);
  constant stride_bits : positive := 22;
  -- A frame's sample: a quarter of the rack's, with room for twice its limit.
  subtype frame_sample is signed(27 downto 0);

  type factors_by_voice is array (natural range <>) of factor;
  type strides_by_voice is array (natural range <>) of stride;

  -- Where a transform in place leaves a point: its base-4 digits, backward.
  function reversed (point : place) return place;
  -- The value, with its bits flipped if it is negative.
  function size_of (value : signed) return signed;
  -- value * by, in adders, as wide as `value`.
  function times (value : signed; by : natural) return signed;
end package;

package body octaver_points is
  function reversed (point : place) return place is
  begin
    return point(1 downto 0) & point(3 downto 2) & point(5 downto 4) & point(7 downto 6)
      & point(9 downto 8);
  end function;

  function size_of (value : signed) return signed is
  begin
    return inverted(value, value(value'left));
  end function;

  function times (value : signed; by : natural) return signed is
    variable sum : signed(value'length - 1 downto 0) := (others => '0');
  begin
    for power in 0 to 15 loop
      if (by / 2 ** power) mod 2 = 1 then
        sum := sum + shift_left(value, power);
      end if;
    end loop;
    return sum;
  end function;
end package body;
