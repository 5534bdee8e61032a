//! The parameters of the `studio` voice's oscillators, filter, envelopes and shared LFO.

use super::registers::*;
use crate::param::NOTE_VALUES;
use crate::param::{Spec, Unit};

const WAVES: &[&str] = &["saw", "pulse", "triangle"];
pub(super) const LFO_WAVES: &[&str] = &["sine", "triangle", "saw", "square", "random"];

pub const PARAMS: &[Spec] = &only_in_studio([
    Spec::choice("synth.mode", "Mode", &["poly", "mono", "legato"], 0)
        .help("Poly plays chords. Mono restarts the envelopes on every note. Legato carries them on, and glides, only when notes overlap.")
        .drives(&[MODE]),
    Spec::whole("synth.voices", "Voices", [1, 16], 16)
        .help("How many notes sound at once. One more takes over the oldest.")
        .when("synth.mode", &["poly"])
        .drives(&[VOICES]),
    Spec::cubic("synth.glide", "Glide", [0.0, 5000.0], 0.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the pitch slides from the previous note.")
        .drives(&[GLIDE]),
    Spec::whole("synth.bend_range", "Bend range", [0, 24], 2)
        .unit(Unit::Semitones)
        .help("How far the pitch wheel bends, each way.")
        .drives(&[BEND_RANGE]),
    Spec::choice("synth.osc1_wave", "Osc 1 wave", WAVES, 0)
        .help("The first oscillator's waveform.")
        .when("synth.osc1_sine", &["off"])
        .drives(&[OSC1_WAVE]),
    Spec::linear("synth.osc1_width", "Osc 1 width", [5.0, 95.0], 50.0)
        .unit(Unit::Percent)
        .help("The share of each cycle for which the first oscillator's pulse is high.")
        .when("synth.osc1_wave", &["pulse"])
        .when("synth.osc1_sine", &["off"])
        .drives(&[OSC1_WIDTH]),
    Spec::whole("synth.osc1_tune", "Osc 1 tune", [-24, 24], 0)
        .unit(Unit::Semitones)
        .help("Transposes the first oscillator, and the sub with it.")
        .drives(&[OSC1_TUNE]),
    Spec::linear("synth.osc1_detune", "Osc 1 detune", [-50.0, 50.0], 0.0)
        .unit(Unit::Cents)
        .help("Fine-tunes the first oscillator, and the sub with it.")
        .drives(&[OSC1_DETUNE]),
    Spec::percent("synth.osc1_level", "Osc 1 level", 80.0)
        .help("The first oscillator's level.")
        .drives(&[OSC1_LEVEL]),
    Spec::choice("synth.osc2_wave", "Osc 2 wave", WAVES, 0)
        .help("The second oscillator's waveform.")
        .when("synth.osc2_sine", &["off"])
        .drives(&[OSC2_WAVE]),
    Spec::linear("synth.osc2_width", "Osc 2 width", [5.0, 95.0], 50.0)
        .unit(Unit::Percent)
        .help("The share of each cycle for which the second oscillator's pulse is high.")
        .when("synth.osc2_wave", &["pulse"])
        .when("synth.osc2_sine", &["off"])
        .drives(&[OSC2_WIDTH]),
    Spec::whole("synth.osc2_tune", "Osc 2 tune", [-24, 24], 0)
        .unit(Unit::Semitones)
        .help("Transposes the second oscillator.")
        .drives(&[OSC2_TUNE]),
    Spec::linear("synth.osc2_detune", "Osc 2 detune", [-50.0, 50.0], 7.0)
        .unit(Unit::Cents)
        .help("Fine-tunes the second oscillator. A few cents make it beat against the first.")
        .drives(&[OSC2_DETUNE]),
    Spec::percent("synth.osc2_level", "Osc 2 level", 55.0)
        .help("The second oscillator's level.")
        .drives(&[OSC2_LEVEL]),
    Spec::percent("synth.sub_level", "Sub level", 0.0)
        .help("The level of a square wave an octave below the first oscillator.")
        .drives(&[SUB_LEVEL]),
    Spec::percent("synth.noise_level", "Noise level", 0.0)
        .help("The level of white noise.")
        .drives(&[NOISE_LEVEL]),
    Spec::choice("synth.filter_type", "Filter type", &["low", "band", "high", "notch"], 0)
        .help("What the filter passes: below the cutoff, around it, above it, or all but it.")
        .drives(&[FILTER_TYPE]),
    Spec::choice("synth.filter_slope", "Filter slope", &["12", "24"], 0)
        .help("How steeply the filter cuts, in decibels per octave.")
        .drives(&[FILTER_SLOPE]),
    Spec::percent("synth.drive", "Drive", 0.0)
        .help("Pushes the filter's output into saturation, by up to 30 dB.")
        .drives(&[DRIVE, DRIVE_TRIM]),
    Spec::percent("synth.key_tracking", "Key tracking", 50.0)
        .help("How far the cutoff follows the note, from middle C. At 100 % it keeps in tune with it.")
        .drives(&[KEY_TRACKING]),
    Spec::linear("synth.filter_envelope", "Filter envelope", [-8.0, 8.0], 1.5)
        .unit(Unit::Octaves)
        .help("How far the filter's envelope moves the cutoff.")
        .drives(&[FILTER_ENVELOPE]),
    Spec::log("synth.filter_attack", "Filter attack", [0.5, 20_000.0], 2.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the filter's envelope rises to its peak.")
        .drives(&[FILTER_ATTACK]),
    Spec::log("synth.filter_decay", "Filter decay", [2.0, 20_000.0], 900.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the filter's envelope falls from its peak to the sustain.")
        .drives(&[FILTER_DECAY]),
    Spec::percent("synth.filter_sustain", "Filter sustain", 15.0)
        .help("Where the filter's envelope stays while a key is held.")
        .drives(&[FILTER_SUSTAIN]),
    Spec::log("synth.filter_release", "Filter release", [2.0, 20_000.0], 500.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the filter's envelope falls from its peak to nothing, once the key is up.")
        .drives(&[FILTER_RELEASE]),
    Spec::linear("synth.filter_velocity", "Filter velocity", [0.0, 6.0], 1.5)
        .unit(Unit::Octaves)
        .help("How much lower the cutoff is for the softest note than for the hardest.")
        .drives(&[FILTER_VELOCITY]),
    Spec::log("synth.amp_attack", "Amp attack", [0.5, 20_000.0], 3.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the loudness rises to its peak.")
        .drives(&[AMP_ATTACK]),
    Spec::log("synth.amp_decay", "Amp decay", [2.0, 20_000.0], 1500.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the loudness falls from its peak to the sustain.")
        .drives(&[AMP_DECAY]),
    Spec::percent("synth.amp_sustain", "Amp sustain", 70.0)
        .help("Where the loudness stays while a key is held.")
        .drives(&[AMP_SUSTAIN]),
    Spec::log("synth.amp_release", "Amp release", [2.0, 20_000.0], 300.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the loudness falls from its peak to nothing, once the key is up.")
        .drives(&[AMP_RELEASE]),
    Spec::percent("synth.amp_velocity", "Amp velocity", 60.0)
        .help("How much quieter soft notes are.")
        .drives(&[AMP_VELOCITY]),
    Spec::choice("synth.lfo_wave", "LFO wave", LFO_WAVES, 0)
        .help("The LFO's shape. Saw falls, and random holds a new value for each cycle.")
        .drives(&[LFO_WAVE]),
    Spec::switch("synth.lfo_sync", "LFO sync", false)
        .help("Locks the LFO to the tempo and the position in the song.")
        .drives(&[LFO_SYNC]),
    Spec::log("synth.lfo_rate", "LFO rate", [0.02, 50.0], 5.0)
        .unit(Unit::Hertz)
        .help("The LFO's speed.")
        .when("synth.lfo_sync", &["off"])
        .drives(&[LFO_RATE]),
    Spec::choice("synth.lfo_note", "LFO note", NOTE_VALUES, 8)
        .help("The length of one LFO cycle.")
        .when("synth.lfo_sync", &["on"])
        .drives(&[LFO_NOTE]),
    Spec::cubic("synth.lfo_pitch", "LFO to pitch", [0.0, 1200.0], 0.0)
        .unit(Unit::Cents)
        .help("How far the LFO moves the pitch, each way.")
        .drives(&[LFO_PITCH]),
    Spec::linear("synth.lfo_cutoff", "LFO to cutoff", [-4.0, 4.0], 0.0)
        .unit(Unit::Octaves)
        .help("How far the LFO moves the cutoff, each way. Below zero it is upside down.")
        .drives(&[LFO_CUTOFF]),
    Spec::linear("synth.lfo_width", "LFO to width", [0.0, 45.0], 0.0)
        .unit(Unit::Percent)
        .help("How far the LFO moves the width of both pulses, each way.")
        .drives(&[LFO_WIDTH]),
    Spec::cubic("synth.wheel_vibrato", "Wheel to vibrato", [0.0, 1200.0], 50.0)
        .unit(Unit::Cents)
        .help("How much the mod wheel adds to the LFO's movement of the pitch.")
        .drives(&[WHEEL_VIBRATO]),
    Spec::linear("synth.wheel_cutoff", "Wheel to cutoff", [-6.0, 6.0], 0.0)
        .unit(Unit::Octaves)
        .help("How far the mod wheel moves the cutoff.")
        .drives(&[WHEEL_CUTOFF]),
    Spec::percent("synth.spread", "Spread", 40.0)
        .help("How far the notes of a chord stand apart in stereo. A lone note is in the centre.")
        .when("synth.mode", &["poly"])
        .drives(&[SPREAD]),
]);

pub(super) const fn only_in_studio<const N: usize>(mut rows: [Spec; N]) -> [Spec; N] {
    let mut row = 0;
    while row < N {
        rows[row] = rows[row].when("synth.voice", &["studio"]);
        row += 1;
    }
    rows
}
