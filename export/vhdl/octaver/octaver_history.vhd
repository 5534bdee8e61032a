-- The latest 2048 decimated samples.
--
-- start_hop fixes the frame, whose sample at `index` comes one clock later. New samples
-- take the places of its oldest, so read it from its start, at once. It clears itself
-- after reset, in 2048 clocks.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_studio_tables.all;

entity octaver_history is
  port (
    clk, reset : in  std_ulogic;
    in_valid   : in  std_ulogic;
    in_ready   : out std_ulogic;
    in_sample  : in  frame_sample;
    -- Whether the heard part of a frame that started now would hold any sound.
    has_sound  : out std_ulogic;
    start_hop  : in  std_ulogic;
    index      : in  unsigned(10 downto 0);
    sample     : out frame_sample
  );
end entity;

architecture rtl of octaver_history is
  signal free, start : unsigned(index'range);
  -- The samples until the latest that is not zero has left the frame.
  signal lingering : natural range 0 to heard;

  signal write_address, read_address : natural range 0 to 2 * points - 1;
  signal written                     : frame_sample;
begin
  has_sound     <= to_logic(lingering /= 0);
  write_address <= to_integer(free);
  read_address  <= to_integer(start + index);
  written       <= gated(in_sample, in_ready);

  ring : entity work.block_ram
    generic map (depth => 2 * points, bits => frame_sample'length)
    port map (
      clk => clk, write_enable => in_valid or not in_ready, write_address => write_address,
      write_data => written, read_address => read_address, read_data => sample);

  process (clk)
  begin
    if rising_edge(clk) then
      if in_valid or not in_ready then
        free     <= free + 1;
        in_ready <= in_ready or (and free);
      end if;
      if in_valid and to_logic(in_sample /= 0) then
        lingering <= heard;
      elsif in_valid and has_sound then
        lingering <= lingering - 1;
      end if;
      if start_hop then
        start <= free - heard mod (2 * points);
      end if;

      if reset then
        in_ready  <= '0';
        free      <= (others => '0');
        lingering <= 0;
      end if;
    end if;
  end process;
end architecture;
