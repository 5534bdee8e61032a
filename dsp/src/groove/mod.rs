//! The MIDI path: arpeggiator, sequencer, shuffler.
//!
//! Within a frame, the messages that have come due leave first, then played
//! messages enter, then the arpeggiator acts, and the sequencer last. So a key that
//! changes on the grid is heard in the step that falls on it.

pub mod arpeggiator;
mod keys;
pub mod sequencer;
pub mod shuffler;
mod sounding;
mod steps;

use arpeggiator::Arpeggiator;
pub use sounding::Sounding;

use crate::blocks::Moment;
use crate::midi::Message;
use crate::param::common::{BYPASS, listens_to};
use crate::param::{Entry, Registers, SampleRate};
use sequencer::Sequencer;
use shuffler::{Shuffler, Source};

/// The messages that wait in front of the synth, as on hardware.
const SYNTH_QUEUE: usize = 255;
/// The messages that wait in Gatefold Shuffle, which may carry 16 busy channels.
const SHUFFLE_QUEUE: usize = 4096;

/// What the arpeggiator or the sequencer has played at a frame, and has yet to hand on.
#[derive(Default)]
struct Played {
    time: Option<u64>,
    messages: [Option<Message>; 2],
}

impl Played {
    fn next(&mut self, time: u64, play: impl FnOnce() -> [Option<Message>; 2]) -> Option<Message> {
        if self.time.replace(time) != Some(time) {
            self.messages = play();
        }
        self.messages.iter_mut().find_map(Option::take)
    }
}

pub struct Groove {
    arpeggiator: Arpeggiator,
    sequencer: Sequencer,
    shuffler: Shuffler,
    arpeggiated: Played,
    sequenced: Played,
    /// Gatefold Shuffle plays an instrument that its own reset and bypass do not reach.
    sounding: Option<Sounding>,
    bypassed: bool,
}

impl Groove {
    pub(crate) fn new(entry: Entry, rate: SampleRate) -> Self {
        let sends_midi = entry == Entry::Shuffle;
        Self {
            arpeggiator: Arpeggiator::default(),
            sequencer: Sequencer::default(),
            shuffler: Shuffler::new(if sends_midi { SHUFFLE_QUEUE } else { SYNTH_QUEUE }, rate),
            arpeggiated: Played::default(),
            sequenced: Played::default(),
            sounding: sends_midi.then(Sounding::default),
            bypassed: false,
        }
    }

    /// The step that the sequencer is on, from 0, while it runs.
    pub fn step(&self) -> Option<u8> {
        self.sequencer.step()
    }

    /// Starts again after a reset of the rack, at time 0. Gatefold Shuffle
    /// still sends its waiting controllers, and ends the notes that it has started.
    pub(crate) fn reset(&mut self, moment: &Moment) {
        (self.arpeggiator, self.sequencer, self.arpeggiated, self.sequenced) = Default::default();
        self.shuffler.reset(moment, self.sounding.is_some());
        self.sounding.iter_mut().for_each(Sounding::end_all);
    }

    /// Takes a played message, after everything due has been popped. Returns
    /// one to deliver at once: itself, or the oldest if the queue is full.
    /// A controller that `is_bound` is no pedal.
    pub(crate) fn push(
        &mut self,
        moment: &Moment,
        message: Message,
        is_bound: bool,
    ) -> Option<Message> {
        let heard = listens_to(moment.registers, message);
        if !self.bypassed && !is_bound && self.takes(moment.registers, message, heard) {
            return None;
        }
        // In front of the synth a panic empties the queue, as on hardware.
        let is_synth = self.sounding.is_none();
        let silences = matches!(message.controlled(), Some((Message::ALL_SOUND_OFF, _)));
        if silences && (heard || !is_synth) {
            self.shuffler.flush(moment, |other| is_synth || other.channel() == message.channel());
            self.shuffler.push_urgent(message);
            return self.pop(moment);
        }
        self.shuffle(moment, message, Source::Player)
    }

    fn takes(&mut self, registers: &Registers, message: Message, heard: bool) -> bool {
        self.arpeggiator.takes(registers, message, heard)
            || self.sequencer.takes(registers, message, heard)
    }

    /// Moves a pedal, and sends nothing on.
    pub(crate) fn move_pedal(&mut self, registers: &Registers, message: Message) {
        self.takes(registers, message, true);
    }

    /// The tick at which the swing's grid starts, with no playing host.
    fn origin(&self, moment: &Moment) -> i64 {
        match (self.sequencer.step(), self.arpeggiator.origin()) {
            _ if moment.clock.is_pulsed() => 0,
            (None, Some(origin)) => origin,
            _ => self.sequencer.origin(),
        }
    }

    fn shuffle(&mut self, moment: &Moment, message: Message, source: Source) -> Option<Message> {
        let message = match self.bypassed {
            true => message,
            false => self.shuffler.push(moment, message, self.origin(moment), source)?,
        };
        Some(self.send(message))
    }

    fn send(&mut self, message: Message) -> Message {
        if let Some(sounding) = &mut self.sounding {
            sounding.note(message);
        }
        message
    }

    /// The next waiting message that is due at this frame.
    pub(crate) fn pop(&mut self, moment: &Moment) -> Option<Message> {
        let bypassed = moment.registers.flag(BYPASS);
        if bypassed && !self.bypassed {
            self.arpeggiator.silence();
            self.sequencer.silence();
            self.shuffler.flush(moment, |_| true);
            self.sounding.iter_mut().for_each(Sounding::end_all);
        }
        self.bypassed = bypassed;
        let message = self.shuffler.pop(moment).or_else(|| self.sounding.as_mut()?.owed())?;
        Some(self.send(message))
    }

    /// Like [`pop`](Self::pop), once no more messages will be played at this
    /// frame. The arpeggiator and the sequencer act now.
    pub(crate) fn pop_sequenced(&mut self, moment: &Moment) -> Option<Message> {
        loop {
            if let Some(message) = self.pop(moment) {
                return Some(message);
            }
            let message = match self.arpeggiated.next(moment.time, || self.arpeggiator.play(moment))
            {
                Some(message) if self.sequencer.takes(moment.registers, message, true) => continue,
                Some(message) => message,
                None => self.sequenced.next(moment.time, || self.sequencer.play(moment))?,
            };
            if let Some(message) = self.shuffle(moment, message, Source::Sequencer) {
                return Some(message);
            }
        }
    }

    /// A number of frames in which no message will come due.
    pub(crate) fn quiet_for(&self, moment: &Moment) -> usize {
        let steps = self.arpeggiator.quiet_for(moment).min(self.sequencer.quiet_for(moment));
        self.shuffler.quiet_for(moment).min(steps)
    }

    /// Whether no message is waiting.
    pub(crate) fn is_empty(&self) -> bool {
        self.shuffler.is_empty()
    }
}
