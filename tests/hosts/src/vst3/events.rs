//! The lists in which notes and parameter changes reach a VST3 and leave it.

use std::sync::Mutex;

use gatefold_dsp::Message;
use gatefold_dsp::midi::NoteExpression;
use vst3::Steinberg::Vst::ControllerNumbers_::{kAfterTouch, kCtrlProgramChange, kPitchBend};
use vst3::Steinberg::Vst::Event_::EventTypes_::{
    kLegacyMIDICCOutEvent, kNoteExpressionValueEvent, kNoteOffEvent, kNoteOnEvent,
    kPolyPressureEvent,
};
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::{
    kBrightnessTypeID, kExpressionTypeID, kPanTypeID, kTuningTypeID, kVibratoTypeID, kVolumeTypeID,
};
use vst3::Steinberg::Vst::{
    Event, Event__type0, IEventList, IEventListTrait, IParamValueQueue, IParamValueQueueTrait,
    IParameterChanges, IParameterChangesTrait, NoteExpressionValueEvent, NoteOffEvent, NoteOnEvent,
    PolyPressureEvent,
};
use vst3::Steinberg::{kInvalidArgument, kResultFalse, kResultOk, tresult};
use vst3::{Class, ComWrapper};

use super::borrow;
use crate::calls::lock;

/// A kind's ID, and its values at the positions 0 and 1.
fn expression_type(kind: NoteExpression) -> (u32, f64, f64) {
    match kind {
        NoteExpression::Tuning => (kTuningTypeID as u32, -120.0, 120.0),
        NoteExpression::Volume => (kVolumeTypeID as u32, 0.0, 4.0),
        NoteExpression::Pan => (kPanTypeID as u32, 0.0, 1.0),
        NoteExpression::Brightness => (kBrightnessTypeID as u32, 0.0, 1.0),
        NoteExpression::Expression => (kExpressionTypeID as u32, 0.0, 1.0),
        NoteExpression::Vibrato => (kVibratoTypeID as u32, 0.0, 1.0),
    }
}

/// The event for a message that VST3 has one for.
pub fn note_event(frame: usize, message: Message) -> Option<Event> {
    let [status, key, amount] = match (message.expressed(), message.bytes()) {
        (Some((key, ..)), _) => [0, key, 0],
        (None, bytes) => bytes.try_into().ok()?,
    };
    let (channel, pitch) = (i16::from(message.channel()), i16::from(key));
    let id = i32::from(channel) << 16 | i32::from(pitch);
    let velocity = f32::from(amount) / 127.0;
    let (kind, __field0) = if let Some((_, kind, bits)) = message.expressed() {
        let (type_id, least, most) = expression_type(kind);
        let value = (NoteExpression::value_of(bits) - least) / (most - least);
        let moved = NoteExpressionValueEvent { typeId: type_id, noteId: id, value };
        (kNoteExpressionValueEvent, Event__type0 { noteExpressionValue: moved })
    } else if message.pressed().is_some() {
        let note = NoteOnEvent { channel, pitch, tuning: 0.0, velocity, length: 0, noteId: id };
        (kNoteOnEvent, Event__type0 { noteOn: note })
    } else if message.released().is_some() {
        let note = NoteOffEvent { channel, pitch, velocity, noteId: -1, tuning: 0.0 };
        (kNoteOffEvent, Event__type0 { noteOff: note })
    } else if status & 0xF0 == 0xA0 {
        let touch = PolyPressureEvent { channel, pitch, pressure: velocity, noteId: -1 };
        (kPolyPressureEvent, Event__type0 { polyPressure: touch })
    } else {
        return None;
    };
    Some(Event {
        busIndex: 0,
        sampleOffset: frame as i32,
        ppqPosition: 0.0,
        flags: 0,
        r#type: kind as u16,
        __field0,
    })
}

/// VST3's number and position for a message that it treats as a controller.
pub fn controller_of(message: Message) -> Option<(usize, f64)> {
    let (status, data) = message.bytes().split_first()?;
    Some(match (status & 0xF0, data) {
        (0xB0, &[number, value]) => (number.into(), f64::from(value) / 127.0),
        (0xC0, &[value]) => (kCtrlProgramChange as usize, f64::from(value) / 127.0),
        (0xD0, &[value]) => (kAfterTouch as usize, f64::from(value) / 127.0),
        (0xE0, &[low, high]) => {
            (kPitchBend as usize, f64::from(u16::from(high) << 7 | u16::from(low)) / 16_383.0)
        }
        _ => return None,
    })
}

