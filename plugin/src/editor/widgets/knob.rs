//! The knob, and the value under it that can be typed over.

use std::f32::consts::TAU;

use egui::{
    Align2, Color32, CursorIcon, Key, Margin, Painter, PointerButton, Rect, Response, Role, Stroke,
    TextEdit, Ui, WidgetInfo, vec2,
};
use gatefold_dsp::{Action, Param};

use super::{CLICK, DRAG, LINE, accent, id, menu, select_all, wheel};
use crate::editor::modulation;
use crate::editor::paint::{self, Cut, polar};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, FAINT, HOVERED, SCREEN, TEXT};
use crate::editor::wording::{Fix, title};

/// The points of travel from one end of a range to the other.
const TRAVEL: f64 = 220.0;
/// How much slower a knob turns while Shift is down.
const FINE: f64 = 10.0;
/// The angle from the top to either end.
const SWEEP: f32 = 2.36;

pub fn knob(ui: &mut Ui, session: &mut EditSession, mut rect: Rect, param: Param) {
    let line = rect.cut_bottom(LINE, 0.0);
    let response = ui.interact(rect, id(param), DRAG);
    turn(ui, session, &response, param, TRAVEL);
    dial(ui.painter(), session, rect, param, response.hovered() || response.dragged());
    value(ui, session, line, param);
}

/// Gives any widget a knob's behaviour: drag, fine drag, wheel, reset, tooltip and menu.
pub fn turn(ui: &Ui, session: &mut EditSession, response: &Response, param: Param, travel: f64) {
    let range = param.range();
    let speed = if ui.input(|input| input.modifiers.shift) { 1.0 / FINE } else { 1.0 };
    let position = range.position_of(session.get(param));
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(response.id, position));
    }
    if response.dragged_by(PointerButton::Primary) {
        // The position is kept apart from the value, whose steps would swallow slow drags.
        let moved = f64::from(response.drag_delta().x - response.drag_delta().y) * speed / travel;
        if moved != 0.0 {
            let dragged = ui.data_mut(|data| {
                let dragged = data.get_temp_mut_or(response.id, position);
                *dragged = (*dragged + moved).clamp(0.0, 1.0);
                *dragged
            });
            session.set(param, range.value_at(dragged));
        }
    }
    let notches = f64::from(wheel(ui, response));
    if notches != 0.0 {
        let notch = range.steps().map_or(0.02 * speed, |steps| 1.0 / steps as f64);
        session.nudge(param, range.value_at((position + notches * notch).clamp(0.0, 1.0)));
    }
    if response.double_clicked() {
        session.set(param, param.default_value());
    }
    response.widget_info(|| WidgetInfo::slider(true, session.get(param), title(param)));
    menu::attach(session, response, param);
}

fn dial(painter: &Painter, session: &EditSession, rect: Rect, param: Param, active: bool) {
    let range = param.range();
    let radius = (rect.size().min_elem() / 2.0 - 2.0).min(38.0);
    let centre = rect.center() + vec2(0.0, radius * 0.08);
    let angle_of = |value: f64| SWEEP * (2.0 * range.position_of(value) as f32 - 1.0);
    let angle = angle_of(session.get(param));
    let (width, color) = (1.8 + radius * 0.06, accent(param));
    let ring = radius - width / 2.0;

    match range.steps().filter(|&steps| steps <= 20) {
        Some(steps) => {
            let (min, _) = range.bounds();
            for step in (0..=steps).map(|step| min + step as f64) {
                let color =
                    if step == session.get(param) { color } else { FAINT.gamma_multiply(0.7) };
                painter.circle_filled(polar(centre, ring, angle_of(step)), width * 0.5, color);
            }
        }
        None => {
            // A range that is even about zero fills from the top.
            let (min, max) = range.bounds();
            let start = if min == -max { 0.0 } else { -SWEEP };
            paint::arc(painter, centre, ring, [-SWEEP, SWEEP], Stroke::new(width, SCREEN));
            let halo = Stroke::new(width + 3.0, color.gamma_multiply(0.1));
            paint::arc(painter, centre, ring, [start, angle], halo);
            paint::arc(painter, centre, ring, [start, angle], Stroke::new(width, color));
        }
    }
    if let Some(Action::Sweep(_, from, to)) = session.binding(param).map(|bound| bound.action()) {
        paint::arc(painter, centre, radius + 2.0, [from, to].map(angle_of), Stroke::new(1.0, TEXT));
    }
    if let Some(reach) = modulation::reach(&session.patch, param) {
        let stroke = Stroke::new(2.0, theme::MODULATION);
        let [from, to] = reach.map(|value| angle_of(range.nearest(value)));
        // Even a slight route leaves a mark.
        paint::arc(painter, centre, radius + 2.5, [from - 0.04, to + 0.04], stroke);
    }

    let cap = radius - width - 2.0 - radius * 0.04;
    let light = |color: Color32| color.lerp_to_gamma(TEXT, if active { 0.1 } else { 0.0 });
    let [top, face] =
        [[0x62, 0x69, 0x76], [0x47, 0x4D, 0x58]].map(|[r, g, b]| light(Color32::from_rgb(r, g, b)));
    painter.circle_filled(
        centre + vec2(0.0, cap * 0.16),
        cap + 0.8,
        Color32::from_black_alpha(110),
    );
    paint::dome(painter, centre, cap, [top, theme::CASE], SCREEN);
    if cap > 18.0 {
        // The grip turns with the knob.
        for groove in (0..24).map(|groove| angle + TAU * (groove as f32 + 0.5) / 24.0) {
            let ends = [0.82, 0.97].map(|reach| polar(centre, cap * reach, groove));
            painter.line_segment(ends, Stroke::new(1.2, Color32::from_black_alpha(90)));
        }
    }
    paint::dome(painter, centre, cap * 0.8, [face, light(theme::RAISED)], light(HOVERED));
    let pointer = [0.3, 0.92].map(|reach| polar(centre, cap * reach, angle));
    painter.line_segment(pointer, Stroke::new(1.4 + radius * 0.035, TEXT));
}

