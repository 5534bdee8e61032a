//! An entry, as the plugin framework sees it.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use gatefold_dsp::{Entry, Message};
use nice_plug::context::process::SendEventError;
use nice_plug::prelude::*;

use crate::entries::{IDENTITIES, Identity, VENDOR};
use crate::guard::guard;
use crate::instance::{Events, Instance};
use crate::shared::Shared;
use crate::timeline::Timeline;
use crate::{midi_in, pages, state};

/// One instance of the entry with this index in [`IDENTITIES`].
pub struct Gatefold<const INDEX: usize> {
    shared: Arc<Shared>,
    instance: Instance,
    timeline: Timeline,
}

impl<const INDEX: usize> Gatefold<INDEX> {
    const IDENTITY: &Identity = &IDENTITIES[INDEX];
}

impl<const INDEX: usize> Default for Gatefold<INDEX> {
    fn default() -> Self {
        let shared = Shared::new(Self::IDENTITY.entry);
        Self { instance: Instance::new(shared.clone()), shared, timeline: Timeline::default() }
    }
}

struct Context<'a, C, const INDEX: usize>(&'a mut C);

impl<C: ProcessContext<Gatefold<INDEX>>, const INDEX: usize> Events for Context<'_, C, INDEX> {
    const API: PluginApi = PluginApi::Clap;

    fn next(&mut self) -> Option<NoteEvent<()>> {
        self.0.next_event()
    }

    fn send(&mut self, frame: usize, message: Message) -> bool {
        midi_in::event_of(frame as u32, message).is_none_or(|event| {
            !matches!(self.0.try_send_event(event), Err((_, SendEventError::HostBufferFull)))
        })
    }
}

impl<const INDEX: usize> Plugin for Gatefold<INDEX> {
    const NAME: &'static str = Self::IDENTITY.entry.name();
    const VENDOR: &'static str = VENDOR;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = Self::IDENTITY.layouts;
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = match Self::IDENTITY.entry {
        Entry::Shuffle => MidiConfig::MidiCCs,
        _ => MidiConfig::None,
    };
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = 8192;

    /// The front has the editor.
    type Editor = ();
    type SysExMessage = ();
    /// The front's request for the instance's settings, which the wrapper keeps to itself.
    type BackgroundTask = Sender<Arc<Shared>>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let shared = self.shared.clone();
        Box::new(move |front| drop(front.send(shared.clone())))
    }

    fn params(&self) -> Arc<dyn Params> {
        self.shared.clone()
    }

    fn filter_state(saved: &mut PluginState) {
        state::screen(Self::IDENTITY.entry, saved);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let is_active = guard(|| self.instance.activate(config.sample_rate)).is_some();
        context.set_latency_samples(self.instance.latency());
        is_active
    }

    fn reset(&mut self) {
        self.timeline = Timeline::default();
        self.instance.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (channels, latency) = (buffer.as_slice(), self.instance.latency());
        let audio = channels.first().map_or(&[][..], |first| first);
        let transport = self.timeline.read(context.transport(), audio);
        if !self.instance.process(channels, &transport, &mut Context::<_, INDEX>(context)) {
            return ProcessStatus::Error("the rack has panicked");
        }
        if self.instance.latency() != latency {
            // CLAP lets the latency change only during activation.
            context.request_restart();
        }
        // With `Normal` a host would put the plugin to sleep, and waking resets it.
        // The front reports the tail.
        ProcessStatus::KeepAlive
    }
}

impl<const INDEX: usize> ClapPlugin for Gatefold<INDEX> {
    const CLAP_ID: &'static str = Self::IDENTITY.clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(Self::IDENTITY.description);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = Self::IDENTITY.clap_features;

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        pages::define(&self.shared, context);
    }
}
