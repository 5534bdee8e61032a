//! Edits by chance: a variation on a sound, and a new pattern.

use fastrand::Rng;
use gatefold_dsp::rack::STEP_PARAMS;
use gatefold_dsp::{Module, Param, Patch, Range, Unit};

/// The most that a knob moves, as a share of its travel.
const REACH: f64 = 0.05;

/// Small moves of the knobs that shape the tone. Levels and pitches stay, and so does a knob
/// at zero or at an end of its range: the sound keeps its loudness, its tuning and its parts.
pub fn sound(
    patch: &Patch,
    params: impl Iterator<Item = Param>,
    chance: &mut Rng,
) -> Vec<(Param, f64)> {
    let varies = |param: &Param| {
        let (value, (least, most)) = (patch.get(*param), param.range().bounds());
        let is_route = param.local_key().starts_with("mod");
        matches!(param.range(), Range::Continuous(..))
            && !matches!(param.unit(), Unit::Decibels | Unit::Semitones)
            && !matches!(param.key(), "synth.key_tracking" | "synth.filter_gain" | "rack.pan")
            && !is_route
            && !Module::GROOVE.contains(&param.module())
            && patch.is_on(param.module())
            && patch.uses(*param)
            && ![0.0, least, most].contains(&value)
    };
    let moved = |param: Param| {
        let (range, value) = (param.range(), patch.get(param));
        let moved = range.value_at(range.position_of(value) + REACH * (2.0 * chance.f64() - 1.0));
        // On a linear scale, a small value would be swamped.
        let bounds = [0.7 * value, 1.4 * value];
        (param, moved.clamp(bounds[0].min(bounds[1]), bounds[0].max(bounds[1])))
    };
    params.filter(varies).map(moved).collect()
}

/// A line in the minor pentatonic scale on `root`, which starts on that and favours it.
pub fn pattern(root: f64, chance: &mut Rng) -> Vec<(Param, f64)> {
    const INTERVALS: [f64; 10] = [0.0, 0.0, 0.0, 3.0, 5.0, 7.0, 7.0, 10.0, 12.0, 12.0];
    let steps = STEP_PARAMS.iter().enumerate().flat_map(|(index, step)| {
        let interval = if index == 0 { 0.0 } else { INTERVALS[chance.usize(..INTERVALS.len())] };
        let mut one_in = |count: u8| f64::from(chance.u8(..count) == 0);
        [
            (step.note, root + interval),
            (step.rest, if index == 0 { 0.0 } else { one_in(4) }),
            (step.accent, one_in(4)),
            (step.slide, one_in(6)),
            (step.gate, 50.0 + 30.0 * one_in(4)),
        ]
    });
    steps.collect()
}
