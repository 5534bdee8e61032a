-- What the studio octaver's voices do in a hop.
--
-- At start_hop each level and stride goes 2^-glide of the way to its register, or after
-- a silent frame all the way. The outputs are that hop's from the next clock on. One
-- that cannot move is a wire.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.register_map.all;
use work.patch.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_settings is
  port (
    clk, reset : in std_ulogic;
    registers  : in words(octaver_page);
    start_hop  : in std_ulogic;
    has_sound  : in std_ulogic;

    sounding, sounded : out std_ulogic_vector(level_addresses'range);
    levels            : out factors_by_voice(level_addresses'range);
    strides           : out strides_by_voice(level_addresses'range);
    attack            : out factor
  );
end entity;

architecture rtl of octaver_settings is
  constant stride_addresses : integer_vector(octaves'length to level_addresses'high) :=
    (octaver_interval, octaver_detune);

  signal was_heard : std_ulogic;
  signal step      : word;

  function following (value, target : signed; glides : std_ulogic) return signed is
    constant gap    : signed(value'range) := target - value;
    variable result : signed(value'range) := target;
  begin
    if glides then
      result := value + shift_right(gap, glide) + signed'('0' & to_logic(gap > 0));
    end if;
    return result;
  end function;
begin
  voices : for i in level_addresses'range generate
    signal target : factor;
  begin
    target      <= registers(level_addresses(i))(31 downto 14);
    sounding(i) <= was_heard and to_logic(levels(i) /= 0);

    level : if moves(level_addresses(i)) generate
      levels(i) <= following(levels(i), target, was_heard) when rising_edge(clk) and start_hop = '1';
    else generate
      levels(i) <= target;
    end generate;

    fixed : if i < octaves'length generate
      strides(i) <= octaves(i)(stride'range);
    elsif moves(stride_addresses(i)) generate
      strides(i) <= following(strides(i), registers(stride_addresses(i))(stride'range), was_heard)
                    when rising_edge(clk) and start_hop = '1';
    else generate
      strides(i) <= registers(stride_addresses(i))(stride'range);
    end generate;
  end generate;

  attack <= unity when step >= unity else step(factor'range);

  process (clk)
    variable per_hop : signed(39 downto 0);
  begin
    if rising_edge(clk) then
      if start_hop then
        per_hop   := times(resize(registers(octaver_attack), per_hop'length), hop * decimation);
        step      <= per_hop(39 downto 8);
        was_heard <= has_sound;
        sounded   <= sounding;
      end if;

      if reset then
        was_heard <= '0';
      end if;
    end if;
  end process;
end architecture;
