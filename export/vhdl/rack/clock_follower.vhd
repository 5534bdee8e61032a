-- The position in quarter notes, under MIDI clock.
--
-- While the song plays, each pulse puts the position on its own place. Between pulses it
-- runs at the tempo, but waits short of the next. With no pulse for half a second, the song
-- has stopped. Otherwise the position runs free.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.patch.all;

entity clock_follower is
  port (
    clk, reset : in  std_ulogic;
    increment  : in  word;
    frame_left : in  std_ulogic;
    in_valid   : in  std_ulogic;
    in_message : in  midi_message;
    position   : out unsigned(59 downto 0);
    lead       : out clock_lead
  );
end entity;

architecture rtl of clock_follower is
  -- A 24th, rounded up.
  constant pulse : unsigned(position'range) := x"000000AAAAAAAAB";

  type songs is (stopped, starting, playing);
  signal song       : songs;
  signal next_place : unsigned(position'range);
  -- How far the position is from the next pulse's place.
  signal gap      : unsigned(35 downto 0);
  signal has_room : boolean;
  signal patience : natural range 0 to pulse_timeout;
  signal elapsed  : unsigned(39 downto 0);
  signal jumped   : boolean;
begin
  lead <= (pulsed => song = playing, jumped => jumped, elapsed => elapsed(39 downto 18));

  process (clk)
  begin
    if rising_edge(clk) then
      has_room <= gap > unsigned(increment);

      if frame_left then
        elapsed <= elapsed + unsigned(increment);
        jumped  <= false;
        if song /= playing or has_room then
          position <= position + unsigned(increment);
          gap      <= gap - unsigned(increment);
        end if;
        if song = playing then
          patience <= patience - 1;
          song     <= stopped when patience = 1 else playing;
        end if;
      elsif in_valid = '0' then
        null;
      elsif in_message.status = clock_status and song /= stopped then
        jumped     <= jumped or song = starting;
        song       <= playing;
        patience   <= pulse_timeout;
        position   <= next_place;
        next_place <= next_place + pulse;
        gap        <= pulse(gap'range);
      elsif in_message.status = start_status then
        song       <= starting;
        next_place <= (others => '0');
      elsif in_message.status = stop_status then
        song <= stopped;
      elsif in_message.status = continue_status and song /= playing then
        song <= starting;
      elsif in_message.status = position_status and song /= playing then
        next_place <= x"00" & in_message.second & in_message.first & 38d"0";
      end if;

      if reset then
        song       <= stopped;
        jumped     <= false;
        position   <= (others => '0');
        next_place <= (others => '0');
        elapsed    <= (others => '0');
      end if;
    end if;
  end process;
end architecture;
