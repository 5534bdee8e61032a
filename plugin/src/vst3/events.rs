//! A block's automation and notes as one list in the order of time, and MIDI for the host.

use std::collections::BinaryHeap;
use std::{cmp, mem};

use gatefold_dsp::Message;
use gatefold_dsp::midi::NoteExpression;
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use vst3::ComRef;
use vst3::Steinberg::Vst::Event_::EventTypes_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::expression::Kind;
use super::params::MidiParam;
use crate::midi_in::expression_event;
use crate::shared::Shared;

const NOTE_ON: u16 = EventTypes_::kNoteOnEvent as u16;
const NOTE_OFF: u16 = EventTypes_::kNoteOffEvent as u16;
const KEY_PRESSURE: u16 = EventTypes_::kPolyPressureEvent as u16;
const EXPRESSION: u16 = EventTypes_::kNoteExpressionValueEvent as u16;
const CONTROLLER: u16 = EventTypes_::kLegacyMIDICCOutEvent as u16;
/// A block with more inputs than this is read in several batches.
const BATCH: usize = 2048;

#[derive(Clone, Copy)]
pub enum Change {
    /// The index of a parameter among the host's, and its position.
    Param(usize, f32),
    Note(NoteEvent<()>),
}

#[derive(Clone, Copy)]
pub struct Input {
    pub frame: u32,
    /// Within a frame, automation comes first, then controllers, then notes. Each kind
    /// keeps the host's order, but see [`Sorter::batch`].
    rank: (u32, u32),
    pub change: Change,
}

impl Ord for Input {
    fn cmp(&self, other: &Self) -> cmp::Ordering {
        (self.frame, self.rank).cmp(&(other.frame, other.rank))
    }
}

impl PartialOrd for Input {
    fn partial_cmp(&self, other: &Self) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Input {}

/// Sorts any number of inputs in a fixed amount of memory.
pub struct Sorter(Vec<Input>);

impl Sorter {
    pub fn new() -> Self {
        Self(Vec::with_capacity(BATCH + 1))
    }

    /// The earliest inputs after `done`, and whether they are the last. Those beyond the
    /// block's `frames` are moved into it.
    ///
    /// Each controller has a queue of its own, so their order within a frame is lost. It is taken to
    /// be the first point of each, then the second, with a parameter's number before its data.
    pub unsafe fn batch(
        &mut self,
        block: &ProcessData,
        frames: usize,
        shared: &Shared,
        done: Option<Input>,
    ) -> (&[Input], bool) {
        self.0.clear();
        let (mut earliest, mut count, mut is_last) =
            (BinaryHeap::from(mem::take(&mut self.0)), 0, true);
        let frame_of = |offset: i32| offset.clamp(0, (frames as i32 - 1).max(0)) as u32;
        let mut add = |frame, turn, change| {
            count += 1;
            let input = Input { frame, rank: (turn, count), change };
            if done.is_none_or(|done| input > done) {
                earliest.push(input);
                if earliest.len() > BATCH {
                    earliest.pop();
                    is_last = false;
                }
            }
        };
        let (mut previous, mut round) = (None, 0);
        for (id, offset, position) in unsafe { points(block) } {
            let (frame, position) = (frame_of(offset), position as f32);
            round = if previous.replace((id, frame)) == Some((id, frame)) { round + 1 } else { 0 };
            if let Some(index) = shared.index_of(id) {
                add(frame, 0, Change::Param(index, position));
            } else if let Some(param) = MidiParam::with_id(id)
                && let Some(event) = param.event(frame, position)
            {
                add(frame, 2 * round + 2 - u32::from(param.selects()), Change::Note(event));
            }
        }
        for event in unsafe { events(block) } {
            let frame = frame_of(event.sampleOffset);
            for event in note(&event, frame).into_iter().chain(detuning(&event, frame)) {
                add(frame, u32::MAX, Change::Note(event));
            }
        }
        self.0 = earliest.into_sorted_vec();
        (&self.0, is_last)
    }
}

/// Each parameter's ID, with the offset and the position of each of its points.
unsafe fn points(block: &ProcessData) -> impl Iterator<Item = (u32, i32, f64)> {
    let changes = unsafe { ComRef::from_raw(block.inputParameterChanges) };
    let queues = changes.into_iter().flat_map(|changes| unsafe {
        (0..changes.getParameterCount())
            .filter_map(move |index| ComRef::from_raw(changes.getParameterData(index)))
    });
    queues.flat_map(|queue| unsafe {
        let id = queue.getParameterId();
        (0..queue.getPointCount()).filter_map(move |index| {
            let (mut offset, mut position) = (0, 0.0);
            let result = queue.getPoint(index, &mut offset, &mut position);
            (result == kResultOk).then_some((id, offset, position))
        })
    })
}

unsafe fn events(block: &ProcessData) -> impl Iterator<Item = Event> {
    unsafe { ComRef::from_raw(block.inputEvents) }.into_iter().flat_map(|list| unsafe {
        (0..list.getEventCount()).filter_map(move |index| {
            let mut event = mem::zeroed();
            (list.getEvent(index, &mut event) == kResultOk).then_some(event)
        })
    })
}

/// What is out of range addresses any note.
fn address(id: i32, channel: i16, pitch: i16) -> (VoiceID, Channel, Key) {
    let below = |number: i16, end| u8::try_from(number).ok().filter(|number| *number < end);
    (
        if id < 0 { VoiceID::Wildcard } else { VoiceID::ID(id) },
        below(channel, 16).map_or(Channel::Wildcard, Channel::Number),
        below(pitch, 128).map_or(Key::Wildcard, Key::Number),
    )
}

fn note(event: &Event, timing: u32) -> Option<NoteEvent<()>> {
    // SAFETY: each arm reads the member that the type names.
    Some(match event.r#type {
        NOTE_ON => {
            let NoteOnEvent { noteId, channel, pitch, velocity, .. } =
                unsafe { event.__field0.noteOn };
            let (voice_id, channel, key) = address(noteId, channel, pitch);
            NoteEvent::NoteOn { timing, voice_id, channel, key, velocity }
        }
        NOTE_OFF => {
            let NoteOffEvent { noteId, channel, pitch, velocity, .. } =
                unsafe { event.__field0.noteOff };
            let (voice_id, channel, key) = address(noteId, channel, pitch);
            NoteEvent::NoteOff { timing, voice_id, channel, key, velocity }
        }
        KEY_PRESSURE => {
            let PolyPressureEvent { noteId, channel, pitch, pressure } =
                unsafe { event.__field0.polyPressure };
            let (voice_id, channel, key) = address(noteId, channel, pitch);
            NoteEvent::PolyPressure { timing, voice_id, channel, key, pressure }
        }
        EXPRESSION => {
            let NoteExpressionValueEvent { typeId, noteId, value } =
                unsafe { event.__field0.noteExpressionValue };
            let kind = Kind::with_id(typeId).filter(|_| noteId >= 0)?;
            expression_event(
                timing,
                address(noteId, -1, -1),
                kind.kind,
                kind.value_at(value) as f32,
            )
        }
        _ => return None,
    })
}

