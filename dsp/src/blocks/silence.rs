//! How a tail ends in exact zero.

use crate::format::{Frame, Sample};
use crate::param::CONTROL_PERIOD;
use crate::word::{Word, state};

const THRESHOLD_BITS: u32 = 8;
/// −96 dBFS, the level below which a tail may be dropped.
pub const SILENCE_THRESHOLD: Sample = Sample::from_bits(1 << THRESHOLD_BITS);

/// Whether every sample is exactly zero.
#[inline(always)]
pub fn is_silent(frames: &[Frame]) -> bool {
    frames.first().is_none_or(|[left, _]| left.to_bits() == 0)
        && frames.as_flattened().iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0
}

state! {
    /// Times the quiet in a loop, which could otherwise ring for ever on its last
    /// few bits. A frame is quiet if its input is zero and its tail is from
    /// −[`SILENCE_THRESHOLD`] to just under that.
    pub struct SilenceTimer<W> {
        /// The frames since the last control period that was not quiet. It is
        /// negative once the time has run out.
        quiet_frames: W,
    }
}

impl<W: Word> SilenceTimer<W> {
    /// For a loop that is empty.
    #[inline(always)]
    pub fn expired() -> Self {
        Self { quiet_frames: W::of(-1) }
    }

    #[inline(always)]
    pub fn restart_if(&mut self, flag: W) {
        self.quiet_frames = flag.pick(W::of(0), self.quiet_frames);
    }

    /// A flag that is set if any of a tail is beyond the threshold.
    #[inline(always)]
    pub fn is_audible(tail: &[W]) -> W {
        W::any_beyond(tail, THRESHOLD_BITS)
    }

    /// Restarts unless all of a span is quiet.
    #[inline(always)]
    pub fn observe(&mut self, input: &[[W; 2]], tail: &[[W; 2]]) {
        let mut sounds = W::any_nonzero(input.as_flattened());
        if sounds.not().may_be_set() {
            sounds = sounds.or(Self::is_audible(tail.as_flattened()));
        }
        self.restart_if(sounds);
    }

    /// Starts a control period. The time runs out once the quiet has outlasted `wait` frames.
    #[inline(always)]
    pub fn tick(&mut self, wait: W) {
        let frames = self.quiet_frames;
        let next = (frames - wait).pick(frames + W::of(CONTROL_PERIOD as i32), W::of(-1));
        self.quiet_frames = frames.pick(frames, next);
    }

    /// A flag that is set while the loop is to be empty.
    #[inline(always)]
    pub fn has_expired(&self) -> W {
        self.quiet_frames
    }
}
