//! The octaver's parameters.

use core::f64::consts::TAU;

use super::studio::design::{GAIN_BITS, stride};
use super::studio::{Setting, Settings, VOICES};
use crate::format::{Coeff, quantise};
use crate::param::SampleRate;
use crate::param::{Register, Registers};
use crate::param::{Spec, Unit};

pub const ON: Register = Register::whole(0x040, "octaver_on");
pub const CIRCUIT: Register = Register::whole(0x041, "octaver_circuit");
pub const RESPONSE: Register = Register::whole(0x042, "octaver_response");
pub const DRY: Register = Register::percent(0x043, "octaver_dry");
pub const DOWN: Register = Register::percent(0x044, "octaver_down");
pub const TWO_DOWN: Register = Register::percent(0x045, "octaver_two_down");
pub const UP: Register = Register::percent(0x046, "octaver_up");
/// The coefficient of each of the tone filter's two poles.
pub const TONE: Register = Register::new(0x047, "octaver_tone", tone);
pub const ALIGN: Register = Register::whole(0x048, "octaver_align");
pub const LEVEL: Register = Register::decibels(0x049, "octaver_level");
pub const TWO_UP: Register = Register::percent(0x04A, "octaver_two_up");
/// The stride of the voice at any interval.
pub const INTERVAL: Register = Register::new(0x04B, "octaver_interval", stride);
pub const INTERVAL_LEVEL: Register = Register::percent(0x04C, "octaver_interval_level");
/// The stride of the detuned voice.
pub const DETUNE: Register =
    Register::new(0x04D, "octaver_detune", |cents, rate| stride(cents / 100.0, rate));
pub const DETUNE_LEVEL: Register = Register::percent(0x04E, "octaver_detune_level");
/// As [`Settings::attack`].
pub const ATTACK: Register = Register::new(0x04F, "octaver_attack", |ms, rate| {
    quantise(1.0 / (ms / 1000.0 * rate.hz()).max(1.0), 24)
});

/// The levels of the studio circuit's voices.
pub const LEVELS: [Register; VOICES] = [DOWN, TWO_DOWN, UP, TWO_UP, INTERVAL_LEVEL, DETUNE_LEVEL];
/// The semitones of the first of them, which are fixed.
pub const OCTAVES: [f64; 4] = [-12.0, -24.0, 12.0, 24.0];

/// The choices of `octaver.response`.
pub const RESPONSES: &[&str] = &["fast", "balanced", "clean"];

/// The [`TONE`] at which a pole follows its input exactly.
pub(super) const OPEN: Coeff = Coeff::from_bits((1 << Coeff::FRAC_NBITS) - 1);
const OPEN_HZ: f64 = 20_000.0;

/// The pole that is 1.5 dB down at `hz`, moved out to infinity as `hz` nears the top.
fn tone(hz: f64, rate: SampleRate) -> i32 {
    let pole_hz = 1.554 * hz / (1.0 - hz / OPEN_HZ).max(0.0);
    quantise(1.0 - libm::exp(-TAU * pole_hz / rate.hz()), Coeff::FRAC_NBITS).min(OPEN.to_bits())
}

/// The index of the chosen one of [`RESPONSES`].
pub(super) fn response(registers: &Registers) -> usize {
    (registers.word(RESPONSE) as usize).min(RESPONSES.len() - 1)
}

/// What the registers ask of the studio circuit. `octaves` are the strides of [`OCTAVES`].
pub(super) fn settings(registers: &Registers, [a, b, c, d]: [i32; OCTAVES.len()]) -> Settings {
    let strides = [a, b, c, d, registers.word(INTERVAL), registers.word(DETUNE)];
    let level = |voice: usize| registers.word(LEVELS[voice]) >> (Coeff::FRAC_NBITS - GAIN_BITS);
    let voices =
        core::array::from_fn(|voice| Setting { level: level(voice), stride: strides[voice] });
    Settings { voices, attack: registers.word(ATTACK) }
}

const fn studio(spec: Spec) -> Spec {
    spec.when("octaver.circuit", &["studio"])
}

pub const PARAMS: &[Spec] = &[
    Spec::switch("octaver.on", "On", false).help("Switches the octaver on.").drives(&[ON]),
    Spec::circuit("octaver.circuit").drives(&[CIRCUIT]),
    studio(Spec::choice("octaver.response", "Response", RESPONSES, 0))
        .help("Fast is for playing through. Clean is later, and purer on chords and vibrato.")
        .drives(&[RESPONSE]),
    Spec::percent("octaver.dry", "Dry", 100.0)
        .help("The level of the unshifted signal.")
        .drives(&[DRY]),
    Spec::percent("octaver.down", "Octave down", 70.0)
        .help("The level of the voice one octave down.")
        .drives(&[DOWN]),
    studio(Spec::percent("octaver.two_down", "Two down", 0.0))
        .help("The level of the voice two octaves down.")
        .drives(&[TWO_DOWN]),
    studio(Spec::percent("octaver.up", "Octave up", 0.0))
        .help("The level of the voice one octave up.")
        .drives(&[UP]),
    studio(Spec::log("octaver.tone", "Tone", [100.0, OPEN_HZ], OPEN_HZ))
        .unit(Unit::Hertz)
        .help("Darkens the shifted voices above this frequency. At the top it does nothing.")
        .drives(&[TONE]),
    Spec::switch("octaver.align", "Align", false)
        .help("Delays the dry signal to meet the shifted voices, and reports that to the host. For mixing, not for playing through.")
        .setup()
        .drives(&[ALIGN]),
    Spec::level("octaver.level").drives(&[LEVEL]),
    studio(Spec::percent("octaver.two_up", "Two up", 0.0))
        .help("The level of the voice two octaves up.")
        .drives(&[TWO_UP]),
    studio(Spec::linear("octaver.interval", "Interval", [-24.0, 24.0], 7.0))
        .unit(Unit::Semitones)
        .help("The pitch of the free voice, to the cent. It glides, so a pedal can bend it.")
        .drives(&[INTERVAL]),
    studio(Spec::percent("octaver.interval_level", "Interval level", 0.0))
        .help("The level of the free voice.")
        .drives(&[INTERVAL_LEVEL]),
    studio(Spec::linear("octaver.detune", "Detune", [-50.0, 50.0], 10.0))
        .unit(Unit::Cents)
        .help("How far the detuned voice is from the played pitch.")
        .drives(&[DETUNE]),
    studio(Spec::percent("octaver.detune_level", "Detune level", 0.0))
        .help("The level of the detuned voice, which thickens the dry signal as a second player would.")
        .drives(&[DETUNE_LEVEL]),
    studio(Spec::cubic("octaver.attack", "Attack", [0.0, 3000.0], 0.0))
        .unit(Unit::Milliseconds)
        .help("The time in which each new note fades in, in every voice. Ringing notes stay as they are.")
        .drives(&[ATTACK]),
];
