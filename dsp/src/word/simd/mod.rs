//! A processor's vectors. Each instruction set gives the few operations of [`Simd`], and from
//! those [`Packed`] is a [`Word`], [`Lanes`] and a [`Vector`].
//!
//! A set's type is private, and only its `run` names it. So its methods run only on a processor
//! that has its instructions, which is what makes their `unsafe` blocks sound.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
#[cfg(target_arch = "aarch64")]
pub mod neon;
#[cfg(target_arch = "x86_64")]
pub mod sse;

use core::ops::{Add, Mul, Sub};
use core::slice::{from_raw_parts, from_raw_parts_mut};

use super::{Complex, Lanes, MOST_LANES, Scalar, SplitSum, UNIT, Vector, Word};

/// A register of 32-bit lanes. Sums and products wrap.
///
/// # Safety
/// It must have the layout of [`LANES`](Self::LANES) words, and take any bits.
unsafe trait Simd: Copy {
    const LANES: usize = size_of::<Self>() / size_of::<i32>();
    /// Whether it has [`compress`](Self::compress) and [`expand`](Self::expand).
    const PACKS: bool = false;

    fn splat(word: i32) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// As [`Word`]'s.
    fn times(self, by: Self) -> Self;
    fn pick(self, set: Self, clear: Self) -> Self;
    fn may_be_set(self) -> bool;
    fn down(self, bits: u32) -> Self;
    /// 2 to the power of each lane, which is from 0 to 30.
    fn exp2(self) -> Self;

    /// Alternates runs of `RUN` lanes of the two. `RUN` is a power of two below the lanes.
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2];
    /// The first of every `RUN` lanes in place of the rest. `RUN` is as above, but not 1.
    fn run_starts<const RUN: usize>(self) -> Self;
    /// The words of `near`, which has one more than the lanes, at these offsets.
    fn look_up(self, near: &[i32]) -> Self;
    /// As [`Lanes`]'.
    fn totals(left_and_right: [Self; 2]) -> [i32; 2];

    /// The exact products, as the 64-bit lanes of two registers, in an order of the set's own.
    fn products(self, other: Self) -> [Self; 2];
    fn add_wide(self, other: Self) -> Self;
    fn sub_wide(self, other: Self) -> Self;
    /// The upper word of each of [`products`](Self::products), back in its lane.
    fn upper_words(products: [Self; 2]) -> Self;
    /// The sum of the 64-bit lanes.
    fn total_wide(self) -> i64;

    /// Moves the lanes in which `flag` is set to the front, and gives a bit for each.
    #[inline(always)]
    fn compress(self, _flag: Self) -> (Self, u16) {
        (self, 0)
    }

    /// The inverse, into the lanes of `others`.
    #[inline(always)]
    fn expand(self, _mask: u16, others: Self) -> Self {
        others
    }

    #[inline(always)]
    fn load(words: &[i32]) -> Self {
        // SAFETY: the slice is cut to its size, and it takes any bits.
        unsafe { words[..Self::LANES].as_ptr().cast::<Self>().read_unaligned() }
    }

    #[inline(always)]
    fn store(self, words: &mut [i32]) {
        // SAFETY: the slice is cut to its size.
        unsafe { words[..Self::LANES].as_mut_ptr().cast::<Self>().write_unaligned(self) }
    }
}

/// Declares the operations of [`Simd`] that are one instruction on two registers.
macro_rules! instructions {
    ($($name:ident: $intrinsic:ident),* $(,)?) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}
use instructions;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Packed<S>(S);

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<S: Simd> $name for Packed<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

impl<S: Simd> Word for Packed<S> {
    type Sum = SplitSum<Self>;

    const PACKS: bool = S::PACKS;

    #[inline(always)]
    fn of(bits: i32) -> Self {
        Self(S::splat(bits))
    }

    #[inline(always)]
    fn times(self, by: Self) -> Self {
        Self(self.0.times(by.0))
    }

    #[inline(always)]
    fn within(self, low: Self, high: Self) -> Self {
        Self(self.0.min(high.0).max(low.0))
    }

    #[inline(always)]
    fn pick(self, set: Self, clear: Self) -> Self {
        Self(self.0.pick(set.0, clear.0))
    }

    #[inline(always)]
    fn octave(self) -> Self {
        Self(((self + Self::of(UNIT / 2)).down(24) + Self::of(30)).0.exp2())
    }

    #[inline(always)]
    fn top_bit(self) -> Self {
        let mut words = [0; MOST_LANES];
        self.0.store(&mut words);
        words[..S::LANES].iter_mut().for_each(|word| *word = Scalar::of(*word).top_bit().0);
        Self(S::load(&words))
    }

