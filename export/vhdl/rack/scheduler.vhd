-- The order in which things happen to the rack.
--
-- Before a played message and before each frame, it delivers every message that
-- the groove has due. Then the frame passes through the audio
-- path's first section, and time moves on. Before a message is delivered or a
-- register is written, the later sections finish the frames that they hold.
--
-- The modules stay in reset until the first message or frame, so that registers
-- written before then take effect with no fade.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.patch.all;

entity scheduler is
  generic (has_groove : boolean);
  port (
    clk, reset : in  std_ulogic;
    registers  : in  words(rack_page);
    moment     : out rack_moment;
    lead       : out clock_lead;
    started    : out std_ulogic;
    -- High while nothing is at work in the first section, and in any section.
    modules_idle, drained : in std_ulogic;
    -- What the rack is asked to do, in order of priority.
    write_valid   : in  std_ulogic;
    write_ready   : out std_ulogic;
    message_valid : in  std_ulogic;
    message_ready : out std_ulogic;
    message       : in  midi_message;
    in_valid      : in  std_ulogic;
    in_ready      : out std_ulogic;
    -- The groove: a message to push, or no_message to pop.
    asked_valid  : out std_ulogic;
    asked        : out midi_message;
    -- Whether a pop is before a frame, where the sequencer acts too.
    sequenced    : out boolean;
    answer_valid : in  std_ulogic;
    answer       : in  midi_message;
    -- A delivered message goes to the controllers or the clock, and then to the synth.
    delivered     : out midi_message;
    control_valid : out std_ulogic;
    timing_valid  : out std_ulogic;
    play_valid    : out std_ulogic;
    -- The audio path.
    frame_valid : out std_ulogic;
    frame_left  : in  std_ulogic
  );
end entity;

architecture rtl of scheduler is
  type states is (idle, choose, ask, await_answer, filter, control, play, send_frame, await_frame);
  signal state : states;
  -- What is left to do once the message in hand has been delivered.
  type duties is (nothing, push_message, run_frame);
  signal duty    : duties;
  signal popping : boolean;
  -- Whether the message in hand came from the groove.
  signal answered : boolean;

  signal played   : midi_message;
  signal frames   : unsigned(moment.frames'range);
  signal position : unsigned(moment.beat_position'range);
  signal tick     : boolean;
  signal has_note : boolean;
  signal note     : unsigned(6 downto 0);
  signal channel  : unsigned(4 downto 0);
  signal free     : std_ulogic;
begin
  channel <= 5d"0" when flag(registers(rack_mpe)) else unsigned(registers(rack_channel)(4 downto 0));

  beat : if follows_clock generate
    follower : entity work.clock_follower
      port map (
        clk => clk, reset => reset, increment => moment.beat_increment, frame_left => frame_left,
        in_valid => timing_valid, in_message => delivered, position => position, lead => lead);
  else generate
    lead <= no_lead;

    process (clk)
    begin
      if rising_edge(clk) then
        if reset then
          position <= (others => '0');
        elsif frame_left then
          position <= position + unsigned(moment.beat_increment);
        end if;
      end if;
    end process;
  end generate;

  moment <= (
    frames => frames, offset => frames(4 downto 0), tick => tick,
    beat_position => position, beat_increment => registers(rack_beat_increment),
    beat_length => registers(rack_beat_length), has_note => has_note, note => note,
    channel => channel,
    bypassed => flag(registers(rack_bypass)));

  free          <= to_logic(state = idle) and (modules_idle or not started);
  write_ready   <= free and (drained or not started);
  message_ready <= free and not write_valid;
  in_ready      <= message_ready and not message_valid;

  asked         <= no_message when popping else played;
  sequenced     <= duty = run_frame;
  delivered     <= answer when has_groove and answered else played;
  asked_valid   <= to_logic(state = ask) and modules_idle;
  control_valid <= to_logic(state = control and (is_control(delivered) or is_menu(delivered)));
  timing_valid  <= to_logic(follows_clock and state = control and is_system(delivered));
  play_valid    <= to_logic(state = play and not (moment.bypassed and is_press(delivered)))
                   and modules_idle;
  frame_valid   <= to_logic(state = send_frame) and modules_idle;

  process (clk)
  begin
    if rising_edge(clk) then
      case state is
        when idle =>
          if message_ready and (message_valid or in_valid) then
            played  <= message;
            duty    <= push_message when message_valid else run_frame;
            popping <= has_groove and not (message_valid = '1' and is_menu(message));
            started <= '1';
            state   <= choose;
          end if;
        when choose =>
          if modules_idle = '0' then
            null;
          elsif popping then
            state <= ask;
          elsif duty = push_message then
            duty     <= nothing;
            answered <= false;
            state    <= ask when has_groove and not (moment.bypassed or is_system(played)) else filter;
          else
            state <= send_frame when duty = run_frame else idle;
          end if;
        when ask =>
          if modules_idle then
            state <= await_answer;
          end if;
        when await_answer =>
          if answer_valid then
            answered <= true;
            popping  <= popping and is_message(answer);
            state    <= filter when is_message(answer) else choose;
          end if;
        when filter =>
          if not (is_on_channel(delivered, moment.channel) or is_system(delivered)) then
            state <= choose;
          elsif drained then
            state <= control;
          end if;
        when control =>
          if is_press(delivered) then
            has_note <= true;
            note     <= delivered.first;
          end if;
          state <= choose when is_system(delivered) else play;
        when play =>
          if modules_idle then
            state <= choose;
          end if;
        when send_frame =>
          if modules_idle then
            state <= await_frame;
          end if;
        when await_frame =>
          if frame_left then
            frames   <= frames + 1;
            tick     <= frames(4 downto 0) = control_period - 1;
            state    <= idle;
          end if;
      end case;

      if reset then
        state    <= idle;
        started  <= '0';
        frames   <= (others => '0');
        tick     <= true;
        has_note <= false;
      end if;
    end if;
  end process;
end architecture;
