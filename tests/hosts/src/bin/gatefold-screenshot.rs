//! Photographs the bundled plugin's editor while it plays. `cargo xtask screenshot` runs it.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Result, bail};
use gatefold_dsp::Entry::{self, Effect, Instrument, Shuffle};
use gatefold_engine::{patch_file, presets, scala};
use gatefold_hosts::{Plugin, Screen, State, TestHost};
use gatefold_testkit::desktop::Desktop;
use gatefold_testkit::{Event, signal};
use serde_json::json;

const RATE: f64 = 48_000.0;

/// A picture's name, which may be a tab's, its entry, the page on show, a preset, and changes to that.
type Scene = (&'static str, Entry, &'static str, &'static str, &'static str);

const README: Scene = ("synth", Instrument, "synth", "saw-cloud", "");

#[rustfmt::skip]
const GALLERY: &[Scene] = &[
    README,
    ("Modulation", Instrument, "synth", "mpe-lead", "synth.mod3_source=lfo-2 synth.mod3_destination=env3-release synth.mod3_amount=-60"),
    ("Tuning", Instrument, "synth", "harpsichord", ""),
    ("arpeggiator", Instrument, "arpeggiator", "night-drive", ""),
    ("synth-fpga", Instrument, "synth", "published-fpga-synth", ""),
    ("synth-teensy", Instrument, "synth", "published-teensy-synth", ""),
    ("synth-chip", Instrument, "synth", "chip-lead", ""),
    ("sequencer", Instrument, "sequencer", "acid-line", ""),
    ("shuffler", Shuffle, "shuffler", "jazz-eighths", "sequencer.on=on"),
    ("shuffler-original", Shuffle, "shuffler", "published-shuffler", ""),
    ("tuner", Effect, "tuner", "init", "tuner.on=on"),
    ("strum", Effect, "tuner", "init", "tuner.on=on"),
    ("intervals", Effect, "octaver", "string-swell", "octaver.interval_level=40"),
    ("tuner-original", Effect, "tuner", "published-pedal", "tuner.on=on tuner.circuit=original"),
    ("octaver", Effect, "octaver", "octave-organ", ""),
    ("octaver-original", Effect, "octaver", "octave-down-original", ""),
    ("resonator", Effect, "resonator", "pedal-wah", ""),
    ("resonator-original", Instrument, "resonator", "published-resonator", ""),
    ("tremolo", Effect, "tremolo", "auto-pan", ""),
    ("tremolo-original", Effect, "tremolo", "published-tremolo", ""),
    ("delay", Effect, "delay", "dub-echo", ""),
    ("delay-original", Effect, "delay", "published-delay", ""),
    ("gate", Effect, "gate", "high-gain", "gate.threshold=-30 gate.range=30 gate.hold=20"),
    ("compressor", Effect, "compressor", "compressed-clean", ""),
    ("drive", Effect, "drive", "crunch-amp", "drive.type=fuzz"),
    ("chorus", Instrument, "chorus", "ensemble-pad", ""),
    ("flanger", Effect, "flanger", "jet-flanger", ""),
    ("reverb", Effect, "reverb", "endless-space", ""),
    ("auto-wah", Effect, "resonator", "auto-wah", "resonator.on=off"),
    ("full-rack", Instrument, "delay", "ensemble-pad", "gate.on=on compressor.on=on octaver.dry=90 resonator.mix=50 drive.on=on flanger.on=on tremolo.on=on delay.on=on"),
    ("presets", Instrument, "presets", "warm-pad", ""),
    ("presets-fx", Effect, "presets", "slapback", ""),
    ("presets-shuffle", Shuffle, "presets", "light-swing", ""),
    ("midi", Instrument, "midi", "warm-pad", ""),
    ("midi-fx", Effect, "midi", "pedal-wah", ""),
    ("registers", Instrument, "registers", "acid-line", ""),
    ("export", Instrument, "export", "published-fpga-synth", ""),
    ("export-teensy", Instrument, "export", "published-teensy-synth", ""),
    ("export-refused", Instrument, "export", "swung-bass", "tremolo.on=on resonator.on=on octaver.on=on"),
    ("export-pedal", Effect, "export", "published-pedal", ""),
];

