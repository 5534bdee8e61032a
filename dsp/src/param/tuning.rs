//! The pitch of each key.

use core::fmt;

use crate::format::quantise;
use crate::word::UNIT;

const KEYS: usize = 128;
const NAME_BYTES: usize = 64;
/// An equal-tempered semitone, as a pitch.
pub const SEMITONE: i32 = UNIT / 12;
/// Stands for the pitch of a key that plays nothing.
const SILENT: i32 = i32::MIN;

/// What the `studio` voice plays for each MIDI key. It holds the pitches themselves, and so
/// needs neither the files that they came from nor the heap.
#[derive(Clone, PartialEq, Eq)]
pub struct Tuning {
    /// In octaves above middle C, with 24 fraction bits.
    pitches: [i32; KEYS],
    /// UTF-8, filled out with zeros.
    name: [u8; NAME_BYTES],
}

impl Default for Tuning {
    /// Twelve equal steps, with A4 at 440 Hz.
    fn default() -> Self {
        Self::EQUAL
    }
}

impl Tuning {
    /// How far from middle C a key may be, in cents. That is far beyond hearing.
    pub const MOST_CENTS: f64 = 24_000.0;

    const EQUAL: Self = {
        let (mut pitches, mut key) = ([0; KEYS], 0);
        while key < KEYS {
            pitches[key] = (key as i32 - 60) * SEMITONE;
            key += 1;
        }
        Self { pitches, name: [0; NAME_BYTES] }
    };

    /// `cents` gives each key's distance from equal-tempered middle C, or `None` for one that
    /// plays nothing. The first 64 bytes of the name are kept.
    pub fn new(name: &str, mut cents: impl FnMut(u8) -> Option<f64>) -> Self {
        let pitch =
            |cents: f64| quantise(cents.clamp(-Self::MOST_CENTS, Self::MOST_CENTS) / 1200.0, 24);
        let pitches = core::array::from_fn(|key| {
            cents(key as u8).filter(|cents| !cents.is_nan()).map_or(SILENT, pitch)
        });
        let name = name.trim_matches('\0');
        let (mut bytes, length) = ([0; NAME_BYTES], name.floor_char_boundary(NAME_BYTES));
        bytes[..length].copy_from_slice(&name.as_bytes()[..length]);
        Self { pitches, name: bytes }
    }

    /// What it is called. The default has no name.
    pub fn name(&self) -> &str {
        core::str::from_utf8(&self.name).unwrap_or_default().trim_end_matches('\0')
    }

    /// A key's distance from equal-tempered middle C in cents, if it plays.
    pub fn cents(&self, key: u8) -> Option<f64> {
        self.pitch(key).map(|pitch| f64::from(pitch) * 1200.0 / f64::from(UNIT))
    }

    /// Whether it is the default.
    pub fn is_equal(&self) -> bool {
        *self == Self::EQUAL
    }

    /// A key's distance from middle C in octaves, with 24 fraction bits, if it plays.
    #[doc(hidden)]
    #[inline]
    pub fn pitch(&self, key: u8) -> Option<i32> {
        Some(self.pitches[usize::from(key) % KEYS]).filter(|pitch| *pitch != SILENT)
    }
}

impl fmt::Debug for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tuning").field(&self.name()).finish()
    }
}
