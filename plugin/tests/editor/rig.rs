//! What belongs to the player stays through any preset.

use egui::{Event, Key, Modifiers};
use gatefold_dsp::{Entry, Message, Transport};
use gatefold_engine::{presets, scala};

use crate::bench::{Bench, peak, sine};

impl Bench {
    fn bound(&self) -> Vec<(u8, &'static str)> {
        let patch = self.shared.patch();
        patch.bindings().map(|it| (it.controller(), it.action().param().key())).collect()
    }

    fn stomp(&mut self, controller: u8) {
        self.control(controller, 127);
        self.control(controller, 0);
    }
}

#[test]
fn the_output_knob_and_the_tempo_stay_through_every_preset() {
    let mut bench = Bench::new(Entry::Effect, &["rack.tempo=93"]);
    bench.click("Type Rack: Volume");
    bench.ui.event(Event::Text("-20".to_owned()));
    bench.press(Modifiers::NONE, Key::Enter);
    for _ in presets::factory_for(Entry::Effect) {
        bench.click("Next preset");
        assert_eq!(["rack.volume", "rack.tempo"].map(|key| bench.value(key)), [-20.0, 93.0]);
    }
    bench.choose("Pedal Wah");
    let level = peak(&bench.play(&[], &sine(700.0, 0.25, 0.3))[9600..]);
    assert!((0.01..0.1).contains(&level), "{level}");
}

#[test]
fn learned_bindings_stay_and_win_a_clash_and_a_presets_own_go_with_it() {
    let mut bench = Bench::new(Entry::Effect, &[]);
    bench.menu("Tuner: On", "toggle on each press");
    bench.control(80, 0);
    bench.choose("Pedal Wah");
    assert_eq!(bench.bound(), [(80, "tuner.on"), (11, "resonator.frequency")]);
    bench.choose("Slapback");
    assert_eq!(bench.bound(), [(80, "tuner.on")]);
    bench.click("Undo");
    bench.choose("Dub Echo");
    assert_eq!(bench.bound(), [(80, "tuner.on"), (11, "delay.feedback")]);

    bench.click("MIDI");
    bench.click("Owner of Delay: Feedback");
    bench.click("Owner of Tuner: On");
    bench.choose("Slapback");
    assert_eq!(bench.bound(), [(11, "delay.feedback")]);
}

#[test]
fn a_footswitch_steps_through_the_set_list_in_its_order_with_the_editor_closed() {
    let mut bench = Bench::new(Entry::Effect, &[]);
    for title in ["Slapback", "Pedal Wah", "Auto Pan"] {
        bench.search(title);
        bench.click(&format!("Add {title} to the set list"));
    }
    bench.ui.hover_at(bench.rect("3. Auto Pan").center());
    bench.ui.run_steps(2);
    bench.click("Move 3 up");
    bench.click("Learn the footswitch for next");
    bench.stomp(81);
    assert_eq!(bench.value("delay.on"), 0.0);

    *bench.ui.state_mut() = None;
    for key in ["delay.on", "tremolo.on", "resonator.on"] {
        bench.stomp(81);
        assert_eq!(bench.value(key), 1.0);
    }
    bench.control(11, 127);
    assert_eq!(bench.value("resonator.frequency").round(), 2200.0);
    bench.reopen();
    assert!(bench.has("Preset: Pedal Wah"));
    bench.play(&[Message::from_bytes(&[0xC0, 0]).unwrap()], &[0.0; 64]);
    bench.rect("Preset: Slapback");
    assert_eq!(bench.bound(), []);
}

#[test]
fn a_footswitch_shows_the_tuner_and_puts_it_away() {
    let mut bench = Bench::new(Entry::Effect, &[]);
    bench.menu("Tuner: On", "toggle on each press");
    bench.control(80, 0);
    for (shown, hidden) in [("Tuner: Mute", "Octaver: Dry"), ("Octaver: Dry", "Tuner: Mute")] {
        bench.stomp(80);
        assert!(bench.has(shown) && !bench.has(hidden));
    }
}

#[test]
fn a_tap_under_the_hosts_clock_takes_the_tempo_over() {
    for by_foot in [false, true] {
        let mut bench = Bench::new(Entry::Effect, &[]);
        bench.transport = Transport::playing(140.0, 0.0);
        bench.menu("Tap", "tap tempo");
        bench.control(64, 0);
        for _ in 0..2 {
            if by_foot {
                bench.play(&[Message::control(0, 64, 127)], &[0.0; 32_000]);
            } else {
                bench.click("Tap");
                bench.ui.run_steps(28);
            }
        }
        assert!(bench.value("rack.clock") == 1.0 && bench.value("rack.tempo") < 105.0, "{by_foot}");
    }
}

#[test]
fn a_tuning_is_loaded_mapped_kept_through_presets_and_undone() {
    let folder = tempfile::tempdir().unwrap();
    let [scale, map, bad] =
        ["five.scl", "a432.kbm", "bad.scl"].map(|name| folder.path().join(name));
    std::fs::write(&scale, "five\n5\n240.\n480.\n720.\n960.\n2/1\n").unwrap();
    std::fs::write(&map, "0\n0\n127\n60\n69\n432.0\n0\n").unwrap();
    std::fs::write(&bad, "bad\n2\n240.\nthree\n").unwrap();
    let mut bench = Bench::new(Entry::Instrument, &[]);
    let tuning = |bench: &Bench| bench.shared.patch().tuning().clone();
    bench.click("Tuning");
    for (button, file, accept) in [
        ("Load a scale…", &scale, "Open scale"),
        ("Load a keyboard map…", &map, "Open map"),
        ("Load a scale…", &bad, "Open scale"),
    ] {
        bench.click(button);
        bench.pick(file, accept);
    }
    assert!(bench.has("bad.scl") && bench.has("line 4"));
    bench.click("Next preset");
    bench.menu("Rack: Pan", "MIDI learn");
    bench.control(20, 0);
    bench.click("Undo");
    assert!(tuning(&bench) == scala::load(Some(&scale), Some(&map)).unwrap());
    (0..2).for_each(|_| bench.click("Undo"));
    assert!(tuning(&bench) == scala::load(Some(&scale), None).unwrap());
    bench.click("Back to equal temperament");
    assert!(tuning(&bench).is_equal());
}
