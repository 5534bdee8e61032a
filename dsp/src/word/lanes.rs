//! Many copies of one circuit, side by side in a processor's vectors.

use super::{Isa, Scalar, VectorWork, Word};

/// The words in the widest vector.
pub const MOST_LANES: usize = 16;

/// A [`Word`] that holds `N` integers, each of a circuit of its own.
pub trait Lanes<const N: usize>: Word {
    /// Interleaves `N` rows of words.
    fn pack(rows: [&[Scalar]; N], words: &mut [Self]);
    /// The inverse of [`pack`](Self::pack).
    fn unpack(words: &[Self], rows: [&mut [Scalar]; N]);
    fn lanes(self) -> [Scalar; N];
    fn from_lanes(lanes: [Scalar; N]) -> Self;
    /// The wrapping sum of the lanes of each.
    fn totals(left_and_right: [Self; 2]) -> [i32; 2];
}

impl Lanes<1> for Scalar {
    #[inline(always)]
    fn pack([row]: [&[Scalar]; 1], words: &mut [Self]) {
        words.copy_from_slice(row);
    }

    #[inline(always)]
    fn unpack(words: &[Self], [row]: [&mut [Scalar]; 1]) {
        row.copy_from_slice(words);
    }

    #[inline(always)]
    fn lanes(self) -> [Scalar; 1] {
        [self]
    }

    #[inline(always)]
    fn from_lanes([lane]: [Scalar; 1]) -> Self {
        lane
    }

    #[inline(always)]
    fn totals([left, right]: [Self; 2]) -> [i32; 2] {
        [left.0, right.0]
    }
}

/// Work on many copies of a circuit, which it knows by number.
pub trait LaneWork {
    /// Does that of up to `N` copies. It must be `#[inline(always)]`, so that it
    /// is compiled for each instruction set.
    fn run<W: Lanes<N>, const N: usize>(&mut self, copies: &[usize]);
}

struct Group<'a, T>(&'a mut T, &'a [usize]);

impl<T: LaneWork> VectorWork for Group<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<N>, const N: usize>(self) {
        self.0.run::<V, N>(self.1);
    }

    #[inline(always)]
    fn run_portably(self) {
        self.0.run::<Scalar, 1>(&[self.1[0]]);
    }
}

/// Does `work` for all of `copies`, on the narrowest vectors of `isa` that hold them.
#[inline]
pub fn in_lanes(isa: Isa, work: &mut impl LaneWork, copies: &[usize]) {
    for group in copies.chunks(isa.lanes()) {
        isa.narrowed(group.len()).run_on_vectors(Group(work, group));
    }
}
