//! Switches: a lever on a plate, and a module's power button.

use egui::{Align2, Rect, Response, Role, Stroke, Ui, WidgetInfo, pos2, vec2};
use gatefold_dsp::Param;

use super::{CLICK, LINE, accent, button, id, menu};
use crate::editor::paint::{self, Cut};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, CASE, DIM, FAINT, HOVERED, SCREEN, TEXT};
use crate::editor::wording::title;

/// Gives `rect` a switch's behaviour, for the caller to draw on.
pub fn blank(ui: &Ui, session: &mut EditSession, rect: Rect, param: Param) -> Response {
    let response = ui.interact(rect, id(param), CLICK);
    if response.clicked() {
        session.toggle(param);
    }
    response.widget_info(|| {
        WidgetInfo::selected(Role::CheckBox, true, session.is_on(param), title(param))
    });
    menu::attach(session, &response, param);
    response
}

pub fn lever(ui: &Ui, session: &mut EditSession, mut rect: Rect, param: Param) {
    let response = blank(ui, session, rect, param);
    let (on, painter) = (session.is_on(param), ui.painter());
    let line = rect.cut_bottom(LINE, 0.0);
    let slot = Rect::from_center_size(rect.center() + vec2(0.0, 1.0), vec2(36.0, 20.0));
    let thrown = ui.ctx().animate_bool_responsive(response.id, on);
    painter.rect_filled(slot, 10, SCREEN.lerp_to_gamma(accent(param), thrown));
    let centre = pos2(slot.left() + 10.0 + 16.0 * thrown, slot.center().y);
    let idle = if response.hovered() { DIM } else { FAINT };
    painter.circle_filled(centre, 7.0, idle.lerp_to_gamma(CASE, thrown));
    let text = if on { "On" } else { "Off" };
    paint::fitted(painter, line, Align2::CENTER_CENTER, text, theme::plain(11.5), TEXT);
}

pub fn power(ui: &Ui, session: &mut EditSession, rect: Rect, param: Param) {
    let response = blank(ui, session, rect, param);
    let (painter, centre) = (ui.painter(), rect.center());
    let (fill, ink) = match (session.is_on(param), response.hovered()) {
        (true, _) => (accent(param), CASE),
        (false, true) => (HOVERED, TEXT),
        (false, false) => (SCREEN, FAINT),
    };
    if session.is_on(param) {
        painter.circle_filled(centre, 12.5, fill.gamma_multiply(0.16));
    }
    painter.circle_filled(centre, 9.5, fill);
    let stroke = Stroke::new(1.5, ink);
    paint::arc(painter, centre + vec2(0.0, 0.3), 4.6, [0.75, std::f32::consts::TAU - 0.75], stroke);
    painter.line_segment([centre - vec2(0.0, 5.6), centre - vec2(0.0, 0.4)], stroke);
}

/// A wide button that stays lit while its switch is on.
pub fn latch(ui: &Ui, session: &mut EditSession, rect: Rect, param: Param) {
    let response = blank(ui, session, rect, param);
    let (fill, ink) = match (session.is_on(param), response.hovered()) {
        (true, _) => (theme::BAD, CASE),
        (false, true) => (HOVERED, TEXT),
        (false, false) => (theme::RAISED, TEXT),
    };
    button::face(ui, rect, fill);
    paint::fitted(ui.painter(), rect, Align2::CENTER_CENTER, param.name(), theme::plain(12.0), ink);
}
