//! The drive's gain and its clipping curve.

use super::params::{BOOST, GAIN, KNEE, MIX};
use crate::blocks::curves::{exp2, polynomial};
use crate::blocks::{Inputs, Smoother};
use crate::word::{Mapped, ONE, State, UNIT, Word, q30, state};

/// Half of `∫(1 − x²)³`, scaled to reach 1 at 1. Three derivatives are zero there, so the
/// harmonics fall by 30 dB an octave and few of them alias.
const CURVE: [i32; 4] = [q30(35.0 / 32.0), q30(-35.0 / 32.0), q30(21.0 / 32.0), q30(-5.0 / 32.0)];
/// The curve's slope at 0, which the gain makes up for.
const SLOPE: f64 = 35.0 / 16.0;
/// The most gain, in octaves.
const MOST: i32 = 10 * UNIT;
/// The most that the gain moves on a tick, in octaves. The product has room for that much.
const STEP: i32 = UNIT / 4;
/// The ceiling at the most gain, which keeps a guitar near its own loudness.
const LEAST_CEILING: i32 = q30(0.18);

/// The gain in octaves, the knee and the mix.
#[inline(always)]
fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 3] {
    [inputs.read(GAIN) + inputs.read(BOOST), inputs.read(KNEE), inputs.read(MIX)]
}

/// The clipper at one frame.
#[derive(Clone, Copy)]
pub struct Curve<W> {
    /// The input beyond which it is certainly clipped.
    reach: W,
    /// The whole part and the fraction of the gain from a sample to the curve's input.
    gain: [W; 2],
    /// The knee's share of the range, and `(1/share − 1)/2`.
    knee: W,
    stretch: W,
    wet: W,
    dry: W,
}

impl<W: Word> Curve<W> {
    /// Clips `driven`, and mixes `clean` in. It is straight up to the knee.
    #[inline(always)]
    pub fn apply(&self, driven: W, clean: W) -> W {
        let driven = driven.within(self.reach.negated(), self.reach);
        let x = driven * self.gain[0] + driven.times(self.gain[1]);
        let curve = |x: W| polynomial(x.times(x), CURVE).times(x);
        let clipped = if self.knee.differs(W::of(ONE)).or(self.stretch.above(0)).may_be_set() {
            let edge = (W::of(ONE) - self.knee).times(W::of(q30(1.0 / SLOPE)));
            let straight = x.within(edge.negated(), edge);
            let rest = (x - straight).within(self.knee.negated(), self.knee);
            let bent = curve(rest + rest.times(self.stretch).up(1));
            straight.times(W::of(CURVE[0])) + bent.times(self.knee)
        } else {
            curve(x.between(-ONE, ONE))
        };
        clipped.times(self.wet) + clean.times(self.dry)
    }
}

state! {
    /// The controls are smoothed on ticks, and what follows from them is interpolated.
    pub struct Clipper<W> {
        controls: [W; 3],
        reach: W,
        /// The gain with 16 fraction bits, and the rest of a [`Curve`].
        ramps: [Smoother<W>; 5],
    }
}

impl<W: Word> Clipper<W> {
    pub fn settled(inputs: &impl Inputs<W>) -> Self {
        let mut clipper = Self { controls: controls(inputs), ..Self::zeroed() };
        clipper.ramps = clipper.aim().map(Smoother::settled);
        clipper
    }

    /// Sets `reach`, and gives the ends of the ramps.
    #[inline(always)]
    fn aim(&mut self) -> [W; 5] {
        let [octaves, knee, mix] = self.controls;
        let inverse = exp2(octaves.negated());
        self.reach = inverse.times(W::of(q30(1.25 * SLOPE / 64.0)));
        let gain = exp2(octaves - W::of(MOST)).times(W::of(q30(4.0 / SLOPE)));
        let stretch = exp2(W::of(-2 * UNIT) - knee) - W::of(ONE / 4);
        // The curve has 29 fraction bits, and a sample 24.
        let wet = W::of(LEAST_CEILING).blend(W::of(ONE), inverse).times(mix).down(5);
        [gain, exp2(knee), stretch.up(1), wet, W::of(ONE) - mix]
    }

    #[inline(always)]
    pub fn tick(&mut self, inputs: &impl Inputs<W>) {
        let (before, targets) = (self.controls, controls(inputs));
        let differences = [0, 1, 2].map(|index| before[index] - targets[index]);
        let mut ends = self.ramps.map(|ramp| ramp.value());
        if W::any_nonzero(&differences).may_be_set() {
            self.controls = [0, 1, 2].map(|at| before[at].rc_step(targets[at], inputs.smoothing()));
            self.controls[0] = before[0] + (self.controls[0] - before[0]).between(-STEP, STEP);
            self.controls[1] = before[1] + (self.controls[1] - before[1]).between(-STEP, STEP);
            ends = self.aim();
        }
        for (ramp, end) in self.ramps.iter_mut().zip(ends) {
            ramp.move_to(end);
        }
    }

    /// The curve `offset` frames into this control period.
    #[inline(always)]
    pub fn at(&self, offset: W) -> Curve<W> {
        let [gain, knee, stretch, wet, dry] = self.ramps.mapped(|ramp| ramp.at(offset));
        let gain = crate::blocks::interpolation::split(gain, 16);
        Curve { reach: self.reach, gain, knee, stretch, wet, dry }
    }
}
