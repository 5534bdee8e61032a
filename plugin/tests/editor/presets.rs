use std::fs;
use std::path::Path;

use gatefold_dsp::{Entry, Param};
use gatefold_engine::presets;
use gatefold_plugin::Shared;
use gatefold_plugin::editor::WantedKeys;

use crate::bench::{Bench, preset_folder};

fn open(bench: &mut Bench, file: &Path) {
    bench.click("Open");
    bench.pick(file, "Open patch");
}

#[test]
fn a_preset_loads_and_leaves_the_set_up_alone() {
    let settings = ["tuner.on=on", "tuner.mute=on", "tuner.reference=432", "delay.on=on"];
    let mut bench = Bench::new(Entry::Effect, &settings);
    bench.menu("Octaver: Dry", "MIDI learn");
    bench.control(11, 0);
    bench.rect("Preset: Init, edited");
    bench.choose("Octave Down Clean");

    let preset = presets::open("octave-down-clean").unwrap().patch;
    for param in Entry::Effect.params().filter(|param| !param.is_setup()) {
        assert_eq!(bench.shared.value(param), preset.get(param), "{param:?}");
    }
    assert_eq!(
        ["tuner.on", "tuner.mute", "tuner.reference"].map(|key| bench.value(key)),
        [1.0, 1.0, 432.0]
    );
    assert_eq!(bench.shared.patch().bindings().count(), 1);
    bench.rect("Preset: Octave Down Clean");
}

#[test]
fn next_and_previous_step_through_the_list() {
    let mut bench = Bench::new(Entry::Effect, &[]);
    let init = bench.shared.patch();
    bench.click("Next preset");
    let first = bench.shared.patch();
    bench.click("Next preset");
    assert!(first != init && bench.shared.patch() != first);
    bench.click("Previous preset");
    assert_eq!(bench.shared.patch(), first);
}

#[test]
fn a_saved_preset_is_the_file_that_the_command_line_reads() {
    let mut bench = Bench::new(Entry::Instrument, &["synth.cutoff=333", "rack.bypass=on"]);
    bench.menu("Synth: Drive", "MIDI learn");
    bench.control(20, 0);
    bench.click("Save");
    bench.type_text("../Süß");
    assert!(bench.has("A name cannot"));
    bench.type_text("Süß lead");
    bench.click("Save preset");

    let saved = presets::open("Süß lead").unwrap().patch;
    assert!(preset_folder().join("Süß lead.toml").is_file());
    assert_eq!(
        ["synth.cutoff", "rack.bypass"].map(|key| saved.get(Param::named(key))),
        [333.0, 0.0]
    );
    assert_eq!(saved.bindings().count(), 0);

    bench.click("Save");
    assert!(bench.has("This replaces"));
    let reopened = Bench::with_memo(Entry::Instrument, &["synth.cutoff=333"], &bench.shared.memo());
    reopened.rect("Preset: Süß lead");
}

#[test]
fn escape_leaves_a_dialog_even_while_typing() {
    let mut bench = Bench::new(Entry::Effect, &[]);
    bench.click("Save");
    assert!(bench.ui.ctx.text_edit_focused());
    bench.ui.key_press(egui::Key::Escape);
    bench.ui.run_steps(3);
    assert!(!bench.has("Save a preset") && !bench.ui.ctx.egui_wants_keyboard_input());
}

#[test]
fn escape_is_taken_only_while_a_dialog_is_open_and_closes_it() {
    let mut bench = Bench::new(Entry::Effect, &[]);
    assert_eq!(bench.wanted_keys(), WantedKeys::default());
    bench.click("Open");
    assert_eq!(bench.wanted_keys(), WantedKeys { escape: true, ..WantedKeys::default() });
    bench.press(egui::Modifiers::NONE, egui::Key::Escape);
    assert!(!bench.has("Open patch"));
    assert_eq!(bench.wanted_keys(), WantedKeys::default());
}

#[test]
fn init_is_the_sound_of_a_new_instance() {
    for entry in [Entry::Instrument, Entry::Effect, Entry::Shuffle] {
        let mut bench = Bench::new(entry, &[]);
        let new = bench.shared.patch();
        assert_eq!(new, Shared::new(entry).patch());
        bench.rect("Preset: Init");
        bench.click("Next preset");
        bench.click("Previous preset");
        bench.reopen();
        bench.rect("Preset: Init");
        assert_eq!(bench.shared.patch(), new, "{entry:?}");
    }
}

#[test]
fn a_bad_file_shows_its_error_and_leaves_the_sound_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.toml");
    let mut bench = Bench::new(Entry::Instrument, &["synth.cutoff=333"]);
    let before = bench.shared.patch();

    fs::write(&file, "version = 1\n[synth]\ndrive = 50\ncutof = 900\n").unwrap();
    open(&mut bench, &file);
    assert!(bench.has("mine.toml") && bench.has("synth.cutoff"));
    assert_eq!((bench.shared.patch(), bench.calls()), (before, vec![]));

    fs::write(&file, "version = 1\n[synth]\ncutoff = 900\n").unwrap();
    open(&mut bench, &file);
    assert_eq!(bench.value("synth.cutoff"), 900.0);
    assert!(!bench.has("Dismiss"));
}

#[test]
fn an_effects_preset_leaves_the_synth_playing() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pedal.toml");
    fs::write(&file, "version = 1\n[synth]\non = false\n[delay]\non = true\n").unwrap();
    let mut bench = Bench::new(Entry::Instrument, &["synth.cutoff=333"]);
    open(&mut bench, &file);
    let values = ["synth.on", "synth.cutoff", "delay.on"].map(|key| bench.value(key));
    assert_eq!(values, [1.0, 333.0, 1.0]);
}

#[test]
fn a_and_b_each_keep_their_sound_and_share_the_rig() {
    let mut bench = Bench::new(Entry::Instrument, &["synth.cutoff=333"]);
    bench.click("B");
    assert_eq!(bench.value("synth.cutoff"), 333.0);
    bench.choose("Warm Pad");
    bench.set(&["rack.volume=-9"]);
    let pad = bench.shared.patch();
    bench.click("A");
    assert_eq!(["synth.cutoff", "rack.volume"].map(|key| bench.value(key)), [333.0, -9.0]);
    bench.rect("Preset: Init, edited");
    bench.reopen();
    bench.click("B");
    assert_eq!(bench.shared.patch(), pad);

    bench.menu("B", "Copy B to A");
    bench.click("A");
    assert_eq!(bench.shared.patch(), pad);
    (0..2).for_each(|_| bench.click("Undo"));
    bench.click("A");
    assert_eq!(bench.value("synth.cutoff"), 333.0);
}

#[test]
fn a_variation_is_slight_keeps_levels_and_pitches_and_is_one_step() {
    let mut bench = Bench::new(Entry::Instrument, &[]);
    bench.choose("Ensemble Pad");
    let before = bench.shared.patch();
    bench.click("Vary this sound");
    let moved: Vec<_> =
        Param::all().filter(|it| bench.shared.value(*it) != before.get(*it)).collect();
    assert!(moved.len() > 10);
    for param in moved {
        let [from, to] =
            [before.get(param), bench.shared.value(param)].map(|it| param.range().position_of(it));
        assert!((from - to).abs() < 0.051 && before.is_on(param.module()), "{param:?}");
        assert!(!param.is_setup() && !["synth.level", "synth.osc2_tune"].contains(&param.key()));
    }
    bench.click("Undo");
    assert_eq!(bench.shared.patch(), before);
}
