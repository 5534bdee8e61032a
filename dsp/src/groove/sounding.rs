//! What Gatefold Shuffle has left sounding in the instrument behind it.

use alloc::boxed::Box;

use crate::midi::{CHANNELS, Message};

/// The pedals that hold notes.
const PEDALS: [u8; 2] = [Message::SUSTAIN, Message::SOSTENUTO];
const NOTES: usize = 128;

/// The notes and pedals that have been sent down and not yet up.
pub struct Sounding {
    /// A count, since some instruments stack a voice for each note-on of a key.
    presses: Box<[[u8; NOTES]; CHANNELS]>,
    pedals: [[bool; PEDALS.len()]; CHANNELS],
    /// How far the search for notes to end has come.
    cursor: usize,
}

impl Default for Sounding {
    fn default() -> Self {
        let presses = Box::new([[0; NOTES]; CHANNELS]);
        Self { presses, pedals: Default::default(), cursor: CHANNELS * NOTES }
    }
}

impl Sounding {
    /// Takes note of a message that is being sent.
    pub fn note(&mut self, message: Message) {
        let channel = usize::from(message.channel());
        let presses = &mut self.presses[channel];
        if let Some((note, _)) = message.pressed() {
            presses[usize::from(note)] = presses[usize::from(note)].saturating_add(1);
        }
        if let Some(note) = message.released() {
            presses[usize::from(note)] = presses[usize::from(note)].saturating_sub(1);
        }
        match message.controlled() {
            Some((Message::SUSTAIN, position)) => self.pedals[channel][0] = position >= 64,
            Some((Message::SOSTENUTO, position)) => self.pedals[channel][1] = position >= 64,
            Some((Message::ALL_SOUND_OFF | Message::ALL_NOTES_OFF, _)) => presses.fill(0),
            _ => {}
        }
    }

    /// Makes [`owed`](Self::owed) give whatever it takes to end everything.
    pub fn end_all(&mut self) {
        self.cursor = 0;
    }

    /// The next note-off or pedal release to send and to [`note`](Self::note).
    pub fn owed(&mut self) -> Option<Message> {
        while self.cursor < CHANNELS * NOTES {
            let (channel, note) = (self.cursor / NOTES, self.cursor % NOTES);
            if let Some(pedal) = self.pedals[channel].iter().position(|down| *down) {
                return Some(Message::control(channel as u8, PEDALS[pedal], 0));
            }
            if self.presses[channel][note] > 0 {
                return Some(Message::note_off(channel as u8, note as u8));
            }
            self.cursor += 1;
        }
        None
    }
}
