-- The integer FFT of the original octaver: radix 2, decimated in frequency, in place.
--
--   a' = (a + b) / h;  b' = (a - b) / h * (cos t - j sin t)       h = 1 or 2
--
-- Each halving, and each part of the complex product, is rounded with halves up
-- and saturated. While in_ready is high its memory is the user's, in natural
-- order: a transform leaves the points bit-reversed, and from then on so are the
-- addresses. One multiplier, and four clocks a butterfly:
--
--   clock     0    1    2    3    4    5    6    7    8    9    10   13   15
--   read      a.re b.re a.im b.im
--   scaled                        a.re re   a.im im
--   multiply                                     re*c im*s re*-s im*c
--   write                         a.re      a.im                     b.re b.im

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;

entity fft is
  generic (
    bits : positive;
    -- The base-2 logarithm of the points: 5 or more.
    passes : positive
  );
  port (
    clk, reset : in  std_ulogic;
    in_valid   : in  std_ulogic;
    in_ready   : out std_ulogic;
    -- Whether h is 2. It must stand still through a transform.
    halve : in boolean;
    -- The word to write, or to read one clock later.
    point        : in  unsigned(passes - 1 downto 0);
    imaginary    : in  std_ulogic;
    write_enable : in  std_ulogic;
    write_data   : in  signed(bits - 1 downto 0);
    read_data    : out signed(bits - 1 downto 0);
    -- A table of one cycle, with bits - 2 fraction bits, read in one clock.
    cosine_address : out unsigned(passes - 1 downto 0);
    cosine         : in  signed(bits - 1 downto 0)
  );
end entity;

architecture rtl of fft is
  subtype index is unsigned(passes - 1 downto 0);
  subtype part is signed(bits - 1 downto 0);
  type indices is array (natural range <>) of index;

  constant half_size : index := to_unsigned(2 ** (passes - 1), passes);
  constant quarter   : index := shift_right(half_size, 1);
  constant half_bit  : signed(2 * bits - 1 downto 0) := shift_left(to_signed(1, 2 * bits), bits - 3);

  function mirrored (value : index) return index is
    variable result : index;
  begin
    for i in index'range loop
      result(i) := value(index'left - i);
    end loop;
    return result;
  end function;

  -- The clock within a butterfly. An array's element i is i butterflies behind.
  signal beat   : unsigned(1 downto 0);
  signal active : std_ulogic_vector(0 to 3);
  signal a      : indices(0 to 1);
  signal b      : indices(1 to 3);
  -- From a to b: one bit, which moves down on each pass.
  signal span     : index;
  signal angle    : indices(0 to 2);
  signal reversed : boolean;

  signal held, scaled, re, im, turned, factor, stored : part;
  signal exact : signed(bits downto 0);
  signal sum   : signed(2 * bits - 1 downto 0);

  signal reading, writing            : unsigned(passes downto 0);
  signal read_address, write_address : natural range 0 to 2 ** (passes + 1) - 1;
  signal storing                     : std_ulogic;

  function place (wanted : unsigned(passes downto 0); mirror : boolean) return natural is
  begin
    if mirror then
      return to_integer(mirrored(wanted(passes downto 1)) & wanted(0));
    end if;
    return to_integer(wanted);
  end function;
begin
  reading <= point & imaginary when in_ready else
             (a(0) or span) & beat(1) when beat(0) else
             a(0) & beat(1);
  writing <= point & imaginary when in_ready else b(3) & beat(1) when beat(0) else a(1) & beat(1);
  storing <= write_enable when in_ready else active(3) when beat(0) else active(1);
  stored  <= write_data when in_ready else turned when beat(0) else scaled;
  factor  <= re when beat(0) else im;

  read_address  <= place(reading, reversed);
  write_address <= place(writing, reversed);

  cosine_address <= angle(2) + quarter when beat = 0 else
                    angle(2) - quarter when beat = 3 else
                    angle(2);

  memory : entity work.block_ram
    generic map (depth => 2 ** (passes + 1), bits => bits)
    port map (
      clk => clk, write_enable => storing, write_address => write_address, write_data => stored,
      read_address => read_address, read_data => read_data);

  twiddle : entity work.accumulator
    generic map (bits => bits)
    port map (
      clk => clk, a => factor, b => cosine, first => beat(0) = '1', start => half_bit, sum => sum);

  butterfly : process (clk)
  begin
    if rising_edge(clk) then
      -- On even beats `held` is a and the memory gives b. The odd beat's a - b
      -- is then the sum, less b twice.
      held <= read_data;
      if beat(0) then
        exact <= exact - (held & '0');
      else
        exact <= resize(held, bits + 1) + read_data;
      end if;
      if halve then
        scaled <= saturate(shift_right(exact, 1) + signed'('0' & exact(0)), bits);
      else
        scaled <= saturate(exact, bits);
      end if;
      if beat = 1 then
        re <= scaled;
      elsif beat = 3 then
        im <= scaled;
      end if;
      turned <= saturate(sum(sum'left downto bits - 2), bits);
    end if;
  end process;

  sequence_passes : process (clk)
  begin
    if rising_edge(clk) then
      beat <= beat + 1;
      if beat = 1 then
        angle(2) <= angle(1);
      end if;

      if beat = 3 then
        active   <= active(0) & active(0 to 2);
        a        <= (((a(0) or span) + 1) and not span) & a(0 to 0);
        b        <= (a(0) or span) & b(1 to 2);
        angle(0) <= (angle(0) + mirrored(span)) and not half_size;
        angle(1) <= angle(0);
        if and (a(0) or span) then
          span      <= shift_right(span, 1);
          active(0) <= active(0) and not span(0);
        end if;
        if active = "0001" then
          in_ready <= '1';
          reversed <= not reversed;
        end if;
      end if;

      if in_ready then
        beat     <= "00";
        active   <= in_valid & "000";
        a(0)     <= (others => '0');
        angle(0) <= (others => '0');
        span     <= half_size;
        in_ready <= not in_valid;
      end if;
      if reset then
        in_ready <= '1';
        reversed <= false;
      end if;
    end if;
  end process;
end architecture;
