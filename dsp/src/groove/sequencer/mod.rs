//! The step sequencer.

pub mod params;

use params::{
    ACCENT_VELOCITY, FOLLOW_PLAY, KEYED, LENGTH, ON, PLAY_ALONG, RATE, ROOT, STEP_REGISTERS,
    VELOCITY,
};
pub use params::{PARAMS, STEP_KEYS, STEPS, Step};

use super::keys::Keys;
use super::steps::{FULL_GATE, StepClock, own_channel};
use crate::blocks::Moment;
use crate::midi::Message;
use crate::param::Registers;
use crate::param::common::{BYPASS, MIDI_CLOCK};

/// The note that a step has started.
#[derive(Clone, Copy)]
struct Note {
    channel: u8,
    key: u8,
    gate: i32,
    slide: bool,
}

impl Note {
    fn off(self) -> Message {
        Message::note_off(self.channel, self.key)
    }
}

/// Plays a pattern on the grid. Under a playing host the step is the count of steps modulo the
/// length. Otherwise the pattern starts when the sequencer does.
#[derive(Default)]
pub(crate) struct Sequencer {
    keys: Keys,
    running: bool,
    /// Whether the note must end at this frame.
    cut: bool,
    clock: StepClock,
    step: usize,
    note: Option<Note>,
}

impl Sequencer {
    pub fn step(&self) -> Option<u8> {
        self.running.then_some(self.step as u8)
    }

    /// The tick at which the free-running grid starts.
    pub fn origin(&self) -> i64 {
        self.clock.origin
    }

    /// Forgets the keys and the pedals, and ends the note.
    pub fn silence(&mut self) {
        (self.keys, self.cut) = (Keys::default(), true);
    }

    /// Returns whether it keeps a played message for itself.
    pub fn takes(&mut self, registers: &Registers, message: Message, heard: bool) -> bool {
        let wanted = wants_keys(registers);
        if heard && wanted && message.pressed().is_some() {
            self.running &= self.keys.any() || !registers.flag(KEYED);
        }
        self.cut |= heard && message.ends_notes();
        self.keys.takes(message, heard, wanted)
    }

    /// The messages of this frame, in order.
    pub fn play(&mut self, moment: &Moment) -> [Option<Message>; 2] {
        let registers = moment.registers;
        if !wants_keys(registers) && !self.keys.any() {
            self.keys.latest = None;
        }
        let follows = registers.flag(FOLLOW_PLAY) || registers.flag(MIDI_CLOCK);
        let needs_key = || registers.flag(KEYED) || follows && moment.clock.awaits_play(registers);
        let runs =
            registers.flag(ON) && !registers.flag(BYPASS) && (self.keys.any() || !needs_key());
        let (was_running, cut) = (self.running, self.cut);
        (self.running, self.cut) = (runs, false);
        if !runs {
            return self.end_note();
        }
        if let Some(note) = self.note.as_mut().filter(|_| cut || !was_running) {
            (note.gate, note.slide) = (0, false);
        }

        let place =
            self.clock.read(moment, registers.word(RATE), !was_running, moment.whole_frame_steps);
        if !place.starts_step {
            let is_over = self.note.is_some_and(|note| !note.slide && place.fraction >= note.gate);
            return if is_over { self.end_note() } else { [None; 2] };
        }
        let length = registers.word(LENGTH).clamp(1, STEPS as i32) as usize;
        let step = match moment.clock.is_locked() {
            true => self.clock.count.rem_euclid(length as i64) as usize,
            false if place.enters || self.step + 1 >= length => 0,
            false => self.step + 1,
        };
        let is_same = core::mem::replace(&mut self.step, step) == step;
        if place.jumped && was_running && is_same && self.clock.is_young(moment) {
            return [None; 2];
        }
        self.clock.step_time = moment.time;
        if !place.has_missed(registers.word(STEP_REGISTERS[step].gate)) {
            return self.start_step(registers);
        }
        // Under MIDI clock the first step is then the next.
        if !moment.clock.is_locked() {
            self.step = STEPS - 1;
        }
        self.end_note()
    }

    fn end_note(&mut self) -> [Option<Message>; 2] {
        [self.note.take().map(Note::off), None]
    }

    fn start_step(&mut self, registers: &Registers) -> [Option<Message>; 2] {
        let step = STEP_REGISTERS[self.step];
        let shift = self.keys.latest.map_or(0, |key| i32::from(key) - registers.word(ROOT));
        let key = registers.word(step.note) + shift;
        if registers.flag(step.rest) || !(0..128).contains(&key) {
            return self.end_note();
        }
        let note = Note {
            channel: own_channel(registers),
            key: key as u8,
            gate: registers.word(step.gate),
            slide: registers.flag(step.slide),
        };
        let velocity = if registers.flag(step.accent) { ACCENT_VELOCITY } else { VELOCITY };
        let on = Some(Message::note_on(note.channel, note.key, registers.word(velocity) as u8));
        match self.note.replace(note) {
            Some(old) if old.slide && old.off() == note.off() => [None; 2],
            Some(old) if old.slide => [on, Some(old.off())],
            old => [old.map(Note::off), on],
        }
    }

    /// A number of frames in which it will play nothing.
    pub fn quiet_for(&self, moment: &Moment) -> usize {
        if !self.running {
            return usize::MAX;
        }
        let gate = self.note.filter(|note| !note.slide).map_or(FULL_GATE, |note| note.gate);
        self.clock.quiet_for(moment, gate, moment.whole_frame_steps)
    }
}

/// Whether keys transpose the pattern, in place of playing notes.
fn wants_keys(registers: &Registers) -> bool {
    registers.flag(ON) && (registers.flag(KEYED) || !registers.flag(PLAY_ALONG))
}
