-- The studio voice: a keyboard, and engines that share the notes between them.
--
-- The first engine is its section's. The others are its own, and have the same program.
-- Note n runs on engine n mod engines, since the keyboard fills the lowest first.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.engine_types.all;
use work.studio_types.all;

entity voice_runner is
  generic (
    notes, engines                   : positive;
    all_pans                         : words;
    entries, smooth_entries, outputs : integer_vector;
    program                          : instructions;
    first_memory                     : words;
    bank_words                       : natural
  );
  port (
    clk, reset    : in  std_ulogic;
    registers     : in  words(synth_page);
    moment        : in  rack_moment;
    zones         : in  mpe_zones;
    message_valid : in  std_ulogic;
    message_ready : out std_ulogic;
    message       : in  midi_message;
    in_valid      : in  std_ulogic;
    in_ready      : out std_ulogic;
    out_valid     : out std_ulogic;
    out_ready     : in  std_ulogic;
    out_frame     : out frame;
    -- The first engine, and those of its inputs that are not this runner's ports.
    ports        : out voice_ports;
    call         : out engine_call;
    reply        : in  engine_reply;
    other_inputs : in  words
  );
end entity;

architecture rtl of voice_runner is
  type phases is (idle, playing, summing, limiting, finished);
  signal phase : phases;

  signal states            : note_states(0 to notes - 1);
  signal done              : std_ulogic_vector(states'range);
  signal lead              : midi_channel;
  signal sounding, running : boolean;
  signal keyboard_ready    : std_ulogic;

  -- Each engine has a copy of the channel table. The keyboard reads the first.
  type table_words is array (0 to engines - 1) of signed(table_word'range);
  signal stored  : table_words;
  signal address : table_address;
  signal writes  : std_ulogic;
  signal written : table_word;

  -- The sum of three notes cannot reach the limit of a sample.
  constant is_summed : boolean := engines > 1 or notes > 3;
  signal sum         : frame;
  signal summand     : natural range 0 to engines - 1;

  type frames is array (0 to engines - 1) of frame;
  signal totals : frames;
  signal ready  : std_ulogic_vector(frames'range);

  function pans_of (engine : natural) return words is
    variable own : words(0 to (notes - 1 - engine) / engines);
  begin
    for i in own'range loop
      own(i) := all_pans(engine + i * engines);
    end loop;
    return own;
  end function;
begin
  in_ready      <= to_logic(phase = idle) and keyboard_ready and (and ready);
  message_ready <= in_ready;
  out_valid     <= to_logic(phase = finished);
  out_frame     <= sum when is_summed else totals(0);

  keyboard : entity work.studio_keyboard
    generic map (notes => notes)
    port map (
      clk => clk, reset => reset, mode => registers(studio_mode), voices => registers(studio_voices),
      message_valid => message_valid and in_ready, message_ready => keyboard_ready,
      message => message, played => out_valid, done => done, states => states,
      sounding => sounding, zones => zones, lead => lead,
      address => address, stored => unsigned(stored(0)), writes => writes, written => written);

  each_engine : for e in frames'range generate
    constant pans     : words := pans_of(e);
    signal own_states : note_states(pans'range);
    signal own_done   : std_ulogic_vector(pans'range);
    signal own_ports  : voice_ports;
    signal own_call   : engine_call;
    signal own_reply  : engine_reply;
    signal own_address             : table_address;
    signal read_index, write_index : natural range 0 to 255;
  begin
    write_index <= index_of(address);
    read_index  <= index_of(address) when e = 0 and keyboard_ready = '0' else index_of(own_address);

    table : entity work.block_ram
      generic map (depth => 256, bits => table_word'length)
      port map (
        clk => clk, write_enable => writes, write_address => write_index,
        write_data => signed(written), read_address => read_index, read_data => stored(e));

    each_note : for i in pans'range generate
      own_states(i)         <= states(e + i * engines);
      done(e + i * engines) <= own_done(i);
    end generate;

    runner : entity work.note_runner
      generic map (
        pans => pans, entries => entries, smooth_entries => smooth_entries, outputs => outputs)
      port map (
        clk => clk, reset => reset, moment => moment, states => own_states,
        zones => zones, lead => lead, address => own_address, stored => unsigned(stored(e)),
        sounding => sounding, running => running, start => in_valid and in_ready,
        ready => ready(e), done => own_done, total => totals(e),
        ports => own_ports, call => own_call, reply => own_reply);

    place : if e = 0 generate
      ports     <= own_ports;
      call      <= own_call;
      own_reply <= reply;
    else generate
      signal inputs  : words(0 to own_ports'length + other_inputs'length - 1);
      signal factors : factor_pair;
      signal product : double_word;
    begin
      inputs <= own_ports & other_inputs;

      own_engine : entity work.engine
        generic map (
          program => program, first_memory => first_memory,
          banks => pans'length, bank_words => bank_words)
        port map (
          clk => clk, reset => reset, call => own_call, reply => own_reply, inputs => inputs,
          factors => factors, product => product, request => open);

      own_multiplier : entity work.multiplier
        port map (clk => clk, factors => factors, product => product);
    end generate;
  end generate;

  process (clk)
  begin
    if rising_edge(clk) then
      if in_valid and in_ready then
        phase <= playing;
      elsif phase = playing and (and ready) = '1' then
        phase   <= summing when is_summed else finished;
        running <= sounding;
        sum     <= silence;
        summand <= 0;
      elsif phase = summing then
        sum <= (sum(0) + totals(summand)(0), sum(1) + totals(summand)(1));
        if summand = engines - 1 then
          phase <= limiting;
        else
          summand <= summand + 1;
        end if;
      elsif phase = limiting then
        sum   <= (limit(sum(0)), limit(sum(1)));
        phase <= finished;
      elsif out_valid and out_ready then
        phase <= idle;
      end if;
      if reset then
        phase   <= idle;
        running <= false;
      end if;
    end if;
  end process;
end architecture;
