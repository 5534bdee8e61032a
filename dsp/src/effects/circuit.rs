//! A circuit that is written once, and how a processor runs it.

use alloc::boxed::Box;

use super::effect::{Dynamics, Effect};
use crate::blocks::{Inputs, Line, Moment, NativeLine, is_silent};
use crate::format::Frame;
use crate::param::{CONTROL_PERIOD, Reach};
use crate::word::{Isa, Scalar, State, TAKES_SHORTCUTS, Word, as_words, flag};

/// How long a delay line is.
#[derive(Clone, Copy)]
pub struct LineLength {
    /// The frames that it needs for all the settings in reach.
    pub frames: fn(&dyn Reach) -> usize,
    /// 1 or 2.
    pub channels: usize,
    /// Whether its circuit shortens a time that is too long for it, so that a
    /// board may give it less than the live link could ask for.
    pub may_be_shorter: bool,
}

impl LineLength {
    pub const fn mono(frames: fn(&dyn Reach) -> usize) -> Self {
        Self { frames, channels: 1, may_be_shorter: false }
    }

    pub const fn stereo(frames: fn(&dyn Reach) -> usize) -> Self {
        Self { frames, channels: 2, may_be_shorter: false }
    }
}

/// An effect's circuit, for every machine. It takes and gives samples within
/// [`LIMIT`](crate::format::LIMIT).
pub trait Circuit<W: Word>: State<W> {
    /// Its delay lines.
    const LINES: &[LineLength] = &[];

    /// Silent, with its controls settled. Its lines have been emptied.
    fn new(inputs: &impl Inputs<W>, lines: &[impl Line<W>]) -> Self;

    /// Starts a control period.
    fn tick(&mut self, inputs: &impl Inputs<W>, lines: &mut [impl Line<W>]);

    /// Finishes a tick with the work that only `process` needs, which a processor
    /// leaves out in silence. `skipped` says that the last period went without.
    #[inline(always)]
    fn prepare(&mut self, _skipped: bool) {}

    /// Processes a span in place. It must be `#[inline(always)]`, so that it is
    /// compiled for each instruction set, and is quickest with every loop that
    /// has no feedback as a pass of its own.
    fn process(&mut self, inputs: &impl Inputs<W>, lines: &mut [impl Line<W>], span: &mut [[W; 2]]);

    /// A flag that is set if silence in would give exact silence out from here
    /// on. A processor then skips silent spans, so time is kept in `tick` alone.
    fn is_quiet(&self) -> W;
}

/// What a processor asks of a circuit besides its sound.
pub trait Report {
    /// How many frames it sounds after its input ends; `u64::MAX` for ever.
    fn tail(&self, moment: &Moment) -> u64;

    /// What it hears and does, if it works by level.
    fn dynamics(&self) -> Option<Dynamics> {
        None
    }

    /// Moves only what keeps time, such as an LFO's phase, as `ticks` in silence would. They may be
    /// negative. It says true only if all else that depends on that time is worked out anew within
    /// two ticks. An idle rack then need not tick it.
    fn skip(&mut self, _moment: &Moment, _ticks: i64) -> bool {
        false
    }
}

/// The ticks that are run on each side of a skip: twice what a circuit may need.
const SETTLING_TICKS: u64 = 4;

/// A [`Circuit`] on a processor.
pub(super) struct Native<C> {
    circuit: C,
    lines: Box<[NativeLine]>,
    /// Ticks since it was last prepared.
    unprepared: u8,
    isa: Isa,
}

impl<C: Circuit<Scalar>> Native<C> {
    pub fn new(isa: Isa, reach: &dyn Reach) -> Self {
        let line = |length: &LineLength| NativeLine::new((length.frames)(reach), length.channels);
        Self {
            circuit: C::zeroed(),
            lines: C::LINES.iter().map(line).collect(),
            unprepared: 0,
            isa,
        }
    }
}

impl<C: Circuit<Scalar> + Report + Send> Effect for Native<C> {
    fn reset(&mut self, moment: &Moment) {
        self.lines.iter_mut().for_each(|line| line.clear_if(flag(true)));
        (self.circuit, self.unprepared) = (C::new(moment, &self.lines), u8::MAX);
    }

    fn tick(&mut self, moment: &Moment) {
        self.circuit.tick(moment, &mut self.lines);
        self.unprepared = self.unprepared.saturating_add(1);
    }

    fn process(&mut self, moment: &Moment, frames: &mut [Frame]) {
        self.isa.run(
            #[inline(always)]
            || {
                if self.is_quiet() && is_silent(frames) {
                    return;
                }
                let ticks = core::mem::take(&mut self.unprepared);
                if ticks > 0 {
                    self.circuit.prepare(ticks > 1);
                }
                match as_words(frames) {
                    // Loops of a known length have no ends to clear up.
                    span if TAKES_SHORTCUTS && span.len() == CONTROL_PERIOD => {
                        self.circuit.process(moment, &mut self.lines, &mut span[..CONTROL_PERIOD])
                    }
                    span => self.circuit.process(moment, &mut self.lines, span),
                }
            },
        );
    }

    #[inline(always)]
    fn is_quiet(&self) -> bool {
        self.circuit.is_quiet().may_be_set()
    }

    fn rest(&mut self, _: usize) -> bool {
        self.is_quiet()
    }

    /// With time held still, a copy must come to rest within two ticks.
    fn can_pause(&mut self, moment: &Moment) -> bool {
        let (mut copy, mut before) = (self.circuit, self.circuit);
        TAKES_SHORTCUTS
            && self.is_quiet()
            && (0..3).all(|_| {
                before = copy;
                copy.tick(moment, &mut self.lines);
                copy.skip(moment, -1)
            })
            && copy.as_words() == before.as_words()
    }

    fn catch_up(&mut self, moment: &Moment, ticks: u64) {
        let run = if TAKES_SHORTCUTS { ticks.min(2 * SETTLING_TICKS) } else { 0 };
        for tick in 0..run {
            if tick == SETTLING_TICKS {
                self.circuit.skip(moment, (ticks - run) as i64);
            }
            Effect::tick(self, moment);
        }
    }

    fn tail(&self, moment: &Moment) -> u64 {
        self.circuit.tail(moment)
    }

    fn dynamics(&self) -> Option<Dynamics> {
        self.circuit.dynamics()
    }
}