/// Five seconds of an A string, a little flat.
fn string() -> Vec<f32> {
    let mut sum = vec![0.0; 5 * RATE as usize];
    for harmonic in (1..30).map(f64::from) {
        let partial = signal::sine(109.6 * harmonic, 0.2 / harmonic.powf(1.5), RATE, sum.len());
        sum.iter_mut().zip(partial).for_each(|(sum, sample)| *sum += sample);
    }
    sum
}

/// The same, struck and dying away once a second.
fn plucked(string: Vec<f32>) -> Vec<f32> {
    let level = |frame: usize| 1.5 * (-5.0 * (frame as f32 / RATE as f32).fract()).exp();
    string.into_iter().enumerate().map(|(frame, sample)| sample * level(frame)).collect()
}

/// A guitar's open strings, some of them out of tune.
fn strum() -> Vec<f32> {
    let (mut random, frames) = (signal::Random::new(1), 5 * RATE as usize);
    let pluck = |hz| signal::pluck(&mut random, hz, [5e-5, 1.0], RATE, frames);
    let strings = [82.41, 109.2, 146.83, 198.1, 246.0, 329.7].map(pluck);
    signal::mixed((0..).step_by(700).zip(strings), frames)
}

fn shoot(desktop: &Desktop, bundle: &Path, scene: Scene, scale: f64, file: &Path) -> Result<()> {
    let (name, entry, page, preset, changes) = scene;
    let board = if name == "export-refused" { "icebreaker" } else { "" };
    let mut patch = presets::open(preset)?.patch;
    for change in changes.split_whitespace() {
        patch_file::apply(&mut patch, change)?;
    }
    if name == "Tuning" {
        let just = "just\n12\n16/15\n9/8\n6/5\n5/4\n4/3\n45/32\n3/2\n8/5\n5/3\n9/5\n15/8\n2/1";
        patch.set_tuning(&scala::parse("Just intonation", Some(just), None)?);
    }
    let mut state = State::of(&patch);
    state.set_memo(&json!({ "preset": preset, "page": page, "tab": name, "board": board }));
    let mut plugin = Plugin::open(bundle, entry);
    plugin.load(&state);
    plugin.activate(RATE);

    let screen = Screen::connect();
    let mut host = TestHost::new(&screen, plugin);
    host.open(Some(scale));
    host.wait_until("the editor has drawn", |host| host.has_drawn());
    let notes: &[u8] =
        if preset.ends_with("-pad") || scene == README { &[48, 55, 63, 70, 74] } else { &[48] };
    let (input, seconds) = match page {
        _ if name == "strum" => (strum(), 2.0),
        "gate" | "compressor" => (plucked(string()), 4.2),
        "export" => (string(), 8.0),
        _ => (string(), 1.5),
    };
    host.play(&notes.iter().map(|&note| Event::on(note, 100)).collect::<Vec<_>>(), input);
    host.rest(seconds);
    desktop.capture(host.size(), file);
    println!("{}", file.display());
    Ok(())
}

fn main() -> Result<()> {
    let desktop = Desktop::start([2400, 1560]);
    // SAFETY: there is no other thread yet.
    unsafe { env::set_var("DISPLAY", &desktop.display) };
    desktop.xdotool("mousemove 2399 1559");
    match &env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..] {
        [bundle, file] => shoot(&desktop, bundle, README, 2.0, file),
        [bundle, flag, folder, only @ ..] if flag == "--gallery" => {
            fs::create_dir_all(folder)?;
            for scale in [1.0, 2.0] {
                for &scene in GALLERY {
                    let name = format!("{}@{scale}x.png", scene.0);
                    if only.is_empty()
                        || only.iter().any(|part| name.contains(&*part.to_string_lossy()))
                    {
                        shoot(&desktop, bundle, scene, scale, &folder.join(name))?;
                    }
                }
            }
            Ok(())
        }
        _ => {
            bail!("usage: gatefold-screenshot BUNDLE (FILE | --gallery FOLDER [PART OF A NAME]...)")
        }
    }
}
