-- Turns MIDI into work for the notes: which plays which key, and when it ends. It also
-- keeps the channel table.
--
-- A new key goes to the note that has it already, else to a sleeping one,
-- else to the oldest of the released, the sustained and the held. In the mono
-- modes the first note takes every key, and goes back to keys that are still
-- down. A message takes at most 60 clocks and three for each note. Clearing the table, as
-- after reset, takes 256.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.patch.all;
use work.studio_types.all;
use work.channel_controls.all;

entity studio_keyboard is
  generic (notes : positive);
  port (
    clk, reset    : in  std_ulogic;
    mode, voices  : in  word;
    zones         : in  mpe_zones;
    message_valid : in  std_ulogic;
    message_ready : out std_ulogic;
    message       : in  midi_message;
    -- The notes have taken what was pending.
    played : in std_ulogic;
    -- A note has died away.
    done     : in  std_ulogic_vector(0 to notes - 1);
    states   : out note_states(0 to notes - 1);
    sounding : out boolean;
    -- The channel whose wheels the shared smoothers follow.
    lead : out midi_channel;
    -- The channel table, which is its own while it is not ready. A word is read in one clock.
    address : out table_address;
    stored  : in  table_word;
    writes  : out std_ulogic;
    written : out table_word
  );
end entity;

