//! The studio resonator: a state-variable band-pass with a peak gain of 1.

use super::Poles;
use super::params::{DAMPING, ENVELOPE, FOLLOW, HIGHEST, KEY_PITCH, LFO_DEPTH, MIX, PITCH, PUSH};
use super::ring::RingTimer;
use super::wah::Wah;
use crate::blocks::series::{exp2, quarter_sine};
use crate::blocks::{Inputs, Line, Moment, Signal, Smoother, mix_with_ramps};
use crate::effects::{Circuit, Report};
use crate::param::CONTROL_PERIOD;
use crate::word::{ONE, Scalar, State, UNIT, WideSum, Word, state};

/// The lowest pitch that key follow reaches: 11.7 Hz at 384 kHz.
const LOWEST: i32 = -15 * UNIT;
/// The filter runs on twice the input, which halves its noise. That is highest
/// for a narrow peak near half the rate. The state has room for ±64.
const GUARD_BITS: u32 = 1;
const SEMITONE: i32 = UNIT / 12;

/// The pitch that the controls and the latest note ask for, moved by `octaves`.
#[inline(always)]
pub(super) fn target_pitch<W: Word>(inputs: &impl Inputs<W>, octaves: W) -> W {
    let (note, fixed) = (inputs.signal(Signal::Note), inputs.read(PITCH));
    let following = note.pick(fixed, inputs.read(KEY_PITCH) + note * W::of(SEMITONE));
    (inputs.is_on(FOLLOW).pick(following, fixed) + octaves).between(LOWEST, HIGHEST.to_bits())
}

/// The filter's `f` and `g` for a pitch and a damping of `1/2Q`.
///
/// ```text
/// f = 2·sin(w/2)      α = sin(w)/2Q      g = α/(1 + α)
/// ```
///
/// The quotient is two steps of Newton's method from `1 − α/2`, within 0.03 %.
pub(super) fn coefficients<W: Word>(pitch: W, damping: W) -> [W; 2] {
    let one = W::of(ONE);
    let half_turns = exp2(pitch + W::of(UNIT));
    let f = quarter_sine(half_turns).up(1);
    let alpha = quarter_sine(one - half_turns).times(f).times(damping);
    let mut inverse = one - alpha.down(1);
    for _ in 0..2 {
        inverse = inverse + (one - inverse - alpha.times(inverse)).times(inverse);
    }
    [f, alpha.times(inverse)]
}

state! {
    /// One channel's filter.
    ///
    /// ```text
    /// gap   = in − band
    /// out   = band += g·gap
    /// low  += f·out
    /// band += g·gap − f·low
    ///
    ///                        g·(1 − z⁻²)
    /// H(z) = ───────────────────────────────────────────
    ///         1 − 2(1 − g)·cos w·z⁻¹ + (1 − 2g)·z⁻²
    /// ```
    ///
    /// That is the bilinear band-pass, whose gain at `w` is 1 whatever `g` is.
    /// `f` turns the state without changing its energy, so the rounding of `f`
    /// cannot alter Q, and a sweep cannot make it unstable. Four multiplies.
    struct Filter<W> {
        band: W::Sum,
        low: W::Sum,
    }
}

impl<W: Word> Filter<W> {
    /// `push` is added to the input with the sign of `band`, which keeps a ring
    /// going. The filter stays stable and the push is bounded, so the tone is.
    #[inline(always)]
    fn process(&mut self, [f, g, push]: [W; 3], input: W) -> W {
        let band = self.band.value();
        let gap = band.pick(input - push, input + push) - band;
        let out = self.band.add(gap, g);
        self.band.add(gap, g);
        self.band.add(self.low.add(out, f), f.negated());
        out
    }
}

