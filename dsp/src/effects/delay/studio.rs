//! The studio delay.

use super::params::{DRY, DUCKING, FEEDBACK, HIGH_CUT, LOW_CUT, ON, PING_PONG, WET};
use super::tap::{Tap, capacity, is_frozen, length, line_length};
use crate::blocks::{
    Follower, Inputs, Line, Moment, SILENCE_THRESHOLD, Signal, SilenceTimer, Smoother, in_runs,
    mix_with_ramps,
};
use crate::effects::{Circuit, LineLength, Report};
use crate::format::LIMIT;
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, ONE, Scalar, State, UNIT, WideSum, Word, q30, state};

/// The most that is fed back, +6 dBFS, so that a loop at 100 % cannot pile up
/// to the rack's own limit.
const LOOP_LIMIT: i32 = 2 * UNIT;
/// The most feedback once it is switched off, so that every tail ends.
const FEEDBACK_WHEN_OFF: i32 = q30(0.875);
/// How much longer than the delay time a quiet must last, in frames.
const QUIET_MARGIN: i32 = 2 * CONTROL_PERIOD as i32;
/// An input that peaks this many octaves under full scale, at −24 dBFS, ducks the repeats fully.
const DUCKING_OCTAVES: u32 = 4;
/// The time constant with which they come up again.
const DUCKING_SECONDS: f64 = 0.12;

/// The high cut, low cut, feedback, ping-pong, dry and wet coefficients.
#[inline(always)]
pub fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 6] {
    let most_feedback = inputs.is_on(ON).pick(W::of(ONE), W::of(FEEDBACK_WHEN_OFF));
    [
        inputs.read(HIGH_CUT),
        inputs.read(LOW_CUT),
        inputs.read(FEEDBACK).at_most(most_feedback),
        inputs.is_on(PING_PONG).pick(W::of(ONE), W::of(0)),
        inputs.read(DRY),
        inputs.read(WET),
    ]
}

state! {
    /// One channel's two first-order filters.
    ///
    /// ```text
    /// low    += high_cut·(in − low)
    /// gap     = low − rumble
    /// out     = low − (rumble += low_cut·gap)
    /// rumble += low_cut·gap
    /// ```
    ///
    /// Neither has a gain above 1 at any frequency. Three multiplies.
    struct LoopFilter<W> {
        low: W::Sum,
        rumble: W::Sum,
    }
}

impl<W: Word> LoopFilter<W> {
    #[inline(always)]
    fn process(&mut self, high_cut: W, low_cut: W, input: W) -> W {
        let low = self.low.add(input - self.low.value(), high_cut);
        let gap = low - self.rumble.value();
        let out = low - self.rumble.add(gap, low_cut);
        self.rumble.add(gap, low_cut);
        out
    }
}

state! {
    /// ```text
    /// echo     = filter(tap)
    /// back     = feedback·echo, within ±2
    /// straight = in + back
    /// crossed  = [mono(in) + back right, back left]
    /// written  = straight + ping_pong·(crossed − straight)
    /// out      = dry·in + wet·(1 − ducking·level(in))·echo
    /// ```
    ///
    /// While it is frozen, the tap is written back as it is. The cuts are smoothed on ticks and
    /// held between them; the gains are interpolated. Products floor, and `written` and `out`
    /// saturate.
    pub struct Studio<W> {
        tap: Tap<W>,
        controls: [Smoother<W>; 6],
        frozen: Smoother<W>,
        follower: Follower<W>,
        recovery: W,
        filters: [LoopFilter<W>; 2],
        silence: SilenceTimer<W>,
    }
}

impl<W: Word> Studio<W> {
    #[inline(always)]
    fn filter(&mut self, taps: &[[W; 2]], echoes: &mut [[W; 2]]) {
        let (high_cut, low_cut) = (self.controls[0].value(), self.controls[1].value());
        let mut filters = self.filters;
        for (echo, tap) in echoes.iter_mut().zip(taps) {
            *echo = [0, 1].mapped(
                #[inline(always)]
                |side| filters[side].process(high_cut, low_cut, tap[side]),
            );
        }
        self.filters = filters;
    }

    #[inline(always)]
    fn feed(&self, line: &mut impl Line<W>, first: W, [input, taps, echoes]: [&[[W; 2]]; 3]) {
        let [_, _, feedback, ping_pong, ..] = self.controls;
        let mut written = [State::zeroed(); CONTROL_PERIOD];
        let written = &mut written[..input.len()];
        mix_with_ramps(written, echoes, [feedback], first, |_, echo, [feedback]| {
            echo.times(feedback).between(-LOOP_LIMIT, LOOP_LIMIT)
        });
        if ping_pong.leaves(W::of(0)).may_be_set() {
            for (index, (back, input)) in (0..).zip(written.iter_mut().zip(input)) {
                let crossed = [(input[0] + input[1]).down(1) + back[1], back[0]];
                let amount = ping_pong.at(first + W::of(index));
                *back = [0, 1].mapped(|side| {
                    (input[side] + back[side]).blend(crossed[side], amount).limited()
                });
            }
        } else {
            mix_with_ramps(written, input, [], first, |back, input, []| (input + back).limited());
        }
        if self.frozen.is_closed().not().may_be_set() {
            for (index, (written, tap)) in (0..).zip(written.iter_mut().zip(taps)) {
                let [crossed, frozen] =
                    [ping_pong, self.frozen].mapped(|it| it.at(first + W::of(index)));
                let held = [0, 1].mapped(|side| tap[side].blend(tap[1 - side], crossed));
                *written = [0, 1].mapped(|side| written[side].blend(held[side], frozen).limited());
            }
        }
        line.write(written);
    }

