-- How far each voice has turned each peak.
--
--   turn = turn of the parent + (speed - 1) * advance
--
-- Hold in_valid while a voice's peaks go by, from the first, one a clock, and five clocks
-- more. After that, a look-up gives its turns in one clock.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_turns is
  generic (built : boolean_vector);
  port (
    clk        : in std_ulogic;
    voice      : in natural range built'range;
    its_stride : in stride;
    -- Whether it sounded in the hop before, and which half of a memory is this frame's.
    follows, bank : in std_ulogic;

    in_valid   : in std_ulogic;
    in_parent  : in peak_number;
    in_advance : in advance;
    count      : in peak_number;

    wanted   : in  peak_number;
    its_turn : out angle;

    factors : out factor_pair;
    product : in  double_word
  );
end entity;

architecture rtl of octaver_turns is
  type angles is array (built'range) of angle;
  type parents is array (1 to product_latency - 1) of peak_number;

  signal valid                       : std_ulogic_vector(1 to product_latency + 1);
  signal gained                      : word;
  signal late                        : parents;
  signal peak                        : unsigned(peak_number'length downto 0);
  signal found                       : angles;
  signal turn                        : angle;
  signal storing                     : std_ulogic;
  signal write_address, read_address : natural range 0 to points - 1;
begin
  factors       <= (resize(in_advance, word'length), gained) when in_valid else no_factors;
  storing       <= valid(valid'right) and to_logic(peak < count);
  write_address <= to_integer(bank & peak(peak_number'range));
  read_address  <= to_integer((not bank) & late(late'right)) when in_valid
                   else to_integer(bank & wanted);
  its_turn      <= found(voice);

  voices : for i in built'range generate
    kept : if built(i) generate
      signal is_its : std_ulogic;
    begin
      is_its <= storing and to_logic(voice = i);

      turns : entity work.block_ram
        generic map (depth => points, bits => angle'length)
        port map (
          clk => clk, write_enable => is_its, write_address => write_address, write_data => turn,
          read_address => read_address, read_data => found(i));
    else generate
      found(i) <= (others => '0');
    end generate;
  end generate;

  process (clk)
  begin
    if rising_edge(clk) then
      gained <= times(resize(its_stride, word'length), decimation) - 2 ** stride_bits;
      valid  <= in_valid & valid(1 to valid'right - 1);
      late   <= in_parent & late(1 to late'right - 1);
      turn   <= gated(its_turn, follows) + product(stride_bits + angle'left downto stride_bits);
      peak   <= peak + 1 when valid(valid'right) else (others => '0');
    end if;
  end process;
end architecture;
