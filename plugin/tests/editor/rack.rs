use egui::{PointerButton, vec2};
use gatefold_dsp::{Entry, Module};
use gatefold_plugin::Shared;

use crate::bench::{Bench, peak, sine};

#[test]
fn dragging_a_card_reorders_the_effects_and_changes_the_sound() {
    let effects =
        ["tremolo.on=on", "tremolo.depth=100", "delay.on=on", "delay.time=70", "delay.mix=50"];
    let input = sine(440.0, 0.25, 0.3);
    let sound = |order: &str| {
        Bench::new(Entry::Effect, &[&effects[..], &[order]].concat()).play(&[], &input)
    };

    let mut bench = Bench::new(Entry::Effect, &effects);
    let (from, to) = (bench.rect("Delay"), bench.rect("Tremolo"));
    bench.drag(from.center() - vec2(0.0, 14.0), to.center() - from.center());
    let order: Vec<_> = bench.shared.patch().order().collect();
    assert_eq!(order[..7], Module::EFFECTS[..7], "the effects with no card stay where they were");
    assert_eq!(order[7..], [Module::Delay, Module::Tremolo, Module::Reverb]);
    assert!(bench.rect("Delay").left() < bench.rect("Tremolo").left());

    let heard = bench.play(&[], &input);
    assert!(
        heard == sound("rack.order=delay,tremolo") && heard != sound("rack.order=tremolo,delay")
    );
}

fn all_effects() -> Vec<String> {
    Module::EFFECTS.iter().map(|effect| format!("{}.on=on", effect.key())).collect()
}

#[test]
fn a_card_is_dragged_to_either_end_of_a_full_rack() {
    let mut bench = Bench::new(
        Entry::Instrument,
        &all_effects().iter().map(String::as_str).collect::<Vec<_>>(),
    );
    for (name, by, place) in [("Reverb", -2000.0, 0), ("Gate", 2000.0, 9), ("Drive", -70.0, 3)] {
        bench.drag(bench.rect(name).center_bottom() - vec2(0.0, 3.0), vec2(by, 0.0));
        assert_eq!(bench.shared.patch().order().nth(place).unwrap().name(), name);
    }
}

#[test]
fn an_effect_is_added_kept_while_off_removed_and_brought_back() {
    let mut bench = Bench::new(Entry::Instrument, &[]);
    assert!(Module::EFFECTS.iter().all(|effect| !bench.has(&format!("{}: On", effect.name()))));
    bench.click("Add an effect");
    bench.click("Reverb");
    bench.assert_one_gesture("reverb.on");
    assert!(bench.has("Reverb: Decay") && !bench.has("Off. Switch it on"));

    bench.click("Reverb: On");
    bench.click("Synth");
    bench.reopen();
    bench.click("Reverb");
    bench.click("Off. Switch it on");
    bench.turn("Reverb: Decay", 40.0);
    let before = bench.shared.patch();
    assert!(before.is_on(Module::Reverb) && bench.value("reverb.decay") > 2.5);

    bench.click("Remove the reverb");
    assert!(!bench.has("Reverb") && bench.has("Synth: Cutoff"));
    assert_eq!(bench.shared.patch(), gatefold_plugin::Shared::initial_patch(Entry::Instrument));
    bench.press(egui::Modifiers::COMMAND, egui::Key::Z);
    assert!(bench.shared.patch() == before && bench.has("Reverb: On"));
}

#[test]
fn an_effect_gets_a_card_when_automation_switches_it_on_and_a_preset_clears_those_that_are_unused()
{
    let mut bench = Bench::new(Entry::Instrument, &[]);
    bench.set(&["flanger.on=on"]);
    bench.set(&["flanger.on=off"]);
    assert!(bench.has("Flanger: On"));
    bench.click("Next preset");
    assert!(!bench.has("Flanger: On"));
}

#[test]
fn each_entry_shows_only_its_own_modules() {
    for entry in [Entry::Instrument, Entry::Effect, Entry::Shuffle] {
        let bench =
            Bench::new(entry, &all_effects().iter().map(String::as_str).collect::<Vec<_>>());
        for &module in &Module::ALL[1..] {
            assert_eq!(
                bench.has(&format!("{}: On", module.name())),
                entry.has(module),
                "{entry:?} {module:?}"
            );
        }
    }
}

#[test]
fn the_clip_light_holds_until_it_is_clicked() {
    let mut bench = Bench::new(Entry::Effect, &["rack.output_gain=12"]);
    bench.play(&[], &sine(440.0, 0.2, 0.02));
    assert!(!bench.has("clipped"));
    bench.play(&[], &sine(440.0, 0.3, 0.02));
    bench.ui.run_steps(20);
    bench.click("Out meter, clipped");
    assert!(!bench.has("clipped"));
}

#[test]
fn the_keyboard_plays_while_a_key_is_held() {
    let mut bench = Bench::new(Entry::Instrument, &["synth.amp_release=5"]);
    let key = bench.rect("Keyboard").center_bottom() - vec2(4.0, 5.0);
    bench.button(key, PointerButton::Primary, true);
    assert!(peak(&bench.play(&[], &[0.0; 4800])[4000..]) > 0.01);
    bench.button(key, PointerButton::Primary, false);
    bench.ui.run_steps(2);
    assert_eq!(peak(&bench.play(&[], &[0.0; 9600])[9000..]), 0.0);
}

#[test]
fn an_idle_input_sends_nothing_to_draw_even_while_tuning() {
    let shared = Shared::new(Entry::Effect);
    let packets = shared.feed().connect(|| true, || ());
    let mut bench = Bench::around(shared, crossbeam_channel::never(), &["tuner.on=on"], "");
    let mut news = |peak| {
        bench.play(&[], &sine(440.0, peak, 0.5));
        packets.try_iter().count()
    };
    assert!(news(1e-3) > 100);
    (0..4).for_each(|_| _ = news(1e-5));
    assert_eq!(news(1e-5), 0);
}

#[test]
fn the_panel_stops_drawing_once_the_sound_has_ended() {
    let mut bench = Bench::new(Entry::Effect, &[]);
    let waits =
        |bench: &Bench| bench.ui.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay;
    bench.play(&[], &sine(440.0, 0.5, 0.02));
    assert!(waits(&bench).as_secs_f64() < 0.05);
    bench.ui.run_steps(100);
    assert_eq!(waits(&bench), std::time::Duration::MAX);
}
