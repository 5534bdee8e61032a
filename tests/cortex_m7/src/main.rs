//! Plays the same cases here and on a Cortex-M7 in QEMU, for `cargo xtask ports cortex-m7`.
//!
//! A line is a case, a hash of its samples and, on the M7, its instructions a frame: the mean, and
//! those of the worst block.
#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
mod board;

use gatefold_dsp::param::SampleRate;
use gatefold_dsp::{Entry, Frame, Param, Patch, Rack, Sample};

const BLOCK: usize = 48;
const BLOCKS: usize = 500;

struct Case {
    name: &'static str,
    settings: &'static [(&'static str, f64)],
    /// A sawtooth's spectrum has twice as many peaks as noise's.
    is_sawtooth: bool,
}

const fn case(name: &'static str, settings: &'static [(&'static str, f64)]) -> Case {
    Case { name, settings, is_sawtooth: false }
}

const CASES: [Case; 6] = [
    case("fast", &[]),
    Case { is_sawtooth: true, ..case("fast-on-a-sawtooth", &[]) },
    case("balanced", &[("octaver.response", 1.0)]),
    case("clean", &[("octaver.response", 2.0)]),
    case(
        "fast-with-a-fifth-and-attack",
        &[("octaver.interval_level", 70.0), ("octaver.attack", 200.0)],
    ),
    case("original", &[("octaver.circuit", 1.0)]),
];

/// Gives the hash. `around` is handed each block's work to do.
fn play(case: &Case, mut around: impl FnMut(&mut dyn FnMut())) -> u32 {
    let mut patch = Patch::default();
    for &(key, value) in [("octaver.on", 1.0), ("octaver.dry", 0.0)].iter().chain(case.settings) {
        patch.set_nearest(Param::named(key), value);
    }
    let mut rack = Rack::new(Entry::Effect, SampleRate::new(48_000.0).expect("a rate"), &patch);
    let (mut state, mut hash, mut loudest) = (1_i32, 0_u32, Sample::ZERO);
    let (factor, step) = if case.is_sawtooth { (1, 9_842_633) } else { (1_664_525, 1_013_904_223) };
    for _ in 0..BLOCKS {
        let mut frames: [Frame; BLOCK] = core::array::from_fn(|_| {
            state = state.wrapping_mul(factor).wrapping_add(step);
            [Sample::from_bits(state >> 9); 2]
        });
        around(&mut || rack.process_frames(&mut frames, &mut ()));
        for sample in frames.as_flattened() {
            hash = hash.wrapping_mul(31).wrapping_add(sample.to_bits() as u32);
            loudest = loudest.max(*sample);
        }
    }
    assert!(loudest > Sample::from_bits(1 << 18), "{} made no sound", case.name);
    hash
}

#[cfg(not(target_os = "none"))]
fn main() {
    for case in &CASES {
        println!("{} {:08x}", case.name, play(case, |work| work()));
    }
}
