//! The factory presets as `.vstpreset` files, for a host's own menu.
//!
//! A file holds only its preset's name, in the form of the plugin's state. The plugin then
//! loads that sound as its own browser does, and leaves the rig alone.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use gatefold_dsp::Entry;

use crate::{output, presets};

/// The maker's name, under which hosts list the plugins and look for their presets.
pub const VENDOR: &str = "Gatefold";
/// The field of a state that names a factory preset.
pub const FIELD: &str = "preset";

/// What a VST3 host knows an entry by. Projects hold it, so it never changes.
pub const fn class_id(entry: Entry) -> [u8; 16] {
    match entry {
        Entry::Instrument => *b"GatefoldSynth001",
        Entry::Effect => *b"GatefoldEffect01",
        _ => *b"GatefoldShuffle1",
    }
}

/// Where hosts look for the user's VST3 presets.
pub fn user_folder() -> Option<PathBuf> {
    Some(if cfg!(windows) {
        dirs::document_dir()?.join("VST3 Presets")
    } else if cfg!(target_os = "macos") {
        dirs::home_dir()?.join("Library/Audio/Presets")
    } else {
        dirs::home_dir()?.join(".vst3/presets")
    })
}

/// A header, the component's state, and the list of chunks.
pub fn bytes(entry: Entry, name: &str) -> Vec<u8> {
    const HEADER: u64 = 48;
    let version = env!("CARGO_PKG_VERSION");
    let state =
        format!(r#"{{"version":"{version}","params":{{}},"fields":{{"{FIELD}":"{name}"}}}}"#);
    let class: String = class_id(entry).iter().map(|byte| format!("{byte:02X}")).collect();
    let (one, size) = (1_u32.to_le_bytes(), state.len() as u64);
    let header = [b"VST3", &one[..], class.as_bytes(), &(HEADER + size).to_le_bytes()].concat();
    let list = [b"List", &one[..], b"Comp", &HEADER.to_le_bytes(), &size.to_le_bytes()].concat();
    [header, state.into_bytes(), list].concat()
}

/// Writes each plugin's presets to `Gatefold/PLUGIN` in `folder`, and gives their number.
pub fn write_all(folder: &Path) -> Result<usize> {
    let mut count = 0;
    for entry in [Entry::Instrument, Entry::Effect, Entry::Shuffle] {
        let folder = folder.join(VENDOR).join(entry.name());
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        for preset in presets::factory_for(entry) {
            // A host saves the user's presets here too, under names of their choosing.
            let name = format!("{} - {}.vstpreset", preset.category, presets::title(&preset.name));
            let bytes = bytes(entry, &preset.name);
            output::write_whole(&folder.join(name), &[], |file| Ok(file.write_all(&bytes)?))?;
            count += 1;
        }
    }
    Ok(count)
}
