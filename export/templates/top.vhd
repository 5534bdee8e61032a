-- The whole design, from pin to pin, with no vendor's primitive. Written by `gatefold export`.
--
--   midi_in  -> uart_receiver -> midi_parser -.
--   adc_data -> i2s_receiver -> input_queue -> rack -> output_queue -> i2s_transmitter -> dac_data
--
-- A sample period starts with the left word. The ADC's words of period n, and a message
-- whose last stop bit is read in it, make sample n, which leaves in period n + {{ delay }}.
-- Every design has the same ports; those that this one does not use stand idle.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.patch.all;

entity top is
  port (
    clk, reset : in std_ulogic;
    midi_in    : in std_ulogic;
    -- The converters.
    dac_mclk, dac_lrck, dac_sclk, dac_data : out std_ulogic;
    adc_mclk, adc_lrck, adc_sclk           : out std_ulogic;
    adc_data                               : in  std_ulogic;
    -- The live link and the transmitter.
    link_rx : in  std_ulogic;
    link_tx : out std_ulogic;
    fm_out  : out std_ulogic;
    -- Flat, in tune and sharp, and the string's code.
    tuner_leds, string_leds : out std_ulogic_vector(2 downto 0);
    -- The front panel.
    buttons    : in  std_ulogic_vector(3 downto 0);
    segments_n : out std_ulogic_vector(6 downto 0);
    digits_n   : out std_ulogic_vector(3 downto 0)
  );
end entity;

architecture rtl of top is
  constant midi_baud : positive := 31_250;

  signal position                              : unsigned(5 downto 0);
  signal before_rise, before_fall, period_ends : std_ulogic;

  signal byte                                  : unsigned(7 downto 0);
  signal byte_valid, parsed_valid              : std_ulogic;
  signal parsed, chosen, message               : midi_message;
  signal midi_valid, menu_valid, message_ready : std_ulogic;

  signal heard                                      : signed(47 downto 0);
  signal in_frame, out_frame                        : frame;
  signal in_valid, frame_left, out_valid, out_ready : std_ulogic;
  signal out_word                                   : signed(23 downto 0);
  signal word_taken, word_is_right                  : std_ulogic;

  signal registers                : words(all_pages);
  signal write_valid, write_ready : std_ulogic;
  signal write_address            : register_address;
  signal write_data               : word;
  signal reading                  : tuner_reading;
begin
  clocks : entity work.i2s_clocks
    generic map (clocks_per_sample => clocks_per_sample)
    port map (
      clk => clk, reset => reset, mclk => adc_mclk, sclk => adc_sclk, lrck => adc_lrck,
      position => position, before_rise => before_rise, before_fall => before_fall,
      period_ends => period_ends);

  dac_mclk <= adc_mclk;
  dac_sclk <= adc_sclk;
{% if left_justified %}
  -- The left-justified format has its word clock high for the left channel.
  dac_lrck <= not adc_lrck;
{% else %}
  dac_lrck <= adc_lrck;
{% endif %}

  midi_line : entity work.uart_receiver
    generic map (clocks_per_bit => (clock_hz + midi_baud / 2) / midi_baud)
    port map (clk => clk, reset => reset, rx => midi_in, out_valid => byte_valid, out_byte => byte);

  parser : entity work.midi_parser
    generic map (with_timing => follows_clock)
    port map (
      clk => clk, reset => reset, in_valid => byte_valid, in_byte => byte,
      out_valid => parsed_valid, out_message => parsed);

{% if pedal %}
  adc : entity work.i2s_receiver
    port map (
      clk => clk, position => position, before_rise => before_rise, data => adc_data,
      out_words => heard);
{% else %}
  heard <= (others => '0');
{% endif %}

  arrivals : entity work.input_queue
    generic map (has_audio => {{ "true" if pedal else "false" }})
    port map (
      clk => clk, reset => reset, period_ends => period_ends, in_words => heard,
      message_arrives => parsed_valid, message_valid => midi_valid, message_ready => message_ready,
      out_valid => in_valid, out_frame => in_frame, frame_left => frame_left);

  message <= chosen when menu_valid and not midi_valid else parsed;

  sound : entity work.rack
    port map (
      clk => clk, reset => reset, registers => registers,
      write_valid => write_valid, write_ready => write_ready,
      write_address => write_address, write_data => write_data,
      message_valid => midi_valid or menu_valid, message_ready => message_ready, message => message,
      in_valid => in_valid, in_ready => open, in_frame => in_frame, frame_left => frame_left,
      out_valid => out_valid, out_ready => out_ready, out_frame => out_frame, reading => reading);

  departures : entity work.output_queue
    generic map (delay => {{ delay }})
    port map (
      clk => clk, reset => reset, in_valid => out_valid, in_ready => out_ready, in_frame => out_frame,
      out_ready => word_taken, out_word => out_word, out_right => word_is_right);

  dac : entity work.i2s_transmitter
    generic map (left_justified => {{ "true" if left_justified else "false" }})
    port map (
      clk => clk, reset => reset, position => position, before_fall => before_fall,
      in_ready => word_taken, in_word => out_word, data => dac_data);

  tuner_leds <= "000" when not reading.heard else
                "001" when reading.status(1) else
                "010" when reading.status(0) else
                "100";
  string_leds <= std_ulogic_vector(reading.string_code) when reading.heard else "000";

{% if link %}
  link : entity work.live_link
    port map (
      clk => clk, reset => reset, rx => link_rx, tx => link_tx, registers => registers,
      write_valid => write_valid, write_ready => write_ready,
      write_address => write_address, write_data => write_data);
{% else %}
  link_tx       <= '1';
  write_valid   <= '0';
  write_address <= (others => '0');
  write_data    <= zero;
{% endif %}

{% if menu %}
  panel : entity work.menu
    generic map (clock_hz => clock_hz)
    port map (
      clk => clk, reset => reset, buttons => buttons, reading => reading,
      out_valid => menu_valid, out_ready => message_ready and not midi_valid, out_message => chosen,
      segments_n => segments_n, digits_n => digits_n);
{% else %}
  menu_valid <= '0';
  chosen     <= no_message;
  segments_n <= (others => '1');
  digits_n   <= (others => '1');
{% endif %}

{% if transmitter %}
  radio : block
    -- The mean of both channels, with 14 fraction bits, and the left word that goes into it.
    signal left, both : signed(16 downto 0);
    signal level      : signed(15 downto 0);
  begin
    left  <= resize(out_word(23 downto 8), 17) when rising_edge(clk) and word_taken = '1';
    both  <= left + out_word(23 downto 8);
    level <= (others => '0') when reset else resize(both(16 downto 2), 16);

    transmitter : entity work.fm_transmitter
      generic map (carrier => {{ transmitter.carrier }}, deviation => {{ transmitter.deviation }})
      port map (
        clk => clk, reset => reset, in_valid => reset or (word_taken and word_is_right),
        in_level => level, wave => fm_out);
  end block;
{% else %}
  fm_out <= '0';
{% endif %}
end architecture;
