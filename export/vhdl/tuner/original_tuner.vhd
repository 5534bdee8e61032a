-- The guitar tuner of Garro Martinez, Costa and Sosa Paez: a comparator and a
-- period counter, on a downmix of the channels.
--
--   in        = input - offset, saturated; the offset starts at the first input
--   offset    = offset + (input - offset)/2^decay_shift
--   threshold = peak - peak/8
--   pulse     = armed, and in >= threshold, and peak >= gate
--   below     = min(last, threshold - 1)
--   lead      = floor(256 * (in - threshold) / (in - below))
--   peak      = max(in, peak - peak/2^decay_shift)
--
-- `lead` is how long ago it crossed. A pulse disarms the comparator, and a negative
-- sample arms it. Pulses toggle a flip-flop, whose high time is the period. One
-- bit of `lead` is found on each clock, and one zone is tried. No multiplier.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.register_map.all;
use work.original_tuner_limits.all;

entity original_tuner is
  port (
    clk, reset : in  std_ulogic;
    registers  : in  words(tuner_page);
    moment     : in  rack_moment;
    in_valid   : in  std_ulogic;
    in_ready   : out std_ulogic;
    in_frame   : in  frame;
    factors    : out factor_pair;
    product    : in  double_word;
    reading    : out tuner_reading
  );
end entity;

architecture rtl of original_tuner is
  constant peak_fraction   : natural := 14;
  constant period_fraction : natural := 8;

  type states is (idle, prime, centre, take_level, compare, divide, take_lead, classify, restart, follow_peak);
  signal state : states;

  signal listening, primed, armed, flip_flop : boolean;
  signal taking, forgetting                  : std_ulogic;

  signal both    : word;
  signal input   : signed(15 downto 0);
  signal centred : signed(16 downto 0);
  signal offset  : signed(15 + decay_shift downto 0);

  signal level, last        : signed(15 downto 0);
  signal peak, fall, fallen : unsigned(14 + peak_fraction downto 0);
  -- The threshold, and during the division `below`.
  signal bar       : signed(15 downto 0);
  signal gap       : signed(16 downto 0);
  signal remainder : unsigned(15 downto 0);
  signal lead      : unsigned(period_fraction - 1 downto 0);

  -- The time since the latest crossing. It stops when its top bit is set.
  signal count : unsigned(zone_ends(0)'length downto 0);
  -- Counts the division's steps, and then the zones.
  signal zone : unsigned(4 downto 0);
  -- Frames until the reading is cleared.
  signal standing : natural range 0 to hold;

  function whole (value : unsigned) return signed is
  begin
    return signed('0' & value(value'left downto peak_fraction));
  end function;
begin
  in_ready      <= to_logic(state = idle);
  factors       <= no_factors;
  reading.heard <= standing /= 0;

  taking     <= in_valid and in_ready;
  forgetting <= reset or to_logic(state /= idle and not listening);
  input      <= to_word16(both);

  mixing_down : entity work.downmix
    port map (clk => clk, reset => forgetting, in_valid => taking, in_frame => in_frame, mix => both);

  gap <= resize(level, gap'length) - bar;
  -- One subtraction gives the threshold, and later the peak's decay.
  fall   <= shift_right(peak, 3) when state = idle else shift_right(peak, decay_shift);
  fallen <= peak - fall;

  process (clk)
    variable trial : unsigned(17 downto 0);
  begin
    if rising_edge(clk) then
      case state is
        when idle =>
          bar <= whole(fallen);
          if in_valid then
            state <= centre when primed else prime;
            if moment.tick then
              listening <= flag(registers(tuner_on));
            end if;
          end if;
        when prime =>
          offset <= shift_left(resize(input, offset'length), decay_shift);
          primed <= true;
          state  <= centre;
        when centre =>
          centred <= resize(input, centred'length) - offset(offset'left downto decay_shift);
          state   <= take_level;
        when take_level =>
          offset <= offset + centred;
          last   <= level;
          level  <= saturate(centred, level'length);
          state  <= compare;
        when compare =>
          if not count(count'left) then
            count <= count + 2 ** period_fraction;
          end if;
          if standing /= 0 then
            standing <= standing - 1;
          end if;
          peak      <= fallen;
          remainder <= unsigned(gap(remainder'range));
          bar       <= last when last < bar else bar - 1;
          zone      <= (others => '0');
          state     <= follow_peak;
          if armed and gap(gap'left) = '0' and whole(peak) >= registers(tuner_gate)(15 downto 0) then
            state <= divide;
          end if;
        when divide =>
          trial     := ('0' & remainder & '0') - unsigned('0' & gap);
          remainder <= shift_left(remainder, 1) when trial(trial'left) else trial(remainder'range);
          lead      <= lead(lead'left - 1 downto 0) & not trial(trial'left);
          zone      <= zone + 1;
          if zone = period_fraction - 1 then
            state <= take_lead;
          end if;
        when take_lead =>
          count <= count - lead;
          zone  <= (others => '0');
          state <= classify when flip_flop else restart;
        when classify =>
          zone <= zone + 1;
          if count <= unsigned(zone_ends(to_integer(zone))) then
            if zone(1 downto 0) /= 0 then
              reading.string_code <= zone(4 downto 2);
              reading.status      <= not zone(1 downto 0);
              standing            <= hold;
            end if;
            state <= restart;
          elsif zone = zone_ends'high then
            state <= restart;
          end if;
        when restart =>
          count     <= resize(lead, count'length);
          armed     <= false;
          flip_flop <= not flip_flop;
          state     <= follow_peak;
        when follow_peak =>
          if level(level'left) then
            armed <= true;
          elsif level > whole(peak) then
            peak <= shift_left(resize(unsigned(level), peak'length), peak_fraction);
          end if;
          state <= idle;
      end case;

      if forgetting then
        state     <= idle;
        listening <= false;
        primed    <= false;
        armed     <= false;
        flip_flop <= false;
        peak      <= (others => '0');
        count     <= (others => '0');
        standing  <= 0;
      end if;
    end if;
  end process;
end architecture;
