//! What both circuits do with their shifted voices.

use fixed::types::extra::U30;

use super::original::{self, Original};
use super::params::{DOWN, DRY, OCTAVES, OPEN, RESPONSE, TONE, response, settings};
use super::studio::Studio;
use super::studio::design::stride;
use crate::blocks::fixed::{FixedSmoother, rc_step};
use crate::blocks::{Downmix, Moment, is_silent};
use crate::effects::{ByHand, Effect};
use crate::format::{Coeff, Frame, Product, Sample, limit};
use crate::param::{CONTROL_PERIOD, Reach, Register, Registers, SampleRate};
use crate::word::Isa;

/// The time in which the darkest tone falls from the limit to exact silence.
const TONE_TAIL_SECONDS: f64 = 0.03;

type Control = FixedSmoother<U30>;

/// What makes the wet signal.
pub trait Shifter: Send + 'static {
    const VARIANT: Option<Register>;
    /// Its one control that is smoothed at every frame.
    const CONTROL: Register;

    fn new(isa: Isa, rate: SampleRate) -> Self;
    fn reset(&mut self, registers: &Registers);
    /// Takes `frames` of silence while it is quiet.
    fn rest(&mut self, frames: u64);
    fn shift(&mut self, moment: &Moment, control: &Control, input: &[Sample], wet: &mut [Sample]);
    fn is_quiet(&self) -> bool;
    fn tail(&self, rate: SampleRate) -> usize;
}

/// The studio circuit's voices, through the tone control: two [`rc_step`]s in a row.
pub struct Darkened {
    voices: Studio,
    octaves: [i32; OCTAVES.len()],
    poles: [Sample; 2],
}

impl Shifter for Darkened {
    const VARIANT: Option<Register> = Some(RESPONSE);
    const CONTROL: Register = TONE;

    fn new(isa: Isa, rate: SampleRate) -> Self {
        let octaves = OCTAVES.map(|semitones| stride(semitones, rate));
        Self { voices: Studio::new(rate, isa), octaves, poles: [Sample::ZERO; 2] }
    }

    fn reset(&mut self, registers: &Registers) {
        self.voices.reset(response(registers));
        self.poles = [Sample::ZERO; 2];
    }

    fn rest(&mut self, frames: u64) {
        self.voices.rest(frames);
    }

    fn shift(&mut self, moment: &Moment, tone: &Control, input: &[Sample], wet: &mut [Sample]) {
        self.voices.process(input, || settings(moment.registers, self.octaves), wet);
        if tone.rests_on(OPEN) {
            self.poles = [wet[wet.len() - 1]; 2];
            return;
        }
        for (offset, sample) in (moment.offset()..).zip(wet) {
            for pole in &mut self.poles {
                *pole = rc_step(*pole, *sample, tone.at(offset));
                *sample = *pole;
            }
        }
    }

    fn is_quiet(&self) -> bool {
        self.voices.is_quiet() && self.poles == [Sample::ZERO; 2]
    }

    fn tail(&self, rate: SampleRate) -> usize {
        self.voices.timing().tail() + rate.frames(TONE_TAIL_SECONDS)
    }
}

impl Shifter for Original {
    const VARIANT: Option<Register> = None;
    const CONTROL: Register = DOWN;

    fn new(isa: Isa, _: SampleRate) -> Self {
        Self::new(isa)
    }

    fn reset(&mut self, _: &Registers) {
        self.reset();
    }

    fn rest(&mut self, frames: u64) {
        self.rest(frames);
    }

    fn shift(&mut self, moment: &Moment, level: &Control, input: &[Sample], wet: &mut [Sample]) {
        wet.fill(Sample::ZERO);
        self.process(input, !level.rests_on(Coeff::ZERO), wet);
        for (offset, sample) in (moment.offset()..).zip(wet) {
            *sample = sample.times(level.at(offset));
        }
    }

    fn is_quiet(&self) -> bool {
        self.is_quiet()
    }

    fn tail(&self, _: SampleRate) -> usize {
        original::TAIL
    }
}

/// `out = limit(dry·in + wet)`. The product floors.
pub struct Mixer<S> {
    downmix: Downmix,
    shifter: S,
    /// The shifter's, and the dry level.
    controls: [Control; 2],
    /// Frames of silence that the shifter, being quiet, has not yet been told of.
    rested: u64,
    /// The span's shifted sound, from `listen` to `process`.
    wet: [Sample; CONTROL_PERIOD],
}

impl<S: Shifter> Mixer<S> {
    const CONTROLS: [Register; 2] = [S::CONTROL, DRY];

    /// Makes the span's `wet`. It stays out of line, so that silence pays nothing for it.
    #[inline(never)]
    fn shift(&mut self, moment: &Moment, frames: &[Frame]) {
        let mut input = [Sample::ZERO; CONTROL_PERIOD];
        for (sample, frame) in input.iter_mut().zip(frames) {
            *sample = self.downmix.next(*frame);
        }
        let (input, wet) = (&input[..frames.len()], &mut self.wet[..frames.len()]);
        self.shifter.rest(core::mem::take(&mut self.rested));
        self.shifter.shift(moment, &self.controls[0], input, wet);
    }
}

impl<S: Shifter> ByHand for Mixer<S> {
    const VARIANT: Option<Register> = S::VARIANT;

    fn new(isa: Isa, reach: &dyn Reach) -> Self {
        Self {
            downmix: Downmix::default(),
            shifter: S::new(isa, reach.rate()),
            controls: Default::default(),
            rested: 0,
            wet: [Sample::ZERO; CONTROL_PERIOD],
        }
    }
}

impl<S: Shifter> Effect for Mixer<S> {
    fn reset(&mut self, moment: &Moment) {
        let settled = |control| FixedSmoother::settled(moment.registers.fixed(control));
        self.controls = Self::CONTROLS.map(settled);
        (self.downmix, self.rested) = (Downmix::default(), 0);
        self.shifter.reset(moment.registers);
    }

    fn tick(&mut self, moment: &Moment) {
        for (control, register) in self.controls.iter_mut().zip(Self::CONTROLS) {
            control.tick(moment.registers.fixed(register), moment.smoothing);
        }
    }

    fn listen(&mut self, moment: &Moment, frames: &[Frame]) {
        if self.is_quiet() && is_silent(frames) {
            self.rested += frames.len() as u64;
        } else {
            self.shift(moment, frames);
        }
    }

    fn process(&mut self, moment: &Moment, frames: &mut [Frame]) {
        let [_, dry] = &self.controls;
        if self.rested > 0 {
            if dry.rests_on(Coeff::ONE) || is_silent(frames) {
                return;
            }
            self.wet = [Sample::ZERO; CONTROL_PERIOD];
        }
        if !dry.rests_on(Coeff::ONE) {
            for (offset, frame) in (moment.offset()..).zip(frames.iter_mut()) {
                *frame = frame.map(|sample| sample.times(dry.at(offset)));
            }
        }
        for (frame, wet) in frames.iter_mut().zip(self.wet) {
            *frame = frame.map(|sample| limit(sample.wrapping_add(wet)));
        }
    }

    fn is_quiet(&self) -> bool {
        self.shifter.is_quiet()
    }

    fn rest(&mut self, frames: usize) -> bool {
        let is_quiet = self.is_quiet();
        if is_quiet {
            self.rested += frames as u64;
        }
        is_quiet
    }

    fn tail(&self, moment: &Moment) -> u64 {
        self.shifter.tail(moment.registers.rate()) as u64
    }
}
