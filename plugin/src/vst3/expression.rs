//! VST3's note expressions: which there are, and their values in CLAP's units.

use gatefold_dsp::Entry;
use gatefold_dsp::midi::NoteExpression;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::kIsBipolar;
use vst3::Steinberg::Vst::PhysicalUITypeIDs_::{kPUIXMovement, kPUIYMovement};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::text::{self, wide};
use super::{answer, fill};

/// One of VST3's own kinds. A position `p` from 0 to 1 is the value `least + span·p`.
pub struct Kind {
    pub id: u32,
    pub kind: NoteExpression,
    name: &'static str,
    unit: &'static str,
    least: f64,
    span: f64,
    resting: f64,
}

const fn share(id: u32, kind: NoteExpression, name: &'static str, resting: f64) -> Kind {
    Kind { id, kind, name, unit: "", least: 0.0, span: 1.0, resting }
}

/// In the order of [`NoteExpression::ALL`].
const KINDS: [Kind; 6] = [
    Kind {
        unit: "st",
        least: -120.0,
        span: 240.0,
        ..share(kTuningTypeID as u32, NoteExpression::Tuning, "Tuning", 0.5)
    },
    Kind { span: 4.0, ..share(kVolumeTypeID as u32, NoteExpression::Volume, "Volume", 0.25) },
    share(kPanTypeID as u32, NoteExpression::Pan, "Pan", 0.5),
    share(kBrightnessTypeID as u32, NoteExpression::Brightness, "Brightness", 0.5),
    share(kExpressionTypeID as u32, NoteExpression::Expression, "Expression", 1.0),
    share(kVibratoTypeID as u32, NoteExpression::Vibrato, "Vibrato", 0.0),
];

impl Kind {
    pub fn with_id(id: u32) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.id == id)
    }

    pub fn of(kind: NoteExpression) -> &'static Self {
        &KINDS[kind as usize]
    }

    pub fn value_at(&self, position: f64) -> f64 {
        self.least + self.span * position
    }

    pub fn position_of(&self, value: f64) -> f64 {
        ((value - self.least) / self.span).clamp(0.0, 1.0)
    }
}

impl Component {
    fn expressions(&self, bus: i32) -> &'static [Kind] {
        if bus == 0 && self.controller.shared.entry() != Entry::Effect { &KINDS } else { &[] }
    }
}

impl INoteExpressionControllerTrait for Component {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _: i16) -> i32 {
        self.expressions(bus).len() as i32
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: i32,
        _: i16,
        index: i32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        let describe = || {
            let kind = self.expressions(bus).get(usize::try_from(index).ok()?)?;
            Some(NoteExpressionTypeInfo {
                typeId: kind.id,
                title: wide(kind.name),
                shortTitle: wide(kind.name),
                units: wide(kind.unit),
                unitId: -1,
                valueDesc: NoteExpressionValueDescription {
                    defaultValue: kind.resting,
                    minimum: 0.0,
                    maximum: 1.0,
                    stepCount: 0,
                },
                associatedParameterId: kNoParamId,
                flags: if kind.resting == 0.5 { kIsBipolar as i32 } else { 0 },
            })
        };
        unsafe { fill(info, describe) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _: i32,
        _: i16,
        id: u32,
        position: f64,
        text: *mut String128,
    ) -> tresult {
        unsafe {
            fill(text, || Some(wide(&format!("{:.2}", Kind::with_id(id)?.value_at(position)))))
        }
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _: i32,
        _: i16,
        id: u32,
        text: *const TChar,
        position: *mut f64,
    ) -> tresult {
        let read = || {
            let value = unsafe { text::read(text) }?.trim().parse().ok();
            Some(Kind::with_id(id)?.position_of(value.filter(|it: &f64| it.is_finite())?))
        };
        unsafe { fill(position, read) }
    }
}

/// Tells a host what to make of an MPE controller's slides. Pressure has an event of its own.
impl INoteExpressionPhysicalUIMappingTrait for Component {
    unsafe fn getPhysicalUIMapping(
        &self,
        bus: i32,
        _: i16,
        list: *mut PhysicalUIMapList,
    ) -> tresult {
        answer(|| {
            let list = unsafe { list.as_mut() }.filter(|_| !self.expressions(bus).is_empty())?;
            for index in 0..list.count as usize {
                let map = unsafe { list.map.wrapping_add(index).as_mut() }?;
                map.noteExpressionTypeID = match map.physicalUITypeID {
                    id if id == kPUIXMovement as u32 => kTuningTypeID as u32,
                    id if id == kPUIYMovement as u32 => kBrightnessTypeID as u32,
                    _ => kInvalidTypeID as u32,
                };
            }
            Some(kResultOk)
        })
    }
}
