//! The `studio` voice in VHDL, against its twin in Rust.

use gatefold_dsp::format::SILENCE;
use gatefold_dsp::{Message, Module, Rack, Tuning};
use gatefold_engine::presets;
use gatefold_export::fpga::Design;
use gatefold_export::fpga::sources::Library;
use gatefold_export::{Board, Options};
use gatefold_fpga_tests::{Exported, Pins, Twin, is_long_run};
use gatefold_testkit::midi_cases::{self, Case};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{Event, patch};

/// Notes that pile up, are stolen and die away, with rests in which all sleep.
fn crowd(frames: usize, seed: u64) -> Vec<(usize, Event)> {
    let mut random = Random::new(seed);
    let mut events = Vec::new();
    for frame in 0..frames {
        let (note, data) = (40 + 3 * random.below(24) as u8, random.below(128) as u8);
        let event = match (frame % 1200, random.below(90)) {
            (800, _) => Event::control(64, 0),
            (801, _) => Event::control([120, 123][random.below(2)], 0),
            (802.., _) | (_, 13..) => continue,
            (_, 0..6) => Event::on(note, data),
            (_, 6..11) => Event::off(note),
            (_, 11) => Event::control([1, 64, 71, 74, 16][random.below(5)], data),
            _ => Event::Midi(Message::bend(0, [0, 16383, 77 * u16::from(data)][random.below(3)])),
        };
        events.push((frame, event));
    }
    events
}

const BRISK: &str = "synth.amp_release=5 synth.glide=4 synth.sub_level=40 synth.noise_level=10";
const ONE: &str = "synth.mode=legato";

/// Plays a [`crowd`], and makes sure that the voice sounded, slept and woke.
fn compare(twin: &mut Twin, settings: &str, frames: usize, seed: u64) -> Result<(), String> {
    let patch = patch(&format!("{BRISK} {settings}"));
    let output = twin.compare(&patch, &vec![SILENCE; frames], &crowd(frames, seed))?;
    assert!(output[700] != SILENCE && output[1199] == SILENCE && output[1900] != SILENCE);
    Ok(())
}

/// A build with no link, in which only the three controllers move registers.
fn small(settings: &str, edit: impl FnOnce(&mut Library)) -> Twin {
    Twin::build(&patch(&format!("{BRISK} {settings}")), 46_875.0, false, edit)
}

fn keeps_to_its_size(twin: &Twin) {
    let (size, stated) = (twin.size(), twin.design.cost());
    println!("{size:?}, stated as {} cells", stated.cells);
    assert!(size.cells <= stated.cells && size.blocks <= stated.blocks, "{stated:?}");
}

/// A tick takes more than a sample's clocks, which the following frames must win back. Here
/// every note sounds while a full cable steals them, and the pedal releases them all at once.
fn keeps_up_on_a_nexys() {
    let (board, patch) = (Board::open("nexys-a7").expect("a board"), patch("synth.level=-20"));
    let design = Design::new(&board, &patch, &Options::default()).expect("it fits");
    let mut messages = Vec::new();
    for round in 0..3 {
        messages.push(Message::control(0, 64, 127));
        for velocity in [127, 0] {
            messages.extend((0..20).map(|key| Message::note_on(0, 40 + round + key, velocity)));
        }
        messages.push(Message::control(0, 64, 0));
    }
    let (mut pins, mut status, mut ends, mut count) = (Pins::new(&design), 0, Vec::new(), 0);
    for message in &messages {
        let is_running = std::mem::replace(&mut status, message.bytes()[0]) == status;
        let bytes = &message.bytes()[usize::from(is_running)..];
        pins.send(bytes);
        count += bytes.len();
        ends.push(count - 1);
    }
    pins.run(17 * count, |_| ());

    let mut rack = Rack::new(design.build.entry(), design.build.rate, &patch);
    let mut due = ends.iter().map(|end| pins.sent[*end].0).zip(messages).peekable();
    for (time, words) in pins.output().into_iter().enumerate() {
        if let Some((_, message)) = due.next_if(|(at, _)| *at == time) {
            rack.midi(message, &mut ());
        }
        let mut frames = [SILENCE];
        rack.process_frames(&mut frames, &mut ());
        assert_eq!(words, frames[0].map(|sample| sample.to_bits() >> 1), "frame {time}");
    }
    assert!(due.next().is_none() && !rack.is_quiet());
}

