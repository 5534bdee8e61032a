//! Turns MIDI into work for the notes: which plays which key, and when it ends.

use core::num::Wrapping;

use super::channel::{Channels, Slot};
use super::expression::{Controls, HostExpression, LOOKUPS, Touch, bend_of, wheel_of};
use super::note::Key;
use super::registers::{MODE, VOICES};
use crate::midi::{CHANNELS, Message, NoteExpression, Zones};
use crate::param::{Registers, Tuning};
use crate::synth::pedals::MOST_PRESSES;
use crate::word::{ONE, Scalar, State, UNIT, flag};

/// The most notes that sound at once.
pub const NOTES: usize = 16;
/// How many held keys the mono modes can go back to.
const REMEMBERED: usize = 8;

const POLY: i32 = 0;
const LEGATO: i32 = 2;

/// The place in stereo of a note. The first is in the centre, and steps of
/// the golden ratio spread any number of them evenly.
pub const fn pan(index: usize) -> i32 {
    ((index as i16).wrapping_mul(0x9E37_u16 as i16) as i32) << 15
}

/// One key of one channel.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct KeyId {
    pub channel: u8,
    pub note: u8,
}

/// What has happened to a note since its last update.
#[derive(Clone, Copy, Default)]
pub struct Pending {
    /// It must be updated on this frame.
    pub due: bool,
    pub fresh: bool,
    trigger: bool,
    jump: bool,
    cut: bool,
}

/// The keyboard's record of one note.
#[derive(Clone, Copy, Default)]
pub struct NoteState {
    pub awake: bool,
    pub pending: Pending,
    pub key: KeyId,
    /// The note from which it glides.
    pub origin: u8,
    velocity: u8,
    pressure: u8,
    /// The releases that its key still needs.
    presses: u8,
    /// The sostenuto pedal holds it.
    caught: bool,
    /// Its key or a pedal holds it.
    pub gate: bool,
    /// How many other notes have taken a key since it did.
    age: u8,
}

impl NoteState {
    /// Ends it within milliseconds.
    fn cut(&mut self) {
        (self.gate, self.presses, self.caught) = (false, 0, false);
        self.pending = Pending { due: true, cut: true, trigger: false, ..self.pending };
    }

    /// What its note needs for an update, which takes what is pending.
    #[inline]
    pub fn take_key(&mut self, index: usize, tuning: &Tuning) -> Key<Scalar> {
        let pending = core::mem::take(&mut self.pending);
        let pitch = |note| Wrapping(tuning.pitch(note).unwrap_or(0));
        Key {
            pitch: pitch(self.key.note),
            origin: pitch(self.origin),
            velocity: Wrapping(self.velocity.into()),
            pan: Wrapping(pan(index)),
            // A note of no length is still heard.
            gate: flag(self.gate || pending.trigger),
            trigger: flag(pending.trigger),
            jump: flag(pending.jump),
            cut: flag(pending.cut),
            fresh: flag(pending.fresh),
        }
    }

    /// A new key goes to the note with the lowest rank: the one that plays that key
    /// already, a sleeping one, and then the oldest of the released, the sustained and the held.
    fn rank(&self, key: KeyId) -> u8 {
        let class = match self {
            Self { awake: false, .. } => return 16,
            _ if self.key == key => 0,
            _ => 2 + u8::from(self.gate) + u8::from(self.presses > 0),
        };
        16 * class + (15 - self.age)
    }
}

pub struct Keyboard {
    pub states: [NoteState; NOTES],
    pub channels: Channels,
    pub zones: Zones,
    /// The channel whose wheels the shared smoothers follow: that of the note that broke the
    /// silence, or its manager.
    pub lead: u8,
    /// False while every note's [`Expression`](super::expression::Expression) is all zeros.
    pub is_expressive: bool,
    host: [HostExpression<Scalar>; NOTES],
    /// The keys that are down, latest first. One that was struck twice is there twice.
    stack: [Option<KeyId>; REMEMBERED],
    previous: Option<u8>,
}

impl Keyboard {
    pub fn new(zones: Zones) -> Self {
        let state = |age| NoteState { age: age as u8, ..NoteState::default() };
        Self {
            states: core::array::from_fn(state),
            channels: Channels::default(),
            zones,
            lead: 0,
            is_expressive: false,
            host: State::zeroed(),
            stack: [None; REMEMBERED],
            previous: None,
        }
    }

