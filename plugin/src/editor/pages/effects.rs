//! The effects' pages.

use gatefold_dsp::effects::Kind;

use super::layout::Block::{Plate, Screen, Words};
use super::layout::{Block, Row, cells};
use super::modules::pedal;
use crate::editor::pictures::{
    clipping, decay, dynamics, octaves, poles, repeats, response, sweep, tremolo,
};

/// An effect's page for its studio circuit, and for its original one.
pub fn rows(effect: Kind) -> [&'static [Row]; 2] {
    match effect {
        Kind::Gate => [GATE; 2],
        Kind::Compressor => [COMPRESSOR; 2],
        Kind::Octaver => [OCTAVER, ORIGINAL_OCTAVER],
        Kind::Resonator => [RESONATOR, ORIGINAL_RESONATOR],
        Kind::Drive => [DRIVE; 2],
        Kind::Chorus => [CHORUS; 2],
        Kind::Flanger => [FLANGER; 2],
        Kind::Tremolo => [TREMOLO, ORIGINAL_TREMOLO],
        Kind::Delay => [DELAY, ORIGINAL_DELAY],
        Kind::Reverb => [REVERB; 2],
    }
}

/// The same as a [`pedal`], with smaller controls, for a dozen of them.
const fn crowded(pictures: &'static [Block], controls: &'static [Block]) -> [Row; 2] {
    let [top, foot] = pedal(pictures, controls);
    [top, Row { height: 124.0, scale: 1.15, ..foot }]
}

const GATE: &[Row] = &pedal(
    &[Screen(dynamics::gate_curve, 1.0), Screen(dynamics::gate_history, 1.9)],
    &[
        Plate("Opening", cells!["gate.threshold"]),
        Plate("Closing", cells!["gate.hold", "gate.release", "gate.range"]),
        Plate("Mains", cells!["gate.hum" => "Hum filter, Hz"]),
    ],
);

const COMPRESSOR: &[Row] = &pedal(
    &[Screen(dynamics::compressor_curve, 1.0), Screen(dynamics::compressor_history, 1.9)],
    &[
        Plate("Curve", cells!["compressor.threshold", "compressor.ratio", "compressor.knee"]),
        Plate("Times", cells!["compressor.attack", "compressor.release"]),
        Plate("Output", cells!["compressor.make_up", "compressor.mix"]),
    ],
);

const DRIVE: &[Row] = &pedal(
    &[Screen(clipping::clipping, 1.0), Screen(response::drive, 1.4)],
    &[
        Plate("Clipper", cells!["drive.type", "drive.gain"]),
        Plate("Voicing", cells!["drive.tone", "drive.cabinet"]),
        Plate("Output", cells!["drive.mix", "drive.level"]),
    ],
);

const CHORUS: &[Row] = &pedal(
    &[Screen(sweep::chorus, 1.0)],
    &[
        Plate("Sweep", cells!["chorus.rate", "chorus.note", "chorus.sync", "chorus.depth"]),
        Plate("Voices", cells!["chorus.voices", "chorus.delay", "chorus.width"]),
        Plate("Output", cells!["chorus.mix", "chorus.level"]),
    ],
);

const FLANGER: &[Row] = &pedal(
    &[Screen(sweep::flanger, 1.0), Screen(response::flanger, 1.0)],
    &[
        Plate("Sweep", cells!["flanger.rate", "flanger.note", "flanger.sync", "flanger.depth"]),
        Plate("Comb", cells!["flanger.delay", "flanger.feedback", "flanger.width"]),
        Plate("Output", cells!["flanger.mix", "flanger.level"]),
    ],
);

const REVERB: &[Row] = &crowded(
    &[Screen(decay::decay, 1.0)],
    &[
        Plate("Room", cells!["reverb.size", "reverb.decay", "reverb.pre_delay", "reverb.freeze"]),
        Plate(
            "Tail",
            cells!["reverb.damping", "reverb.low_cut", "reverb.modulation", "reverb.width"],
        ),
        Plate("Output", cells!["reverb.mix", "reverb.level"]),
    ],
);

