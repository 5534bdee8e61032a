//! One shifted voice: how far it has turned each peak, and the grain that it reads.
//!
//! ```text
//! turn     = turn of the parent + (speed − 1)·advance
//! grain[n] = y(peak + stride·(n − hop))            y = the turned spectrum, transformed back
//! ```
//!
//! `y` is read between its samples through the kernel. The frame holds the samples on both
//! sides, so this step up to the host's rate adds no delay.

use alloc::boxed::Box;

use super::design::{BINS, PHASES, STRIDE_BITS, TAPS, Timing};
use super::peaks::{PEAKS, Peaks};
use super::points::zeros;
use crate::word::{Vector, product};

/// What is asked of a voice.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    /// With 16 fraction bits.
    pub level: i32,
    /// From [`stride`](super::design::stride).
    pub stride: i32,
}

pub struct Voice {
    pub now: Setting,
    /// Whether `turns` are those of the frame before.
    pub follows: bool,
    /// Each peak's turn, and the same for the last frame.
    turns: [Box<[i32; PEAKS]>; 2],
}

/// Goes 2^−`shift` of the way, rounded toward `target` so as to reach it.
fn toward(value: i32, target: i32, shift: u32) -> i32 {
    let gap = target - value;
    value + (gap >> shift) + i32::from(gap > 0)
}

impl Voice {
    pub fn new() -> Self {
        Self { now: Setting::default(), follows: false, turns: [zeros(), zeros()] }
    }

    pub fn glide(&mut self, target: Setting, shift: u32) {
        self.now.level = toward(self.now.level, target.level, shift);
        self.now.stride = toward(self.now.stride, target.stride, shift);
    }

    /// The bins that it plays: the rest would rise past half the host's rate.
    pub fn bins(&self) -> usize {
        (((BINS as u32) << STRIDE_BITS) / (self.now.stride as u32).max(1)).min(BINS as u32) as usize
    }

    /// Moves on by a hop, and gives each peak's turn.
    #[inline(always)]
    pub fn turn(&mut self, peaks: &Peaks, timing: Timing) -> &[i32; PEAKS] {
        self.turns.swap(0, 1);
        let [turns, last] = &mut self.turns;
        let gained = self.now.stride * timing.decimation as i32 - (1 << STRIDE_BITS);
        let kept = -i32::from(core::mem::replace(&mut self.follows, true));
        for peak in 0..peaks.count.min(PEAKS) {
            let further = (product(peaks.advances[peak], gained) >> STRIDE_BITS) as i32;
            turns[peak] = (last[peaks.parents[peak] as usize % PEAKS] & kept).wrapping_add(further);
        }
        turns
    }

    /// Adds its reading of `frame` to `grain`.
    #[inline(always)]
    pub fn read<V: Vector>(&self, frame: &[i32], timing: Timing, taps: &[i32], grain: &mut [i32]) {
        const BELOW_A_PHASE: u32 = STRIDE_BITS - PHASES.ilog2();
        let kernels = &taps.as_chunks::<TAPS>().0[..PHASES];
        let mut position =
            (1 << (BELOW_A_PHASE - 1)) - timing.hop_frames() as i32 * self.now.stride;
        let oldest_tap = timing.peak - (TAPS / 2 - 1);
        for word in grain {
            let first = oldest_tap.wrapping_add_signed((position >> STRIDE_BITS) as isize);
            let kernel = &kernels[(position >> BELOW_A_PHASE) as usize % PHASES];
            *word = word.wrapping_add((V::dot(&frame[first..], kernel) >> 32) as i32);
            position = position.wrapping_add(self.now.stride);
        }
    }
}
