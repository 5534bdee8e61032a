//! Saving, renaming and deleting the user's presets. No file is ever destroyed.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use gatefold_engine::patch_file;
use gatefold_engine::presets::{self, Preset};

use super::item::{file_key, stem};
use super::{Current, Library};
use crate::editor::history::Change;
use crate::editor::memo::Memo;
use crate::editor::session::EditSession;

/// The folder, beside the presets, that keeps those that were deleted or replaced.
const BIN: &str = ".deleted";

/// Where a user preset of this name goes. It refuses what is no file name on some system.
pub fn user_file(name: &str) -> Result<PathBuf> {
    let name = name.trim();
    let name = name.strip_suffix(".toml").unwrap_or(name);
    ensure!(!name.is_empty(), "Give the preset a name.");
    ensure!(name.len() <= 200, "That name is too long.");
    ensure!(!name.starts_with('.'), "A name cannot start with a full stop.");
    let is_reserved = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
    ensure!(!name.contains(is_reserved), r#"A name cannot hold / \ : * ? " < > or |."#);
    let folder = presets::user_folder()
        .context("This system has no folder for presets. Set GATEFOLD_PRESETS.")?;
    Ok(folder.join(format!("{name}.toml")))
}

pub(super) fn make_folder_for(file: &Path) -> Result<()> {
    let folder = file.parent().unwrap_or(file);
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))
}

/// A free place for `file` in the bin.
fn binned(file: &Path) -> PathBuf {
    let place = |count| file.with_file_name(BIN).join(format!("{} {count}.toml", stem(file)));
    (1..).map(place).find(|place| !place.exists()).unwrap_or_default()
}

fn is_binned(file: &Path) -> bool {
    file.parent().is_some_and(|folder| folder.ends_with(BIN))
}

impl Library {
    /// Saves the sound under the category, description and author of `heading`.
    pub fn save(
        &mut self,
        session: &mut EditSession,
        memo: &mut Memo,
        file: &Path,
        mut heading: Preset,
    ) -> Result<()> {
        make_folder_for(file)?;
        if file.is_file() {
            let copy = binned(file);
            make_folder_for(&copy)?;
            fs::copy(file, &copy).with_context(|| format!("cannot write {}", copy.display()))?;
        }
        heading.patch = session.sound();
        patch_file::save_preset(file, &heading)?;
        let (saved, file) = (Arc::new(heading.patch), Some(file.to_owned()));
        session.edit_set_list(|list| {
            let listed = list.sounds.iter_mut().filter(|sound| sound.file == file);
            listed.for_each(|sound| sound.patch = saved.clone());
        });
        let name = file.as_deref().map(stem).unwrap_or_default();
        self.choose(memo, Current { name, file, loaded: Some(saved) });
        let noted = self.notes.change(|notes| notes.author = heading.author);
        self.rescan();
        noted
    }

    pub fn rename(
        &mut self,
        session: &mut EditSession,
        memo: &mut Memo,
        [from, to]: [PathBuf; 2],
    ) -> Result<()> {
        self.move_file(&from, &to)?;
        let (name, file) = (stem(&to), Some(to.clone()));
        session.edit_set_list(|list| {
            for sound in list.sounds.iter_mut().filter(|sound| sound.file.as_ref() == Some(&from)) {
                (sound.name, sound.file) = (name.clone(), file.clone());
            }
        });
        if memo.file.as_ref() == Some(&from) {
            self.change_current(session, memo, Current { name, file, ..self.current(memo) });
        }
        session.step().file = Some(Change { from, to });
        Ok(())
    }

    pub fn delete(&mut self, session: &mut EditSession, file: &Path) {
        let (from, to) = (file.to_owned(), binned(file));
        match self.move_file(&from, &to) {
            Ok(()) => {
                session.tell(format!("Deleted {}. Undo brings it back.", stem(file)));
                session.step().file = Some(Change { from, to });
            }
            Err(error) => session.fail(error),
        }
    }

    /// Moves a preset, but never onto another. A favourite stays one.
    pub fn move_file(&mut self, from: &Path, to: &Path) -> Result<()> {
        let cannot = || format!("cannot move {} to {}", from.display(), to.display());
        // On some disks a name in other capitals is the same file.
        let is_taken = to.exists() && !gatefold_engine::output::is_input(to, from);
        ensure!(!is_taken, "{}: that file exists", cannot());
        make_folder_for(to)?;
        fs::rename(from, to).with_context(cannot)?;
        self.rescan();
        if is_binned(from) || is_binned(to) || !self.notes.favourites.contains(&file_key(from)) {
            return Ok(());
        }
        self.notes.change(|notes| {
            notes.favourites.remove(&file_key(from));
            notes.favourites.insert(file_key(to));
        })
    }
}
