//! One preset in the list.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use gatefold_dsp::{Entry, Module, Patch};
use gatefold_engine::patch_file;
use gatefold_engine::presets::{self, INIT, Preset};

use crate::Shared;
use crate::editor::memo::Memo;
use crate::editor::strip;

#[derive(Clone)]
pub struct Item {
    pub preset: Arc<Preset>,
    /// A user preset's file, which is read afresh when it is chosen.
    pub file: Option<PathBuf>,
}

impl Item {
    /// `None` if it is another plugin's preset. A broken file is listed, with its error.
    pub fn of_file(entry: Entry, file: PathBuf) -> Option<Self> {
        let preset = match patch_file::load_preset(&file) {
            Ok(preset) if preset.entry() != entry => return None,
            Ok(preset) => preset,
            Err(error) => {
                let mut broken = Preset::new(&stem(&file), Patch::default());
                broken.description = format!("It cannot be read: {}", error.root_cause());
                broken
            }
        };
        Some(Self { preset: Arc::new(preset), file: Some(file) })
    }

    pub fn title(&self) -> String {
        display(&self.preset.name, self.file.as_deref())
    }

    /// What tells it from every other, on any machine.
    pub fn key(&self) -> String {
        self.file.as_deref().map_or_else(|| self.preset.name.clone(), file_key)
    }

    pub fn is_current(&self, memo: &Memo) -> bool {
        let name = &self.preset.name;
        self.file == memo.file && (*name == memo.preset || name == INIT && memo.preset.is_empty())
    }

    /// The modules of `entry` that it switches on, in signal order.
    pub fn modules(&self, entry: Entry) -> Vec<Module> {
        let patch = &self.preset.patch;
        strip::in_order(patch).filter(|&module| entry.has(module) && patch.is_on(module)).collect()
    }
}

pub fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn file_key(file: &Path) -> String {
    format!("{}.toml", stem(file))
}

/// A preset's name as the panel prints it. Users' names are left as they typed them.
pub fn display(name: &str, file: Option<&Path>) -> String {
    match file {
        Some(_) => name.to_owned(),
        None => presets::title(if name.is_empty() { INIT } else { name }),
    }
}

/// Init is the sound of a new instance, which differs by entry.
pub fn factory_patch(entry: Entry, name: &str) -> Result<Patch> {
    if name.is_empty() || name == INIT {
        return Ok(Shared::initial_patch(entry));
    }
    let preset = presets::factory().iter().find(|preset| preset.name == name);
    Ok(preset.with_context(|| format!("there is no factory preset `{name}`"))?.patch.clone())
}

pub fn read(entry: Entry, name: &str, file: Option<&Path>) -> Result<Patch> {
    file.map_or_else(|| factory_patch(entry, name), patch_file::load)
}
