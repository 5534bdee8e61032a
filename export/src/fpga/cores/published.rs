//! The original tuner, tremolo and delay, which are state machines with no multiplier.

use gatefold_dsp::Module;
use gatefold_dsp::effects::delay::original::longest_step;
use gatefold_dsp::tuner::original::{Limits, PERIOD_FRACTION};

use crate::fpga::memory::{PUBLISHED_WORD_BITS, delay_frames};
use crate::fpga::{Build, Core, Cost, Package, Plan};
use crate::{Circuit, Refusal};

/// Their cores. The studio tuner only feeds a display, and has none.
pub const CORES: &[Core] = &[
    Core {
        circuits: &[Circuit::new(Module::Tuner, "original")],
        entity: "original_tuner",
        fixed: &[],
        plan: original_tuner,
    },
    Core {
        circuits: &[Circuit::new(Module::Tremolo, "original")],
        entity: "original_tremolo",
        fixed: &[],
        plan: |_| Ok(Plan { cost: ORIGINAL_TREMOLO, ..Plan::default() }),
    },
    Core {
        circuits: &[Circuit::new(Module::Delay, "original")],
        entity: "original_delay",
        fixed: &[],
        plan: original_delay,
    },
];

const ORIGINAL_TUNER: Cost = Cost { cells: 900, frame_clocks: 40, ..Cost::FREE };
const ORIGINAL_TREMOLO: Cost = Cost { cells: 190, frame_clocks: 20, ..Cost::FREE };
const ORIGINAL_DELAY: Cost = Cost { cells: 300, frame_clocks: 26, ..Cost::FREE };

fn original_tuner(build: &Build) -> Result<Plan, Refusal> {
    let limits = Limits::new(build.rate);
    let mut zone_ends = Vec::new();
    let mut too_short = limits.shortest - 1;
    for (longest, [from, to]) in limits.longest.into_iter().zip(limits.in_tune) {
        zone_ends.extend([too_short, from - 1, to, longest]);
        too_short = longest;
    }
    // A count that has outgrown these bits is still too long once its lead is taken from it.
    let bits = (too_short + (1 << PERIOD_FRACTION)).ilog2() + 1;
    let package = Package::new("original_tuner_limits", "The tuner's constants at this rate.")
        .natural("decay_shift", limits.decay_shift)
        .comment("The frames for which a reading stands.")
        .natural("hold", limits.hold)
        .comment("For each string from E4 down to E2, the longest period that is too short for it,")
        .comment("sharp, in tune and flat. Periods are in 256ths of a frame.")
        .table("zone_ends", bits, zone_ends);
    Ok(Plan { cost: ORIGINAL_TUNER, packages: vec![package] })
}

fn original_delay(build: &Build) -> Result<Plan, Refusal> {
    let capacity = delay_frames(build);
    let sizes = Package::new("original_delay_sizes", "The original delay's lengths, in frames.")
        .natural("capacity", capacity)
        .natural("longest_step", longest_step(build.rate));
    let cost = Cost { bulk_bits: 2 * capacity * PUBLISHED_WORD_BITS, ..ORIGINAL_DELAY };
    Ok(Plan { cost, packages: vec![sizes] })
}
