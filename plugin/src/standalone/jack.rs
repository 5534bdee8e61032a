//! Plays on a JACK server. A device there is a client, or the start of its ports' names.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use gatefold_dsp::{Entry, SampleRate, Transport};
use gatefold_plugin::{Processor, Shared};
use jack::{
    AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, MidiIn, NotificationHandler,
    Port, PortFlags, ProcessHandler, ProcessScope,
};

use crate::audio::{Audio, Listing, WakeFlag, missing, summary};
use crate::midi::{self, Keyboards, Received};
use crate::settings::Settings;

const NAME: &str = "Gatefold";

/// A kind of port at the far end of a connection.
#[derive(Clone, Copy)]
struct RemotePort(&'static str, PortFlags);
const PLAYBACK: RemotePort = RemotePort("audio", PortFlags::IS_INPUT);
const CAPTURE: RemotePort = RemotePort("audio", PortFlags::IS_OUTPUT);
const MIDI: RemotePort = RemotePort("midi", PortFlags::IS_OUTPUT);

impl RemotePort {
    /// The ports of a device, or by default the hardware's.
    fn ports(self, client: &Client, device: Option<&str>) -> Vec<String> {
        let flags = if device.is_some() { self.1 } else { self.1 | PortFlags::IS_PHYSICAL };
        let mut ports = client.ports(None, Some(self.0), flags);
        let is_of =
            |port: &String, device: &str| port == device || port.starts_with(&format!("{device}:"));
        ports.retain(|port| device.is_none_or(|device| is_of(port, device)));
        ports
    }

    /// Each client that has such ports, followed by the ports.
    fn devices(self, client: &Client) -> Vec<String> {
        let mut names = Vec::new();
        for port in client.ports(None, Some(self.0), self.1) {
            let owner = port.split(':').next().unwrap_or_default().to_owned();
            if !owner.starts_with(NAME) {
                names.extend((!names.contains(&owner)).then_some(owner));
                names.push(port);
            }
        }
        names
    }
}

pub fn connect() -> Result<Client> {
    let client = Client::new(NAME, ClientOptions::NO_START_SERVER);
    Ok(client.map_err(|_| anyhow!("no JACK server is running"))?.0)
}

pub fn list() -> Result<Listing> {
    let client = connect()?;
    let [outputs, inputs, own] = [PLAYBACK, CAPTURE, MIDI].map(|far| far.devices(&client));
    Ok(Listing { system: "JACK", outputs, inputs, midi: [own, midi::list()].concat() })
}

struct JackCallback {
    processor: Processor,
    inputs: Vec<Port<AudioIn>>,
    outputs: [Port<AudioOut>; 2],
    midi: Port<MidiIn>,
    /// MIDI from devices that the server does not bridge.
    keyboards: crossbeam_channel::Receiver<Received>,
}

impl ProcessHandler for JackCallback {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        let [left, right] = self.outputs.each_mut().map(|port| port.as_mut_slice(scope));
        for (channel, samples) in [&mut *left, &mut *right].into_iter().enumerate() {
            match self.inputs.get(channel) {
                Some(input) => samples.copy_from_slice(input.as_slice(scope)),
                None => samples.fill(0.0),
            }
        }
        self.processor.begin(&Transport::default());
        self.keyboards.try_iter().for_each(|message| message.play(&mut self.processor));
        let mut done = 0;
        for event in self.midi.iter(scope) {
            let frame = (event.time as usize).clamp(done, left.len());
            self.processor.render(&mut left[done..frame], &mut right[done..frame]);
            done = frame;
            if let Some(message) = Received::from_bytes(event.bytes) {
                message.play(&mut self.processor);
            }
        }
        self.processor.render(&mut left[done..], &mut right[done..]);
        self.processor.end();
        Control::Continue
    }
}

impl NotificationHandler for WakeFlag {
    // SAFETY: it only stores to atomics, as a signal handler may.
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.raise();
    }
}

pub fn start(
    client: Client,
    shared: &Arc<Shared>,
    settings: &Settings,
    stopped: &WakeFlag,
) -> Result<Audio> {
    let rate = SampleRate::new(client.sample_rate() as f64)?;
    let input_names: &[&str] =
        if shared.entry() == Entry::Effect { &["in_1", "in_2"] } else { &[] };
    let mut problems = Vec::new();
    let [playback, capture] =
        [(PLAYBACK, &settings.output, "audio output"), (CAPTURE, &settings.input, "audio input")]
            .map(|(far, device, kind)| {
                let ports = far.ports(&client, device.as_deref());
                if ports.is_empty() && (far.1 == PLAYBACK.1 || !input_names.is_empty()) {
                    problems.push(
                        device
                            .as_ref()
                            .map_or(anyhow!("JACK has no {kind}"), |name| missing(kind, name)),
                    );
                    return far.ports(&client, None);
                }
                ports
            });
    // The system's own ports are opened only where the server bridges none, or notes would come twice.
    let midi_ports = MIDI.ports(&client, settings.midi.as_deref());
    let mut keyboards = Keyboards::new();
    if midi_ports.is_empty() {
        problems.extend(keyboards.connect(settings.midi.as_deref()).err());
    }

    let output = |name| client.register_port(name, AudioOut::default());
    let player = JackCallback {
        processor: Processor::new(shared.clone(), rate),
        inputs: input_names
            .iter()
            .map(|name| client.register_port(name, AudioIn::default()))
            .collect::<Result<_, _>>()?,
        outputs: [output("out_1")?, output("out_2")?],
        midi: client.register_port("midi_in", MidiIn::default())?,
        keyboards: keyboards.messages(),
    };
    let active = client.activate_async(stopped.clone(), player).context("cannot start on JACK")?;
    let client = active.as_client();
    let own = |port: &str| format!("{}:{port}", client.name());
    // A lone input feeds both channels.
    let links = (["out_1", "out_2"].map(own).into_iter().zip(playback))
        .chain(capture.into_iter().cycle().zip(input_names.iter().copied().map(own)))
        .chain(midi_ports.into_iter().map(|port| (port, own("midi_in"))));
    for (from, to) in links {
        let linked = client.connect_ports_by_name(&from, &to);
        problems.extend(linked.with_context(|| format!("cannot connect {from} to {to}")).err());
    }
    let summary = summary("JACK", rate, Some(client.buffer_size()));
    Ok(Audio { summary, problems, _open: Box::new((active, keyboards)) })
}
