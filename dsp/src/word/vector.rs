//! What a transform does to neighbouring words at once. A plain word is a vector of one.

/// The exact product.
#[inline(always)]
pub fn product(a: i32, b: i32) -> i64 {
    i64::from(a).wrapping_mul(i64::from(b))
}

/// The exact sum of products.
#[inline(always)]
pub fn dot<const N: usize>(words: &[i32], taps: &[i32; N]) -> i64 {
    words[..N].iter().zip(taps).fold(0, |sum, (&word, &tap)| sum.wrapping_add(product(word, tap)))
}

/// A real and an imaginary part.
pub type Complex<V> = [V; 2];

/// Consecutive words of an array. `RUN` is always a power of two.
pub trait Vector: Copy {
    const LANES: usize;

    /// The first words of a slice.
    fn load(words: &[i32]) -> Self;
    /// The same, with the first of every `RUN` words in place of the rest.
    fn load_runs<const RUN: usize>(words: &[i32]) -> Self;
    /// The words of `table` at the first `indices`, which rise or fall by at most the number of
    /// lanes. The table goes on for that many words after the highest.
    fn look_up(table: &[i32], indices: &[i32]) -> Self;
    fn store(self, words: &mut [i32]);
    /// Alternates runs of `RUN` lanes of the two. If a run fills a vector, they stay as they are.
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2];
    /// Stores `RUN` lanes of each of the `parts` in turn, until all are stored. If a run is longer
    /// than a vector, each part only begins its run.
    fn store_runs<const RUN: usize>(parts: [Self; 4], words: &mut [i32]);

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// `−self / 2`, floored: a rotation by exactly −1.
    fn half_negated(self) -> Self;
    /// The upper word of the exact sum of products.
    fn weighed<const N: usize>(words: [Self; N], weights: [Self; N]) -> Self;
    /// The upper words of the exact complex product. A phasor fills its words, so this halves.
    fn rotated(point: Complex<Self>, phasor: Complex<Self>) -> Complex<Self>;
    /// The exact sum of products. `N` is a multiple of the lanes.
    fn dot<const N: usize>(words: &[i32], taps: &[i32; N]) -> i64;
}

impl Vector for i32 {
    const LANES: usize = 1;

    #[inline(always)]
    fn load(words: &[i32]) -> Self {
        words[0]
    }

    #[inline(always)]
    fn load_runs<const RUN: usize>(words: &[i32]) -> Self {
        words[0]
    }

    #[inline(always)]
    fn look_up(table: &[i32], indices: &[i32]) -> Self {
        table[indices[0] as usize]
    }

    #[inline(always)]
    fn store(self, words: &mut [i32]) {
        words[0] = self;
    }

    #[inline(always)]
    fn zip<const RUN: usize>(self, other: Self) -> [Self; 2] {
        [self, other]
    }

    #[inline(always)]
    fn store_runs<const RUN: usize>(parts: [Self; 4], words: &mut [i32]) {
        [words[0], words[RUN], words[2 * RUN], words[3 * RUN]] = parts;
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.wrapping_sub(other)
    }

    #[inline(always)]
    fn half_negated(self) -> Self {
        self.wrapping_neg() >> 1
    }

    #[inline(always)]
    fn weighed<const N: usize>(words: [Self; N], weights: [Self; N]) -> Self {
        (Self::dot(&words, &weights) >> 32) as i32
    }

    #[inline(always)]
    fn rotated([re, im]: Complex<Self>, [cos, sin]: Complex<Self>) -> Complex<Self> {
        let real = product(re, cos).wrapping_sub(product(im, sin));
        [(real >> 32) as i32, Self::weighed([re, im], [sin, cos])]
    }

    #[inline(always)]
    fn dot<const N: usize>(words: &[i32], taps: &[i32; N]) -> i64 {
        dot(words, taps)
    }
}