    /// Processes frames that are too few to hear their own echo. `first` is
    /// their offset in the control period.
    #[inline(always)]
    fn run(&mut self, line: &mut impl Line<W>, first: W, frames: &mut [[W; 2]]) {
        let [mut taps, mut echoes] = [[State::zeroed(); CONTROL_PERIOD]; 2];
        let (taps, echoes) = (&mut taps[..frames.len()], &mut echoes[..frames.len()]);
        self.tap.read(line, first, taps);
        self.filter(taps, echoes);
        self.silence.observe(frames, echoes);
        self.feed(line, first, [frames, taps, echoes]);
        let [.., dry, wet] = self.controls;
        mix_with_ramps(frames, echoes, [dry, wet], first, |input, echo, [dry, wet]| {
            (input.times(dry) + echo.times(wet)).limited()
        });
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    const LINES: &[LineLength] =
        &[LineLength { may_be_shorter: true, ..LineLength::stereo(line_length) }];

    fn new(inputs: &impl Inputs<W>, lines: &[impl Line<W>]) -> Self {
        Self {
            tap: Tap::new(inputs, lines[0].capacity()),
            controls: controls(inputs).map(Smoother::settled),
            frozen: Smoother::settled(is_frozen(inputs).pick(W::of(ONE), W::of(0))),
            recovery: W::of(inputs.rate().rc_rate(DUCKING_SECONDS, CONTROL_PERIOD)),
            silence: SilenceTimer::expired(),
            ..Self::zeroed()
        }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, lines: &mut [impl Line<W>]) {
        let (mut targets, ducks) = (controls(inputs), inputs.is_on(DUCKING));
        let full = W::of(UNIT >> DUCKING_OCTAVES);
        let level = self.follower.tick(ducks, full, [W::of(ONE - 1), self.recovery]);
        let dip = level.up(6 + DUCKING_OCTAVES).times(inputs.read(DUCKING));
        targets[5] = targets[5].times(W::of(ONE) - dip);
        for (control, target) in self.controls.iter_mut().zip(targets) {
            control.tick(target, inputs.smoothing());
        }
        self.frozen.fade(is_frozen(inputs), inputs.signal(Signal::FadeStep));
        self.tap.tick(inputs, lines[0].capacity());
        self.silence.tick(self.tap.longest() + W::of(QUIET_MARGIN));
        self.filters.clear_if(self.silence.has_expired());
        lines[0].clear_if(self.silence.has_expired());
    }

    #[inline(always)]
    fn process(
        &mut self,
        inputs: &impl Inputs<W>,
        lines: &mut [impl Line<W>],
        span: &mut [[W; 2]],
    ) {
        self.follower.listen(inputs.is_on(DUCKING), span);
        in_runs(
            span,
            self.tap.longest_run(&lines[0]),
            inputs.signal(Signal::Offset),
            #[inline(always)]
            |run, first| self.run(&mut lines[0], first, run),
        );
    }

    fn is_quiet(&self) -> W {
        self.silence.has_expired()
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, moment: &Moment, ticks: i64) -> bool {
        self.tap.skip(moment, ticks);
        true
    }

    /// The repeats that fall from +24 dBFS to the [`SILENCE_THRESHOLD`], each held
    /// up by the filters, and then the filters' own ring.
    fn tail(&self, moment: &Moment) -> u64 {
        let [high_cut, low_cut, feedback, ..] =
            controls(moment).map(|control: Scalar| f64::from(control.0) / f64::from(ONE));
        if feedback >= 1.0 || is_frozen::<Scalar>(moment).may_be_set() {
            return u64::MAX;
        }
        let nepers = libm::log(2.0 * LIMIT.to_num::<f64>() / SILENCE_THRESHOLD.to_num::<f64>());
        let repeats = 2.0 + libm::ceil(nepers / -libm::log(feedback));
        let target =
            length(moment, moment.signal(Signal::BeatLength), capacity(moment.registers.rate()));
        let length = self.tap.longest().max(target);
        let round_trip = f64::from(length.0 + QUIET_MARGIN) + 1.0 / high_cut;
        (repeats * round_trip + nepers / low_cut + nepers / high_cut) as u64
    }
}
