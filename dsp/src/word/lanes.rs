//! Many copies of one circuit, side by side in a processor's vectors.

use core::ops::Range;

use super::{Isa, Scalar, State, VectorWork, Word};

/// The words in the widest vector.
pub const MOST_LANES: usize = 16;

/// A [`Word`] that holds `N` integers, each of a circuit of its own.
pub trait Lanes<const N: usize>: Word {
    fn lanes(self) -> [Scalar; N];
    fn lanes_mut(&mut self) -> &mut [Scalar; N];
    fn from_lanes(lanes: [Scalar; N]) -> Self;
    /// The wrapping sum of the lanes of each.
    fn totals(left_and_right: [Self; 2]) -> [i32; 2];
}

impl Lanes<1> for Scalar {
    #[inline(always)]
    fn lanes(self) -> [Scalar; 1] {
        [self]
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [Scalar; 1] {
        core::array::from_mut(self)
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

/// Makes one lane of `state` that of `copy`.
#[inline(always)]
pub fn set_lane<W: Lanes<N>, const N: usize>(
    state: &mut impl State<W>,
    lane: usize,
    copy: &impl State<Scalar>,
) {
    for (word, own) in state.words().iter_mut().zip(copy.as_words()) {
        word.lanes_mut()[lane] = *own;
    }
}

/// Work on many copies of a circuit, which it knows by number.
pub trait LaneWork {
    /// Does that of up to `N` copies, from a multiple of `N`. It must be `#[inline(always)]`, so
    /// that it is compiled for each instruction set.
    fn run<W: Lanes<N>, const N: usize>(&mut self, copies: Range<usize>);
}

struct Group<'a, T>(&'a mut T, Range<usize>);

impl<T: LaneWork> VectorWork for Group<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<N>, const N: usize>(self) {
        self.0.run::<V, N>(self.1);
    }

    #[inline(always)]
    fn run_portably(self) {
        self.0.run::<Scalar, 1>(self.1.start..self.1.start + 1);
    }
}

/// Does `work` for the first `count` copies, on the narrowest vectors of `isa` that hold them.
#[inline]
pub fn in_lanes(isa: Isa, work: &mut impl LaneWork, count: usize) {
    for first in (0..count).step_by(isa.lanes()) {
        let copies = first..count.min(first + isa.lanes());
        isa.narrowed(copies.len()).run_on_vectors(Group(work, copies));
    }
}
