//! The sustain pedals of the published voices.

use crate::midi::Message;

/// A key that is struck more often than this, with no release, ends with this many releases.
pub const MOST_PRESSES: u8 = 7;

/// A bit for each channel whose pedal is down.
#[derive(Clone, Copy, Default)]
pub struct Pedals(u16);

impl Pedals {
    pub fn message(&mut self, message: Message) {
        if let Some(down) = message.pedal(Message::SUSTAIN) {
            self.0 = self.0 & !(1 << message.channel()) | u16::from(down) << message.channel();
        }
    }

    pub fn is_down(self, channel: u8) -> bool {
        self.0 >> channel & 1 == 1
    }
}
