//! The `studio` voice's registers.
//!
//! Those in [`SMOOTHED_ROWS`] are smoothed, each on the frame of the control period
//! that its address gives. The others act as they are.

use crate::format::{Coeff, Pitch, quantise};
use crate::param::CONTROL_PERIOD;
use crate::param::SampleRate;
use crate::param::note_hz;
use crate::param::{Register, Registers};
use crate::word::q30;

/// The first address of each row of 32 smoothed registers.
pub const SMOOTHED_ROWS: [u16; 2] = [0x180, 0x1C0];
/// The pitch wheel from −1 to 1 and the mod wheel from 0 to 1. They are read and
/// smoothed as registers are, but the keyboard holds them.
pub const WHEELS: [Register; 2] =
    [Register::whole(0x19E, "pitch_wheel"), Register::whole(0x19F, "mod_wheel")];

pub const CUTOFF: Register = Register::pitch(0x180, "studio_cutoff");
pub const RESONANCE: Register = Register::percent(0x181, "studio_resonance");
pub const FILTER_GAIN: Register = Register::percent(0x182, "studio_filter_gain");
pub const DRIVE: Register =
    Register::new(0x183, "studio_drive", |percent, _| coeff(drive_gain(percent) / 32.0));
pub const DRIVE_TRIM: Register = Register::new(0x184, "studio_drive_trim", drive_trim);
pub const KEY_TRACKING: Register = Register::percent(0x185, "studio_key_tracking");
pub const FILTER_ENVELOPE: Register = Register::new(0x186, "studio_filter_envelope", octaves);
pub const FILTER_VELOCITY: Register = Register::new(0x187, "studio_filter_velocity", octaves);
pub const AMP_VELOCITY: Register = Register::percent(0x188, "studio_amp_velocity");
pub const SPREAD: Register = Register::percent(0x189, "studio_spread");
pub const OSC1_LEVEL: Register = Register::new(0x18A, "studio_osc1_level", source_level);
pub const OSC1_WIDTH: Register = Register::percent(0x18B, "studio_osc1_width");
pub const OSC1_DETUNE: Register = Register::new(0x18C, "studio_osc1_detune", cents);
pub const OSC2_LEVEL: Register = Register::new(0x18D, "studio_osc2_level", source_level);
pub const OSC2_WIDTH: Register = Register::percent(0x18E, "studio_osc2_width");
pub const OSC2_DETUNE: Register = Register::new(0x18F, "studio_osc2_detune", cents);
pub const SUB_LEVEL: Register = Register::new(0x190, "studio_sub_level", source_level);
/// The noise fills a whole word, which is 128 times a wave's size.
pub const NOISE_LEVEL: Register =
    Register::new(0x191, "studio_noise_level", |percent, rate| source_level(percent / 128.0, rate));
pub const LFO_PITCH: Register = Register::new(0x192, "studio_lfo_pitch", cents);
pub const LFO_CUTOFF: Register = Register::new(0x193, "studio_lfo_cutoff", octaves);
pub const LFO_WIDTH: Register = Register::percent(0x194, "studio_lfo_width");
pub const WHEEL_VIBRATO: Register = Register::new(0x195, "studio_wheel_vibrato", cents);
pub const WHEEL_CUTOFF: Register = Register::new(0x196, "studio_wheel_cutoff", octaves);
pub const PRESSURE_CUTOFF: Register = Register::new(0x197, "studio_pressure_cutoff", octaves);
pub const TIMBRE_CUTOFF: Register = Register::new(0x198, "studio_timbre_cutoff", octaves);
pub const BREATH_LEVEL: Register = Register::percent(0x199, "studio_breath_level");
pub const TUNE: Register = Register::new(0x19A, "studio_tune", cents);
// The matrix's amounts are at 0x1C0 to 0x1C7.
pub const UNISON_DETUNE: Register = Register::percent(0x1D0, "studio_unison_detune");
pub const UNISON_WIDTH: Register = Register::percent(0x1D1, "studio_unison_width");
pub const FM: Register = Register::percent(0x1D2, "studio_fm");
pub const RING_LEVEL: Register = Register::new(0x1D3, "studio_ring_level", source_level);
pub const DRIFT: Register =
    Register::new(0x1D4, "studio_drift", |percent, rate| cents(percent / 4.0, rate));

