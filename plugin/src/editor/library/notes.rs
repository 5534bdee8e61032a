//! What the user's folder of presets remembers for every project: favourites and their name.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use gatefold_engine::{output, presets};
use serde::{Deserialize, Serialize};

use super::files::make_folder_for;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Notes {
    /// The keys of items.
    pub favourites: BTreeSet<String>,
    /// The author of the preset that was last saved.
    pub author: String,
}

fn file() -> Option<PathBuf> {
    Some(presets::user_folder()?.join(".library.json"))
}

impl Notes {
    pub fn read() -> Self {
        let bytes = file().and_then(|file| fs::read(file).ok()).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    /// Makes a change to what is on the disk now, which another instance may have written.
    pub fn change(&mut self, change: impl FnOnce(&mut Self)) -> Result<()> {
        let before = Self::read();
        self.clone_from(&before);
        change(self);
        if *self == before {
            return Ok(());
        }
        let file = file().context("this system has no folder for presets; set GATEFOLD_PRESETS")?;
        make_folder_for(&file)?;
        output::write_whole(&file, &[], |to| Ok(serde_json::to_writer_pretty(to, self)?))
    }
}