/// The tuning that a note-on carries, in cents, as an expression that follows it.
fn detuning(event: &Event, timing: u32) -> Option<NoteEvent<()>> {
    if event.r#type != NOTE_ON {
        return None;
    }
    // SAFETY: it reads the member that the type names.
    let on = unsafe { event.__field0.noteOn };
    let notes = address(on.noteId, on.channel, on.pitch);
    (on.tuning != 0.0)
        .then(|| expression_event(timing, notes, NoteExpression::Tuning, on.tuning / 100.0))
}

/// A message as an event at `frame`.
pub fn from_message(frame: usize, message: Message) -> Event {
    let bytes = message.bytes();
    let [status, first, second] = [0, 1, 2].map(|index| bytes.get(index).copied().unwrap_or(0));
    let note = message.expressed().map_or(first, |(note, ..)| note);
    let (channel, pitch) = (i16::from(message.channel()), i16::from(note));
    // A note's end must carry the ID of its start.
    let (noteId, level) = (i32::from(channel) << 16 | i32::from(pitch), f32::from(second) / 127.0);
    let controller = |controlNumber: u8, value: u8, value2: u8| {
        let (channel, value, value2) = (channel as _, value as _, value2 as _);
        let midiCCOut = LegacyMIDICCOutEvent { controlNumber, channel, value, value2 };
        (CONTROLLER, Event__type0 { midiCCOut })
    };
    let (kind, body) = match status & 0xF0 {
        _ if let Some((_, kind, bits)) = message.expressed() => {
            let kind = Kind::of(kind);
            let value = kind.position_of(NoteExpression::value_of(bits));
            let noteExpressionValue = NoteExpressionValueEvent { typeId: kind.id, noteId, value };
            (EXPRESSION, Event__type0 { noteExpressionValue })
        }
        0x90 if second > 0 => {
            let noteOn =
                NoteOnEvent { channel, pitch, tuning: 0.0, velocity: level, length: 0, noteId };
            (NOTE_ON, Event__type0 { noteOn })
        }
        0x80 | 0x90 => {
            let noteOff = NoteOffEvent { channel, pitch, velocity: level, noteId, tuning: 0.0 };
            (NOTE_OFF, Event__type0 { noteOff })
        }
        0xA0 => {
            let polyPressure = PolyPressureEvent { channel, pitch, pressure: level, noteId };
            (KEY_PRESSURE, Event__type0 { polyPressure })
        }
        0xB0 => controller(first, second, 0),
        0xC0 => controller(ControllerNumbers_::kCtrlProgramChange as u8, first, 0),
        0xD0 => controller(ControllerNumbers_::kAfterTouch as u8, first, 0),
        _ => controller(ControllerNumbers_::kPitchBend as u8, first, second),
    };
    let sampleOffset = frame as i32;
    Event { busIndex: 0, sampleOffset, ppqPosition: 0.0, flags: 0, r#type: kind, __field0: body }
}
