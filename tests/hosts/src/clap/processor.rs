//! CLAP's calls on the audio thread.

use std::ptr;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use clack_extensions::params::PluginParams;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::EventFlags;
use clack_host::events::Match;
use clack_host::events::event_types::{
    MidiEvent, NoteExpressionEvent, NoteExpressionType, ParamValueEvent, TransportEvent,
    TransportFlags,
};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};
use clap_sys::audio_buffer::clap_audio_buffer;
use gatefold_dsp::midi::NoteExpression;
use gatefold_dsp::{Message, Transport};
use gatefold_testkit::Event as Cue;

use super::callbacks::{Host, as_audio_thread};
use super::{clap_id, clap_value};
use crate::audio::{Block, Events, Processor};
use crate::calls::{Calls, Edit};
use crate::wiring::Pointers;

/// Takes the plugin's events: MIDI for as long as there is room, and edits.
pub struct Output<'a> {
    calls: &'a Calls,
    room: usize,
    messages: Vec<(usize, Message)>,
}

impl<'a> Output<'a> {
    pub fn new(calls: &'a Calls, room: usize) -> Self {
        Self { calls, room, messages: Vec::new() }
    }
}

fn edit_of(event: &UnknownEvent) -> Option<Edit> {
    Some(match event.as_core_event()? {
        CoreEventSpace::ParamGestureBegin(begin) => Edit::Begin(begin.param_id()?.get()),
        CoreEventSpace::ParamValue(set) => Edit::Value(set.param_id()?.get(), set.value()),
        CoreEventSpace::ParamGestureEnd(end) => Edit::End(end.param_id()?.get()),
        _ => return None,
    })
}

fn expression_type(kind: NoteExpression) -> NoteExpressionType {
    match kind {
        NoteExpression::Tuning => NoteExpressionType::Tuning,
        NoteExpression::Volume => NoteExpressionType::Volume,
        NoteExpression::Pan => NoteExpressionType::Pan,
        NoteExpression::Brightness => NoteExpressionType::Brightness,
        NoteExpression::Expression => NoteExpressionType::Expression,
        NoteExpression::Vibrato => NoteExpressionType::Vibrato,
    }
}

fn message_of(event: &UnknownEvent) -> Option<Message> {
    let note = |status: u8, at: Pckn, velocity: f64| {
        [status | at.raw_channel() as u8, at.raw_key() as u8, (velocity * 127.0).round() as u8]
    };
    Message::from_bytes(&match event.as_core_event()? {
        CoreEventSpace::NoteOn(on) => note(0x90, on.pckn(), on.velocity()),
        CoreEventSpace::NoteOff(off) => note(0x80, off.pckn(), off.velocity()),
        CoreEventSpace::NoteExpression(moved) => {
            // The library does not know the ID of an expression when it reads one.
            let found = moved.expression_type().unwrap_or(NoteExpressionType::Expression);
            let is_it = |kind: &NoteExpression| found == expression_type(*kind);
            let pressure @ [status, key, _] = note(0xA0, moved.pckn(), moved.value());
            match NoteExpression::ALL.into_iter().find(is_it) {
                Some(kind) => return Message::expression(status & 15, key, kind, moved.value()),
                None => pressure,
            }
        }
        CoreEventSpace::Midi(midi) => midi.data(),
        _ => return None,
    })
}

impl OutputEventBuffer for Output<'_> {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        if let Some(edit) = edit_of(event) {
            self.calls.edit(edit);
        } else if let Some(message) = message_of(event) {
            if self.messages.len() == self.room {
                return Err(TryPushError::new());
            }
            self.messages.push((event.header().time() as usize, message));
        }
        Ok(())
    }
}

fn transport_event(frame: usize, transport: &Transport) -> TransportEvent {
    let mut flags = TransportFlags::empty();
    flags.set(TransportFlags::IS_PLAYING, transport.playing);
    flags.set(TransportFlags::HAS_TEMPO, transport.tempo.is_some());
    flags.set(TransportFlags::HAS_BEATS_TIMELINE, transport.position.is_some());
    flags.set(TransportFlags::HAS_TIME_SIGNATURE, transport.bar_length.is_some());
    flags.set(TransportFlags::IS_LOOP_ACTIVE, transport.loop_range.is_some());
    let beats = |beats: Option<f64>| BeatTime::from_float(beats.unwrap_or(0.0));
    TransportEvent {
        header: EventHeader::new_core(frame as u32, EventFlags::empty()),
        flags,
        song_pos_beats: beats(transport.position),
        song_pos_seconds: SecondsTime::from_int(0),
        tempo: transport.tempo.unwrap_or(0.0),
        tempo_inc: 0.0,
        loop_start_beats: beats(transport.loop_range.map(|(start, _)| start)),
        loop_end_beats: beats(transport.loop_range.map(|(_, end)| end)),
        loop_start_seconds: SecondsTime::from_int(0),
        loop_end_seconds: SecondsTime::from_int(0),
        bar_start: beats(transport.bar_start),
        bar_number: 0,
        time_signature_numerator: (transport.bar_length.unwrap_or(0.0) * 4.0) as u16,
        time_signature_denominator: 16,
    }
}

