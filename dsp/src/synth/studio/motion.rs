//! What moves one note besides its two envelopes: the player, drift and the matrix's sources.

use super::envelope::Envelope;
use super::expression::{Controls, Expression, Played, Touch};
use super::lfo::{NoteLfo, Shaper, hash, synced_step, triangle};
use super::matrix::{Destination, Routes, Source, Sources};
use super::modulation::SharedModulation;
use super::note::Key;
use super::registers::*;
use crate::blocks::Inputs;
use crate::blocks::curves::{exp2, quarter_sine};
use crate::param::{CONTROL_PERIOD, Register};
use crate::word::{ONE, UNIT, Word, q30, state};

/// The matrix, and its sources as they stand for one note.
pub struct Matrix<'a, W, I> {
    pub routes: &'a Routes,
    pub inputs: &'a I,
    pub sources: Sources<W>,
}

impl<W: Word, I: Inputs<W>> Matrix<'_, W, I> {
    #[inline(always)]
    pub fn set(&mut self, source: Source, value: W) {
        self.sources[source as usize] = value;
    }

    /// See [`Routes::sum`].
    #[inline(always)]
    pub fn sum(&self, destination: Destination) -> Option<W> {
        self.routes.sum(self.inputs, &self.sources, destination)
    }

    /// The sum, `2^bits` octaves at full depth, as a pitch.
    #[inline(always)]
    pub fn octaves(&self, destination: Destination, bits: u32) -> W {
        match self.sum(destination) {
            Some(sum) => sum.between(-2 * UNIT, 2 * UNIT).up(bits),
            None => W::of(0),
        }
    }

    /// The sum, kept within ±1, with 30 fraction bits.
    #[inline(always)]
    pub fn share(&self, destination: Destination) -> Option<W> {
        Some(self.sum(destination)?.between(-UNIT, UNIT - 1).up(6))
    }

    /// `rate` up to 16 times faster or slower, and at most 1. A time's rate falls as it grows.
    #[inline(always)]
    fn scaled(&self, rate: W, destination: Destination, is_time: bool) -> W {
        let Some(sum) = self.sum(destination) else { return rate };
        let octaves = if is_time { sum.negated() } else { sum }.between(-UNIT, UNIT).up(2);
        rate.times(exp2(octaves.below(4 * UNIT))).between(1, ONE >> 4).up(4)
    }

    /// An envelope's stages, whose times `destinations` move.
    #[inline(always)]
    pub fn stages(&self, registers: [Register; 4], destinations: [Destination; 3]) -> [W; 4] {
        let [attack, decay, sustain, release] = registers;
        [
            self.scaled(self.inputs.read(attack), destinations[0], true),
            self.scaled(self.inputs.read(decay), destinations[1], true),
            self.inputs.read(sustain),
            self.scaled(self.inputs.read(release), destinations[2], true),
        ]
    }
}

state! {
    /// It changes only on updates. A processor leaves it alone while the player has done nothing
    /// more than move the lead channel's wheels, and the patch has no route and no drift.
    pub struct Motion<W> {
        expression: Expression<W>,
        random: W,
        envelope: Envelope<W>,
        lfo: NoteLfo<W>,
        /// How far a route to its rate has put the shared LFO ahead, for this note.
        lead: W,
        shaper: Shaper<W>,
        /// The phases of two slow sines, or 0 until there is drift.
        drift: [W; 2],
    }
}

impl<W: Word> Motion<W> {
    /// Gives what the player does, and fills in the sources that do not wait for the matrix.
    #[inline(always)]
    pub fn begin(
        &mut self,
        matrix: &mut Matrix<W, impl Inputs<W>>,
        shared: &SharedModulation<W>,
        key: &Key<W>,
        player: (&Controls<W>, &Touch<W>),
    ) -> Played<W> {
        let (inputs, mut lfo) = (matrix.inputs, shared.lfo_value);
        if matrix.routes.reach(Destination::Lfo1Rate) {
            lfo = self.shaper.step(shared.lfo.shaper.phase + self.lead, inputs.read(LFO_WAVE));
        }
        let played = self.expression.update(inputs, shared, player, key.trigger, lfo);
        if !matrix.routes.is_empty() {
            self.random = key.trigger.pick(hash(self.random + key.seed(shared)), self.random);
        }
        for (source, value) in [
            (Source::Envelope3, self.envelope.level),
            (Source::Lfo1, lfo),
            (Source::Lfo2, self.lfo.value),
            (Source::Random, self.random.down(1)),
            (Source::Wheel, played.wheel),
            (Source::Bend, played.bend),
            (Source::Pressure, played.pressure),
            (Source::Timbre, played.timbre),
            (Source::Breath, played.breath),
            (Source::Expression, played.expression),
        ] {
            matrix.set(source, value);
        }
        played
    }

    /// Moves the third envelope and the LFOs on, at the rates that the matrix gives them.
    #[inline(always)]
    pub fn step(&mut self, matrix: &mut Matrix<W, impl Inputs<W>>, key: &Key<W>) {
        use Destination::*;

        let inputs = matrix.inputs;
        if matrix.routes.reach(Lfo1Rate) {
            let free = inputs.read(LFO_RATE).up(CONTROL_PERIOD.ilog2());
            let step = inputs.is_on(LFO_SYNC).pick(synced_step(inputs, LFO_NOTE), free);
            self.lead = self.lead + (matrix.scaled(step, Lfo1Rate, false) - step);
        }
        if matrix.routes.read(Source::Envelope3) {
            let stages = matrix.stages(ENV3_STAGES, [Env3Attack, Env3Decay, Env3Release]);
            matrix.set(Source::Envelope3, self.envelope.step(stages, key.gate, key.trigger));
        }
        if matrix.routes.read(Source::Lfo2) {
            let step = matrix.scaled(NoteLfo::nominal_step(inputs), Lfo2Rate, false);
            self.lfo.step(inputs, step, key.trigger, self.random.up(7));
            matrix.set(Source::Lfo2, self.lfo.value);
        }
    }

    /// How far each oscillator has wandered, as a pitch. Each follows a sine of 0.1 to 0.4 Hz,
    /// whose rate the note's place and the oscillator decide, from a random phase.
    #[inline(always)]
    pub fn drift(
        &mut self,
        inputs: &impl Inputs<W>,
        shared: &SharedModulation<W>,
        key: &Key<W>,
    ) -> [W; 2] {
        let (depth, mut pitches) = (inputs.read(DRIFT), [W::of(0); 2]);
        if depth.above(0).may_be_set() {
            let mut start = key.seed(shared);
            for ((phase, pitch), centre) in self.drift.iter_mut().zip(&mut pitches).zip([0.2, 0.31])
            {
                // The smoothers' rate is a tick over 8 ms, and a cycle is 4.
                let hertz = W::of(q30(0.032 * centre)) + key.pan.times(W::of(q30(0.032 * 0.09)));
                start = hash(start);
                let running = phase.differs(W::of(0)).pick(*phase, start);
                *phase = depth.above(0).pick(running + inputs.smoothing().times(hertz), *phase);
                *pitch = quarter_sine(triangle(*phase)).times(depth);
            }
        }
        pitches
    }
}
