//! What fills the middle of the panel.

mod effects;
pub mod export;
pub mod layout;
mod matrix;
pub mod midi;
pub mod modules;
mod pattern;
pub mod presets;
pub mod registers;
mod set_list;
mod synth;
pub mod tuning;

use egui::{Rect, Ui, UiBuilder, vec2};
use gatefold_dsp::{Entry, Module};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Module(Module),
    Presets,
    Midi,
    Registers,
    Export,
    /// The standalone app's.
    Devices,
}

impl Page {
    /// Its name in a saved project.
    pub fn key(self) -> &'static str {
        match self {
            Self::Module(module) => module.key(),
            Self::Presets => "presets",
            Self::Midi => "midi",
            Self::Registers => "registers",
            Self::Export => "export",
            Self::Devices => "devices",
        }
    }

    /// The page of `entry` that has this key. The page of devices is never reopened.
    pub fn find(key: &str, entry: Entry) -> Option<Self> {
        let modules = Module::ALL.iter().copied();
        let modules = modules.filter(|&module| module != Module::Rack && entry.has(module));
        let others = [Self::Presets, Self::Midi, Self::Registers, Self::Export];
        modules.map(Self::Module).chain(others).find(|page| page.key() == key)
    }
}

/// A titled plate that holds egui's own widgets, top to bottom.
pub fn sheet(ui: &mut Ui, rect: Rect, title: &str) -> Ui {
    let mut inside = layout::plate(ui, rect, title).shrink2(vec2(5.0, 4.0));
    inside.min.y += 4.0;
    let mut sheet = ui.new_child(UiBuilder::new().id_salt(title).max_rect(inside));
    sheet.shrink_clip_rect(rect.shrink(2.0));
    sheet
}
