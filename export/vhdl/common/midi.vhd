-- MIDI messages, MPE zones and footswitches.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package midi is
  type midi_message is record
    status        : unsigned(7 downto 0);
    first, second : unsigned(6 downto 0);
  end record;
  subtype midi_channel is unsigned(3 downto 0);

  constant no_message : midi_message := (x"00", 7d"0", 7d"0");

  constant mod_wheel         : natural := 1;
  constant breath            : natural := 2;
  constant data_entry        : natural := 6;
  constant volume            : natural := 7;
  constant pan_position      : natural := 10;
  constant expression        : natural := 11;
  constant fine_data_entry   : natural := 38;
  constant sustain           : natural := 64;
  constant sostenuto         : natural := 66;
  constant soft_pedal        : natural := 67;
  constant timbre            : natural := 74;
  constant nrpn_low          : natural := 98;
  constant nrpn_high         : natural := 99;
  constant rpn_low           : natural := 100;
  constant rpn_high          : natural := 101;
  constant all_sound_off     : natural := 120;
  constant reset_controllers : natural := 121;
  constant all_notes_off     : natural := 123;

  -- The front panel sends an item and its position under a status that MIDI leaves unused.
  constant menu_status     : unsigned(7 downto 0) := x"F4";
  constant position_status : unsigned(7 downto 0) := x"F2";
  constant clock_status    : unsigned(7 downto 0) := x"F8";
  constant start_status    : unsigned(7 downto 0) := x"FA";
  constant continue_status : unsigned(7 downto 0) := x"FB";
  constant stop_status     : unsigned(7 downto 0) := x"FC";
  -- It has a voice release the keys and reset the controllers of every channel.
  constant release_all : midi_message := (x"FF", 7d"0", 7d"0");

  function channel_of (message : midi_message) return midi_channel;
  function is_message (message : midi_message) return boolean;
  -- A note-on with a velocity.
  function is_press (message : midi_message) return boolean;
  -- A note-off, or a note-on at velocity 0.
  function is_release (message : midi_message) return boolean;
  function is_control (message : midi_message) return boolean;
  function is_control (message : midi_message; controller : natural) return boolean;
  function is_bend (message : midi_message) return boolean;
  function is_key_pressure (message : midi_message) return boolean;
  function is_pressure (message : midi_message) return boolean;
  -- CC 120, or 123 to 127.
  function ends_notes (message : midi_message) return boolean;
  -- Whether it moves a pedal or resets the controllers, and whether that leaves the pedal down.
  function moves_pedal (message : midi_message; pedal : natural) return boolean;
  function holds_pedal (message : midi_message) return boolean;
  -- One that has no channel.
  function is_system (message : midi_message) return boolean;
  function is_menu (message : midi_message) return boolean;
  -- Whether it passes the channel filter, where 0 is all channels.
  function is_on_channel (message : midi_message; channel : unsigned(4 downto 0)) return boolean;

  -- How many member channels each zone has.
  type mpe_zones is record
    lower, upper : unsigned(3 downto 0);
  end record;
  constant no_zones : mpe_zones := (x"0", x"0");
  -- The channel whose wheels, pedals and levels act on the notes of `channel`.
  function manager_of (zones : mpe_zones; channel : midi_channel) return midi_channel;

  -- A footswitch is remembered as its last value while it is down, and as 0 while it is up.
  -- A repeat is a press with no release before it.
  type switch_edge is (no_edge, pressed, repeated, released);
  function remembered (last, position : unsigned(6 downto 0)) return unsigned;
  function edge_of (last, position : unsigned(6 downto 0)) return switch_edge;
end package;

package body midi is
  function channel_of (message : midi_message) return midi_channel is
  begin
    return message.status(3 downto 0);
  end function;

  function is_message (message : midi_message) return boolean is
  begin
    return message.status(7) = '1';
  end function;

  function is_press (message : midi_message) return boolean is
  begin
    return message.status(7 downto 4) = x"9" and message.second /= 0;
  end function;

  function is_release (message : midi_message) return boolean is
  begin
    return message.status(7 downto 5) = "100" and not is_press(message);
  end function;

  function is_control (message : midi_message) return boolean is
  begin
    return message.status(7 downto 4) = x"B";
  end function;

  function is_control (message : midi_message; controller : natural) return boolean is
  begin
    return is_control(message) and message.first = controller;
  end function;

  function is_bend (message : midi_message) return boolean is
  begin
    return message.status(7 downto 4) = x"E";
  end function;

  function is_key_pressure (message : midi_message) return boolean is
  begin
    return message.status(7 downto 4) = x"A";
  end function;

  function is_pressure (message : midi_message) return boolean is
  begin
    return message.status(7 downto 4) = x"D";
  end function;

  function ends_notes (message : midi_message) return boolean is
  begin
    return is_control(message) and message.first(6 downto 3) = x"F"
           and message.first(2 downto 0) /= 1 and message.first(2 downto 0) /= 2;
  end function;

  function moves_pedal (message : midi_message; pedal : natural) return boolean is
  begin
    return is_control(message, pedal) or is_control(message, reset_controllers);
  end function;

  function holds_pedal (message : midi_message) return boolean is
  begin
    return message.second(6) = '1' and message.first /= reset_controllers;
  end function;

  function is_system (message : midi_message) return boolean is
  begin
    return message.status(7 downto 4) = x"F";
  end function;

  function is_menu (message : midi_message) return boolean is
  begin
    return message.status = menu_status;
  end function;

  function is_on_channel (message : midi_message; channel : unsigned(4 downto 0)) return boolean is
  begin
    return channel = 0 or channel - 1 = message.status(3 downto 0);
  end function;

  function manager_of (zones : mpe_zones; channel : midi_channel) return midi_channel is
  begin
    if channel <= zones.lower then
      return x"0";
    elsif (not channel) <= zones.upper then
      return x"F";
    end if;
    return channel;
  end function;

  -- One that is down has to come back under 48.
  function remembered (last, position : unsigned(6 downto 0)) return unsigned is
  begin
    if position(6) = '1' or (last(6 downto 5) /= 0 and position(5 downto 4) = "11") then
      return position;
    end if;
    return 7d"0";
  end function;

  function edge_of (last, position : unsigned(6 downto 0)) return switch_edge is
    constant was_down : boolean              := last(6 downto 5) /= 0;
    constant now      : unsigned(6 downto 0) := remembered(last, position);
  begin
    if position(6) = '1' and not was_down then
      return pressed;
    elsif position(6) = '1' and position = last then
      return repeated;
    elsif was_down and now(6 downto 5) = 0 then
      return released;
    end if;
    return no_edge;
  end function;
end package body;
