//! The keys that the sequencer or the arpeggiator has taken.

use crate::midi::Message;

/// The keys that it remembers. One more makes it forget the oldest.
const CAPACITY: usize = 15;
/// A key that is struck more often than this ends with this many releases.
const MOST_PRESSES: u8 = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HeldKey {
    pub channel: u8,
    pub note: u8,
    pub velocity: u8,
    /// The releases that it still needs.
    presses: u8,
    /// The sostenuto pedal holds it.
    caught: bool,
}

/// The keys that a finger, a pedal or the latch holds, oldest first. They all play one pattern,
/// so a pedal on any channel that is heard holds them all.
#[derive(Default)]
pub struct Keys {
    held: [HeldKey; CAPACITY],
    count: usize,
    sustain: bool,
    sostenuto: bool,
    latch: bool,
    /// The newest held key, or else the last one to go.
    pub latest: Option<u8>,
}

impl Keys {
    pub fn held(&self) -> &[HeldKey] {
        &self.held[..self.count]
    }

    pub fn any(&self) -> bool {
        self.count > 0
    }

    /// Whether the latch holds keys, none of which is down.
    pub fn are_only_latched(&self) -> bool {
        self.latch && !self.sustain && self.held().iter().all(|key| key.presses == 0)
    }

    /// Forgets the keys, and not the pedals.
    fn clear(&mut self) {
        (self.count, self.latest) = (0, None);
    }

    pub fn set_latch(&mut self, latch: bool) {
        if core::mem::replace(&mut self.latch, latch) != latch {
            self.drop_free(latch);
        }
    }

    /// Returns whether it keeps a played message for itself. It takes presses and pedals if
    /// `wanted`. A key's release goes where its press went, whatever has been switched since.
    pub fn takes(&mut self, message: Message, heard: bool, wanted: bool) -> bool {
        let position = |note| {
            self.held().iter().position(|key| (key.channel, key.note) == (message.channel(), note))
        };
        if let Some(index) = message.released().and_then(position) {
            let was_down = self.held[index].presses > 0;
            self.held[index].presses -= u8::from(was_down);
            self.drop_free(self.latch);
            return was_down;
        }
        if let Some((note, velocity)) = message.pressed().filter(|_| heard && wanted) {
            let mut key = position(note).map_or_else(HeldKey::default, |index| self.held[index]);
            (key.channel, key.note, key.velocity) = (message.channel(), note, velocity);
            key.presses = (key.presses + 1).min(MOST_PRESSES);
            self.press(key);
            return true;
        }
        if heard && message.ends_notes() {
            self.clear();
        }
        heard && self.move_pedals(message, wanted)
    }

    /// The first key of a new chord ends the latched one.
    fn press(&mut self, new: HeldKey) {
        let (is_full, latch) = (self.count == CAPACITY, self.latch && !self.are_only_latched());
        self.retain(latch, |index, key| {
            !(is_full && index == 0) && (key.channel, key.note) != (new.channel, new.note)
        });
        self.held[self.count] = new;
        (self.count, self.latest) = (self.count + 1, Some(new.note));
    }

    /// Returns whether a pedal went down that the synth must not hear, since it would hold
    /// every step. One that comes up goes on, in case the synth heard it go down.
    fn move_pedals(&mut self, message: Message, wanted: bool) -> bool {
        let [sustain, sostenuto] = [Message::SUSTAIN, Message::SOSTENUTO]
            .map(|pedal| message.pedal(pedal).map(|down| down && wanted));
        self.sustain = sustain.unwrap_or(self.sustain);
        if let Some(down) = sostenuto.filter(|down| *down != self.sostenuto) {
            self.sostenuto = down;
            self.held.iter_mut().for_each(|key| key.caught = down && key.presses > 0);
        }
        if sustain.or(sostenuto).is_some() {
            self.drop_free(self.latch);
        }
        sustain.or(sostenuto) == Some(true)
    }

    fn drop_free(&mut self, latch: bool) {
        self.retain(latch, |_, _| true);
    }

    /// Keeps the keys that something holds and that pass `test`.
    fn retain(&mut self, latch: bool, test: impl Fn(usize, &HeldKey) -> bool) {
        for index in 0..core::mem::take(&mut self.count) {
            let key = self.held[index];
            if (key.presses > 0 || key.caught || self.sustain || latch) && test(index, &key) {
                self.held[self.count] = key;
                (self.count, self.latest) = (self.count + 1, Some(key.note));
            }
        }
    }
}