architecture rtl of studio_keyboard is
  constant poly   : natural := 0;
  constant legato : natural := 2;

  type phases is (
    idle, decode, choose, press, release_key, store, sweep, clear, find_gate, close_gate);
  signal phase : phases;
  -- The address has just changed, and the word and the comparisons have yet to follow.
  signal waiting : boolean;
  -- Whether the whole table is being cleared, and whether the sostenuto pedal has moved.
  signal clears_all, catching : boolean;
  signal known_zones          : mpe_zones;
  -- The manager of the address's channel.
  signal manager : midi_channel;

  subtype note_index is natural range 0 to notes - 1;
  type age_list is array (note_index) of note_index;
  -- How many other notes have taken a key since each did.
  signal ages              : age_list;
  signal candidate, chosen : note_index;
  signal best_rank         : unsigned(6 downto 0);

  type entry is record
    known : boolean;
    key   : key_id;
  end record;
  type entry_list is array (0 to 7) of entry;
  -- The keys that are down, latest first.
  signal stack        : entry_list;
  signal has_previous : boolean;
  signal previous     : unsigned(6 downto 0);

  -- Which notes have the address's channel, and which the message's key too. For the stack,
  -- a controller means every key of the channel.
  signal on_channel, on_key : boolean_vector(note_index);
  signal stacked            : std_ulogic_vector(stack'range);

  -- A new key goes to the note with the lowest rank.
  function rank (state : note_state; age : note_index; has_key : boolean) return unsigned is
    constant youth : unsigned(3 downto 0) := not to_unsigned(age, 4);
  begin
    if not state.awake then
      return 7d"16";
    elsif has_key then
      return "000" & youth;
    elsif state.presses /= 0 then
      return "100" & youth;
    elsif state.gate then
      return "011" & youth;
    end if;
    return "010" & youth;
  end function;
begin
  message_ready <= to_logic(phase = idle);
  writes        <= to_logic(phase = clear or (phase = store and not waiting));
  written       <= resting(address.slot) when phase = clear else new_word(message, stored);

  any_awake : process (all)
  begin
    sounding <= false;
    for i in states'range loop
      if states(i).awake then
        sounding <= true;
      end if;
    end loop;
  end process;

  compare : process (clk)
  begin
    if rising_edge(clk) then
      manager <= manager_of(zones, address.channel);
      for i in states'range loop
        on_channel(i) <= states(i).key.channel = address.channel;
        on_key(i)     <= states(i).key.channel = address.channel and states(i).key.note = message.first;
      end loop;
      for i in stack'range loop
        stacked(i) <= to_logic(stack(i).known and stack(i).key.channel = address.channel
                               and (is_control(message) or stack(i).key.note = message.first));
      end loop;
    end if;
  end process;

  process (clk)
    procedure go_to (next_phase : phases; at_address : table_address) is
    begin
      phase   <= next_phase;
      address <= at_address;
      waiting <= true;
    end procedure;

    -- Takes the oldest of the stacked keys off the stack.
    procedure forget is
      variable older : boolean := false;
      constant any   : boolean := (or stacked) = '1';
    begin
      for i in stack'reverse_range loop
        if any and not older and i = stack'high then
          stack(i).known <= false;
        elsif any and not older then
          stack(i) <= stack(minimum(i + 1, stack'high));
        end if;
        older := older or stacked(i) = '1';
      end loop;
    end procedure;

    -- A note's key is up. In the mono modes the first note goes back to one that is still down.
    procedure lift (i : note_index) is
    begin
      states(i).presses <= "000";
      if i = 0 and mode /= poly and stack(0).known then
        states(i).key         <= stack(0).key;
        states(i).presses     <= "001";
        states(i).pressure    <= 7d"0";
        states(i).caught      <= false;
        states(i).pending.due <= true;
        previous              <= stack(0).key.note;
      end if;
    end procedure;

    procedure take_note (i : note_index) is
      constant slides   : boolean := mode = legato and states(i).presses /= 0;
      constant is_again : boolean := states(i).awake and on_key(i);
    begin
      if mode = poly or not states(i).awake or (mode = legato and not slides) then
        states(i).origin       <= previous when has_previous and mode /= legato else message.first;
        states(i).pending.jump <= true;
      end if;
      states(i).pending.due     <= true;
      states(i).pending.fresh   <= states(i).pending.fresh or not states(i).awake;
      states(i).pending.trigger <= states(i).pending.trigger or not slides;
      states(i).presses         <= "001" when not is_again else
                                   "111" when states(i).presses = 7 else states(i).presses + 1;
      states(i).caught   <= states(i).caught and is_again;
      states(i).key      <= (channel_of(message), message.first);
      states(i).velocity <= message.second;
      states(i).pressure <= 7d"0";
      states(i).awake    <= true;
      states(i).gate     <= true;
      ages(i)            <= 0;
    end procedure;

    procedure take_control (i : note_index) is
    begin
      if catching then
        states(i).caught <= holds_pedal(message) and states(i).presses /= 0;
      end if;
      if message.first = reset_controllers then
        states(i).pressure <= 7d"0";
      elsif message.first = all_sound_off and states(i).awake then
        states(i).gate            <= false;
        states(i).presses         <= "000";
        states(i).caught          <= false;
        states(i).pending.due     <= true;
        states(i).pending.cut     <= true;
        states(i).pending.trigger <= false;
      elsif ends_notes(message) and states(i).presses /= 0 then
        lift(i);
      end if;
    end procedure;

    procedure release_everything is
    begin
      for i in stack'range loop
        stack(i).known <= false;
      end loop;
      for i in states'range loop
        states(i).presses  <= "000";
        states(i).caught   <= false;
        states(i).pressure <= 7d"0";
      end loop;
      known_zones <= zones;
      clears_all  <= true;
      address     <= (x"0", x"0");
      phase       <= clear;
    end procedure;

    procedure next_gate is
    begin
      if candidate = notes - 1 then
        phase <= idle;
      else
        candidate <= candidate + 1;
        phase     <= find_gate;
      end if;
    end procedure;

    variable bid      : unsigned(6 downto 0);
    variable is_meant : boolean;
    variable state    : note_state;
  begin
    if rising_edge(clk) then
      state := states(candidate);
      if waiting then
        waiting <= false;
      else
        case phase is
          when idle =>
            candidate  <= 0;
            chosen     <= 0;
            best_rank  <= (others => '1');
            clears_all <= false;
            if message_valid = '0' then
              null;
            elsif message.status = release_all.status or zones /= known_zones then
              release_everything;
            else
              go_to(decode, (channel_of(message), switches_slot));
            end if;

          when decode =>
            catching <= moves_pedal(message, sostenuto) and manager = address.channel
                        and holds_pedal(message) /= (stored(sostenuto_bit) = '1');
            phase <= idle;
            if is_press(message) then
              if not is_tuned or plays(to_integer(message.first)) then
                phase <= choose;
              end if;
            elsif is_release(message) then
              forget;
              phase <= release_key;
            elsif is_key_pressure(message) then
              for i in states'range loop
                if on_key(i) then
                  states(i).pressure <= message.second;
                end if;
              end loop;
            elsif is_control(message, reset_controllers) then
              address.slot <= x"0";
              phase        <= clear;
            else
              go_to(store, target(message, manager, stored));
            end if;

          when choose =>
            bid := rank(state, ages(candidate), on_key(candidate));
            if notes > 1 and bid < best_rank then
              best_rank <= bid;
              chosen    <= candidate;
            end if;
            if candidate = notes - 1 or mode /= poly or voices <= candidate + 1 then
              phase <= press;
            else
              candidate <= candidate + 1;
            end if;

          when press =>
            stack        <= entry'(true, (channel_of(message), message.first)) & stack(0 to stack'high - 1);
            has_previous <= true;
            previous     <= message.first;
            if not sounding then
              lead <= manager;
            end if;
            for i in states'range loop
              if i = chosen then
                take_note(i);
              elsif ages(i) < ages(chosen) then
                ages(i) <= ages(i) + 1;
              end if;
            end loop;
            phase <= idle;

          when release_key =>
            for i in states'range loop
              if on_key(i) and states(i).presses = 1 then
                lift(i);
              elsif on_key(i) and states(i).presses /= 0 then
                states(i).presses <= states(i).presses - 1;
              end if;
            end loop;
            phase <= find_gate;

          when store =>
            if catching or ends_notes(message) then
              go_to(sweep, (x"0", spare_slot));
            else
              phase <= find_gate;
            end if;

          when clear =>
            address.slot <= address.slot + 1;
            if not clears_all and address.slot = switches_slot then
              go_to(sweep, (x"0", spare_slot));
            elsif address.slot = 15 then
              address.channel <= address.channel + 1;
              phase           <= find_gate when address.channel = 15 else clear;
            end if;

          -- A controller acts on the notes of its channel, and on those of its zone.
          when sweep =>
            is_meant := address.channel = channel_of(message) or manager = channel_of(message);
            waiting  <= true;
            if is_meant and ends_notes(message) and (or stacked) = '1' then
              forget;
            else
              for i in states'range loop
                if is_meant and on_channel(i) then
                  take_control(i);
                end if;
              end loop;
              address.channel <= address.channel + 1;
              phase           <= find_gate when address.channel = 15 else sweep;
            end if;

          when find_gate =>
            if state.gate and state.presses = 0 and not state.caught then
              go_to(close_gate, (manager_of(zones, state.key.channel), switches_slot));
            else
              next_gate;
            end if;

          when close_gate =>
            for i in states'range loop
              if i = candidate and stored(sustain_bit) = '0' then
                states(i).gate        <= false;
                states(i).pending.due <= true;
              end if;
            end loop;
            next_gate;
        end case;
      end if;

      for i in states'range loop
        if done(i) or reset then
          states(i).awake <= false;
        end if;
        if played or reset then
          states(i).pending <= nothing_pending;
        end if;
        if reset then
          states(i).gate <= false;
          ages(i)        <= i;
        end if;
      end loop;
      if reset then
        release_everything;
        waiting      <= false;
        candidate    <= 0;
        has_previous <= false;
      end if;
    end if;
  end process;
end architecture;
