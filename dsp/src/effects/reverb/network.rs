//! Sixteen delays, each of which feeds all the others.

use super::losses::{Losses, is_frozen};
use super::params::{MODULATION, SIZE};
use crate::blocks::interpolation::{FRACTION_BITS, split};
use crate::blocks::{Crossfade, Glide, Inputs, Lfo, Line, Smoother};
use crate::param::{CONTROL_PERIOD, Reach, SampleRate};
use crate::word::{Mapped, Scalar, State, Word, state};

pub const LINES: usize = 16;
/// The delays at full size. They were searched for, with the outputs' rows, for a flat spectrum.
pub const MILLISECONDS: [f64; LINES] = [
    170.9, 37.2, 56.5, 116.6, 51.3, 77.4, 130.5, 85.6, 106.2, 63.3, 157.7, 95.5, 45.8, 145.6, 69.3,
    42.6,
];
/// The lines that are modulated, in opposite phase. They are the longest.
const MOVING: [usize; 2] = [0, 10];
const MODULATION_HZ: f64 = 0.7;
/// Where each side goes in, and where it comes out before the matrix's last stage.
const INPUTS: [usize; 2] = [0, 8];
const OUTPUTS: [usize; 2] = [3, 14];

/// A span of one channel.
pub type Samples<W> = [W; CONTROL_PERIOD];

/// A line's frames at full size.
pub fn full_length(line: usize, rate: SampleRate) -> i32 {
    rate.frames(MILLISECONDS[line] / 1000.0) as i32
}

pub fn line_length<const LINE: usize>(reach: &dyn Reach) -> usize {
    let size = (SIZE.encode)(reach.most("reverb.size"), reach.rate());
    Scalar::of(full_length(LINE, reach.rate())).times(Scalar::of(size)).0 as usize
}

#[inline(always)]
fn depth<W: Word>(inputs: &impl Inputs<W>) -> W {
    is_frozen(inputs).pick(W::of(0), inputs.read(MODULATION).times(inputs.read(SIZE)))
}

