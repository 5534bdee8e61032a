-- Steps through the passes of one frame.
--
--   fold, transform, find, measure
--   turn, transform, unfold                   for the forecast, if the response has one
--   aim, turn, transform, unfold, sound       for each voice that sounds

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.octaver_points.all;
use work.octaver_passes.all;
use work.octaver_studio_tables.all;

entity octaver_sequencer is
  generic (voices : positive);
  port (
    clk, reset : in  std_ulogic;
    start      : in  std_ulogic;
    sounding   : in  std_ulogic_vector(0 to voices - 1);
    measured   : in  std_ulogic;

    pass        : out passes;
    round       : out round_number;
    forecasting : out boolean;
    voice       : out natural range 0 to voices - 1;
    -- The item that sets out, and the one that is written. The second starts below 0.
    count, ending : out item
  );
end entity;

architecture rtl of octaver_sequencer is
  signal analysing : boolean;
  signal last      : item;
  signal waiting   : std_ulogic_vector(sounding'range);

  function numbered (number : integer) return item is
  begin
    return to_signed(number, item'length);
  end function;
begin
  with pass select last <=
    numbered(4 * points - 1)                  when fold,
    numbered(points / 2)                      when aim,
    numbered(2 * hop * decimation * taps - 1) when sound,
    numbered(points - 1)                      when others;

  process (clk)
    procedure enter (following : passes; lag : positive := written) is
    begin
      pass   <= following;
      count  <= numbered(0);
      ending <= numbered(-lag);
    end procedure;
  begin
    if rising_edge(clk) then
      count  <= count + 1;
      ending <= ending + 1;

      if pass = resting then
        enter(resting);
        analysing <= true;
        round     <= 0;
        waiting   <= sounding;
        if start then
          enter(fold);
        end if;
      elsif pass = measure then
        forecasting <= true;
        analysing   <= false;
        if measured = '1' and heard < 2 * points then
          enter(turn);
        elsif measured then
          enter(choose);
        end if;
      elsif pass = choose then
        forecasting <= false;
        enter(resting);
        for i in waiting'reverse_range loop
          if waiting(i) then
            voice <= i;
            enter(aim);
          end if;
        end loop;
      elsif ending = last then
        case pass is
          when transform =>
            round <= 0 when round = round_number'high else round + 1;
            if round < round_number'high - 1 then
              enter(transform);
            elsif round /= round_number'high then
              enter(transform, shown);
            elsif analysing then
              enter(find, 1);
            else
              enter(unfold);
            end if;
          when find =>
            enter(measure);
          when aim =>
            waiting(voice) <= '0';
            enter(turn);
          when unfold =>
            if forecasting then
              enter(choose);
            else
              enter(sound);
            end if;
          when sound =>
            enter(choose);
          when others =>
            enter(transform);
        end case;
      end if;

      if reset then
        pass <= resting;
      end if;
    end if;
  end process;
end architecture;
