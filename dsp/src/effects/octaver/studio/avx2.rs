//! Eight points at once.

use core::arch::x86_64::*;

use super::job::{Job, Step};
use super::vector::{Complex, Vector};

const LANES: usize = 8;

/// Does one step of a job.
#[target_feature(enable = "avx2")]
pub fn run(job: &mut Job, step: Step, frame: &[i32]) {
    job.run_on::<Eight>(step, frame);
}

/// Only `run` names this type, so its methods run only where there is AVX2. Each slice is cut to
/// the length that is read or written. That is what makes each `unsafe` block below sound.
#[derive(Clone, Copy)]
struct Eight(__m256i);

impl Eight {
    /// The exact products of the even lanes, and of the odd ones.
    #[inline(always)]
    fn products(self, other: Self) -> [__m256i; 2] {
        unsafe {
            let (a, b) = (self.0, other.0);
            let odd = [_mm256_shuffle_epi32::<0xF5>(a), _mm256_shuffle_epi32::<0xF5>(b)];
            [_mm256_mul_epi32(a, b), _mm256_mul_epi32(odd[0], odd[1])]
        }
    }

    #[inline(always)]
    fn upper_words(even: __m256i, odd: __m256i) -> Self {
        Self(unsafe { _mm256_blend_epi32::<0xAA>(_mm256_srli_epi64::<32>(even), odd) })
    }
}

impl Vector for Eight {
    const LANES: usize = LANES;

    #[inline(always)]
    fn load(words: &[i32]) -> Self {
        Self(unsafe { _mm256_loadu_si256(words[..LANES].as_ptr().cast()) })
    }

    #[inline(always)]
    fn load_runs<const RUN: usize>(words: &[i32]) -> Self {
        match RUN {
            1 => Self::load(words),
            4 => Self(unsafe { _mm256_shuffle_epi32::<0>(Self::load(words).0) }),
            _ => Self(unsafe { _mm256_set1_epi32(words[0]) }),
        }
    }

    #[inline(always)]
    fn look_up(table: &[i32], indices: &[i32]) -> Self {
        let least = indices[0].min(indices[LANES - 1]);
        let offsets = Self::load(indices).minus(Self(unsafe { _mm256_set1_epi32(least) }));
        let near = &table[least as usize..][..=LANES];
        Self(unsafe {
            let within = _mm256_permutevar8x32_epi32(Self::load(near).0, offsets.0);
            let is_beyond = _mm256_cmpeq_epi32(offsets.0, _mm256_set1_epi32(LANES as i32));
            _mm256_blendv_epi8(within, _mm256_set1_epi32(near[LANES]), is_beyond)
        })
    }

    #[inline(always)]
    fn store(self, words: &mut [i32]) {
        unsafe { _mm256_storeu_si256(words[..LANES].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn store_runs<const RUN: usize>([a, b, c, d]: [Self; 4], words: &mut [i32]) {
        let mut parts = [a.0, b.0, c.0, d.0];
        unsafe {
            if RUN == 1 {
                let low = [_mm256_unpacklo_epi32(a.0, b.0), _mm256_unpacklo_epi32(c.0, d.0)];
                let high = [_mm256_unpackhi_epi32(a.0, b.0), _mm256_unpackhi_epi32(c.0, d.0)];
                parts = [
                    _mm256_unpacklo_epi64(low[0], low[1]),
                    _mm256_unpackhi_epi64(low[0], low[1]),
                    _mm256_unpacklo_epi64(high[0], high[1]),
                    _mm256_unpackhi_epi64(high[0], high[1]),
                ];
            }
            if RUN < LANES {
                parts = [
                    _mm256_permute2x128_si256::<0x20>(parts[0], parts[1]),
                    _mm256_permute2x128_si256::<0x20>(parts[2], parts[3]),
                    _mm256_permute2x128_si256::<0x31>(parts[0], parts[1]),
                    _mm256_permute2x128_si256::<0x31>(parts[2], parts[3]),
                ];
            }
        }
        for (index, part) in parts.into_iter().enumerate() {
            Self(part).store(&mut words[index * RUN.max(LANES)..]);
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(unsafe { _mm256_add_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(unsafe { _mm256_sub_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn half_negated(self) -> Self {
        Self(unsafe { _mm256_srai_epi32::<1>(_mm256_sub_epi32(_mm256_setzero_si256(), self.0)) })
    }

    #[inline(always)]
    fn weighed<const N: usize>(words: [Self; N], weights: [Self; N]) -> Self {
        let [mut even, mut odd] = words[0].products(weights[0]);
        for n in 1..N {
            let term = words[n].products(weights[n]);
            (even, odd) =
                unsafe { (_mm256_add_epi64(even, term[0]), _mm256_add_epi64(odd, term[1])) };
        }
        Self::upper_words(even, odd)
    }

    #[inline(always)]
    fn rotated([re, im]: Complex<Self>, [cos, sin]: Complex<Self>) -> Complex<Self> {
        let (a, b) = (re.products(cos), im.products(sin));
        let real = unsafe { [_mm256_sub_epi64(a[0], b[0]), _mm256_sub_epi64(a[1], b[1])] };
        [Self::upper_words(real[0], real[1]), Self::weighed([re, im], [sin, cos])]
    }

    #[inline(always)]
    fn dot<const N: usize>(words: &[i32], taps: &[i32; N]) -> i64 {
        let words = &words[..N];
        unsafe {
            let mut sum = _mm256_setzero_si256();
            for n in (0..N).step_by(LANES) {
                let [even, odd] = Self::load(&words[n..]).products(Self::load(&taps[n..]));
                sum = _mm256_add_epi64(sum, _mm256_add_epi64(even, odd));
            }
            let pair =
                _mm_add_epi64(_mm256_castsi256_si128(sum), _mm256_extracti128_si256::<1>(sum));
            _mm_cvtsi128_si64(_mm_add_epi64(pair, _mm_unpackhi_epi64(pair, pair)))
        }
    }
}
