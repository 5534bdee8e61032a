//! Asks for a preset's name, and for what else is said of it when it is saved.

use std::path::PathBuf;

use egui::{Context, Grid, Id, Key, RichText, TextEdit, Ui};
use gatefold_dsp::Patch;
use gatefold_engine::output;
use gatefold_engine::presets::Preset;

use super::{Outcome, buttons, modal};
use crate::editor::library::{self, Item, Library, user_file};
use crate::editor::memo::Memo;
use crate::editor::theme::{BAD, BRAND, DIM};
use crate::editor::widgets::select_all;

pub struct Save {
    /// Its patch does not count.
    pub heading: Preset,
    /// The file that is to take the name, if nothing is to be saved.
    pub renamed: Option<PathBuf>,
    is_new: bool,
}

impl Save {
    /// Offers the user's own preset's name, or else a free one, so that no typing is needed.
    pub fn new(library: &Library, memo: &Memo) -> Self {
        let base = library::display(&memo.preset, memo.file.as_deref());
        let is_free = |name: &String| !user_file(name).is_ok_and(|file| file.exists());
        let free = (1..).map(|number| format!("{base} {number}")).find(is_free);
        let name = free.filter(|_| memo.file.is_none()).unwrap_or(base);
        let mut heading = Preset::new(&name, Patch::default());
        heading.author.clone_from(&library.notes.author);
        match library.items.iter().find(|item| item.is_current(memo)) {
            Some(Item { preset, file: Some(_) }) => heading.clone_from(preset),
            Some(Item { preset, .. }) => heading.category.clone_from(&preset.category),
            None => {}
        }
        Self { heading, renamed: None, is_new: true }
    }

    pub fn renaming(item: &Item) -> Self {
        Self { heading: (*item.preset).clone(), renamed: item.file.clone(), is_new: true }
    }

    pub fn show(&mut self, ctx: &Context) -> Outcome<PathBuf> {
        let title = if self.renamed.is_some() { "Rename a preset" } else { "Save a preset" };
        modal(ctx, title, 460.0, |ui| {
            let entered = Grid::new("heading").num_columns(2).show(ui, |ui| self.fields(ui)).inner;
            let file = user_file(&self.heading.name);
            let is_other =
                |file| self.renamed.as_ref().is_none_or(|it| !output::is_input(file, it));
            let exists = file.as_ref().is_ok_and(|file| file.exists() && is_other(file));
            let is_refused = exists && self.renamed.is_some();
            let (remark, color) = match &file {
                _ if is_refused => ("Another preset has that name.".to_owned(), BAD),
                Ok(file) if exists => (format!("This replaces {}", file.display()), BRAND),
                Ok(file) => (file.display().to_string(), DIM),
                Err(error) => (error.to_string(), BAD),
            };
            ui.label(RichText::new(remark).small().color(color));
            let accept = match (&self.renamed, exists) {
                (Some(_), _) => "Rename preset",
                (None, true) => "Replace",
                (None, false) => "Save preset",
            };
            match file.ok().filter(|_| !is_refused) {
                Some(file) if entered && !exists => Outcome::Chosen(file),
                file => buttons(ui, accept, file),
            }
        })
    }

    /// Says whether Enter was pressed in one.
    fn fields(&mut self, ui: &mut Ui) -> bool {
        let id = |label: &str| Id::unique(("heading", label));
        let Preset { name, category, description, author, .. } = &mut self.heading;
        if !ui.is_sizing_pass() && std::mem::take(&mut self.is_new) {
            select_all(ui, id("Name"), name);
        }
        let fields = [
            ("Name", name),
            ("Category", category),
            ("Description", description),
            ("Author", author),
        ];
        let mut entered = false;
        for (label, text) in fields.into_iter().take(if self.renamed.is_some() { 1 } else { 4 }) {
            ui.weak(label);
            let field = TextEdit::singleline(text).id(id(label)).desired_width(f32::INFINITY);
            let field = ui.add(field.margin(6));
            entered |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            field.accessible_name(format!("Preset {}", label.to_lowercase()));
            ui.end_row();
        }
        entered
    }
}
