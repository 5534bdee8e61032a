//! The `studio` voice, measured as a player hears it.

mod channels;
mod controllers;
mod envelopes;
mod filter;
mod matrix;
mod notes;
mod oscillators;
mod properties;
mod songs;
mod sources;

use gatefold_dsp::param::note_hz;
use gatefold_testkit::measure::tone;
use gatefold_testkit::{Event, Recording};

const RATES: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];
const RATE: f64 = 48_000.0;

/// One saw through an open filter, with nothing moving.
const PLAIN: &str = "synth.osc1_level=100 synth.osc2_level=0 synth.cutoff=20000 synth.resonance=0 \
    synth.key_tracking=0 synth.filter_envelope=0 synth.filter_velocity=0 synth.amp_velocity=0 \
    synth.amp_attack=0.5 synth.amp_sustain=100 synth.amp_release=5 synth.spread=0";
/// The peak of a wave at 100 %.
const FULL: f64 = 0.1;
/// With [`PLAIN`], nearly a sine from middle C up.
const PURE: &str = "synth.osc1_wave=triangle synth.cutoff=500 synth.filter_slope=24";

/// The frame at a time, at [`RATE`].
fn at(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

/// The left channel of [`PLAIN`] with further settings, at [`RATE`].
fn play(settings: &str, events: &[(usize, Event)], seconds: f64) -> Vec<f32> {
    Recording::synth(RATE, &format!("{PLAIN} {settings}"), events, at(seconds)).left
}

/// `seconds` of one held note, after its first 50 ms.
fn held(rate: f64, settings: &str, note: u8, seconds: f64) -> Vec<f32> {
    let (start, length) = ((0.05 * rate) as usize, (seconds * rate) as usize);
    let events = [(0, Event::on(note, 127))];
    Recording::synth(rate, &format!("{PLAIN} {settings}"), &events, start + length)
        .left
        .split_off(start)
}

/// The amplitude of a note's fundamental.
fn level_of(samples: &[f32], note: u8) -> f64 {
    tone(samples, note_hz(note.into()), RATE).norm()
}

/// The frequency of each cycle of a nearly pure tone, from its rising zero crossings.
fn cycle_hz(samples: &[f32]) -> Vec<f64> {
    let rising = samples.windows(2).enumerate().filter(|(_, two)| two[0] < 0.0 && two[1] >= 0.0);
    let crossings: Vec<f64> =
        rising.map(|(n, two)| n as f64 + f64::from(two[0] / (two[0] - two[1]))).collect();
    crossings.windows(2).map(|two| RATE / (two[1] - two[0])).collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((value - expected).abs() <= tolerance, "{what}: {value}, not {expected} ± {tolerance}");
}
