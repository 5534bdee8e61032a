-- Finds a spectrum's peaks, and the peak that each bin climbs to: its owner.
--
-- Hold in_valid while the bins go by, from the first, one a clock. It is done six
-- clocks after the last that is shifted. A peak's parent is the last frame's owner of
-- its bin. Look-ups take one clock.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_peaks is
  port (
    clk      : in  std_ulogic;
    in_valid : in  std_ulogic;
    in_point : in  complex;
    count    : out peak_number;

    bin   : in  place;
    owner : out peak_number;

    peak     : in  peak_number;
    peak_bin : out place;
    parent   : out peak_number
  );
end entity;

architecture rtl of octaver_peaks is
  -- The clocks until a point's power is known.
  constant squared : positive := product_latency + 1;
  subtype power is unsigned(double_word'range);

  signal valid                         : std_ulogic_vector(1 to squared);
  signal re, im                        : factor_pair;
  signal re_squared, im_squared        : double_word;
  signal level, above, below, lower    : power;
  -- The bin of `level`, and that of `below`, which is the one being judged.
  signal ahead, judged                 : place;
  signal judging, rises, has_risen     : std_ulogic;
  signal new_owner, old_owner          : signed(peak_number'range);
  signal noted, found                  : signed(place'length + peak_number'length - 1 downto 0);
  signal owner_to, owner_from          : natural range 0 to points - 1;
  signal peak_to, peak_from            : natural range 0 to points / 2 - 1;

begin
  re <= (in_point.re, in_point.re);
  im <= (in_point.im, in_point.im);

  real_square : entity work.multiplier
    port map (clk => clk, factors => re, product => re_squared);

  imaginary_square : entity work.multiplier
    port map (clk => clk, factors => im, product => im_squared);

  judging <= valid(squared) and to_logic(ahead /= 0 and ahead <= bins);
  rises   <= to_logic(above > below);
  above   <= level when ahead /= bins else (others => '0');

  -- The bottom of a valley climbs its steeper side.
  new_owner  <= signed(count) when has_risen or to_logic(above > lower) else signed(count - 1);
  owner_to   <= to_integer(judged);
  owner_from <= to_integer(ahead) when valid(squared) else to_integer(bin);
  owner      <= unsigned(old_owner);

  owners : entity work.block_ram
    generic map (depth => points, bits => peak_number'length)
    port map (
      clk => clk, write_enable => judging, write_address => owner_to, write_data => new_owner,
      read_address => owner_from, read_data => old_owner);

  noted     <= signed(judged) & old_owner;
  peak_to   <= to_integer(count);
  peak_from <= to_integer(peak);
  peak_bin  <= unsigned(found(found'left downto peak_number'length));
  parent    <= unsigned(found(peak_number'range));

  peaks : entity work.block_ram
    generic map (depth => points / 2, bits => noted'length)
    port map (
      clk => clk, write_enable => judging, write_address => peak_to, write_data => noted,
      read_address => peak_from, read_data => found);

  process (clk)
  begin
    if rising_edge(clk) then
      valid <= in_valid & valid(1 to squared - 1);
      level <= unsigned(re_squared) + unsigned(im_squared);
      below <= level;
      lower <= below;

      ahead  <= ahead + 1 when valid(squared) else (others => '0');
      judged <= ahead;
      if judging then
        has_risen <= rises;
        if has_risen and not rises then
          count <= count + 1;
        end if;
      end if;
      if valid(squared - 1) and not valid(squared) then
        count     <= (others => '0');
        has_risen <= '1';
      end if;
    end if;
  end process;
end architecture;
