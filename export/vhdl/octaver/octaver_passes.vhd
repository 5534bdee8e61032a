-- The passes of the studio octaver's work on a frame, and what each reads when.
--
-- A pass takes one item a clock: item `count` sets out while earlier ones are under way.
--
--   pass       item                 from              times               to
--   fold       a point's 3 terms    history, forecast its weighted phasor work
--   transform  a butterfly's arm    work              its twiddle         work
--   find       a bin                work and spectrum change places, and the peaks are found
--   measure    (a peak in 21 clocks)
--   aim        a peak               its advance       the voice's speed   its turn
--   turn       a bin                spectrum          its peak's phasor   work
--   unfold     a sample             work              its weighted phasor samples
--   sound      a tap                samples           the kernel          the grain

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

package octaver_passes is
  type passes is (resting, fold, transform, find, measure, choose, aim, turn, unfold, sound);
  subtype round_number is natural range 0 to 4;

  constant taps : positive := 32;
  subtype item is signed(17 downto 0);

  -- The clocks after setting out at which an item asks for its phasor, is shown to the
  -- rotator, and is written. The last round of a transform is written as it would be shown.
  constant asked   : positive := 3;
  constant shown   : positive := 6;
  constant written : positive := 11;

  -- An item as a point, a bin or a sample.
  function place_of (number : item) return place;
  -- The point that an item of a transform reads and writes.
  function arm_place (number : item; round : round_number) return place;
  -- Its twiddle, negated, in a phasor's steps.
  function twiddle (number : item; round : round_number) return unsigned;
end package;

package body octaver_passes is
  function place_of (number : item) return place is
  begin
    return unsigned(number(place'range));
  end function;

  function arm_place (number : item; round : round_number) return place is
    constant n     : place := place_of(number);
    variable point : place;
  begin
    case round is
      when 0 => point := n(1 downto 0) & n(9 downto 2);
      when 1 => point := n(9 downto 8) & n(1 downto 0) & n(7 downto 2);
      when 2 => point := n(9 downto 6) & n(1 downto 0) & n(5 downto 2);
      when 3 => point := n(9 downto 4) & n(1 downto 0) & n(3 downto 2);
      when 4 => point := n;
    end case;
    return point;
  end function;

  function twiddle (number : item; round : round_number) return unsigned is
    variable base, sum : signed(11 downto 0);
  begin
    base := "00" & shift_left(number(9 downto 2), 2 * round) & "00";
    sum  := gated(base, number(0)) + gated(shift_left(base, 1), number(1));
    return unsigned(sum) + 2048;
  end function;
end package body;
