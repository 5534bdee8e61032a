//! The arithmetic in which circuits are written, once, for three machines.
//!
//! A [`Word`] is one 32-bit integer (the reference, [`Scalar`]), 4, 8 or 16 of them in
//! a processor's vector, or an instruction in the program of the FPGA's engine.
//! So circuits have no branches: they [`pick`](Word::pick) on a flag, which is
//! a word that counts as set while it is negative.

mod columns;
mod isa;
mod lanes;
mod mapped;
mod scalar;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod simd;
mod sparse;
mod state;
mod vector;
mod wide_sum;

use core::ops::{Add, Mul, Sub};

pub use columns::Columns;
pub use isa::{Isa, VectorWork};
pub use lanes::{LaneWork, Lanes, MOST_LANES, in_lanes, set_lane};
pub use mapped::Mapped;
pub use scalar::{Scalar, as_frames, as_words, flag};
pub use sparse::{Sparse, SparseReader};
pub use state::State;
pub use vector::{Complex, Vector, dot, product};
pub use wide_sum::{SplitSum, WideSum};

pub use crate::state;

/// 1 with 30 fraction bits.
pub const ONE: i32 = 1 << 30;
/// 1 with 24 fraction bits: a sample at full scale, or an octave.
pub const UNIT: i32 = 1 << 24;

/// Whether code is built that saves time in the usual case. A microcontroller has to have time
/// for the worst, and has little room.
pub const TAKES_SHORTCUTS: bool = cfg!(not(target_os = "none"));

/// `value` with 30 fraction bits, truncated.
pub const fn q30(value: f64) -> i32 {
    (value * ONE as f64) as i32
}

