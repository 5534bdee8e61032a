//! The modulation matrix: a line for each slot.

use egui::{Align2, CursorIcon, Id, Rect, Stroke, Ui, Vec2, vec2};
use gatefold_dsp::Param;
use gatefold_dsp::synth::studio::matrix::{Destination, Slot, Source};

use super::layout;
use crate::editor::modulation::{self, SLOT_PARAMS};
use crate::editor::monitor::Monitor;
use crate::editor::paint::{self, Cut};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, BRAND, EDGE, FAINT, GRID, MODULATION, SCREEN, TEXT};
use crate::editor::widgets::{DRAG, button, choice, knob};

pub fn matrix(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    let mut inside = layout::tinted_plate(ui, rect, "Matrix", BRAND).shrink2(vec2(5.0, 2.0));
    let width = (inside.width() - 28.0) / 2.0;
    for (first, slots) in [1, 5].into_iter().zip(SLOT_PARAMS.chunks(4)) {
        let mut column = inside.cut_left(width, 28.0);
        let height = column.height() / 4.0;
        for (number, slot) in (first..).zip(slots) {
            let row = column.cut_top(height, 0.0);
            line(
                ui,
                session,
                Rect::from_center_size(row.center(), vec2(width, 26.0)),
                slot,
                number,
            );
        }
    }
}

fn line(ui: &Ui, session: &mut EditSession, mut rect: Rect, slot: &Slot<Param>, number: usize) {
    let (source, destination, depth) = modulation::read(&session.patch, slot);
    let is_whole = source != Source::None && destination != Destination::None;
    let (painter, color) = (ui.painter(), if is_whole { MODULATION } else { FAINT });
    let at = rect.cut_left(16.0, 2.0).left_center();
    painter.text(at, Align2::LEFT_CENTER, number, theme::bold(11.0), color);
    choice::drop_down(ui, session, rect.cut_left(122.0, 0.0), slot.source);
    paint::chevron(painter, rect.cut_left(18.0, 0.0).center(), Vec2::RIGHT * 3.5, color);
    choice::drop_down(ui, session, rect.cut_left(142.0, 8.0), slot.destination);

    let corner = rect.cut_right(24.0, 6.0);
    let is_used = [slot.source, slot.destination, slot.amount].iter().any(|it| session.is_on(*it));
    if is_used && button::cross(ui, corner, &format!("Clear route {number}")).clicked() {
        modulation::clear(session, slot);
    }

    let response = ui.interact(rect, Id::unique(slot.amount.key()), DRAG);
    let response = response.on_hover_cursor(CursorIcon::ResizeHorizontal);
    knob::turn(ui, session, &response, slot.amount, 2.0 * f64::from(rect.width()));
    let amount = session.get(slot.amount);
    painter.rect_filled(rect, 4, if response.hovered() { GRID } else { SCREEN });
    let end = rect.center().x + rect.width() * amount as f32 / 200.0;
    let span = rect.center().x.min(end)..=rect.center().x.max(end);
    let bar = Rect::from_x_y_ranges(span, rect.y_range().shrink(2.0));
    painter.rect_filled(bar, 2, color.gamma_multiply(0.3));
    painter.vline(rect.center().x, rect.y_range(), Stroke::new(1.0, EDGE));
    let (text, color) = match is_whole {
        true => (modulation::depth_text(source, depth), TEXT),
        false => (knob::display(slot.amount, amount), FAINT),
    };
    // It keeps to the side that the bar leaves free.
    let anchor = if amount < 0.0 { Align2::RIGHT_CENTER } else { Align2::LEFT_CENTER };
    paint::fitted(painter, rect.shrink2(vec2(8.0, 0.0)), anchor, &text, theme::plain(11.5), color);
}
