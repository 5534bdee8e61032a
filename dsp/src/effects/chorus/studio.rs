//! The chorus's circuit.

use super::params::{DRY, MOST_MILLISECONDS, SWEEP, VOICES, WET};
use crate::blocks::interpolation::SweptLine;
use crate::blocks::{Inputs, Line, Moment, Signal, SilenceTimer, Smoother, in_runs};
use crate::effects::sweep::{Sweep, line_length};
use crate::effects::{Circuit, LineLength, Report};
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, ONE, Scalar, State, Word, q30, state};

/// Each voice's lag, a third of a cycle after the last, and its share of the shortest delay.
pub const SPREAD: [[i32; 2]; 3] = [[0, ONE], [0x5555_5555, q30(0.79)], [-0x5555_5555, q30(0.61)]];
/// The frames for which a line's doubler rings.
const RING_FRAMES: usize = 256;

/// Each voice's delay on each side.
#[inline(always)]
fn delays<W: Word>(sweep: &Sweep<W>) -> [[W; 2]; 3] {
    SPREAD.mapped(
        #[inline(always)]
        |[lag, share]| sweep.delays(W::of(lag), W::of(share)),
    )
}

#[inline(always)]
fn gains<W: Word>(inputs: &impl Inputs<W>) -> [W; 3] {
    VOICES.mapped(|voice| inputs.read(voice).times(inputs.read(WET)))
}

state! {
    /// `out = dry·in + Σ gain·in(t − delay)`, on each side. Delays and gains move on ticks,
    /// and are interpolated between them.
    pub struct Studio<W> {
        sweep: Sweep<W>,
        delays: [[Smoother<W>; 2]; 3],
        gains: [Smoother<W>; 3],
        dry: Smoother<W>,
        lines: [SweptLine<W>; 2],
        ring_frames: W,
        silence: SilenceTimer<W>,
    }
}

impl<W: Word> Studio<W> {
    /// Processes one side of frames that are too few to hear themselves.
    #[inline(always)]
    fn run(&mut self, side: usize, line: &mut impl Line<W>, first: W, frames: &mut [[W; 2]]) {
        let [mut dry, mut late, mut sums] = [[W::of(0); CONTROL_PERIOD]; 3];
        let (dry, late) = (&mut dry[..frames.len()], &mut late[..frames.len()]);
        for (index, ((dry, sum), frame)) in (0..).zip(dry.iter_mut().zip(&mut sums).zip(&*frames)) {
            (*dry, *sum) = (frame[side], frame[side].times(self.dry.at(first + W::of(index))));
        }
        for (gain, delays) in self.gains.iter().zip(self.delays) {
            if gain.is_closed().not().may_be_set() {
                SweptLine::read(line, delays[side], first, late);
                for (index, (sum, late)) in (0..).zip(sums.iter_mut().zip(&*late)) {
                    *sum = *sum + late.times(gain.at(first + W::of(index)));
                }
            }
        }
        self.lines[side].write(line, dry);
        for (frame, sum) in frames.iter_mut().zip(sums) {
            frame[side] = sum.limited();
        }
    }
}

impl<W: Word> Circuit<W> for Studio<W> {
    const LINES: &[LineLength] =
        &[LineLength::mono(|reach| line_length(reach, ["chorus.delay", "chorus.depth"])); 2];

    fn new(inputs: &impl Inputs<W>, _: &[impl Line<W>]) -> Self {
        let (sweep, seconds) =
            (Sweep::new(inputs, SWEEP), MOST_MILLISECONDS.iter().sum::<f64>() / 1000.0);
        Self {
            sweep,
            delays: delays(&sweep).map(|voice| voice.map(Smoother::settled)),
            gains: gains(inputs).map(Smoother::settled),
            dry: Smoother::settled(inputs.read(DRY)),
            lines: State::zeroed(),
            ring_frames: W::of((inputs.rate().frames(seconds) + RING_FRAMES) as i32),
            silence: SilenceTimer::expired(),
        }
    }

    #[inline(always)]
    fn tick(&mut self, inputs: &impl Inputs<W>, lines: &mut [impl Line<W>]) {
        self.sweep.tick(inputs, SWEEP);
        let ramps = self.delays.as_flattened_mut().iter_mut();
        for (ramp, delay) in ramps.zip(delays(&self.sweep).as_flattened()) {
            ramp.move_to(*delay);
        }
        for (gain, target) in self.gains.iter_mut().zip(gains(inputs)) {
            gain.tick(target, inputs.smoothing());
        }
        self.dry.tick(inputs.read(DRY), inputs.smoothing());
        self.silence.tick(self.ring_frames);
        self.lines.clear_if(self.silence.has_expired());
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
        let longest = SweptLine::longest_run(&lines[0], self.delays.as_flattened());
        for (side, line) in lines.iter_mut().enumerate().take(2) {
            in_runs(
                span,
                longest,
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

    fn tail(&self, _: &Moment) -> u64 {
        self.ring_frames.0 as u64 + 2 * CONTROL_PERIOD as u64
    }
}
