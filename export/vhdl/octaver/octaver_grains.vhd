-- Sums the voices' grains, and holds the sums of the last two hops.
--
-- `newer` is the first half of the last hop's grain, and `older` the second half of the
-- one before. A hop in which no grain came in leaves silence in its place. They are
-- those of `position` one clock after it, or start_hop, has moved.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;

entity octaver_grains is
  generic (hop_frames : positive);
  port (
    clk, reset : in  std_ulogic;
    start_hop  : in  std_ulogic;
    in_valid   : in  std_ulogic;
    in_word    : in  word;
    position   : in  natural range 0 to hop_frames - 1;
    newer      : out word;
    older      : out word
  );
end entity;

architecture rtl of octaver_grains is
  -- The grain being written, and whether it and the two before it were made.
  signal bank : unsigned(1 downto 0);
  signal made : std_ulogic_vector(0 to 2);
  -- Where the next word goes: in half 1, which rises, or 2, which falls.
  signal half    : natural range 1 to 2;
  signal written : natural range 0 to hop_frames - 1;
  signal halves  : words(1 to 2);
  -- Whether a voice has given a whole grain in this hop, and the sum before and with this one.
  signal adds          : std_ulogic;
  signal so_far, total : word;
  signal sum_address   : natural range 0 to 2 * hop_frames - 1;

  function address (frame_in_hop : natural; grain : unsigned(1 downto 0)) return natural is
  begin
    return 4 * frame_in_hop + to_integer(grain);
  end function;
begin
  newer       <= gated(halves(1), made(1));
  older       <= gated(halves(2), made(2));
  total       <= gated(so_far, adds) + in_word;
  sum_address <= 2 * written + half - 1;

  sums : entity work.block_ram
    generic map (depth => 2 * hop_frames, bits => word'length)
    port map (
      clk => clk, write_enable => in_valid, write_address => sum_address, write_data => total,
      read_address => sum_address, read_data => so_far);

  ages : for age in halves'range generate
    memory : entity work.block_ram
      generic map (depth => 4 * hop_frames, bits => word'length)
      port map (
        clk => clk, write_enable => in_valid and to_logic(half = age),
        write_address => address(written, bank), write_data => total,
        read_address => address(position, bank - age), read_data => halves(age));
  end generate;

  process (clk)
  begin
    if rising_edge(clk) then
      if in_valid then
        made(0) <= '1';
        if written = hop_frames - 1 then
          written <= 0;
          half    <= 3 - half;
          adds    <= adds or to_logic(half = 2);
        else
          written <= written + 1;
        end if;
      end if;
      if start_hop then
        bank <= bank + 1;
        made <= '0' & made(0 to 1);
        half <= 1;
        adds <= '0';
      end if;

      if reset then
        bank    <= "00";
        made    <= "000";
        written <= 0;
      end if;
    end if;
  end process;
end architecture;
