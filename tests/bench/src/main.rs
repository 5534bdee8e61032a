//! Times Gatefold beside its peers, and prints Markdown. Run it with `cargo xtask bench`.
//!
//! All the work is interleaved, round after round, and each time is the best of
//! its rounds: on a shared machine, noise only ever adds time.

mod memory;
mod peer;
mod work;

use std::collections::HashMap;
use std::io::Write;
use std::process::Command;

use anyhow::{Result, bail};
use gatefold_dsp::word::Isa;
use gatefold_dsp::{Entry, Patch, Rack};
use gatefold_testkit::rate;

use peer::Peers;
use work::{EFFECTS, FULL_VOICE, OCTAVER, RATE, Work};

const SYNTH: &str = "Studio synth, 16 voices, 12 dB filter";
const CHAIN: &str = "Studio resonator, tremolo and delay, stereo";
const CLEAN: &str = "Octaver, one voice, `clean`";
const FAST: &str = "Octaver, one voice, `fast`";
const TUNER: &str = "Studio tuner, with its analysis";
const IDLE: &str = "Everything on but idle";
const SIGNALSMITH: &str = "Signalsmith Stretch";

/// Our work, its peer, and how many times as fast it should be.
const GOALS: [(&str, &str, f64); 7] = [
    (SYNTH, "Faust synth", 4.0),
    (CHAIN, "Faust effects", 1.5),
    (CLEAN, "Rubber Band R3", 6.0),
    (CLEAN, SIGNALSMITH, 1.0),
    (FAST, "Rubber Band R3", 2.0),
    (TUNER, "aubio YIN", 5.0),
    (IDLE, SYNTH, 20.0),
];

fn everything() -> String {
    format!(
        "{FULL_VOICE} synth.filter_slope=24 {EFFECTS} {OCTAVER} octaver.two_down=50 octaver.up=50 shuffler.on=on"
    )
}

