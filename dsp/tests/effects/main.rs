//! The effects that are written once, alone and in the rack.

mod delay;
mod drive;
mod dynamics;
mod every_effect;
mod order;
mod pause;
mod resonator;
mod reverb;
mod series;
mod sweeps;
mod together;
mod tremolo;

use gatefold_dsp::format::{from_word16, to_float};

const RATE: f64 = 48_000.0;

/// The frames in a time, at [`RATE`].
fn frames(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

/// `signal`, and then silence up to `length`.
fn padded(mut signal: Vec<f32>, length: usize) -> Vec<f32> {
    signal.resize(length, 0.0);
    signal
}

/// The samples from one time to another.
fn during(samples: &[f32], from: f64, to: f64) -> &[f32] {
    &samples[frames(from)..frames(to)]
}

/// An offset-binary word as a host's sample.
fn sample_of(word: u32) -> f32 {
    to_float(from_word16((word as i32 - 32768) as i16))
}

/// A host's sample as a signed 16-bit word, which it must be exactly.
fn word_of(sample: f32) -> i32 {
    let word = sample * 32768.0;
    assert_eq!(word.fract(), 0.0, "{sample} is finer than 16 bits");
    word as i32
}

/// A count of cases: `long` under `cargo xtask test --long`.
fn cases(short: usize, long: usize) -> usize {
    if std::env::var_os("GATEFOLD_LONG").is_some() { long } else { short }
}

/// Prints a figure that the docs quote, and checks it.
#[track_caller]
fn at_most(what: &str, value: f64, limit: f64) {
    println!("{what}: {value:.4}");
    assert!(value <= limit, "{what} is {value}, over {limit}");
}
