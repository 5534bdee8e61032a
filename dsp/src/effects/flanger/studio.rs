//! The flanger's circuit.

use super::params::{DRY, FEEDBACK, MOST_MILLISECONDS, SEND, SWEEP, WET};
use crate::blocks::interpolation::SweptLine;
use crate::blocks::{Inputs, Line, Moment, Signal, SilenceTimer, Smoother, in_runs};
use crate::effects::sweep::{Sweep, line_length};
use crate::effects::{Circuit, LineLength, Report};
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, ONE, Scalar, State, Word, q30, state};

/// The share of the echo before this one in what is fed back. At half the rate a read between
/// samples can have a gain of 1.25, and this takes the loop's back under 1.
pub const SOFTENING: f64 = 0.15;

/// The feedback, and the gains into the loop, of the dry signal and of the echo.
#[inline(always)]
pub fn controls<W: Word>(inputs: &impl Inputs<W>) -> [W; 4] {
    [FEEDBACK, SEND, DRY, WET].map(|register| inputs.read(register))
}

state! {
    struct Channel<W> {
        line: SweptLine<W>,
        last_echo: W,
    }
}

state! {
    /// ```text
    /// echo    = written(t − delay)
    /// written = send·in + feedback·softened(echo)
    /// out     = dry·in + wet·echo
    /// ```
    ///
    /// Delays and gains move on ticks, and are interpolated between them.
    pub struct Studio<W> {
        sweep: Sweep<W>,
        delays: [Smoother<W>; 2],
        controls: [Smoother<W>; 4],
        channels: [Channel<W>; 2],
        /// More frames than the longest trip around the loop.
        trip: W,
        silence: SilenceTimer<W>,
    }
}

impl<W: Word> Studio<W> {
    /// Processes one side of frames that are too few to hear their own echo.
    #[inline(always)]
    fn run(&mut self, side: usize, line: &mut impl Line<W>, first: W, frames: &mut [[W; 2]]) {
        let (channel, length) = (&mut self.channels[side], frames.len());
        let (mut echoes, mut written) =
            ([channel.last_echo; CONTROL_PERIOD + 1], [first; CONTROL_PERIOD]);
        SweptLine::read(line, self.delays[side], first, &mut echoes[1..=length]);
        let pairs = echoes.iter().zip(&echoes[1..]);
        for (index, ((frame, written), (last, echo))) in
            (0..).zip(frames.iter_mut().zip(&mut written).zip(pairs))
        {
            let [feedback, send, dry, wet] = self.controls.mapped(|it| it.at(first + W::of(index)));
            let back = echo.blend(*last, W::of(q30(SOFTENING))).times(feedback);
            *written = (frame[side].times(send) + back).limited();
            frame[side] = (frame[side].times(dry) + echo.times(wet)).limited();
        }
        channel.line.write(line, &written[..length]);
        channel.last_echo = echoes[length];
        self.silence.restart_if(SilenceTimer::is_audible(&echoes[1..=length]));
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    const LINES: &[LineLength] =
        &[LineLength::mono(|reach| line_length(reach, ["flanger.delay", "flanger.depth"])); 2];

    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        let (sweep, seconds) =
            (Sweep::new(inputs, SWEEP), MOST_MILLISECONDS.iter().sum::<f64>() / 1000.0);
        Self {
            sweep,
            delays: sweep.delays(W::of(0), W::of(ONE)).map(Smoother::settled),
            controls: controls(inputs).map(Smoother::settled),
            channels: State::zeroed(),
            trip: W::of((inputs.rate().frames(seconds) + 2 * CONTROL_PERIOD) as i32),
            silence: SilenceTimer::expired(),
        }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, lines: &mut [impl Line<W>]) {
        self.sweep.tick(inputs, SWEEP);
        for (ramp, delay) in self.delays.iter_mut().zip(self.sweep.delays(W::of(0), W::of(ONE))) {
            ramp.move_to(delay);
        }
        for (control, target) in self.controls.iter_mut().zip(controls(inputs)) {
            control.tick(target, inputs.smoothing());
        }
        self.silence.tick(self.trip);
        self.channels.clear_if(self.silence.has_expired());
        lines.iter_mut().for_each(|line| line.clear_if(self.silence.has_expired()));
    }

    #[inline(always)]
    fn process(
        &mut self,
        inputs: &impl Inputs<W>,
        lines: &mut [impl Line<W>],
        span: &mut [[W; 2]],
    ) {
        self.silence.observe(span, &[]);
        for (side, line) in lines.iter_mut().enumerate().take(2) {
            in_runs(
                span,
                SweptLine::longest_run(line, &self.delays[side..=side]),
                inputs.signal(Signal::Offset),
                #[inline(always)]
                |run, first| self.run(side, line, first, run),
            );
        }
    }

    fn is_quiet(&self) -> W {
        self.silence.has_expired()
    }
}

impl Report for Studio<Scalar> {
    fn skip(&mut self, moment: &Moment, ticks: i64) -> bool {
        self.sweep.lfo.skip(moment, SWEEP.speed, ticks)
    }

    /// The trips in which it falls from +24 dBFS to silence, each at the longest delay.
    fn tail(&self, moment: &Moment) -> u64 {
        const NEPERS: f64 = 16.0;
        let feedback = self.controls[0].value().0.abs().max(moment.registers.word(FEEDBACK).abs());
        let trips = 4.0 + NEPERS / -libm::log(f64::from(feedback) / f64::from(ONE));
        (trips * f64::from(self.trip.0)) as u64
    }
}
