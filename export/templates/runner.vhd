{# The generics of the runner `s`, and its ports towards `engine`. The map of ports is left open. #}
{% set program = "work." ~ engine.package ~ "." %}
{% for name, first, last in engine.runners if name == s %}
    generic map (
{% if is_voice %}
      notes => {{ notes }}, engines => {{ engines }}, all_pans => {{ program }}pans,
      program => {{ program }}program, first_memory => {{ program }}first_memory,
      bank_words => {{ program }}bank_words, smooth_entries => {{ program }}smooth_entries,
{% endif %}
      entries => {{ program }}{{ s }}_entries, outputs => {{ program }}{{ s }}_outputs)
    port map (
      ports => inputs{{ e }}({{ first }} to {{ last }}), call => {{ s }}_call, reply => reply{{ e }},
{% if is_voice %}
      other_inputs => inputs{{ e }}({{ last + 1 }} to {{ engine.last_input }}), zones => zones,
{% endif %}
{% endfor %}
