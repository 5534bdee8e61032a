//! The beat clock, the sequencer and the shuffler in VHDL, against their twins in Rust.

mod bench;

use bench::{Bench, library};
use gatefold_dsp::format::SILENCE;
use gatefold_dsp::{Message, Module, Param, Timing};
use gatefold_export::fpga::{Build, Design};
use gatefold_fpga_tests::{Twin, fuzz, is_long_run, measure};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{Event, patch, rate};

const BOTH: &str = "sequencer.on=on shuffler.on=on";
const ALL: &str = "sequencer.on=on arpeggiator.on=on shuffler.on=on shuffler.keep_triplets=on";
const FRAMES: usize = 20_000;

/// Bursts of keys on two channels, short notes, panics, and every control moving.
fn events(build: &Build, random: &mut Random) -> Vec<(usize, Event)> {
    let is_grooves = |param: &Param| Module::GROOVE.contains(&param.module());
    let controls: Vec<_> =
        Param::all().filter(|param| is_grooves(param) && build.moves(*param)).collect();
    let mut events = Vec::new();
    for _ in 0..150 {
        let (time, channel) = (random.below(FRAMES), random.below(2) as u8);
        let crowd = if random.below(15) == 0 { 20 } else { 1 };
        for _ in 0..crowd {
            let (key, length) = (random.below(24) as u8 * 5, [1, 2, 900][random.below(3)]);
            let (start, on) = (time + random.below(3), Message::note_on(channel, key, 1 + key));
            events.push((start, Event::Midi(on)));
            events.push((start + length, Event::Midi(Message::note_off(channel, key))));
        }
        let number = [120, 123, 121, 64, 64, 64, 66, 66, 1, 1, 1, 1][random.below(12)];
        let control = Message::control(channel, number, [9, 9, 99][random.below(3)]);
        events.push((random.below(FRAMES), Event::Midi(control)));
        let param = controls[random.below(controls.len())];
        let value =
            if param.local_key() == "on" { 1.0 } else { param.range().value_at(random.unit()) };
        events.push((random.below(FRAMES), Event::Set(param, value)));
    }
    for key in [
        "rack.bypass",
        "rack.channel",
        "sequencer.on",
        "arpeggiator.on",
        "shuffler.on",
        "sequencer.run",
        "sequencer.keys",
    ] {
        let param = Param::named(key);
        for _ in (0..3).filter(|_| build.moves(param)) {
            let (start, rest) = (random.below(FRAMES), build.patch.get(param));
            events.push((start, Event::Set(param, 1.0 - rest)));
            events.push((start + random.below(600), Event::Set(param, rest)));
        }
    }
    for _ in 0..4 {
        let tempo = Event::Set(Param::named("rack.tempo"), 100.0 + 200.0 * random.unit());
        events.push((random.below(FRAMES), tempo));
    }
    events.sort_by_key(|(frame, _)| *frame);
    events
}

fn try_seed(bench: &mut Bench, seed: u64) -> Result<usize, String> {
    let random = &mut Random::new(seed);
    let (mut patch, events) = (fuzz::patch(&bench.build, random), events(&bench.build, random));
    // A narrow range of notes makes ties, and keeps most steps on the keyboard.
    for param in Module::Sequencer.params().filter(|param| param.key().ends_with("_note")) {
        patch.set_nearest(param, 60.0 + random.below(2) as f64);
    }
    bench.compare(&patch, &events, FRAMES)
}

#[test]
fn no_message_differs() {
    let original = "shuffler.on=on shuffler.circuit=original";
    for (settings, seeds) in
        [(BOTH, 24), ("sequencer.on=on", 4), (original, 4), (ALL, 24), ("arpeggiator.on=on", 8)]
    {
        let mut bench = Bench::new(library(settings, true));
        for seed in 0..if is_long_run() { 20 * seeds } else { seeds } {
            let count = try_seed(&mut bench, seed)
                .unwrap_or_else(|error| panic!("{settings}, seed {seed}: {error}"));
            assert!(count > 150, "seed {seed} gave only {count} messages");
        }
    }
}

