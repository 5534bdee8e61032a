//! Eight words at once.

use core::arch::x86_64::*;

use super::{Packed, Simd, instructions, sse};
use crate::word::VectorWork;

#[target_feature(enable = "avx2")]
pub fn run(work: impl VectorWork) {
    work.run::<Packed<Avx2>, 8>();
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Avx2(__m256i);

/// The sums of the even lanes and of the odd ones.
#[inline(always)]
pub(super) fn pair_totals(pairs: __m256i) -> [i32; 2] {
    sse::pair_totals(unsafe {
        _mm_add_epi32(_mm256_castsi256_si128(pairs), _mm256_extracti128_si256::<1>(pairs))
    })
}

#[inline(always)]
pub(super) fn total_wide(wide: __m256i) -> i64 {
    sse::total_wide(unsafe {
        _mm_add_epi64(_mm256_castsi256_si128(wide), _mm256_extracti128_si256::<1>(wide))
    })
}

impl Avx2 {
    /// Zips the lower halves of the two, and their upper halves, which is quicker than crossing.
    #[inline(always)]
    fn zip_halves<const RUN: usize>(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        unsafe {
            match RUN {
                1 => [Self(_mm256_unpacklo_epi32(a, b)), Self(_mm256_unpackhi_epi32(a, b))],
                2 => [Self(_mm256_unpacklo_epi64(a, b)), Self(_mm256_unpackhi_epi64(a, b))],
                _ => [self, other],
            }
        }
    }
}

// SAFETY: it is eight words.
unsafe impl Simd for Avx2 {
    instructions! {
        add: _mm256_add_epi32, sub: _mm256_sub_epi32, mul: _mm256_mullo_epi32,
        min: _mm256_min_epi32, max: _mm256_max_epi32, and: _mm256_and_si256, or: _mm256_or_si256,
        add_wide: _mm256_add_epi64, sub_wide: _mm256_sub_epi64,
    }

    #[inline(always)]
    fn splat(word: i32) -> Self {
        Self(unsafe { _mm256_set1_epi32(word) })
    }

    #[inline(always)]
    fn times(self, by: Self) -> Self {
        let [Self(even), Self(odd)] = self.products(by);
        Self(unsafe {
            _mm256_blend_epi32::<0xAA>(_mm256_srli_epi64::<30>(even), _mm256_slli_epi64::<2>(odd))
        })
    }

    #[inline(always)]
    fn pick(self, set: Self, clear: Self) -> Self {
        unsafe {
            let (set, clear) = (_mm256_castsi256_ps(set.0), _mm256_castsi256_ps(clear.0));
            Self(_mm256_castps_si256(_mm256_blendv_ps(clear, set, _mm256_castsi256_ps(self.0))))
        }
    }

    #[inline(always)]
    fn may_be_set(self) -> bool {
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(self.0)) != 0 }
    }

    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        Self(unsafe { _mm256_srav_epi32(self.0, Self::splat(bits as i32).0) })
    }

    #[inline(always)]
    fn exp2(self) -> Self {
        Self(unsafe { _mm256_sllv_epi32(Self::splat(1).0, self.0) })
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2] {
        let [Self(low), Self(high)] = self.zip_halves::<RUN>(other);
        unsafe {
            [
                Self(_mm256_permute2x128_si256::<0x20>(low, high)),
                Self(_mm256_permute2x128_si256::<0x31>(low, high)),
            ]
        }
    }

    #[inline(always)]
    fn run_starts<const RUN: usize>(self) -> Self {
        Self(unsafe {
            match RUN {
                2 => _mm256_shuffle_epi32::<0xA0>(self.0),
                _ => _mm256_shuffle_epi32::<0>(self.0),
            }
        })
    }

    #[inline(always)]
    fn look_up(self, near: &[i32]) -> Self {
        let within = Self(unsafe { _mm256_permutevar8x32_epi32(Self::load(near).0, self.0) });
        Self::splat(7).sub(self).pick(Self::splat(near[8]), within)
    }

    #[inline(always)]
    fn totals([left, right]: [Self; 2]) -> [i32; 2] {
        let [low, high] = left.zip_halves::<1>(right);
        pair_totals(low.add(high).0)
    }

    #[inline(always)]
    fn products(self, other: Self) -> [Self; 2] {
        unsafe {
            let odd = [_mm256_shuffle_epi32::<0xF5>(self.0), _mm256_shuffle_epi32::<0xF5>(other.0)];
            [Self(_mm256_mul_epi32(self.0, other.0)), Self(_mm256_mul_epi32(odd[0], odd[1]))]
        }
    }

    #[inline(always)]
    fn upper_words([even, odd]: [Self; 2]) -> Self {
        Self(unsafe { _mm256_blend_epi32::<0xAA>(_mm256_srli_epi64::<32>(even.0), odd.0) })
    }

    #[inline(always)]
    fn total_wide(self) -> i64 {
        total_wide(self.0)
    }
}
