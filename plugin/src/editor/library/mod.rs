//! The presets on offer, and loading them.

mod files;
mod filter;
mod item;
mod notes;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gatefold_dsp::{Entry, Patch};
use gatefold_engine::presets::{self, INIT, Preset};

pub use files::user_file;
pub use filter::{Filter, Shelf};
pub use item::{Item, display, factory_patch, read};
pub use notes::Notes;

use super::history::Change;
use super::memo::Memo;
use super::session::EditSession;
use crate::set_list::Way;

/// The preset that the sound came from.
#[derive(Clone, PartialEq)]
pub struct Current {
    name: String,
    file: Option<PathBuf>,
    /// As it was loaded, to tell whether it has been edited.
    loaded: Option<Arc<Patch>>,
}

pub struct Library {
    entry: Entry,
    pub items: Vec<Item>,
    pub filter: Filter,
    pub notes: Notes,
    loaded: Option<Arc<Patch>>,
    /// The key of the item that was last tried, so that Next steps over a broken file.
    tried: Option<String>,
}

impl Library {
    pub fn new(entry: Entry) -> Self {
        let (items, filter, notes, loaded, tried) = Default::default();
        let mut library = Self { entry, items, filter, notes, loaded, tried };
        library.rescan();
        library
    }

    /// Takes up the preset that a project or a footswitch has chosen.
    pub fn follow(&mut self, session: &EditSession, memo: &Memo) {
        let listed = session.shared.place().and_then(|at| session.tables.set_list.sounds.get(at));
        let listed = listed.filter(|sound| sound.name == memo.preset && sound.file == memo.file);
        let read = || item::read(self.entry, &memo.preset, memo.file.as_deref()).ok().map(Arc::new);
        (self.loaded, self.tried) = (listed.map(|sound| sound.patch.clone()).or_else(read), None);
    }

    /// Lists the factory presets that the entry plays, then the user's.
    pub fn rescan(&mut self) {
        let factory = presets::factory_for(self.entry)
            .map(|preset| Item { preset: Arc::new(preset.clone()), file: None });
        let own = presets::user_files().into_iter().filter_map(|it| Item::of_file(self.entry, it));
        (self.items, self.notes) = (factory.chain(own).collect(), Notes::read());
    }

    /// The items that pass the filter.
    pub fn shown(&self) -> Vec<Item> {
        self.items.iter().filter(|item| self.filter.passes(item, &self.notes)).cloned().collect()
    }

    pub fn is_edited(&self, session: &EditSession) -> bool {
        let differs = |loaded: &Patch| {
            self.entry.sound_params().any(|param| loaded.get(param) != session.get(param))
        };
        self.loaded.as_deref().is_some_and(differs)
    }

    /// Loads the next of the presets that pass the filter, or the previous one.
    pub fn step(&mut self, session: &mut EditSession, memo: &mut Memo, way: Way) {
        self.rescan();
        let items = Some(self.shown()).filter(|it| !it.is_empty()).unwrap_or(self.items.clone());
        let place = items.iter().position(|item| match &self.tried {
            Some(key) => item.key() == *key,
            None => item.is_current(memo),
        });
        let item = &items[way.from(place, items.len())];
        if !self.load(session, memo, &item.preset.name, item.file.as_deref()) {
            self.tried = Some(item.key());
        }
    }

    /// A bad file shows its error, changes nothing, and gives `false`.
    pub fn load(
        &mut self,
        session: &mut EditSession,
        memo: &mut Memo,
        name: &str,
        file: Option<&Path>,
    ) -> bool {
        let taken = item::read(self.entry, name, file)
            .map(|patch| self.take(session, memo, Preset::new(name, patch), file));
        taken.map_err(|error| session.fail(error)).is_ok()
    }

    pub fn open(&mut self, session: &mut EditSession, memo: &mut Memo, file: &Path) {
        self.load(session, memo, &item::stem(file), Some(file));
    }

    /// Takes a preset's sound and leaves the rig alone. Of another plugin's preset it takes
    /// only the modules that both have, so that an effect leaves the synth playing.
    pub fn take(
        &mut self,
        session: &mut EditSession,
        memo: &mut Memo,
        preset: Preset,
        file: Option<&Path>,
    ) {
        let is_init = file.is_none() && preset.name == INIT;
        let home = if is_init { self.entry } else { preset.entry() };
        let shared = self.entry.sound_params().filter(|param| home.has_param(*param));
        let shared: Vec<_> = shared.collect();
        if shared.is_empty() {
            return session.fail(format!("That is a preset for {}.", home.name()));
        }
        session.load_sound(&preset.patch, shared.into_iter());
        session.notice = None;
        memo.effects.clear();
        let (file, loaded) = (file.map(Path::to_owned), Some(Arc::new(session.sound())));
        self.change_current(session, memo, Current { name: preset.name, file, loaded });
    }

    pub fn current(&self, memo: &Memo) -> Current {
        Current { name: memo.preset.clone(), file: memo.file.clone(), loaded: self.loaded.clone() }
    }

    /// Like [`choose`](Self::choose), as a part of the edit under way.
    pub fn change_current(&mut self, session: &mut EditSession, memo: &mut Memo, to: Current) {
        session.step().add_preset(Change { from: self.current(memo), to: to.clone() });
        self.choose(memo, to);
    }

    /// Shows `preset` as the current one, and leaves the sound alone.
    pub fn choose(&mut self, memo: &mut Memo, preset: Current) {
        (memo.preset, memo.file) = (preset.name, preset.file);
        (self.loaded, self.tried) = (preset.loaded, None);
    }
}
