//! The studio circuit's FFT: 1024 points, radix 4, decimated in frequency.
//!
//! ```text
//! y[k] = −½·e^(−jkθ)·(a + (−j)^k·b + (−1)^k·c + j^k·d)          k = 0 to 3
//! ```
//!
//! A pass that halves keeps the signal's energy, and the rounding noise of those before it, as
//! they are. So one scaling serves both directions, and quiet frames need no boost. The twiddles
//! are negated because −1 is exact in a phasor's word; the four signs cancel. The last pass has
//! no twiddles and does not halve, so the result is the transform over 16.
//!
//! Stockham's ordering keeps input and output in natural order. Working in place, as the
//! hardware does, gives the same words.

use alloc::boxed::Box;
use core::array::from_fn;

use super::design::POINTS;
use super::points::{Circle, Points};
use crate::word::{Complex, Vector};

const QUARTER: usize = POINTS / 4;

pub struct Transform {
    /// The input.
    pub points: Box<Points>,
    spare: Box<Points>,
    twiddles: [Box<Points<QUARTER>>; 3],
}

#[inline(always)]
fn butterfly<V: Vector>(points: &Points, first: usize) -> [Complex<V>; 4] {
    let (a, b) = (points.load::<V>(first), points.load::<V>(first + QUARTER));
    let (c, d) = (points.load::<V>(first + 2 * QUARTER), points.load::<V>(first + 3 * QUARTER));
    let (even, odd) = ([a[0].plus(c[0]), a[1].plus(c[1])], [b[0].plus(d[0]), b[1].plus(d[1])]);
    let (near, far) = ([a[0].minus(c[0]), a[1].minus(c[1])], [b[0].minus(d[0]), b[1].minus(d[1])]);
    [
        [even[0].plus(odd[0]), even[1].plus(odd[1])],
        [near[0].plus(far[1]), near[1].minus(far[0])],
        [even[0].minus(odd[0]), even[1].minus(odd[1])],
        [near[0].minus(far[1]), near[1].plus(far[0])],
    ]
}

impl Transform {
    pub fn new(circle: &Circle) -> Self {
        Self {
            points: Points::zeros(),
            spare: Points::zeros(),
            twiddles: from_fn(|k| Points::from_fn(|n| circle.twiddle(k + 1, n))),
        }
    }

    /// Runs one of the five passes. The last leaves the result in `points`.
    #[inline(always)]
    pub fn pass<V: Vector>(&mut self, pass: usize) {
        core::mem::swap(&mut self.points, &mut self.spare);
        let (from, to, twiddles) = (&*self.spare, &mut *self.points, &self.twiddles);
        let twiddles = [&*twiddles[0], &*twiddles[1], &*twiddles[2]];
        match pass {
            0 => twiddled::<V, 1>(from, to, twiddles),
            1 => twiddled::<V, 4>(from, to, twiddles),
            2 => twiddled::<V, 16>(from, to, twiddles),
            3 => twiddled::<V, 64>(from, to, twiddles),
            _ => {
                for first in (0..QUARTER / V::LANES).map(|n| n * V::LANES) {
                    store::<V, QUARTER>(butterfly(from, first), to, first);
                }
            }
        }
    }
}

#[inline(always)]
fn store<V: Vector, const RUN: usize>(
    [a, b, c, d]: [Complex<V>; 4],
    to: &mut Points,
    first: usize,
) {
    V::store_runs::<RUN>([a[0], b[0], c[0], d[0]], &mut to.0[0][first..]);
    V::store_runs::<RUN>([a[1], b[1], c[1], d[1]], &mut to.0[1][first..]);
}

/// A pass whose results go out in runs, each of which shares its twiddles.
#[inline(always)]
fn twiddled<V: Vector, const RUN: usize>(
    from: &Points,
    to: &mut Points,
    twiddles: [&Points<QUARTER>; 3],
) {
    #[inline(always)]
    fn load<V: Vector, const RUN: usize>(twiddles: &Points<QUARTER>, first: usize) -> Complex<V> {
        [V::load_runs::<RUN>(&twiddles.0[0][first..]), V::load_runs::<RUN>(&twiddles.0[1][first..])]
    }
    for first in (0..QUARTER / V::LANES).map(|n| n * V::LANES) {
        let start = first & !(RUN.max(V::LANES) - 1);
        let [a, b, c, d] = butterfly::<V>(from, first);
        let outputs = [
            [a[0].half_negated(), a[1].half_negated()],
            V::rotated(b, load::<V, RUN>(twiddles[0], start)),
            V::rotated(c, load::<V, RUN>(twiddles[1], start)),
            V::rotated(d, load::<V, RUN>(twiddles[2], start)),
        ];
        store::<V, RUN>(outputs, to, first + 3 * start);
    }
}
