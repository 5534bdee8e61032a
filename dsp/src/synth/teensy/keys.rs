//! The keys that are down, and the pitch wheel.

use crate::format::Coeff;

/// A channel and a note.
pub type Key = (u8, u8);

/// The keys that are down, oldest first, with one that was struck twice there twice.
/// One more than it holds forgets the oldest.
#[derive(Clone, Default)]
pub struct Keys {
    keys: [Key; 16],
    count: usize,
}

impl Keys {
    pub fn press(&mut self, key: Key) {
        if self.count == self.keys.len() {
            self.remove_oldest(|_| true);
        }
        self.keys[self.count] = key;
        self.count += 1;
    }

    /// Says whether there was one that passes `test`.
    pub fn remove_oldest(&mut self, test: impl Fn(Key) -> bool) -> bool {
        let found = self.keys[..self.count].iter().position(|key| test(*key));
        if let Some(index) = found {
            self.keys.copy_within(index + 1.., index);
            self.count -= 1;
        }
        found.is_some()
    }

    pub fn latest(&self) -> Option<Key> {
        self.keys[..self.count].last().copied()
    }
}

/// `2^(bend/49152)`: two semitones at either end of the wheel.
///
/// ```text
/// ratio = 1 + x·(sinh k + x·(cosh k − 1))      x = bend/8192, k = ln 2/6
/// ```
///
/// The parabola is exact at the centre and both ends, and within 0.2 cent
/// between them. Two multiplies, which floor.
pub fn bend_ratio(bend: i32) -> Coeff {
    const SINH: i64 = 124_319_616;
    const COSH_LESS_ONE: i64 = 7_173_007;
    let slope = SINH + ((COSH_LESS_ONE * i64::from(bend)) >> 13);
    Coeff::ONE + Coeff::from_bits(((slope * i64::from(bend)) >> 13) as i32)
}
