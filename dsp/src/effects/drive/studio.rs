//! The drive's circuit.

use super::cabinet::Cabinet;
use super::clipper::Clipper;
use super::params::{CABINET, MIX, RECTIFY, TONE};
use crate::blocks::half_band::Oversampler;
use crate::blocks::{Inputs, Line, Moment, OnePole, Signal, SilenceTimer, Smoother};
use crate::effects::{Circuit, Report};
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, ONE, Scalar, State, UNIT, Word, state};

/// The most input, +12 dBFS, which leaves the oversampler room to overshoot.
const MOST_INPUT: i32 = 4 * UNIT;
/// The corners of the rectifier's coupling, the tone control and the output's coupling.
pub const CORNERS_HZ: [f64; 3] = [30.0, 1000.0, 10.0];
/// The time in which both couplings have run down, at the most gain.
const RING_SECONDS: f64 = 0.35;

/// The share that is rectified, and half the treble that is added.
#[inline(always)]
pub fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 2] {
    [inputs.read(RECTIFY), inputs.read(TONE).times(inputs.read(MIX))]
}

state! {
    struct Channel<W> {
        oversampler: Oversampler<W>,
        /// The mean of the rectified signal. It is zero while nothing is rectified.
        mean: OnePole<W>,
        bass: W,
        offset: OnePole<W>,
    }
}

state! {
    /// ```text
    /// driven = in + rectify·(|in| − mean(|in|) − in)       at four times the rate
    /// mixed  = clipper(driven, in)                         the same
    /// out    = without_offset(cabinet(mixed + tone·treble(mixed)))
    /// ```
    ///
    /// Taking the mean out of a part that is rectified moves the zero crossings, so the fuzz
    /// keeps its even harmonics however hard it is clipped.
    pub struct Studio<W> {
        clipper: Clipper<W>,
        controls: [Smoother<W>; 2],
        corners: [W; 3],
        channels: [Channel<W>; 2],
        cabinet: Cabinet<W>,
        cabinet_share: Smoother<W>,
        ring_frames: W,
        silence: SilenceTimer<W>,
    }
}

impl<W: Word> Studio<W> {
    /// Everything at four times the rate, as three passes.
    #[inline(always)]
    fn clip(&mut self, first: W, span: &mut [[W; 2]]) {
        let mut fast = [[[W::of(0); 4]; 2]; CONTROL_PERIOD];
        let (fast, mut channels) = (&mut fast[..span.len()], self.channels);
        for (fast, frame) in fast.iter_mut().zip(&*span) {
            for side in 0..2 {
                let sample = frame[side].between(-MOST_INPUT, MOST_INPUT);
                fast[side] = channels[side].oversampler.up(sample);
            }
        }
        let rectifies = self.controls[0].is_closed().not();
        for (index, fast) in (0..).zip(fast.iter_mut()) {
            let (curve, mut driven) = (self.clipper.at(first + W::of(index)), *fast);
            if rectifies.may_be_set() {
                let share = self.controls[0].at(first + W::of(index));
                for (driven, channel) in driven.iter_mut().zip(&mut channels) {
                    let [a, b, c, d] = driven.mapped(W::magnitude);
                    let level =
                        rectifies.pick(((a + b).down(1) + (c + d).down(1)).down(1), W::of(0));
                    let mean = channel.mean.low_pass(self.corners[0], level);
                    *driven =
                        driven.mapped(|sample| sample.blend(sample.magnitude() - mean, share));
                }
            }
            for (clean, driven) in fast.as_flattened_mut().iter_mut().zip(driven.as_flattened()) {
                *clean = curve.apply(*driven, *clean);
            }
        }
        for (fast, frame) in fast.iter().zip(span) {
            for side in 0..2 {
                frame[side] = channels[side].oversampler.down(fast[side]);
            }
        }
        self.channels = channels;
    }

    #[inline(always)]
    fn filter(&mut self, first: W, span: &mut [[W; 2]]) {
        let ([_, tone_corner, coupling], has_cabinet) =
            (self.corners, self.cabinet_share.is_closed().not());
        for (index, frame) in (0..).zip(span) {
            let offset = first + W::of(index);
            for (side, (sample, channel)) in frame.iter_mut().zip(&mut self.channels).enumerate() {
                channel.bass = channel.bass.blend(*sample, tone_corner);
                let mut toned =
                    *sample + (*sample - channel.bass).times(self.controls[1].at(offset).up(1));
                if has_cabinet.may_be_set() {
                    let heard = self.cabinet.process(side, has_cabinet.pick(toned, W::of(0)));
                    toned = toned.blend(heard, self.cabinet_share.at(offset));
                }
                *sample = channel.offset.high_pass(coupling, toned).limited();
            }
        }
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        let rate = inputs.rate();
        Self {
            clipper: Clipper::settled(inputs),
            controls: controls(inputs).map(Smoother::settled),
            corners: CORNERS_HZ.map(|hz| W::of(rate.pole(hz))),
            channels: State::zeroed(),
            cabinet: Cabinet::new(rate),
            cabinet_share: Smoother::settled(inputs.is_on(CABINET).pick(W::of(ONE), W::of(0))),
            ring_frames: W::of(rate.frames(RING_SECONDS) as i32),
            silence: SilenceTimer::expired(),
        }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>]) {
        self.clipper.tick(inputs);
        for (control, target) in self.controls.iter_mut().zip(controls(inputs)) {
            control.tick(target, inputs.smoothing());
        }
        self.cabinet_share.fade(inputs.is_on(CABINET), inputs.signal(Signal::FadeStep));
        self.silence.tick(self.ring_frames);
        let is_silent = self.silence.has_expired();
        self.channels.clear_if(is_silent);
        self.cabinet.states.clear_if(is_silent.or(self.cabinet_share.is_closed()));
        for channel in &mut self.channels {
            channel.mean.clear_if(self.controls[0].is_closed());
        }
    }

    #[inline(always)]
    fn process(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>], span: &mut [[W; 2]]) {
        self.silence.observe(span, &[]);
        self.clip(inputs.signal(Signal::Offset), span);
        self.filter(inputs.signal(Signal::Offset), span);
    }

    fn is_quiet(&self) -> W {
        self.silence.has_expired()
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, _: &Moment, _: i64) -> bool {
        true
    }

    fn tail(&self, _: &Moment) -> u64 {
        self.ring_frames.0 as u64 + 2 * CONTROL_PERIOD as u64
    }
}
