//! The state of every note, with those that are awake side by side.

use super::keyboard::NOTES;
use super::modulation::SharedModulation;
use super::motion::Motion;
use super::note::{Extra, Note};
use crate::word::{Columns, Scalar, State};

/// A note's parts are apart, so that one which is not in use is not touched.
pub struct Notes {
    pub notes: Columns<{ Note::<Scalar>::WORDS }>,
    pub motions: Columns<{ Motion::<Scalar>::WORDS }>,
    pub extras: Columns<{ Extra::<Scalar>::WORDS }>,
    /// The keyboard's number of the note in each column.
    pub indices: [u8; NOTES],
}

impl Notes {
    pub fn new() -> Self {
        Self {
            notes: Columns::zeroed(),
            motions: Columns::zeroed(),
            extras: Columns::zeroed(),
            indices: core::array::from_fn(|index| index as u8),
        }
    }

    pub fn clear(&mut self, column: usize) {
        self.notes.clear(column);
        self.motions.clear(column);
        self.extras.clear(column);
    }

    #[cold]
    pub fn swap(&mut self, first: usize, second: usize) {
        self.notes.swap(first, second);
        self.motions.swap(first, second);
        self.extras.swap(first, second);
        self.indices.swap(first, second);
    }

    /// Moves the notes that are awake to the first columns, and counts them. A note that wakes
    /// or sleeps costs at most one swap.
    #[inline]
    pub fn gather(&mut self, is_awake: impl Fn(usize) -> bool) -> usize {
        let (mut count, mut end) = (0, NOTES);
        while count < end {
            if is_awake(self.indices[count].into()) {
                count += 1;
                continue;
            }
            end -= 1;
            if is_awake(self.indices[end].into()) {
                self.swap(count, end);
            }
        }
        count
    }

    /// Carries each note over to another structure.
    pub fn restructure(&mut self, shared: &SharedModulation<Scalar>) {
        for column in 0..NOTES {
            self.extras.set(column, &Extra::continuing(&self.notes.get(column), shared));
        }
    }
}
