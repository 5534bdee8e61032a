-- {{ entity }} as a core of its own, for use outside the rack. It reads all its
-- registers, where the rack's programs have those that cannot move folded in.
-- Written by `gatefold export`, from the Rust circuit, whose file holds the equations.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

use work.formats.all;
use work.midi.all;
use work.register_map.all;
use work.engine_types.all;
use work.{{ engine.package }}.all;

entity {{ entity }} is
{% if is_voice %}
  generic (
    players : positive := built_players;
    engines : positive := built_engines
  );
{% endif %}
  port (
    clk, reset : in std_ulogic;
    registers  : in words({{ page }}_page);
    moment     : in rack_moment;
{% if is_voice %}
    message_valid : in  std_ulogic;
    message_ready : out std_ulogic;
    message       : in  midi_message;
{% else %}
    in_frame : in  frame;
    quiet    : out std_ulogic;
{% endif %}
    in_valid, out_ready : in  std_ulogic;
    in_ready, out_valid : out std_ulogic;
    out_frame           : out frame;
    factors             : out factor_pair;
    product             : in  double_word
  );
end entity;

architecture rtl of {{ entity }} is
  signal inputs          : words(0 to {{ engine.last_input }});
  signal call, core_call : engine_call;
  signal reply           : engine_reply;
  signal request         : memory_request;
{% if is_voice %}
  signal zones           : mpe_zones;
  signal held            : midi_message;
  signal told, runner_ready : std_ulogic;
{% endif %}
{% if engine.has_lines %}
  signal turns           : std_ulogic_vector(0 to 0);
  signal recalled        : kept_sample;
{% endif %}
begin
{% set e, s, turn = "", "core", 0 %}
{% set notes, engines = "players", "engines" %}
{% set banks = "(players + engines - 1) / engines" if is_voice else 1 %}
{% set engine_reset, engine_factors = "reset", "factors" %}
{% if is_voice %}
  -- The runner takes a message a clock after the zones have.
  setup : entity work.zone_setup
    port map (
      clk => clk, reset => reset, by_default => has_mpe,
      in_valid => message_valid and message_ready, in_message => message, zones => zones);

  told          <= message_valid and message_ready and not reset when rising_edge(clk);
  held          <= message when rising_edge(clk) and message_ready = '1';
  message_ready <= runner_ready and not told;
  in_ready      <= message_ready;

{% endif %}
  runner : entity work.{{ "voice_runner" if is_voice else "effect_runner" }}
{% include "runner.vhd" %}
{% if is_voice %}
      registers => registers,
      message_valid => told, message_ready => open, message => held,
      in_valid => in_valid and not told, in_ready => runner_ready,
{% else %}
      fades_in => false, in_frame => in_frame, quiet => quiet, in_valid => in_valid, in_ready => in_ready,
{% endif %}
      clk => clk, reset => reset, moment => moment,
      out_valid => out_valid, out_ready => out_ready, out_frame => out_frame);

{% include "engine.vhd" %}
{% if engine.has_lines %}

  lines : entity work.delay_memory
    generic map (depth => {{ words }}, engines => 1)
    port map (clk => clk, reset => reset, turns => turns, request => request, recalled => recalled);
{% endif %}
end architecture;
