-- Turns a controller's position into register writes, through tables that the
-- exporter has filled from the patch's bindings.
--
-- Each row of the generated list ties one register to one controller. Numbers
-- from 128 up belong to the front panel's menu. It takes a clock for each row.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.controller_tables.all;

entity controllers is
  port (
    clk, reset    : in  std_ulogic;
    registers     : in  words(all_pages);
    in_valid      : in  std_ulogic;
    in_ready      : out std_ulogic;
    in_controller : in  unsigned(7 downto 0);
    in_position   : in  unsigned(6 downto 0);
    write_enable  : out std_ulogic;
    write_address : out register_address;
    write_data    : out word
  );
end entity;

architecture rtl of controllers is
  subtype rows is natural range row_controller'range;

  signal row   : rows;
  signal busy  : std_ulogic;
  -- For a row that toggles, whether its switch is on, and whether this message presses it.
  signal is_on, is_pressed : std_ulogic_vector(rows);
begin
  in_ready <= not (busy or write_enable);

  -- A switch has two entries: off, then on.
  switches : for each in rows generate
    toggled : if row_action(each) = toggle generate
      signal last : unsigned(6 downto 0);
    begin
      process (clk)
        variable edge : switch_edge;
      begin
        if rising_edge(clk) then
          if reset then
            last <= (others => '0');
          elsif in_valid = '1' and unsigned(row_controller(each)) = in_controller then
            edge             := edge_of(last, in_position);
            last             <= remembered(last, in_position);
            is_pressed(each) <= to_logic(edge = pressed or edge = repeated);
          end if;
        end if;
      end process;

      is_on(each) <= to_logic(
        registers(to_integer(unsigned(row_address(each))))
        = entries(to_integer(unsigned(row_first(each))) + 1));
    else generate
      is_on(each)      <= '0';
      is_pressed(each) <= '1';
    end generate;
  end generate;

  process (clk)
    variable action : signed(row_action(0)'range);
    variable entry  : unsigned(6 downto 0);
  begin
    if rising_edge(clk) then
      action := row_action(row);
      entry  := in_position;
      if action = momentary then
        entry := 6d"0" & in_position(6);
      elsif action = toggle then
        entry := 6d"0" & not is_on(row);
      end if;
      write_data    <= entries(to_integer(unsigned(row_first(row)) + entry));
      write_address <= unsigned(row_address(row));
      write_enable  <= busy and to_logic(unsigned(row_controller(row)) = in_controller)
                       and is_pressed(row);

      if reset or to_logic(row = rows'high and busy = '1') then
        busy <= '0';
        row  <= 0;
      elsif not busy then
        busy <= in_valid;
      elsif row /= rows'high then
        row <= row + 1;
      end if;
    end if;
  end process;
end architecture;
