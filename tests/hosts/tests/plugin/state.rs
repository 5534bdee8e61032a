//! Saved projects: they come back whole, and bad ones change nothing.

use std::sync::atomic::Ordering::SeqCst;

use gatefold_dsp::{Module, Param, Patch};
use gatefold_hosts::{Format, Plugin, State, random_patch};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{Recording, patch};
use serde_json::json;

use crate::*;

/// A random patch that is sure to be heard.
pub fn audible_patch(entry: Entry, random: &mut Random) -> Patch {
    let mut patch = random_patch(entry, random);
    let plain = "rack.bypass rack.channel rack.output_gain rack.input_gain synth.on synth.level \
        synth.osc1_level synth.filter_type synth.filter_gain synth.amp_attack synth.chip_mode \
        synth.teensy_amp_attack synth.chip_attack octaver.dry octaver.align tuner.on delay.mix \
        rack.pan gate.threshold delay.freeze reverb.freeze rack.volume sequencer.follow_play \
        rack.midi_clock";
    for param in plain.split_whitespace().map(Param::named) {
        patch.set_nearest(param, param.default_value());
    }
    if entry.has(Module::Resonator) {
        patch.set_nearest(Param::named("resonator.mix"), 50.0);
    }
    // Many levels together, or a route to the loudness, can still silence it.
    let silence = vec![0.0; SECOND / 4];
    let is_heard = entry != Entry::Instrument
        || peak(&bare(entry, &patch, [&silence, &silence], &phrase(1)[..30]).left) > 0.01;
    if is_heard { patch } else { audible_patch(entry, random) }
}

fn hear(plugin: &mut Plugin) -> Recording {
    let take = plugin.play(borrow(&stereo_input(SECOND / 4)), &phrase(1), || 512);
    plugin.audio().reset();
    take
}

#[test]
fn a_random_state_loads_alike_before_and_after_activation_and_into_a_used_instance() {
    isolate!();
    let mut random = Random::new(3);
    for entry in [ENTRIES; 4].concat() {
        let patch = audible_patch(entry, &mut random);
        let mut first = Plugin::ready(entry, &patch, RATE);
        assert_eq!(first.save().patch(), patch);
        first.run(&[(0, Event::control(71, 99)), (5, Event::control(25, 127))], 64);
        let mut state = first.save();
        state.0["fields"]["editor"] = "a \"memo\"\n".into();

        let mut before = Plugin::new(entry);
        before.load(&state);
        before.activate(RATE);
        let mut after = Plugin::new(entry);
        after.activate(RATE);
        after.load(&state);
        let mut used = Plugin::ready(entry, &audible_patch(entry, &mut random), RATE);
        hear(&mut used);
        used.load(&state);
        first.load(&state);

        let wanted = hear(&mut Plugin::ready(entry, &state.patch(), RATE));
        for (case, mut plugin) in [("before", before), ("after", after), ("used", used)] {
            assert_eq!(plugin.save(), state, "{entry:?}, {case}");
            assert_same(&hear(&mut plugin), &wanted, &format!("{entry:?}, {case}"));
        }
    }
}

#[test]
fn the_host_is_told_to_rescan_and_finds_the_new_values() {
    isolate!();
    let mut plugin = Plugin::ready(Entry::Effect, &patch("delay.mix=80"), RATE);
    let rescans = plugin.calls(|calls| calls.rescans.load(SeqCst));
    plugin.load(&State::of(&patch("delay.time=123")));
    plugin.idle();
    assert!(plugin.calls(|calls| calls.rescans.load(SeqCst)) > rescans);
    assert_eq!(plugin.value(Param::named("delay.time")), 123.0);
    // What a state lacks goes back to its default.
    assert_eq!(plugin.value(Param::named("delay.mix")), Param::named("delay.mix").default_value());
}

fn pair() -> (Plugin, State, State) {
    let mut plugin = Plugin::ready(Entry::Instrument, &patch("synth.cutoff=700 delay.on=on"), RATE);
    let other = plugin.save();
    plugin.load(&State::of(&patch("synth.cutoff=3000 tremolo.on=on")));
    let current = plugin.save();
    (plugin, current, other)
}

