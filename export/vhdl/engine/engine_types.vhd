-- The engine's instructions, and what its runners and the delay memory say to it.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;

package engine_types is
  subtype operation is unsigned(3 downto 0);
  constant add_low       : operation := x"0";  -- c + a * b
  constant subtract_low  : operation := x"1";  -- c - a * b
  constant add_high      : operation := x"2";  -- c + a * b / 2^30
  constant subtract_high : operation := x"3";  -- c - a * b / 2^30
  constant add_scaled    : operation := x"4";  -- c + a * 2^(b, in whole octaves)
  constant pick          : operation := x"5";  -- b if a < 0, else c
  constant least         : operation := x"6";  -- min(a * b, c)
  constant most          : operation := x"7";  -- max(a * b, c)
  constant add_residue   : operation := x"8";  -- c + a * b, in 30 bits, with a carry
  constant add_carried   : operation := x"9";  -- add_high, with the last clock's carry
  constant add_top_bit   : operation := x"A";  -- c + b * the place of a's highest 1
  constant load          : operation := x"B";  -- the delay memory's word at a, or 0 if b < 0
  -- These two have no result.
  constant store   : operation := x"C";  -- b, to the delay memory at a
  constant nothing : operation := x"D";

  subtype engine_address is unsigned(11 downto 0);
  -- The pause that ends a routine.
  constant last : natural := 7;
  type instruction is record
    -- The clocks to leave empty after it.
    pause : unsigned(2 downto 0);
    -- c names one of the engine's inputs, and no address. With its top bit set, it names a
    -- word that the runner looks up.
    from_input      : std_ulogic;
    op              : operation;
    result, a, b, c : engine_address;
  end record;

  subtype instruction_bits is signed(55 downto 0);
  type instructions is array (natural range <>) of instruction_bits;
  function decode (bits : instruction_bits) return instruction;

  -- A runner starts a routine by showing a call for one clock, while the engine is
  -- not busy. At all other times it shows no_call, so that calls can be joined by `or`.
  type engine_call is record
    start : std_ulogic;
    entry : engine_address;
    bank  : unsigned(3 downto 0);
    -- The word that the reply asked for on the clock before, whether or not this is a call.
    looked_up : word;
  end record;
  type engine_calls is array (natural range <>) of engine_call;
  constant no_call : engine_call := ('0', (others => '0'), (others => '0'), zero);
  function call_of (entry : natural; bank : natural := 0) return engine_call;
  function "or" (left, right : engine_call) return engine_call;

  -- The engine is busy from the clock after a call until its last result is written.
  type engine_reply is record
    busy, writing : std_ulogic;
    written       : engine_address;
    result        : word;
    lookup        : unsigned(5 downto 0);
  end record;
  function writes (reply : engine_reply; address : natural) return boolean;

  -- The delay memory keeps samples within plus or minus 16. Requests are joined by `or` too.
  subtype kept_sample is signed(29 downto 0);
  type memory_request is record
    stores  : std_ulogic;
    address : unsigned(27 downto 0);
    sample  : kept_sample;
  end record;
  constant no_request : memory_request := ('0', (others => '0'), (others => '0'));
  function "or" (left, right : memory_request) return memory_request;

  -- A truth value as a circuit reads it.
  function to_flag (set : boolean) return word;
  function to_word (value : unsigned) return word;
  -- The bits that count from 0 to just under `count`, and at least one.
  function bits_for (count : natural) return positive;
end package;

package body engine_types is
  function decode (bits : instruction_bits) return instruction is
    constant field : unsigned(bits'range) := unsigned(bits);
  begin
    return (
      pause => field(55 downto 53), from_input => field(52), op => field(51 downto 48),
      result => field(47 downto 36), a => field(35 downto 24), b => field(23 downto 12),
      c => field(11 downto 0));
  end function;

  function call_of (entry : natural; bank : natural := 0) return engine_call is
  begin
    return ('1', to_unsigned(entry, engine_address'length), to_unsigned(bank, 4), zero);
  end function;

  function "or" (left, right : engine_call) return engine_call is
  begin
    return (left.start or right.start, left.entry or right.entry, left.bank or right.bank,
            left.looked_up or right.looked_up);
  end function;

  function writes (reply : engine_reply; address : natural) return boolean is
  begin
    return reply.writing = '1' and reply.written = address;
  end function;

  function "or" (left, right : memory_request) return memory_request is
  begin
    return (left.stores or right.stores, left.address or right.address, left.sample or right.sample);
  end function;

  function to_flag (set : boolean) return word is
  begin
    return to_logic(set) & signed'(31d"0");
  end function;

  function to_word (value : unsigned) return word is
  begin
    return signed(resize(value, 32));
  end function;

  function bits_for (count : natural) return positive is
    variable bits : positive := 1;
  begin
    while 2 ** bits < count loop
      bits := bits + 1;
    end loop;
    return bits;
  end function;
end package body;