pub const MODE: Register = Register::whole(0x1A0, "studio_mode");
pub const VOICES: Register = Register::whole(0x1A1, "studio_voices");
pub const GLIDE: Register = Register::new(0x1A2, "studio_glide", fall);
pub const BEND_RANGE: Register =
    Register::new(0x1A3, "studio_bend_range", |semitones, rate| cents(semitones * 100.0, rate));
pub const OSC1_WAVE: Register = Register::whole(0x1A4, "studio_osc1_wave");
pub const OSC1_TUNE: Register = Register::new(0x1A5, "studio_osc1_tune", middle_c);
pub const OSC2_WAVE: Register = Register::whole(0x1A6, "studio_osc2_wave");
pub const OSC2_TUNE: Register = Register::new(0x1A7, "studio_osc2_tune", middle_c);
pub const FILTER_TYPE: Register = Register::whole(0x1A8, "studio_filter_type");
pub const FILTER_SLOPE: Register = Register::whole(0x1A9, "studio_filter_slope");
pub const FILTER_ATTACK: Register = Register::new(0x1AA, "studio_filter_attack", rise);
pub const FILTER_DECAY: Register = Register::new(0x1AB, "studio_filter_decay", fall);
pub const FILTER_SUSTAIN: Register = Register::percent(0x1AC, "studio_filter_sustain");
pub const FILTER_RELEASE: Register = Register::new(0x1AD, "studio_filter_release", fall);
pub const AMP_ATTACK: Register = Register::new(0x1AE, "studio_amp_attack", rise);
pub const AMP_DECAY: Register = Register::new(0x1AF, "studio_amp_decay", fall);
pub const AMP_SUSTAIN: Register = Register::percent(0x1B0, "studio_amp_sustain");
pub const AMP_RELEASE: Register = Register::new(0x1B1, "studio_amp_release", fall);
pub const LFO_WAVE: Register = Register::whole(0x1B2, "studio_lfo_wave");
pub const LFO_SYNC: Register = Register::whole(0x1B3, "studio_lfo_sync");
pub const LFO_RATE: Register =
    Register::new(0x1B4, "studio_lfo_rate", |hz, rate| rate.increment(hz).to_bits() as i32);
pub const LFO_NOTE: Register = Register::cycles_per_beat(0x1B5, "studio_lfo_note");
pub const QUALITY: Register = Register::whole(0x1B6, "studio_quality");
pub const UNISON: Register = Register::whole(0x1B7, "studio_unison");
pub const OSC1_SINE: Register = Register::whole(0x1B8, "studio_osc1_sine");
pub const OSC2_SINE: Register = Register::whole(0x1B9, "studio_osc2_sine");
pub const SYNC: Register = Register::whole(0x1BA, "studio_sync");
pub const PHASE: Register = Register::whole(0x1BB, "studio_phase");
pub const SELF_OSCILLATION: Register = Register::whole(0x1BC, "studio_self_oscillation");
pub const CENTRE_BASS: Register = Register::whole(0x1BD, "studio_centre_bass");
pub const ENV3_STAGES: [Register; 4] = [
    Register::new(0x1E0, "studio_env3_attack", rise),
    Register::new(0x1E1, "studio_env3_decay", fall),
    Register::percent(0x1E2, "studio_env3_sustain"),
    Register::new(0x1E3, "studio_env3_release", fall),
];
pub const LFO2_WAVE: Register = Register::whole(0x1E4, "studio_lfo2_wave");
pub const LFO2_SYNC: Register = Register::whole(0x1E5, "studio_lfo2_sync");
pub const LFO2_RATE: Register = Register::cycles_per_tick(0x1E6, "studio_lfo2_rate");
pub const LFO2_NOTE: Register = Register::cycles_per_beat(0x1E7, "studio_lfo2_note");
pub const LFO2_RESTART: Register = Register::whole(0x1E8, "studio_lfo2_restart");
/// The share of its depth that the second LFO gains on each tick.
pub const LFO2_FADE: Register = Register::new(0x1E9, "studio_lfo2_fade", |milliseconds, rate| {
    coeff((CONTROL_PERIOD as f64 / (milliseconds / 1000.0 * rate.hz())).min(1.0))
});
// The matrix's sources and destinations are at 0x1F0 to 0x1FF.

