//! MIDI: channel messages, MPE zones and MIDI clock.

mod expression;
mod timing;
mod zones;

pub use expression::NoteExpression;
pub use timing::Timing;
pub use zones::{ZoneSetup, Zones};

/// The number of channels.
pub const CHANNELS: usize = 16;

/// Controller numbers with a fixed meaning.
#[doc(hidden)]
impl Message {
    pub const MOD_WHEEL: u8 = 1;
    pub const BREATH: u8 = 2;
    pub const DATA_ENTRY: u8 = 6;
    pub const VOLUME: u8 = 7;
    pub const PAN: u8 = 10;
    pub const EXPRESSION: u8 = 11;
    pub const FINE_DATA_ENTRY: u8 = 38;
    pub const SUSTAIN: u8 = 64;
    pub const SOSTENUTO: u8 = 66;
    pub const SOFT_PEDAL: u8 = 67;
    pub const TIMBRE: u8 = 74;
    pub const NRPN_LOW: u8 = 98;
    pub const NRPN_HIGH: u8 = 99;
    pub const RPN_LOW: u8 = 100;
    pub const RPN_HIGH: u8 = 101;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET_CONTROLLERS: u8 = 121;
    pub const ALL_NOTES_OFF: u8 = 123;
}

/// One MIDI channel message. Channels count from 0, and data is 7 bits wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Message(
    [u8; 3],
    /// The value of a [`NoteExpression`], and otherwise 0.
    i32,
);

impl Message {
    /// Reads a message from its wire bytes. System messages, and messages cut
    /// short, give `None`.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        match *bytes {
            [status @ 0xC0..0xE0, first, ..] => Some(Self([status, first & 0x7F, 0], 0)),
            [status @ 0x80..0xF0, first, second, ..] => {
                Some(Self([status, first & 0x7F, second & 0x7F], 0))
            }
            _ => None,
        }
    }

    const fn compose(kind: u8, channel: u8, first: u8, second: u8) -> Self {
        Self([kind | (channel & 0x0F), first & 0x7F, second & 0x7F], 0)
    }

    /// A key goes down. A velocity of 0 releases it instead.
    pub const fn note_on(channel: u8, note: u8, velocity: u8) -> Self {
        Self::compose(0x90, channel, note, velocity)
    }

    /// A key comes up.
    pub const fn note_off(channel: u8, note: u8) -> Self {
        Self::compose(0x80, channel, note, 0)
    }

    /// A controller moves.
    pub const fn control(channel: u8, controller: u8, value: u8) -> Self {
        Self::compose(0xB0, channel, controller, value)
    }

    /// The pitch wheel moves to a position from 0 to 16383; 8192 is the centre.
    pub const fn bend(channel: u8, position: u16) -> Self {
        Self::compose(0xE0, channel, position as u8, (position >> 7) as u8)
    }

    /// The pressure on all of a channel's keys changes.
    pub const fn pressure(channel: u8, pressure: u8) -> Self {
        Self::compose(0xD0, channel, pressure, 0)
    }

    /// The pressure on one key changes.
    pub const fn key_pressure(channel: u8, note: u8, pressure: u8) -> Self {
        Self::compose(0xA0, channel, note, pressure)
    }

    /// The two or three bytes that go on the wire.
    pub fn bytes(&self) -> &[u8] {
        match self.0[0] {
            0xC0..0xE0 => &self.0[..2],
            expression::STATUS.. => &[],
            _ => &self.0,
        }
    }

    /// The channel, from 0 to 15.
    pub const fn channel(self) -> u8 {
        self.0[0] & 0x0F
    }

    /// The note and velocity, if this presses a key.
    pub const fn pressed(self) -> Option<(u8, u8)> {
        match self.0 {
            [0x90..0xA0, note, velocity @ 1..=127] => Some((note, velocity)),
            _ => None,
        }
    }

    /// The note, if this releases a key: a note-off, or a note-on at velocity 0.
    pub const fn released(self) -> Option<u8> {
        match self.0 {
            [0x80..0x90, note, _] | [0x90..0xA0, note, 0] => Some(note),
            _ => None,
        }
    }

    /// The controller and its value, if this moves one.
    pub const fn controlled(self) -> Option<(u8, u8)> {
        match self.0 {
            [0xB0..0xC0, controller, value] => Some((controller, value)),
            _ => None,
        }
    }

    /// The pressure, if this is channel pressure. With a note, it is that key's.
    pub const fn pressured(self) -> Option<(Option<u8>, u8)> {
        match self.0 {
            [0xA0..0xB0, note, pressure] => Some((Some(note), pressure)),
            [0xD0..0xE0, pressure, _] => Some((None, pressure)),
            _ => None,
        }
    }

    /// The program's number, from 0, if this is a program change.
    pub const fn program(self) -> Option<u8> {
        match self.0 {
            [0xC0..0xD0, program, _] => Some(program),
            _ => None,
        }
    }

    /// Whether it ends all of a channel's notes. The mode messages, CC 124 to 127, do too.
    #[doc(hidden)]
    pub const fn ends_notes(self) -> bool {
        matches!(self.controlled(), Some((Self::ALL_SOUND_OFF | Self::ALL_NOTES_OFF.., _)))
    }

    /// Where it puts a pedal, if it moves that one or resets the controllers.
    #[doc(hidden)]
    pub const fn pedal(self, pedal: u8) -> Option<bool> {
        match self.controlled() {
            Some((controller, position)) if controller == pedal => Some(position >= 64),
            Some((Self::RESET_CONTROLLERS, _)) => Some(false),
            _ => None,
        }
    }

    /// The pitch wheel's distance from its centre, −8192 to 8191, if this moves it.
    pub const fn bent(self) -> Option<i16> {
        match self.0 {
            [0xE0..0xF0, low, high] => Some(((high as i16) << 7 | low as i16) - 8192),
            _ => None,
        }
    }
}
