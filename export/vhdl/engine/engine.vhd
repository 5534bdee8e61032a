-- A small processor with one multiplier and no branches. It runs routines that are
-- compiled from the Rust circuits, whose files hold the equations.
--
-- The runners of one section share it, as they share the multiplier. From a call
-- until the next can be made takes the routine's own clocks and seven more, and
-- the wait for its turn.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.engine_types.all;

entity engine is
  generic (
    program      : instructions;
    first_memory : words;
    -- The first words of memory are a bank, of which each note has its own.
    banks      : positive := 1;
    bank_words : natural  := 0
  );
  port (
    clk, reset : in  std_ulogic;
    call       : in  engine_call;
    reply      : out engine_reply;
    -- They stand still while it is busy.
    inputs  : in  words;
    factors : out factor_pair;
    product : in  double_word;
    -- Engines that share the delay memory start their routines on different clocks of
    -- a round, and their programs use it once a round.
    turn     : in  std_ulogic := '1';
    request  : out memory_request;
    recalled : in  kept_sample := (others => '0')
  );
end entity;

architecture rtl of engine is
  signal counter : natural range 0 to program'length;
  signal fetched : instruction_bits;
  signal issued  : instruction;
  signal bank    : unsigned(3 downto 0);
  -- The clocks until the next fetch, or 0.
  signal countdown                         : unsigned(2 downto 0);
  signal called, fetches, issue, executing : std_ulogic;
begin
  issued     <= decode(fetched);
  fetches    <= to_logic((issue = '1' and issued.pause = 0) or countdown = 1);
  reply.busy <= called or to_logic(countdown /= 0) or issue or executing;

  datapath : entity work.engine_datapath
    generic map (
      program => program, first_memory => first_memory, banks => banks, bank_words => bank_words)
    port map (
      clk => clk, reset => reset, issue => issue, issued => issued, bank => bank,
      busy => executing, inputs => inputs, lookup => reply.lookup, looked_up => call.looked_up,
      writing => reply.writing, written => reply.written, result => reply.result,
      factors => factors, product => product, request => request, recalled => recalled);

  process (clk)
  begin
    if rising_edge(clk) then
      if fetches and not reset then
        fetched <= program(counter);
        counter <= counter + 1;
      end if;
      issue  <= fetches;
      called <= (call.start or called) and not turn;

      if (call.start or called) and turn then
        countdown <= "001";
      elsif issue = '1' and issued.pause /= last then
        countdown <= issued.pause;
      elsif countdown /= 0 then
        countdown <= countdown - 1;
      end if;
      if call.start then
        counter <= to_integer(call.entry);
        bank    <= call.bank;
      end if;

      if reset then
        called    <= '0';
        issue     <= '0';
        countdown <= "000";
      end if;
    end if;
  end process;
end architecture;
