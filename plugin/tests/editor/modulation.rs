use egui::vec2;
use egui_kittest::kittest::Queryable;
use gatefold_dsp::Entry;
use gatefold_testkit::patch;

use crate::bench::Bench;

#[test]
fn a_route_is_made_from_its_knob_shown_on_it_and_changed_in_the_matrix() {
    let taken = ["synth.mod1_source=wheel", "synth.mod1_destination=pan"];
    let mut bench = Bench::new(Entry::Instrument, &taken);
    let before = bench.shared.patch();
    bench.menu("Synth: Cutoff", "Modulate by");
    bench.click("LFO 2");
    let wanted =
        patch("synth.mod2_source=lfo-2 synth.mod2_destination=cutoff synth.mod2_amount=25");
    assert!(wanted.changes().all(|(param, value)| bench.shared.value(param) == value));

    bench.ui.hover_at(bench.rect("Synth: Cutoff").center());
    bench.ui.run_steps(60);
    bench.ui.get_by_label("LFO 2  ±2.0 oct");
    bench.ui.get_by_label("Filter envelope  +1.5 oct");

    bench.click("Modulation");
    bench.drag(bench.rect("Synth: Mod 2 amount").center(), vec2(-150.0, 0.0));
    assert!(bench.value("synth.mod2_amount") < -25.0);
    bench.click("Clear route 2");
    assert_eq!(bench.shared.patch(), before);
}

#[test]
fn an_envelopes_corners_follow_the_pointer_in_every_voice() {
    for (voice, corner, key, sustain) in [
        ("studio", "Amp attack", "amp_attack", None),
        ("studio", "Filter decay", "filter_decay", Some("filter_sustain")),
        ("studio", "Amp release", "amp_release", Some("amp_sustain")),
        ("teensy", "Decay", "teensy_amp_decay", Some("teensy_amp_sustain")),
        ("chip", "Attack", "chip_attack", None),
    ] {
        let mut bench = Bench::new(Entry::Instrument, &[&format!("synth.voice={voice}")]);
        let (label, first) = (format!("Drag Synth: {corner}"), bench.shared.patch());
        let value = |bench: &Bench, key| bench.value(&format!("synth.{key}"));
        let (start, time, level) =
            (bench.rect(&label).center(), value(&bench, key), sustain.map(|it| value(&bench, it)));
        let by = vec2(
            if key.ends_with("release") { -8.0 } else { 8.0 },
            if level.is_some() { 3.0 } else { 0.0 },
        );
        bench.drag(start, by);
        assert!(bench.rect(&label).center().distance(start + by) < 2.0, "{key}");
        assert!(
            value(&bench, key) > time
                && level.is_none_or(|_| sustain.map(|it| value(&bench, it)) < level),
            "{key}"
        );
        bench.click("Undo");
        assert_eq!(bench.shared.patch(), first);
    }
}