pub const AMP_STAGES: [Register; 4] = [AMP_ATTACK, AMP_DECAY, AMP_SUSTAIN, AMP_RELEASE];
pub const FILTER_STAGES: [Register; 4] =
    [FILTER_ATTACK, FILTER_DECAY, FILTER_SUSTAIN, FILTER_RELEASE];
pub const WIDTHS: [Register; 2] = [OSC1_WIDTH, OSC2_WIDTH];
pub const LEVELS: [Register; 5] = [OSC1_LEVEL, OSC2_LEVEL, SUB_LEVEL, NOISE_LEVEL, RING_LEVEL];
/// The word of each of [`LEVELS`] at 100 %.
pub const FULL_LEVELS: [i32; 5] = {
    let full = q30(FULL_LEVEL);
    [full, full, full, full / 128, full]
};
/// With the filter's input at 50 %, two and a half full waves reach the drive's knee.
const FULL_LEVEL: f64 = 0.8;

/// An attack aims at 1½ and ends at 1, so its gap shrinks by this ratio.
pub const RISE: f64 = 3.0;
/// A release aims at −1/256 and ends at 0. Decays and glides have the same shape.
pub const FALL: f64 = 257.0;

fn coeff(value: f64) -> i32 {
    quantise(value, Coeff::FRAC_NBITS)
}

fn octaves(octaves: f64, _: SampleRate) -> i32 {
    quantise(octaves, Pitch::FRAC_NBITS)
}

fn cents(cents: f64, rate: SampleRate) -> i32 {
    octaves(cents / 1200.0, rate)
}

/// The pitch of middle C, transposed, as log₂ of its share of half the rate.
fn middle_c(semitones: f64, rate: SampleRate) -> i32 {
    rate.pitch(2.0 * note_hz(60.0 + semitones)).to_bits()
}

fn source_level(percent: f64, _: SampleRate) -> i32 {
    coeff(percent / 100.0 * FULL_LEVEL)
}

/// 0 to 30 dB.
fn drive_gain(percent: f64) -> f64 {
    libm::exp2(percent / 20.0)
}

/// The output level, which falls as the drive rises so that loudness stays about the same.
fn drive_trim(percent: f64, _: SampleRate) -> i32 {
    const CEILING: f64 = 5.0;
    let trim = |gain: f64| libm::hypot(1.0 / gain, 1.0 / CEILING);
    coeff(0.5 * trim(drive_gain(percent)) / trim(1.0))
}

/// The share of a gap to close on each tick, so that it shrinks by `ratio` in a time.
fn closing(ratio: f64, milliseconds: f64, rate: SampleRate) -> i32 {
    let ticks = milliseconds / 1000.0 * rate.hz() / CONTROL_PERIOD as f64;
    coeff(1.0 - libm::pow(ratio, -1.0 / ticks))
}

/// The time in which a register of an envelope's stage shrinks a gap by `ratio`.
pub fn seconds(registers: &Registers, register: Register, ratio: f64) -> f64 {
    let kept = (1.0 - Coeff::from_bits(registers.word(register)).to_num::<f64>()).max(1e-9);
    libm::log(ratio) / -libm::log(kept) * CONTROL_PERIOD as f64 / registers.rate().hz()
}

fn rise(milliseconds: f64, rate: SampleRate) -> i32 {
    closing(RISE, milliseconds, rate)
}

fn fall(milliseconds: f64, rate: SampleRate) -> i32 {
    closing(FALL, milliseconds, rate)
}
