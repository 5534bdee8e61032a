-- What the parts of the studio voice say to each other.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;

package studio_types is
  -- What has happened to a note since the last frame. It must be updated if
  -- it is due; it was asleep if it is fresh.
  type pending_changes is record
    due, fresh, trigger, jump, cut : boolean;
  end record;
  constant nothing_pending : pending_changes := (others => false);

  type key_id is record
    channel : midi_channel;
    note    : unsigned(6 downto 0);
  end record;

  -- The keyboard's record of one note. `presses` is the releases that its key still needs. The
  -- gate stays open under the sustain pedal too, and while the sostenuto pedal has caught it.
  type note_state is record
    awake, caught, gate        : boolean;
    pending                    : pending_changes;
    key                        : key_id;
    presses                    : unsigned(2 downto 0);
    origin, velocity, pressure : unsigned(6 downto 0);
  end record;
  type note_states is array (natural range <>) of note_state;

  -- The program's parts, each a method of the Rust voice:
  --
  --   start_up  zeroes the SharedModulation   update   Note::update
  --   clear     zeroes a Note                 play     Note::play
  --   settle    Smoothers::settle             advance  SharedModulation::follow and advance
  --   modulate  SharedModulation::update      smooth   Smoothers::step
  type note_routine is (start_up, clear, settle, modulate, update, play, advance, smooth);

  -- The first inputs of an engine that plays notes.
  subtype voice_ports is words(0 to 13);

  -- The channel table has a word for each slot of each channel. `Slot` in the Rust voice
  -- says what they hold.
  subtype table_word is unsigned(14 downto 0);
  type table_address is record
    channel : midi_channel;
    slot    : unsigned(3 downto 0);
  end record;
  function index_of (address : table_address) return natural;
end package;

package body studio_types is
  function index_of (address : table_address) return natural is
  begin
    return to_integer(address.channel & address.slot);
  end function;
end package body;
