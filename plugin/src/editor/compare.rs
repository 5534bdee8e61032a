//! A/B: two sounds to switch between.

use std::sync::Arc;

use egui::{Rect, Ui};
use gatefold_dsp::Patch;

use super::history::Change;
use super::library::Current;
use super::paint::Cut;
use super::panel::Panel;
use super::theme::{self, BRAND};
use super::widgets::button;

const BUTTON_WIDTH: f32 = 26.0;
const JOINT: f32 = 2.0;
/// The width of the two buttons.
pub const WIDTH: f32 = 2.0 * BUTTON_WIDTH + JOINT;
const SIDES: [&str; 2] = ["A", "B"];

#[derive(Clone, Default, PartialEq)]
pub struct Comparison {
    /// The side that is heard.
    side: usize,
    /// The other side's sound and preset. With none, it is the same as this one.
    other: Option<(Arc<Patch>, Current)>,
}

impl Panel {
    pub(super) fn compare_buttons(&mut self, ui: &Ui, mut rect: Rect) {
        let heard = self.session.shared.history().comparison.side;
        for (side, name) in SIDES.into_iter().enumerate() {
            let lit = (side == heard).then_some(BRAND);
            let response = button::text(ui, rect.cut_left(BUTTON_WIDTH, JOINT), name, lit);
            if response.clicked() && side != heard {
                self.change_sides();
            }
            response.context_menu(|ui| {
                theme::space_menu(ui);
                if ui.button(format!("Copy {} to {}", SIDES[heard], SIDES[1 - heard])).clicked() {
                    self.compare(Comparison { side: heard, other: None });
                }
            });
            response
                .on_hover_text("Compare two sounds. Right-click to copy this one to the other.");
        }
    }

    fn change_sides(&mut self) {
        let Comparison { side, other } = self.session.shared.history().comparison.clone();
        let here = (Arc::new(self.session.sound()), self.library.current(&self.memo));
        if let Some((sound, preset)) = other {
            let Self { session, library, memo, .. } = self;
            session.load_sound(&sound, session.entry.sound_params());
            memo.effects.clear();
            library.change_current(session, memo, preset);
        }
        self.compare(Comparison { side: 1 - side, other: Some(here) });
    }

    fn compare(&mut self, to: Comparison) {
        let from = std::mem::replace(&mut self.session.shared.history().comparison, to.clone());
        self.session.step().comparison = (from != to).then_some(Change { from, to });
    }
}
