//! One circuit of an effect, as a processor runs it.

use super::circuit::LineLength;
use crate::blocks::Moment;
use crate::format::Frame;
use crate::param::{Reach, Register};
use crate::word::{Isa, Scalar, UNIT};

/// What a gate or a compressor is doing now, in decibels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dynamics {
    /// The peak of its input.
    pub level: f32,
    /// How far it has turned that down.
    pub reduction: f32,
}

impl Dynamics {
    /// The least level that it tells, and the most reduction.
    pub const RANGE: f32 = 96.0;

    pub(super) fn new(peak: Scalar, gain: f64) -> Self {
        let decibels = |ratio: f64| (20.0 * libm::log10(ratio) as f32).max(-Self::RANGE);
        Self { level: decibels(f64::from(peak.0) / f64::from(UNIT)), reduction: -decibels(gain) }
    }
}

/// A running circuit. It takes and gives samples within [`LIMIT`](crate::format::LIMIT).
pub trait Effect: Send {
    /// Forgets all sound and settles its controls. It is called on a tick, on
    /// the audio thread, and so must be cheap.
    fn reset(&mut self, moment: &Moment);

    /// Starts a control period.
    fn tick(&mut self, _moment: &Moment) {}

    /// Hears the span's input before the dry path is delayed to line up with it.
    fn listen(&mut self, _moment: &Moment, _frames: &[Frame]) {}

    /// Processes a span in place.
    fn process(&mut self, moment: &Moment, frames: &mut [Frame]);

    /// Whether silence in would give exact silence out from here on.
    fn is_quiet(&self) -> bool;

    /// Lets a span of silence pass unread, in place of `listen` and `process`,
    /// if that comes to the same. Says whether it did.
    fn rest(&mut self, _frames: usize) -> bool {
        false
    }

    /// Whether [`catch_up`](Self::catch_up) can stand for any number of silent control periods
    /// from here, while the registers, the tempo and the latest note stay as they are.
    fn can_pause(&mut self, _moment: &Moment) -> bool {
        false
    }

    /// Does what so many ticks would, in a time that does not grow with them.
    fn catch_up(&mut self, _moment: &Moment, _ticks: u64) {}

    /// How many frames it sounds after its input ends; `u64::MAX` for ever.
    fn tail(&self, moment: &Moment) -> u64;

    /// What it hears and does, if it works by level.
    fn dynamics(&self) -> Option<Dynamics> {
        None
    }
}

/// A circuit whose VHDL twin is written by hand.
pub trait ByHand: Effect + Sized + 'static {
    /// A setting that it takes up only when it is reset. When that changes, it is
    /// faded to dry and reset.
    const VARIANT: Option<Register> = None;
    /// Its delay lines.
    const LINES: &[LineLength] = &[];

    fn new(isa: Isa, reach: &dyn Reach) -> Self;
}
