-- The grid of the sequencer or the arpeggiator.
--
--   steps = (now - origin) * rate
--
-- A step starts when the lowest whole bit of `steps` changes, and the top seven bits of its
-- fraction time the gate. No multiply: the rates are shifts of 1 and 3. The outputs follow
-- their sources within two clocks.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity step_clock is
  port (
    clk, reset : in std_ulogic;
    -- The ticks since reset, and the steps in a quarter note.
    now  : in unsigned(22 downto 0);
    rate : in unsigned(3 downto 0);
    -- The pattern starts: now, or under MIDI clock on the song's own grid.
    enters, pulsed : in boolean;
    -- The ticks since the origin.
    position : out unsigned(22 downto 0);
    is_odd   : out std_ulogic;
    fraction : out unsigned(6 downto 0)
  );
end entity;

architecture rtl of step_clock is
  signal origin : unsigned(now'range);
  signal steps  : unsigned(7 downto 0);
begin
  is_odd   <= steps(7);
  fraction <= steps(6 downto 0);

  process (clk)
    variable tripled : unsigned(23 downto 0);
  begin
    if rising_edge(clk) then
      if reset = '1' or (enters and pulsed) then
        origin <= (others => '0');
      elsif enters then
        origin <= now;
      end if;
      position <= now - origin;
      -- 3 * position + 2, above a bit that carries in. The 2 floors a triplet's start to a tick.
      tripled := (position & '1') + (position(21 downto 0) & "11");
      case to_integer(rate) is
        when 1      => steps <= position(22 downto 15);
        when 2      => steps <= position(21 downto 14);
        when 3      => steps <= tripled(23 downto 16);
        when 4      => steps <= position(20 downto 13);
        when 6      => steps <= tripled(22 downto 15);
        when others => steps <= position(19 downto 12);
      end case;
    end if;
  end process;
end architecture;
