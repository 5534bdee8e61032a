//! A choice of wave or filter that changes with no click.

use crate::blocks::{Inputs, Ramp, Signal};
use crate::word::{ONE, Word, state};

state! {
    /// Crossfades from the last choice to the new one. A further change waits until that is done.
    pub struct Choice<W> {
        pub old: W,
        pub new: W,
        /// The old one's share.
        pub share: Ramp<W>,
    }
}

impl<W: Word> Choice<W> {
    #[inline(always)]
    pub fn update(&mut self, inputs: &impl Inputs<W>, choice: W, waking: W) {
        let is_settled = self.share.value.below(1);
        let starts = is_settled.and(choice.differs(self.new));
        self.old = is_settled.pick(self.new, self.old);
        self.new = is_settled.or(waking).pick(choice, self.new);
        self.share.value = starts.pick(W::of(ONE), self.share.value);
        let rest = (self.share.value - inputs.signal(Signal::FadeStep)).at_least(W::of(0));
        self.share.ramp_exactly_to(waking.pick(W::of(0), rest), waking);
    }

    /// False only if the old choice has no share in this control period.
    #[inline(always)]
    pub fn may_be_fading(&self) -> bool {
        self.share.is_live().may_be_set()
    }
}
