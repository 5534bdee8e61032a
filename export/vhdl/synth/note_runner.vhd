-- Plays a frame of some of the notes, one after another, on one engine:
--
--   if any note sounds:
--     settle, if none sounded on the last frame
--     modulate, after that or on a tick
--     smooth
--     for each note that is awake:
--       clear, if it is fresh
--       update, if it is due or on a tick
--       play, unless the update found it done
--   advance
--
-- Every engine keeps its own copy of the smoothers and the shared modulation.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.patch.all;
use work.engine_types.all;
use work.studio_types.all;

entity note_runner is
  generic (
    pans : words;
    -- Where each routine starts, and where `smooth` does on each frame of a control period.
    entries, smooth_entries : integer_vector;
    -- The addresses of left, right and done.
    outputs : integer_vector
  );
  port (
    clk, reset : in std_ulogic;
    moment     : in rack_moment;
    states     : in note_states(pans'range);
    zones      : in mpe_zones;
    lead       : in midi_channel;
    -- Its copy of the channel table.
    address : out table_address;
    stored  : in  table_word;
    -- Whether any engine has a note now, and had one on the last frame.
    sounding, running : in  boolean;
    start             : in  std_ulogic;
    ready             : out std_ulogic;
    done              : out std_ulogic_vector(pans'range);
    total             : out frame;
    -- The engine.
    ports : out voice_ports;
    call  : out engine_call;
    reply : in  engine_reply
  );
end entity;

architecture rtl of note_runner is
  type phases is (idle, find_note, calling, awaiting);
  signal phase   : phases;
  signal current : note_routine;
  signal note    : natural range pans'range;
  signal state   : note_state;
  -- The update has just found that this note has died away.
  signal died : std_ulogic;
  signal own_call      : engine_call;
  signal own, manager  : midi_channel;
  signal looked_up     : word;
begin
  ready <= to_logic(phase = idle);
  state <= states(note);

  own_call <= no_call when phase /= calling or reset = '1' else
              call_of(smooth_entries(to_integer(moment.offset))) when current = smooth else
              call_of(entries(note_routine'pos(current)), note);
  call <= (own_call.start, own_call.entry, own_call.bank, looked_up);

  -- A lookup's low four bits are a slot. The two above them say whose: 0 the note's manager's, 1 its
  -- own channel's and 2 the lead channel's. With 3 it is the tuning's pitch for its key or its origin.
  own     <= state.key.channel when rising_edge(clk);
  manager <= manager_of(zones, own) when rising_edge(clk);
  address <= (lead, reply.lookup(3 downto 0)) when reply.lookup(5) else
             (own, reply.lookup(3 downto 0)) when reply.lookup(4) else
             (manager, reply.lookup(3 downto 0));

  tuning : if is_tuned generate
    signal key      : unsigned(6 downto 0);
    signal pitch    : word;
    signal is_pitch : boolean;
  begin
    key       <= state.origin when reply.lookup(0) else state.key.note;
    pitch     <= pitches(to_integer(key)) when rising_edge(clk);
    is_pitch  <= reply.lookup(5 downto 4) = 3 when rising_edge(clk);
    looked_up <= pitch when is_pitch else to_word(stored);
  else generate
    looked_up <= to_word(stored);
  end generate;

  -- The fields of Key, whether it is waking, and those of Touch. A note of no length is
  -- still heard, so a trigger opens the gate.
  ports <= (
    to_word(state.key.note), to_word(state.origin), to_word(state.velocity), pans(note),
    to_flag(state.gate or state.pending.trigger), to_flag(state.pending.trigger),
    to_flag(state.pending.jump), to_flag(state.pending.cut), to_flag(state.pending.fresh),
    to_flag(not running), to_flag(state.presses /= 0), to_flag(manager = lead),
    to_flag(manager /= own), to_word(state.pressure));

  each_note : for i in done'range generate
    done(i) <= died and to_logic(i = note);
  end generate;

  process (clk)
    procedure run (routine : note_routine) is
    begin
      current <= routine;
      phase   <= calling;
    end procedure;

    procedure pass_to_next_note is
    begin
      if note = pans'high then
        run(advance);
      else
        note  <= note + 1;
        phase <= find_note;
      end if;
    end procedure;
  begin
    if rising_edge(clk) then
      case phase is
        when idle =>
          if start then
            note  <= 0;
            total <= silence;
            if not sounding then
              run(advance);
            elsif not running then
              run(settle);
            elsif moment.tick then
              run(modulate);
            else
              run(smooth);
            end if;
          end if;
        when find_note =>
          if not state.awake then
            pass_to_next_note;
          elsif state.pending.fresh then
            run(clear);
          elsif state.pending.due or moment.tick then
            run(update);
          else
            run(play);
          end if;
        when calling =>
          phase <= awaiting;
        when awaiting =>
          if not reply.busy and not died then
            case current is
              when start_up | advance => phase <= idle;
              when settle             => run(modulate);
              when modulate           => run(smooth);
              when smooth             => phase <= find_note;
              when clear              => run(update);
              when update | play =>
                if current = update and state.awake then
                  run(play);
                else
                  pass_to_next_note;
                end if;
            end case;
          end if;
      end case;

      died <= to_logic(writes(reply, outputs(2))) and reply.result(31);
      for side in frame'range loop
        if writes(reply, outputs(side)) then
          total(side) <= reply.result;
        end if;
      end loop;
      if reset then
        run(start_up);
        note <= 0;
      end if;
    end if;
  end process;
end architecture;
