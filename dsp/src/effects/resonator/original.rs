//! Avelino Herrera's resonant filter, in direct form 1.

use super::Poles;
use super::params::{COSINE, NORMALISE, RADIUS};
use super::ring::RingTimer;
use crate::blocks::{Inputs, Line, Moment, Signal, Smoother};
use crate::effects::{Circuit, Report};
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, ONE, Scalar, State, WideSum, Word, state};

/// The least input scale, without which `m = 1` would let nothing in.
const LEAST_SCALE: i32 = 1 << 20;
/// The bits of a sample below those of a 16-bit word.
const DROPPED_BITS: u32 = 9;

/// `cos w`, `m`, and 1 if the input is normalised.
#[inline(always)]
pub(super) fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 3] {
    [inputs.read(COSINE), inputs.read(RADIUS), inputs.is_on(NORMALISE).pick(W::of(ONE), W::of(0))]
}

/// The input scale, `a = m·cos w` and `−m²`. The scale runs from 1 to
/// `(1 − m²)/2` as `normalise` runs from 0 to 1. Three multiplies.
#[inline(always)]
pub(super) fn coefficients<W: Word>([cosine, radius, normalise]: [W; 3]) -> [W; 3] {
    let square = radius.times(radius);
    let scale = (W::of(ONE) - square).down(1).at_least(W::of(LEAST_SCALE));
    [W::of(ONE).blend(scale, normalise), radius.times(cosine), square.negated()]
}

#[inline(always)]
fn within_16_bits<W: Word>(sample: W) -> W {
    sample.between(-32768 << DROPPED_BITS, 32767 << DROPPED_BITS)
}

#[inline(always)]
fn floored_to_16_bits<W: Word>(sample: W) -> W {
    sample.down(DROPPED_BITS).up(DROPPED_BITS)
}

state! {
    /// One channel's filter.
    ///
    /// ```text
    /// y[n] = scale·(x[n] − x[n−2]) + 2a·y[n−1] − m²·y[n−2]
    /// ```
    ///
    /// `x` and the output are 16-bit words. `y` is a sample that saturates at
    /// the 16-bit limits. The sum is exact, and what flooring takes from it is
    /// carried to the next, so that the filter has no offset. Three multiplies.
    struct Filter<W> {
        x: [W; 2],
        y: [W; 2],
        sum: W::Sum,
    }
}

impl<W: Word> Filter<W> {
    #[inline(always)]
    fn process(&mut self, [scale, a, minus_square]: [W; 3], x: W) -> W {
        self.sum.add(x - self.x[1], scale);
        self.sum.add(self.y[1], minus_square);
        self.sum.add(self.y[0].up(1), a);
        let y = within_16_bits(self.sum.take());
        (self.x, self.y) = ([x, self.x[0]], [y, self.y[0]]);
        y
    }
}

state! {
    /// The controls are smoothed on ticks, and the coefficients are interpolated
    /// between them.
    pub struct Original<W> {
        controls: [W; 3],
        coefficients: [Smoother<W>; 3],
        filters: [Filter<W>; 2],
        silence: RingTimer<W>,
    }
}

impl<W: Word> Circuit<W> for Original<W> {
    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        let controls = controls(inputs);
        let coefficients = coefficients(controls).map(Smoother::settled);
        Self { controls, coefficients, filters: State::zeroed(), silence: RingTimer::expired() }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>]) {
        for (control, target) in self.controls.iter_mut().zip(controls(inputs)) {
            *control = control.rc_step(target, inputs.smoothing());
        }
        for (ramp, value) in self.coefficients.iter_mut().zip(coefficients(self.controls)) {
            ramp.move_to(value);
        }
        self.silence.tick((W::of(ONE) + self.coefficients[2].value()).down(1));
        self.filters.clear_if(self.silence.has_expired());
    }

    #[inline(always)]
    fn process(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>], span: &mut [[W; 2]]) {
        for sample in span.as_flattened_mut() {
            *sample = floored_to_16_bits(within_16_bits(*sample));
        }
        let mut wet = [State::zeroed(); CONTROL_PERIOD];
        let (wet, first) = (&mut wet[..span.len()], inputs.signal(Signal::Offset));
        let [mut left, mut right] = self.filters;
        for (index, (wet, frame)) in (0..).zip(wet.iter_mut().zip(&*span)) {
            let coefficients = self.coefficients.mapped(|ramp| ramp.at(first + W::of(index)));
            *wet = [left.process(coefficients, frame[0]), right.process(coefficients, frame[1])];
        }
        self.filters = [left, right];
        self.silence.observe(span, wet);
        for (sample, wet) in span.as_flattened_mut().iter_mut().zip(wet.as_flattened()) {
            *sample = floored_to_16_bits(*wet);
        }
    }

    fn is_quiet(&self) -> W {
        self.silence.has_expired()
    }
}

impl Report for Original<Scalar> {
    fn skip(&mut self, _: &Moment, _: i64) -> bool {
        true
    }

    fn tail(&self, moment: &Moment) -> u64 {
        Poles::original(moment).tail()
    }
}
