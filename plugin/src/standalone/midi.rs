//! The system's MIDI inputs.

use anyhow::{Result, anyhow};
use crossbeam_channel::{Receiver, Sender, bounded};
use gatefold_dsp::{Message, Timing};
use gatefold_plugin::Processor;
use midir::{Ignore, MidiInput, MidiInputConnection, MidiInputPort};

use crate::audio::missing;

const NAME: &str = "Gatefold";
const CAPACITY: usize = 4096;

/// What an input gives that the rack takes.
#[derive(Clone, Copy)]
pub enum Received {
    Message(Message),
    Timing(Timing),
}

impl Received {
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Message::from_bytes(bytes)
            .map(Self::Message)
            .or(Timing::from_bytes(bytes).map(Self::Timing))
    }

    pub fn play(self, processor: &mut Processor) {
        match self {
            Self::Message(message) => processor.midi(message),
            Self::Timing(timing) => processor.timing(timing),
        }
    }
}

fn ports() -> Vec<(String, MidiInputPort)> {
    let Ok(input) = MidiInput::new(NAME) else { return Vec::new() };
    let named = |port| Some((lasting(&input.port_name(&port).ok()?).to_owned(), port));
    input.ports().into_iter().filter_map(named).collect()
}

/// A name without the `24:0` that ALSA ends it with, which changes when a device is plugged in again.
fn lasting(name: &str) -> &str {
    let is_address =
        |word: &str| word.contains(':') && word.chars().all(|c| c.is_ascii_digit() || c == ':');
    name.rsplit_once(' ').filter(|(_, last)| is_address(last)).map_or(name, |(name, _)| name)
}

pub fn list() -> Vec<String> {
    ports().into_iter().map(|(name, _)| name).collect()
}

/// Open inputs, which all feed one queue.
pub struct Keyboards {
    queue: (Sender<Received>, Receiver<Received>),
    connections: Vec<MidiInputConnection<()>>,
}

impl Keyboards {
    pub fn new() -> Self {
        Self { queue: bounded(CAPACITY), connections: Vec::new() }
    }

    pub fn messages(&self) -> Receiver<Received> {
        self.queue.1.clone()
    }

    /// Opens the input with this name, or all of them. One that is busy does not stop the others.
    pub fn connect(&mut self, wanted: Option<&str>) -> Result<()> {
        let mut outcome = Ok(());
        for (name, port) in
            ports().into_iter().filter(|(name, _)| wanted.is_none_or(|wanted| wanted == name))
        {
            let sender = self.queue.0.clone();
            let forward = move |_, bytes: &[u8], _: &mut ()| {
                if let Some(message) = Received::from_bytes(bytes) {
                    let _ = sender.try_send(message);
                }
            };
            let mut input = MidiInput::new(NAME)?;
            input.ignore(Ignore::SysexAndActiveSense);
            match input.connect(&port, "in", forward, ()) {
                Ok(connection) => self.connections.push(connection),
                Err(error) => {
                    outcome = Err(anyhow!("cannot open the MIDI input `{name}`: {error}"))
                }
            }
        }
        match wanted {
            Some(name) if outcome.is_ok() && self.connections.is_empty() => {
                Err(missing("MIDI input", name))
            }
            _ => outcome,
        }
    }
}

#[test]
fn a_name_keeps_all_but_its_alsa_address() {
    assert_eq!(
        lasting("Keystation 49:Keystation 49 MIDI 1 24:0"),
        "Keystation 49:Keystation 49 MIDI 1"
    );
    assert_eq!(lasting("IAC Driver Bus 1"), "IAC Driver Bus 1");
}
