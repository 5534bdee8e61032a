//! What a plugin host says about one note. It travels with the MIDI messages, in
//! their order, but has no bytes: a cable cannot carry it.

use super::Message;
use crate::format::quantise;

/// A status that no channel message has.
pub(super) const STATUS: u8 = 0xF0;

/// The note expressions of CLAP and VST3, in CLAP's units. Pressure is a MIDI message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteExpression {
    /// Semitones, from −120 to 120.
    Tuning,
    /// A gain from 0 to 4.
    Volume,
    /// From 0, left, to 1, right.
    Pan,
    /// From 0 to 1, as are those that follow.
    Brightness,
    Expression,
    Vibrato,
}

impl NoteExpression {
    pub const ALL: [Self; 6] =
        [Self::Tuning, Self::Volume, Self::Pan, Self::Brightness, Self::Expression, Self::Vibrato];
    /// The fraction bits of a value.
    pub const BITS: u32 = 24;

    /// The value that these bits stand for.
    pub fn value_of(bits: i32) -> f64 {
        f64::from(bits) / f64::from(1 << Self::BITS)
    }

    fn bounds(self) -> (f64, f64) {
        match self {
            Self::Tuning => (-120.0, 120.0),
            Self::Volume => (0.0, 4.0),
            _ => (0.0, 1.0),
        }
    }
}

#[doc(hidden)]
impl Message {
    /// The nearest value that `kind` takes. What is no number gives `None`.
    pub fn expression(channel: u8, note: u8, kind: NoteExpression, value: f64) -> Option<Self> {
        let (least, most) = kind.bounds();
        let bits = quantise(value.max(least).min(most), NoteExpression::BITS);
        (!value.is_nan()).then_some(Self(Self::compose(STATUS, channel, note, kind as u8).0, bits))
    }

    /// The note, the kind and the value's bits, if this is a note expression.
    pub fn expressed(self) -> Option<(u8, NoteExpression, i32)> {
        let [STATUS..=u8::MAX, note, kind] = self.0 else { return None };
        Some((note, *NoteExpression::ALL.get(usize::from(kind))?, self.1))
    }
}
