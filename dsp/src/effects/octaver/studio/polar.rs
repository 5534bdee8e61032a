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

/// `floor(2^13·small / divisor)`, with the one 32-bit division that a microcontroller has.
#[inline(always)]
fn slope(small: u32, divisor: u32) -> u32 {
    let zeros = divisor.leading_zeros() % 32;
    let top = |word: u32| (word << zeros) >> SLOPE_BITS;
    let at_most_one_short = (top(small) << SLOPE_BITS) / (top(divisor) + 1);
    let further = u64::from(at_most_one_short + 1) * u64::from(divisor);
    at_most_one_short + u32::from(further <= u64::from(small) << SLOPE_BITS)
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
    /// The angle, and half the magnitude.
    #[inline(always)]
    pub fn of(&self, [re, im]: Complex<i32>) -> [i32; 2] {
        let (across, up) = (size(re), size(im));
        let (large, small) = (across.max(up), across.min(up));
        let slope = slope(small as u32, large as u32 + 1) as i32;
        let row = (slope as usize >> (SLOPE_BITS - ROWS.ilog2())) % ROWS;
        let mirrors = ((across - up) >> 31 & 0xFFFF) ^ (re >> 31 & 0x1_FFFF) ^ im >> 31;
        let magnitude = product(large, self.secants[row]) >> (GAIN_BITS + 1);
        [(slope << 2).wrapping_add(self.bulges[row]) ^ mirrors, magnitude as i32]
    }
}
