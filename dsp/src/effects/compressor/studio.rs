//! The compressor's circuit.

use super::params::{
    ATTACK, KNEE, KNEE_INVERSE, MAKE_UP, MIX, RELEASE, SLOPE, THRESHOLD, WINDOW_SECONDS, WINDOWS,
};
use crate::blocks::curves::exp2;
use crate::blocks::series::log2;
use crate::blocks::{Inputs, Line, Moment, Signal, Smoother};
use crate::effects::{Circuit, Dynamics, Report};
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, Scalar, State, UNIT, Word, flag, state};

/// The gain's fraction bits, which leave room for 24 dB of make-up.
pub const GAIN_BITS: u32 = 26;

/// The threshold, the slope, the make-up and the mix.
#[inline(always)]
pub fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 4] {
    [THRESHOLD, SLOPE, MAKE_UP, MIX].map(|register| inputs.read(register))
}

/// The octaves by which a steady `peak` is turned down. Within the knee that is a parabola.
#[inline(always)]
pub fn reduction<W: Word>(inputs: &impl Inputs<W>, [threshold, slope, ..]: [W; 4], peak: W) -> W {
    let (knee, zero) = (inputs.read(KNEE), W::of(0));
    let over = log2(peak.at_least(W::of(1))) + (W::of(6 * UNIT) - threshold + knee.down(1));
    let into_knee = over.within(zero, knee);
    let half_share = into_knee.up(4).times(inputs.read(KNEE_INVERSE)).up(7);
    ((over - knee).at_least(zero) + into_knee.times(half_share)).times(slope)
}

/// The gain, with the make-up and the mix.
#[inline(always)]
pub fn gain<W: Word>([.., make_up, mix]: [W; 4], reduction: W) -> W {
    let wet = exp2(make_up - reduction - W::of((30 - GAIN_BITS as i32) * UNIT));
    W::of(1 << GAIN_BITS).blend(wet, mix)
}

state! {
    /// `out = gain·in`, with one gain for both channels and no look-ahead.
    ///
    /// On each tick the held peak gives a reduction, which is smoothed in octaves. The gain
    /// is interpolated between ticks.
    pub struct Studio<W> {
        controls: [W; 4],
        /// The greatest magnitude in each window, the newest first.
        peaks: [W; WINDOWS],
        /// The frames in a window, and those that are left of the newest.
        window: W,
        left: W,
        reduction: W,
        gain: Smoother<W>,
    }
}

impl<W: Word> Studio<W> {
    #[inline(always)]
    fn level(&self) -> W {
        self.peaks[1..].iter().fold(self.peaks[0], |level, peak| level.at_least(*peak))
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        let controls = controls(inputs);
        Self {
            controls,
            window: W::of(inputs.rate().frames(WINDOW_SECONDS) as i32),
            gain: Smoother::settled(gain(controls, W::of(0))),
            ..Self::zeroed()
        }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>]) {
        for (control, target) in self.controls.iter_mut().zip(controls(inputs)) {
            *control = control.rc_step(target, inputs.smoothing());
        }
        let target = reduction(inputs, self.controls, self.level());
        let rate = (self.reduction - target).pick(inputs.read(ATTACK), inputs.read(RELEASE));
        self.reduction = self.reduction.rc_step(target, rate);
        self.gain.move_to(gain(self.controls, self.reduction));

        let (left, mut older) = (self.left - W::of(CONTROL_PERIOD as i32), self.peaks);
        older.rotate_right(1);
        older[0] = W::of(0);
        self.peaks.replace_if(left, older);
        self.left = left.pick(left + self.window, left);
    }

    #[inline(always)]
    fn process(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>], span: &mut [[W; 2]]) {
        self.peaks[0] = self.peaks[0].peak(span.as_flattened());
        for (index, frame) in (0..).zip(span) {
            let gain = self.gain.at(inputs.signal(Signal::Offset) + W::of(index));
            *frame = frame.mapped(|sample| sample.amplified(gain, GAIN_BITS));
        }
    }

    fn is_quiet(&self) -> W {
        flag(true)
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, _: &Moment, ticks: i64) -> bool {
        let (window, period) = (i64::from(self.window.0), CONTROL_PERIOD as i64);
        let left = (i64::from(self.left.0) - period * ticks).rem_euclid(window.max(1));
        self.left = Scalar::of(left as i32);
        window >= period && self.level().0 == 0
    }

    fn tail(&self, _: &Moment) -> u64 {
        0
    }

    fn dynamics(&self) -> Option<Dynamics> {
        let gain = libm::exp2(-f64::from(self.reduction.0) / f64::from(UNIT));
        Some(Dynamics::new(self.level(), gain))
    }
}
