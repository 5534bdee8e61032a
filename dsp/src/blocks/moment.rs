//! What the rack tells a module along with each span of frames.

use super::clock::BeatClock;
use crate::format::Coeff;
use crate::midi::Zones;
use crate::param::{CONTROL_PERIOD, Registers};

/// The rack's state at the first frame of a span.
///
/// A span is 1 to [`CONTROL_PERIOD`] frames and never crosses a tick. Where
/// spans are cut depends on the host's blocks, so no result may depend on it.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub registers: &'a Registers,
    pub clock: &'a BeatClock,
    /// Frames since the rack was reset.
    pub time: u64,
    /// The rate for [`Smoother::tick`](super::Smoother::tick).
    pub smoothing: Coeff,
    /// The step for [`Smoother::fade`](super::Smoother::fade).
    pub fade_step: Coeff,
    /// The latest note played on the rack's channel.
    pub note: Option<u8>,
    pub zones: Zones,
    /// Whether the voice has its sequencer's steps rounded down to whole frames.
    pub whole_frame_steps: bool,
}

impl Moment<'_> {
    /// Frames since the latest tick.
    #[inline]
    pub fn offset(&self) -> usize {
        (self.time % CONTROL_PERIOD as u64) as usize
    }

    /// Whether the span starts on a tick.
    #[inline]
    pub fn is_tick(&self) -> bool {
        self.offset() == 0
    }
}
