//! The ADSR.

use crate::word::{ONE, Word, state};

state! {
    /// A capacitor that charges towards one of three levels, on each update.
    ///
    /// ```text
    /// level += (aim − level)·rate, within 0..1
    ///
    /// attack: aim = 1½, until level = 1     decay: aim = sustain     release: aim = −1/256
    /// ```
    ///
    /// Aiming past the ends makes attack and release finish in their stated times.
    /// Every stage starts from the present level. One multiply.
    pub struct Envelope<W> {
        /// With 30 fraction bits.
        pub level: W,
        attacking: W,
    }
}

impl<W: Word> Envelope<W> {
    /// The stages are the rates of attack, decay and release, and the sustain's level.
    #[inline(always)]
    pub fn step(&mut self, [attack, decay, sustain, release]: [W; 4], gate: W, trigger: W) -> W {
        let attacking = trigger.pick(trigger, self.attacking);
        let aim = attacking.pick(W::of(ONE / 2 * 3), sustain);
        let rate = attacking.pick(attack, decay);
        let (aim, rate) = (gate.pick(aim, W::of(-ONE / 256)), gate.pick(rate, release));
        let level = self.level + (aim - self.level).times(rate);
        self.attacking = attacking.pick(level.below(ONE), W::of(0));
        self.level = level.between(0, ONE);
        self.level
    }
}
