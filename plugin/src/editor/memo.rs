//! What the panel keeps in the saved project, besides the patch.

use std::path::{Path, PathBuf};

use egui::Vec2;
use serde::{Deserialize, Serialize};

use super::{LEAST_SIZE, SIZE};

/// The sizes that the panel is drawn at, over the system's own scale.
pub const ZOOMS: [f32; 6] = [0.8, 1.0, 1.25, 1.5, 1.75, 2.0];

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Memo {
    /// The name of the preset that was last loaded or saved.
    pub preset: String,
    /// Its file, unless it is a factory preset.
    pub file: Option<PathBuf>,
    /// The key of the page that is on show.
    pub page: String,
    /// The key of the module that was last on show.
    pub module: String,
    /// The name of the synth's tab that was last on show.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub tab: String,
    /// The files that a scale and a keyboard map were last read from. The patch holds the tuning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tuning_files: Option<[Option<PathBuf>; 2]>,
    /// The keys of the effects that keep their cards while they are off.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub effects: Vec<String>,
    pub board: String,
    pub export_folder: Option<PathBuf>,
    pub zoom: Option<f32>,
    /// In points.
    pub size: Option<[f32; 2]>,
}

impl Memo {
    /// Text that cannot be read costs only the window's size and the preset's name.
    pub fn parse(text: &str) -> Self {
        serde_json::from_str(text).unwrap_or_default()
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn zoom(&self) -> f32 {
        self.zoom.filter(|zoom| ZOOMS.contains(zoom)).unwrap_or(1.0)
    }

    pub fn size(&self) -> Vec2 {
        self.size.map_or(SIZE, Vec2::from).clamp(LEAST_SIZE, 3.0 * SIZE)
    }
}

/// The memo `text`, after a preset has been loaded with no help from the panel.
pub fn memo_for_preset(text: &str, name: &str, file: Option<&Path>) -> String {
    let (preset, file) = (name.to_owned(), file.map(Path::to_owned));
    Memo { preset, file, effects: Vec::new(), ..Memo::parse(text) }.text()
}

/// The name of the factory preset in the memo `text`, or else an empty one.
pub fn factory_preset_in(text: &str) -> String {
    let Memo { preset, file, .. } = Memo::parse(text);
    if file.is_none() { preset } else { String::new() }
}
