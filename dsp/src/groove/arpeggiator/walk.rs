//! The order in which an arpeggio visits its keys and octaves.

use crate::groove::keys::HeldKey;

/// Choices of `arpeggiator.order`.
const DOWN: i32 = 1;
const UP_DOWN: i32 = 2;
const PLAYED: i32 = 3;
const RANDOM: i32 = 4;

/// It remembers a place in the order and not a key, so that keys may come and go under it.
#[derive(Clone)]
pub struct Walk {
    is_under_way: bool,
    falling: bool,
    octave: u8,
    /// The rank of the key that sounded last in this octave.
    last: Option<u16>,
    random: u16,
}

impl Default for Walk {
    fn default() -> Self {
        Self { is_under_way: false, falling: false, octave: 0, last: None, random: 1 }
    }
}

impl Walk {
    /// The next key is the first.
    pub fn restart(&mut self) {
        self.is_under_way = false;
    }

    /// A xorshift generator, which hardware has for a few gates.
    fn draw(&mut self) -> u16 {
        self.random ^= self.random << 7;
        self.random ^= self.random >> 9;
        self.random ^= self.random << 8;
        self.random
    }

    /// The key whose rank is nearest beyond the last one's.
    fn search(&mut self, keys: &[HeldKey], order: i32) -> Option<HeldKey> {
        let flip = if self.falling { u16::MAX } else { 0 };
        let last = self.last;
        let ranked = keys.iter().zip(0..).map(|(key, index)| match order {
            PLAYED => (index, *key),
            RANDOM => (self.draw() >> 5, *key),
            _ => (u16::from(key.note) << 4 | u16::from(key.channel), *key),
        });
        let beyond = ranked.filter(|(rank, _)| last.is_none_or(|last| rank ^ flip > last ^ flip));
        let (rank, key) = beyond.min_by_key(|(rank, _)| rank ^ flip)?;
        self.last = Some(rank);
        Some(key)
    }

    /// The next key and its octave, if any key is held.
    pub fn next(&mut self, keys: &[HeldKey], order: i32, octaves: i32) -> Option<(HeldKey, u8)> {
        let top = octaves.clamp(1, 4) as u8 - 1;
        let first = if order == DOWN { top } else { 0 };
        let starts = !core::mem::replace(&mut self.is_under_way, true);
        self.falling = order == DOWN || order == UP_DOWN && self.falling && !starts;
        self.octave = match order {
            RANDOM => (((self.draw() >> 10) * u16::from(top + 1)) >> 6) as u8,
            _ if starts => first,
            _ => self.octave.min(top),
        };
        self.last = self.last.filter(|_| !starts && order != RANDOM);
        for attempt in 0..3 {
            if let Some(key) = self.search(keys, order) {
                return Some((key, self.octave));
            }
            if self.octave != if self.falling { 0 } else { top } {
                self.octave = if self.falling { self.octave - 1 } else { self.octave + 1 };
                self.last = None;
            } else if order == UP_DOWN && attempt == 0 {
                self.falling = !self.falling;
            } else {
                (self.octave, self.last) = (first, None);
            }
        }
        None
    }
}
