{# One step of rack.vhd, in section n, between the steps `before` and `after`. #}
{% set s = step.name %}
{% set source = before ~ "_frame" if before else "in_frame_" ~ n %}
{% set clocked = "clk => clk, reset => not " ~ s ~ "_running" %}
{% set timed = "moment => moment_" ~ n ~ ", product => product_" ~ n %}
{% set taking = "in_valid => " ~ (before ~ "_valid" if before else "sent_valid_" ~ n) ~ ", in_ready => " ~ s ~ "_ready" %}
{% set handing = "out_valid => " ~ s ~ "_valid, out_ready => " ~ (after ~ "_ready" if after else "wet_ready_" ~ n) %}
{% set giving = handing ~ ", out_frame => " ~ s ~ "_frame" %}
{% set voice = step.kind == "voice" %}
{% set is_voice, notes, engines = voice, step.notes, step.engines %}
  {{ s }}_running <= started{{ "" if step.in_synth else " and not stopped_" ~ n }}
    and ({{ s }}_running or {{ "(" ~ before ~ "_running and " ~ before ~ "_ready)" if before else "groove_idle" if n == 1 else "'1'" }}) when rising_edge(clk);

{% if step.kind == "tuner" %}
  step_{{ s }} : block
    signal sent_valid, sent_ready : std_ulogic;
  begin
    {{ s }}_frame <= {{ source }};

    listener : entity work.tap
      port map (
        {{ clocked }},
        {{ taking }},
        {{ handing }},
        sent_valid => sent_valid, sent_ready => sent_ready);

    core : entity work.{{ step.entity }}
      port map (
        {{ clocked }}, registers => registers({{ s }}_page),
        {{ timed }}, factors => {{ s }}_factors,
        in_valid => sent_valid, in_ready => sent_ready, in_frame => {{ source }}, reading => reading);
  end block;
{% elif step.kind == "effects" %}
  {{ s }}_factors <= no_factors;

  step_{{ s }} : entity work.{{ step.entity }}
{% include "runner.vhd" %}
      {{ clocked }}, moment => moment_{{ n }},
      fades_in => resumed_{{ n }}, in_frame => {{ source }}, quiet => open,
      {{ taking }},
      {{ giving }});
{% elif step.kind in ["voice", "effect"] and step.moving %}
  step_{{ s }} : block
    signal core_reset, sent_valid, sent_ready, wet_valid, wet_ready : std_ulogic;
    signal switch_factors, core_factors : factor_pair;
{% if voice %}
    signal told_valid, told_ready : std_ulogic;
    signal told : midi_message;
    signal wet_frame : frame;
{% else %}
    signal core_quiet : std_ulogic;
    signal sent_frame, wet_frame : frame;
{% endif %}
{% if step.register %}
    signal core_valid, core_ready : std_ulogic;
    signal core_frame : frame;
    signal level_factors : factor_pair;
{% endif %}
  begin
    {{ s }}_factors <= switch_factors{{ "" if notes else " or core_factors" }}{{ " or level_factors" if step.register else "" }};

{% if voice %}
    switch : entity work.voice_slot
{% else %}
    switch : entity work.slot
      generic map (rings_on => {{ "true" if step.rings_on else "false" }})
{% endif %}
      port map (
        {{ clocked }}, switch => registers({{ s }}_on) /= 0,
        {{ timed }}, factors => switch_factors,
        {{ taking }},
        {{ giving }},
{% if voice %}
        sleep => closing_{{ n }}, message_valid => play_valid, message_ready => open, message => played,
        told_valid => told_valid, told_ready => told_ready, told => told,
{% else %}
        in_frame => {{ source }}, fades_in => resumed_{{ n }},
        core_quiet => core_quiet, sent_frame => sent_frame,
{% endif %}
        core_reset => core_reset, sent_valid => sent_valid, sent_ready => sent_ready,
        wet_valid => wet_valid, wet_ready => wet_ready, wet_frame => wet_frame);

    core : entity work.{{ step.entity }}
{% if notes %}
{% filter indent(2, true) %}{% include "runner.vhd" %}{% endfilter %}

        moment => moment_{{ n }},
{% else %}
      port map (
        {{ timed }}, factors => core_factors,
{% endif %}
        clk => clk, reset => core_reset, registers => registers({{ s }}_page),
{% if voice %}
        message_valid => told_valid, message_ready => told_ready, message => told,
{% else %}
        in_frame => sent_frame, quiet => core_quiet,
{% endif %}
        in_valid => sent_valid, in_ready => sent_ready,
{% if step.register %}
        out_valid => core_valid, out_ready => core_ready, out_frame => core_frame);

    level : entity work.gain_stage
      generic map (moving => moves({{ step.register }}))
      port map (
        {{ timed }}, factors => level_factors,
        clk => clk, reset => core_reset, gain => registers({{ step.register }}),
        in_valid => core_valid, in_ready => core_ready, in_frame => core_frame,
{% endif %}
        out_valid => wet_valid, out_ready => wet_ready, out_frame => wet_frame);
  end block;
{% else %}
{% if notes %}
  {{ s }}_factors <= no_factors;

{% endif %}
  step_{{ s }} : entity work.{{ step.entity }}
{% if step.kind == "gain" %}
    generic map (moving => moves({{ step.register }}))
{% endif %}
{% if notes %}
{% include "runner.vhd" %}
      {{ clocked }}, moment => moment_{{ n }},
{% else %}
    port map (
      {{ clocked }},
      {{ timed }}, factors => {{ s }}_factors,
{% endif %}
{% if voice %}
      registers => registers(synth_page),
      message_valid => play_valid, message_ready => open, message => played,
{% elif step.kind == "effect" %}
      registers => registers({{ s }}_page), in_frame => {{ source }}, quiet => open,
{% elif step.kind == "gain" %}
      gain => registers({{ step.register }}), in_frame => {{ source }},
{% elif step.kind == "mute" %}
      muted => flag(registers(tuner_on)) and flag(registers(tuner_mute)), in_frame => {{ source }},
{% else %}
      registers => registers(rack_page), in_frame => {{ source }},
{% endif %}
      {{ taking }},
      {{ giving }});
{% endif %}
