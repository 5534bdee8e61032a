//! The settings that decide which parts the voice has.
//!
//! Hardware is built for them, and cannot change them. So the circuits may branch on them.

use super::matrix::{Destination, Routes};
use super::registers::{OSC1_SINE, OSC2_SINE, QUALITY, SELF_OSCILLATION, SYNC, UNISON};
use super::unison::MOST_COPIES;
use crate::param::{Register, Registers};

/// Their registers, besides those of the matrix's sources and destinations.
const REGISTERS: [Register; 6] = [QUALITY, UNISON, SYNC, OSC1_SINE, OSC2_SINE, SELF_OSCILLATION];

#[derive(Clone, Copy, PartialEq)]
pub struct Structure {
    /// The oscillators, the filter and the drive run at twice the rate.
    pub is_high: bool,
    pub copies: usize,
    pub has_sync: bool,
    pub sines: [bool; 2],
    pub self_oscillates: bool,
    pub routes: Routes,
}

impl Structure {
    /// That of the default patch.
    pub const PLAIN: Self = Self {
        is_high: false,
        copies: 1,
        has_sync: false,
        sines: [false; 2],
        self_oscillates: false,
        routes: Routes::NONE,
    };

    #[inline]
    pub fn of(registers: &Registers) -> Self {
        let [quality, unison, sync, first, second, sings] = REGISTERS.map(|it| registers.word(it));
        Self {
            is_high: quality != 0,
            copies: unison.clamp(1, MOST_COPIES as i32) as usize,
            has_sync: sync != 0,
            sines: [first != 0, second != 0],
            self_oscillates: sings != 0,
            routes: Routes::of(registers),
        }
    }

    /// Whether the register at `address` is one of these settings.
    pub fn depends_on(address: u16) -> bool {
        REGISTERS.iter().any(|register| register.address == address) || Routes::depend_on(address)
    }

    /// Whether a route leads to one of the coefficients that move on every frame.
    #[inline]
    pub fn has_own_ramps(&self) -> bool {
        self.routes.reach_any(&Destination::RAMPED) || self.routes.reach(Destination::Lfo1Rate)
    }
}
