-- The studio octaver's work on one frame: its memories, and the way through the rotator
-- that each pass takes. `octaver_passes` has the plan.
--
-- The settings must stand from the clock of `start` until `idle`. Each voice gives its
-- grain word by word.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_passes.all;
use work.octaver_words.all;
use work.octaver_studio_tables.all;

entity octaver_job is
  generic (built : boolean_vector; swells : boolean);
  port (
    clk, reset : in  std_ulogic;
    start      : in  std_ulogic;
    idle       : out std_ulogic;
    -- The voices that sound in this hop, and those that did in the one before.
    sounding, sounded : in std_ulogic_vector(built'range);
    levels            : in factors_by_voice(built'range);
    strides           : in strides_by_voice(built'range);
    attack            : in factor;

    index  : out unsigned(10 downto 0);
    sample : in  frame_sample;

    out_valid : out std_ulogic;
    out_word  : out word
  );
end entity;

architecture rtl of octaver_job is
  constant middle : positive := points / 2;
  -- A word, since GHDL 2.0 synthesises a number minus a word the wrong way round.
  constant half_a_phase : word := to_signed(2 ** 14, word'length);

  signal pass        : passes;
  signal round       : round_number;
  signal forecasting : boolean;
  signal voice       : natural range built'range;
  -- The items that set out, are read, ask for a phasor, for an operand, and are written.
  signal count, arriving, asking, fetching, showing, ending : item;

  signal follows, voice_follows, bank, measuring, measured : std_ulogic;
  signal finding, aiming, is_written                       : std_ulogic;
  signal level                                             : factor;
  signal its_stride                                        : stride;

  signal work_from, work_to, spectrum_from, peak_bin : place;
  signal bin_out, bin_ending                         : place;
  signal work_in, work_out, spectrum_out, arm        : complex;
  signal writes_work                                 : std_ulogic;

  signal peak_count, owner, parent, peak, measured_peak, wanted : peak_number;
  signal its_advance                                            : advance;
  signal its_turn, aimed                                        : angle;
  signal its_gain, swell_gain, weight, gain, tap                : factor;
  signal is_faint : std_ulogic;
  signal was_faint : std_ulogic_vector(1 to 2);
  signal voice_gain                                             : signed(35 downto 0);
  signal swell_factors, turn_factors, factors                   : factor_pair;
  signal product                                                : double_word;

  signal steps           : unsigned(11 downto 0);
  signal weight_place    : unsigned(11 downto 0);
  signal tap_place       : unsigned(11 downto 0);
  signal turning, by     : phasor;
  signal operand, result : complex;
  signal first           : boolean;
  signal arm_number      : unsigned(1 downto 0);

  signal samples_from, samples_to : natural range 0 to 2 * points - 1;
  signal restored, kept           : frame_sample;
  signal writes_samples           : std_ulogic;
  -- Where the grain is read, and the highest pitch of the bin in hand.
  signal position : word;
  signal pitch    : unsigned(35 downto 0);

  -- The bits that the input and the forecast fill between the peak and the present.
  signal heard_bits, expected_bits : frame_sample;
  signal trusts_forecast           : std_ulogic;

  -- The place in a frame of an item that is unfolded.
  function unfolded (number : item; is_forecast : boolean) return unsigned is
    constant n : unsigned(11 downto 0) := resize(place_of(number), 12);
  begin
    if is_forecast then
      return n + points;
    end if;
    return n + (peak_place - middle);
  end function;
begin
  sequencer : entity work.octaver_sequencer
    generic map (voices => built'length)
    port map (
      clk => clk, reset => reset, start => start, sounding => sounding, measured => measured,
      pass => pass, round => round, forecasting => forecasting, voice => voice, count => count,
      ending => ending);

  idle          <= to_logic(pass = resting);
  follows       <= or sounded;
  voice_follows <= sounded(voice);
  level         <= unity when forecasting else levels(voice);
  its_stride    <= to_signed(2 ** stride_bits, stride'length) when forecasting else strides(voice);

  arriving   <= count - 1;
  asking     <= count - asked;
  fetching   <= count - (shown - 1);
  showing    <= count - shown;
  is_written <= not ending(item'left);
  bin_out    <= place_of(count);
  bin_ending <= place_of(ending);

  -- The transform works in place. While the peaks are measured it holds the last spectrum.
  with pass select work_from <=
    arm_place(count, round)                                when transform,
    reversed(folded(bin_out))                              when find,
    reversed(folded(peak_bin))                             when measure,
    reversed(resize(unfolded(fetching, forecasting), 10)) when others;
  with pass select work_to <=
    unsigned(ending(11 downto 2)) when fold,
    arm_place(ending, round)      when transform,
    reversed(folded(bin_ending))  when find,
    folded(bin_ending)            when others;
  work_in     <= spectrum_out when pass = find else arm when round = round_number'high else result;
  writes_work <= is_written and to_logic(
    pass = transform or pass = find or pass = turn or (pass = fold and ending(1 downto 0) = "10"));

  working : entity work.octaver_memory
    port map (
      clk => clk, write_enable => writes_work, write_place => work_to, write_data => work_in,
      read_place => work_from, read_data => work_out);

  with pass select spectrum_from <=
    bin_out when find, peak_bin when measure, place_of(fetching) when others;
  finding <= is_written and to_logic(pass = find);

  spectrum : entity work.octaver_memory
    port map (
      clk => clk, write_enable => finding, write_place => bin_ending, write_data => work_out,
      read_place => spectrum_from, read_data => spectrum_out);

  arm_number <= unsigned(arriving(1 downto 0));

  butterfly : entity work.octaver_butterfly
    port map (clk => clk, arm => arm_number, point => work_out, result => arm);

  measuring <= to_logic(pass = measure);
  aiming    <= to_logic(pass = aim and count /= 0);
  peak      <= measured_peak when measuring else bin_out(peak_number'range);
  wanted    <= peak when pass = aim else owner;
  factors   <= swell_factors or turn_factors;

  peaks : entity work.octaver_peaks
    port map (
      clk => clk, in_valid => finding, in_point => work_out, count => peak_count, bin => bin_out,
      owner => owner, peak => peak, peak_bin => peak_bin, parent => parent);

  advances : entity work.octaver_advances
    generic map (swells => swells)
    port map (
      clk => clk, reset => reset, run => measuring, done => measured, count => peak_count,
      follows => follows, bank => bank, attack => attack, peak => measured_peak, bin => peak_bin,
      parent => parent, now => spectrum_out, earlier => work_out, wanted => wanted,
      its_advance => its_advance, its_gain => its_gain, is_faint => is_faint,
      factors => swell_factors, product => product);

  turns : entity work.octaver_turns
    generic map (built => built)
    port map (
      clk => clk, voice => voice, its_stride => its_stride, follows => voice_follows, bank => bank,
      in_valid => aiming, in_parent => parent, in_advance => its_advance, count => peak_count,
      wanted => wanted, its_turn => its_turn, factors => turn_factors, product => product);

  multiplying : entity work.multiplier
    port map (clk => clk, factors => factors, product => product);

  with pass select steps <=
    '0' & (asking(1) or asking(0)) & unsigned(asking(11 downto 2)) when fold,
    twiddle(asking, round)                                         when transform,
    unsigned(aimed(17 downto 6))                                   when turn,
    unfolded(asking, forecasting)                                  when others;
  weight_place <= rotate_right(unsigned(asking(11 downto 0)), 2) when pass = fold
                  else "11" & place_of(asking);
  gain <= unity - shift_right(unity, 3) when pass = turn and forecasting and was_faint(2) = '1' else
          unity when pass = transform or (pass = turn and forecasting) else
          voice_gain(33 downto 16) when pass = turn and swells else
          level when pass = turn else
          shift_right(unity, 1) when pass = unfold and forecasting else
          weight;

  circle : entity work.octaver_phasor
    port map (clk => clk, steps => steps, gain => gain, result => turning);

  -- A butterfly's first arm is turned by exactly -1. An odd bin is held as its conjugate,
  -- and so turns the other way.
  by <= (tap, (others => '0')) when pass = sound else
        (turning.cos, (others => '0')) when pass = transform and showing(1 downto 0) = "00" else
        (turning.cos, inverted(turning.sin, showing(0) and to_logic(pass = turn)));

  process (all)
  begin
    operand <= origin;
    first   <= true;
    case pass is
      when fold =>
        first <= showing(1 downto 0) = "00";
        if not showing(1) then
          operand.re <= resize(sample, word'length);
        elsif follows and trusts_forecast then
          operand.re <= resize(kept, word'length);
        end if;
      when transform =>
        operand <= arm;
      when turn =>
        -- Swapping the parts makes the next transform an inverse.
        if place_of(showing) < bins and pitch <= shift_left(to_unsigned(bins, 36), stride_bits) then
          operand <= (spectrum_out.im, spectrum_out.re);
        end if;
      when unfold =>
        operand <= work_out;
      when others =>
        first      <= showing(4 downto 0) = "00000";
        operand.re <= resize(kept, word'length);
    end case;
  end process;

  rotator : entity work.octaver_rotator
    port map (clk => clk, point => operand, by => by, first => first, result => result);

  -- The lower half holds the forecast, and the upper a voice's samples around the peak.
  index          <= fetching(0) & unsigned(fetching(11 downto 2));
  restored       <= saturate(result.im, frame_sample'length - 2) & "00";
  writes_samples <= is_written and to_logic(pass = unfold);
  samples_to     <= to_integer(to_logic(not forecasting) & bin_ending);
  samples_from   <= to_integer(unsigned(fetching(11 downto 2))) when pass = fold else
                    to_integer('1' & (unsigned(position(31 downto stride_bits))
                                      + unsigned(fetching(4 downto 0)) + (middle + 1 - taps / 2)));

  samples : entity work.block_ram
    generic map (depth => 2 * points, bits => frame_sample'length)
    port map (
      clk => clk, write_enable => writes_samples, write_address => samples_to,
      write_data => restored, read_address => samples_from, read_data => kept);

  tap_place <= unsigned(position(21 downto 15)) & unsigned(fetching(4 downto 0));
  out_valid <= is_written and to_logic(pass = sound and ending(4 downto 0) = "11111");
  out_word  <= result.re;

  process (clk)
    variable chosen : angle;
    variable n      : natural range 0 to points - 1;
  begin
    if rising_edge(clk) then
      chosen := its_advance(angle'range) when forecasting else its_turn;
      aimed  <= chosen + 32;
      weight <= weights(to_integer(weight_place));
      tap    <= interpolator(to_integer(tap_place));

      was_faint  <= is_faint & was_faint(1);
      swell_gain <= its_gain;
      if swells then
        voice_gain <= swell_gain * level;
      end if;

      if pass /= sound then
        position <= half_a_phase - times(resize(its_stride, word'length), hop * decimation);
      elsif fetching(4 downto 0) = "11111" and fetching(item'left) = '0' then
        position <= position + its_stride;
      end if;
      pitch <= unsigned(gated(signed(pitch), not showing(item'left))) + unsigned(its_stride);

      n := to_integer(unsigned(showing(11 downto 2)));
      if pass = fold and showing(item'left downto 12) = 0
        and n >= peak_place - points and n < heard - points then
        if showing(1 downto 0) = "01" then
          heard_bits <= heard_bits or size_of(operand.re(frame_sample'range));
        elsif showing(1 downto 0) = "10" then
          expected_bits <= expected_bits or size_of(operand.re(frame_sample'range));
        end if;
      end if;
      if start then
        -- A forecast that the input fell far below was of a note that has been stopped.
        trusts_forecast <=
          to_logic(heard < 2 * points and heard_bits >= shift_right(expected_bits, 3));
        heard_bits    <= (others => '0');
        expected_bits <= (others => '0');
        bank          <= not bank;
      end if;

      if reset then
        bank <= '0';
      end if;
    end if;
  end process;
end architecture;
