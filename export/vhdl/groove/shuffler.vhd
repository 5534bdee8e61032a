-- Swing: a first-in, first-out queue of messages and their times, in ticks.
--
--   swing    = amount * distance to the nearer end of the pair of steps
--   delay    = max(swing, (clear_at - now) / 2)
--   due      = now + delay
--   clear_at = now + 2 * delay
--
-- The original circuit has no swing in the first step. The product and the
-- division floor. One multiply a message, and 256 x 43 bits of block RAM. A triplet that is
-- kept leaves at once, behind all that waits, and nothing swings until the next note.
--
-- Strobe in_valid with a message to queue, or with no_message. out_valid then
-- strobes with the oldest message if that is due, or else no_message, which is
-- held until the next question. Poll at every frame, and before each message.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;

entity shuffler is
  port (
    clk, reset : in  std_ulogic;
    registers  : in  words(shuffler_page);
    moment     : in  rack_moment;
    new_frame  : in  std_ulogic;
    -- The ticks since reset, and since the grid's origin.
    now, position : in unsigned(21 downto 0);
    in_valid    : in  std_ulogic;
    in_message  : in  midi_message;
    out_valid   : out std_ulogic;
    out_message : out midi_message;
    factors     : out factor_pair;
    product     : in  double_word
  );
end entity;

architecture rtl of shuffler is
  constant amount_bits : natural := 20;

  type states is (idle, multiply, await_1, await_2, choose, store, fetch, compare, judge);
  signal state : states;

  -- Whether the position is in the second step of its pair.
  signal second   : std_ulogic;
  signal distance : unsigned(20 downto 0);
  signal swing    : unsigned(19 downto 0);
  signal delay    : unsigned(19 downto 0);
  -- clear_at - now. It counts only while `backlogged`, since the ticks wrap.
  signal clear_at, backlog : unsigned(21 downto 0);
  signal backlogged        : boolean;

  -- The oldest entry, and the next free one. An entry that has been given out is
  -- `found`, and stays the oldest until the next question.
  signal oldest, free  : unsigned(7 downto 0);
  signal found         : std_ulogic;
  signal entry, stored : signed(42 downto 0);
  signal head          : midi_message;
  signal head_later    : std_ulogic;
  signal head_due      : unsigned(20 downto 0);
  signal overdue       : unsigned(20 downto 0);
  signal waiting       : unsigned(7 downto 0);

  signal free_address, oldest_address : natural range 0 to 255;

  -- Whether everything leaves at once, but for note-ons, which are dropped.
  signal flushing : boolean;
  -- Whether the position is on a triplet, the latest note was, and all that waits is leaving for it.
  signal on_triplet, in_triplet, hurrying : boolean;
  signal place                            : unsigned(6 downto 0);
  -- Whether, at this frame, a message has come, a note-on has left, and the
  -- latest message to leave came at a later frame than such a note-on.
  signal pushed, pressed, apart : std_ulogic;
begin
  second <= position(21) when flag(registers(shuffler_grid)) else position(20);
  place  <= position(21 downto 15) when flag(registers(shuffler_grid)) else position(20 downto 14);

  find_triplet : process (all)
  begin
    case to_integer(place) is
      when 40 to 44 | 83 to 87   => on_triplet <= true;
      when 19 to 23 | 104 to 108 => on_triplet <= flag(registers(shuffler_grid));
      when others                => on_triplet <= false;
    end case;
  end process;

  -- In the second step the distance counts from the next tick, so that it is never too long.
  warp : process (all)
  begin
    distance <= position(20 downto 0);
    if second then
      distance <= not position(20 downto 0);
    end if;
    if not flag(registers(shuffler_grid)) then
      distance(20) <= '0';
    end if;
    factors <= no_factors;
    if state = multiply and flag(registers(shuffler_on))
      and (second = '1' or not flag(registers(shuffler_circuit))) then
      factors <= (signed(resize(distance, 32)), registers(shuffler_amount));
    end if;
  end process;
  swing <= (others => '0') when in_triplet else unsigned(product(amount_bits + 19 downto amount_bits));

  entry <= signed((now(20 downto 0) + delay) & not pushed & in_message.status(6 downto 0)
                  & in_message.first & in_message.second);

  free_address   <= to_integer(free);
  oldest_address <= to_integer(oldest);

  queue : entity work.block_ram
    generic map (depth => 256, bits => entry'length)
    port map (
      clk => clk, write_enable => to_logic(state = store), write_address => free_address,
      write_data => entry, read_address => oldest_address, read_data => stored);

  head_due    <= unsigned(stored(42 downto 22));
  head_later  <= stored(21);
  head        <= ('1' & unsigned(stored(20 downto 14)), unsigned(stored(13 downto 7)),
                  unsigned(stored(6 downto 0)));
  out_message <= (found & head.status(6 downto 0), head.first, head.second);

  process (clk)
    variable is_apart : std_ulogic;
    variable is_due, keeps : boolean;
  begin
    if rising_edge(clk) then
      backlog   <= clear_at - now;
      overdue   <= now(20 downto 0) - head_due;
      waiting   <= free - oldest;
      out_valid <= '0';

      case state is
        when idle =>
          if in_valid then
            found  <= '0';
            oldest <= oldest + found;
            state  <= multiply when is_message(in_message) else fetch;
            if moment.bypassed or (is_message(in_message) and is_control(in_message, all_sound_off)
                                   and is_on_channel(in_message, moment.channel)) then
              flushing <= true;
            end if;
          end if;
        when multiply =>
          keeps := on_triplet and flag(registers(shuffler_on)) and flag(registers(shuffler_keep_triplets));
          if is_press(in_message) then
            in_triplet <= keeps;
            hurrying   <= keeps;
            backlogged <= backlogged and not keeps;
          end if;
          state <= await_1;
        when await_1 =>
          state <= await_2;
        when await_2 =>
          state <= choose;
        when choose =>
          delay <= backlog(20 downto 1) when backlogged and backlog(20 downto 1) > swing else swing;
          state <= store;
        when store =>
          clear_at   <= now + (delay & '0');
          backlogged <= true;
          pushed     <= '1';
          free       <= free + 1;
          state      <= fetch;
        when fetch =>
          state <= compare;
        when compare =>
          state <= judge;
        when judge =>
          is_apart := pressed and (apart or head_later);
          -- Squeezing would put both ends of a note one frame long on the same frame.
          is_due := overdue(20) = '0' and not (is_apart = '1' and is_release(head));
          out_valid <= '1';
          state     <= idle;
          if waiting = 0 then
            flushing <= false;
            hurrying <= false;
          elsif flushing and is_press(head) then
            oldest    <= oldest + 1;
            out_valid <= '0';
            state     <= fetch;
          elsif flushing or hurrying or is_due or waiting = 255 then
            found   <= '1';
            apart   <= is_apart;
            pressed <= pressed or to_logic(is_press(head));
          end if;
          if flushing then
            pressed <= '0';
          end if;
          if flushing or backlog(21) = '1' then
            backlogged <= false;
          end if;
      end case;

      if new_frame then
        pushed  <= '0';
        pressed <= '0';
      end if;
      if reset then
        state      <= idle;
        oldest     <= (others => '0');
        free       <= (others => '0');
        found      <= '0';
        out_valid  <= '0';
        flushing   <= false;
        in_triplet <= false;
        hurrying   <= false;
        backlogged <= false;
      end if;
    end if;
  end process;
end architecture;
