//! What the arpeggiator makes of a chord.

use egui::{Align2, Rect, Stroke, Ui, vec2};
use gatefold_dsp::groove::arpeggiator::preview;
use gatefold_dsp::param::note_name;
use gatefold_dsp::{Module, Param};

use super::{heading, ink, place};
use crate::editor::monitor::Monitor;
use crate::editor::paint;
use crate::editor::session::EditSession;
use crate::editor::theme::{self, CASE, GRID};

/// In the order of playing, so that each order looks different.
const CHORD: [u8; 3] = [52, 48, 55];
const STEPS: usize = 16;

pub fn arpeggio(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    let painter = paint::screen(ui.painter(), rect);
    heading(&painter, rect, "Holding", "E3, C3 and G3");
    let plot = Rect::from_min_max(rect.min + vec2(16.0, 52.0), rect.max - vec2(16.0, 24.0));
    let notes: Vec<_> = preview(&session.registers, &CHORD).take(STEPS).collect();
    let top = notes.iter().copied().max().unwrap_or(0).max(60);
    let gate = session.get(const { Param::named("arpeggiator.gate") }) as f32 / 100.0;
    let (color, width) = (ink(session, Module::Arpeggiator), plot.width() / STEPS as f32 - 3.0);
    for (step, note) in notes.into_iter().enumerate() {
        let start =
            place(plot, step as f64 / STEPS as f64, f64::from(note - 48) / f64::from(top - 48));
        painter.vline(start.x - 1.5, plot.y_range().expand(12.0), Stroke::new(1.0, GRID));
        let cell = Rect::from_min_size(start - vec2(0.0, 9.0), vec2(width, 18.0));
        painter.rect_filled(cell, 3, CASE.lerp_to_gamma(color, 0.55));
        painter.rect_filled(cell.with_max_x(cell.left() + width * gate), 3, color);
        let name = note_name(note.into());
        painter.text(cell.center(), Align2::CENTER_CENTER, name, theme::bold(11.0), CASE);
    }
}