    /// The lead channel's pitch wheel and mod wheel, with 30 fraction bits.
    #[inline]
    pub fn wheels(&self) -> [i32; 2] {
        let word = |slot| Wrapping(i32::from(self.channels.get(self.lead, slot)));
        [bend_of(word(Slot::Bend)).0, wheel_of(word(Slot::Wheel)).0]
    }

    /// What acts on a note, besides its key.
    #[inline]
    pub fn expression(&self, index: usize) -> (Controls<Scalar>, Touch<Scalar>) {
        let state = &self.states[index];
        let (own, manager) = (state.key.channel, self.zones.manager_of(state.key.channel));
        let controls = Controls::from_fn(|word| {
            let (slot, is_own) = LOOKUPS[word];
            Wrapping(i32::from(self.channels.get(if is_own { own } else { manager }, slot)))
        });
        let touch = Touch {
            is_held: flag(state.presses > 0),
            is_lead: flag(manager == self.lead),
            is_member: flag(manager != own),
            pressure: Wrapping(state.pressure.into()),
            host: self.host[index],
        };
        (controls, touch)
    }

    /// New zones give the channels new meanings, so they end everything.
    #[inline]
    pub fn follow(&mut self, zones: Zones) {
        if core::mem::replace(&mut self.zones, zones) != zones {
            self.release_all();
        }
    }

    /// Releases every key and pedal, and resets every channel.
    pub fn release_all(&mut self) {
        (self.channels, self.stack) = Default::default();
        for state in &mut self.states {
            (state.presses, state.caught, state.pressure) = (0, false, 0);
        }
        self.close_gates();
    }

    pub fn message(&mut self, registers: &Registers, message: Message) {
        let channel = message.channel();
        let key = |note| KeyId { channel, note };
        if let Some((note, velocity)) = message.pressed() {
            if registers.tuning().pitch(note).is_some() {
                self.press(registers, key(note), velocity);
            }
        } else if let Some(note) = message.released() {
            self.release(registers, key(note));
        } else if let Some((Some(note), pressure)) = message.pressured() {
            let pressed = self.states.iter_mut().filter(|state| state.key == key(note));
            pressed.for_each(|state| state.pressure = pressure);
            self.is_expressive = true;
        } else if let Some((note, kind, value)) = message.expressed() {
            self.express(key(note), kind, value);
        } else {
            if let Some((controller, _)) = message.controlled() {
                self.control(registers, message, controller);
            }
            self.is_expressive |= self.channels.message(message, self.zones);
        }
        self.close_gates();
    }

    fn close_gates(&mut self) {
        for state in self.states.iter_mut().filter(|state| state.gate && state.presses == 0) {
            if !state.caught && !self.channels.sustains(self.zones.manager_of(state.key.channel)) {
                (state.gate, state.pending.due) = (false, true);
            }
        }
    }

    /// In the mono modes the sound goes on, on a key that is still down.
    pub fn choke(&mut self, registers: &Registers, key: KeyId) {
        for _ in 0..MOST_PRESSES {
            self.release(registers, key);
        }
        let playing = self.states.iter_mut().filter(|state| state.awake && state.key == key);
        playing.for_each(NoteState::cut);
    }

    /// Takes the oldest key that passes `test` off the stack, and says whether there was one.
    fn forget(&mut self, test: impl Fn(KeyId) -> bool) -> bool {
        let found = self.stack.iter().rposition(|key| key.is_some_and(&test));
        if let Some(index) = found {
            self.stack[index] = None;
            self.stack[index..].rotate_left(1);
        }
        found.is_some()
    }

