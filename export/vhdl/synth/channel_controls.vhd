-- Which word of the channel table a message sets, and to what.
--
-- Read the sender's `switches` first: they say what data entry sets. Then read the word at
-- `target`, and write `new_word` there.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.studio_types.all;

package channel_controls is
  subtype slot_number is unsigned(3 downto 0);
  constant bend_slot         : slot_number := x"0";
  constant wheel_slot        : slot_number := x"1";
  constant pressure_slot     : slot_number := x"2";
  constant expression_slot   : slot_number := x"3";
  constant breath_slot       : slot_number := x"4";
  constant timbre_slot       : slot_number := x"5";
  constant soft_pedal_slot   : slot_number := x"6";
  -- Resetting the controllers resets the slots up to this one.
  constant switches_slot     : slot_number := x"7";
  constant volume_slot       : slot_number := x"8";
  constant pan_slot          : slot_number := x"9";
  constant bend_range_slot   : slot_number := x"A";
  constant fine_tuning_slot  : slot_number := x"B";
  constant coarse_slot       : slot_number := x"C";
  constant member_range_slot : slot_number := x"D";
  -- Nothing reads it, so a message that sets nothing writes here.
  constant spare_slot : slot_number := x"F";

  -- The bits of the switches. Above them is the parameter's low byte plus 1, or 0 if that is over 2.
  constant sustain_bit    : natural := 0;
  constant sostenuto_bit  : natural := 1;
  constant registered_bit : natural := 2;

  function resting (slot : slot_number) return table_word;
  function target (message : midi_message; manager : midi_channel; switches : table_word)
    return table_address;
  function new_word (message : midi_message; old : table_word) return table_word;
end package;

package body channel_controls is
  function resting (slot : slot_number) return table_word is
    variable result : table_word;
  begin
    case to_integer(slot) is
      when 0 | 11 | 12 => result := 15x"2000";
      when 3 | 8       => result := 15d"127";
      when 4           => result := 15d"128";
      when 5 | 9       => result := 15d"64";
      when 10          => result := 15x"4000";
      when 13          => result := 15d"6144";
      when others      => result := 15d"0";
    end case;
    return result;
  end function;

  function target (message : midi_message; manager : midi_channel; switches : table_word)
    return table_address is
    variable address : table_address := (channel_of(message), spare_slot);
  begin
    if is_bend(message) then
      address.slot := bend_slot;
    elsif is_pressure(message) then
      address.slot := pressure_slot;
    elsif is_control(message) then
      case to_integer(message.first) is
        when mod_wheel    => address.slot := wheel_slot;
        when breath       => address.slot := breath_slot;
        when volume       => address.slot := volume_slot;
        when pan_position => address.slot := pan_slot;
        when expression   => address.slot := expression_slot;
        when timbre       => address.slot := timbre_slot;
        when soft_pedal   => address.slot := soft_pedal_slot;
        when sustain | sostenuto | nrpn_low | nrpn_high | rpn_low | rpn_high =>
          address.slot := switches_slot;
        when data_entry | fine_data_entry =>
          if switches(registered_bit) = '0' then
            null;
          elsif switches(4 downto 3) = 1 and manager /= channel_of(message) then
            address := (manager, member_range_slot);
          elsif switches(4 downto 3) = 1 then
            address.slot := bend_range_slot;
          elsif switches(4 downto 3) = 2 then
            address.slot := fine_tuning_slot;
          elsif switches(4 downto 3) = 3 then
            address.slot := coarse_slot;
          end if;
        when others => null;
      end case;
    end if;
    return address;
  end function;

  function new_word (message : midi_message; old : table_word) return table_word is
    constant position : unsigned(6 downto 0) := message.second;
    variable result   : table_word;
  begin
    result := old;
    if is_bend(message) then
      result := '0' & position & message.first;
    elsif is_pressure(message) then
      result := x"00" & message.first;
    elsif message.first = data_entry then
      result := '0' & position & 7d"0";
    elsif message.first = fine_data_entry then
      result(6 downto 0) := position;
    elsif message.first = sustain then
      result(sustain_bit) := position(6);
    elsif message.first = sostenuto then
      result(sostenuto_bit) := position(6);
    elsif message.first = rpn_high then
      result(registered_bit) := to_logic(position = 0);
    elsif message.first = rpn_low and position(6 downto 2) = 0 then
      result(4 downto 3) := position(1 downto 0) + 1;
    elsif message.first = rpn_low then
      result(4 downto 3) := "00";
    elsif message.first = nrpn_low or message.first = nrpn_high then
      result(4 downto 2) := "000";
    -- A zero is no breath, until there has been one.
    elsif message.first /= breath or position /= 0 or old(7) = '0' then
      result := x"00" & position;
    end if;
    return result;
  end function;
end package body;
