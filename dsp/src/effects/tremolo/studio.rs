//! The studio tremolo.

use super::params::{CYCLES_PER_BEAT, DEPTH, SHAPE, STEP, STEREO_PHASE, SYNC};
use crate::blocks::series::quarter_sine;
use crate::blocks::{Inputs, Line, Moment, Signal, Smoother};
use crate::effects::{Circuit, Report};
use crate::word::{Mapped, ONE, Scalar, State, Word, flag, state};

const TRIANGLE: i32 = 1;
/// How many of the square's edges last as long as one switch's fade: 5 ms each.
pub const EDGES_PER_FADE: i32 = 3;

state! {
    /// What the gains follow from.
    pub struct Point<W> {
        /// The depth, the stereo phase, and how round the wave is.
        controls: [W; 3],
        /// Each channel's triangle or hard square, from 1 at phase 0 down to 0.
        outlines: [W; 2],
    }
}

#[inline(always)]
fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 3] {
    let roundness = inputs.read(SHAPE).differs(W::of(TRIANGLE)).pick(W::of(ONE), W::of(0));
    [inputs.read(DEPTH), inputs.read(STEREO_PHASE), roundness]
}

#[inline(always)]
fn outlines<W: Word>(inputs: &impl Inputs<W>, phase: W, stereo_phase: W) -> [W; 2] {
    let is_square = inputs.read(SHAPE).above(TRIANGLE);
    [phase, phase - stereo_phase.up(2)].mapped(|phase| {
        is_square.pick(phase.pick(W::of(0), W::of(ONE)), W::of(ONE) - phase.down(1).magnitude())
    })
}

impl<W: Word> Point<W> {
    /// At `phase`, with the controls settled.
    pub fn settled(inputs: &impl Inputs<W>, phase: W) -> Self {
        let controls = controls(inputs);
        Self { controls, outlines: outlines(inputs, phase, controls[1]) }
    }

    /// Rounds each outline, which makes a sine of the triangle, and sets the depth.
    ///
    /// ```text
    /// wave = outline + roundness·(sin²(π/2·outline) − outline)
    /// gain = 1 + depth·(wave − 1)
    /// ```
    #[inline(always)]
    pub fn gains(self) -> [W; 2] {
        let ([depth, _, roundness], [left, right]) = (self.controls, self.outlines);
        let gain = |outline: W| {
            let sine = quarter_sine(outline);
            W::of(ONE).blend(outline.blend(sine.times(sine), roundness), depth)
        };
        let left_gain = gain(left);
        [left_gain, if right.differs(left).may_be_set() { gain(right) } else { left_gain }]
    }
}

state! {
    /// `out = gain·in`, with the gains worked out on ticks and interpolated
    /// between them. One multiply a sample, and ten a tick, for each channel.
    ///
    /// The outline may cross its whole range in no less than 5 ms. That softens the
    /// square's edges, and with them every jump of the host's position or of a
    /// switch. No sine or triangle is that steep, so they are neither late nor shallow.
    pub struct Studio<W> {
        /// The phase at the end of this control period.
        phase: W,
        /// Where this control period starts and ends.
        from: Point<W>,
        to: Point<W>,
        gains: [Smoother<W>; 2],
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        let synced = inputs.beat_phase(inputs.read(CYCLES_PER_BEAT));
        let phase = inputs.is_on(SYNC).pick(synced, W::of(0));
        let point = Point::settled(inputs, phase);
        Self { phase, from: point, to: point, gains: State::zeroed() }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>]) {
        self.from = self.to;
        for (control, target) in self.to.controls.iter_mut().zip(controls(inputs)) {
            if control.differs(target).may_be_set() {
                *control = control.rc_step(target, inputs.smoothing());
            }
        }
        self.phase = self.phase + inputs.read(STEP);
        if inputs.is_on(SYNC).may_be_set() {
            let cycles = inputs.read(CYCLES_PER_BEAT);
            let step = inputs.signal(Signal::BeatsPerTick).times(cycles).up(6);
            self.phase = inputs.is_on(SYNC).pick(inputs.beat_phase(cycles) + step, self.phase);
        }

        let edge = inputs.signal(Signal::FadeStep) * W::of(EDGES_PER_FADE);
        let targets = outlines(inputs, self.phase, self.to.controls[1]);
        for (outline, target) in self.to.outlines.iter_mut().zip(targets) {
            *outline = *outline + (target - *outline).within(edge.negated(), edge);
        }
    }

    #[inline(always)]
    fn prepare(&mut self, skipped: bool) {
        if skipped {
            self.gains = self.from.gains().map(Smoother::settled);
        }
        for (ramp, gain) in self.gains.iter_mut().zip(self.to.gains()) {
            ramp.move_to(gain);
        }
    }

    #[inline(always)]
    fn process(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>], span: &mut [[W; 2]]) {
        let ([left, right], first) = (self.gains, inputs.signal(Signal::Offset));
        for (index, frame) in (0..).zip(span) {
            let offset = first + W::of(index);
            *frame = [frame[0].times(left.at(offset)), frame[1].times(right.at(offset))];
        }
    }

    fn is_quiet(&self) -> W {
        flag(true)
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, moment: &Moment, ticks: i64) -> bool {
        let at = |phase| outlines(moment, phase, self.to.controls[1]);
        let keeps_up =
            self.to.outlines == at(self.phase) && moment.registers.word(SHAPE) <= TRIANGLE;
        self.phase += Scalar::of(moment.registers.word(STEP)) * Scalar::of(ticks as i32);
        self.to.outlines = at(self.phase);
        keeps_up && !moment.registers.flag(SYNC)
    }

    fn tail(&self, _: &Moment) -> u64 {
        0
    }
}