const OCTAVES: &[Block] = &[Screen(octaves::octaves, 1.0), Screen(response::tone, 1.0)];
const LEVELS: Block = Plate(
    "Levels",
    cells!["octaver.two_down", "octaver.down", "octaver.dry", "octaver.up", "octaver.two_up", "octaver.level" => "All"],
);
const TRACKING: Block = Plate("Shift", cells!["octaver.response", "octaver.tone", "octaver.align"]);
const OCTAVER: &[Row] = &[
    Row { height: 170.0, growth: 1.0, scale: 1.0, blocks: OCTAVES },
    Row { height: 116.0, growth: 0.0, scale: 1.15, blocks: &[LEVELS, TRACKING] },
    Row {
        height: 116.0,
        growth: 0.0,
        scale: 1.15,
        blocks: &[
            Plate("Any interval", cells!["octaver.interval", "octaver.interval_level" => "Level"]),
            Plate("Detuned double", cells!["octaver.detune", "octaver.detune_level" => "Level"]),
            Plate("Swell", cells!["octaver.attack"]),
        ],
    },
];
const ORIGINAL_OCTAVER: &[Row] = &pedal(
    OCTAVES,
    &[
        LEVELS,
        TRACKING,
        Words(
            "As published",
            "Javier Otero Martínez's saxophone pedal: a 512-point phase vocoder in 16-bit words, one \
             octave down. He mixed 35 % dry with 65 % shifted.",
            &["FFT", "Advance phases", "Inverse FFT", "Overlap and add", "Stretch × 2"],
        ),
    ],
);

const POLES: &[Block] = &[Screen(poles::poles, 1.0), Screen(response::resonator, 1.9)];
const RESONATOR: &[Row] = &crowded(
    POLES,
    &[
        Plate("Peak", cells!["resonator.frequency", "resonator.resonance"]),
        Plate("Keys", cells!["resonator.follow", "resonator.transpose"]),
        Plate(
            "Envelope",
            cells!["resonator.envelope" => "Depth", "resonator.sensitivity", "resonator.release"],
        ),
        Plate(
            "LFO",
            cells!["resonator.lfo_depth" => "Depth", "resonator.lfo_rate" => "Rate", "resonator.lfo_note" => "Note", "resonator.lfo_sync" => "Sync"],
        ),
        Plate("Output", cells!["resonator.mix", "resonator.level"]),
    ],
);
const ORIGINAL_RESONATOR: &[Row] = &pedal(
    POLES,
    &[
        Plate(
            "Peak",
            cells![
                "resonator.frequency",
                "resonator.radius",
                "resonator.normalise",
                "resonator.level"
            ],
        ),
        Words(
            "As published",
            "Avelino Herrera's resonator has two poles, and zeros at z = ±1. Drag a pole toward the \
             circle and it rings longer; on the circle it rings for ever.",
            &["Input scale", "Zeros: x[n] − x[n−2]", "Poles: + 2a·y[n−1] − m²·y[n−2]", "Output"],
        ),
    ],
);

const WAVE: &[Block] = &[Screen(tremolo::tremolo, 1.0)];
const TREMOLO: &[Row] = &pedal(
    WAVE,
    &[
        Plate("Speed", cells!["tremolo.rate", "tremolo.note", "tremolo.sync"]),
        Plate("Wave", cells!["tremolo.shape", "tremolo.depth", "tremolo.stereo_phase"]),
        Plate("Output", cells!["tremolo.level"]),
    ],
);
const ORIGINAL_TREMOLO: &[Row] = &pedal(
    WAVE,
    &[
        Plate(
            "Steps",
            cells!["tremolo.period_step" => "Period", "tremolo.depth_step" => "Depth", "tremolo.level"],
        ),
        Words(
            "As published",
            "Garro Martínez, Costa and Sosa Páez's FPGA tremolo switches between the 16-bit signal \
             and a quieter copy made of shifts and adds. Its edges are hard, and each control has \
             seven steps.",
            &["16-bit input", "Shift and add", "Square-wave switch", "Output"],
        ),
    ],
);

const REPEATS: &[Block] = &[Screen(repeats::repeats, 1.0)];
const DELAY: &[Row] = &crowded(
    REPEATS,
    &[
        Plate("Time", cells!["delay.time", "delay.note", "delay.sync"]),
        Plate("Loop", cells!["delay.feedback", "delay.low_cut", "delay.high_cut", "delay.freeze"]),
        Plate(
            "Modulation",
            cells!["delay.modulation" => "Depth", "delay.modulation_rate" => "Rate"],
        ),
        Plate("Output", cells!["delay.ping_pong", "delay.ducking", "delay.mix", "delay.level"]),
    ],
);
const ORIGINAL_DELAY: &[Row] = &pedal(
    REPEATS,
    &[
        Plate(
            "Steps",
            cells!["delay.time_step" => "Time", "delay.mix_step" => "Mix", "delay.level"],
        ),
        Words(
            "As published",
            "Garro Martínez, Costa and Sosa Páez's FPGA delay is a 16-bit memory in which each repeat \
             is half of the last. It has seven times and seven mixes, and no multiplier.",
            &["16-bit input", "Half new, half old", "Memory", "Shift-and-add mixer", "Output"],
        ),
    ],
);
