//! What moves the studio resonator's pitch by itself.

use super::params::{ENVELOPE, FULL_LEVEL, LFO_DEPTH, RELEASE, SENSITIVITY, SPEED};
use crate::blocks::{Follower, Inputs, Lfo};
use crate::word::{ONE, State, UNIT, Word, state};

state! {
    /// `octaves = envelope·min(1, sensitivity·level) + depth·sin(phase)`, on ticks. The level
    /// rises at once, and the pitch's own smoothing gives the attack.
    pub struct Wah<W> {
        follower: Follower<W>,
        lfo: Lfo<W>,
    }
}

#[inline(always)]
fn follows<W: Word>(inputs: &impl Inputs<W>) -> W {
    inputs.read(ENVELOPE).differs(W::of(0))
}

impl<W: Word> Wah<W> {
    pub fn new(inputs: &impl Inputs<W>) -> Self {
        Self { follower: State::zeroed(), lfo: Lfo::new(inputs, SPEED) }
    }

    #[inline(always)]
    pub fn listen(&mut self, inputs: &impl Inputs<W>, span: &[[W; 2]]) {
        self.follower.listen(follows(inputs), span);
    }

    /// The sine's part of the octaves.
    #[inline(always)]
    pub fn sway(&self, inputs: &impl Inputs<W>) -> W {
        let depth = inputs.read(LFO_DEPTH);
        if depth.above(0).may_be_set() { depth.times(self.lfo.wave(W::of(0))) } else { W::of(0) }
    }

    /// Moves the sine on by many ticks at once, and says whether it is free and unheard.
    pub fn skip(&mut self, inputs: &impl Inputs<W>, ticks: i64) -> bool {
        self.lfo.skip(inputs, SPEED, ticks) && !inputs.is_on(LFO_DEPTH).may_be_set()
    }

    /// Starts a control period, and gives the octaves.
    #[inline(always)]
    pub fn tick(&mut self, inputs: &impl Inputs<W>) -> W {
        self.lfo.tick(inputs, SPEED);
        let rates = [W::of(ONE - 1), inputs.read(RELEASE)];
        let level = self.follower.tick(follows(inputs), inputs.read(FULL_LEVEL), rates);
        let share = level.up(6).times(inputs.read(SENSITIVITY)).at_most(W::of(UNIT));
        share.up(6).times(inputs.read(ENVELOPE)) + self.sway(inputs)
    }
}
