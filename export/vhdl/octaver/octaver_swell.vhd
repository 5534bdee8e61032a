-- The attack: each peak fades in by itself.
--
--   magnitude = larger * secant / 2, made odd
--   held = min(magnitude, held of the parent + attack * magnitude + 1)
--   gain = held / magnitude
--
-- A peak takes 30 clocks, 17 of them for the division. Look-ups take one clock.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_swell is
  port (
    clk, reset         : in  std_ulogic;
    in_valid           : in  std_ulogic;
    in_ready           : out std_ulogic;
    in_peak, in_parent : in  peak_number;
    in_larger          : in  word;
    in_row             : in  place;
    follows, bank      : in  std_ulogic;
    attack             : in  factor;
    wanted             : in  peak_number;
    its_gain           : out factor;
    factors            : out factor_pair;
    product            : in  double_word
  );
end entity;

architecture rtl of octaver_swell is
  constant scaled  : positive := product_latency + 1;
  constant holding : positive := scaled + product_latency + 3;
  constant storing : positive := holding + 18;

  signal step                  : natural range 0 to storing;
  signal peak, parent          : peak_number;
  signal magnitude, before     : word;
  signal risen, remainder      : unsigned(word'range);
  signal held                  : word;
  signal secant, gain          : factor;
  signal held_to, held_from    : natural range 0 to points - 1;
  signal gain_to, gain_from    : natural range 0 to points / 2 - 1;
  signal keeps_held, keeps_gain : std_ulogic;
begin
  in_ready <= to_logic(step = 0);
  factors  <= (magnitude, resize(secant, word'length)) when step = 1 else
              (magnitude, resize(attack, word'length)) when step = scaled + 1 else no_factors;

  held       <= signed(remainder);
  keeps_held <= to_logic(step = holding);
  held_to    <= to_integer(bank & peak);
  held_from  <= to_integer((not bank) & parent);

  levels : entity work.block_ram
    generic map (depth => points, bits => word'length)
    port map (
      clk => clk, write_enable => keeps_held, write_address => held_to, write_data => held,
      read_address => held_from, read_data => before);

  keeps_gain <= to_logic(step = storing - 1);
  gain_to    <= to_integer(peak);
  gain_from  <= to_integer(wanted);

  gains : entity work.block_ram
    generic map (depth => points / 2, bits => factor'length)
    port map (
      clk => clk, write_enable => keeps_gain, write_address => gain_to, write_data => gain,
      read_address => gain_from, read_data => its_gain);

  process (clk)
    variable trial : unsigned(word'length downto 0);
  begin
    if rising_edge(clk) then
      secant <= secants(to_integer(in_row));
      risen  <= unsigned(gated(before, follows)) + unsigned(product(47 downto 16)) + 1;
      if step < holding then
        remainder <= minimum(risen, unsigned(magnitude));
        gain      <= (others => '0');
      else
        trial     := ('0' & remainder) - unsigned(magnitude);
        remainder <= shift_left(remainder, 1) when trial(trial'left) else trial(30 downto 0) & '0';
        gain      <= gain(gain'left - 1 downto 0) & not trial(trial'left);
      end if;

      if step = storing or reset = '1' then
        step <= 0;
      elsif step /= 0 or in_valid = '1' then
        step <= step + 1;
      end if;
      if in_valid and in_ready then
        peak      <= in_peak;
        parent    <= in_parent;
        magnitude <= in_larger;
      elsif step = scaled then
        magnitude <= product(48 downto 18) & '1';
      end if;
    end if;
  end process;
end architecture;
