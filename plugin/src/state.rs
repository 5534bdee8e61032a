//! What a host saves with a project, and how it is checked on its way back.
//!
//! It is the framework's JSON in both formats: the host's parameters, and these fields.
//!
//! | Field      | Holds                                                           |
//! |------------|-----------------------------------------------------------------|
//! | `patch`    | the sound as a patch file, with its version and MIDI bindings   |
//! | `checksum` | the CRC-32 of `patch`, in hex                                   |
//! | `editor`   | the editor's memo                                               |
//! | `rig`      | the set list, and which bindings are the preset's own, as JSON  |
//! | `preset`   | in a `.vstpreset` file and alone: a factory preset's name       |
//!
//! `patch` decides the sound. It differs from the host's parameters where a MIDI
//! controller moved last.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, ensure};
use gatefold_dsp::{Entry, Param, Patch, Range};
use gatefold_engine::{patch_file, vst3_preset};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use serde::{Deserialize, Serialize};

use crate::editor::{factory_patch, factory_preset_in, memo_for_preset};
use crate::guard::guard;
use crate::set_list::SetList;
use crate::shared::{ENDLESS, Shared};
use crate::tables::Tables;

const PATCH: &str = "patch";
const CHECKSUM: &str = "checksum";
const EDITOR: &str = "editor";
const RIG: &str = "rig";
/// Never saved. It carries the reason for a refusal from [`screen`] to the instance.
const REFUSED: &str = "refused";

type Fields = BTreeMap<String, String>;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Rig {
    /// The keys of the parameters whose bindings came with the preset.
    preset_bindings: Vec<String>,
    set_list: SetList,
    place: Option<usize>,
}

pub fn rig_text(shared: &Shared) -> String {
    let Tables { bindings, set_list, .. } = shared.tables();
    let bound = Param::all().filter(|param| bindings.is_of_preset(*param));
    let preset_bindings = bound.map(|param| param.key().to_owned()).collect();
    let rig = Rig { preset_bindings, set_list: (*set_list).clone(), place: shared.place() };
    serde_json::to_string(&rig).unwrap_or_default()
}

/// `tables` with the rig that `text` holds. The first release saved none: then a binding is the
/// preset's if the factory preset that `memo` names has the same.
pub fn with_rig(shared: &Shared, mut tables: Tables, text: Option<&str>, memo: &str) -> Tables {
    let mut rig = text.map_or_else(Rig::default, |text| {
        serde_json::from_str(text).unwrap_or_else(|error| {
            shared.notify(format!("The saved set list was not loaded: {error}"));
            Rig::default()
        })
    });
    if text.is_none()
        && let Ok(preset) = factory_patch(shared.entry(), &factory_preset_in(memo))
    {
        let mut saved = Patch::default();
        tables.copy_to(&mut saved);
        let kept = preset.bindings().filter(|own| saved.bindings().any(|it| it == *own));
        rig.preset_bindings = kept.map(|it| it.action().param().key().to_owned()).collect();
    }
    for param in Param::all() {
        let is_listed = rig.preset_bindings.iter().any(|key| key == param.key());
        tables.bindings.set_of_preset(param, is_listed);
    }
    shared.set_place(rig.place.filter(|place| *place < rig.set_list.sounds.len()));
    Tables { set_list: Arc::new(rig.set_list), ..tables }
}

/// Takes a factory preset from the host's own menu, and leaves the rig alone.
fn load_preset(shared: &Shared, name: &str) {
    let sound = match factory_patch(shared.entry(), name) {
        Ok(sound) => sound,
        Err(error) => return refuse(shared, &error.to_string()),
    };
    let values = || shared.entry().sound_params().map(|param| (param, sound.get(param)));
    let mut tables = shared.tables();
    tables.bindings.change_preset(&sound);
    shared.values.together(|| {
        for (host, value) in
            values().filter_map(|(it, value)| Some((shared.host_param(it)?, value)))
        {
            host.set_position(host.position_of(value));
        }
        shared.replace(values(), tables);
    });
    loaded(shared, memo_for_preset(&shared.memo(), name, None));
}

fn loaded(shared: &Shared, memo: String) {
    shared.set_memo(memo);
    shared.history().clear();
    shared.tail.store(ENDLESS, Ordering::Relaxed);
    shared.feed().wake();
}

fn checksum(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.as_bytes()))
}

fn read_patch(fields: &Fields) -> Result<Patch> {
    let text = fields.get(PATCH).context("they hold no patch")?;
    ensure!(fields.get(CHECKSUM) == Some(&checksum(text)), "they are damaged");
    patch_file::parse(text)
}

/// A value as the framework saves it.
fn saved_form(param: Param, value: f64) -> ParamValue {
    match param.range() {
        Range::Switch => ParamValue::Bool(value != 0.0),
        range @ Range::Continuous(..) => ParamValue::F32(range.position_of(value) as f32),
        _ => ParamValue::I32(value as i32),
    }
}