pub fn message_of(event: &Event) -> Option<Message> {
    let note = |status: u8, channel: i16, pitch: i16, amount: f32| {
        [status | channel as u8, pitch as u8, (amount * 127.0).round() as u8]
    };
    // SAFETY: the type says which member it holds.
    let bytes = unsafe {
        match (event.r#type.into(), event.__field0) {
            (kNoteOnEvent, Event__type0 { noteOn: on }) => {
                note(0x90, on.channel, on.pitch, on.velocity)
            }
            (kNoteOffEvent, Event__type0 { noteOff: off }) => {
                note(0x80, off.channel, off.pitch, off.velocity)
            }
            (kPolyPressureEvent, Event__type0 { polyPressure: touch }) => {
                note(0xA0, touch.channel, touch.pitch, touch.pressure)
            }
            (kNoteExpressionValueEvent, Event__type0 { noteExpressionValue: moved }) => {
                let mut kinds = NoteExpression::ALL.into_iter();
                let kind = kinds.find(|kind| expression_type(*kind).0 == moved.typeId)?;
                let (_, least, most) = expression_type(kind);
                let (channel, key) = ((moved.noteId >> 16) as u8, moved.noteId as u8);
                return Message::expression(
                    channel,
                    key,
                    kind,
                    least + (most - least) * moved.value,
                );
            }
            (kLegacyMIDICCOutEvent, Event__type0 { midiCCOut: out }) => {
                let [channel, value, value2] =
                    [out.channel, out.value, out.value2].map(|byte| byte.to_ne_bytes()[0]);
                match out.controlNumber.into() {
                    kAfterTouch => [0xD0 | channel, value, 0],
                    kPitchBend => [0xE0 | channel, value, value2],
                    kCtrlProgramChange => [0xC0 | channel, value, 0],
                    _ => [0xB0 | channel, out.controlNumber, value],
                }
            }
            _ => return None,
        }
    };
    Message::from_bytes(&bytes)
}

pub struct EventList {
    pub events: Mutex<Vec<Event>>,
    /// The most that it takes.
    pub room: usize,
}

impl Class for EventList {
    type Interfaces = (IEventList,);
}

// SAFETY, of each block here and below: the plugin's pointers are to places of their types.
impl IEventListTrait for EventList {
    unsafe fn getEventCount(&self) -> i32 {
        lock(&self.events).len() as i32
    }

    unsafe fn getEvent(&self, index: i32, to: *mut Event) -> tresult {
        let Some(&event) = lock(&self.events).get(index as usize) else { return kInvalidArgument };
        unsafe { to.write(event) };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        let mut events = lock(&self.events);
        if events.len() >= self.room {
            return kResultFalse;
        }
        events.push(unsafe { *event });
        kResultOk
    }
}

/// One parameter's positions during a block, each with its frame.
struct Queue {
    id: u32,
    points: Mutex<Vec<(i32, f64)>>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> u32 {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        lock(&self.points).len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, position: *mut f64) -> tresult {
        let Some(&point) = lock(&self.points).get(index as usize) else { return kInvalidArgument };
        unsafe { (*frame, *position) = point };
        kResultOk
    }

    unsafe fn addPoint(&self, frame: i32, position: f64, index: *mut i32) -> tresult {
        let mut points = lock(&self.points);
        unsafe { *index = points.len() as i32 };
        points.push((frame, position));
        kResultOk
    }
}

#[derive(Default)]
pub struct Changes(Mutex<Vec<ComWrapper<Queue>>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl Changes {
    /// The index of a parameter's queue, which is added if need be.
    fn index_of(&self, id: u32) -> usize {
        let mut queues = lock(&self.0);
        queues.iter().position(|queue| queue.id == id).unwrap_or_else(|| {
            queues.push(ComWrapper::new(Queue { id, points: Mutex::default() }));
            queues.len() - 1
        })
    }

    pub fn push(&self, id: u32, frame: usize, position: f64) {
        let index = self.index_of(id);
        lock(&lock(&self.0)[index].points).push((frame as i32, position));
    }

    /// Where each parameter ends up.
    pub fn last_positions(&self) -> Vec<(u32, f64)> {
        let last = |queue: &ComWrapper<Queue>| Some((queue.id, lock(&queue.points).last()?.1));
        lock(&self.0).iter().filter_map(last).collect()
    }
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        lock(&self.0).len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        lock(&self.0).get(index as usize).map_or(std::ptr::null_mut(), borrow)
    }

    unsafe fn addParameterData(&self, id: *const u32, index: *mut i32) -> *mut IParamValueQueue {
        unsafe {
            *index = self.index_of(*id) as i32;
            self.getParameterData(*index)
        }
    }
}
