//! MIDI clock and its transport.

/// A message by which a drum machine or a sequencer leads other instruments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// One of the 24 pulses in a quarter note.
    Clock,
    /// The next pulse is the start of the song.
    Start,
    /// The next pulse carries on from the song's position.
    Continue,
    /// The song stops. Pulses may go on.
    Stop,
    /// The song's position, in sixteenths.
    Position(u16),
}

impl Timing {
    /// Reads one from its wire bytes. Any other message gives `None`.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Some(match *bytes {
            [0xF8, ..] => Self::Clock,
            [0xFA, ..] => Self::Start,
            [0xFB, ..] => Self::Continue,
            [0xFC, ..] => Self::Stop,
            [0xF2, low, high, ..] => {
                Self::Position(u16::from(high & 0x7F) << 7 | u16::from(low & 0x7F))
            }
            _ => return None,
        })
    }
}
