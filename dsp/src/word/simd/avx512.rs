//! Sixteen words at once.

use core::arch::asm;
use core::arch::x86_64::*;

use super::{Packed, Simd, avx2, instructions};
use crate::word::VectorWork;

#[target_feature(enable = "popcnt,avx512f,avx512dq,avx512bw,avx512vl,avx512vbmi")]
pub fn run(work: impl VectorWork) {
    work.run::<Packed<Avx512>, 16>();
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Avx512(__m512i);

/// The lanes of two registers, the second's from 16 on, that alternate in runs.
const fn zipped(run: usize) -> [i32; 32] {
    let (mut lanes, mut lane) = ([0; 32], 0);
    while lane < 32 {
        lanes[lane] = (lane / run % 2 * 16 + lane / run / 2 * run + lane % run) as i32;
        lane += 1;
    }
    lanes
}

impl Avx512 {
    const LANE_NUMBERS: [i32; 32] = zipped(16);

    #[inline(always)]
    fn halves(self) -> [__m256i; 2] {
        unsafe { [_mm512_castsi512_si256(self.0), _mm512_extracti64x4_epi64::<1>(self.0)] }
    }
}

// SAFETY: it is sixteen words.
unsafe impl Simd for Avx512 {
    const PACKS: bool = true;

    instructions! {
        add: _mm512_add_epi32, sub: _mm512_sub_epi32, mul: _mm512_mullo_epi32,
        min: _mm512_min_epi32, max: _mm512_max_epi32, and: _mm512_and_si512, or: _mm512_or_si512,
        add_wide: _mm512_add_epi64, sub_wide: _mm512_sub_epi64,
    }

    #[inline(always)]
    fn splat(word: i32) -> Self {
        Self(unsafe { _mm512_set1_epi32(word) })
    }

    /// A multishift takes each byte from any bit of its 64, so the second also merges.
    #[inline(always)]
    fn times(self, by: Self) -> Self {
        const FROM_BIT_30: i32 = i32::from_le_bytes([30, 38, 46, 54]);
        let mut odd_words = 0xF0F0_F0F0_F0F0_F0F0_u64;
        // Seeing this mask, the compiler would merge with an instruction of its own.
        unsafe { asm!("/* {} */", inout(reg) odd_words, options(pure, nomem, nostack)) };
        let ([Self(even), Self(odd)], Self(bits)) = (self.products(by), Self::splat(FROM_BIT_30));
        Self(unsafe {
            _mm512_mask_multishift_epi64_epi8(_mm512_srli_epi64::<30>(even), odd_words, bits, odd)
        })
    }

    /// It merges, since AMD's processors make the form that zeroes wait for its destination.
    #[inline(always)]
    fn compress(self, flag: Self) -> (Self, u16) {
        let mask = unsafe { _mm512_movepi32_mask(flag.0) };
        (Self(unsafe { _mm512_mask_compress_epi32(self.0, mask, self.0) }), mask)
    }

    #[inline(always)]
    fn expand(self, mask: u16, others: Self) -> Self {
        Self(unsafe { _mm512_mask_expand_epi32(others.0, mask, self.0) })
    }

    #[inline(always)]
    fn pick(self, set: Self, clear: Self) -> Self {
        Self(unsafe { _mm512_mask_blend_epi32(_mm512_movepi32_mask(self.0), clear.0, set.0) })
    }

    #[inline(always)]
    fn may_be_set(self) -> bool {
        unsafe { _mm512_movepi32_mask(self.0) != 0 }
    }

    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        Self(unsafe { _mm512_srav_epi32(self.0, Self::splat(bits as i32).0) })
    }

    #[inline(always)]
    fn exp2(self) -> Self {
        Self(unsafe { _mm512_sllv_epi32(Self::splat(1).0, self.0) })
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2] {
        let lanes = const { zipped(RUN) };
        let (first, second) = (Self::load(&lanes), Self::load(&lanes[16..]));
        unsafe {
            [
                Self(_mm512_permutex2var_epi32(self.0, first.0, other.0)),
                Self(_mm512_permutex2var_epi32(self.0, second.0, other.0)),
            ]
        }
    }

    #[inline(always)]
    fn run_starts<const RUN: usize>(self) -> Self {
        let starts = Self::load(&Self::LANE_NUMBERS).and(Self::splat(-(RUN as i32)));
        Self(unsafe { _mm512_permutexvar_epi32(starts.0, self.0) })
    }

    #[inline(always)]
    fn look_up(self, near: &[i32]) -> Self {
        let (within, beyond) = (Self::load(near), Self::splat(near[16]));
        Self(unsafe { _mm512_permutex2var_epi32(within.0, self.0, beyond.0) })
    }

    #[inline(always)]
    fn totals([left, right]: [Self; 2]) -> [i32; 2] {
        unsafe {
            let low = Self(_mm512_unpacklo_epi32(left.0, right.0));
            let [low, high] = low.add(Self(_mm512_unpackhi_epi32(left.0, right.0))).halves();
            avx2::pair_totals(_mm256_add_epi32(low, high))
        }
    }

    #[inline(always)]
    fn products(self, other: Self) -> [Self; 2] {
        unsafe {
            let odd = [_mm512_shuffle_epi32::<0xF5>(self.0), _mm512_shuffle_epi32::<0xF5>(other.0)];
            [Self(_mm512_mul_epi32(self.0, other.0)), Self(_mm512_mul_epi32(odd[0], odd[1]))]
        }
    }

    #[inline(always)]
    fn upper_words([even, odd]: [Self; 2]) -> Self {
        Self(unsafe { _mm512_mask_shuffle_epi32::<0xF5>(odd.0, 0x5555, even.0) })
    }

    #[inline(always)]
    fn total_wide(self) -> i64 {
        let [low, high] = self.halves();
        avx2::total_wide(unsafe { _mm256_add_epi64(low, high) })
    }
}
