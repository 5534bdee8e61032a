-- 1024 complex words. The one at read_place comes one clock later.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;

entity octaver_memory is
  port (
    clk          : in  std_ulogic;
    write_enable : in  std_ulogic;
    write_place  : in  place;
    write_data   : in  complex;
    read_place   : in  place;
    read_data    : out complex
  );
end entity;

architecture rtl of octaver_memory is
  signal write_address, read_address : natural range 0 to points - 1;
  signal written, found              : double_word;
begin
  write_address <= to_integer(write_place);
  read_address  <= to_integer(read_place);
  written       <= write_data.re & write_data.im;
  read_data     <= (found(63 downto 32), found(31 downto 0));

  memory : entity work.block_ram
    generic map (depth => points, bits => double_word'length)
    port map (
      clk => clk, write_enable => write_enable, write_address => write_address,
      write_data => written, read_address => read_address, read_data => found);
end architecture;
