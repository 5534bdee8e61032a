-- How far each peak has turned in a hop, and its gain in the attack.
--
--   advance = centre + (arg now - arg earlier - centre, wrapped to half a cycle each way)
--
-- While `run` is high it takes the peaks in turn, 21 clocks each, or 30 with the swell.
-- A peak's bin and parent are due one clock after `peak`, and the two points at that bin
-- one clock later. Look-ups take one clock.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_advances is
  generic (swells : boolean);
  port (
    clk, reset : in  std_ulogic;
    run        : in  std_ulogic;
    done       : out std_ulogic;
    count      : in  peak_number;
    -- Whether `earlier` is of the frame before, and which half of a memory is this frame's.
    follows, bank : in std_ulogic;
    attack        : in factor;

    peak         : out peak_number;
    bin          : in  place;
    parent       : in  peak_number;
    now, earlier : in  complex;

    wanted      : in  peak_number;
    its_advance : out advance;
    its_gain    : out factor;
    -- Whether its larger part is under a 16th of the last frame's largest.
    is_faint : out std_ulogic;

    factors : out factor_pair;
    product : in  double_word
  );
end entity;

architecture rtl of octaver_advances is
  constant last_step : positive := 20;
  type angles is array (0 to 1) of angle;

  signal was_running                  : std_ulogic;
  signal step                         : natural range 0 to last_step;
  signal starting, storing, swelled   : std_ulogic;
  signal larger, largest, faint_below : word;
  signal noted, kept                  : signed(advance'length downto 0);
  signal row                          : place;
  signal found                        : angles;
  signal centre                       : advance;
  signal deviation                    : angle;
  signal write_address, read_address : natural range 0 to points / 2 - 1;
begin
  starting <= to_logic(step = 2);
  storing  <= to_logic(step = last_step) and swelled;
  done     <= to_logic(peak = count) and swelled;

  present : entity work.octaver_polar
    port map (
      clk => clk, in_valid => starting, in_point => now, larger => larger, row => row,
      result => found(0));

  past : entity work.octaver_polar
    port map (
      clk => clk, in_valid => starting, in_point => earlier, larger => open, row => open,
      result => found(1));

  noted         <= (follows and to_logic(larger < faint_below))
                   & (centre + gated(deviation, follows));
  is_faint      <= kept(kept'left);
  its_advance   <= kept(advance'range);
  write_address <= to_integer(peak);
  read_address  <= to_integer(wanted);

  advances : entity work.block_ram
    generic map (depth => points / 2, bits => noted'length)
    port map (
      clk => clk, write_enable => storing, write_address => write_address, write_data => noted,
      read_address => read_address, read_data => kept);

  swelling : if swells generate
    swell : entity work.octaver_swell
      port map (
        clk => clk, reset => reset, in_valid => storing, in_ready => swelled, in_peak => peak,
        in_parent => parent, in_larger => larger, in_row => row, follows => follows, bank => bank,
        attack => attack, wanted => wanted, its_gain => its_gain, factors => factors,
        product => product);
  else generate
    swelled  <= '1';
    its_gain <= unity;
    factors  <= no_factors;
  end generate;

  process (clk)
    variable turned : angle;
  begin
    if rising_edge(clk) then
      -- Half a bin turns 64 of an angle's steps in a sample.
      centre <= times(signed(resize(bin & "1000000", advance'length)), hop);
      -- An odd bin is held as its conjugate.
      turned    := found(1) - found(0) when bin(0) else found(0) - found(1);
      deviation <= turned - centre(angle'range);

      was_running <= run;
      if run and not was_running then
        faint_below <= shift_right(largest, 4);
        largest     <= zero;
      elsif storing then
        largest <= maximum(largest, larger);
      end if;

      if not run then
        step <= 0;
        peak <= (others => '0');
      elsif storing then
        step <= 0;
        peak <= peak + 1;
      elsif step /= last_step and peak /= count then
        step <= step + 1;
      end if;
    end if;
  end process;
end architecture;
