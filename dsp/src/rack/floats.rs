//! Between a host's two channels of floats and the rack's frames.

use crate::format::{Frame, from_float, to_float};
use crate::word::Isa;

/// Whether every float is +0, which both conversions leave as it is.
#[inline]
pub fn are_zero(left: &[f32], right: &[f32]) -> bool {
    left.first().is_none_or(|first| first.to_bits() == 0)
        && left.iter().zip(right).fold(0, |bits, (a, b)| bits | a.to_bits() | b.to_bits()) == 0
}

#[inline]
pub fn read_floats(isa: Isa, [left, right]: [&[f32]; 2], frames: &mut [Frame]) {
    isa.run(
        #[inline(always)]
        || {
            for (frame, (left, right)) in frames.iter_mut().zip(left.iter().zip(right)) {
                *frame = [from_float(*left), from_float(*right)];
            }
        },
    );
}

#[inline]
pub fn write_floats(isa: Isa, frames: &[Frame], [left, right]: [&mut [f32]; 2]) {
    isa.run(
        #[inline(always)]
        || {
            for (frame, (left, right)) in frames.iter().zip(left.iter_mut().zip(right)) {
                (*left, *right) = (to_float(frame[0]), to_float(frame[1]));
            }
        },
    );
}