#[test]
fn a_full_queue_sends_the_same_messages_early() {
    let flood: Vec<_> =
        (0..900).map(|k| (1000 + k / 8, Event::Midi(Message::bend(0, k as u16)))).collect();
    let mut bench = Bench::new(library(BOTH, true));
    let patch = bench.build.patch.clone();
    assert_eq!(bench.compare(&patch, &flood, 2500), Ok(904));
}

#[test]
fn one_broken_bit_is_found() {
    let (build, mut library) = library(BOTH, true);
    let text = &mut library.get_mut("shuffler").unwrap().text;
    *text = text.replace(
        "now + (delay & '0')",
        "now + (delay(19 downto 13) & \"1\" & delay(11 downto 0) & '0')",
    );
    assert!(try_seed(&mut Bench::new((build, library)), 0).is_err());
}

#[test]
fn no_sample_of_the_rack_differs() {
    let settings = format!("synth.voice=fpga rack.tempo=300 {BOTH}");
    let mut twin = Twin::new(&settings);
    // A random pattern may rest for all of a run.
    let seeds = if is_long_run() { 100 } else { 4 };
    let runs = (0..seeds).map(|seed| twin.try_fuzz(seed, 12_000).map_err(|it| (seed, it)).unwrap());
    let sounded = runs.filter(|run| run.iter().any(|frame| *frame != SILENCE)).count();
    assert!(4 * sounded as u64 >= 3 * seeds, "{sounded} of {seeds} runs had sound");
    let triplets = patch(&format!("{settings} sequencer.rate=1/16t sequencer.step2_slide=on"));
    let sound = twin.check(&triplets, &vec![SILENCE; 30_000], &[(9000, Event::on(43, 100))]);
    assert_ne!(sound[100], SILENCE);
}

#[test]
fn no_sample_differs_while_it_follows_a_drum_machine() {
    let settings = format!("synth.voice=fpga rack.midi_clock=on sequencer.follow_play=on {BOTH}");
    let mut twin = Twin::build(&patch(&settings), 46_875.0, false, |_| ());
    for seed in 0..if is_long_run() { 40 } else { 2 } {
        let (random, mut events, mut frame) = (&mut Random::new(seed), Vec::new(), 0);
        for pulse in 0..150 {
            frame += if pulse < 80 { 420 } else { 500 } + random.below(40);
            let lead: &[Timing] = match pulse {
                5 | 130 => &[Timing::Start],
                60 => &[Timing::Stop],
                70 => &[Timing::Position(random.below(99) as u16), Timing::Continue],
                _ => &[],
            };
            events
                .extend(lead.iter().chain(&[Timing::Clock]).map(|it| (frame, Event::Timing(*it))));
        }
        // The pulses end with no Stop, as when a cable is pulled.
        let sound = twin.check(&patch(&settings), &vec![SILENCE; frame + 40_000], &events);
        assert!(sound[1000] == SILENCE && sound[3500] != SILENCE);
    }
}

#[test]
fn it_is_no_larger_than_it_says() {
    let cases = [
        (BOTH, false),
        ("arpeggiator.on=on", false),
        (ALL, false),
        ("sequencer.on=on", false),
        ("shuffler.on=on", false),
        (BOTH, true),
    ];
    for (modules, link) in cases.into_iter().take(if is_long_run() { cases.len() } else { 2 }) {
        let [(stated, size), (stated_before, before)] = [modules, ""].map(|settings| {
            let patch = patch(&format!("synth.voice=fpga sequencer.run=key {settings}"));
            let design = Design::unbounded(&patch, rate(46_875.0), link).unwrap();
            (design.cost(), measure(&design.library(), "rack"))
        });
        let (cells, most) = (size.cells - before.cells, stated.cells - stated_before.cells);
        println!("{modules}, link {link}: {cells} cells, and {most} are stated");
        assert!(cells <= most);
        assert_eq!(size.blocks - before.blocks, stated.blocks - stated_before.blocks);
    }
}
