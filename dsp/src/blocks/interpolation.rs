//! Reading a delay line between its samples.

use super::half_band::{FIRST_UP, HalfBand};
use super::{Line, Smoother};
use crate::param::{CONTROL_PERIOD, SampleRate};
use crate::word::{Mapped, ONE, TAKES_SHORTCUTS, Word, q30, state};

/// The fraction bits of a delay in frames.
pub const FRACTION_BITS: u32 = 17;

/// A time as a delay with [`FRACTION_BITS`]. It may be up to 42 ms at the highest rate.
pub fn fine_frames(milliseconds: f64, rate: SampleRate) -> i32 {
    crate::format::quantise(milliseconds / 1000.0 * rate.hz(), FRACTION_BITS)
}

/// A number with `bits` fraction bits, as its whole part and a fraction with 30.
#[inline(always)]
pub fn split<W: Word>(number: W, bits: u32) -> [W; 2] {
    let whole = number.down(bits);
    [whole, number.up(30 - bits) - whole.up(30)]
}

/// The cubic through four samples, a `fraction` of the way from the second to the third.
/// It is exact at 0, and has a gain of at most 1 at every frequency.
#[inline(always)]
pub fn cubic<W: Word>([before, from, to, after]: [W; 4], fraction: W) -> W {
    let (half, step) = (W::of(ONE / 2), to - from);
    let square = (before + to).times(half) - from;
    let cube = (after - before).times(W::of(q30(1.0 / 6.0))) - step.times(half);
    let bend = square + cube + cube.times(fraction);
    from + (step + bend.times(fraction - W::of(ONE))).times(fraction)
}

state! {
    /// Keeps one channel's line at twice the rate, where a cubic loses nothing that can be heard.
    pub struct SweptLine<W> {
        doubler: HalfBand<W, 3>,
    }
}

impl<W: Word> SweptLine<W> {
    /// The length of a line for delays up to this many milliseconds.
    pub fn capacity(milliseconds: f64, rate: SampleRate) -> usize {
        2 * rate.frames(milliseconds / 1000.0) + 8
    }

    #[inline(always)]
    pub fn write(&mut self, line: &mut impl Line<W>, samples: &[W]) {
        let (mut doubled, mut doubler) = ([[W::of(0); 2]; CONTROL_PERIOD], self.doubler);
        for (pair, sample) in doubled.iter_mut().zip(samples) {
            *pair = doubler.double(FIRST_UP, *sample);
        }
        self.doubler = doubler;
        let doubled = doubled[..samples.len()].as_flattened_mut();
        doubled.iter_mut().for_each(|sample| *sample = sample.limited());
        line.write_mono(doubled);
    }

    /// The most frames that can be read before they are written, at any of `delays`.
    #[inline(always)]
    pub fn longest_run(line: &impl Line<W>, delays: &[Smoother<W>]) -> usize {
        let ends = delays
            .iter()
            .flat_map(|delay| [0, CONTROL_PERIOD].map(|at| delay.at(W::of(at as i32))));
        let least = ends.fold(W::of(i32::MAX), W::at_most);
        line.longest_read(least.down(FRACTION_BITS).at_least(W::of(1)))
    }

    /// What was written `delay` before each of the next samples, whose offset in the control
    /// period is `first`. That is from a frame to the line's longest, and the doubler adds two.
    #[inline(always)]
    pub fn read(line: &mut impl Line<W>, delay: Smoother<W>, first: W, samples: &mut [W]) {
        if TAKES_SHORTCUTS && samples.len() == CONTROL_PERIOD && read_steady(line, delay, samples) {
            return;
        }
        let (mut taps, capacity) = ([[W::of(0); CONTROL_PERIOD]; 4], line.capacity() as i32);
        let at = |index: usize| split(delay.at(first + W::of(index as i32)), FRACTION_BITS - 1);
        for index in 0..samples.len().min(CONTROL_PERIOD) {
            let (length, mut four) = ((at(index)[0] + W::of(2)).between(4, capacity), [first; 4]);
            line.read_mono(length - W::of(2 * index as i32), &mut four);
            taps.iter_mut().zip(four).for_each(|(taps, tap)| taps[index] = tap);
        }
        for (index, sample) in samples.iter_mut().enumerate().take(CONTROL_PERIOD) {
            *sample = cubic([3, 2, 1, 0].mapped(|tap| taps[tap][index]), at(index)[1]);
        }
    }
}

/// [`SweptLine::read`] for a whole control period, if the delay moves by at most one of the
/// line's samples. Then one stretch of the line holds all the taps. Says whether it did.
#[inline(always)]
fn read_steady<W: Word>(line: &mut impl Line<W>, delay: Smoother<W>, samples: &mut [W]) -> bool {
    const STRETCH: usize = 2 * CONTROL_PERIOD + 4;
    let at = |index: usize| split(delay.at(W::of(index as i32)), FRACTION_BITS - 1);
    let [first, last] = [at(0)[0], at(CONTROL_PERIOD - 1)[0]];
    let (most, capacity) = (first.at_least(last), line.capacity() as i32);
    let length = most + W::of(2);
    let is_outside = length.below(STRETCH as i32).or(length.above(capacity));
    if (first - last).magnitude().above(1).or(is_outside).may_be_set() {
        return false;
    }
    let mut stretch = [[first; 2]; STRETCH / 2];
    line.read_mono(length, stretch.as_flattened_mut());
    let [mut even, mut odd] = [[first; STRETCH / 2]; 2];
    for (index, pair) in stretch.iter().enumerate() {
        [even[index], odd[index]] = *pair;
    }
    for (index, sample) in samples.iter_mut().enumerate().take(CONTROL_PERIOD) {
        let [whole, fraction] = at(index);
        let five = [even[index], odd[index], even[index + 1], odd[index + 1], even[index + 2]];
        let tap = |tap: usize| (whole - most).pick(five[tap + 1], five[tap]);
        *sample = cubic([tap(3), tap(2), tap(1), tap(0)], fraction);
    }
    true
}