/// One stage of the Hadamard matrix: sums and differences of the rows that are `APART`.
#[inline(always)]
fn butterflies<W: Word, const APART: usize>(rows: &mut [Samples<W>; LINES], frames: usize) {
    for group in rows.chunks_mut(2 * APART) {
        let (sums, differences) = group.split_at_mut(APART);
        for (sums, differences) in sums.iter_mut().zip(differences) {
            for (a, b) in sums[..frames].iter_mut().zip(&mut differences[..frames]) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    }
}

state! {
    /// ```text
    /// row[k]     = gain[k]/4·low_pass(line[k]) + the input, at two of them
    /// line[k]    = (Hadamard·row)[7k mod 16]
    /// ```
    ///
    /// The matrix over 4 loses no energy, so the gains alone set the decay. Their products
    /// round towards zero, so that rounding cannot keep a tail going. A new size is crossfaded in.
    pub struct Network<W> {
        /// The lines' lengths at full size.
        frames: [W; LINES],
        size: Crossfade<W>,
        pub losses: Losses<W>,
        lows: [W; LINES],
        lfo: Lfo<W>,
        step: W,
        depth: Glide<W>,
        /// How much each moving line is shortened.
        swings: [Smoother<W>; MOVING.len()],
    }
}

impl<W: Word> Network<W> {
    pub fn new(inputs: &impl Inputs<W>) -> Self {
        let frames = core::array::from_fn(|line| W::of(full_length(line, inputs.rate())));
        let step = inputs.rate().increment(MODULATION_HZ * CONTROL_PERIOD as f64);
        let mut network = Self {
            frames,
            size: Crossfade::settled(inputs.read(SIZE)),
            losses: Losses::settled(inputs, &frames),
            step: W::of(step.to_bits() as i32),
            depth: Glide::settled(depth(inputs)),
            ..Self::zeroed()
        };
        network.swings = network.swing_ends().map(Smoother::settled);
        network
    }

    #[inline(always)]
    fn swing_ends(&self) -> [W; MOVING.len()] {
        let depth = self.depth.value();
        if !depth.above(0).may_be_set() {
            return State::zeroed();
        }
        let swing = depth.times(self.lfo.swell(W::of(0)));
        // A ramp can end up to a period's frames below its target, and must not go below zero.
        let least = W::of(CONTROL_PERIOD as i32);
        [swing, depth - swing].map(|swing| depth.above(0).pick(swing.at_least(least), W::of(0)))
    }

    #[inline(always)]
    pub fn tick(&mut self, inputs: &impl Inputs<W>) {
        self.size.tick(inputs, inputs.read(SIZE));
        self.losses.tick(inputs, &self.frames);
        self.lfo.advance(self.step);
        self.depth.tick(depth(inputs), inputs.smoothing());
        let ends = self.swing_ends();
        for (swing, end) in self.swings.iter_mut().zip(ends) {
            swing.move_to(end);
        }
    }

    /// Moves the modulation on by many ticks at once.
    pub fn skip(&mut self, ticks: i64) {
        self.lfo.advance(self.step * W::of(ticks as i32));
    }

    #[inline(always)]
    pub fn clear_if(&mut self, flag: W) {
        self.lows.clear_if(flag);
    }

    #[inline(always)]
    fn length(&self, index: usize, size: W, line: &impl Line<W>) -> W {
        self.frames[index].times(size).at_most(W::of(line.capacity() as i32))
    }

    /// The most frames that [`process`](Self::process) takes.
    #[inline(always)]
    pub fn longest_run(&self, lines: &[impl Line<W>]) -> usize {
        const SHORTEST: usize = 1;
        lines[SHORTEST].longest_read(self.length(SHORTEST, self.size.least(), &lines[SHORTEST]))
    }

    /// What comes out of a line at one size. A moving one is read between two samples.
    #[inline(always)]
    fn tap(&self, index: usize, size: W, line: &mut impl Line<W>, first: W, taps: &mut [W]) {
        let length = self.length(index, size, line);
        let swing = MOVING.iter().position(|moving| *moving == index).map(|at| self.swings[at]);
        let Some(swing) = swing.filter(|swing| swing.is_closed().not().may_be_set()) else {
            return line.read_mono(length, taps);
        };
        for (frame, tap) in (0..).zip(taps) {
            let [whole, fraction] = split(swing.at(first + W::of(frame)), FRACTION_BITS);
            let mut pair = [whole; 2];
            line.read_mono(length - whole - W::of(frame), &mut pair);
            *tap = pair[0].blend(pair[1], fraction);
        }
    }

    #[inline(always)]
    fn read(&self, lines: &mut [impl Line<W>], first: W, frames: usize) -> [Samples<W>; LINES] {
        let (mut rows, [old, new]): ([Samples<W>; LINES], _) =
            (State::zeroed(), self.size.settings);
        for (index, (row, line)) in rows.iter_mut().zip(lines).enumerate() {
            self.tap(index, old, line, first, &mut row[..frames]);
            if self.size.is_fading().may_be_set() {
                let mut next: Samples<W> = State::zeroed();
                self.tap(index, new, line, first, &mut next[..frames]);
                for (frame, (tap, next)) in (0..).zip(row[..frames].iter_mut().zip(next)) {
                    *tap = tap.blend(next, self.size.amount.at(first + W::of(frame)));
                }
            }
        }
        rows
    }

    /// Takes the first `frames` of each side through it, in place. `first` is their offset in
    /// the control period. The result is within three times the limit.
    #[inline(always)]
    pub fn process(
        &mut self,
        lines: &mut [impl Line<W>],
        first: W,
        frames: usize,
        sides: &mut [Samples<W>; 2],
    ) {
        let frames = frames.min(CONTROL_PERIOD);
        let (mut rows, mut lows) = (self.read(lines, first, frames), self.lows);
        for frame in 0..frames {
            for (row, low) in rows.iter_mut().zip(&mut lows) {
                *low = low.blend(row[frame], self.losses.low_pass);
                row[frame] = *low;
            }
        }
        self.lows = lows;
        for (row, gain) in rows.iter_mut().zip(self.losses.gains) {
            for (frame, sample) in (0..).zip(&mut row[..frames]) {
                *sample = sample.times(gain.at(first + W::of(frame))) - sample.down(30);
            }
        }
        for (side, row) in sides.iter().zip(INPUTS) {
            for (frame, (sum, sample)) in (0..).zip(rows[row][..frames].iter_mut().zip(side)) {
                *sum = *sum + sample.times(self.losses.input.at(first + W::of(frame)));
            }
        }
        butterflies::<W, 1>(&mut rows, frames);
        butterflies::<W, 2>(&mut rows, frames);
        butterflies::<W, 4>(&mut rows, frames);
        *sides = OUTPUTS.mapped(|row| rows[row]);
        butterflies::<W, 8>(&mut rows, frames);
        for (index, line) in lines.iter_mut().enumerate() {
            let row = &mut rows[7 * index % LINES][..frames];
            row.iter_mut().for_each(|sample| *sample = sample.limited());
            line.write_mono(row);
        }
    }
}
