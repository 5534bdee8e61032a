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

use alloc::boxed::Box;
use alloc::vec;

use super::words::{cosine, saturated, two_products};
use crate::word::{Isa, Vector, VectorWork, Word};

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
    isa: Isa,
}

impl Fft {
    /// `size` is a power of two, from 16 up.
    pub fn new(size: usize, isa: Isa) -> Self {
        assert!(size.is_power_of_two() && size >= 16);
        let cosine = cosine(size, BITS - 2);
        let from =
            |start| (0..size / 2).map(|n| cosine[(start + n) % size] << (32 - BITS)).collect();
        Self {
            points: Points::zeros(size),
            spare: Points::zeros(size),
            twiddles: Points { re: from(0), im: from(size / 4 * 3) },
            isa: isa.narrowed(size / 2),
        }
    }

    /// Runs one of the passes 0 to log₂(size) − 1. If all of them `halve`, the
    /// result is the transform over its size, and cannot overflow.
    pub fn pass(&mut self, pass: usize, halve: bool) {
        core::mem::swap(&mut self.points, &mut self.spare);
        let (run, halve) = (1 << pass, i32::from(halve));
        assert!(run < self.points.re.len());
        self.isa.run_on_vectors(Pass { fft: self, run, halve });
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

/// One pass, with 1 in `halve` if it halves.
struct Pass<'a> {
    fft: &'a mut Fft,
    run: usize,
    halve: i32,
}

impl VectorWork for Pass<'_> {
    #[inline(always)]
    fn run<V: Word + Vector, const N: usize>(self) {
        match self.run {
            1 => self.butterflies::<V, 1>(),
            2 => self.butterflies::<V, 2>(),
            4 if N > 4 => self.butterflies::<V, 4>(),
            8 if N > 8 => self.butterflies::<V, 8>(),
            _ => self.butterflies::<V, N>(),
        }
    }

    #[inline(always)]
    fn run_portably(self) {
        self.fft.portable_pass(self.run, self.halve);
    }
}

impl Pass<'_> {
    /// `RUN` is the part of a run that lies within a vector. The twiddles are shifted back down,
    /// so that two products and their sum fit a word.
    #[inline(always)]
    fn butterflies<V: Word + Vector, const RUN: usize>(self) {
        #[inline(always)]
        fn scaled<V: Word>(words: V, bits: u32) -> V {
            let rounded = (words + V::of((1 << bits) >> 1)).down(bits);
            rounded.between(i16::MIN.into(), i16::MAX.into())
        }
        let Fft { points: to, spare: from, twiddles, .. } = self.fft;
        let (half, run, halve) = (twiddles.re.len(), self.run.max(V::LANES), self.halve as u32);
        let ((a_re, b_re), (a_im, b_im)) = (from.re.split_at(half), from.im.split_at(half));
        let (cosines, sines) = (&twiddles.re[..half], &twiddles.im[..half]);
        let (to_re, to_im) = (&mut to.re[..2 * half], &mut to.im[..2 * half]);
        for n in (0..half / V::LANES).map(|n| n * V::LANES) {
            let start = n & !(run - 1);
            let cos = V::load_runs::<RUN>(&cosines[start..]).down(32 - BITS);
            let sin = V::load_runs::<RUN>(&sines[start..]).down(32 - BITS);
            let a = [V::load(&a_re[n..]), V::load(&a_im[n..])];
            let b = [V::load(&b_re[n..]), V::load(&b_im[n..])];
            let (re, im) = (scaled(a[0] - b[0], halve), scaled(a[1] - b[1], halve));
            let turned = [re * cos + im * sin, im * cos - re * sin];
            for (part, to) in [&mut *to_re, &mut *to_im].into_iter().enumerate() {
                let sums = scaled(a[part] + b[part], halve);
                let [first, second] = sums.zip::<RUN>(scaled(turned[part], BITS - 2));
                first.store(&mut to[start + n..]);
                second.store(&mut to[start + n + run..]);
            }
        }
    }
}
