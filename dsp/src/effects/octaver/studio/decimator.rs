//! The decimator's low-pass filter, at minimum phase.
//!
//! A vocoder does not keep its partials' phases, so this filter need not. With the kernel's own
//! gains it is then half a millisecond sooner.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::f64::consts::PI;

use super::design::{KERNEL, TAPS};
use crate::format::quantise;

/// The gain that stands in for the kernel's nulls, which have no logarithm.
const FLOOR: f64 = 3e-5;

/// The decimated samples by which low notes are late, less those that decimating saves.
pub fn delay(decimation: usize) -> usize {
    usize::from(decimation > 1)
}

/// `cos(n·angle)` for n from 0.
fn cosines(angle: f64) -> impl Iterator<Item = f64> {
    let first = libm::cos(angle);
    let following = move |&(now, before): &(f64, f64)| Some((2.0 * first * now - before, now));
    core::iter::successors(Some((1.0, first)), following).map(|(now, _)| now)
}

/// Its taps, oldest sample first, with 28 fraction bits. They come from the kernel's cepstrum.
pub fn taps(decimation: usize) -> Box<[i32]> {
    let (length, spread) = (TAPS * decimation, decimation as f64);
    let side: Vec<_> = (0..length / 2).map(|n| KERNEL.at(n as f64 / spread) / spread).collect();
    let pitches = 8 * length;
    let mut cepstrum = alloc::vec![0.0; length];
    for pitch in 0..pitches {
        let angle = PI * (pitch as f64 + 0.5) / pitches as f64;
        let half: f64 = side.iter().zip(cosines(angle)).map(|(tap, cos)| tap * cos).sum();
        let logarithm = libm::log(libm::hypot(2.0 * half - side[0], FLOOR)) / pitches as f64;
        cepstrum.iter_mut().zip(cosines(angle)).for_each(|(sum, cos)| *sum += logarithm * cos);
    }
    let mut taps = alloc::vec![libm::exp(cepstrum[0])];
    for n in 1..length {
        let sum: f64 = (1..=n).map(|k| k as f64 * cepstrum[k] * taps[n - k]).sum();
        taps.push(2.0 * sum / n as f64);
    }
    taps.iter().rev().map(|&tap| quantise(tap, 28)).collect()
}
