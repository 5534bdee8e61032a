//! The LFOs: one that all notes share, and one for each.

use super::registers::*;
use crate::blocks::Ramp;
use crate::blocks::curves::quarter_sine;
use crate::blocks::{Inputs, Signal};
use crate::param::Register;
use crate::word::{ONE, Word, state};

/// The next of a linear congruential sequence. `stream` must be even.
#[inline(always)]
pub fn scramble<W: Word>(word: W, stream: W) -> W {
    stream + W::of(1_013_904_223) + word * W::of(1_664_525)
}

/// A word that seems unrelated to `seed`, however near two seeds are.
#[inline(always)]
pub fn hash<W: Word>(seed: W) -> W {
    let mixed = scramble(seed + seed.down(15), W::of(0)) * W::of(0x2C1B_3C6D);
    (mixed + mixed.down(13)) * W::of(0x297A_2D39)
}

/// From −1 to 1 with 30 fraction bits, and rising through 0 as a cycle starts.
#[inline(always)]
pub fn triangle<W: Word>(phase: W) -> W {
    (phase + W::of(ONE)).pick(W::of(i32::MIN) - phase, phase)
}

/// The step of an LFO's phase on each tick, when it is synced to the note value in `register`.
#[inline(always)]
pub fn synced_step<W: Word>(inputs: &impl Inputs<W>, register: Register) -> W {
    inputs.signal(Signal::BeatsPerTick).times(inputs.read(register)).up(6)
}

state! {
    /// Turns a phase into a wave.
    pub struct Shaper<W> {
        pub phase: W,
        random: W,
    }
}

impl<W: Word> Shaper<W> {
    /// From −1 to 1 with 30 fraction bits.
    #[inline(always)]
    pub fn step(&mut self, phase: W, wave: W) -> W {
        let next = phase.pick(self.random, scramble(self.random, W::of(0)));
        self.random = self.phase.pick(next, self.random);
        self.phase = phase;

        let triangle = triangle(phase);
        let saw = W::of(0) - (phase + W::of(i32::MIN)).down(1);
        let square = phase.pick(W::of(-ONE), W::of(ONE));
        let stepped = wave.above(3).pick(self.random.down(1), square);
        let straight = wave.above(2).pick(stepped, wave.above(1).pick(saw, triangle));
        wave.above(0).pick(straight, quarter_sine(triangle))
    }
}

state! {
    /// Free, its phase runs whether or not notes sound. Synced, it is the beat
    /// clock's position times the cycles in a beat.
    pub struct Lfo<W> {
        pub free: Ramp<W>,
        pub shaper: Shaper<W>,
    }
}

impl<W: Word> Lfo<W> {
    /// Its value now.
    #[inline(always)]
    pub fn step(&mut self, inputs: &impl Inputs<W>) -> W {
        let (beats, fraction) = (inputs.signal(Signal::Beats), inputs.signal(Signal::BeatFraction));
        let cycles = inputs.read(LFO_NOTE);
        let synced = (beats * cycles + fraction.times(cycles)).up(8);
        let phase = inputs.is_on(LFO_SYNC).pick(synced, self.free.value);
        self.shaper.step(phase, inputs.read(LFO_WAVE))
    }
}

state! {
    /// A note's own. If it does not restart, it starts at a random phase, or when synced keeps
    /// to the song.
    pub struct NoteLfo<W> {
        phase: W,
        shaper: Shaper<W>,
        fade: W,
        pub value: W,
    }
}

impl<W: Word> NoteLfo<W> {
    /// The step of its phase on each tick, before modulation.
    #[inline(always)]
    pub fn nominal_step(inputs: &impl Inputs<W>) -> W {
        inputs.is_on(LFO2_SYNC).pick(synced_step(inputs, LFO2_NOTE), inputs.read(LFO2_RATE))
    }

    #[inline(always)]
    pub fn step(&mut self, inputs: &impl Inputs<W>, step: W, trigger: W, random: W) {
        let (zero, is_synced) = (W::of(0), inputs.is_on(LFO2_SYNC));
        let restarts = inputs.is_on(LFO2_RESTART);
        let keeps_time = is_synced.and(restarts.not());
        let step = step - keeps_time.pick(Self::nominal_step(inputs), zero);
        self.phase = trigger.pick(restarts.or(is_synced).pick(zero, random), self.phase + step);
        self.shaper.random = trigger.pick(scramble(random, zero), self.shaper.random);
        let phase = self.phase + keeps_time.pick(inputs.beat_phase(inputs.read(LFO2_NOTE)), zero);
        let fade = trigger.pick(zero, self.fade);
        self.fade = fade + inputs.read(LFO2_FADE).at_most(W::of(ONE) - fade);
        self.value = self.shaper.step(phase, inputs.read(LFO2_WAVE)).times(self.fade);
    }
}