/// A signed 32-bit word. `+`, `-` and `*` wrap.
///
/// A machine gives the first seven functions. It may replace the others with
/// quicker ones that give the same bits, or for a flag the same sign.
pub trait Word: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// This machine's running sum of exact products.
    type Sum: WideSum<Self>;

    /// Whether it can [`pack`](Self::pack), and so fill a [`Sparse`].
    const PACKS: bool = false;

    /// A constant.
    fn of(bits: i32) -> Self;

    /// The product rule: `self·by/2³⁰`, floored and wrapped.
    fn times(self, by: Self) -> Self;

    /// `max(min(self, high), low)`.
    fn within(self, low: Self, high: Self) -> Self;

    /// `set` if this flag is set, and otherwise `clear`.
    fn pick(self, set: Self, clear: Self) -> Self;

    /// 2ⁿ with 30 fraction bits, where n is the whole number of octaves nearest
    /// to this pitch, which is from −30 to 0.
    fn octave(self) -> Self;

    /// The place of the highest 1 below the sign, or 0 if there is none. For a
    /// positive word that is log₂, floored.
    fn top_bit(self) -> Self;

    /// False only if this flag is certainly clear. It may guard only work that
    /// would change no bit: a processor skips that work while the flag is clear,
    /// and an FPGA leaves it out if the flag is clear throughout the patch.
    fn may_be_set(self) -> bool;

    /// `self·2^bits`, wrapped.
    #[inline(always)]
    fn up(self, bits: u32) -> Self {
        self * Self::of(1 << bits)
    }

    /// `self/2^bits`, floored.
    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        self.times(Self::of(ONE >> bits))
    }

    /// [`within`](Self::within) constants.
    #[inline(always)]
    fn between(self, low: i32, high: i32) -> Self {
        self.within(Self::of(low), Self::of(high))
    }

    /// The lesser of the two.
    #[inline(always)]
    fn at_most(self, high: Self) -> Self {
        self.within(Self::of(i32::MIN), high)
    }

    /// The greater of the two.
    #[inline(always)]
    fn at_least(self, low: Self) -> Self {
        self.within(low, Self::of(i32::MAX))
    }

    /// `−self`, wrapped.
    #[inline(always)]
    fn negated(self) -> Self {
        Self::of(0) - self
    }

    /// `|self|`, wrapped.
    #[inline(always)]
    fn magnitude(self) -> Self {
        self.pick(self.negated(), self)
    }

    /// A flag that is set if this is less than `other`, to which it is nearer than 2³¹.
    #[inline(always)]
    fn below(self, other: i32) -> Self {
        self + Self::of(-other)
    }

    /// A flag that is set if this is more than `other`, to which it is nearer than 2³¹.
    #[inline(always)]
    fn above(self, other: i32) -> Self {
        Self::of(other) - self
    }

    /// A flag that is set unless the two are equal.
    #[inline(always)]
    fn differs(self, other: Self) -> Self {
        (self - other).or(other - self)
    }

    /// A flag that is set if both are.
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.pick(other, Self::of(0))
    }

    /// A flag that is set if either is.
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.pick(self, other)
    }

    /// A flag that is set if this one is clear.
    #[inline(always)]
    fn not(self) -> Self {
        Self::of(-1) - self
    }

    /// A flag that is set unless every word is zero.
    #[inline(always)]
    fn any_nonzero(words: &[Self]) -> Self {
        any_outside(words, 0, 0)
    }

    /// A flag that is set unless every word is from `−2^bits` to just under `2^bits`.
    #[inline(always)]
    fn any_beyond(words: &[Self], bits: u32) -> Self {
        any_outside(words, -(1 << bits), (1 << bits) - 1)
    }

    /// `self + (to − self)·amount`, floored. Exact at amounts of 0 and 1.
    #[inline(always)]
    fn blend(self, to: Self, amount: Self) -> Self {
        self + (to - self).times(amount)
    }

    /// Saturates a sample at ±[`LIMIT`](crate::format::LIMIT).
    #[inline(always)]
    fn limited(self) -> Self {
        const LIMIT: i32 = crate::format::LIMIT.to_bits();
        self.between(-LIMIT, LIMIT)
    }

    /// `self·gain/2^bits` for a sample and a gain that is not negative: floored, and
    /// saturated as by [`limited`](Self::limited). `bits` is from 24 to 29.
    #[inline(always)]
    fn amplified(self, gain: Self, bits: u32) -> Self {
        let shift = 30 - bits;
        if !gain.above((2 << bits) - 1).may_be_set() {
            return self.times(gain.up(shift)).limited();
        }
        let (high, most) = (self.times(gain), crate::format::LIMIT.to_bits() >> shift);
        let low = (self * gain - high.up(30)).down(bits);
        (high.between(-most - 1, most).up(shift) + low).limited()
    }

    /// Writes the lanes in which `flag` is set to `words`, from lane `first` on, and gives a bit
    /// for each. It may spoil a vector's worth of lanes after them.
    #[inline(always)]
    fn pack(self, _flag: Self, _words: &mut [Self], _first: usize) -> u16 {
        0
    }

    /// The inverse of [`pack`](Self::pack), which keeps this word's other lanes.
    #[inline(always)]
    fn unpack(self, _mask: u16, _words: &[Self], _first: usize) -> Self {
        self
    }

    /// The greatest of this and the magnitudes of `words`.
    #[inline(always)]
    fn peak(self, words: &[Self]) -> Self {
        words.iter().fold(self, |peak, word| peak.at_least(word.at_least(word.negated())))
    }

    /// One step of a charging capacitor.
    ///
    /// ```text
    /// value += (target − value)·rate + (1 if target > value)      rate = h/RC
    /// ```
    ///
    /// The product floors, which alone would stall just below a target. The added
    /// bit makes it arrive exactly from both sides, and never overshoot while
    /// `rate` < 1. Value and target must be less than 2³¹ apart. One multiply.
    #[inline(always)]
    fn rc_step(self, target: Self, rate: Self) -> Self {
        let last_bit = (self - target).pick(Self::of(1), Self::of(0));
        self + last_bit + (target - self).times(rate)
    }
}

/// `low` is at most 0, and `high` at least 0.
#[inline(always)]
fn any_outside<W: Word>(words: &[W], low: i32, high: i32) -> W {
    let bounded = |bound: fn(W, W) -> W| words.iter().copied().reduce(bound).unwrap_or(W::of(0));
    let (least, most) = (bounded(W::at_most), bounded(W::at_least));
    (least - W::of(low)).or(most.above(high))
}
