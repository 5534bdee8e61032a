//! What CLAP and VST3 have in common on the audio thread: events in, MIDI out, and
//! what the host must know afterwards.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use gatefold_dsp::{Entry, Message, SampleRate, Transport};
use nice_plug::midi::MidiResult;
use nice_plug::prelude::{NoteEvent, PluginApi};

use crate::guard::guard;
use crate::midi_in::{Command, Keys};
use crate::processor::Processor;
use crate::shared::{ENDLESS, Shared};
use crate::timeline;

/// After this many panics it stays silent until the host activates it again.
const MOST_PANICS: u8 = 3;

/// The host's side of a stretch of audio. Frames count from the stretch's start.
pub trait Events {
    const API: PluginApi;

    /// The next event, in the order of time.
    fn next(&mut self) -> Option<NoteEvent<()>>;

    /// Gives `false` if the host has no room for it now.
    fn send(&mut self, frame: usize, message: Message) -> bool;
}

/// One instance, as a host's audio thread drives it.
pub struct Instance {
    shared: Arc<Shared>,
    /// There is none at a rate that the circuits are not built for.
    processor: Option<Processor>,
    keys: Keys,
    latency: u32,
    panics: u8,
}

impl Instance {
    pub fn new(shared: Arc<Shared>) -> Self {
        Self { shared, processor: None, keys: Keys::new(), latency: 0, panics: 0 }
    }

    /// Builds the rack for a rate. Only this allocates.
    pub fn activate(&mut self, hz: f32) {
        let earlier = self.processor.take();
        match SampleRate::new(hz.into()) {
            Ok(rate) => {
                let processor = self.processor.insert(Processor::new(self.shared.clone(), rate));
                if let Some(earlier) = earlier {
                    processor.succeed(earlier);
                }
            }
            // Refusing would make many hosts drop the plugin and its settings.
            Err(error) => {
                self.shared.notify(format!("{} is bypassed: {error}.", self.shared.entry().name()));
            }
        }
        self.panics = 0;
        self.latency = self.processor.as_ref().map_or(0, Processor::latency);
        self.shared.latency.store(self.latency, Ordering::Relaxed);
        self.shared.tail.store(ENDLESS, Ordering::Relaxed);
    }

    /// Forgets all sound and notes.
    pub fn reset(&mut self) {
        self.keys.clear();
        guard(|| self.processor.as_mut().map(Processor::reset));
    }

    /// In frames.
    pub fn latency(&self) -> u32 {
        self.latency
    }

    /// Plays a stretch of one or two channels in place.
    ///
    /// A panic gives silence and `false`, and the rack starts afresh.
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        transport: &Transport,
        events: &mut impl Events,
    ) -> bool {
        if self.panics < MOST_PANICS {
            if guard(|| self.play(channels, transport, events)).is_some() {
                return true;
            }
            self.panics += 1;
            self.shared.panicked.store(true, Ordering::Relaxed);
            self.shared.feed().wake();
            self.reset();
        }
        channels.iter_mut().for_each(|channel| channel.fill(0.0));
        false
    }

    fn play<E: Events>(
        &mut self,
        channels: &mut [&mut [f32]],
        transport: &Transport,
        events: &mut E,
    ) {
        let frames = channels.first().map_or(0, |channel| channel.len());
        let Some(processor) = &mut self.processor else {
            return pass_on(self.shared.entry(), events);
        };
        processor.begin(&timeline::with_pickup(*transport));
        let mut done = 0;
        while let Some(event) = events.next() {
            let frame = (event.timing() as usize).clamp(done, frames);
            render(processor, channels, done..frame);
            done = frame;
            self.keys.translate(event, E::API, |command| match command {
                Command::Play(message) => processor.midi(message),
                Command::Choke { channel, note } => processor.choke(channel, note),
            });
            send(processor, frames, events);
        }
        render(processor, channels, done..frames);
        send(processor, frames, events);
        if let Some(outbox) = processor.outbox() {
            outbox.carry_over();
        }
        processor.end();

        if frames > 0 {
            self.shared.tail.store(processor.tail().unwrap_or(ENDLESS), Ordering::Relaxed);
        }
        // Only a change is stored, as the main thread may know of the next one first.
        if std::mem::replace(&mut self.latency, processor.latency()) != self.latency {
            self.shared.latency.store(self.latency, Ordering::Relaxed);
        }
    }
}

/// With no rack, Gatefold Shuffle sends its input on as it came.
fn pass_on(entry: Entry, events: &mut impl Events) {
    while let Some(event) = events.next() {
        if let (Entry::Shuffle, Some(MidiResult::Basic(bytes))) = (entry, event.as_midi())
            && let Some(message) = Message::from_bytes(&bytes)
        {
            events.send(event.timing() as usize, message);
        }
    }
}

/// Offers the host the MIDI output so far.
fn send(processor: &mut Processor, frames: usize, events: &mut impl Events) {
    if let Some(outbox) = processor.outbox() {
        // A message at the very end of a stretch belongs to the next one.
        outbox.flush(|frame, message| frame < frames && events.send(frame, message));
    }
}

fn render(processor: &mut Processor, channels: &mut [&mut [f32]], span: Range<usize>) {
    match channels {
        _ if span.is_empty() => {}
        [left, right, ..] => processor.render(&mut left[span.clone()], &mut right[span]),
        [mono] => processor.render_mono(&mut mono[span]),
        [] => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Strikes a key, and then panics or not.
    struct Script(Option<NoteEvent<()>>, bool);

    impl Events for Script {
        const API: PluginApi = PluginApi::Clap;

        fn next(&mut self) -> Option<NoteEvent<()>> {
            assert!(self.0.is_some() || !self.1, "this panic is part of the test");
            self.0.take()
        }

        fn send(&mut self, _: usize, _: Message) -> bool {
            true
        }
    }

    /// Whether the block succeeded, and whether it has sound.
    fn block(instance: &mut Instance, panics: bool) -> (bool, bool) {
        let mut samples = [0.0; 2048];
        let mut script = Script(NoteEvent::from_midi(0, &[0x90, 60, 100]).ok(), panics);
        samples[0] = f32::from(panics);
        let succeeded = instance.process(&mut [&mut samples], &Transport::default(), &mut script);
        (succeeded, samples.iter().any(|sample| sample.abs() > 0.01))
    }

    #[test]
    fn a_panic_costs_a_block_and_only_repeated_ones_last_until_the_next_activation() {
        let shared = Shared::new(Entry::Instrument);
        let mut instance = Instance::new(shared.clone());
        instance.activate(48_000.0);
        for _ in 0..MOST_PANICS {
            assert_eq!(block(&mut instance, false), (true, true));
            assert_eq!(shared.take_notice(), None);
            assert_eq!(block(&mut instance, true), (false, false));
            assert!(shared.take_notice().is_some());
        }
        assert_eq!(block(&mut instance, false), (false, false));
        instance.activate(48_000.0);
        assert_eq!(block(&mut instance, false), (true, true));
    }
}