#[test]
fn a_damaged_or_newer_state_leaves_the_sound_alone() {
    isolate!();
    let (mut plugin, current, other) = pair();
    let text = other.patch_text();
    type Fault<'a> = &'a dyn Fn(&mut State);
    let faults: [(&str, Fault); _] = [
        ("newer", &|state| state.set_patch_text(&text.replace("version = 1", "version = 2"))),
        ("unknown key", &|state| state.set_patch_text(&text.replace("cutoff", "warmth"))),
        ("out of range", &|state| state.set_patch_text(&text.replace("700", "70000"))),
        ("one digit", &|state| state.0["fields"]["patch"] = text.replace("700", "100").into()),
        ("no patch", &|state| state.0["fields"] = json!({})),
        ("new parameter", &|state| state.0["params"]["phaser.on"] = json!({ "bool": true })),
        ("step", &|state| state.0["params"]["synth.voice"] = json!({ "i32": 9999 })),
        ("position", &|state| state.0["params"]["synth.cutoff"] = json!({ "f32": 7.5 })),
        ("type", &|state| state.0["params"]["synth.on"] = json!({ "string": "on" })),
        ("another entry's", &|state| *state = Plugin::new(Entry::Effect).save()),
    ];
    for (case, spoil) in faults {
        let mut state = other.clone();
        spoil(&mut state);
        plugin.load_bytes(&state.to_clap());
        assert_eq!(plugin.save(), current, "{case}");
    }
    let bytes = other.to_clap();
    for length in (0..bytes.len()).step_by(97).chain([bytes.len() - 1]) {
        assert!(!plugin.load_bytes(&bytes[..length]), "cut to {length} bytes");
    }
    assert_eq!(plugin.save(), current);
    let wanted = hear(&mut Plugin::ready(Entry::Instrument, &current.patch(), RATE));
    assert_same(&hear(&mut plugin), &wanted, "after every refusal");
}

#[test]
fn a_state_with_any_bytes_changed_is_heard_whole_or_not_at_all() {
    isolate!();
    let (mut plugin, current, other) = pair();
    let (bytes, mut random, mut refused) = (other.to_clap(), Random::new(4), 0);
    for round in 0..300 {
        let mut bytes = bytes.clone();
        // The fields come first, and are a small part of the whole.
        let index = 8 + random.below(if round % 2 == 0 { 200 } else { bytes.len() - 8 });
        bytes[index] ^= 1 << random.below(8);
        plugin.load_bytes(&bytes);
        let now = plugin.save();
        assert!(now == current || now.patch() == other.patch(), "byte {index}");
        refused += usize::from(now == current);
        plugin.load(&current);
    }
    assert!(refused > 200, "only {refused} were refused");
}

/// The checksum would stop all of these at the door, so it is made to fit.
#[test]
fn a_mangled_patch_is_refused_or_loaded_whole_and_plays() {
    isolate!();
    const PIECES: [&str; 14] =
        ["", "\n", "=", "\"", "[", "]]", "-", "9", "e99", "nan", "inf", ".", "\0", "\u{1F3B8}"];
    let (mut random, mut loaded) = (Random::new(8), 0);
    let (mut plugin, current, _) = pair();
    let rounds = if std::env::var_os("GATEFOLD_LONG").is_some() { 50_000 } else { 1000 };
    for _ in 0..rounds {
        let mut state = State::of(&random_patch(Entry::Instrument, &mut random));
        let mut text = state.patch_text().to_owned();
        for _ in 0..=random.below(2) {
            let start = text.floor_char_boundary(random.below(text.len()));
            let end = text.floor_char_boundary(start + random.below(3));
            text.replace_range(start..end, PIECES[random.below(PIECES.len())]);
        }
        state.set_patch_text(&text);
        plugin.load(&state);
        let now = plugin.save();
        if now != current {
            loaded += 1;
            assert_eq!(now.patch(), state.patch(), "{text}");
            assert!(peak(&plugin.run(&[(0, Event::on(57, 100))], 64).left) <= 16.0, "{text}");
            plugin.load(&current);
        }
    }
    assert!(rounds / 100 < loaded && loaded < rounds / 2, "{loaded} of {rounds} were loaded");
}

/// A list with room to grow has positions that no choice has taken yet.
fn a_spare_position_means_the_last_choice_and_is_saved(format: Format) {
    let kind = Param::named("drive.type");
    let mut first = Plugin::ready_in(format, Entry::Effect, &Patch::default(), RATE);
    first.run(&[(0, Event::Set(kind, 6.0))], 64);
    let state = first.save();
    assert_eq!(kind.format(state.patch().get(kind)), "rectifier");
    assert_eq!(state.0["params"]["drive.type"], json!({ "i32": 6 }));
    let mut second = Plugin::new_in(format, Entry::Effect);
    second.load(&state);
    assert_eq!(second.save(), state);
}

gatefold_hosts::in_both_formats!(Nothing: a_spare_position_means_the_last_choice_and_is_saved);
