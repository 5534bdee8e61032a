//! Between a frame's 2048 real samples and the 1024 points of its transform.
//!
//! ```text
//! u[n] = window[n]·heard[n] + handover[n]·forecast[n]
//! z[n] = ½·(u[n]·e^(−jπn/2048) + u[n + 1024]·e^(−jπ(n + 1024)/2048))
//! ```
//!
//! The transform of `z` holds the frame's spectrum, with bin k at k + ½. A spectrum goes back
//! through the same transform with its parts swapped, and a sample is then the imaginary part of
//! its point, rotated as above.

use alloc::boxed::Box;
use core::ops::Range;

use super::design::{Curves, POINTS, Timing};
use super::points::{Circle, Points, UNITY};
use crate::word::Vector;

/// The bits of a rack's sample below a frame's last.
pub const DROPPED_BITS: u32 = 2;
/// The rack's limit, in a frame's samples.
pub const LIMIT: i32 = crate::format::LIMIT.to_bits() >> DROPPED_BITS;

/// The rotations of one response, each with its weight.
pub struct Folding {
    /// For the earlier and the later half of what was heard, and for the forecast.
    inputs: [Box<Points>; 3],
    /// For the later half of a frame.
    forecast: Box<Points>,
    /// For the samples around the peak, at their points. These undo the window.
    grain: Box<Points>,
    peak: usize,
}

/// `points`, grown to whole vectors.
#[inline(always)]
fn vectors<V: Vector>(points: Range<usize>) -> impl Iterator<Item = usize> {
    (points.start / V::LANES..points.end.div_ceil(V::LANES)).map(|n| n * V::LANES)
}

impl Folding {
    pub fn new(circle: &Circle, timing: Timing, curves: &Curves) -> Self {
        let weighted = |first: usize, weights: &[i32]| {
            Points::from_fn(|n| circle.phasor(first + n, weights[n]))
        };
        let first = timing.peak - POINTS / 2;
        Self {
            inputs: [
                weighted(0, &curves.window),
                weighted(POINTS, &curves.window[POINTS..]),
                weighted(POINTS, &curves.handover),
            ],
            forecast: Points::from_fn(|n| circle.phasor(POINTS + n, UNITY / 2)),
            grain: Points::from_fn(|point| {
                let n = point.wrapping_sub(first) % POINTS;
                circle.phasor(first + n, curves.inverse[n])
            }),
            peak: timing.peak,
        }
    }

    /// `frame` is whole. Its samples that have not been heard have no weight.
    #[inline(always)]
    pub fn fold<V: Vector>(&self, frame: &[i32], forecast: &[i32; POINTS], to: &mut Points) {
        let (early, late) = frame[..2 * POINTS].split_at(POINTS);
        let inputs = [&*self.inputs[0], &*self.inputs[1], &*self.inputs[2]];
        for n in vectors::<V>(0..POINTS) {
            let samples = [V::load(&early[n..]), V::load(&late[n..]), V::load(&forecast[n..])];
            let [a, b, c] = [inputs[0].load::<V>(n), inputs[1].load(n), inputs[2].load(n)];
            let re = V::weighed(samples, [a[0], b[0], c[0]]);
            to.store(n, [re, V::weighed(samples, [a[1], b[1], c[1]])]);
        }
    }

    /// Gives the later half of a frame, from its peak on.
    #[inline(always)]
    pub fn unfold_forecast<V: Vector>(&self, from: &Points, forecast: &mut [i32; POINTS]) {
        let first = self.peak - POINTS;
        unfold::<V>(from, &self.forecast, first..POINTS, forecast);
        forecast[first..].iter_mut().for_each(restore);
    }

    /// Gives the samples within `reach` of the peak, without the window, at their places.
    #[inline(always)]
    pub fn unfold_grain<V: Vector>(&self, from: &Points, reach: usize, frame: &mut [i32]) {
        let (first, end) = (self.peak - reach, self.peak + reach);
        let (early, late) = frame.split_at_mut(POINTS);
        unfold::<V>(from, &self.grain, first.min(POINTS)..POINTS, early);
        unfold::<V>(from, &self.grain, first.saturating_sub(POINTS)..end - POINTS, late);
        frame[first..end].iter_mut().for_each(restore);
    }
}

#[inline(always)]
fn unfold<V: Vector>(from: &Points, phasors: &Points, points: Range<usize>, to: &mut [i32]) {
    let to = &mut to[..POINTS];
    for n in vectors::<V>(points.start..points.end.min(POINTS)) {
        V::rotated(from.load(n), phasors.load(n))[1].store(&mut to[n..]);
    }
}

/// Makes up the two halvings that the transforms do not, and saturates at twice the limit.
#[inline(always)]
fn restore(sample: &mut i32) {
    *sample = (*sample).clamp(-LIMIT / 2, LIMIT / 2 - 1) << 2;
}
