//! The attack: each partial fades in by itself, so a new note does not duck a ringing one.
//!
//! ```text
//! held = min(magnitude, held of the parent + step·magnitude + 1)       gain = held / magnitude
//! ```

use alloc::boxed::Box;

use super::design::GAIN_BITS;
use super::peaks::{PEAKS, Peaks};
use super::points::{UNITY, zeros};
use crate::word::product;

pub struct Swell {
    /// Each peak's level so far, and the same for the last frame.
    held: [Box<[i32; PEAKS]>; 2],
    gains: Box<[i32; PEAKS]>,
    is_on: bool,
}

impl Swell {
    pub fn new() -> Self {
        Self { held: [zeros(), zeros()], gains: zeros(), is_on: false }
    }

    /// Each peak's gain, unless all are 1.
    #[inline(always)]
    pub fn gains(&self) -> Option<&[i32; PEAKS]> {
        self.is_on.then_some(&self.gains)
    }

    /// `step` is the share of its magnitude by which a peak may rise in a hop.
    #[inline(always)]
    pub fn follow(&mut self, peaks: &Peaks, step: i32, follows: bool) {
        self.held.swap(0, 1);
        self.is_on = step < UNITY;
        let ([held, last], count) = (&mut self.held, peaks.count.min(PEAKS));
        for (held, magnitude) in held[..count].iter_mut().zip(&peaks.magnitudes[..]) {
            *held = magnitude | 1;
        }
        if !self.is_on {
            return;
        }
        for peak in 0..count {
            let magnitude = held[peak];
            let before = if follows { last[peaks.parents[peak] as usize % PEAKS] } else { 0 };
            let risen = i64::from(before) + (product(magnitude, step) >> GAIN_BITS) + 1;
            let level = risen.min(magnitude.into());
            held[peak] = level as i32;
            self.gains[peak] = ((level << GAIN_BITS) / i64::from(magnitude)) as i32;
        }
    }
}