    #[inline(always)]
    fn may_be_set(self) -> bool {
        self.0.may_be_set()
    }

    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        Self(self.0.down(bits))
    }

    #[inline(always)]
    fn pack(self, flag: Self, words: &mut [Self], first: usize) -> u16 {
        let (packed, mask) = self.0.compress(flag.0);
        // SAFETY: a vector is that many words, and takes any bits.
        let lanes =
            unsafe { from_raw_parts_mut(words.as_mut_ptr().cast(), words.len() * S::LANES) };
        packed.store(&mut lanes[first..]);
        mask
    }

    #[inline(always)]
    fn unpack(self, mask: u16, words: &[Self], first: usize) -> Self {
        // SAFETY: as in `pack`.
        let lanes = unsafe { from_raw_parts(words.as_ptr().cast(), words.len() * S::LANES) };
        Self(S::load(&lanes[first..]).expand(mask, self.0))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0.and(other.0))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }
}

impl<S: Simd, const N: usize> Lanes<N> for Packed<S> {
    #[inline(always)]
    fn lanes(self) -> [Scalar; N] {
        const { assert!(N == S::LANES) };
        // SAFETY: both are `N` words.
        unsafe { core::mem::transmute_copy(&self) }
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [Scalar; N] {
        const { assert!(N == S::LANES) };
        // SAFETY: both are `N` words, and take any bits.
        unsafe { &mut *core::ptr::from_mut(self).cast() }
    }

    #[inline(always)]
    fn from_lanes(lanes: [Scalar; N]) -> Self {
        const { assert!(N == S::LANES) };
        // SAFETY: both are `N` words, and take any bits.
        unsafe { core::mem::transmute_copy(&lanes) }
    }

    #[inline(always)]
    fn totals([left, right]: [Self; 2]) -> [i32; 2] {
        S::totals([left.0, right.0])
    }
}

impl<S: Simd> Vector for Packed<S> {
    const LANES: usize = S::LANES;

    #[inline(always)]
    fn load(words: &[i32]) -> Self {
        Self(S::load(words))
    }

    #[inline(always)]
    fn load_runs<const RUN: usize>(words: &[i32]) -> Self {
        match RUN {
            1 => Self::load(words),
            _ if RUN < S::LANES => Self(S::load(words).run_starts::<RUN>()),
            _ => Self::of(words[0]),
        }
    }

    #[inline(always)]
    fn look_up(table: &[i32], indices: &[i32]) -> Self {
        let least = indices[0].min(indices[S::LANES - 1]);
        let offsets = Self::load(indices) - Self::of(least);
        Self(offsets.0.look_up(&table[least as usize..][..=S::LANES]))
    }

    #[inline(always)]
    fn store(self, words: &mut [i32]) {
        self.0.store(words);
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2] {
        if RUN >= S::LANES {
            return [self, other];
        }
        let [first, second] = self.0.zip::<RUN>(other.0);
        [Self(first), Self(second)]
    }

    #[inline(always)]
    fn store_runs<const RUN: usize>(mut parts: [Self; 4], words: &mut [i32]) {
        if RUN < S::LANES {
            let (even, odd) = (parts[0].zip::<RUN>(parts[2]), parts[1].zip::<RUN>(parts[3]));
            let ([a, b], [c, d]) = (even[0].zip::<RUN>(odd[0]), even[1].zip::<RUN>(odd[1]));
            parts = [a, b, c, d];
        }
        for (index, part) in parts.into_iter().enumerate() {
            part.store(&mut words[index * RUN.max(S::LANES)..]);
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn half_negated(self) -> Self {
        self.negated().down(1)
    }

    #[inline(always)]
    fn weighed<const N: usize>(words: [Self; N], weights: [Self; N]) -> Self {
        let mut sums = words[0].0.products(weights[0].0);
        for n in 1..N {
            let terms = words[n].0.products(weights[n].0);
            sums = [sums[0].add_wide(terms[0]), sums[1].add_wide(terms[1])];
        }
        Self(S::upper_words(sums))
    }

    #[inline(always)]
    fn rotated([re, im]: Complex<Self>, [cos, sin]: Complex<Self>) -> Complex<Self> {
        let (a, b) = (re.0.products(cos.0), im.0.products(sin.0));
        let real = S::upper_words([a[0].sub_wide(b[0]), a[1].sub_wide(b[1])]);
        [Self(real), Self::weighed([re, im], [sin, cos])]
    }

    #[inline(always)]
    fn dot<const N: usize>(words: &[i32], taps: &[i32; N]) -> i64 {
        let (words, mut sum) = (&words[..N], S::splat(0));
        for n in (0..N).step_by(S::LANES) {
            let [first, second] = S::load(&words[n..]).products(S::load(&taps[n..]));
            sum = sum.add_wide(first.add_wide(second));
        }
        sum.total_wide()
    }
}
