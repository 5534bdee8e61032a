//! The parameters that a VST3 host sees: the entry's, then a hidden one for each MIDI
//! controller on each channel, since VST3 sends controllers no other way.

use std::sync::atomic::Ordering::Relaxed;

use gatefold_dsp::Message;
use nice_plug::prelude::NoteEvent;
use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::text::{self, wide};
use super::{answer, fill, view};
use crate::guard::guard;
use crate::params::{BYPASS, HostParam, full_name};

const PRESSURE: u8 = ControllerNumbers_::kAfterTouch as u8;
const BEND: u8 = ControllerNumbers_::kPitchBend as u8;
const PROGRAM: u8 = ControllerNumbers_::kCtrlProgramChange as u8;
const PER_CHANNEL: u32 = BEND as u32 + 1;
const MIDI_COUNT: u32 = 16 * PER_CHANNEL + 16;
/// They take the last IDs that a plugin may use. Projects hold these, so more kinds of
/// message need a range of their own.
const FIRST_CONTROLLER_ID: u32 = (1 << 31) - 16 * PER_CHANNEL;
/// Program change has one for each channel, below those.
const FIRST_PROGRAM_ID: u32 = FIRST_CONTROLLER_ID - 16;
/// What each of them always reads. No controller can be there: it is step 63.5.
pub const MIDI_AT_REST: f64 = 0.5;

/// One of the hidden parameters.
#[derive(Clone, Copy)]
pub struct MidiParam {
    channel: u8,
    /// A controller, [`PRESSURE`], [`BEND`] or [`PROGRAM`].
    number: u8,
}

impl MidiParam {
    /// A controller that MIDI leaves undefined.
    pub const UNUSED: Self = Self { channel: 15, number: 119 };

    pub fn with_id(id: u32) -> Option<Self> {
        let index = id.checked_sub(FIRST_PROGRAM_ID).filter(|index| *index < MIDI_COUNT)?;
        Self::at((index + MIDI_COUNT - 16) % MIDI_COUNT)
    }

    /// The one at this place in the list: the controllers come first.
    fn at(index: u32) -> Option<Self> {
        let (channel, number) = match index.checked_sub(16 * PER_CHANNEL) {
            Some(channel) => (channel, PROGRAM),
            None => (index / PER_CHANNEL, (index % PER_CHANNEL) as u8),
        };
        (channel < 16).then_some(Self { channel: channel as u8, number })
    }

    pub fn id(self) -> u32 {
        match self.number {
            PROGRAM => FIRST_PROGRAM_ID + u32::from(self.channel),
            number => {
                FIRST_CONTROLLER_ID + u32::from(self.channel) * PER_CHANNEL + u32::from(number)
            }
        }
    }

    /// Whether it chooses the parameter that data entry sets.
    pub fn selects(self) -> bool {
        (Message::NRPN_LOW..=Message::RPN_HIGH).contains(&self.number)
    }

    fn name(self) -> String {
        let channel = self.channel + 1;
        match self.number {
            PRESSURE => format!("MIDI Ch. {channel} Channel Pressure"),
            BEND => format!("MIDI Ch. {channel} Pitch Bend"),
            PROGRAM => format!("MIDI Ch. {channel} Program Change"),
            number => format!("MIDI Ch. {channel} CC {number}"),
        }
    }

    /// Ardour reads them all after loading a state, and sends them back at the start of
    /// a block. That is no event: it would undo the state.
    pub fn event(self, timing: u32, value: f32) -> Option<NoteEvent<()>> {
        let channel = self.channel;
        match self.number {
            _ if !value.is_finite() => None,
            // The middle is the wheel's own rest.
            BEND => Some(NoteEvent::MidiPitchBend { timing, channel, value }),
            _ if timing == 0 && f64::from(value) == MIDI_AT_REST => None,
            PRESSURE => Some(NoteEvent::MidiChannelPressure { timing, channel, pressure: value }),
            PROGRAM => {
                let program = (value.clamp(0.0, 1.0) * 127.0).round() as u8;
                Some(NoteEvent::MidiProgramChange { timing, channel, program })
            }
            cc => Some(NoteEvent::MidiCC { timing, channel, cc, value }),
        }
    }
}

fn info(id: u32, name: &str, flags: i32) -> ParameterInfo {
    ParameterInfo {
        id,
        title: wide(name),
        shortTitle: wide(name),
        units: wide(""),
        stepCount: 0,
        defaultNormalizedValue: 0.0,
        unitId: kRootUnitId,
        flags,
    }
}

