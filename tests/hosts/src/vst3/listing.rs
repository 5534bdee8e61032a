//! What a project stores of a VST3, as text.

use std::mem;
use std::path::Path;
use std::sync::Arc;

use gatefold_dsp::Entry;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass};
use vst3::Steinberg::Vst::{IEditControllerTrait, ParameterInfo};
use vst3::Steinberg::kResultOk;

use super::Vst3Instance;
use super::module::text;
use crate::calls::Calls;

/// A class ID in the order that projects write it. Windows holds its first half as numbers.
fn class_id(mut id: [u8; 16]) -> String {
    if cfg!(windows) {
        [0..4, 4..6, 6..8].into_iter().for_each(|number| id[number].reverse());
    }
    String::from_utf8_lossy(&id).into_owned()
}

/// Lines that describe `entry` in a VST3 `bundle`: its class, the IDs of each MIDI channel's
/// controllers, and the ID, steps and default of each parameter that can be automated.
pub fn vst3_listing(bundle: &Path, entry: Entry) -> Vec<String> {
    let plugin = Vst3Instance::new(bundle, entry, Arc::new(Calls::new()));
    let mut classes = plugin.module.classes().into_iter().enumerate();
    let (index, class) =
        classes.find(|(_, class)| text(&class.name) == entry.name()).expect("the entry exists");
    let id = class_id(class.cid.map(|byte| byte.to_ne_bytes()[0]));
    let (category, kinds) = (text(&class.category), text(&class.subCategories));
    let mut lines = vec![format!("class {index}: {id}, {category}, {kinds}")];

    for (channel, ids) in (1..).zip(plugin.controllers.iter()) {
        let [ids @ .., program] = ids;
        lines.extend(program.map(|id| format!("channel {channel}, program change: {id:08x}")));
        let ids: Vec<_> = ids.iter().flatten().copied().collect();
        let runs = ids.chunk_by(|id, next| id + 1 == *next);
        let runs: Vec<_> = runs.map(|run| format!("{:08x}+{}", run[0], run.len())).collect();
        lines.push(format!("channel {channel}: {}", runs.join(" ")));
    }

    // SAFETY: the record is plain data, and each index is in range.
    unsafe {
        for index in 0..plugin.controller.getParameterCount() {
            let mut info = mem::zeroed();
            assert_eq!(plugin.controller.getParameterInfo(index, &mut info), kResultOk);
            let ParameterInfo { id, stepCount: steps, defaultNormalizedValue: default, .. } = info;
            if info.flags & kCanAutomate != 0 {
                let bypass = if info.flags & kIsBypass != 0 { ", bypass" } else { "" };
                lines.push(format!("{id:08x}: {steps} steps, default {default:.5}{bypass}"));
            }
        }
    }
    lines
}
