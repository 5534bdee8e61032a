//! The effects' low-frequency oscillator.

use super::curves::quarter_sine;
use super::{Inputs, Signal};
use crate::param::Register;
use crate::word::{ONE, Word, state};

/// The registers that set an [`Lfo`]'s speed.
#[derive(Clone, Copy)]
pub struct Speed {
    /// As [`Register::cycles_per_tick`] writes it.
    pub step: Register,
    pub sync: Register,
    /// As [`Register::cycles_per_beat`] writes it.
    pub cycles_per_beat: Register,
}

state! {
    /// A sine that moves on ticks. Synced, it is drawn to the beat clock's phase with a time
    /// constant of 128 ms, so that a jump of the host's position is no jump of the wave.
    pub struct Lfo<W> {
        /// At the end of this control period. A cycle is 2³².
        phase: W,
    }
}

impl<W: Word> Lfo<W> {
    #[inline(always)]
    pub fn new(inputs: &impl Inputs<W>, speed: Speed) -> Self {
        let synced = inputs.beat_phase(inputs.read(speed.cycles_per_beat));
        Self { phase: inputs.is_on(speed.sync).pick(synced, W::of(0)) }
    }

    /// Starts a control period.
    #[inline(always)]
    pub fn tick(&mut self, inputs: &impl Inputs<W>, speed: Speed) {
        let (mut step, is_synced) = (inputs.read(speed.step), inputs.is_on(speed.sync));
        if is_synced.may_be_set() {
            let cycles = inputs.read(speed.cycles_per_beat);
            let pull = (inputs.beat_phase(cycles) - self.phase).times(inputs.smoothing().down(4));
            let steady = inputs.signal(Signal::BeatsPerTick).times(cycles).up(6);
            step = is_synced.pick(steady + pull, step);
        }
        self.advance(step);
    }

    /// Starts a control period of one that is never synced.
    #[inline(always)]
    pub fn advance(&mut self, step: W) {
        self.phase = self.phase + step;
    }

    /// Moves on by many ticks at once. That is right, as it says, unless it is synced.
    pub fn skip(&mut self, inputs: &impl Inputs<W>, speed: Speed, ticks: i64) -> bool {
        self.advance(inputs.read(speed.step) * W::of(ticks as i32));
        !inputs.is_on(speed.sync).may_be_set()
    }

    /// The wave `lag` behind this one. It is −1 as a cycle starts, and 1 halfway.
    #[inline(always)]
    pub fn wave(&self, lag: W) -> W {
        quarter_sine(((self.phase - lag).down(1).magnitude() - W::of(ONE / 2)).up(1))
    }

    /// The same from 0 to 1.
    #[inline(always)]
    pub fn swell(&self, lag: W) -> W {
        (W::of(ONE / 2) + self.wave(lag).down(1)).at_least(W::of(0))
    }
}