impl Component {
    fn host_params(&self) -> &[HostParam] {
        &self.controller.shared.host_params
    }

    fn host_param(&self, id: u32) -> Option<&HostParam> {
        self.host_params().get(self.controller.shared.index_of(id)?)
    }

    fn describe(&self, index: usize) -> Option<ParameterInfo> {
        let Some(host) = self.host_params().get(index) else {
            let midi = MidiParam::at((index - self.host_params().len()) as u32)?;
            return Some(info(midi.id(), &midi.name(), kIsReadOnly | kIsHidden));
        };
        let flags = kCanAutomate | if host.param == BYPASS { kIsBypass } else { 0 };
        Some(ParameterInfo {
            stepCount: host.steps().unwrap_or(0) as i32,
            defaultNormalizedValue: host.default_position().into(),
            unitId: self.unit_of(host.param.module()),
            ..info(host.id, &full_name(host.param), flags)
        })
    }
}

// SAFETY, for each use of `pointer`: the parameter lives as long as `self`.
impl IEditControllerTrait for Component {
    /// The processor is the same object, and has taken it.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    /// The controller has no state of its own.
    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        self.host_params().len() as i32 + MIDI_COUNT as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        unsafe { fill(info, || self.describe(index.try_into().ok()?)) }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: u32,
        position: f64,
        text: *mut String128,
    ) -> tresult {
        unsafe {
            fill(text, || {
                let pointer = self.host_param(id).filter(|_| position.is_finite())?.pointer();
                Some(wide(&pointer.normalized_value_to_string(position as f32, false)))
            })
        }
    }

    unsafe fn getParamValueByString(
        &self,
        id: u32,
        text: *mut TChar,
        position: *mut f64,
    ) -> tresult {
        answer(|| unsafe {
            let read =
                self.host_param(id)?.pointer().string_to_normalized_value(&text::read(text)?);
            Some(read.map_or(kResultFalse, |read| fill(position, || Some(read.into()))))
        })
    }

    unsafe fn normalizedParamToPlain(&self, id: u32, position: f64) -> f64 {
        let plain =
            || unsafe { Some(self.host_param(id)?.pointer().preview_plain(position as f32)) };
        guard(plain).flatten().map_or(position, f64::from)
    }

    unsafe fn plainParamToNormalized(&self, id: u32, plain: f64) -> f64 {
        let position =
            || unsafe { Some(self.host_param(id)?.pointer().preview_normalized(plain as f32)) };
        guard(position).flatten().map_or(plain, f64::from)
    }

    unsafe fn getParamNormalized(&self, id: u32) -> f64 {
        self.controller.serve();
        let index = self.controller.shared.index_of(id);
        index.map_or(MIDI_AT_REST, |index| self.controller.position(index).into())
    }

    unsafe fn setParamNormalized(&self, id: u32, position: f64) -> tresult {
        answer(|| {
            if let Some(index) = self.controller.shared.index_of(id) {
                self.controller.show(index, position as f32, self.is_processing.load(Relaxed));
            } else {
                MidiParam::with_id(id)?;
                self.controller.serve();
            }
            Some(kResultOk)
        })
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        answer(|| {
            let handler = unsafe { ComRef::from_raw(handler) };
            self.controller.set_handler(handler.map(|it| it.to_com_ptr()));
            Some(kResultOk)
        })
    }

    /// With no view, a host shows controls of its own.
    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        guard(|| view::create(self.controller.clone())).flatten().unwrap_or_default()
    }
}

impl IMidiMappingTrait for Component {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        channel: i16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        match (bus, u8::try_from(channel), u8::try_from(number)) {
            (0, Ok(channel @ ..16), Ok(number @ ..=PROGRAM)) => unsafe {
                fill(id, || Some(MidiParam { channel, number }.id()))
            },
            _ => kResultFalse,
        }
    }
}

#[cfg(test)]
mod tests {
    use nice_plug::prelude::PluginApi;

    use super::*;
    use crate::midi_in::{Command, Keys};

    #[test]
    fn a_host_moves_every_step_of_a_controller_but_cannot_restore_it() {
        let heard = |value| {
            let (event, mut heard) = (MidiParam { channel: 0, number: 74 }.event(0, value)?, None);
            Keys::new().translate(event, PluginApi::Vst3, |command| heard = Some(command));
            heard
        };
        for step in 0..128 {
            assert_eq!(
                heard(f32::from(step) / 127.0),
                Some(Command::Play(Message::control(0, 74, step)))
            );
        }
        assert_eq!(heard(MIDI_AT_REST as f32), None);
    }
}
