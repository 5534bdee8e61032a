-- Sets the tempo from a footswitch's taps, or from the beats of MIDI clock.
--
--   tempo          = round(count * minute / (256 * sum))    in thousandths of a beat a minute
--   beat_increment = ceil(tempo * 2^48 / minute)
--   beat_length    = round(minute / tempo)
--
-- `sum` is the frames in the last `count` beats, at most four, and `minute` is 256,000 times the
-- frames in a minute. A beat that is not within a quarter of the one before starts afresh. A
-- switch that is down for as long as it is up latches, and each of its edges is a tap.
-- One divider does all three, a bit a clock: 220 clocks in all.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.controller_tables.all;

entity tap_tempo is
  port (
    clk, reset : in std_ulogic;
    moment     : in rack_moment;
    -- The footswitch has moved, or a pulse of MIDI clock has come.
    in_valid, in_pulse : in  std_ulogic;
    in_position        : in  unsigned(6 downto 0);
    in_ready           : out std_ulogic;
    write_valid        : out std_ulogic;
    write_ready        : in  std_ulogic;
    write_address      : out register_address;
    write_data         : out word
  );
end entity;

architecture rtl of tap_tempo is
  type states is (
    idle, measure, compare_gaps, find_beat, compare_beats, add_beat, add_pairs, add_all, start,
    find_tempo, find_increment, find_length);
  signal state : states;

  subtype frames is unsigned(tap_bits downto 0);
  type frame_list is array (natural range <>) of frames;

  signal switch : unsigned(6 downto 0);
  signal pulses : natural range 0 to 23;
  signal edge   : switch_edge;
  -- A clock's beat that is within a 512th of the tempo's changes nothing.
  signal from_clock : boolean;

  signal has_edge, has_gap, had_gap : boolean;
  signal last_edge, since           : unsigned(31 downto 0);
  -- The time since the last edge, the time before that, and how far two times are apart.
  signal gap, before, beat, distance : frames;
  -- The latest first, and 0 where there is none.
  signal beats : frame_list(0 to 3);
  signal count : natural range 0 to 4;
  signal pairs : frame_list(0 to 1);
  signal sum   : unsigned(tap_bits + 1 downto 0);
  signal tempo : unsigned(18 downto 0);

  -- The dividend shifts out at the top as the quotient shifts in at the bottom.
  signal quotient           : unsigned(67 downto 0);
  signal divisor, remainder : unsigned(43 downto 0);
  signal bits_left          : natural range 0 to quotient'length;

  constant minute : unsigned(quotient'range) := resize(unsigned(tap_minutes(1)), quotient'length);
begin
  in_ready      <= to_logic(state = idle);
  write_valid   <= to_logic(bits_left = 0 and (state = find_increment or state = find_length));
  write_address <= to_unsigned(rack_beat_length, register_address'length) when state = find_length
                   else to_unsigned(rack_beat_increment, register_address'length);
  write_data <= signed(quotient(31 downto 0));

  process (clk)
    procedure divide (dividend, by : unsigned) is
    begin
      quotient  <= resize(dividend, quotient'length);
      divisor   <= resize(by, divisor'length);
      remainder <= (others => '0');
      bits_left <= quotient'length;
    end procedure;

    variable one, other   : frames;
    variable raised, less : unsigned(44 downto 0);
  begin
    if rising_edge(clk) then
      one   := gap when state = compare_gaps else beat;
      other := before when state = compare_gaps else
               beats(0) when state = compare_beats else
               unsigned(moment.beat_length(8 + tap_bits downto 8));
      distance <= one - other when one > other else other - one;
      pairs    <= (beats(0) + beats(1), beats(2) + beats(3));
      sum      <= resize(pairs(0), sum'length) + pairs(1);

      if bits_left /= 0 then
        raised    := remainder & quotient(quotient'left);
        less      := raised - divisor;
        remainder <= raised(remainder'range) when less(less'left) else less(remainder'range);
        quotient  <= quotient(quotient'left - 1 downto 0) & not less(less'left);
        bits_left <= bits_left - 1;
      else
        case state is
          when idle =>
            since      <= moment.frames - last_edge;
            from_clock <= in_pulse = '1';
            if in_pulse then
              pulses <= 0 when pulses = 23 else pulses + 1;
              edge   <= repeated;
              state  <= measure when pulses = 0 else idle;
            elsif in_valid then
              switch <= remembered(switch, in_position);
              edge   <= edge_of(switch, in_position);
              state  <= idle when edge_of(switch, in_position) = no_edge else measure;
            end if;
          when measure =>
            has_edge  <= true;
            last_edge <= moment.frames;
            has_gap   <= has_edge and since <= tap_longest;
            gap       <= since(gap'range);
            state     <= compare_gaps;
          when compare_gaps =>
            state <= find_beat;
          when find_beat =>
            before  <= gap;
            had_gap <= has_gap and edge /= repeated;
            state   <= compare_beats;
            if not has_gap then
              beat <= (others => '0');
            elsif edge = repeated
              or (gap >= tap_latched and (not had_gap or distance <= shift_right(before, 2))) then
              beat <= gap;
            elsif edge = pressed then
              beat <= before + gap when had_gap else (others => '0');
            else
              state <= idle;
            end if;
          when compare_beats =>
            state <= add_beat;
          when add_beat =>
            state <= add_pairs;
            if beat < tap_shortest or beat > tap_longest then
              beats <= (others => (others => '0'));
              state <= idle;
            elsif distance > shift_right(beats(0), 2) then
              beats <= (0 => beat, others => (others => '0'));
              count <= 1;
            else
              beats <= (beat, beats(0), beats(1), beats(2));
              count <= minimum(count + 1, 4);
            end if;
          when add_pairs =>
            state <= add_all;
          when add_all =>
            state <= idle when from_clock and distance <= unsigned(moment.beat_length(31 downto 17))
                     else start;
          when start =>
            divide(unsigned(tap_minutes(count)) + (sum & 7d"0"), sum & 8d"0");
            state <= find_tempo;
          when find_tempo =>
            tempo <= quotient(tempo'range);
            divide(quotient(tempo'range) & resize(minute - 1, 48), minute);
            state <= find_increment;
          when find_increment =>
            if write_ready then
              divide(resize(minute, 47) + tempo(tempo'left downto 1), tempo);
              state <= find_length;
            end if;
          when find_length =>
            if write_ready then
              state <= idle;
            end if;
        end case;
      end if;

      if reset then
        state     <= idle;
        switch    <= (others => '0');
        pulses    <= 0;
        has_edge  <= false;
        had_gap   <= false;
        beats     <= (others => (others => '0'));
        count     <= 0;
        bits_left <= 0;
      end if;
    end if;
  end process;
end architecture;
