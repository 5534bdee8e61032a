//! The states of many copies of a circuit, laid out as vectors take them.

use core::ops::Range;

use super::{Lanes, MOST_LANES, Scalar, State, Word, flag};

/// A column of `WORDS` words for each copy. Neighbouring columns are a vector's lanes.
#[repr(align(64))]
pub struct Columns<const WORDS: usize>([[Scalar; MOST_LANES]; WORDS]);

/// A flag that is set in the first `count` lanes.
#[inline(always)]
fn first_lanes<W: Lanes<N>, const N: usize>(count: usize) -> W {
    let mut flags = [flag(false); N];
    for (lane, each) in flags.iter_mut().enumerate() {
        *each = flag(lane < count);
    }
    W::from_lanes(flags)
}

impl<const WORDS: usize> Columns<WORDS> {
    #[inline(always)]
    pub fn zeroed() -> Self {
        Self([[Scalar::of(0); MOST_LANES]; WORDS])
    }

    /// The first `words` of up to `N` `columns`, which start at a multiple of `N`. The other lanes
    /// and words are zero.
    #[inline(always)]
    pub fn load<W: Lanes<N>, const N: usize, S: State<W>>(
        &self,
        columns: &Range<usize>,
        words: usize,
    ) -> S {
        const { assert!(S::WORDS == WORDS) };
        let (vector, is_used) =
            (columns.start % MOST_LANES / N, first_lanes::<W, N>(columns.len()));
        S::from_fn(
            #[inline(always)]
            |word| match word < words {
                true => is_used.pick(W::from_lanes(self.0[word].as_chunks().0[vector]), W::of(0)),
                false => W::of(0),
            },
        )
    }

    /// The inverse of [`load`](Self::load), which leaves the other columns and words alone.
    #[inline(always)]
    pub fn store<W: Lanes<N>, const N: usize>(
        &mut self,
        columns: &Range<usize>,
        words: usize,
        state: &impl State<W>,
    ) {
        let (vector, is_used) =
            (columns.start % MOST_LANES / N, first_lanes::<W, N>(columns.len()));
        for (row, word) in self.0.iter_mut().zip(state.as_words()).take(words) {
            let lanes = &mut row.as_chunks_mut().0[vector];
            *lanes = is_used.pick(*word, W::from_lanes(*lanes)).lanes();
        }
    }

    #[inline(always)]
    pub fn get<S: State<Scalar>>(&self, column: usize) -> S {
        S::from_fn(|word| self.0[word][column % MOST_LANES])
    }

    #[inline(always)]
    pub fn set(&mut self, column: usize, state: &impl State<Scalar>) {
        for (row, word) in self.0.iter_mut().zip(state.as_words()) {
            row[column % MOST_LANES] = *word;
        }
    }

    pub fn clear(&mut self, column: usize) {
        self.0.iter_mut().for_each(|row| row[column % MOST_LANES] = Scalar::of(0));
    }

    pub fn swap(&mut self, first: usize, second: usize) {
        self.0.iter_mut().for_each(|row| row.swap(first % MOST_LANES, second % MOST_LANES));
    }
}
