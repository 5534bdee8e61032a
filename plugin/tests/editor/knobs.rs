use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, TouchPhase, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use gatefold_dsp::Entry;

use crate::bench::{Bench, Call};

const KNOB: &str = "Synth: Resonance";
const KEY: &str = "synth.resonance";

fn synth() -> Bench {
    Bench::new(Entry::Instrument, &[])
}

#[test]
fn a_drag_is_one_gesture() {
    let mut bench = synth();
    bench.drag(bench.rect(KNOB).center(), vec2(0.0, -110.0));
    assert!((bench.value(KEY) - 70.0).abs() < 0.1, "{}", bench.value(KEY));
    bench.assert_one_gesture(KEY);
}

#[test]
fn shift_drags_finely_and_only_while_it_is_down() {
    let mut bench = synth();
    bench.ui.event(Event::ModifiersChanged(Modifiers::SHIFT));
    bench.drag(bench.rect(KNOB).center(), vec2(0.0, -110.0));
    assert!((bench.value(KEY) - 25.0).abs() < 0.1, "{}", bench.value(KEY));

    // Shift comes up outside the window: no key event arrives, only the pointer's state.
    bench.ui.event(Event::PointerGone);
    bench.ui.event(Event::ModifiersChanged(Modifiers::NONE));
    bench.drag(bench.rect(KNOB).center(), vec2(0.0, -110.0));
    assert!((bench.value(KEY) - 75.0).abs() < 0.1, "{}", bench.value(KEY));
}

#[test]
fn a_turn_of_the_wheel_is_one_gesture() {
    let mut bench = synth();
    bench.ui.hover_at(bench.rect(KNOB).center());
    for _ in 0..5 {
        let (unit, phase, source) =
            (MouseWheelUnit::Line, TouchPhase::Move, MouseWheelSource::Unknown);
        bench.ui.event(Event::MouseWheel {
            unit,
            delta: vec2(0.0, 1.0),
            phase,
            source,
            modifiers: Modifiers::NONE,
        });
    }
    bench.ui.run_steps(30);
    assert_eq!(bench.value(KEY), 30.0);
    bench.assert_one_gesture(KEY);
}

#[test]
fn a_double_click_resets() {
    let mut bench = Bench::new(Entry::Instrument, &["synth.resonance=90"]);
    bench.click(KNOB);
    assert_eq!(bench.value(KEY), 90.0);
    bench.click(KNOB);
    assert_eq!(bench.value(KEY), 20.0);
    bench.assert_one_gesture(KEY);
}

#[test]
fn a_typed_value_takes_units_and_a_bad_one_states_the_range() {
    let mut bench = synth();
    for (text, key, value) in
        [("1.2k", Key::Enter, 1200.0), ("500", Key::Escape, 1200.0), ("90 kHz", Key::Enter, 1200.0)]
    {
        bench.click("Type Synth: Cutoff");
        bench.ui.event(Event::Text(text.to_owned()));
        bench.ui.key_press(key);
        bench.ui.run_steps(4);
        assert_eq!(bench.value("synth.cutoff"), value, "{text}");
    }
    bench.assert_one_gesture("synth.cutoff");
    assert!(bench.has("20 to 20000 Hz"));
}

#[test]
fn only_a_text_field_takes_keys() {
    let mut bench = synth();
    for label in [KNOB, "Shuffler: On", "Next preset", "Keyboard", "Synth"] {
        bench.click(label);
        assert!(!bench.ui.ctx.egui_wants_keyboard_input(), "{label}");
    }
    bench.click("Type Synth: Cutoff");
    assert!(bench.ui.ctx.text_edit_focused());
    bench.open("Delay");
    assert!(!bench.ui.ctx.egui_wants_keyboard_input());
    bench.click("Synth");
    assert!(!bench.ui.ctx.egui_wants_keyboard_input());
}

#[test]
fn a_knob_follows_automation_and_controllers() {
    let mut bench = synth();
    let shown = |bench: &Bench| bench.ui.get_by_label(KNOB).accesskit_node().numeric_value();
    bench.set(&["synth.resonance=61"]);
    assert_eq!(shown(&bench), Some(61.0));
    bench.control(74, 127);
    assert_eq!(shown(&bench), Some(100.0));
    assert_eq!(bench.calls(), []);
}

#[test]
fn a_tooltip_says_what_a_knob_does() {
    let mut bench = synth();
    bench.ui.hover_at(bench.rect(KNOB).center());
    bench.ui.run_steps(60);
    assert!(bench.has(gatefold_dsp::Param::named(KEY).help()));
}

#[test]
fn closing_the_window_in_mid_drag_ends_the_gesture() {
    let mut bench = synth();
    bench.hold_and_move(bench.rect(KNOB).center(), vec2(0.0, -40.0));
    assert_eq!(bench.calls().last().unwrap().1, Call::Set);
    *bench.ui.state_mut() = None;
    assert_eq!(bench.calls(), [(KEY.to_owned(), Call::End)]);
}

#[test]
fn a_bare_number_is_in_the_unit_on_show_and_one_out_of_range_offers_the_nearest() {
    let mut bench = Bench::new(Entry::Instrument, &["synth.amp_decay=1900"]);
    for (text, value) in
        [("3", 3000.0), ("250", 250.0), ("3", 3.0), ("1 s", 1000.0), ("90 s", 1000.0)]
    {
        bench.click("Type Synth: Amp decay");
        bench.ui.event(Event::Text(text.to_owned()));
        bench.press(Modifiers::NONE, Key::Enter);
        assert_eq!(bench.value("synth.amp_decay"), value, "{text}");
    }
    assert!(bench.has("Synth: Amp decay cannot be") && !bench.has("synth.amp_decay"));
    bench.click("Set Synth: Amp decay to 20 s");
    assert_eq!(bench.value("synth.amp_decay"), 20_000.0);
}
