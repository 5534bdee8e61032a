//! Knobs, switches and the other things that the pointer moves.

pub mod button;
pub mod choice;
pub mod keyboard;
pub mod knob;
pub mod menu;
pub mod meter;
pub mod switch;

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Color32, Id, Rect, Response, Sense, TextEdit, Ui};
use gatefold_dsp::{Param, Range};

use super::paint::{self, Cut};
use super::session::EditSession;
use super::theme::{self, DIM};

/// The height of a cell's label, and of its value.
const LINE: f32 = 15.0;

/// Widgets never take the keyboard's focus, so that every key reaches the host.
pub const CLICK: Sense = Sense::CLICK;
pub const DRAG: Sense = Sense::CLICK.union(Sense::DRAG);

/// The width that a parameter's cell needs.
pub fn cell_width(param: Param) -> f32 {
    match param.range() {
        Range::Choice(names) if !choice::is_scale(names) => choice::width(names),
        Range::Switch => 54.0,
        _ => 60.0,
    }
}

/// A labelled control of the kind that suits `param`.
pub fn cell(ui: &mut Ui, session: &mut EditSession, mut rect: Rect, param: Param, label: &str) {
    let top = rect.cut_top(LINE, 1.0).expand2(egui::vec2(2.0, 0.0));
    paint::fitted(ui.painter(), top, Align2::CENTER_CENTER, label, theme::plain(11.0), DIM);
    // However wide the cell, the pointer's target and the marks of MIDI learn stay on the control.
    let snug =
        rect.shrink2(egui::vec2((rect.width() - rect.height().max(70.0)).max(0.0) / 2.0, 0.0));
    match param.range() {
        Range::Switch => switch::lever(ui, session, snug, param),
        Range::Choice(names) if !choice::is_scale(names) => choice::list(ui, session, rect, param),
        _ => knob::knob(ui, session, snug, param),
    }
}

/// Gives a text field the focus with all its text selected, so that typing replaces it.
pub fn select_all(ui: &Ui, field: Id, text: &str) {
    // A field with no focus would drop the selection.
    ui.memory_mut(|memory| memory.request_focus(field));
    let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    TextEdit::store_state(ui.ctx(), field, state);
}

fn id(param: Param) -> Id {
    Id::unique(param.key())
}

fn accent(param: Param) -> Color32 {
    theme::accent(param.module())
}

/// Whole notches of the wheel over a widget in this frame, upward.
pub fn wheel(ui: &Ui, response: &Response) -> f32 {
    /// The points of a touchpad's travel that count as one notch.
    const NOTCH: f32 = 24.0;
    if !response.hovered() {
        return 0.0;
    }
    let turned: f32 = ui.input_mut(|input| {
        // Keeps a scroll area from moving as well.
        input.smooth_scroll_delta = egui::Vec2::ZERO;
        let notches = input.events.iter().map(|event| match event {
            // Some systems turn the wheel sideways while Shift is down.
            egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => {
                (delta.x + delta.y) / NOTCH
            }
            egui::Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        });
        notches.sum()
    });
    ui.data_mut(|data| {
        let rest = data.get_temp_mut_or(Id::unique("wheel"), 0.0_f32);
        let whole = (*rest + turned).trunc();
        *rest += turned - whole;
        whole
    })
}
