//! The octaver's arithmetic on plain words, and the curves that fill its tables.

use alloc::boxed::Box;
use core::f64::consts::{PI, TAU};

use crate::format::quantise;
use crate::word::product;

/// `wide / 2^shift`, with halves rounded up.
#[inline(always)]
pub fn rounded(wide: i64, shift: u32) -> i32 {
    (wide.wrapping_add(1 << (shift - 1)) >> shift) as i32
}

/// `a·b + c·d`, where `b` and `d` have 30 fraction bits, rounded once.
#[inline(always)]
pub fn two_products(a: i32, b: i32, c: i32, d: i32) -> i32 {
    rounded(product(a, b).wrapping_add(product(c, d)), 30)
}

/// Saturates at a word of `BITS`.
#[inline(always)]
pub fn saturated<const BITS: u32>(word: i32) -> i32 {
    word.clamp(i32::MIN >> (32 - BITS), i32::MAX >> (32 - BITS))
}

/// `curve` at 0 to `length`, with `fraction_bits`.
pub fn tabulate(length: usize, fraction_bits: u32, curve: impl Fn(f64) -> f64) -> Box<[i32]> {
    (0..length).map(|n| quantise(curve(n as f64), fraction_bits)).collect()
}

/// One cycle of a cosine. Read three quarters of a cycle later, it is the sine.
pub fn cosine(length: usize, fraction_bits: u32) -> Box<[i32]> {
    tabulate(length, fraction_bits, |n| libm::cos(TAU * n / length as f64))
}

/// A resampling kernel: a sinc under a window of two cosines.
#[derive(Clone, Copy)]
pub struct Kernel {
    /// Its length, in samples at the lower rate.
    pub taps: usize,
    /// The window's second cosine: none in Hann's, and 0.08 in Blackman's. With more, the kernel
    /// cuts off less sharply and lets less through beyond.
    pub taper: f64,
}

impl Kernel {
    /// Its value at `t` samples from its centre.
    pub fn at(self, t: f64) -> f64 {
        let angle = TAU * t / self.taps as f64;
        let window =
            0.5 - self.taper + 0.5 * libm::cos(angle) + self.taper * libm::cos(2.0 * angle);
        if t == 0.0 { 1.0 } else { window * libm::sin(PI * t) / (PI * t) }
    }

    /// A row of taps for each of `phases` steps from one sample to the next. Half of a row weighs
    /// the samples up to its position, and half those after it.
    pub fn phases(self, phases: usize, fraction_bits: u32, gain: f64) -> Box<[i32]> {
        tabulate(phases * self.taps, fraction_bits, |n| {
            let (phase, tap) = (libm::floor(n / self.taps as f64), n % self.taps as f64);
            gain * self.at(tap - (self.taps / 2 - 1) as f64 - phase / phases as f64)
        })
    }
}
