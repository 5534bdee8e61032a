-- The number formats of the signal path, and its one product rule.
--
-- Every value is a 32-bit word. A sample, a gain and a pitch have 24 fraction
-- bits, a coefficient has 30, and a phase has 32. Sums wrap.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package formats is
  subtype word is signed(31 downto 0);
  subtype double_word is signed(63 downto 0);
  type words is array (natural range <>) of word;
  -- Left, then right.
  subtype frame is words(0 to 1);

  constant sample_bits : natural := 24;
  constant coeff_bits  : natural := 30;

  constant zero      : word  := (others => '0');
  constant gain_one  : word  := x"01000000";
  constant coeff_one : word  := x"40000000";
  constant silence   : frame := (zero, zero);
  -- The largest sample that a core takes or gives: +24 dBFS.
  constant sample_limit : word := x"10000000";

  -- What a core shows to the shared multiplier. At all other times it shows
  -- no_factors, so that the cores' requests can be joined by `or`.
  type factor_pair is record
    a, b : word;
  end record;
  constant no_factors : factor_pair := (zero, zero);
  function "or" (left, right : factor_pair) return factor_pair;
  -- Factors shown during clock n give their product during clock n + 3.
  constant product_latency : positive := 3;

  -- Frames from one control tick to the next.
  constant control_period : positive := 32;

  -- The rack's state at the frame in hand: Moment, in Rust.
  type rack_moment is record
    -- Frames since reset, and since the latest tick.
    frames : unsigned(31 downto 0);
    offset : unsigned(4 downto 0);
    tick   : boolean;
    -- Quarter notes, and quarter notes per frame, with 40 fraction bits.
    beat_position  : unsigned(59 downto 0);
    beat_increment : word;
    -- Frames per quarter note, with 8 fraction bits.
    beat_length : word;
    -- The latest note played on the rack's channel.
    has_note : boolean;
    note     : unsigned(6 downto 0);
    -- rack.channel, where 0 is all, and rack.bypass.
    channel  : unsigned(4 downto 0);
    bypassed : boolean;
  end record;

  -- What MIDI clock does to the beat: whether its song plays, whether the position has
  -- jumped at this frame, and the ticks since reset whatever the position has done.
  type clock_lead is record
    pulsed, jumped : boolean;
    elapsed        : unsigned(21 downto 0);
  end record;
  constant no_lead : clock_lead := (false, false, (others => '0'));

  -- What the tuner shows: the published string code, and 01 for in tune, 10 for
  -- sharp or 00 for flat.
  type tuner_reading is record
    heard       : boolean;
    string_code : unsigned(2 downto 0);
    status      : unsigned(1 downto 0);
  end record;

  -- A product, floored by `bits` and wrapped: Product::times.
  function floored (product : double_word; bits : natural) return word;
  -- Saturates a value of 30 bits or more at plus or minus sample_limit.
  function limit (value : signed) return word;
  -- Saturates to a two's complement word of `bits`.
  function saturate (value : signed; bits : positive) return signed;
  -- The 16-bit word of the published circuits, and back.
  function to_word16 (sample : word) return signed;
  function from_word16 (value : signed(15 downto 0)) return word;
  -- How far a smoothed value moves, given gap = target - value and the product
  -- gap * rate. Adding it to the value is rc_step.
  function rc_move (gap : word; product : double_word) return word;
  -- The value while `enable` is high, and otherwise 0.
  function gated (value : signed; enable : std_ulogic) return signed;
  -- A register as a switch.
  function flag (value : word) return boolean;
  function to_logic (condition : boolean) return std_ulogic;
end package;

package body formats is
  function "or" (left, right : factor_pair) return factor_pair is
  begin
    return (left.a or right.a, left.b or right.b);
  end function;

  function floored (product : double_word; bits : natural) return word is
    constant result : word := product(bits + 31 downto bits);
  begin
    return result;
  end function;

  function limit (value : signed) return word is
    constant wide : signed(value'length - 1 downto 0) := value;
    constant top  : signed(wide'left downto 28)       := wide(wide'left downto 28);
  begin
    if top = 0 or top = -1 then
      return resize(wide(28 downto 0), 32);
    elsif top(top'left) = '0' then
      return sample_limit;
    end if;
    return -sample_limit;
  end function;

  function saturate (value : signed; bits : positive) return signed is
    constant wide   : signed(value'length - 1 downto 0) := value;
    constant top    : signed(wide'left downto bits - 1) := wide(wide'left downto bits - 1);
    variable result : signed(bits - 1 downto 0)         := wide(bits - 1 downto 0);
  begin
    if top /= 0 and top /= -1 then
      result           := (others => not wide(wide'left));
      result(bits - 1) := wide(wide'left);
    end if;
    return result;
  end function;

  function to_word16 (sample : word) return signed is
  begin
    return saturate(sample(31 downto 9), 16);
  end function;

  function from_word16 (value : signed(15 downto 0)) return word is
  begin
    return shift_left(resize(value, 32), 9);
  end function;

  function rc_move (gap : word; product : double_word) return word is
    constant last_bit : std_ulogic := not gap(31) and to_logic(gap /= 0);
  begin
    return floored(product, coeff_bits) + signed'('0' & last_bit);
  end function;

  function gated (value : signed; enable : std_ulogic) return signed is
    constant mask : signed(value'range) := (others => enable);
  begin
    return value and mask;
  end function;

  function flag (value : word) return boolean is
  begin
    return value /= 0;
  end function;

  function to_logic (condition : boolean) return std_ulogic is
  begin
    if condition then
      return '1';
    end if;
    return '0';
  end function;
end package body;
