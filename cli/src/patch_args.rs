//! `--patch`, `--set` and the tuning, which several commands share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use gatefold_dsp::{Param, Patch};
use gatefold_engine::{patch_file, presets, scala};

#[derive(clap::Args)]
pub struct PatchArgs {
    /// A preset's name, or a patch file [default: init]
    #[arg(long, value_name = "NAME|FILE")]
    pub patch: Option<PathBuf>,
    /// Change one setting, as in synth.cutoff=800; `gatefold params` lists them
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
}

impl PatchArgs {
    /// The file that the patch is read from, unless it is a factory preset.
    pub fn file(&self) -> Option<PathBuf> {
        self.patch.as_deref().and_then(presets::file)
    }

    /// The patch, with the settings applied in order.
    pub fn load(&self) -> Result<Patch> {
        let mut patch = presets::open(self.patch.as_deref().unwrap_or(Path::new("init")))?.patch;
        for setting in &self.settings {
            patch_file::apply(&mut patch, setting)?;
        }
        Ok(patch)
    }
}

#[derive(clap::Args)]
pub struct TuningArgs {
    /// A Scala scale for the studio voice, in place of the patch's tuning
    #[arg(long, value_name = "FILE.scl")]
    pub tuning: Option<PathBuf>,
    /// A Scala keyboard map [default: a key for each degree, from middle C]
    #[arg(long, value_name = "FILE.kbm")]
    pub keyboard_map: Option<PathBuf>,
}

impl TuningArgs {
    pub fn apply(&self, mut patch: Patch) -> Result<Patch> {
        if self.tuning.is_some() || self.keyboard_map.is_some() {
            patch.set_tuning(&scala::load(self.tuning.as_deref(), self.keyboard_map.as_deref())?);
        }
        let voice = const { Param::named("synth.voice") };
        if !patch.tuning().is_equal() && patch.get(voice) != voice.default_value() {
            say!("warning: only the studio voice follows a tuning");
        }
        Ok(patch)
    }
}