    fn press(&mut self, registers: &Registers, key: KeyId, velocity: u8) {
        self.stack.rotate_right(1);
        self.stack[0] = Some(key);
        let manager = self.zones.manager_of(key.channel);
        if self.states.iter().all(|state| !state.awake) {
            self.lead = manager;
        }
        self.is_expressive |= key.channel != self.lead || manager != self.lead;

        let mode = registers.word(MODE);
        let voices = if mode == POLY { registers.word(VOICES).clamp(1, NOTES as i32) } else { 1 };
        let chosen = (0..voices as usize).min_by_key(|&index| self.states[index].rank(key));
        let chosen = chosen.unwrap_or(0);
        let age = self.states[chosen].age;
        for state in self.states.iter_mut().filter(|state| state.age < age) {
            state.age += 1;
        }

        let state = &mut self.states[chosen];
        let previous = self.previous.replace(key.note).unwrap_or(key.note);
        let slides = mode == LEGATO && state.presses > 0;
        if mode == POLY || !state.awake || mode == LEGATO && !slides {
            (state.origin, state.pending.jump) =
                (if mode == LEGATO { key.note } else { previous }, true);
        }
        state.pending.due = true;
        state.pending.fresh |= !state.awake;
        state.pending.trigger |= !slides;
        let is_again = state.awake && state.key == key;
        state.presses = if is_again { (state.presses + 1).min(MOST_PRESSES) } else { 1 };
        state.caught &= is_again;
        *state =
            NoteState { key, velocity, pressure: 0, awake: true, gate: true, age: 0, ..*state };
        self.host[chosen] = State::zeroed();
    }

    fn release(&mut self, registers: &Registers, key: KeyId) {
        self.forget(|other| other == key);
        for index in 0..NOTES {
            if self.states[index].presses > 0 && self.states[index].key == key {
                self.states[index].presses -= 1;
                self.fall_back(registers, index);
            }
        }
    }

    /// In the mono modes the first note goes back to a key that is still down.
    fn fall_back(&mut self, registers: &Registers, index: usize) {
        let state = &mut self.states[index];
        let is_free = index == 0 && state.presses == 0 && registers.word(MODE) != POLY;
        if let Some(key) = self.stack[0].filter(|_| is_free) {
            *state = NoteState { key, presses: 1, pressure: 0, caught: false, ..*state };
            (state.pending.due, self.previous) = (true, Some(key.note));
            self.is_expressive |= key.channel != self.lead;
            self.host[index] = State::zeroed();
        }
    }

    /// Does a controller's work on the notes of its channel, and on those of its zone.
    fn control(&mut self, registers: &Registers, message: Message, controller: u8) {
        let (zones, sender) = (self.zones, message.channel());
        let sostenuto = message.pedal(Message::SOSTENUTO).filter(|down| {
            !zones.is_member(sender) && *down != self.channels.has_sostenuto(sender)
        });
        let resets = controller == Message::RESET_CONTROLLERS;
        if sostenuto.is_none() && !resets && !message.ends_notes() {
            return;
        }
        let is_meant = |channel: &u8| *channel == sender || zones.manager_of(*channel) == sender;
        for channel in (0..CHANNELS as u8).filter(is_meant) {
            while message.ends_notes() && self.forget(|key| key.channel == channel) {}
            for index in 0..NOTES {
                let state = &mut self.states[index];
                if state.key.channel != channel {
                    continue;
                }
                state.caught = sostenuto.map_or(state.caught, |down| down && state.presses > 0);
                state.pressure = if resets { 0 } else { state.pressure };
                if controller == Message::ALL_SOUND_OFF && state.awake {
                    state.cut();
                } else if message.ends_notes() && core::mem::take(&mut state.presses) > 0 {
                    self.fall_back(registers, index);
                }
            }
        }
    }

    fn express(&mut self, key: KeyId, kind: NoteExpression, value: i32) {
        const { assert!(1 << NoteExpression::BITS == UNIT) };
        let share = value.clamp(0, UNIT) << 6;
        let signed = |share: i32| (share - ONE / 2).saturating_mul(2).min(ONE - 1);
        let notes = self.states.iter().zip(&mut self.host);
        for (_, host) in notes.filter(|(state, _)| state.awake && state.key == key) {
            match kind {
                NoteExpression::Tuning => host.tuning.0 = value / 12,
                // Sixteen notes leave no room for more than unity.
                NoteExpression::Volume => host.volume_loss.0 = ONE - share,
                NoteExpression::Expression => host.expression_loss.0 = ONE - share,
                NoteExpression::Pan => host.pan.0 = signed(share),
                NoteExpression::Brightness => host.timbre.0 = signed(share),
                NoteExpression::Vibrato => host.vibrato.0 = share,
            }
        }
        self.is_expressive = true;
    }
}