fn all_work() -> Vec<(&'static str, Work)> {
    let voice = |name: &str| Work::synth(RATE, &format!("synth.voice={name}"), 3);
    let alone = |module: &str, circuit: &str| {
        Work::effect(&format!("{module}.on=on {module}.circuit={circuit}"))
    };
    vec![
        (SYNTH, Work::synth(RATE, FULL_VOICE, 16)),
        (CHAIN, Work::effect(EFFECTS)),
        (CLEAN, Work::effect(&format!("{OCTAVER} octaver.response=clean"))),
        (FAST, Work::effect(OCTAVER)),
        (TUNER, alone("tuner", "studio")),
        (IDLE, Work::idle(&everything())),
        ("Studio synth, 1 voice", Work::synth(RATE, FULL_VOICE, 1)),
        ("Studio synth, 4 voices", Work::synth(RATE, FULL_VOICE, 4)),
        ("Studio synth, 8 voices", Work::synth(RATE, FULL_VOICE, 8)),
        (
            "Studio synth, 16 voices, 24 dB filter",
            Work::synth(RATE, &format!("{FULL_VOICE} synth.filter_slope=24"), 16),
        ),
        (
            "Studio synth, 16 voices, `high`",
            Work::synth(RATE, &format!("{FULL_VOICE} synth.quality=high"), 16),
        ),
        (
            "Studio synth, 16 voices, 7 in unison",
            Work::synth(RATE, &format!("{FULL_VOICE} synth.unison=7"), 16),
        ),
        ("`fpga` voice", voice("fpga")),
        ("`teensy` voice", voice("teensy")),
        ("`chip` voice", voice("chip")),
        (
            "Sequencer and shuffler",
            Work::synth(RATE, "synth.on=off sequencer.on=on shuffler.on=on", 0),
        ),
        ("Studio resonator", alone("resonator", "studio")),
        ("Studio tremolo", alone("tremolo", "studio")),
        ("Studio delay", alone("delay", "studio")),
        ("Gate", Work::effect("gate.on=on")),
        ("Gate, with the hum filter", Work::effect("gate.on=on gate.hum=50")),
        ("Compressor", Work::effect("compressor.on=on")),
        ("Drive, overdrive", Work::effect("drive.on=on")),
        (
            "Drive, fuzz with the cabinet",
            Work::effect("drive.on=on drive.type=fuzz drive.cabinet=on"),
        ),
        ("Chorus, 1 voice", Work::effect("chorus.on=on")),
        ("Chorus, 3 voices", Work::effect("chorus.on=on chorus.voices=3")),
        ("Flanger", Work::effect("flanger.on=on")),
        ("Reverb", Work::effect("reverb.on=on")),
        (
            "Octaver, one voice, `balanced`",
            Work::effect(&format!("{OCTAVER} octaver.response=balanced")),
        ),
        (
            "Octaver, two voices, `fast`",
            Work::effect(&format!("{OCTAVER} octaver.interval_level=50")),
        ),
        ("Original octaver", alone("octaver", "original")),
        ("Original resonator", alone("resonator", "original")),
        ("Original tremolo", alone("tremolo", "original")),
        ("Original delay", alone("delay", "original")),
        ("Original tuner", alone("tuner", "original")),
        ("Gatefold FX, everything off", Work::effect("")),
        ("Everything on, at 48 kHz", Work::synth(RATE, &everything(), 16)),
        ("Everything on, at 96 kHz", Work::synth(96_000.0, &everything(), 16)),
        ("Everything on, at 192 kHz", Work::synth(192_000.0, &everything(), 16)),
        ("Without AVX2: 16 voices", Work::synth_on(Isa::PORTABLE, RATE, FULL_VOICE, 16)),
        ("Without AVX2: resonator, tremolo and delay", Work::effect_on(Isa::PORTABLE, EFFECTS)),
        ("Without AVX2: octaver, `fast`", Work::effect_on(Isa::PORTABLE, OCTAVER)),
        ("Without AVX2: everything on", Work::synth_on(Isa::PORTABLE, RATE, &everything(), 16)),
    ]
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [rounds, peers, python, script] = arguments.as_slice() else {
        bail!("run `cargo xtask bench`")
    };
    let mut input = tempfile::NamedTempFile::new()?;
    input.write_all(&work::pluck().into_iter().flat_map(f32::to_ne_bytes).collect::<Vec<_>>())?;
    let mut compiled = Peers::start(Command::new(peers).arg(input.path()))?;
    let mut scripted = Peers::start(Command::new(python).arg(script).arg(input.path()))?;

    let mut work = all_work();
    let mut best = HashMap::new();
    let mut record = |name, time: f64| {
        best.entry(name).and_modify(|best| *best = time.min(*best)).or_insert(time);
    };
    for _ in 0..rounds.parse::<u32>()?.max(1) {
        for (name, work) in &mut work {
            record(*name, work.pass());
            for &(_, peer, _) in
                GOALS.iter().filter(|(ours, peer, _)| ours == name && *peer != SYNTH)
            {
                record(
                    peer,
                    if peer == SIGNALSMITH { &mut scripted } else { &mut compiled }.time(peer)?,
                );
            }
        }
    }

    println!(
        "| Work | ns a frame | Beside | ns a frame | Times as fast | Goal |\n|---|--:|---|--:|--:|--:|"
    );
    for (name, peer, goal) in GOALS {
        let (ours, theirs) = (best[name], best[peer]);
        let missed = if theirs / ours < goal { ", **missed**" } else { "" };
        println!(
            "| {name} | {ours:.1} | {peer} | {theirs:.1} | {:.2} | {goal}{missed} |",
            theirs / ours
        );
    }
    println!("\n| Work | ns a frame |\n|---|--:|");
    for (name, _) in work.iter().filter(|(name, _)| GOALS.iter().all(|goal| goal.0 != *name)) {
        println!("| {name} | {:.1} |", best[name]);
    }
    print_blocks();
    println!("\n| Memory of one rack at 48 kHz | MB |\n|---|--:|");
    for entry in [Entry::Instrument, Entry::Effect, Entry::Shuffle] {
        let bytes = memory::held_by(|| Rack::new(entry, rate(RATE), &Patch::default()));
        println!("| {} | {:.2} |", entry.name(), bytes as f64 / 1e6);
    }
    Ok(())
}

/// How evenly the work is spread: each block counts at its best of five runs.
fn print_blocks() {
    let run = |_| {
        Work::synth(RATE, &format!("{} sequencer.on=on sequencer.keys=play", everything()), 16)
            .blocks(7500)
    };
    let least = |a: Vec<f64>, b: Vec<f64>| a.iter().zip(b).map(|(a, b)| a.min(b)).collect();
    let mut times = (0..5).map(run).reduce(least).unwrap_or_default();
    times.sort_by(f64::total_cmp);
    let (median, high) = (times[times.len() / 2], times[times.len() * 999 / 1000]);
    println!("\n| Everything on, blocks of 64 | Measured | Goal |\n|---|--:|--:|");
    println!("| Median block | {:.1} µs | |", median / 1e3);
    println!(
        "| 99.9th percentile, of the deadline | {:.1} % | 15 % |",
        100.0 * high / (64e9 / RATE)
    );
    println!("| 99.9th percentile, over the median | {:.2} | 3 |", high / median);
}
