//! A point's angle and magnitude, by one division and two small tables.
//!
//! ```text
//! slope     = floor(2^13·small / (large + 1))         the sizes of its two parts
//! angle     = 4·slope + bulge[slope / 8]              then mirrored into its octant
//! magnitude = large·secant[slope / 8] / 2
//! ```
//!
//! A size is a part with its bits flipped if it is negative, and mirroring flips bits too.
//! An angle is within 0.0003 radian.

use alloc::boxed::Box;
use core::f64::consts::TAU;

use super::design::GAIN_BITS;
use crate::effects::octaver::words::tabulate;
use crate::word::{Complex, product};

/// The fraction bits of an angle, in cycles.
pub const ANGLE_BITS: u32 = 18;
const SLOPE_BITS: u32 = 13;
const ROWS: usize = 1024;

/// The slope in the middle of a row of the tables.
fn middle(row: f64) -> f64 {
    (row + 0.5) / ROWS as f64
}

/// How far the arctangent lies above its chord, with [`ANGLE_BITS`].
pub fn bulges() -> Box<[i32]> {
    tabulate(ROWS, ANGLE_BITS, |row| libm::atan(middle(row)) / TAU - middle(row) / 8.0)
}

/// A magnitude over the larger part, with [`GAIN_BITS`].
pub fn secants() -> Box<[i32]> {
    tabulate(ROWS, GAIN_BITS, |row| libm::hypot(1.0, middle(row)))
}

#[inline(always)]
pub fn size(part: i32) -> i32 {
    part ^ (part >> 31)
}

/// The slope, with the one 32-bit division that a microcontroller has.
#[inline(always)]
fn slope(small: i32, large: i32) -> i32 {
    let (small, divisor) = (small as u32, large as u32 + 1);
    let zeros = divisor.leading_zeros() % 32;
    let top = |word: u32| (word << zeros) >> SLOPE_BITS;
    let at_most_one_short = (top(small) << SLOPE_BITS) / (top(divisor) + 1);
    let further = u64::from(at_most_one_short + 1) * u64::from(divisor);
    (at_most_one_short + u32::from(further <= u64::from(small) << SLOPE_BITS)) as i32
}

/// The same, with the one division that vectors have. A quotient that is not whole is at least
/// 2⁻³¹ from one that is, and rounding moves it by under 2⁻⁴⁰, so its floor is exact.
#[inline(always)]
fn slope_by_floats(small: i32, large: i32) -> i32 {
    let quotient = f64::from(small) * f64::from(1 << SLOPE_BITS) / (f64::from(large) + 1.0);
    // SAFETY: sizes are not negative, so it is from 0 to 2¹³. The checked cast does not vectorise.
    unsafe { quotient.to_int_unchecked() }
}

pub struct Polar {
    bulges: Box<[i32; ROWS]>,
    secants: Box<[i32; ROWS]>,
}

impl Default for Polar {
    fn default() -> Self {
        let [bulges, secants] = [bulges(), secants()].map(|it| it.try_into().expect("a row each"));
        Self { bulges, secants }
    }
}

impl Polar {
    /// The angles of `N` points, and half their magnitudes.
    #[inline(always)]
    pub fn of<const N: usize>(&self, [re, im]: Complex<[i32; N]>) -> [[i32; N]; 2] {
        let [mut larges, mut slopes, mut bulges, mut secants] = [[0; N]; 4];
        for n in 0..N {
            let (across, up) = (size(re[n]), size(im[n]));
            let (large, small) = (across.max(up), across.min(up));
            let divide = if N == 1 { slope } else { slope_by_floats };
            (larges[n], slopes[n]) = (large, divide(small, large));
        }
        for n in 0..N {
            let row = (slopes[n] as usize >> (SLOPE_BITS - ROWS.ilog2())) % ROWS;
            (bulges[n], secants[n]) = (self.bulges[row], self.secants[row]);
        }
        let [mut angles, mut magnitudes] = [[0; N]; 2];
        for (n, (re, im)) in re.into_iter().zip(im).enumerate() {
            let mirrors = ((size(re) - size(im)) >> 31 & 0xFFFF) ^ (re >> 31 & 0x1_FFFF) ^ im >> 31;
            angles[n] = (slopes[n] << 2).wrapping_add(bulges[n]) ^ mirrors;
            magnitudes[n] = (product(larges[n], secants[n]) >> (GAIN_BITS + 1)) as i32;
        }
        [angles, magnitudes]
    }
}
