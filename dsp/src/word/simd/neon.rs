//! Four words at once, on 64-bit Arm.

use core::arch::aarch64::*;

use super::{Packed, Simd, instructions};
use crate::word::VectorWork;

#[target_feature(enable = "neon")]
pub fn run(work: impl VectorWork) {
    work.run::<Packed<Neon>, 4>();
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Neon(int32x4_t);

impl Neon {
    #[inline(always)]
    fn wide(self) -> int64x2_t {
        unsafe { vreinterpretq_s64_s32(self.0) }
    }

    #[inline(always)]
    fn from_wide(wide: int64x2_t) -> Self {
        Self(unsafe { vreinterpretq_s32_s64(wide) })
    }
}

// SAFETY: it is four words.
unsafe impl Simd for Neon {
    instructions! {
        add: vaddq_s32, sub: vsubq_s32, mul: vmulq_s32,
        min: vminq_s32, max: vmaxq_s32, and: vandq_s32, or: vorrq_s32,
    }

    #[inline(always)]
    fn splat(word: i32) -> Self {
        Self(unsafe { vdupq_n_s32(word) })
    }

    #[inline(always)]
    fn times(self, by: Self) -> Self {
        let [low, high] = self.products(by);
        Self(unsafe { vshrn_high_n_s64::<30>(vshrn_n_s64::<30>(low.wide()), high.wide()) })
    }

    #[inline(always)]
    fn pick(self, set: Self, clear: Self) -> Self {
        Self(unsafe { vbslq_s32(vcltzq_s32(self.0), set.0, clear.0) })
    }

    #[inline(always)]
    fn may_be_set(self) -> bool {
        unsafe { vminvq_s32(self.0) < 0 }
    }

    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        Self(unsafe { vshlq_s32(self.0, Self::splat(-(bits as i32)).0) })
    }

    #[inline(always)]
    fn exp2(self) -> Self {
        Self(unsafe { vshlq_s32(Self::splat(1).0, self.0) })
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2] {
        unsafe {
            match RUN {
                1 => [Self(vzip1q_s32(self.0, other.0)), Self(vzip2q_s32(self.0, other.0))],
                _ => [
                    Self::from_wide(vzip1q_s64(self.wide(), other.wide())),
                    Self::from_wide(vzip2q_s64(self.wide(), other.wide())),
                ],
            }
        }
    }

    #[inline(always)]
    fn run_starts<const RUN: usize>(self) -> Self {
        Self(unsafe { vtrn1q_s32(self.0, self.0) })
    }

    #[inline(always)]
    fn look_up(self, near: &[i32]) -> Self {
        // Each word's offset becomes those of its four bytes.
        let bytes = self.mul(Self::splat(0x0404_0404)).add(Self::splat(0x0302_0100));
        unsafe {
            let beyond = vreinterpretq_s8_s32(Self::splat(near[4]).0);
            let within = vreinterpretq_s8_s32(Self::load(near).0);
            Self(vreinterpretq_s32_s8(vqtbx1q_s8(beyond, within, vreinterpretq_u8_s32(bytes.0))))
        }
    }

    #[inline(always)]
    fn totals([left, right]: [Self; 2]) -> [i32; 2] {
        unsafe {
            let halves = vpaddq_s32(left.0, right.0);
            let both = vpaddq_s32(halves, halves);
            [vgetq_lane_s32::<0>(both), vgetq_lane_s32::<1>(both)]
        }
    }

    #[inline(always)]
    fn products(self, other: Self) -> [Self; 2] {
        unsafe {
            let low = vmull_s32(vget_low_s32(self.0), vget_low_s32(other.0));
            [Self::from_wide(low), Self::from_wide(vmull_high_s32(self.0, other.0))]
        }
    }

    #[inline(always)]
    fn add_wide(self, other: Self) -> Self {
        Self::from_wide(unsafe { vaddq_s64(self.wide(), other.wide()) })
    }

    #[inline(always)]
    fn sub_wide(self, other: Self) -> Self {
        Self::from_wide(unsafe { vsubq_s64(self.wide(), other.wide()) })
    }

    #[inline(always)]
    fn upper_words([low, high]: [Self; 2]) -> Self {
        Self(unsafe { vuzp2q_s32(low.0, high.0) })
    }

    #[inline(always)]
    fn total_wide(self) -> i64 {
        unsafe { vaddvq_s64(self.wide()) }
    }
}
