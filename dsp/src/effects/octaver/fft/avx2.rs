//! A pass of the FFT, eight butterflies at a time.

use core::arch::x86_64::*;

use super::{BITS, Fft};

const LANES: usize = 8;

/// Joins the products of the even and of the odd lanes, rounding off 30 bits.
#[inline]
#[target_feature(enable = "avx2")]
fn rounded(even: __m256i, odd: __m256i) -> __m256i {
    let half = _mm256_set1_epi64x(1 << 29);
    let even = _mm256_srli_epi64::<30>(_mm256_add_epi64(even, half));
    let odd = _mm256_slli_epi64::<2>(_mm256_add_epi64(odd, half));
    _mm256_blend_epi32::<0xAA>(even, odd)
}

/// `(re + j·im)·(cos − j·sin)`.
#[inline]
#[target_feature(enable = "avx2")]
fn turned(even: [__m256i; 4]) -> [__m256i; 2] {
    let parts = |[re, im, cos, sin]: [__m256i; 4]| {
        (
            _mm256_add_epi64(_mm256_mul_epi32(re, cos), _mm256_mul_epi32(im, sin)),
            _mm256_sub_epi64(_mm256_mul_epi32(im, cos), _mm256_mul_epi32(re, sin)),
        )
    };
    let odd = |lanes| _mm256_shuffle_epi32::<0xF5>(lanes);
    let [re, im, cos, sin] = even;
    let (even, odd) = (parts(even), parts([odd(re), odd(im), odd(cos), odd(sin)]));
    [rounded(even.0, odd.0), rounded(even.1, odd.1)]
}

/// Alternates runs of `RUN` lanes from `a` and from `b`.
#[inline]
#[target_feature(enable = "avx2")]
fn interleaved<const RUN: usize>(a: __m256i, b: __m256i) -> (__m256i, __m256i) {
    let (low, high) = match RUN {
        1 => (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)),
        2 => (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)),
        4 => (a, b),
        _ => return (a, b),
    };
    (_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high))
}

/// The same words as `Fft::portable_pass`.
///
/// # Safety
/// The CPU must have AVX2, and `run` must be a power of two below the size.
#[target_feature(enable = "avx2")]
pub unsafe fn pass(fft: &mut Fft, run: usize, halve: i32) {
    // SAFETY: as this function's.
    unsafe {
        match run {
            1 => butterflies::<1>(fft, run, halve),
            2 => butterflies::<2>(fft, run, halve),
            4 => butterflies::<4>(fft, run, halve),
            _ => butterflies::<LANES>(fft, run, halve),
        }
    }
}

/// `RUN` is the part of `run` that lies within a vector.
#[target_feature(enable = "avx2")]
unsafe fn butterflies<const RUN: usize>(fft: &mut Fft, run: usize, halve: i32) {
    let Fft { points: to, spare: from, twiddles, .. } = fft;
    let half = twiddles.re.len();
    assert!([&to.re, &to.im, &from.re, &from.im].iter().all(|part| part.len() == 2 * half));
    let (from_re, from_im) = (from.re.as_ptr(), from.im.as_ptr());
    let (to_re, to_im) = (to.re.as_mut_ptr(), to.im.as_mut_ptr());
    let (cosines, sines) = (twiddles.re.as_ptr(), twiddles.im.as_ptr());

    let least = _mm256_set1_epi32(i32::MIN >> (32 - BITS));
    let most = _mm256_set1_epi32(i32::MAX >> (32 - BITS));
    let saturated = |words| _mm256_min_epi32(_mm256_max_epi32(words, least), most);
    let halve = _mm256_set1_epi32(halve);
    let scaled = |words| saturated(_mm256_srav_epi32(_mm256_add_epi32(words, halve), halve));
    let run_starts = _mm256_and_si256(
        _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
        _mm256_set1_epi32(-(RUN as i32)),
    );
    let run = run.max(LANES);
    for n in (0..half).step_by(LANES) {
        let start = n & !(run - 1);
        // SAFETY: `half` is a multiple of `run`, and that of `LANES`. So the reads
        // end by `half + n + LANES`, and the writes by `2·(start + run)`.
        unsafe {
            let load = |words: *const i32, at: usize| _mm256_loadu_si256(words.add(at).cast());
            let twiddle = |table: *const i32| match RUN {
                1 => load(table, n),
                LANES => _mm256_set1_epi32(*table.add(start)),
                _ => _mm256_permutevar8x32_epi32(load(table, n), run_starts),
            };
            let sum_and_difference = |part| {
                let (a, b) = (load(part, n), load(part, n + half));
                (scaled(_mm256_add_epi32(a, b)), scaled(_mm256_sub_epi32(a, b)))
            };
            let store = |part: *mut i32, sums, turned| {
                let (first, second) = interleaved::<RUN>(sums, saturated(turned));
                _mm256_storeu_si256(part.add(start + n).cast(), first);
                _mm256_storeu_si256(part.add(start + n + run).cast(), second);
            };
            let (sum_re, re) = sum_and_difference(from_re);
            let (sum_im, im) = sum_and_difference(from_im);
            let [re, im] = turned([re, im, twiddle(cosines), twiddle(sines)]);
            store(to_re, sum_re, re);
            store(to_im, sum_im, im);
        }
    }
}
