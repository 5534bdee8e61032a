//! A queue for work that few of a vector's lanes need.

use super::{MOST_LANES, State, Word};

/// The most words that it takes, and the vectors into which their chosen lanes must fit.
const WORDS: usize = 128;
const VECTORS: usize = 16;

/// Takes the chosen lanes of many words, packs them into a few, and gives them back in the same
/// order. It is only for a word that [`PACKS`](Word::PACKS).
pub struct Sparse<W> {
    /// One more, since each push writes a whole vector.
    packed: [W; VECTORS + 1],
    masks: [u16; WORDS],
    place: Place,
}

/// How many words, and how many of their lanes, have gone by.
#[derive(Clone, Copy, Default)]
struct Place {
    words: usize,
    lanes: usize,
}

impl Place {
    #[inline(always)]
    fn lane(self) -> usize {
        self.lanes.min(VECTORS * MOST_LANES)
    }

    #[inline(always)]
    fn after(self, mask: u16) -> Self {
        Self { words: self.words + 1, lanes: self.lanes + mask.count_ones() as usize }
    }
}

impl<W: Word> Sparse<W> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self { packed: State::zeroed(), masks: [0; WORDS], place: Place::default() }
    }

    /// Takes the lanes of `word` in which `flag` is set.
    #[inline(always)]
    pub fn push(&mut self, word: W, flag: W) {
        let place = self.place;
        let mask = word.pack(flag, &mut self.packed, place.lane());
        (self.masks[place.words % WORDS], self.place) = (mask, place.after(mask));
    }

    /// Replaces every lane by `each` of it, unless it was given too many.
    #[inline(always)]
    pub fn map(&mut self, each: impl Fn(W) -> W) -> Option<SparseReader<'_, W>> {
        let vectors = self.place.lanes.div_ceil(MOST_LANES);
        if self.place.words > WORDS || vectors > VECTORS {
            return None;
        }
        for word in &mut self.packed[..vectors] {
            *word = each(*word);
        }
        Some(SparseReader { sparse: self, place: Place::default() })
    }
}

/// Gives back the words of a [`Sparse`].
pub struct SparseReader<'a, W> {
    sparse: &'a Sparse<W>,
    place: Place,
}

impl<W: Word> SparseReader<'_, W> {
    /// The next word, with `others` in the lanes that were not taken.
    #[inline(always)]
    pub fn pop(&mut self, others: W) -> W {
        let (place, mask) = (self.place, self.sparse.masks[self.place.words % WORDS]);
        self.place = place.after(mask);
        others.unpack(mask, &self.sparse.packed, place.lane())
    }
}
