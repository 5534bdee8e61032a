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
use crate::word::{Vector, dot};

/// Room for every peak, since at most every other bin is one, and for a vector after the last.
pub const PEAKS: usize = POINTS / 2;

const PAIRS: usize = BINS / 2;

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

#[inline(always)]
fn power(points: &Points, point: usize) -> u64 {
    let parts = points.load::<i32>(point);
    dot(&parts, &parts) as u64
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
    pub fn find<V: Vector>(&mut self, points: &mut Box<Points>) {
        core::mem::swap(&mut self.now, &mut self.last);
        core::mem::swap(&mut self.now.points, points);
        if V::LANES > 1 { self.find_in_passes() } else { self.find_in_one_pass() }
    }

    /// The same peaks, by loops that compile to vector instructions. They take bins in pairs,
    /// and a pair has at most one peak.
    #[inline(always)]
    fn find_in_passes(&mut self) {
        let (points, bins, owners) = (&*self.now.points, &mut *self.bins, &mut *self.now.owners);
        // Each has a pair of nothing at both ends.
        let [mut even, mut odd] = [[0; PAIRS + 2]; 2];
        for pair in 0..PAIRS {
            even[pair + 1] = power(points, pair);
            odd[pair + 1] = power(points, POINTS - 1 - pair);
        }
        // 1 if the even bin is a peak, or 2 if the odd one is; and whether each looks back.
        let [mut peaks, mut even_back, mut odd_back] = [[0; PAIRS]; 3];
        for pair in 0..PAIRS {
            let [below, first, second, above] =
                [odd[pair], even[pair + 1], odd[pair + 1], even[pair + 2]];
            let rises = [(first > below) | (pair == 0), second > first, above > second];
            peaks[pair] = i32::from(rises[0] & !rises[1]) + 2 * i32::from(rises[1] & !rises[2]);
            even_back[pair] = i32::from(!rises[0] & (second <= below));
            odd_back[pair] = i32::from(!rises[1] & (above <= first));
        }
        let (mut count, mut counts) = (0, [0; PAIRS]);
        for pair in 0..PAIRS {
            (counts[pair], bins[count % PEAKS]) =
                (count as i32, 2 * pair as i32 + (peaks[pair] >> 1));
            count += usize::from(peaks[pair] != 0);
        }
        for pair in 0..PAIRS {
            owners[pair] = counts[pair] - even_back[pair];
        }
        for pair in 0..PAIRS {
            owners[POINTS - 1 - pair] = counts[pair] + (peaks[pair] & 1) - odd_back[pair];
        }
        self.count = count;
    }

    #[inline(always)]
    fn find_in_one_pass(&mut self) {
        let (points, bins, owners) = (&*self.now.points, &mut *self.bins, &mut *self.now.owners);
        let power = |point: usize| power(points, point);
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
        for pair in 0..PAIRS {
            visit(2 * pair, pair, power(POINTS - 1 - pair));
            visit(
                2 * pair + 1,
                POINTS - 1 - pair,
                if pair + 1 < PAIRS { power(pair + 1) } else { 0 },
            );
        }
        self.count = count;
    }

    /// Finds each peak's parent, magnitude and advance. Unless this frame `follows` the last,
    /// a peak is taken to lie at its bin's centre.
    #[inline(always)]
    pub fn measure<V: Vector>(&mut self, hop: usize, follows: bool) {
        let faint = (core::mem::take(&mut self.largest) >> FAINT_BITS) & -i32::from(follows);
        match V::LANES {
            1 => self.measure_in_groups::<1>(hop, follows, faint),
            _ => self.measure_in_groups::<32>(hop, follows, faint),
        }
    }

    /// What the last group gives for peaks beyond the count means nothing.
    #[inline(always)]
    fn measure_in_groups<const N: usize>(&mut self, hop: usize, follows: bool, faint: i32) {
        const UNUSED: u32 = 32 - ANGLE_BITS;
        let per_half_bin = (hop as i32) << (ANGLE_BITS - CYCLE.ilog2());
        let (trusted, count) = (-i32::from(follows), self.count.min(PEAKS));
        for first in (0..count.div_ceil(N)).map(|group| group * N % PEAKS) {
            let bins: [i32; N] = self.bins.as_chunks().0[first / N];
            let [mut now, mut last] = [[[0; N]; 2]; 2];
            for (n, bin) in bins.into_iter().enumerate() {
                let point = folded(bin as usize);
                [now[0][n], now[1][n]] = self.now.points.load(point);
                [last[0][n], last[1][n]] = self.last.points.load(point);
                self.parents[first + n] = self.last.owners[point];
            }
            let ([angles, magnitudes], [earlier, _]) = (self.polar.of(now), self.polar.of(last));
            let (mut advances, mut are_faint, mut largest) = ([0; N], [false; N], self.largest);
            for (n, bin) in bins.into_iter().enumerate() {
                let larger = size(now[0][n]).max(size(now[1][n]));
                are_faint[n] = larger < faint;
                largest = largest.max(if (n as i32) < (count - first) as i32 { larger } else { 0 });
                let turned = angles[n].wrapping_sub(earlier[n]).wrapping_mul(1 - 2 * (bin & 1));
                let centre = per_half_bin.wrapping_mul(bin << 1 | 1);
                let deviation = turned.wrapping_sub(centre) << UNUSED >> UNUSED;
                advances[n] = centre.wrapping_add(deviation & trusted);
            }
            self.advances[first..][..N].copy_from_slice(&advances);
            self.magnitudes[first..][..N].copy_from_slice(&magnitudes);
            self.faint[first..][..N].copy_from_slice(&are_faint);
            self.largest = largest;
        }
    }
}
