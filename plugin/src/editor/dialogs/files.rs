//! Picks a file or a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use egui::{Button, Context, Frame, RichText, ScrollArea, TextEdit, Ui};
use gatefold_engine::presets;

use super::{Outcome, buttons, modal};
use crate::editor::theme::{BAD, BRAND, SCREEN, TEXT};

const ROW_HEIGHT: f32 = 24.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Patch,
    Scale,
    KeyboardMap,
    Folder,
}

impl Wanted {
    fn ending(self) -> Option<&'static str> {
        match self {
            Self::Patch => Some(".toml"),
            Self::Scale => Some(".scl"),
            Self::KeyboardMap => Some(".kbm"),
            Self::Folder => None,
        }
    }
}

pub struct Browser {
    pub wanted: Wanted,
    /// The folder on show, or a file in it. It can be typed over.
    path: String,
    /// The folder that was last read, and for each entry whether it is a file, and its name.
    listing: (PathBuf, io::Result<Vec<(bool, String)>>),
}

impl Browser {
    /// Starts in the nearest folder to `start` that exists.
    pub fn new(wanted: Wanted, start: &Path) -> Self {
        let folder = start.ancestors().find(|folder| folder.is_dir()).unwrap_or(start);
        Self {
            wanted,
            path: folder.display().to_string(),
            listing: (PathBuf::new(), Ok(Vec::new())),
        }
    }

    pub fn show(&mut self, ctx: &Context) -> Outcome<PathBuf> {
        let (title, accept) = match self.wanted {
            Wanted::Patch => ("Open a patch", "Open patch"),
            Wanted::Scale => ("Open a Scala scale", "Open scale"),
            Wanted::KeyboardMap => ("Open a Scala keyboard map", "Open map"),
            Wanted::Folder => ("Choose a folder", "Use this folder"),
        };
        modal(ctx, title, 560.0, |ui| {
            // Windows copies a path with quotes around it.
            let path = PathBuf::from(self.path.trim().trim_matches('"'));
            let folder = if path.is_dir() { &path } else { path.parent().unwrap_or(&path) };
            if self.listing.0 != folder {
                self.listing = (folder.to_owned(), list(folder, self.wanted));
            }
            self.places(ui, folder);
            let field = TextEdit::singleline(&mut self.path).desired_width(f32::INFINITY).margin(6);
            ui.add(field).accessible_name("Path");
            let frame = Frame::new().fill(SCREEN).corner_radius(5).inner_margin(6);
            if let Some(file) = frame.show(ui, |ui| self.entries(ui, &path)).inner {
                return Outcome::Chosen(file);
            }
            let suits = match self.wanted {
                Wanted::Folder => path.is_absolute() && !path.is_file(),
                _ => path.is_file(),
            };
            buttons(ui, accept, suits.then_some(path))
        })
    }

    fn places(&mut self, ui: &mut Ui, folder: &Path) {
        let places = [
            ("Up", folder.parent().map(Path::to_owned)),
            ("Home", dirs::home_dir()),
            ("Documents", dirs::document_dir()),
            ("Downloads", dirs::download_dir()),
            ("Your presets", presets::user_folder()),
        ];
        ui.horizontal(|ui| {
            for (name, place) in places {
                let place = place.filter(|place| place.is_dir());
                if ui.add_enabled(place.is_some(), Button::new(name)).clicked() {
                    self.path = place.unwrap_or_default().display().to_string();
                }
            }
        });
    }

    /// The list. Gives a file that has been double-clicked.
    fn entries(&mut self, ui: &mut Ui, chosen: &Path) -> Option<PathBuf> {
        ui.set_min_size(egui::vec2(ui.available_width(), 11.0 * ROW_HEIGHT));
        ui.spacing_mut().item_spacing.y = 0.0;
        let (folder, entries) = &self.listing;
        let entries = entries
            .as_ref()
            .map_err(|error| ui.colored_label(BAD, format!("{}: {error}", folder.display())))
            .ok()?;
        let mut opened = None;
        let area =
            ScrollArea::vertical().id_salt(folder).max_height(11.0 * ROW_HEIGHT).auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, entries.len(), |ui, rows| {
            for (is_file, name) in &entries[rows] {
                let path = folder.join(name);
                let text = if *is_file {
                    RichText::new(name).color(BRAND)
                } else {
                    RichText::new(format!("{name}/")).color(TEXT)
                };
                let response = ui.selectable_label(path == chosen, text);
                if response.clicked() {
                    self.path = path.display().to_string();
                    // The first click of the two may have been on the folder.
                    opened = (response.double_clicked() && path == chosen).then_some(path);
                }
            }
        });
        opened
    }
}

/// A folder's visible folders, then its files of the wanted kind.
fn list(folder: &Path, wanted: Wanted) -> io::Result<Vec<(bool, String)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)?.flatten() {
        let (name, is_file) =
            (entry.file_name().to_string_lossy().into_owned(), !entry.path().is_dir());
        let is_wanted = wanted.ending().is_some_and(|end| name.to_lowercase().ends_with(end));
        if !name.starts_with('.') && (!is_file || is_wanted) {
            entries.push((is_file, name));
        }
    }
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    Ok(entries)
}
