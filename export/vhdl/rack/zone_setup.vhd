-- Follows MPE's configuration message: registered parameter 6 on channel 1 or 16.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.midi.all;

entity zone_setup is
  port (
    clk, reset : in std_ulogic;
    -- With none configured, there is then one zone over all channels.
    by_default : in  boolean;
    in_valid   : in  std_ulogic;
    in_message : in  midi_message;
    zones      : out mpe_zones
  );
end entity;

architecture rtl of zone_setup is
  signal configured : mpe_zones;
  -- For each manager, whether each half of the parameter's number is the configuration's.
  signal has_high, has_low : boolean_vector(0 to 1);
begin
  zones <= (x"F", x"0") when by_default and configured = no_zones else configured;

  process (clk)
    variable count, room : unsigned(3 downto 0);
  begin
    if rising_edge(clk) then
      count := in_message.second(3 downto 0) when in_message.second(6 downto 4) = 0 else x"F";
      -- What it leaves the other zone.
      room := x"F" when count = 0 else x"0" when count = 15 else 14 - count;
      for zone in 0 to 1 loop
        if in_valid = '0' or not is_control(in_message) or channel_of(in_message) /= 15 * zone then
          null;
        elsif in_message.first = rpn_high then
          has_high(zone) <= in_message.second = 0;
        elsif in_message.first = rpn_low then
          has_low(zone) <= in_message.second = 6;
        elsif in_message.first = nrpn_high or in_message.first = nrpn_low
          or in_message.first = reset_controllers then
          has_high(zone) <= false;
          has_low(zone)  <= false;
        elsif in_message.first = data_entry and has_high(zone) and has_low(zone) then
          configured <= (count, minimum(configured.upper, room)) when zone = 0 else
                        (minimum(configured.lower, room), count);
        end if;
      end loop;

      if reset then
        configured <= no_zones;
        has_high   <= (false, false);
        has_low    <= (false, false);
      end if;
    end if;
  end process;
end architecture;