fn events_of(cues: &[(usize, Cue)]) -> EventBuffer {
    let mut events = EventBuffer::new();
    for &(frame, cue) in cues {
        match cue {
            Cue::Midi(message) if let Some((key, kind, bits)) = message.expressed() => {
                let at = Pckn::new(0_u16, u16::from(message.channel()), u16::from(key), Match::All);
                let (kind, value) = (expression_type(kind), NoteExpression::value_of(bits));
                events.push(&NoteExpressionEvent::new(frame as u32, at, kind, value));
            }
            Cue::Midi(message) => {
                let mut bytes = [0; 3];
                bytes[..message.bytes().len()].copy_from_slice(message.bytes());
                events.push(&MidiEvent::new(frame as u32, 0, bytes));
            }
            Cue::Set(param, value) => {
                let (id, value) = (clap_id(param), clap_value(param, value));
                events.push(&ParamValueEvent::new(frame as u32, id, Pckn::match_all(), value));
            }
            // The block itself carries the transport of its first frame.
            Cue::Transport(_) if frame == 0 => {}
            // A host gives its transport in place of MIDI clock.
            Cue::Timing(_) => {}
            Cue::Transport(moved) => events.push(&transport_event(frame, &moved)),
        }
    }
    events
}

fn port(pointers: &mut Pointers) -> clap_audio_buffer {
    clap_audio_buffer {
        data32: pointers.array(),
        data64: ptr::null_mut(),
        channel_count: pointers.count as u32,
        latency: 0,
        constant_mask: 0,
    }
}

pub struct ClapProcessor {
    started: PluginAudioProcessor<Host>,
    calls: Arc<Calls>,
}

impl ClapProcessor {
    pub fn start(stopped: StoppedPluginAudioProcessor<Host>, calls: Arc<Calls>) -> Self {
        let mut started = PluginAudioProcessor::from(stopped);
        as_audio_thread(|| started.start_processing().map(drop)).expect("the plugin starts");
        Self { started, calls }
    }

    pub fn stop(self) -> StoppedPluginAudioProcessor<Host> {
        as_audio_thread(|| self.started.into_stopped())
    }
}

impl Processor for ClapProcessor {
    fn process(&mut self, mut block: Block) -> Vec<(usize, Message)> {
        let events = match block.events {
            Events::Cues(cues) => &events_of(cues),
            Events::Clap(events) => events,
        };
        let [inputs, mut outputs] =
            [&mut block.inputs, &mut block.outputs].map(|bus| bus.as_mut().map(port));
        // SAFETY: each pointer is null, on purpose, or has room for the block.
        let (inputs, mut outputs) = unsafe {
            (
                InputAudioBuffers::from_raw_buffers(inputs.as_slice(), block.frames as u32),
                OutputAudioBuffers::from_raw_buffers(outputs.as_mut_slice(), block.frames as u32),
            )
        };
        let mut output = Output::new(&self.calls, block.room);
        let transport = block.transport.map(|transport| transport_event(0, &transport));
        let processor = self.started.as_started_mut().expect("it was started");
        as_audio_thread(|| {
            let (events, output) = (events.as_input(), &mut OutputEvents::from_buffer(&mut output));
            processor.process(&inputs, &mut outputs, &events, output, None, transport.as_ref())
        })
        .expect("the plugin processes");
        output.messages
    }

    fn reset(&mut self) {
        as_audio_thread(|| self.started.reset());
    }

    fn tail(&mut self) -> Option<u32> {
        let plugin = self.started.plugin_handle();
        match plugin.get_extension::<PluginTail>().expect("it reports a tail").get(&plugin) {
            TailLength::Finite(frames) => Some(frames),
            TailLength::Infinite => None,
        }
    }

    fn flush(&mut self) {
        if self.calls.wants_flush.swap(false, SeqCst) {
            let mut plugin = self.started.plugin_handle();
            let params = plugin.get_extension::<PluginParams>().expect("it has parameters");
            let mut output = Output::new(&self.calls, 0);
            let output = &mut OutputEvents::from_buffer(&mut output);
            as_audio_thread(|| params.flush_active(&mut plugin, &InputEvents::empty(), output));
        }
    }
}
