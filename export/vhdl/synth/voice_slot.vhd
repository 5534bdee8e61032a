-- Wakes a voice, fades it out and puts it to sleep by holding it in reset.
--
--   out = level * voice
--
-- The voice wakes at once and at full level, since it starts from silence. Once
-- switched off it takes no new notes. If the channel filter moves, all pedals
-- and notes are released, since their own releases would no longer arrive.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;

entity voice_slot is
  port (
    clk, reset    : in  std_ulogic;
    moment        : in  rack_moment;
    switch        : in  boolean;
    sleep         : in  std_ulogic;
    message_valid : in  std_ulogic;
    message_ready : out std_ulogic;
    message       : in  midi_message;
    in_valid      : in  std_ulogic;
    in_ready      : out std_ulogic;
    out_valid     : out std_ulogic;
    out_ready     : in  std_ulogic;
    out_frame     : out frame;
    factors       : out factor_pair;
    product       : in  double_word;
    -- The voice.
    core_reset : out std_ulogic;
    told_valid : out std_ulogic;
    told_ready : in  std_ulogic;
    told       : out midi_message;
    sent_valid : out std_ulogic;
    sent_ready : in  std_ulogic;
    wet_valid  : in  std_ulogic;
    wet_ready  : out std_ulogic;
    wet_frame  : in  frame
  );
end entity;

architecture rtl of voice_slot is
  type states is (
    idle, lift_keys, wake, tell, advance, decide, render, await_wet, mix, done);
  signal state : states;

  signal awake, closed, for_message : boolean;
  -- The channel filter as the voice last knew it.
  signal channel            : unsigned(4 downto 0);
  signal level, mixed_level : word;
  signal voice_idle         : std_ulogic;
begin
  core_reset    <= reset or to_logic(not awake);
  voice_idle    <= sent_ready or core_reset;
  in_ready      <= to_logic(state = idle) and voice_idle;
  message_ready <= in_ready;
  told_valid    <= to_logic(state = lift_keys or state = tell);
  sent_valid    <= to_logic(state = render);
  wet_ready     <= to_logic(state = await_wet);
  mixed_level   <= level when awake else zero;

  level_fade : entity work.fade
    port map (
      clk => clk, reset => core_reset, starts_open => true, moment => moment,
      advance => to_logic(state = advance), opening => switch, now => level, closed => closed);

  attenuate : entity work.scaler
    port map (
      clk => clk, reset => reset, in_valid => to_logic(state = mix), in_ready => open,
      in_frame => wet_frame, in_factor => mixed_level,
      out_valid => out_valid, out_ready => out_ready, out_frame => out_frame,
      factors => factors, product => product);

  -- A voice may go on reading a message until it is ready for the next.
  told <= release_all when state = lift_keys or state = wake else message;

  process (clk)
  begin
    if rising_edge(clk) then
      case state is
        when idle =>
          for_message <= message_valid = '1';
          if in_ready and (message_valid or (in_valid and to_logic(moment.tick))) then
            channel <= moment.channel;
            awake   <= awake or switch;
            state   <= lift_keys when awake and channel /= moment.channel else wake;
          elsif in_ready and in_valid then
            state <= advance;
          end if;
        when lift_keys =>
          if told_ready then
            state <= wake;
          end if;
        when wake =>
          if voice_idle = '1' and not for_message then
            state <= advance;
          elsif voice_idle then
            state <= tell when awake and (switch or not is_press(message)) else idle;
          end if;
        when tell =>
          if told_ready then
            state <= idle;
          end if;
        when advance =>
          state <= decide;
        when decide =>
          awake <= awake and not closed;
          state <= render when awake and not closed else mix;
        when render =>
          if sent_ready then
            state <= await_wet;
          end if;
        when await_wet =>
          if wet_valid then
            state <= mix;
          end if;
        when mix =>
          state <= done;
        when done =>
          if out_valid and out_ready then
            state <= idle;
          end if;
      end case;

      if sleep then
        awake <= false;
      end if;
      if reset then
        state   <= idle;
        awake   <= switch;
        channel <= moment.channel;
      end if;
    end if;
  end process;
end architecture;
