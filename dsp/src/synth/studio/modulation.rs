//! What all notes share: the LFO, the wheels, and the coefficients that they move.

use super::choice::Choice;
use super::filter::{GENTLE, RESONANCE_OCTAVES};
use super::lfo::Lfo;
use super::matrix::Destination;
use super::registers::*;
use super::structure::Structure;
use super::unison;
use crate::blocks::Inputs;
use crate::blocks::Ramp;
use crate::blocks::curves::{exp2, octaves};
use crate::word::{ONE, Word, q30, state};

/// At full resonance, the filter's input is this much less.
pub const RESONANCE_TRIM: f64 = 0.6;

state! {
    /// The coefficients that move on every frame, in the order of [`Destination::RAMPED`].
    pub struct Ramps<W> {
        /// Of the two oscillators, the sub, the noise and the ring modulator.
        pub levels: [Ramp<W>; 5],
        pub widths: [Ramp<W>; 2],
        pub fm: Ramp<W>,
        pub damping: Ramp<W>,
        pub drive: Ramp<W>,
    }
}

impl<W: Word> Ramps<W> {
    #[inline(always)]
    pub fn each(&mut self) -> [&mut Ramp<W>; Destination::RAMPED.len()] {
        let Self { levels: [a, b, c, d, e], widths: [f, g], fm, damping, drive } = self;
        [a, b, c, d, e, f, g, fm, damping, drive]
    }
}

state! {
    /// How far the LFO and the wheels reach, as of the latest tick.
    pub struct Depths<W> {
        pub bend_range: W,
        pub wheel_vibrato: W,
        tune: W,
        lfo_pitch: W,
        cutoff: W,
        wheel_cutoff: W,
        lfo_cutoff: W,
    }
}

impl<W: Word> Depths<W> {
    /// ```text
    /// pitch  = tune + bend·bend_range + lfo·(lfo_pitch + wheel·wheel_vibrato)
    /// cutoff = cutoff + lfo·lfo_cutoff + wheel·wheel_cutoff
    /// ```
    #[inline(always)]
    pub fn apply(&self, lfo: W, bend: W, wheel: W, bend_range: W) -> (W, W) {
        let vibrato = self.lfo_pitch + wheel.times(self.wheel_vibrato);
        (
            self.tune + bend.times(bend_range) + lfo.times(vibrato),
            self.cutoff + wheel.times(self.wheel_cutoff) + lfo.times(self.lfo_cutoff),
        )
    }
}

/// `√2·2^(−5.82·resonance)`
#[inline(always)]
pub fn damping_of<W: Word>(resonance: W) -> W {
    exp2(resonance.times(W::of(octaves(-RESONANCE_OCTAVES)))).times(W::of(q30(GENTLE)))
}

/// A pulse's width, within 2 to 98 %.
#[inline(always)]
pub fn width_of<W: Word>(width: W) -> W {
    width.between(q30(0.02), q30(0.98))
}

state! {
    /// ```text
    /// width = width + lfo·lfo_width
    /// level = level·gain, and for the oscillators over √unison
    /// gain  = filter_gain·(1 − 0.6·resonance²)
    /// ```
    pub struct SharedModulation<W> {
        pub lfo: Lfo<W>,
        pub lfo_value: W,
        /// Those of the keyboard's lead channel.
        pub wheels: [W; 2],
        pub depths: Depths<W>,
        pub gain: W,
        pub ramps: Ramps<W>,
        pub stereo: Ramp<W>,
        pub waves: [Choice<W>; 2],
        pub filter_type: Choice<W>,
        pub filter_slope: Choice<W>,
    }
}

impl<W: Word> SharedModulation<W> {
    /// Runs at the start of every span, even in silence.
    #[inline(always)]
    pub fn follow(&mut self, inputs: &impl Inputs<W>) {
        self.lfo.free.slope = inputs.read(LFO_RATE);
    }

    /// The gain of each of [`Ramps::levels`].
    #[inline(always)]
    pub fn gains(&self, structure: &Structure) -> [W; 5] {
        let copy = self.gain.times(W::of(unison::LEVELS[structure.copies - 1]));
        [copy, copy, self.gain, self.gain, copy]
    }

    /// Runs on ticks while notes sound, and when the first one starts, with `waking` set.
    #[inline(always)]
    pub fn update(&mut self, inputs: &impl Inputs<W>, structure: &Structure, waking: W) {
        let lfo = self.lfo.step(inputs);
        (self.lfo_value, self.wheels) = (lfo, WHEELS.map(|wheel| inputs.read(wheel)));
        self.depths = Depths {
            bend_range: inputs.read(BEND_RANGE),
            wheel_vibrato: inputs.read(WHEEL_VIBRATO),
            tune: inputs.read(TUNE),
            lfo_pitch: inputs.read(LFO_PITCH),
            cutoff: inputs.read(CUTOFF),
            wheel_cutoff: inputs.read(WHEEL_CUTOFF),
            lfo_cutoff: inputs.read(LFO_CUTOFF),
        };
        for (ramp, register) in self.ramps.widths.iter_mut().zip(WIDTHS) {
            let width = inputs.read(register) + lfo.times(inputs.read(LFO_WIDTH));
            ramp.ramp_exactly_to(width_of(width), waking);
        }

        let resonance = inputs.read(RESONANCE).between(0, ONE);
        self.ramps.damping.ramp_exactly_to(damping_of(resonance), waking);
        let trim = W::of(ONE) - resonance.times(resonance).times(W::of(q30(RESONANCE_TRIM)));
        self.gain = inputs.read(FILTER_GAIN).times(trim);
        let gains = self.gains(structure);
        for ((ramp, register), gain) in self.ramps.levels.iter_mut().zip(LEVELS).zip(gains) {
            ramp.ramp_exactly_to(inputs.read(register).times(gain), waking);
        }

        let Ramps { drive, fm, .. } = &mut self.ramps;
        for (ramp, register) in [(drive, DRIVE), (fm, FM), (&mut self.stereo, UNISON_WIDTH)] {
            ramp.ramp_exactly_to(inputs.read(register), waking);
        }
        let registers = [OSC1_WAVE, OSC2_WAVE, FILTER_TYPE, FILTER_SLOPE];
        for (choice, register) in self.choices().into_iter().zip(registers) {
            choice.update(inputs, inputs.read(register), waking);
        }
    }

    #[inline(always)]
    fn choices(&mut self) -> [&mut Choice<W>; 4] {
        let [first, second] = &mut self.waves;
        [first, second, &mut self.filter_type, &mut self.filter_slope]
    }

    /// Runs after a span.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.lfo.free.skip(frames);
        self.stereo.skip(frames);
        self.ramps.each().into_iter().for_each(|ramp| ramp.skip(frames));
        self.choices().into_iter().for_each(|choice| choice.share.skip(frames));
    }
}
