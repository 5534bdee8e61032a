//! Effects that have nothing to do but keep time are not ticked, and catch up when they are needed.

use super::slot::Slot;
use crate::blocks::Moment;
use crate::blocks::clock::BeatClock;
use crate::effects::Kind;
use crate::param::{Registers, SampleRate};

/// The ticks between two searches for effects that can pause.
const SEARCH_TICKS: u64 = 256;

/// Which effects are paused, and what they last read. It changes no bit.
pub struct Pause {
    /// Ticks since a change, or since sound last ended a pause.
    ticks: u64,
    /// A bit for each effect that is paused, and `ticks` when it began.
    paused: u32,
    began: [u64; Kind::ALL.len()],
    registers: Registers,
    clock: BeatClock,
    note: Option<u8>,
}

impl Pause {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            ticks: 0,
            paused: 0,
            began: [0; _],
            registers: Registers::new(rate),
            clock: BeatClock::default(),
            note: None,
        }
    }

    /// A bit for each effect that is paused.
    #[inline]
    pub fn paused(&self) -> u32 {
        self.paused
    }

    /// Starts a control period, before the effects do.
    #[inline]
    pub fn tick(&mut self, moment: &Moment, slots: &mut [Slot], edited: bool) {
        let has_moved =
            || moment.note != self.note || moment.clock.beat_length() != self.clock.beat_length();
        if edited || self.paused != 0 && has_moved() {
            self.end(moment, slots);
        } else if self.ticks % SEARCH_TICKS == SEARCH_TICKS - 1 {
            self.search(moment, slots);
        }
        self.ticks += 1;
    }

    #[cold]
    fn search(&mut self, moment: &Moment, slots: &mut [Slot]) {
        for (effect, (slot, began)) in slots.iter_mut().zip(&mut self.began).enumerate() {
            if self.paused >> effect & 1 == 0 && slot.can_pause(moment) {
                (self.paused, *began) = (self.paused | 1 << effect, self.ticks);
                (self.clock, self.note) = (moment.clock.clone(), moment.note);
                self.registers.clone_from(moment.registers);
            }
        }
    }

    /// Brings every effect up to date.
    #[inline]
    pub fn end(&mut self, moment: &Moment, slots: &mut [Slot]) {
        if self.paused != 0 {
            self.catch_up(moment, slots);
        }
        self.forget();
    }

    #[cold]
    fn catch_up(&self, now: &Moment, slots: &mut [Slot]) {
        let then =
            Moment { registers: &self.registers, clock: &self.clock, note: self.note, ..*now };
        for (effect, (slot, began)) in slots.iter_mut().zip(self.began).enumerate() {
            if self.paused >> effect & 1 == 1 {
                slot.catch_up(&then, self.ticks - began);
            }
        }
    }

    /// For effects that are about to be reset.
    #[inline]
    pub fn forget(&mut self) {
        (self.ticks, self.paused) = (0, 0);
    }
}