state! {
    /// ```text
    /// out = in + mix·(filter(in ± push) − in)
    /// ```
    ///
    /// Pitch, damping and push are smoothed on ticks. `f`, `g` and the mix are
    /// interpolated between them.
    pub struct Studio<W> {
        wah: Wah<W>,
        pitch: W,
        damping: W,
        push: W,
        f: Smoother<W>,
        g: Smoother<W>,
        mix: Smoother<W>,
        filters: [Filter<W>; 2],
        silence: RingTimer<W>,
    }
}

impl<W: Word> Studio<W> {
    /// `at` gives `f`, `g` and the push for a frame of the span.
    #[inline(always)]
    fn filter(&mut self, span: &[[W; 2]], wet: &mut [[W; 2]], at: impl Fn(W) -> [W; 3]) {
        let mut filters = self.filters;
        for (index, (dry, wet)) in (0..).zip(span.iter().zip(wet)) {
            let controls = at(W::of(index));
            for (side, filter) in filters.iter_mut().enumerate() {
                wet[side] = filter.process(controls, dry[side].up(GUARD_BITS)).down(GUARD_BITS);
            }
        }
        self.filters = filters;
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        let wah = Wah::new(inputs);
        let (pitch, damping) = (target_pitch(inputs, wah.sway(inputs)), inputs.read(DAMPING));
        let [f, g] = coefficients(pitch, damping).map(Smoother::settled);
        let (push, mix) = (inputs.read(PUSH), Smoother::settled(inputs.read(MIX)));
        let (filters, silence) = (State::zeroed(), RingTimer::expired());
        Self { wah, pitch, damping, push, f, g, mix, filters, silence }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>]) {
        let (pitch, damping, rate) =
            (target_pitch(inputs, self.wah.tick(inputs)), inputs.read(DAMPING), inputs.smoothing());
        if self.pitch.differs(pitch).or(self.damping.differs(damping)).may_be_set() {
            self.pitch = self.pitch.rc_step(pitch, rate);
            self.damping = self.damping.rc_step(damping, rate);
            let [f, g] = coefficients(self.pitch, self.damping);
            self.f.move_to(f);
            self.g.move_to(g);
        } else {
            [self.f, self.g] = [self.f.value(), self.g.value()].map(Smoother::settled);
        }
        self.push = self.push.rc_step(inputs.read(PUSH), rate);
        self.mix.tick(inputs.read(MIX), rate);

        self.silence.tick(self.g.value());
        self.filters.clear_if(self.silence.has_expired());
        self.silence.restart_if(self.push.above(0));
    }

    #[inline(always)]
    fn process(&mut self, inputs: &impl Inputs<W>, _: &mut [impl Line<W>], span: &mut [[W; 2]]) {
        self.wah.listen(inputs, span);
        let mut wet = [State::zeroed(); CONTROL_PERIOD];
        let (wet, first) = (&mut wet[..span.len()], inputs.signal(Signal::Offset));
        let (f, g, push, zero) = (self.f, self.g, self.push.up(GUARD_BITS), W::of(0));
        if f.is_moving().or(g.is_moving()).or(push.above(0)).may_be_set() {
            self.filter(span, wet, |index| [f.at(first + index), g.at(first + index), push]);
        } else {
            self.filter(span, wet, |_| [f.at(zero), g.at(zero), zero]);
        }
        self.silence.observe(span, wet);
        mix_with_ramps(span, wet, [self.mix], first, |dry, wet, [mix]| {
            dry.blend(wet.limited(), mix)
        });
    }

    fn is_quiet(&self) -> W {
        self.silence.has_expired()
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, moment: &Moment, ticks: i64) -> bool {
        self.wah.skip(moment, ticks)
    }

    fn tail(&self, moment: &Moment) -> u64 {
        // A peak that moves rings longest at one end of its travel, or else as it does at rest.
        let [envelope, depth] = [ENVELOPE, LFO_DEPTH].map(|at| moment.registers.word(at));
        let ends = [envelope.min(0) - depth, 0, envelope.max(0) + depth];
        ends.map(|octaves| Poles::studio(moment, Scalar::of(octaves)).tail())
            .into_iter()
            .fold(0, u64::max)
    }
}
