//! The studio voice's filter and envelopes.

use std::f64::consts::PI;

use gatefold_dsp::Registers;
use gatefold_dsp::format::Pitch;
use gatefold_dsp::synth::studio::filter::{GENTLE, HIGHEST, RESONANCE_OCTAVES};
use gatefold_dsp::synth::studio::modulation::RESONANCE_TRIM;
use gatefold_dsp::synth::studio::registers::{AMP_STAGES, ENV3_STAGES, FILTER_STAGES};
use gatefold_dsp::synth::studio::registers::{
    CUTOFF, FALL, FILTER_GAIN, FILTER_SLOPE, FILTER_TYPE, RESONANCE, RISE, seconds,
};

use super::share;

/// The filter's gain at `hz` with no modulation, with its input gain.
pub fn filter_gain_at(registers: &Registers, hz: f64) -> f64 {
    let pitch = Pitch::from_bits(registers.word(CUTOFF)).to_num::<f64>().min(HIGHEST - 1.0);
    let warped = f64::tan(PI * (hz / registers.rate().hz()).min(0.4999));
    let w = warped / f64::tan(PI * f64::exp2(pitch));
    let passed = match registers.word(FILTER_TYPE) {
        0 => 1.0,
        1 => w,
        2 => w * w,
        _ => (1.0 - w * w).abs(),
    };
    let stage = |r: f64| passed / f64::hypot(1.0 - w * w, r * w);
    let resonance = share(registers, RESONANCE);
    let gain = 2.0 * share(registers, FILTER_GAIN) * (1.0 - RESONANCE_TRIM * resonance * resonance);
    let gentle = if registers.flag(FILTER_SLOPE) { stage(GENTLE) } else { 1.0 };
    gain * gentle * stage(GENTLE * f64::exp2(-RESONANCE_OCTAVES * resonance))
}

/// Attack, decay, sustain and release of the amplitude's envelope, the filter's and
/// the third. Times are in seconds.
pub fn envelopes(registers: &Registers) -> [[f64; 4]; 3] {
    let seconds = |register, ratio| seconds(registers, register, ratio);
    [AMP_STAGES, FILTER_STAGES, ENV3_STAGES].map(|[attack, decay, sustain, release]| {
        let sustain = share(registers, sustain);
        [seconds(attack, RISE), seconds(decay, FALL), sustain, seconds(release, FALL)]
    })
}

/// An attack's level, `t` of the way through its time.
pub fn attack_curve(t: f64) -> f64 {
    1.5 * (1.0 - f64::powf(RISE, -t))
}

/// What is left of a decay or a release, `t` of the way through its time.
pub fn fall_curve(t: f64) -> f64 {
    (f64::powf(FALL, 1.0 - t) - 1.0) / (FALL - 1.0)
}
