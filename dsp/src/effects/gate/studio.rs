//! The gate's circuit.

use super::hum::{HumFilter, RING_SECONDS};
use super::params::{FLOOR, HOLD, HUM, RELEASE, THRESHOLD};
use crate::blocks::{Inputs, Line, Moment, Signal, Smoother};
use crate::effects::{Circuit, Dynamics, Report};
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, ONE, Scalar, State, Word, state};

/// The poles' time constants while it opens, in seconds: for a sound that creeps over the
/// threshold, which a quick rise would click on, and for one that is 6 dB over it.
const ATTACKS: [f64; 2] = [0.0015, 0.000_08];
/// The opening, −102 dB, below which it shuts.
const LEAST_OPENING: i32 = 1 << 13;

state! {
    /// ```text
    /// open    = the peak of either channel has passed the threshold, and has been
    ///           over half of it within the hold time
    /// opening = three RC steps in a row towards open
    /// out     = (floor + opening·(1 − floor))·hum_filter(in)
    /// ```
    ///
    /// All of that is done on every frame, so it opens with no latency.
    pub struct Studio<W> {
        hum: HumFilter<W>,
        attacks: [W; 2],
        /// The frames of hold that are left. It is −1 while the gate is closing or closed.
        hold: W,
        poles: [W; 3],
        floor: Smoother<W>,
        /// The greatest magnitude of late, for the editor.
        peak: W,
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        Self {
            hum: HumFilter::new(inputs),
            attacks: ATTACKS.map(|seconds| W::of(inputs.rate().rc_rate(seconds, 1))),
            hold: W::of(-1),
            poles: State::zeroed(),
            floor: Smoother::settled(inputs.read(FLOOR)),
            peak: W::of(0),
        }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>]) {
        self.hum.tick(inputs);
        self.floor.tick(inputs.read(FLOOR), inputs.smoothing());
        self.poles.clear_if(self.hold.and(self.poles[2].below(LEAST_OPENING)));
        self.peak = self.peak.times(W::of(ONE) - inputs.smoothing().down(3));
    }

    #[inline(always)]
    fn process(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>], span: &mut [[W; 2]]) {
        self.hum.process(inputs, span);
        let [threshold, full_hold, release] = [THRESHOLD, HOLD, RELEASE].map(|at| inputs.read(at));
        let (mut hold, mut poles, [slow, quick]) = (self.hold, self.poles, self.attacks);
        let [mut peaks, mut openings] = [[W::of(0); CONTROL_PERIOD]; 2];
        for (peak, frame) in peaks.iter_mut().zip(&*span) {
            *peak = W::of(0).peak(frame);
            self.peak = self.peak.at_least(*peak);
        }
        for (opening, peak) in openings.iter_mut().zip(peaks).take(span.len()) {
            let is_over = hold.pick(threshold, threshold.down(1)) - peak;
            hold = is_over.pick(full_hold, (hold - W::of(1)).at_least(W::of(-1)));
            let rate = hold.pick(release, (threshold.up(1) - peak).pick(quick, slow));
            // Each pole follows the last frame's value of the one before, so none waits for another.
            let targets = [hold.pick(W::of(0), W::of(ONE)), poles[0], poles[1]];
            poles = [0, 1, 2].mapped(|pole| poles[pole].rc_step(targets[pole], rate));
            *opening = poles[2];
        }
        for (index, (frame, opening)) in (0..).zip(span.iter_mut().zip(openings)) {
            let floor = self.floor.at(inputs.signal(Signal::Offset) + W::of(index));
            *frame = frame.mapped(|sample| sample.times(floor.blend(W::of(ONE), opening)));
        }
        (self.hold, self.poles) = (hold, poles);
    }

    fn is_quiet(&self) -> W {
        self.hold.and(W::any_nonzero(&self.poles).not()).and(self.hum.is_quiet())
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, _: &Moment, _: i64) -> bool {
        true
    }

    /// It is silent once its input is, but for the hum filter. This is the time until it sleeps.
    fn tail(&self, moment: &Moment) -> u64 {
        const TIME_CONSTANTS_TO_SHUT: f64 = 17.0;
        let registers = moment.registers;
        let ringing = if registers.flag(HUM) || !self.hum.is_quiet().may_be_set() {
            registers.rate().frames(RING_SECONDS)
        } else {
            0
        };
        let closing = TIME_CONSTANTS_TO_SHUT * f64::from(ONE) / f64::from(registers.word(RELEASE));
        (ringing + 64) as u64 + registers.word(HOLD).max(self.hold.0) as u64 + closing as u64
    }

    fn dynamics(&self) -> Option<Dynamics> {
        let gain = self.floor.value().blend(Scalar::of(ONE), self.poles[2]);
        Some(Dynamics::new(self.peak, f64::from(gain.0) / f64::from(ONE)))
    }
}
