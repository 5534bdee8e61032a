//! The shuffler: swing for MIDI.

pub mod params;
mod queue;
pub mod stream;
mod warp;

pub use params::{PARAMS, swing_percent};
pub(crate) use queue::{Shuffler, Source};
pub use warp::{Warp, is_triplet};

use crate::blocks::clock::TICK_BITS;
use crate::param::Registers;

impl Warp {
    /// The warp that the registers ask for, in ticks, whether the shuffler is on or not.
    pub fn of(registers: &Registers) -> Self {
        const { assert!(params::AMOUNT_BITS == TICK_BITS - 2, "the amount is a sixteenth's lag") };
        let eighths = u32::from(registers.flag(params::GRID));
        Self {
            step: 1 << (params::AMOUNT_BITS + eighths),
            lag: (registers.word(params::AMOUNT) as u32) << eighths,
            stretch: !registers.flag(params::CIRCUIT),
        }
    }
}
