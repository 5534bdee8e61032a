//! Which presets the browser shows.

use std::sync::Arc;

use gatefold_engine::presets::Preset;
use gatefold_export::{Board, Options};

use super::{Item, Notes};
use crate::editor::job::Job;

/// The presets that one job checks against a board. Closing the window waits for that.
const BATCH: usize = 4;

#[derive(Clone, Default, PartialEq)]
pub enum Shelf {
    #[default]
    All,
    Favourites,
    Yours,
    Category(String),
}

impl Shelf {
    /// The fixed shelves, then each category among `items`.
    pub fn all(items: &[Item]) -> Vec<Self> {
        let mut names: Vec<_> = items.iter().map(|item| item.preset.category.trim()).collect();
        names.sort_by_key(|name| name.to_lowercase());
        names.dedup_by_key(|name| name.to_lowercase());
        let named = names.into_iter().filter(|name| !name.is_empty());
        let categories = named.map(|name| Self::Category(name.to_owned()));
        [Self::All, Self::Favourites, Self::Yours].into_iter().chain(categories).collect()
    }

    pub fn name(&self) -> &str {
        match self {
            Self::All => "All",
            Self::Favourites => "Favourites",
            Self::Yours => "Yours",
            Self::Category(name) => name,
        }
    }

    pub fn holds(&self, item: &Item, notes: &Notes) -> bool {
        match self {
            Self::All => true,
            Self::Favourites => notes.favourites.contains(&item.key()),
            Self::Yours => item.file.is_some(),
            Self::Category(name) => {
                item.preset.category.trim().to_lowercase() == name.to_lowercase()
            }
        }
    }
}

type Verdicts = Vec<(Arc<Preset>, bool)>;

#[derive(Default)]
pub struct Filter {
    pub search: String,
    pub shelf: Shelf,
    board: Option<Board>,
    /// Whether each preset that has been checked fits the board.
    verdicts: Verdicts,
    checking: Job<Verdicts>,
}

impl Filter {
    pub fn board(&self) -> Option<&Board> {
        self.board.as_ref()
    }

    pub fn set_board(&mut self, board: Option<Board>) {
        (self.board, self.verdicts, self.checking) = (board, Vec::new(), Job::default());
    }

    fn verdict(&self, item: &Item) -> Option<bool> {
        let is_of_it = |preset: &Preset| preset.name == item.preset.name && *preset == *item.preset;
        self.verdicts.iter().find(|(preset, _)| is_of_it(preset)).map(|(_, fits)| *fits)
    }

    /// Goes on checking `items` against the board. Says whether any are left.
    pub fn check(&mut self, items: &[Item]) -> bool {
        let Some(board) = self.board.clone() else { return false };
        match self.checking.take_result() {
            Some(Ok(verdicts)) => self.verdicts.extend(verdicts),
            Some(Err(_)) => self.set_board(None),
            None => {}
        }
        if !self.checking.is_open() && self.board.is_some() {
            let unchecked = items.iter().filter(|item| self.verdict(item).is_none());
            let batch: Vec<_> = unchecked.take(BATCH).map(|item| item.preset.clone()).collect();
            if !batch.is_empty() {
                self.checking = Job::start(move || {
                    let fits = |preset: &Preset| board.fits(&preset.patch, &Options::default());
                    batch.into_iter().map(|preset| (preset.clone(), fits(&preset))).collect()
                });
            }
        }
        self.checking.is_open()
    }

    /// Whether it passes the search and fits the board, on whatever shelf.
    pub fn finds(&self, item: &Item) -> bool {
        let Preset { name, category, description, author, .. } = &*item.preset;
        let has_every_word = || {
            let text = format!("{} {name} {category} {description} {author}", item.title());
            let text = text.to_lowercase();
            self.search.to_lowercase().split_whitespace().all(|word| text.contains(word))
        };
        (self.search.is_empty() || has_every_word())
            && (self.board.is_none() || self.verdict(item) == Some(true))
    }

    pub fn passes(&self, item: &Item, notes: &Notes) -> bool {
        self.shelf.holds(item, notes) && self.finds(item)
    }
}
