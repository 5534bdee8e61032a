//! Gatefold Shuffle's MIDI output, which loses no note-off to a full host.

use std::collections::VecDeque;

use gatefold_dsp::Message;
use gatefold_dsp::groove::Sounding;

/// Room for a release of every key and pedal on every channel, and as much again.
const CAPACITY: usize = 4096;

/// Messages on their way to the host, in order, with their frames in the block.
pub struct Outbox {
    waiting: VecDeque<(usize, Message)>,
    /// The keys and the pedals that are down at the receiver.
    sounding: Sounding,
    /// The frame from which those are being released, ahead of all that waits.
    releasing: Option<usize>,
}

impl Outbox {
    pub fn new() -> Self {
        let waiting = VecDeque::with_capacity(CAPACITY);
        Self { waiting, sounding: Sounding::default(), releasing: None }
    }

    pub fn push(&mut self, frame: usize, message: Message) {
        if self.waiting.len() == CAPACITY {
            self.release_all();
        }
        self.waiting.push_back((frame, message));
    }

    /// Drops what is waiting, and releases what the receiver holds.
    pub fn release_all(&mut self) {
        self.releasing = Some(self.waiting.back().map_or(0, |(frame, _)| *frame));
        self.waiting.clear();
        self.sounding.end_all();
    }

    /// Offers the waiting messages to `send` until it refuses one.
    pub fn flush(&mut self, mut send: impl FnMut(usize, Message) -> bool) {
        while let Some(frame) = self.releasing {
            match self.sounding.owed() {
                Some(message) if send(frame, message) => self.sounding.note(message),
                Some(_) => return,
                None => self.releasing = None,
            }
        }
        while let Some((_, message)) =
            self.waiting.pop_front_if(|(frame, message)| send(*frame, *message))
        {
            self.sounding.note(message);
        }
    }

    /// Moves what the host has refused to the start of the next block.
    pub fn carry_over(&mut self) {
        for frame in self.waiting.iter_mut().map(|(frame, _)| frame).chain(&mut self.releasing) {
            *frame = 0;
        }
    }
}