#[test]
fn sixteen_notes_match_through_stealing_sleeping_and_control_changes() -> Result<(), String> {
    let mut twin = Twin::new("");
    for seed in 0..if is_long_run() { 60 } else { 3 } {
        twin.fuzz(seed, 3000);
    }
    for (seed, settings) in (0..).zip([
        "synth.spread=100 synth.osc1_wave=pulse synth.lfo_wave=random synth.lfo_rate=50 synth.lfo_width=45",
        "synth.voices=5 synth.drive=80 synth.lfo_sync=on synth.lfo_note=1/32t synth.lfo_cutoff=3",
        "synth.mode=mono synth.filter_slope=24 synth.filter_type=notch synth.osc2_wave=triangle",
        "synth.mode=legato synth.filter_type=high synth.resonance=100 synth.bend_range=24",
    ]) {
        compare(&mut twin, settings, 2000, seed)?;
    }

    // Twice as many keys as notes, so that the second half steals from the first.
    let mut keys: Vec<_> = (0..32).map(|n| (3 * usize::from(n), Event::on(40 + n, 127))).collect();
    keys.push((170, Event::control(123, 0)));
    twin.check(&patch(""), &[SILENCE; 200], &keys);
    let (clocks, needed) = (twin.clocks, twin.design.clocks_needed());
    println!("16 voices: {clocks:?}, {needed} clocks a sample");
    let mut linked = Options::default();
    linked.link = Some(true);
    assert!(Board::open("nexys-a7").is_ok_and(|nexys| nexys.fits(&patch(""), &linked)));
    let stated = u64::from(twin.design.cost().frame_clocks);
    assert!(16 * clocks.frame > 15 * stated, "not every note was timed");

    if is_long_run() {
        keeps_to_its_size(&twin);
        keeps_up_on_a_nexys();
    }
    Ok(())
}

/// Nine notes are shared unevenly between two engines.
#[test]
fn smaller_builds_match() -> Result<(), String> {
    let long = ["synth.voices=2", "synth.voices=8", "synth.voices=9", "synth.voices=16"];
    for settings in [ONE].into_iter().chain(long.into_iter().filter(|_| is_long_run())) {
        let mut twin = small(settings, |_| ());
        compare(&mut twin, settings, 6000, 9)?;
        println!("{settings}: {:?}, {} clocks a sample", twin.clocks, twin.design.clocks_needed());
        if is_long_run() {
            keeps_to_its_size(&twin);
        }
    }
    Ok(())
}

#[test]
fn a_subtraction_that_is_out_by_its_last_bit_is_found() {
    let mut twin = small(ONE, |library| {
        let text = &mut library.get_mut("engine_datapath").expect("the unit").text;
        *text = text.replacen("33) & '1')", "33) & '0')", 1);
    });
    assert!(compare(&mut twin, ONE, 2000, 9).is_err_and(|error| error.contains("differs")));
}

#[test]
fn the_swung_bass_meets_its_timing_on_an_icebreaker_and_passes_make_test() {
    let preset = presets::factory().iter().find(|preset| preset.name == "swung-bass");
    let patch = &preset.expect("a factory preset").patch;
    let project = Exported::new("swung bass", "icebreaker", patch, &Options::default());
    let circuits = project.design.build.circuits();
    let built: Vec<_> = circuits.iter().map(|circuit| (circuit.module(), circuit.name())).collect();
    assert!(built.contains(&(Module::Sequencer, "")));
    for module in [Module::Shuffler, Module::Synth, Module::Delay] {
        assert!(built.contains(&(module, "studio")), "{built:?}");
    }

    project.passes("test");
    let (size, mhz) = project.place();
    println!("swung-bass: {size:?}, {mhz} MHz");
    assert!(mhz >= 24.0);
    if is_long_run() {
        project.passes("test-netlist SAMPLES=2000");
    }
}

#[test]
fn each_case_of_channels_and_messages_matches_and_has_its_right_result() {
    let (patch, hz) = (patch(&format!("{} synth.voices=2", midi_cases::SETTINGS)), 46_875.0);
    let mut twin = Twin::build(&patch, hz, false, |_| ());
    for case in midi_cases::all() {
        let output = twin.check(&patch, &vec![SILENCE; Case::frames(hz)], &case.events(hz));
        case.check(&output.iter().map(|frame| frame[0].to_num()).collect::<Vec<f32>>(), hz);
    }
}

/// The compiler's tests cover each mixture of features. These two builds have all of them, and what
/// only the VHDL does: looking up channels and tunings.
#[test]
fn every_feature_matches() {
    let routes = "synth.mod1_source=envelope-3 synth.mod1_destination=fm synth.mod2_source=lfo-2 \
        synth.mod2_destination=pan synth.mod3_source=timbre synth.mod3_destination=amp-decay \
        synth.mod4_source=random synth.mod4_destination=lfo-1-rate";
    for settings in [
        "rack.mpe=on synth.voices=2 synth.quality=high synth.sync=on synth.self_oscillation=on synth.drift=30",
        &format!(
            "synth.voices=2 synth.unison=3 synth.osc1_sine=on synth.fm=30 synth.ring=20 synth.phase=free synth.centre_bass=on {routes}"
        ),
    ] {
        let mut patch = patch(settings);
        patch.set_tuning(&Tuning::new("19", |key| {
            (key != 56).then(|| 63.2 * (f64::from(key) - 60.0))
        }));
        let mut twin = Twin::build(&patch, 46_875.0, true, |_| ());
        for seed in 0..if is_long_run() { 30 } else { 2 } {
            twin.fuzz(seed, 2000);
        }
    }
}
