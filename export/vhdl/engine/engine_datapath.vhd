-- Carries out one instruction on every clock.
--
--   clock 0  reads a and b
--   clock 1  shows the factors
--   clock 2  shows a request to the delay memory, or a lookup
--   clock 3  reads c, from memory or from an input
--   clock 4  adds the product to c, and writes the result
--
-- Pick, least and most go through the multiplier too, times one, so all
-- instructions take the same time. Nothing stalls: the program is ordered to suit.
-- An operation that the program does not use is not built.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.engine_types.all;

entity engine_datapath is
  generic (
    program      : instructions;
    first_memory : words;
    banks        : positive;
    bank_words   : natural
  );
  port (
    clk, reset : in  std_ulogic;
    issue      : in  std_ulogic;
    issued     : in  instruction;
    bank       : in  unsigned(3 downto 0);
    busy       : out std_ulogic;
    inputs     : in  words;
    lookup     : out unsigned(5 downto 0);
    looked_up  : in  word;
    writing    : out std_ulogic;
    written    : out engine_address;
    result     : out word;
    factors    : out factor_pair;
    product    : in  double_word;
    request    : out memory_request;
    recalled   : in  kept_sample
  );
end entity;

architecture rtl of engine_datapath is
  function operations_used return boolean_vector is
    variable used : boolean_vector(0 to 15) := (others => false);
  begin
    for i in program'range loop
      used(to_integer(decode(program(i)).op)) := true;
    end loop;
    return used;
  end function;
  constant used : boolean_vector(0 to 15) := operations_used;

  function does (doing : instruction; op : operation) return boolean is
  begin
    return used(to_integer(op)) and doing.op = op;
  end function;

  -- The first bank is where the program has it, and the others follow the rest.
  constant depth        : positive := first_memory'length + (banks - 1) * bank_words;
  constant address_bits : positive := bits_for(first_memory'length);
  constant bank_bits    : positive := bits_for(bank_words);
  constant input_bits   : positive := bits_for(inputs'length);

  -- GHDL would put a subtractor before each port of an ascending array.
  type contents is array (depth - 1 downto 0) of word;
  function initial_contents return contents is
    variable all_words : contents := (others => zero);
  begin
    for i in first_memory'range loop
      all_words(i) := first_memory(i);
    end loop;
    return all_words;
  end function;
  signal unchecked_memory : contents := initial_contents;

  type pipeline is array (1 to 4) of instruction;
  signal stage : pipeline;
  signal valid : std_ulogic_vector(pipeline'range);
  -- The signs of a and b, on their way to a pick and a load.
  signal flag_set, is_blank : std_ulogic_vector(2 to 3);
  signal a, b, c, input     : word;
  signal all_inputs         : words(0 to 2 ** input_bits - 1);

  -- The operation in its last clock. One that chooses gives either c or the term,
  -- by whether c is the lower.
  signal takes_high, takes_residue, takes_input : boolean;
  signal chooses, term_if_low, term_else        : boolean;
  signal subtracts, carry_in, carry_out         : std_ulogic;

  function locate (address : engine_address; note : unsigned) return natural is
    constant own : unsigned(address_bits - 1 downto 0) := address(address_bits - 1 downto 0);
  begin
    if banks > 1 then
      if own < bank_words and note /= 0 then
        return to_integer((resize(note, 12) + (first_memory'length / bank_words - 1))
                          & own(bank_bits - 1 downto 0));
      end if;
    end if;
    return to_integer(own);
  end function;

  -- 2^n with 30 fraction bits, for the whole octave n nearest to a pitch.
  function octave (pitch : word) return word is
    constant halves : unsigned(5 downto 0) := unsigned(pitch(28 downto 23)) + 61;
    variable power  : word;
  begin
    for i in power'range loop
      power(i) := to_logic(halves(5 downto 1) = i);
    end loop;
    return power;
  end function;

  -- Halves the bits in question five times.
  function top_bit (value : word) return word is
    variable rest  : unsigned(31 downto 0) := '0' & unsigned(value(30 downto 0));
    variable place : word                  := zero;
  begin
    for i in 4 downto 0 loop
      if shift_right(rest, 2 ** i) /= 0 then
        place(i) := '1';
        rest     := shift_right(rest, 2 ** i);
      end if;
    end loop;
    return place;
  end function;
begin
  busy    <= or valid;
  lookup  <= stage(2).c(lookup'range);
  writing <= valid(4) and not (stage(4).op(3) and stage(4).op(2));
  written <= resize(stage(4).result(address_bits - 1 downto 0), written'length);

  each_input : for i in all_inputs'range generate
    present : if i < inputs'length generate
      all_inputs(i) <= inputs(inputs'low + i);
    else generate
      all_inputs(i) <= zero;
    end generate;
  end generate;

  memory : process (clk)
  begin
    if rising_edge(clk) then
      -- Nothing restores the constants, so a pipeline that powers up full must not write.
      if writing and not reset then
        unchecked_memory(locate(written, bank)) <= result;
      end if;
      a <= unchecked_memory(locate(issued.a, bank));
      b <= unchecked_memory(locate(issued.b, bank));
      c <= unchecked_memory(locate(stage(3).c, bank));
    end if;
  end process;

  pass_on : process (clk)
  begin
    if rising_edge(clk) then
      stage    <= issued & stage(1 to 3);
      valid    <= (issue & valid(1 to 3)) and not reset;
      flag_set <= a(31) & flag_set(2);
      is_blank <= b(31) & is_blank(2);
      input    <= all_inputs(to_integer(stage(3).c(input_bits - 1 downto 0)));
      if stage(3).c(engine_address'left) then
        input <= looked_up;
      end if;
      if does(stage(3), load) then
        input <= resize(recalled, 32);
      end if;
    end if;
  end process;

  show_factors : process (all)
  begin
    factors <= (a, b);
    if not valid(1) then
      factors <= no_factors;
    elsif does(stage(1), add_scaled) then
      factors.b <= octave(b);
    elsif does(stage(1), add_top_bit) then
      factors.a <= top_bit(a);
    elsif does(stage(1), pick) then
      factors.a <= to_signed(1, 32);
    end if;
  end process;

  ask_memory : process (clk)
  begin
    if rising_edge(clk) then
      request <= no_request;
      if valid(1) = '1' and does(stage(1), store) then
        request <= ('1', unsigned(a(request.address'range)), b(kept_sample'range));
      elsif valid(1) = '1' and does(stage(1), load) and b(31) = '0' then
        request.address <= unsigned(a(request.address'range));
      end if;
    end if;
  end process;

  -- Decoded a clock early, to leave the last clock to the adder. A blank load
  -- gives c, which is 0.
  decode_operation : process (clk)
    variable next_up      : instruction;
    variable takes_flag   : boolean;
    variable is_comparing : boolean;
    variable is_negative  : boolean;
  begin
    if rising_edge(clk) then
      next_up      := stage(3);
      takes_flag   := does(next_up, pick) and flag_set(3) = '1';
      is_comparing := does(next_up, least) or does(next_up, most);
      is_negative  := does(next_up, subtract_low) or does(next_up, subtract_high) or is_comparing;

      takes_high <= does(next_up, add_high) or does(next_up, subtract_high)
                    or does(next_up, add_scaled) or does(next_up, add_carried);
      takes_residue <= does(next_up, add_residue);
      takes_input   <= next_up.from_input = '1' or (does(next_up, load) and is_blank(3) = '0');
      subtracts     <= to_logic(is_negative);
      carry_in      <= to_logic(is_negative) or (to_logic(does(next_up, add_carried)) and carry_out);
      chooses       <= is_comparing or does(next_up, pick) or does(next_up, load);
      term_if_low   <= does(next_up, most) or takes_flag;
      term_else     <= does(next_up, least) or takes_flag;
    end if;
  end process;

  accumulate : process (all)
    variable base, term : word;
    variable sum        : signed(33 downto 0);
    variable is_low     : boolean;
  begin
    base := c;
    if takes_input then
      base := input;
    end if;
    term := floored(product, 0);
    if takes_high then
      term := floored(product, coeff_bits);
    elsif takes_residue then
      term(31 downto coeff_bits) := "00";
    end if;
    sum       := (resize(base, 33) & '1') + ((resize(term, 33) xor (32 downto 0 => subtracts)) & carry_in);
    is_low    := sum(33) = '1';
    carry_out <= sum(coeff_bits + 1);
    if takes_residue then
      sum(coeff_bits + 1) := '0';
    end if;

    if not chooses then
      result <= sum(32 downto 1);
    elsif (is_low and term_if_low) or (term_else and not is_low) then
      result <= floored(product, 0);
    else
      result <= base;
    end if;
  end process;
end architecture;
