//! One instrument's patch, which is kept from one run to the next.

use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result};
use gatefold_dsp::{Param, Patch};
use gatefold_engine::patch_file;
use gatefold_engine::presets::Preset;
use gatefold_plugin::Shared;
use gatefold_plugin::editor::{Panel, Repaint};
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};

use crate::settings::{self, Instrument};

/// There is no DAW to tell of edits.
struct NoHost;

impl GuiContextInner for NoHost {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }
    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}
    unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}
    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}
    fn get_state(&self) -> PluginState {
        PluginState {
            version: String::new(),
            params: Default::default(),
            fields: Default::default(),
        }
    }
    fn set_state(&self, _: PluginState) {}
    fn request_restart(&self) {}
}

pub struct Session {
    pub shared: Arc<Shared>,
    pub panel: Panel,
    /// The files of the patch, the panel's memo and the rig.
    files: [String; 3],
    /// What they hold.
    saved: (Patch, String, String),
}

impl Session {
    /// Opens the instrument as it was left, or on `preset`. A problem is shown in the panel.
    pub fn open(instrument: Instrument, preset: Option<Preset>, repaint: Repaint) -> Self {
        let stem = if instrument == Instrument::Fx { "fx" } else { "synth" };
        let files = [".toml", "-panel.json", "-rig.json"].map(|end| format!("last-{stem}{end}"));
        let (shared, gui) = (Shared::new(instrument.entry()), GuiContext::new(Arc::new(NoHost)));
        let last = last_patch(&files[0]);
        if let Ok(patch) = &last {
            shared.load(&gui, patch);
        }
        shared.set_memo(settings::read(&files[1]).ok().flatten().unwrap_or_default());
        shared.set_rig(settings::read(&files[2]).ok().flatten().as_deref());
        let saved = contents(&shared);

        let packets = shared.feed().connect(|| true, move || repaint.request());
        let mut panel = Panel::new(shared.clone(), gui, packets);
        if let Some(preset) = preset {
            panel.load(preset);
        }
        if let Err(error) = last {
            panel.warn(&error);
        }
        Self { shared, panel, files, saved }
    }

    pub fn is_saved(&self) -> bool {
        self.saved == contents(&self.shared)
    }

    pub fn save(&mut self) -> Result<()> {
        if self.is_saved() {
            return Ok(());
        }
        self.saved = contents(&self.shared);
        settings::write(&self.files[0], &patch_file::to_text(&self.saved.0))?;
        settings::write(&self.files[1], &self.saved.1)?;
        settings::write(&self.files[2], &self.saved.2)
    }
}

fn contents(shared: &Shared) -> (Patch, String, String) {
    (shared.patch(), shared.memo(), shared.rig())
}

/// A file that cannot be read is moved aside, so that the next save does not destroy it.
fn last_patch(name: &str) -> Result<Patch> {
    let file = settings::path(name);
    if !file.exists() {
        // An instrument is mono, and may be in either socket.
        let mut patch = Patch::default();
        let input = const { Param::named("rack.input") };
        patch.set(input, input.parse("sum")?)?;
        return Ok(patch);
    }
    patch_file::load(&file).or_else(|error| {
        let aside = file.with_extension("toml.broken");
        fs::rename(&file, &aside).with_context(|| format!("{error:#}"))?;
        Err(error.context(format!("the last patch is kept as {}", aside.display())))
    })
}
