//! What each MIDI channel's controllers have said, as they said it.
//!
//! It is a table of small numbers, so that hardware keeps it in one block of memory. The
//! [`expression`](super::expression) circuit does all the arithmetic.

use crate::midi::{CHANNELS, Message, Zones};

/// A word of a channel. Resetting the controllers resets those before `Volume`.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Bend,
    Wheel,
    Pressure,
    Expression,
    Breath,
    Timbre,
    SoftPedal,
    /// The pedals that hold notes, and the parameter that data entry sets.
    Switches,
    Volume,
    Pan,
    /// These three are the registered parameters 0 to 2, with both bytes.
    BendRange,
    FineTuning,
    CoarseTuning,
    /// A zone's manager keeps the bend range of its members.
    MemberRange,
}

/// The breath of a channel that has had none.
pub const NO_BREATH: i16 = 128;
/// The bend range of a channel that has set none, and so has the patch's.
pub const PATCH_RANGE: i16 = 1 << 14;
pub const CENTRE: i16 = 1 << 13;

/// In the order of [`Slot`].
const RESTING: [i16; 14] =
    [CENTRE, 0, 0, 127, NO_BREATH, 64, 0, 0, 127, 64, PATCH_RANGE, CENTRE, CENTRE, 48 << 7];

// The bits of `Slot::Switches`.
const SUSTAIN: i16 = 1;
const SOSTENUTO: i16 = 2;
/// The number's high byte is 0.
const IS_REGISTERED: i16 = 4;
/// Its low byte plus 1, or 0 if that is over 2.
const NUMBER_SHIFT: u32 = 3;
const NUMBER: i16 = 3 << NUMBER_SHIFT;

/// The position at which a controller that the synth obeys changes nothing.
pub fn resting_position(controller: u8) -> Option<u8> {
    match controller {
        Message::VOLUME | Message::EXPRESSION | Message::BREATH => Some(127),
        Message::PAN | Message::TIMBRE => Some(64),
        Message::MOD_WHEEL | Message::SUSTAIN | Message::SOSTENUTO | Message::SOFT_PEDAL => Some(0),
        _ => None,
    }
}

#[derive(Clone)]
pub struct Channels([[i16; RESTING.len()]; CHANNELS]);

impl Default for Channels {
    fn default() -> Self {
        Self([RESTING; CHANNELS])
    }
}

impl Channels {
    #[inline]
    pub fn get(&self, channel: u8, slot: Slot) -> i16 {
        self.0[usize::from(channel) % CHANNELS][slot as usize]
    }

    pub fn sustains(&self, channel: u8) -> bool {
        self.get(channel, Slot::Switches) & SUSTAIN != 0
    }

    pub fn has_sostenuto(&self, channel: u8) -> bool {
        self.get(channel, Slot::Switches) & SOSTENUTO != 0
    }

    /// Says whether it has set a word that a note reads, other than a wheel.
    pub fn message(&mut self, message: Message, zones: Zones) -> bool {
        let channel = message.channel();
        let (channel, slot, word) =
            match (message.bent(), message.pressured(), message.controlled()) {
                (Some(bend), ..) => (channel, Slot::Bend, bend + CENTRE),
                (_, Some((None, pressure)), _) => (channel, Slot::Pressure, pressure.into()),
                (.., Some((Message::RESET_CONTROLLERS, _))) => {
                    let reset = ..Slot::Volume as usize;
                    self.0[usize::from(channel)][reset].copy_from_slice(&RESTING[reset]);
                    return false;
                }
                (.., Some((controller, position))) => {
                    let Some(change) = self.control(channel, controller, position.into(), zones)
                    else {
                        return false;
                    };
                    change
                }
                _ => return false,
            };
        self.0[usize::from(channel)][slot as usize] = word;
        !matches!(slot, Slot::Bend | Slot::Wheel | Slot::Switches | Slot::Timbre)
    }

    /// The word that a controller sets, with its place.
    fn control(
        &self,
        channel: u8,
        controller: u8,
        position: i16,
        zones: Zones,
    ) -> Option<(u8, Slot, i16)> {
        let switches = self.get(channel, Slot::Switches);
        let switch = |bit: i16, is_on: bool| switches & !bit | if is_on { bit } else { 0 };
        let (slot, word) = match controller {
            Message::MOD_WHEEL => (Slot::Wheel, position),
            // Song files zero every controller as they start, and that is no held breath.
            Message::BREATH if position == 0 && self.get(channel, Slot::Breath) == NO_BREATH => {
                return None;
            }
            Message::BREATH => (Slot::Breath, position),
            Message::VOLUME => (Slot::Volume, position),
            Message::PAN => (Slot::Pan, position),
            Message::EXPRESSION => (Slot::Expression, position),
            Message::TIMBRE => (Slot::Timbre, position),
            Message::SOFT_PEDAL => (Slot::SoftPedal, position),
            Message::SUSTAIN => (Slot::Switches, switch(SUSTAIN, position >= 64)),
            Message::SOSTENUTO => (Slot::Switches, switch(SOSTENUTO, position >= 64)),
            Message::RPN_HIGH => (Slot::Switches, switch(IS_REGISTERED, position == 0)),
            Message::RPN_LOW => {
                let number = if position < 3 { position + 1 } else { 0 };
                (Slot::Switches, switches & !NUMBER | number << NUMBER_SHIFT)
            }
            Message::NRPN_HIGH | Message::NRPN_LOW => {
                (Slot::Switches, switches & (SUSTAIN | SOSTENUTO))
            }
            Message::DATA_ENTRY | Message::FINE_DATA_ENTRY if switches & IS_REGISTERED != 0 => {
                let (channel, slot) = match (switches & NUMBER) >> NUMBER_SHIFT {
                    1 if zones.is_member(channel) => (zones.manager_of(channel), Slot::MemberRange),
                    1 => (channel, Slot::BendRange),
                    2 => (channel, Slot::FineTuning),
                    3 => (channel, Slot::CoarseTuning),
                    _ => return None,
                };
                let fine = self.get(channel, slot) & !0x7F | position;
                let word = if controller == Message::DATA_ENTRY { position << 7 } else { fine };
                return Some((channel, slot, word));
            }
            _ => return None,
        };
        Some((channel, slot, word))
    }
}
