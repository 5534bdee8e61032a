-- The keys that a finger, a pedal or the latch holds, oldest first, in block RAM.
--
-- Strobe in_valid with a played message, or with no_message to go over the list. The list is
-- copied onto itself, less the keys that nothing holds any more, and a note-on is added at
-- the end. It holds 15 keys, and one more drops the oldest. Two clocks a key.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;

entity held_keys is
  generic (with_velocity : boolean);
  port (
    clk, reset : in  std_ulogic;
    -- Empties the list and keeps it empty. Messages are still answered.
    clear      : in  boolean;
    -- Whether the message is on the rack's channel, and whether presses and pedals are taken.
    heard, wanted, latch : in boolean;
    in_valid             : in std_ulogic;
    in_message           : in midi_message;
    -- Strobes at the end. `taken` says that the message is to go no further.
    out_valid : out std_ulogic;
    taken     : out boolean;
    -- Whether it holds keys, and whether only the latch does.
    any, only_latched : out boolean;
    -- The newest held key, or else the last one to go.
    latest : out unsigned(6 downto 0);
    -- Strobes with each key that is kept, as a note-on, and its place.
    key_valid : out std_ulogic;
    key       : out midi_message;
    key_place : out unsigned(3 downto 0)
  );
end entity;

architecture rtl of held_keys is
  constant capacity : natural  := 15;
  constant bits     : positive := 14 + 7 * boolean'pos(with_velocity);

  type states is (idle, fetch, copy, append, finish);
  signal state : states;

  signal count, source, target : natural range 0 to capacity;
  signal listed, kept          : signed(bits - 1 downto 0);
  signal keep                  : std_ulogic;

  signal sustained, in_sostenuto, any_down : boolean;
  -- What this pass does.
  signal pressing, releasing, catching, latching : boolean;
  signal matches, caught, was_caught             : boolean;
  -- The releases that the key in hand still needs, and those that the pressed one did.
  signal presses, earlier : unsigned(1 downto 0);
begin
  any          <= count /= 0;
  only_latched <= latch and not sustained and not any_down;
  out_valid    <= to_logic(state = finish);
  key_valid    <= keep;
  key_place    <= to_unsigned(target, 4);
  matches      <= unsigned(listed(10 downto 0)) = channel_of(in_message) & in_message.first;

  choose : process (all)
  begin
    key     <= (x"9" & unsigned(listed(10 downto 7)), unsigned(listed(6 downto 0)),
                unsigned(listed(bits - 1 downto bits - 7)));
    presses <= unsigned(listed(12 downto 11));
    caught  <= listed(13) = '1';
    if state = append then
      key     <= in_message;
      presses <= earlier when earlier = 3 else earlier + 1;
      caught  <= was_caught;
    elsif catching then
      caught <= in_sostenuto and listed(12 downto 11) /= 0;
    elsif releasing and matches and listed(12 downto 11) /= 0 then
      presses <= unsigned(listed(12 downto 11)) - 1;
    end if;
  end process;

  kept <= signed(resize(key.second & to_logic(caught) & presses & channel_of(key) & key.first, bits));
  keep <= to_logic(pressing) when state = append else
          to_logic(state = copy and (presses /= 0 or caught or sustained or latching)
                   and not (pressing and (matches or (source = 0 and count = capacity))));

  list : entity work.block_ram
    generic map (depth => 16, bits => bits)
    port map (
      clk => clk, write_enable => keep, write_address => target, write_data => kept,
      read_address => source, read_data => listed);

  process (clk)
    variable presses_key, is_down, moves_sustain, moves_sostenuto : boolean;
  begin
    if rising_edge(clk) then
      if keep then
        target   <= target + 1;
        latest   <= key.first;
        any_down <= any_down or presses /= 0;
      end if;
      case state is
        when idle =>
          source <= 0;
          target <= 0;
          if in_valid then
            presses_key     := heard and wanted and is_press(in_message);
            is_down         := wanted and holds_pedal(in_message);
            moves_sustain   := heard and moves_pedal(in_message, sustain);
            moves_sostenuto := heard and moves_pedal(in_message, sostenuto);
            pressing   <= presses_key;
            releasing  <= is_release(in_message);
            catching   <= moves_sostenuto and is_down /= in_sostenuto;
            -- The first key of a new chord ends the latched one.
            latching   <= latch and not (presses_key and only_latched);
            taken      <= presses_key or (is_down and (moves_sustain or moves_sostenuto));
            earlier    <= "00";
            was_caught <= false;
            any_down   <= false;
            if moves_sustain then
              sustained <= is_down;
            end if;
            if moves_sostenuto then
              in_sostenuto <= is_down;
            end if;
            state <= finish when clear or (heard and ends_notes(in_message)) else fetch;
            if clear then
              taken <= false;
            end if;
          end if;
        when fetch =>
          state <= append when source = count or clear else copy;
        when copy =>
          if matches then
            earlier    <= unsigned(listed(12 downto 11));
            was_caught <= listed(13) = '1';
            taken      <= taken or (releasing and listed(12 downto 11) /= 0);
          end if;
          source <= source + 1;
          state  <= fetch;
        when append =>
          state <= finish;
        when finish =>
          count <= target;
          state <= idle;
      end case;

      if reset = '1' or clear then
        count        <= 0;
        sustained    <= false;
        in_sostenuto <= false;
        any_down     <= false;
      end if;
      if reset then
        state <= idle;
      end if;
    end if;
  end process;
end architecture;
