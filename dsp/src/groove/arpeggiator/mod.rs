//! The arpeggiator: a held chord, one key at a time.

pub mod params;
mod walk;

pub use params::PARAMS;
use params::{GATE, LATCH, OCTAVES, ON, ORDER, RATE};
use walk::Walk;

use super::keys::{HeldKey, Keys};
use super::steps::{FULL_GATE, StepClock};
use crate::blocks::Moment;
use crate::midi::Message;
use crate::param::Registers;
use crate::param::common::BYPASS;

/// Each note has its key's channel and velocity, and so that channel's bend and pressure.
#[derive(Default)]
pub(crate) struct Arpeggiator {
    keys: Keys,
    running: bool,
    clock: StepClock,
    walk: Walk,
    /// The release of the note that sounds.
    release: Option<Message>,
}

/// The notes of the first steps of an arpeggio over `notes`, for displays.
pub fn preview(registers: &Registers, notes: &[u8]) -> impl Iterator<Item = u8> + use<> {
    let (mut keys, mut walk) = (Keys::default(), Walk::default());
    for note in notes {
        keys.takes(Message::note_on(0, *note, 1), true, true);
    }
    let [order, octaves] = [ORDER, OCTAVES].map(|register| registers.word(register));
    core::iter::from_fn(move || walk.next(keys.held(), order, octaves).map(note_of))
}

fn note_of((key, octave): (HeldKey, u8)) -> u8 {
    key.note + 12 * octave
}

impl Arpeggiator {
    /// The tick at which its grid starts, while it runs.
    pub fn origin(&self) -> Option<i64> {
        self.running.then_some(self.clock.origin)
    }

    /// Forgets the keys and the pedals, which ends the note.
    pub fn silence(&mut self) {
        self.keys = Keys::default();
    }

    /// Returns whether it keeps a played message for itself.
    pub fn takes(&mut self, registers: &Registers, message: Message, heard: bool) -> bool {
        let is_on = registers.flag(ON);
        if heard && is_on && message.pressed().is_some() {
            self.running &= self.keys.any();
            if self.keys.are_only_latched() {
                self.walk.restart();
            }
        }
        self.keys.takes(message, heard, is_on)
    }

    /// The messages of this frame, in order.
    pub fn play(&mut self, moment: &Moment) -> [Option<Message>; 2] {
        let registers = moment.registers;
        self.keys.set_latch(registers.flag(ON) && registers.flag(LATCH));
        let runs = self.keys.any() && registers.flag(ON) && !registers.flag(BYPASS);
        let starts = !core::mem::replace(&mut self.running, runs);
        if !runs {
            return [self.release.take(), None];
        }
        let gate = registers.word(GATE);
        let place = self.clock.read(moment, registers.word(RATE), starts, false);
        if !place.starts_step {
            return [self.release.take_if(|_| place.fraction >= gate), None];
        }
        if place.jumped && !starts && self.clock.is_young(moment) {
            return [None; 2];
        }
        self.clock.step_time = moment.time;
        if place.enters && (starts || place.jumped) {
            self.walk.restart();
        }
        let release = self.release.take();
        if place.has_missed(gate) {
            return [release, None];
        }
        let next = self.walk.next(self.keys.held(), registers.word(ORDER), registers.word(OCTAVES));
        // An octave above the MIDI keyboard rests.
        let press = next.filter(|next| note_of(*next) < 128).map(|next @ (key, _)| {
            self.release = Some(Message::note_off(key.channel, note_of(next)));
            Message::note_on(key.channel, note_of(next), key.velocity)
        });
        [release, press]
    }

    /// A number of frames in which it will play nothing.
    pub fn quiet_for(&self, moment: &Moment) -> usize {
        let gate = self.release.map_or(FULL_GATE, |_| moment.registers.word(GATE));
        if self.running { self.clock.quiet_for(moment, gate, false) } else { usize::MAX }
    }
}
