//! A note on one of the three tone channels.

use super::params::{ATTACK, DECAY, RELEASE, STEP_BITS, SUSTAIN};
use super::sn76489::SILENT;
use crate::param::Registers;

const FLOOR: i32 = (SILENT as i32) << STEP_BITS;

/// In the order in which new notes take channels.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Eq, Ord)]
pub enum Hold {
    #[default]
    Free,
    Released,
    Pedal,
    Key,
}

/// A note, and an envelope that is linear in decibels and moves once per tick.
#[derive(Clone, Copy, Default)]
pub struct Tone {
    pub hold: Hold,
    pub midi_channel: u8,
    pub note: u8,
    /// The releases that its key still needs, after the next.
    pub extra_presses: u8,
    /// The steps of attenuation that its velocity asks for.
    pub softness: u8,
    /// How many notes have started since it did, up to 255.
    pub age: u8,
    attacking: bool,
    /// It has not sounded yet. So a note shorter than a tick still gets one.
    fresh: bool,
    attenuation: i32,
}

impl Tone {
    pub fn new(midi_channel: u8, note: u8, softness: u8) -> Self {
        let (hold, attenuation) = (Hold::Key, FLOOR);
        Self {
            hold,
            midi_channel,
            note,
            softness,
            extra_presses: 0,
            age: 0,
            attacking: true,
            fresh: true,
            attenuation,
        }
    }

    /// Moves the envelope, and gives its attenuation to the nearest step.
    pub fn tick(&mut self, registers: &Registers) -> u8 {
        let fresh = core::mem::take(&mut self.fresh);
        if self.hold == Hold::Released && !fresh {
            self.attenuation = (self.attenuation + registers.word(RELEASE)).min(FLOOR);
            if self.attenuation == FLOOR {
                self.hold = Hold::Free;
            }
        } else if self.attacking {
            self.attenuation = (self.attenuation - registers.word(ATTACK)).max(0);
            self.attacking = self.attenuation > 0;
        } else {
            self.attenuation =
                (self.attenuation + registers.word(DECAY)).min(registers.word(SUSTAIN));
        }
        ((self.attenuation + (1 << (STEP_BITS - 1))) >> STEP_BITS) as u8
    }
}
