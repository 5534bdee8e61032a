//! The integer FFT of the original circuit: radix 2, decimated in frequency.
//!
//! ```text
//! a' = (a + b)/h        b' = (a − b)/h · (cos θ − j·sin θ)        h = 1 or 2
//! ```
//!
//! Each halving, and each part of the complex product, is rounded with halves
//! up and saturated at 16 bits. Twiddles have 14 fraction bits. Four multiplies a butterfly.
//!
//! Stockham's ordering keeps input and output in natural order. Working in
//! place, as the hardware does, gives the same words. There is no inverse:
//! the transform of a conjugate is the conjugate of the inverse.

#[cfg(target_arch = "x86_64")]
mod avx2;

use alloc::boxed::Box;
use alloc::vec;

use super::words::{cosine, saturated, two_products};
use crate::word::Isa;

const BITS: u32 = 16;

/// Complex words, with their parts apart.
pub struct Points {
    pub re: Box<[i32]>,
    pub im: Box<[i32]>,
}

impl Points {
    fn zeros(size: usize) -> Self {
        Self { re: vec![0; size].into(), im: vec![0; size].into() }
    }
}

/// A transform that is run one pass at a time.
pub struct Fft {
    /// The input, and after the last pass the output.
    pub points: Points,
    spare: Points,
    /// cos θ and sin θ over half a cycle, shifted up to 30 fraction bits.
    twiddles: Points,
    #[cfg(target_arch = "x86_64")]
    isa: Isa,
}

impl Fft {
    /// `size` is a power of two, from 16 up.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn new(size: usize, isa: Isa) -> Self {
        assert!(size.is_power_of_two() && size >= 16);
        let cosine = cosine(size, BITS - 2);
        let from =
            |start| (0..size / 2).map(|n| cosine[(start + n) % size] << (32 - BITS)).collect();
        Self {
            points: Points::zeros(size),
            spare: Points::zeros(size),
            twiddles: Points { re: from(0), im: from(size / 4 * 3) },
            #[cfg(target_arch = "x86_64")]
            isa,
        }
    }

    /// Runs one of the passes 0 to log₂(size) − 1. If all of them `halve`, the
    /// result is the transform over its size, and cannot overflow.
    pub fn pass(&mut self, pass: usize, halve: bool) {
        core::mem::swap(&mut self.points, &mut self.spare);
        let (run, halve) = (1 << pass, i32::from(halve));
        assert!(run < self.points.re.len());
        #[cfg(target_arch = "x86_64")]
        if self.isa.is_avx2() {
            // SAFETY: the path has AVX2, and `new` and the line above checked the sizes.
            return unsafe { avx2::pass(self, run, halve) };
        }
        self.portable_pass(run, halve);
    }

    /// Pairs each point with the one half the size later. The results go out in
    /// runs: `run` sums, then their differences, which share a twiddle.
    fn portable_pass(&mut self, run: usize, halve: i32) {
        let Self { points: to, spare: from, twiddles, .. } = self;
        let half = twiddles.re.len();
        let scaled = |word: i32| saturated::<BITS>(word.wrapping_add(halve) >> halve);
        for start in (0..half).step_by(run) {
            let (cos, sin) = (twiddles.re[start], twiddles.im[start]);
            let [a_re, a_im] = [&from.re, &from.im].map(|part| &part[start..][..run]);
            let [b_re, b_im] = [&from.re, &from.im].map(|part| &part[start + half..][..run]);
            let (sum_re, turned_re) = to.re[2 * start..][..2 * run].split_at_mut(run);
            let (sum_im, turned_im) = to.im[2 * start..][..2 * run].split_at_mut(run);
            for n in 0..run {
                sum_re[n] = scaled(a_re[n].wrapping_add(b_re[n]));
                sum_im[n] = scaled(a_im[n].wrapping_add(b_im[n]));
                let re = scaled(a_re[n].wrapping_sub(b_re[n]));
                let im = scaled(a_im[n].wrapping_sub(b_im[n]));
                turned_re[n] = saturated::<BITS>(two_products(re, cos, im, sin));
                turned_im[n] = saturated::<BITS>(two_products(im, cos, re, -sin));
            }
        }
    }
}
