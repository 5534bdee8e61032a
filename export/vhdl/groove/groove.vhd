-- The MIDI path: arpeggiator, sequencer, shuffler.
--
-- Each question gets one answer, which is a message to deliver or no_message.
-- A played message is a push. no_message is a pop, which asks for a message that
-- has come due; with in_sequenced, no more will be played at this frame, and the
-- arpeggiator and the sequencer act once the shuffler has nothing left.
--
-- Time is counted in ticks, which are quarter notes with 22 fraction bits.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.patch.all;

entity groove is
  port (
    clk, reset          : in  std_ulogic;
    sequencer_registers : in  words(sequencer_page);
    shuffler_registers  : in  words(shuffler_page);
    moment              : in  rack_moment;
    in_valid            : in  std_ulogic;
    in_ready            : out std_ulogic;
    in_message          : in  midi_message;
    in_sequenced        : in  boolean;
    out_valid           : out std_ulogic;
    out_ready           : in  std_ulogic;
    out_message         : out midi_message;
    factors             : out factor_pair;
    product             : in  double_word;
    -- Whether the message is a controller that the patch has bound, and so no pedal.
    in_bound : in boolean    := false;
    lead     : in clock_lead := no_lead
  );
end entity;

architecture rtl of groove is
  type states is (idle, arpeggiating, sequencing, shuffling, done);
  signal state : states;

  -- The ticks since reset, and since the arpeggio, the pattern and the swing started.
  signal now, arpeggio_position, pattern_position, position : unsigned(22 downto 0);
  signal elapsed                                            : unsigned(21 downto 0);
  signal arpeggio_runs, pattern_runs, is_pop, heard         : boolean;
  -- High for the first clock of each frame.
  signal new_frame, odd_frame : std_ulogic;

  signal arpeggiate_valid, arpeggiated_valid : std_ulogic;
  signal sequence_valid, sequenced_valid, shuffle_valid, shuffled_valid : std_ulogic;
  signal arpeggiated, sequenced, offered : midi_message;
  -- Whether the shuffler is offered the sequencer's answer, and not just polled.
  signal offering : std_ulogic;
begin
  in_ready  <= to_logic(state = idle);
  out_valid <= to_logic(state = done);
  now       <= moment.beat_position(40 downto 18);
  odd_frame <= moment.frames(0) when rising_edge(clk);
  new_frame <= reset or (odd_frame xor moment.frames(0));
  offered   <= ((sequenced.status(7) and offering) & sequenced.status(6 downto 0),
                sequenced.first, sequenced.second);
  is_pop    <= not is_message(in_message);
  heard     <= is_pop or (is_on_channel(in_message, moment.channel) and not in_bound);
  elapsed   <= lead.elapsed when follows_clock else now(elapsed'range);
  position  <= now when lead.pulsed else
               arpeggio_position when arpeggio_runs and not pattern_runs else
               pattern_position;

  arpeggio : if has_arpeggiator generate
    core : entity work.arpeggiator
      port map (
        clk => clk, reset => reset, registers => sequencer_registers, moment => moment, lead => lead,
        new_frame => new_frame, now => now, position => arpeggio_position, running => arpeggio_runs,
        heard => heard, in_valid => arpeggiate_valid, in_message => in_message,
        out_valid => arpeggiated_valid, out_message => arpeggiated);
  else generate
    arpeggio_position <= now;
    arpeggio_runs     <= false;
    arpeggiated_valid <= arpeggiate_valid;
    arpeggiated       <= in_message;
  end generate;

  pattern : if has_sequencer generate
    core : entity work.sequencer
      port map (
        clk => clk, reset => reset, registers => sequencer_registers, moment => moment, lead => lead,
        new_frame => new_frame, now => now, position => pattern_position, running => pattern_runs,
        heard => heard, in_valid => sequence_valid, in_message => arpeggiated,
        out_valid => sequenced_valid, out_message => sequenced);
  else generate
    pattern_position <= now;
    pattern_runs     <= false;
    sequenced_valid  <= sequence_valid;
    sequenced        <= arpeggiated;
  end generate;

  swing : if has_shuffler generate
    core : entity work.shuffler
      port map (
        clk => clk, reset => reset, registers => shuffler_registers, moment => moment,
        new_frame => new_frame, now => elapsed, position => position(21 downto 0),
        in_valid => shuffle_valid, in_message => offered,
        out_valid => shuffled_valid, out_message => out_message,
        factors => factors, product => product);
  else generate
    shuffled_valid <= shuffle_valid;
    out_message    <= offered;
    factors        <= no_factors;
  end generate;

  process (clk)
  begin
    if rising_edge(clk) then
      arpeggiate_valid <= '0';
      sequence_valid   <= '0';
      shuffle_valid    <= '0';
      case state is
        when idle =>
          if in_valid then
            offering         <= '0';
            shuffle_valid    <= to_logic(is_pop);
            arpeggiate_valid <= to_logic(not is_pop);
            state            <= shuffling when is_pop else arpeggiating;
          end if;
        when arpeggiating =>
          if arpeggiated_valid = '0' then
            null;
          elsif is_pop or is_message(arpeggiated) then
            sequence_valid <= '1';
            state          <= sequencing;
          else
            state <= done;
          end if;
        when sequencing =>
          if sequenced_valid = '0' then
            null;
          elsif is_message(sequenced) then
            offering      <= '1';
            shuffle_valid <= '1';
            state         <= shuffling;
          elsif is_pop and is_message(arpeggiated) then
            arpeggiate_valid <= '1';
            state            <= arpeggiating;
          else
            state <= done;
          end if;
        when shuffling =>
          if shuffled_valid = '0' then
            null;
          elsif in_sequenced and is_pop and not is_message(out_message) then
            arpeggiate_valid <= '1';
            state            <= arpeggiating;
          else
            state <= done;
          end if;
        when done =>
          if out_ready then
            state <= idle;
          end if;
      end case;

      if reset then
        state            <= idle;
        arpeggiate_valid <= '0';
        sequence_valid   <= '0';
        shuffle_valid    <= '0';
      end if;
    end if;
  end process;
end architecture;