fn fits(param: Param, saved: &ParamValue) -> bool {
    match (saved_form(param, param.default_value()), saved) {
        (ParamValue::Bool(_), ParamValue::Bool(_)) => true,
        (ParamValue::F32(_), ParamValue::F32(position)) => (0.0..=1.0).contains(position),
        (ParamValue::I32(_), ParamValue::I32(step)) => {
            let (least, most) = param.spec().host_range().bounds();
            (least..=most).contains(&f64::from(*step))
        }
        _ => false,
    }
}

fn complete(entry: Entry, state: &mut PluginState) -> Result<()> {
    let patch = read_patch(&state.fields)?;
    for (key, saved) in &state.params {
        let param = entry.params().find(|param| param.key() == key).with_context(|| {
            format!("this version of {} has no parameter `{key}`", entry.name())
        })?;
        ensure!(fits(param, saved), "{key} is out of range");
    }
    for param in entry.params() {
        let from_patch = || saved_form(param, patch.get(param));
        state.params.entry(param.key().to_owned()).or_insert_with(from_patch);
    }
    state.fields.remove(REFUSED);
    Ok(())
}

/// Checks a state before the framework loads it, and adds the parameters that it
/// lacks. The framework cannot refuse one, so a bad state is emptied instead.
pub fn screen(entry: Entry, state: &mut PluginState) {
    let outcome = guard(|| complete(entry, state)).context("reading them failed").flatten();
    if let Err(error) = outcome {
        state.params.clear();
        state.fields = Fields::from([(REFUSED.to_owned(), format!("{error:#}"))]);
    }
}

/// The state of an instance.
pub fn save(shared: &Shared) -> PluginState {
    let params = shared.host_params.iter().map(|host| {
        let saved = match saved_form(host.param, host.resting()) {
            // A position need not come back from its value.
            ParamValue::F32(_) => ParamValue::F32(host.position()),
            ParamValue::I32(_) => ParamValue::I32(
                host.param.spec().host_range().value_at(host.position().into()) as i32,
            ),
            switch => switch,
        };
        (host.param.key().to_owned(), saved)
    });
    let version = env!("CARGO_PKG_VERSION").to_owned();
    PluginState { version, params: params.collect(), fields: save_fields(shared) }
}

/// Takes a whole state, or tells the user why not.
pub fn load(shared: &Shared, mut state: PluginState) {
    if let Some(name) = state.fields.get(vst3_preset::FIELD) {
        return load_preset(shared, name);
    }
    screen(shared.entry(), &mut state);
    shared.values.together(|| {
        for host in &shared.host_params {
            host.set_position(match state.params.get(host.param.key()) {
                Some(&ParamValue::F32(position)) => position,
                Some(&ParamValue::I32(step)) => {
                    host.param.spec().host_range().position_of(step.into()) as f32
                }
                Some(&ParamValue::Bool(on)) => host.position_of(on.into()),
                _ => continue,
            });
        }
        load_fields(shared, &state.fields);
    });
}

/// Tells the user why a state was not loaded.
pub fn refuse(shared: &Shared, reason: &str) {
    shared.notify(format!("The saved settings were not loaded: {reason}"));
}

fn save_fields(shared: &Shared) -> Fields {
    let mut patch = shared.patch();
    // A host's modulation is not part of the sound that is saved.
    for host in &shared.host_params {
        if patch.get(host.param) == host.modulated() {
            patch.set_nearest(host.param, host.resting());
        }
    }
    let text = patch_file::to_text(&patch);
    let fields =
        [(CHECKSUM, checksum(&text)), (PATCH, text), (EDITOR, shared.memo()), (RIG, shared.rig())];
    fields.into_iter().map(|(name, text)| (name.to_owned(), text)).collect()
}

fn load_fields(shared: &Shared, fields: &Fields) {
    let Ok(patch) = read_patch(fields) else {
        let reason = fields.get(REFUSED).map_or("they are damaged", String::as_str);
        return refuse(shared, reason);
    };
    let values = Param::all().map(|param| match shared.host_param(param) {
        Some(host) if host.resting() == patch.get(param) => (param, host.modulated()),
        _ => (param, patch.get(param)),
    });
    let memo = fields.get(EDITOR).cloned().unwrap_or_default();
    let tables = Tables::default().with(&patch);
    shared.replace(values, with_rig(shared, tables, fields.get(RIG).map(String::as_str), &memo));
    loaded(shared, memo);
}

// SAFETY: the pointers are into `host_params`, which never changes once built.
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let params = self.host_params.iter().map(|host| (host.param, host.pointer()));
        params.map(|(param, at)| (param.key().into(), at, param.module().name().into())).collect()
    }

    fn serialize_fields(&self) -> Fields {
        guard(|| save_fields(self)).unwrap_or_default()
    }

    fn deserialize_fields(&self, fields: &Fields) {
        guard(|| load_fields(self, fields));
    }
}
