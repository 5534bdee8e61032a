//! Drives a rack as a host would, and records what comes out.

use gatefold_dsp::{Entry, Listener, Message, Param, Patch, Rack, SampleRate, Timing, Transport};

/// A sample rate that is known to be in range.
pub fn rate(hz: f64) -> SampleRate {
    SampleRate::new(hz).expect("a supported rate")
}

fn setting(text: &str) -> (Param, f64) {
    let (key, value) = text.split_once('=').expect("key=value");
    let param = Param::find(key).unwrap_or_else(|| panic!("no parameter {key}"));
    (param, param.parse(value).unwrap_or_else(|error| panic!("{error}")))
}

/// The default patch with settings such as `"delay.on=on delay.mix=40"`.
pub fn patch(settings: &str) -> Patch {
    let mut patch = Patch::default();
    for (param, value) in settings.split_whitespace().map(setting) {
        patch.set_nearest(param, value);
    }
    patch
}

/// Something that happens to a rack between two frames.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A MIDI message.
    Midi(Message),
    /// A message of MIDI clock.
    Timing(Timing),
    /// Automation.
    Set(Param, f64),
    /// The host's transport.
    Transport(Transport),
}

impl Event {
    /// Automation written as `key=value`.
    pub fn set(text: &str) -> Self {
        let (param, value) = setting(text);
        Self::Set(param, value)
    }

    /// A key goes down on the first channel.
    pub fn on(note: u8, velocity: u8) -> Self {
        Self::Midi(Message::note_on(0, note, velocity))
    }

    /// A key comes up on the first channel.
    pub fn off(note: u8) -> Self {
        Self::Midi(Message::note_off(0, note))
    }

    /// A controller moves on the first channel.
    pub fn control(controller: u8, position: u8) -> Self {
        Self::Midi(Message::control(0, controller, position))
    }
}

/// What a rack gave out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recording {
    /// The left channel.
    pub left: Vec<f32>,
    /// The right channel.
    pub right: Vec<f32>,
    /// MIDI output, with its times.
    pub midi: Vec<(u64, Message)>,
    /// Bytes written to the SN76489, with their times.
    pub chip: Vec<(u64, u8)>,
}

impl Listener for Recording {
    fn midi(&mut self, time: u64, message: Message) {
        self.midi.push((time, message));
    }

    fn chip_write(&mut self, time: u64, byte: u8) {
        self.chip.push((time, byte));
    }
}

impl Recording {
    /// Runs `rack` over the input in blocks of at most `block` frames. Events
    /// are at frames counted from the input's start, in order.
    pub fn record(
        rack: &mut Rack,
        input: [&[f32]; 2],
        events: &[(usize, Event)],
        block: usize,
    ) -> Self {
        assert!(events.is_sorted_by_key(|(frame, _)| *frame), "events are out of order");
        let [mut left, mut right] = input.map(<[f32]>::to_vec);
        let mut take = Self::default();
        let mut events = events.iter().peekable();
        let mut done = 0;
        while done < left.len() {
            while let Some((_, event)) = events.next_if(|(frame, _)| *frame == done) {
                match *event {
                    Event::Midi(message) => rack.midi(message, &mut take),
                    Event::Timing(timing) => rack.timing(timing, &mut take),
                    Event::Set(param, value) => rack.set(param, value),
                    Event::Transport(transport) => rack.transport(&transport),
                }
            }
            let next_event = events.peek().map_or(usize::MAX, |(frame, _)| *frame);
            let end = ((done / block + 1) * block).min(next_event).min(left.len());
            rack.process(&mut left[done..end], &mut right[done..end], &mut take);
            done = end;
        }
        Self { left, right, ..take }
    }

    /// Plays Gatefold, with [`patch`] settings, for `frames`.
    pub fn synth(hz: f64, settings: &str, events: &[(usize, Event)], frames: usize) -> Self {
        let silence = vec![0.0; frames];
        let mut rack = Rack::new(Entry::Instrument, rate(hz), &patch(settings));
        Self::record(&mut rack, [&silence, &silence], events, 256)
    }

    /// Plays mono `input` through Gatefold FX, with [`patch`] settings.
    pub fn effect(hz: f64, settings: &str, events: &[(usize, Event)], input: &[f32]) -> Self {
        let mut rack = Rack::new(Entry::Effect, rate(hz), &patch(settings));
        Self::record(&mut rack, [input, input], events, 256)
    }
}
