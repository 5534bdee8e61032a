//! MPE zones. A zone's notes each have a member channel, and all obey its manager channel.

use super::Message;

/// The lower zone's manager, and the upper zone's.
const MANAGERS: [u8; 2] = [0, 15];
/// The registered parameter that sets a zone up.
const CONFIGURATION: u8 = 6;

/// How many member channels each zone has. The lower's count up from channel 2, and
/// the upper's down from channel 15.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Zones([u8; 2]);

impl Zones {
    /// One zone over all channels, as controllers have it unless they are told otherwise.
    pub const WHOLE: Self = Self([15, 0]);

    /// The channel whose wheels, pedals and levels act on the notes of `channel`.
    #[inline]
    pub fn manager_of(self, channel: u8) -> u8 {
        match self.0 {
            [lower, _] if channel <= lower => MANAGERS[0],
            [_, upper] if channel + upper >= 15 => MANAGERS[1],
            _ => channel,
        }
    }

    pub fn is_member(self, channel: u8) -> bool {
        self.manager_of(channel) != channel
    }
}

/// Follows the configuration messages.
#[derive(Clone, Copy, Debug, Default)]
pub struct ZoneSetup {
    configured: Zones,
    /// For each manager, whether each half of the parameter's number is the configuration's.
    selected: [[bool; 2]; 2],
}

impl ZoneSetup {
    /// The zones that were configured. If there are none, `by_default` gives one.
    pub fn zones(&self, by_default: bool) -> Zones {
        let is_plain = self.configured == Zones::default();
        if is_plain && by_default { Zones::WHOLE } else { self.configured }
    }

    pub fn message(&mut self, message: Message) {
        let Some(zone) = MANAGERS.iter().position(|each| *each == message.channel()) else {
            return;
        };
        let (selected, members) = (&mut self.selected[zone], &mut self.configured.0);
        match message.controlled() {
            Some((Message::RPN_HIGH, number)) => selected[0] = number == 0,
            Some((Message::RPN_LOW, number)) => selected[1] = number == CONFIGURATION,
            Some((Message::NRPN_HIGH | Message::NRPN_LOW | Message::RESET_CONTROLLERS, _)) => {
                *selected = [false; 2];
            }
            // The other zone gives way.
            Some((Message::DATA_ENTRY, count)) if *selected == [true; 2] => {
                members[zone] = count.min(15);
                members[1 - zone] = members[1 - zone].min(match count {
                    0 => 15,
                    _ => 14_u8.saturating_sub(count),
                });
            }
            _ => {}
        }
    }
}
