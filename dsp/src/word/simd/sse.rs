//! Four words at once, on x86.

use core::arch::x86_64::*;

use super::{Packed, Simd, instructions};
use crate::word::VectorWork;

#[target_feature(enable = "sse4.1")]
pub fn run(work: impl VectorWork) {
    work.run::<Packed<Sse>, 4>();
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Sse(__m128i);

/// The sums of the even lanes and of the odd ones.
#[inline(always)]
pub(super) fn pair_totals(pairs: __m128i) -> [i32; 2] {
    let both = unsafe { _mm_cvtsi128_si64(_mm_add_epi32(pairs, _mm_unpackhi_epi64(pairs, pairs))) };
    [both as i32, (both >> 32) as i32]
}

#[inline(always)]
pub(super) fn total_wide(pair: __m128i) -> i64 {
    unsafe { _mm_cvtsi128_si64(_mm_add_epi64(pair, _mm_unpackhi_epi64(pair, pair))) }
}

// SAFETY: it is four words.
unsafe impl Simd for Sse {
    instructions! {
        add: _mm_add_epi32, sub: _mm_sub_epi32, mul: _mm_mullo_epi32,
        min: _mm_min_epi32, max: _mm_max_epi32, and: _mm_and_si128, or: _mm_or_si128,
        add_wide: _mm_add_epi64, sub_wide: _mm_sub_epi64,
    }

    #[inline(always)]
    fn splat(word: i32) -> Self {
        Self(unsafe { _mm_set1_epi32(word) })
    }

    #[inline(always)]
    fn times(self, by: Self) -> Self {
        let [Self(even), Self(odd)] = self.products(by);
        Self(unsafe {
            _mm_blend_epi16::<0xCC>(_mm_srli_epi64::<30>(even), _mm_slli_epi64::<2>(odd))
        })
    }

    #[inline(always)]
    fn pick(self, set: Self, clear: Self) -> Self {
        unsafe {
            let (set, clear) = (_mm_castsi128_ps(set.0), _mm_castsi128_ps(clear.0));
            Self(_mm_castps_si128(_mm_blendv_ps(clear, set, _mm_castsi128_ps(self.0))))
        }
    }

    #[inline(always)]
    fn may_be_set(self) -> bool {
        unsafe { _mm_movemask_ps(_mm_castsi128_ps(self.0)) != 0 }
    }

    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        Self(unsafe { _mm_sra_epi32(self.0, _mm_cvtsi32_si128(bits as i32)) })
    }

    /// SSE cannot shift each lane by its own count. A float with that exponent converts exactly.
    #[inline(always)]
    fn exp2(self) -> Self {
        let exponent = self.add(Self::splat(127)).0;
        Self(unsafe { _mm_cvttps_epi32(_mm_castsi128_ps(_mm_slli_epi32::<23>(exponent))) })
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        unsafe {
            match RUN {
                1 => [Self(_mm_unpacklo_epi32(a, b)), Self(_mm_unpackhi_epi32(a, b))],
                _ => [Self(_mm_unpacklo_epi64(a, b)), Self(_mm_unpackhi_epi64(a, b))],
            }
        }
    }

    #[inline(always)]
    fn run_starts<const RUN: usize>(self) -> Self {
        Self(unsafe { _mm_shuffle_epi32::<0xA0>(self.0) })
    }

    #[inline(always)]
    fn look_up(self, near: &[i32]) -> Self {
        // Each word's offset becomes those of its four bytes.
        let bytes = self.mul(Self::splat(0x0404_0404)).add(Self::splat(0x0302_0100));
        let within = Self(unsafe { _mm_shuffle_epi8(Self::load(near).0, bytes.0) });
        Self::splat(3).sub(self).pick(Self::splat(near[4]), within)
    }

    #[inline(always)]
    fn totals([left, right]: [Self; 2]) -> [i32; 2] {
        let [low, high] = left.zip::<1>(right);
        pair_totals(low.add(high).0)
    }

    #[inline(always)]
    fn products(self, other: Self) -> [Self; 2] {
        unsafe {
            let odd = [_mm_shuffle_epi32::<0xF5>(self.0), _mm_shuffle_epi32::<0xF5>(other.0)];
            [Self(_mm_mul_epi32(self.0, other.0)), Self(_mm_mul_epi32(odd[0], odd[1]))]
        }
    }

    #[inline(always)]
    fn upper_words([even, odd]: [Self; 2]) -> Self {
        Self(unsafe { _mm_blend_epi16::<0xCC>(_mm_srli_epi64::<32>(even.0), odd.0) })
    }

    #[inline(always)]
    fn total_wide(self) -> i64 {
        total_wide(self.0)
    }
}
