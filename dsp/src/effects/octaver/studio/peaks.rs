//! A spectrum's peaks, and how far each has turned since the last frame.
//!
//! A peak owns the bins that climb to it, and they all turn as it does. So only peaks need
//! angles. Each peak has a parent: the last frame's owner of its bin.
//!
//! ```text
//! advance = centre + (arg X − arg X_last − centre, wrapped to half a cycle each way)
//! ```

use alloc::boxed::Box;

use super::design::{BINS, CYCLE, POINTS};
use super::points::{Points, folded, zeros};
use super::polar::{ANGLE_BITS, Polar, size};
use crate::word::dot;

/// Room for every peak, since at most every other bin is one, and for a vector after the last.
pub const PEAKS: usize = POINTS / 2;

/// A peak is faint if its larger part is this many bits below the last frame's largest.
const FAINT_BITS: u32 = 4;

/// What is known of one frame.
pub struct Spectrum {
    pub points: Box<Points>,
    /// For each point, the peak that owns it.
    pub owners: Box<[i32; POINTS]>,
}

pub struct Peaks {
    polar: Polar,
    pub now: Spectrum,
    last: Spectrum,
    pub count: usize,
    bins: Box<[i32; PEAKS]>,
    pub parents: Box<[i32; PEAKS]>,
    pub magnitudes: Box<[i32; PEAKS]>,
    /// The cycles that each peak turns in a hop, with [`ANGLE_BITS`].
    pub advances: Box<[i32; PEAKS]>,
    pub faint: Box<[bool; PEAKS]>,
    largest: i32,
}

impl Peaks {
    pub fn new() -> Self {
        let spectrum = || Spectrum { points: Points::zeros(), owners: zeros() };
        Self {
            polar: Polar::default(),
            now: spectrum(),
            last: spectrum(),
            count: 0,
            bins: zeros(),
            parents: zeros(),
            magnitudes: zeros(),
            advances: zeros(),
            faint: Box::new([false; PEAKS]),
            largest: 0,
        }
    }

    /// Takes a spectrum, in exchange for one that is spent, and finds its peaks.
    #[inline(always)]
    pub fn find(&mut self, points: &mut Box<Points>) {
        core::mem::swap(&mut self.now, &mut self.last);
        core::mem::swap(&mut self.now.points, points);
        let (points, bins, owners) = (&*self.now.points, &mut *self.bins, &mut *self.now.owners);
        let power = |point: usize| {
            let parts = points.load::<i32>(point);
            dot(&parts, &parts) as u64
        };
        let (mut count, mut has_risen, mut below, mut own) = (0_usize, true, 0, power(0));
        let mut visit = |bin: usize, point: usize, above: u64| {
            let rises = above > own;
            // The bottom of a valley climbs its steeper side.
            let looks_back = !has_risen & (above <= below);
            bins[count % PEAKS] = bin as i32;
            owners[point] = count.wrapping_sub(usize::from(looks_back)) as i32;
            count = count.wrapping_add(usize::from(has_risen & !rises));
            (has_risen, below, own) = (rises, own, above);
        };
        for pair in 0..BINS / 2 {
            visit(2 * pair, pair, power(POINTS - 1 - pair));
            visit(
                2 * pair + 1,
                POINTS - 1 - pair,
                if pair + 1 < BINS / 2 { power(pair + 1) } else { 0 },
            );
        }
        self.count = count;
    }

    /// Finds each peak's parent, magnitude and advance. Unless this frame `follows` the last,
    /// a peak is taken to lie at its bin's centre.
    #[inline(always)]
    pub fn measure(&mut self, hop: usize, follows: bool) {
        const UNUSED: u32 = 32 - ANGLE_BITS;
        let per_half_bin = (hop as i32) << (ANGLE_BITS - CYCLE.ilog2());
        let trusted = -i32::from(follows);
        let faint = (core::mem::take(&mut self.largest) >> FAINT_BITS) & trusted;
        for peak in 0..self.count.min(PEAKS) {
            let (bin, point) = (self.bins[peak], folded(self.bins[peak] as usize));
            let [re, im] = self.now.points.load(point);
            let ([angle, magnitude], larger) = (self.polar.of([re, im]), size(re).max(size(im)));
            (self.faint[peak], self.largest) = (larger < faint, self.largest.max(larger));
            let [earlier, _] = self.polar.of(self.last.points.load(point));
            let turned = angle.wrapping_sub(earlier).wrapping_mul(1 - 2 * (bin & 1));
            let centre = per_half_bin.wrapping_mul(bin << 1 | 1);
            let deviation = turned.wrapping_sub(centre) << UNUSED >> UNUSED;
            self.advances[peak] = centre.wrapping_add(deviation & trusted);
            (self.parents[peak], self.magnitudes[peak]) = (self.last.owners[point], magnitude);
        }
    }
}
