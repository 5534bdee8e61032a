//! One integer at a time: the reference, which every other machine must equal.

use core::num::Wrapping;

use super::{State, UNIT, WideSum, Word};
use crate::format::{Frame, LIMIT};

/// The reference [`Word`].
pub type Scalar = Wrapping<i32>;

/// A truth value as a flag.
#[inline(always)]
pub fn flag<W: Word>(is_set: bool) -> W {
    W::of(-i32::from(is_set))
}

/// The same frames, as a circuit takes them.
#[inline(always)]
pub fn as_words(frames: &mut [Frame]) -> &mut [[Scalar; 2]] {
    // SAFETY: a sample and a scalar are both transparent wrappers of any `i32`.
    unsafe { core::slice::from_raw_parts_mut(frames.as_mut_ptr().cast(), frames.len()) }
}

/// The inverse of [`as_words`].
#[inline(always)]
pub fn as_frames(words: &mut [[Scalar; 2]]) -> &mut [Frame] {
    // SAFETY: as in `as_words`.
    unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), words.len()) }
}

impl Word for Scalar {
    type Sum = ScalarSum;

    #[inline(always)]
    fn of(bits: i32) -> Self {
        Self(bits)
    }

    #[inline(always)]
    fn times(self, by: Self) -> Self {
        Self(((i64::from(self.0) * i64::from(by.0)) >> 30) as i32)
    }

    #[inline(always)]
    fn within(self, low: Self, high: Self) -> Self {
        self.min(high).max(low)
    }

    #[inline(always)]
    fn pick(self, set: Self, clear: Self) -> Self {
        core::hint::select_unpredictable(self.0 < 0, set, clear)
    }

    #[inline(always)]
    fn octave(self) -> Self {
        Self(1) << (((self + Self(UNIT / 2)) >> 24) + Self(30)).0 as usize
    }

    #[inline(always)]
    fn top_bit(self) -> Self {
        Self((self.0 & i32::MAX | 1).ilog2() as i32)
    }

    #[inline(always)]
    fn may_be_set(self) -> bool {
        self.0 < 0
    }

    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }

    #[inline(always)]
    fn amplified(self, gain: Self, bits: u32) -> Self {
        let limit = i64::from(LIMIT.to_bits());
        Self(((i64::from(self.0) * i64::from(gain.0)) >> bits).clamp(-limit, limit) as i32)
    }

    #[inline(always)]
    fn differs(self, other: Self) -> Self {
        flag(self != other)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn any_nonzero(words: &[Self]) -> Self {
        let starts_nonzero = words.first().is_some_and(|word| word.0 != 0);
        flag(starts_nonzero || words.iter().fold(0, |bits, word| bits | word.0) != 0)
    }

    #[inline(always)]
    fn any_beyond(words: &[Self], bits: u32) -> Self {
        flag(words.iter().fold(0, |sum, word| sum | (word.0 ^ (word.0 >> 31))) >> bits != 0)
    }
}

/// The value is the upper half, which a processor takes in one step.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct ScalarSum(i64);

// SAFETY: it has the size and the alignment of two scalars, and takes any bits.
unsafe impl State<Scalar> for ScalarSum {}

impl WideSum<Scalar> for ScalarSum {
    #[inline(always)]
    fn value(self) -> Scalar {
        Wrapping((self.0 >> 32) as i32)
    }

    #[inline(always)]
    fn add(&mut self, word: Scalar, by: Scalar) -> Scalar {
        self.0 = self.0.wrapping_add(i64::from(word.0).wrapping_mul(i64::from(by.0) << 2));
        self.value()
    }

    #[inline(always)]
    fn take(&mut self) -> Scalar {
        let value = self.value();
        self.0 &= i64::from(u32::MAX);
        value
    }
}
