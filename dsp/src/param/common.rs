//! The rack's registers that every module may read.

use super::{Register, Registers, beat_length_bits, increment_bits};
use crate::midi::Message;

pub const BYPASS: Register = Register::whole(0x000, "rack_bypass");
/// Quarter notes per frame, with 40 fraction bits.
pub const BEAT_INCREMENT: Register =
    Register::new(0x005, "rack_beat_increment", |tempo, rate| increment_bits(tempo, rate) as i32);
/// Frames per quarter note, with 8 fraction bits.
pub const BEAT_LENGTH: Register = Register::new(0x006, "rack_beat_length", beat_length_bits);
pub const OWN_CLOCK: Register = Register::whole(0x007, "rack_own_clock");
/// 0 for all channels, or 1 to 16.
pub const CHANNEL: Register = Register::whole(0x008, "rack_channel");
pub const MPE: Register = Register::whole(0x00B, "rack_mpe");
pub const MIDI_CLOCK: Register = Register::whole(0x00C, "rack_midi_clock");

/// The channel filter: 0 for all channels, as MPE needs, or 1 to 16.
pub fn heard_channel(registers: &Registers) -> i32 {
    if registers.flag(MPE) { 0 } else { registers.word(CHANNEL) }
}

/// Whether `message` passes the channel filter.
pub fn listens_to(registers: &Registers, message: Message) -> bool {
    let channel = heard_channel(registers);
    channel == 0 || channel == i32::from(message.channel()) + 1
}
