//! The rack's own parameters: input, output and tempo.

use core::f64::consts::FRAC_PI_2;

use crate::format::{Coeff, quantise};
use crate::param::common::{
    BEAT_INCREMENT, BEAT_LENGTH, BYPASS, CHANNEL, MIDI_CLOCK, MPE, OWN_CLOCK,
};
use crate::param::{Entry, Register, Spec, Unit};

/// How much of the right input the left channel takes in place of its own.
pub const LEFT_BLEND: Register =
    Register::new(0x001, "rack_left_blend", |input, _| blends(input)[0]);
/// How much of the left input the right channel takes in place of its own.
pub const RIGHT_BLEND: Register =
    Register::new(0x002, "rack_right_blend", |input, _| blends(input)[1]);
pub const INPUT_GAIN: Register = Register::decibels(0x003, "rack_input_gain");
pub const OUTPUT_GAIN: Register = Register::decibels(0x004, "rack_output_gain");
pub const VOLUME: Register = Register::decibels(0x00D, "rack_volume");
/// The left and the right gain, as [`Coeff`]s.
pub const BALANCE: [Register; 2] = [
    Register::new(0x009, "rack_left_gain", |pan, _| side_gain(pan)),
    Register::new(0x00A, "rack_right_gain", |pan, _| side_gain(-pan)),
];

const INPUTS: &[&str] = &["stereo", "left", "right", "sum"];
const CHANNELS: &[&str] =
    &["all", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16"];
const WITH_AUDIO: &[Entry] = &[Entry::Instrument, Entry::Effect];

fn blends(input: f64) -> [i32; 2] {
    let blends = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [0.5, 0.5]][input as usize % INPUTS.len()];
    blends.map(|blend| quantise(blend, Coeff::FRAC_NBITS))
}

fn side_gain(percent_away: f64) -> i32 {
    quantise(libm::cos(FRAC_PI_2 * percent_away.max(0.0) / 100.0), Coeff::FRAC_NBITS)
}

pub const PARAMS: &[Spec] = &[
    Spec::switch("rack.bypass", "Bypass", false)
        .help("Passes audio and MIDI through unchanged, and ends every note.")
        .setup()
        .drives(&[BYPASS]),
    Spec::choice("rack.input", "Input", INPUTS, 0)
        .help("Which inputs feed the rack. Left, right and sum feed both channels.")
        .only_in(&[Entry::Effect])
        .setup()
        .drives(&[LEFT_BLEND, RIGHT_BLEND]),
    Spec::linear("rack.input_gain", "Input gain", [-24.0, 24.0], 0.0)
        .unit(Unit::Decibels)
        .help("The level into the tuner and the effects.")
        .only_in(&[Entry::Effect])
        .setup()
        .drives(&[INPUT_GAIN]),
    Spec::linear("rack.output_gain", "Output gain", [-48.0, 24.0], 0.0)
        .unit(Unit::Decibels)
        .help("The level of this sound after the last effect. Presets set it.")
        .only_in(WITH_AUDIO)
        .drives(&[OUTPUT_GAIN]),
    Spec::linear("rack.tempo", "Tempo", [20.0, 300.0], 120.0)
        .unit(Unit::Bpm)
        .help("The tempo on hardware, with no host, or with the clock set to internal.")
        .setup()
        .drives(&[BEAT_INCREMENT, BEAT_LENGTH]),
    Spec::choice("rack.clock", "Clock", &["host", "internal"], 0)
        .help("Follow the host's tempo and position, or run at the rack's own tempo.")
        .setup()
        .drives(&[OWN_CLOCK]),
    Spec::choice("rack.channel", "MIDI channel", CHANNELS, 0)
        .help("The channel that plays notes and moves controls.")
        .setup()
        .drives(&[CHANNEL]),
    Spec::linear("rack.pan", "Pan", [-100.0, 100.0], 0.0)
        .unit(Unit::Percent)
        .help("Moves the sound left or right, by turning the other side down.")
        .only_in(WITH_AUDIO)
        .drives(&BALANCE),
    Spec::switch("rack.mpe", "MPE", false)
        .help("Gives each note its own bend, pressure and timbre, on channels 2 to 16, whatever the MIDI channel is. A controller that announces MPE needs no switch.")
        .only_in(&[Entry::Instrument, Entry::Shuffle])
        .setup()
        .drives(&[MPE]),
    Spec::switch("rack.midi_clock", "MIDI clock", false)
        .help("Follows the MIDI clock, start and stop of a drum machine, in the standalone app and on a board. A DAW's own clock comes first.")
        .setup()
        .drives(&[MIDI_CLOCK]),
    Spec::linear("rack.volume", "Volume", [-60.0, 12.0], 0.0)
        .unit(Unit::Decibels)
        .help("The master volume, which no preset changes.")
        .only_in(WITH_AUDIO)
        .setup()
        .drives(&[VOLUME]),
];
