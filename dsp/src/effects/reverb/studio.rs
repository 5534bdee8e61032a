//! The reverb's circuit.

use super::diffuser::{self, STAGES, diffuse};
use super::losses::controls as loss_controls;
use super::network::{self, Network, Samples};
use super::params::{CROSSTALK, DRY, LONGEST_PRE_DELAY_MS, LOW_CUT, PRE_DELAY, WET};
use crate::blocks::{
    Crossfade, Inputs, Line, Moment, OnePole, Signal, SilenceTimer, Smoother, in_runs,
    mix_with_ramps,
};
use crate::effects::{Circuit, LineLength, Report};
use crate::param::{CONTROL_PERIOD, Reach};
use crate::word::{Mapped, ONE, Scalar, State, Word, state};

/// Longer than a sound can take from the input to the output.
const LONGEST_GAP_SECONDS: f64 = LONGEST_PRE_DELAY_MS / 1000.0 + 0.25;

/// It is read after a span has been written.
fn pre_delay_length(reach: &dyn Reach) -> usize {
    reach.rate().frames(reach.most("reverb.pre_delay") / 1000.0) + CONTROL_PERIOD
}

#[inline(always)]
fn pre_delay<W: Word>(inputs: &impl Inputs<W>, line: &impl Line<W>) -> W {
    inputs.read(PRE_DELAY).at_most(W::of((line.capacity() - CONTROL_PERIOD) as i32))
}

/// The low cut, the crosstalk, and the dry and the wet gain.
#[inline(always)]
fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 4] {
    [LOW_CUT, CROSSTALK, DRY, WET].map(|register| inputs.read(register))
}

state! {
    /// ```text
    /// tail = low_cut(network(diffuser(in(t − pre_delay))))
    /// out  = dry·in + wet·(tail + crosstalk·(the other side's tail − tail))
    /// ```
    pub struct Studio<W> {
        pre_delay: Crossfade<W>,
        network: Network<W>,
        controls: [Smoother<W>; 4],
        low_cuts: [OnePole<W>; 2],
        longest_gap: W,
        silence: SilenceTimer<W>,
    }
}

impl<W: Word> Studio<W> {
    #[inline(always)]
    fn delay(&self, line: &mut impl Line<W>, first: W, frames: &mut [[W; 2]]) {
        let ([old, new], written) = (self.pre_delay.settings, W::of(frames.len() as i32));
        line.write(frames);
        if old.above(0).may_be_set() {
            line.read(old + written, frames);
        }
        if self.pre_delay.is_fading().may_be_set() {
            let mut next = [State::zeroed(); CONTROL_PERIOD];
            line.read(new + written, &mut next[..frames.len()]);
            mix_with_ramps(frames, &next, [self.pre_delay.amount], first, |old, new, [amount]| {
                old.blend(new, amount)
            });
        }
    }

    /// Processes frames that are too few to hear their own echo.
    #[inline(always)]
    fn run(&mut self, lines: &mut [impl Line<W>], first: W, frames: &mut [[W; 2]]) {
        let (pre_delay, lines) = lines.split_at_mut(1);
        let (diffusers, network) = lines.split_at_mut(2 * STAGES);
        let mut tail = [State::zeroed(); CONTROL_PERIOD];
        let tail = &mut tail[..frames.len()];
        tail.copy_from_slice(frames);
        self.delay(&mut pre_delay[0], first, tail);

        let mut sides: [Samples<W>; 2] = State::zeroed();
        for (index, frame) in tail.iter().enumerate() {
            [sides[0][index], sides[1][index]] = *frame;
        }
        for (side, lines) in sides.iter_mut().zip(diffusers.chunks_mut(STAGES)) {
            diffuse(lines, self.network.losses.diffusion, first, &mut side[..frames.len()]);
        }
        self.network.process(network, first, frames.len(), &mut sides);

        let ([low_cut, crosstalk, dry, wet], mut filters) = (self.controls, self.low_cuts);
        for (index, frame) in tail.iter_mut().enumerate() {
            *frame = [0, 1].mapped(|side| {
                filters[side].high_pass(low_cut.value(), sides[side][index].limited())
            });
        }
        self.low_cuts = filters;
        self.silence.observe(frames, tail);
        if crosstalk.leaves(W::of(0)).may_be_set() {
            for (index, [left, right]) in (0..).zip(tail.iter_mut()) {
                let shared = (*right - *left).times(crosstalk.at(first + W::of(index)));
                (*left, *right) = (*left + shared, *right - shared);
            }
        }
        mix_with_ramps(frames, tail, [dry, wet], first, |input, tail, [dry, wet]| {
            (input.times(dry) + tail.times(wet)).limited()
        });
    }
}

macro_rules! lines {
    ($($module:ident: $($line:literal)*;)*) => {
        &[LineLength::stereo(pre_delay_length), $($(LineLength::mono($module::line_length::<$line>),)*)*]
    };
}

impl<W: Word> Circuit<W> for Studio<W> {
    const LINES: &[LineLength] = lines! {
        diffuser: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15;
        network: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15;
    };

    fn new(inputs: &impl Inputs<W>, lines: &[impl Line<W>]) -> Self {
        Self {
            pre_delay: Crossfade::settled(pre_delay(inputs, &lines[0])),
            network: Network::new(inputs),
            controls: controls(inputs).map(Smoother::settled),
            low_cuts: State::zeroed(),
            longest_gap: W::of(inputs.rate().frames(LONGEST_GAP_SECONDS) as i32),
            silence: SilenceTimer::expired(),
        }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, lines: &mut [impl Line<W>]) {
        self.pre_delay.tick(inputs, pre_delay(inputs, &lines[0]));
        self.network.tick(inputs);
        for (control, target) in self.controls.iter_mut().zip(controls(inputs)) {
            control.tick(target, inputs.smoothing());
        }
        self.silence.tick(self.longest_gap);
        let is_silent = self.silence.has_expired();
        if is_silent.may_be_set() {
            self.network.clear_if(is_silent);
            self.low_cuts.clear_if(is_silent);
            lines.iter_mut().for_each(|line| line.clear_if(is_silent));
        }
    }

    #[inline(always)]
    fn process(
        &mut self,
        inputs: &impl Inputs<W>,
        lines: &mut [impl Line<W>],
        span: &mut [[W; 2]],
    ) {
        let longest = self.network.longest_run(&lines[1 + 2 * STAGES..]);
        in_runs(
            span,
            longest,
            inputs.signal(Signal::Offset),
            #[inline(always)]
            |run, first| self.run(lines, first, run),
        );
    }

    fn is_quiet(&self) -> W {
        self.silence.has_expired()
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, _: &Moment, ticks: i64) -> bool {
        self.network.skip(ticks);
        true
    }

    /// The time in which it falls from +30 dBFS to silence, and the low cut's own ring.
    fn tail(&self, moment: &Moment) -> u64 {
        const OCTAVES: f64 = 22.0;
        let [loss, ..]: [Scalar; 3] = loss_controls(moment);
        if loss.0 == 0 {
            return u64::MAX;
        }
        let falling = OCTAVES * (1_u64 << 38) as f64 / f64::from(loss.0);
        let ringing = OCTAVES * f64::from(ONE) / f64::from(moment.registers.word(LOW_CUT));
        (falling + ringing) as u64 + 3 * self.longest_gap.0 as u64
    }
}
