//! VST3's calls on the audio thread.

use std::sync::{Arc, Mutex};
use std::{mem, ptr};

use gatefold_dsp::{Message, Transport};
use gatefold_testkit::Event as Cue;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{
    AudioBusBuffers, AudioBusBuffers__type0, IAudioProcessor, IAudioProcessorTrait, ProcessContext,
    ProcessData, kInfiniteTail,
};
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

use super::callbacks::Relay;
use super::events::{Changes, EventList, controller_of, message_of, note_event};
use super::{Controllers, borrow};
use crate::audio::{Block, Events, Processor};
use crate::calls::lock;
use crate::clap_id;
use crate::wiring::Pointers;

fn context_of(transport: &Transport, rate: f64) -> ProcessContext {
    let flags = [
        (transport.playing, kPlaying),
        (transport.tempo.is_some(), kTempoValid),
        (transport.position.is_some(), kProjectTimeMusicValid),
        (transport.bar_start.is_some(), kBarPositionValid),
        (transport.bar_length.is_some(), kTimeSigValid),
        (transport.loop_range.is_some(), kCycleActive | kCycleValid),
    ];
    let (start, end) = transport.loop_range.unwrap_or_default();
    ProcessContext {
        state: flags.iter().filter(|(is_set, _)| *is_set).map(|&(_, flag)| flag as u32).sum(),
        sampleRate: rate,
        projectTimeMusic: transport.position.unwrap_or(0.0),
        barPositionMusic: transport.bar_start.unwrap_or(0.0),
        cycleStartMusic: start,
        cycleEndMusic: end,
        tempo: transport.tempo.unwrap_or(0.0),
        timeSigNumerator: (transport.bar_length.unwrap_or(0.0) * 4.0) as i32,
        timeSigDenominator: 16,
        // SAFETY: it is plain data.
        ..unsafe { mem::zeroed() }
    }
}

fn bus(pointers: &mut Pointers) -> AudioBusBuffers {
    AudioBusBuffers {
        numChannels: pointers.count as i32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 { channelBuffers32: pointers.array() },
    }
}

fn nullable<T>(value: &mut Option<T>) -> *mut T {
    value.as_mut().map_or(ptr::null_mut(), ptr::from_mut)
}

pub struct Vst3Processor {
    pub plugin: ComPtr<IAudioProcessor>,
    pub relay: Arc<Relay>,
    pub controllers: Arc<Controllers>,
    pub rate: f64,
}

impl Vst3Processor {
    /// The notes and the parameter changes for a block: the editor's moves, then `cues`.
    fn inputs(&self, cues: &[(usize, Cue)]) -> (EventList, Changes) {
        let (mut notes, changes) = (Vec::new(), Changes::default());
        for (id, position) in lock(&self.relay.to_processor).drain(..) {
            changes.push(id, 0, position);
        }
        for &(frame, cue) in cues {
            match cue {
                Cue::Midi(message) => {
                    notes.extend(note_event(frame, message));
                    if let Some((number, position)) = controller_of(message)
                        && let Some(id) = self.controllers[usize::from(message.channel())][number]
                    {
                        changes.push(id, frame, position);
                    }
                }
                Cue::Set(param, value) => {
                    let (id, position) =
                        (clap_id(param).get(), param.spec().host_range().position_of(value));
                    changes.push(id, frame, position);
                    lock(&self.relay.to_controller).push((id, position));
                }
                Cue::Transport(_) | Cue::Timing(_) => {}
            }
        }
        (EventList { events: Mutex::new(notes), room: 0 }, changes)
    }
}

impl Processor for Vst3Processor {
    fn process(&mut self, mut block: Block) -> Vec<(usize, Message)> {
        let Events::Cues(cues) = block.events else { panic!("a VST3 takes no CLAP events") };
        let (notes, changes) = self.inputs(cues);
        let (notes, changes) = (ComWrapper::new(notes), ComWrapper::new(changes));
        let sent = ComWrapper::new(EventList { events: Mutex::default(), room: block.room });
        let changed = ComWrapper::new(Changes::default());
        let [mut inputs, mut outputs] =
            [&mut block.inputs, &mut block.outputs].map(|pointers| pointers.as_mut().map(bus));
        let mut context = block.transport.map(|transport| context_of(&transport, self.rate));
        let mut data = ProcessData {
            // In real time, and with 32 bits.
            processMode: 0,
            symbolicSampleSize: 0,
            numSamples: block.frames as i32,
            numInputs: inputs.is_some().into(),
            numOutputs: outputs.is_some().into(),
            inputs: nullable(&mut inputs),
            outputs: nullable(&mut outputs),
            inputParameterChanges: borrow(&changes),
            outputParameterChanges: borrow(&changed),
            inputEvents: borrow(&notes),
            outputEvents: borrow(&sent),
            processContext: nullable(&mut context),
        };
        // SAFETY: each pointer is null, on purpose, or outlives the call.
        assert_eq!(unsafe { self.plugin.process(&mut data) }, kResultOk, "the block was refused");
        lock(&self.relay.to_controller).extend(changed.last_positions());
        let sent = lock(&sent.events);
        sent.iter().filter_map(|it| Some((it.sampleOffset as usize, message_of(it)?))).collect()
    }

    fn reset(&mut self) {
        // SAFETY: the plugin is active.
        unsafe {
            self.plugin.setProcessing(0);
            self.plugin.setProcessing(1);
        }
    }

    fn tail(&mut self) -> Option<u32> {
        // SAFETY: the plugin is set up.
        Some(unsafe { self.plugin.getTailSamples() }).filter(|&frames| frames != kInfiniteTail)
    }

    fn flush(&mut self) {
        if !lock(&self.relay.to_processor).is_empty() {
            let events = Events::Cues(&[]);
            let (inputs, outputs, transport) = (None, None, None);
            self.process(Block { frames: 0, inputs, outputs, events, transport, room: 0 });
        }
    }
}
