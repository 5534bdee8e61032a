//! Complex words, and the phasors that rotate them.

use alloc::boxed::Box;
use alloc::vec;

use super::design::{self, CYCLE, GAIN_BITS, PHASOR_BITS, POINTS};
use crate::word::{Complex, Vector, product};

/// A gain of 1.
pub const UNITY: i32 = 1 << GAIN_BITS;
/// The bits of a word below a phasor's or a tap's 18.
pub const SPARE_BITS: u32 = 31 - PHASOR_BITS;

/// Zeros, made on the heap: a microcontroller's stack is small.
pub fn zeros<const N: usize>() -> Box<[i32; N]> {
    vec![0; N].try_into().expect("it has that length")
}

/// Complex words, with their parts apart.
#[repr(C, align(64))]
pub struct Points<const N: usize = POINTS>(pub Complex<[i32; N]>);

impl<const N: usize> Points<N> {
    pub fn zeros() -> Box<Self> {
        Box::new(Self([[0; N]; 2]))
    }

    pub fn from_fn(point: impl Fn(usize) -> Complex<i32>) -> Box<Self> {
        let mut points = Self::zeros();
        (0..N).for_each(|n| points.store(n, point(n)));
        points
    }

    #[inline(always)]
    pub fn load<V: Vector>(&self, first: usize) -> Complex<V> {
        [V::load(&self.0[0][first..]), V::load(&self.0[1][first..])]
    }

    #[inline(always)]
    pub fn store<V: Vector>(&mut self, first: usize, [re, im]: Complex<V>) {
        re.store(&mut self.0[0][first..]);
        im.store(&mut self.0[1][first..]);
    }
}

/// The point of a folded transform that holds a bin. Even bins count up from the first point,
/// and odd ones, as their conjugates, down from the last.
#[inline(always)]
pub fn folded(bin: usize) -> usize {
    ((bin >> 1) ^ (bin & 1).wrapping_neg()) % POINTS
}

/// The table of phasors.
pub struct Circle(Box<[i32; CYCLE]>);

impl Circle {
    pub fn new() -> Self {
        Self(design::cosine().try_into().expect("it is one cycle"))
    }

    /// The negated twiddle of output `k` of the first pass's butterfly `n`.
    pub fn twiddle(&self, k: usize, n: usize) -> Complex<i32> {
        self.phasor(CYCLE / 2 + k * n * CYCLE / POINTS, UNITY)
    }

    /// `gain·e^(−2πj·steps/CYCLE)`. Each part floors, and is moved to the top of its word.
    #[inline(always)]
    pub fn phasor(&self, steps: usize, gain: i32) -> Complex<i32> {
        let part = |steps: usize| {
            ((product(self.0[steps % CYCLE], gain) >> GAIN_BITS) as i32) << SPARE_BITS
        };
        [part(steps), part(steps + CYCLE / 4)]
    }
}
