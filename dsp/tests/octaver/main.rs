//! The octaver: its arithmetic against mathematics, and its sound in the player's units.

mod arithmetic;
mod controls;
mod original;
mod playing;
mod sound;
mod stream;

use gatefold_testkit::Recording;

const RATE: f64 = 48_000.0;
const STUDIO: [&str; 3] =
    ["octaver.response=fast", "octaver.response=balanced", "octaver.response=clean"];
const ORIGINAL: &str = "octaver.circuit=original";
const VARIANTS: [&str; 4] = [STUDIO[0], STUDIO[1], STUDIO[2], ORIGINAL];
/// Each voice alone, and its ratio.
const VOICES: [(&str, f64); 6] = [
    ("octaver.down=100", 0.5),
    ("octaver.down=0 octaver.two_down=100", 0.25),
    ("octaver.down=0 octaver.up=100", 2.0),
    ("octaver.down=0 octaver.two_up=100", 4.0),
    ("octaver.down=0 octaver.interval_level=100 octaver.interval=6.5", 1.455_653_182_842),
    ("octaver.down=0 octaver.detune_level=100 octaver.detune=-30", 0.982_820_598_545),
];
const EVERY_VOICE: &str = "octaver.on=on octaver.two_down=60 octaver.up=50 octaver.two_up=20 \
    octaver.interval_level=30 octaver.detune_level=40 octaver.attack=30 octaver.tone=3000";

/// The shifted sound alone: one octave down, unless `settings` say otherwise.
fn shifted(rate: f64, settings: &str, input: &[f32]) -> Vec<f32> {
    let settings = format!("octaver.on=on octaver.dry=0 octaver.down=100 {settings}");
    Recording::effect(rate, &settings, &[], input).left
}

/// How far `got` is from `wanted`, in decibels below `wanted`.
fn match_db(got: &[f32], wanted: &[f32]) -> f64 {
    use gatefold_testkit::measure::{db, rms};
    let error: Vec<_> = got.iter().zip(wanted).map(|(got, wanted)| got - wanted).collect();
    db(rms(wanted) / rms(&error))
}
