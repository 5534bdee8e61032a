//! The open strings, each with a meter that a strum sets.

use egui::{Align2, Id, Painter, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use gatefold_dsp::{Module, Patch, param::note_name};
use gatefold_engine::tuner::{Note, strummed_strings};

use super::tuner::IN_TUNE;
use crate::editor::paint::Cut;
use crate::editor::theme::{self, BRAND, DIM, FAINT, PLATE, RAISED, TEXT};

/// `playing` is the name of the note that the needle shows.
pub fn strum(
    ui: &Ui,
    painter: &Painter,
    mut rect: Rect,
    patch: &Patch,
    heard: &[Option<Note>],
    playing: &str,
) {
    const GAP: f32 = 8.0;
    let strings = strummed_strings(patch);
    let width = (rect.width() + GAP) / strings.len() as f32 - GAP;
    for (index, &string) in strings.iter().enumerate() {
        let (cell, name) = (rect.cut_left(width, GAP), note_name(string));
        let cents =
            heard.iter().flatten().find(|note| note.sounding == string).map(|note| note.cents);
        let (words, color) = match cents {
            Some(cents) if cents.abs() <= IN_TUNE => {
                ("in tune".to_owned(), theme::accent(Module::Tuner))
            }
            Some(cents) => (format!("{cents:+.1} ct").replace('-', "−"), BRAND),
            None => ("strum".to_owned(), FAINT),
        };
        let response = ui.interact(cell, Id::unique(("string", index)), Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Image, true, format!("{name} string: {words}"))
        });

        let is_playing = name == playing;
        painter.rect_filled(cell, 6, if is_playing { RAISED } else { PLATE });
        let mut inner = cell.shrink2(vec2(12.0, 7.0));
        let line = inner.cut_top(20.0, 4.0);
        let ink = if is_playing || cents.is_some() { TEXT } else { DIM };
        painter.text(line.left_center(), Align2::LEFT_CENTER, &name, theme::bold(17.0), ink);
        painter.text(line.right_center(), Align2::RIGHT_CENTER, &words, theme::plain(15.0), color);
        painter.hline(inner.x_range(), inner.center().y, Stroke::new(1.5, FAINT));
        painter.vline(inner.center().x, inner.y_range(), Stroke::new(1.5, DIM));
        if let Some(cents) = cents {
            let x = inner.center().x + (cents as f32 / 100.0).clamp(-0.5, 0.5) * inner.width();
            let mark = Rect::from_center_size(pos2(x, inner.center().y), vec2(7.0, inner.height()));
            painter.rect_filled(mark, 3, color);
        }
    }
}
