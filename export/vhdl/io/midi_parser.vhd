-- Turns MIDI bytes into channel messages, with running status.
--
-- Real-time bytes may come anywhere. System exclusive and system common messages end
-- running status. They are all skipped, but for MIDI clock, its transport and the song
-- position if `with_timing` is set. out_valid is high for one clock, and out_message then
-- stands until the next byte.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.midi.all;

entity midi_parser is
  generic (with_timing : boolean := false);
  port (
    clk, reset  : in  std_ulogic;
    in_valid    : in  std_ulogic;
    in_byte     : in  unsigned(7 downto 0);
    out_valid   : out std_ulogic;
    out_message : out midi_message
  );
end entity;

architecture rtl of midi_parser is
  signal message            : midi_message;
  signal running, has_first : boolean;
  -- Whether the latest byte was a real-time one, and its low bits.
  signal is_real_time : boolean;
  signal real_time    : unsigned(2 downto 0);
begin
  out_message <= ("11111" & real_time, message.first, message.second) when with_timing and is_real_time
                 else message;

  process (clk)
  begin
    if rising_edge(clk) then
      out_valid <= '0';
      if in_valid then
        is_real_time <= in_byte(7 downto 3) = "11111";
        real_time    <= in_byte(2 downto 0);
      end if;

      if in_valid = '0' then
        null;
      elsif in_byte(7 downto 3) = "11111" then
        if with_timing and (in_byte = clock_status or in_byte = start_status
                            or in_byte = continue_status or in_byte = stop_status) then
          out_valid <= '1';
        end if;
      elsif in_byte(7) then
        message.status <= in_byte;
        running        <= in_byte(6 downto 4) /= "111" or (with_timing and in_byte = position_status);
        has_first      <= false;
      elsif running and has_first then
        message.second <= in_byte(6 downto 0);
        running        <= not (with_timing and is_system(message));
        has_first      <= false;
        out_valid      <= '1';
      elsif running then
        message.first  <= in_byte(6 downto 0);
        message.second <= (others => '0');
        -- Program change and channel pressure have one data byte.
        if message.status(6 downto 5) = "10" then
          out_valid <= '1';
        else
          has_first <= true;
        end if;
      end if;

      if reset then
        running   <= false;
        out_valid <= '0';
      end if;
    end if;
  end process;
end architecture;