/// A value as the panel prints it: with no idle zeros, and a true minus sign.
pub fn display(param: Param, value: f64) -> String {
    let text = param.format(value);
    let (number, unit) = text.split_at(text.find(' ').unwrap_or(text.len()));
    let number = if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
    };
    format!("{}{}", number.replace('-', "−"), unit.replace(" °", "°"))
}

/// The value as text. A click turns it into a field.
pub fn value(ui: &mut Ui, session: &mut EditSession, rect: Rect, param: Param) {
    if session.typing.as_ref().is_some_and(|(typed, _)| *typed == param) {
        return field(ui, session, rect, param);
    }
    let response =
        ui.interact(rect, id(param).with("value"), CLICK).on_hover_cursor(CursorIcon::Text);
    response
        .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Type {}", title(param))));
    if response.hovered() {
        ui.painter().rect_filled(
            rect.shrink2(vec2((rect.width() / 2.0 - 34.0).max(0.0), 0.0)),
            3,
            SCREEN,
        );
    }
    let text = display(param, session.get(param));
    paint::fitted(ui.painter(), rect, Align2::CENTER_CENTER, &text, theme::plain(11.5), TEXT);
    if response.clicked() {
        session.typing = Some((param, param.format(session.get(param))));
    }
}

fn field(ui: &mut Ui, session: &mut EditSession, rect: Rect, param: Param) {
    let Some((_, mut text)) = session.typing.take() else { return };
    let id = id(param).with("field");
    let was_open = ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some();
    if !was_open {
        select_all(ui, id, &text);
    }
    let edit = TextEdit::singleline(&mut text)
        .id(id)
        .font(theme::plain(11.5))
        .margin(Margin::symmetric(2, 1))
        .align(Align2::CENTER_CENTER);
    let response = ui.place(Rect::from_center_size(rect.center(), vec2(66.0, 17.0)), edit);
    response.accessible_name(format!("Value of {}", title(param)));
    // The window itself may not have the focus yet.
    if ui.memory(|memory| memory.has_focus(id)) || !was_open {
        ui.data_mut(|data| data.insert_temp(id, true));
        session.typing = Some((param, text));
    } else if !ui.input(|input| input.key_pressed(Key::Escape))
        && text != param.format(session.get(param))
    {
        // A bare number is in the unit that was on show, if the range allows that.
        let shown = param.format(session.get(param));
        let unit =
            shown.split_once(' ').filter(|_| text.trim().replace(',', ".").parse::<f64>().is_ok());
        let in_unit = unit.and_then(|(_, unit)| param.parse(&format!("{text} {unit}")).ok());
        match in_unit.map_or_else(|| param.parse(&text), Ok) {
            Ok(value) => session.set(param, value),
            Err(error) => {
                let nearest = param.nearest_to(&text).map(|value| Fix(vec![(param, value)]));
                session.refuse(error, nearest);
            }
        }
    }
}
