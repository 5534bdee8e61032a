-- The studio octaver's two grains, crossfaded and darkened.
--
--   wet = tone(limit(16 * (older + fade * (newer - older))))
--
-- tone is two steps of the RC law in a row. Three multiplies, 15 clocks; wet stands
-- while in_ready is high.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;

entity octaver_blend is
  port (
    clk, reset     : in  std_ulogic;
    in_valid       : in  std_ulogic;
    in_ready       : out std_ulogic;
    older, newer   : in  word;
    fade, tone     : in  word;
    wet            : out word;
    factors        : out factor_pair;
    product        : in  double_word
  );
end entity;

architecture rtl of octaver_blend is
  constant first_pole : natural := 1;
  -- The rack's limit, in a grain's words.
  constant most : word := to_signed(2 ** 24, word'length);

  -- The product in hand: the fade's, then a pole's.
  signal term  : natural range 0 to first_pole + 1;
  signal step  : natural range 0 to product_latency + 1;
  signal pair  : factor_pair;
  signal sum   : word;
  signal poles : words(0 to 1);
begin
  wet     <= poles(1);
  factors <= pair when step = 1 else no_factors;

  process (clk)
  begin
    if rising_edge(clk) then
      if term < first_pole then
        pair <= (newer - older, fade);
      elsif term = first_pole then
        pair <= (shift_left(maximum(minimum(sum, most), -most), 4) - poles(0), tone);
      else
        pair <= (poles(0) - poles(1), tone);
      end if;

      if in_ready then
        term     <= 0;
        in_ready <= not in_valid;
      elsif step /= product_latency + 1 then
        step <= step + 1;
      else
        step <= 0;
        if term < first_pole then
          sum  <= older + floored(product, coeff_bits);
          term <= term + 1;
        elsif term = first_pole then
          poles(0) <= poles(0) + rc_move(pair.a, product);
          term     <= term + 1;
        else
          poles(1) <= poles(1) + rc_move(pair.a, product);
          in_ready <= '1';
        end if;
      end if;

      if reset then
        in_ready <= '1';
        step     <= 0;
        poles    <= (zero, zero);
      end if;
    end if;
  end process;
end architecture;
