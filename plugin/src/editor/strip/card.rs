//! One module's card: its switch, its name, and its circuit or main setting.

use egui::{Align2, CursorIcon, Id, Rect, Role, Ui, WidgetInfo, vec2};
use gatefold_dsp::rack::STEP_PARAMS;
use gatefold_dsp::{Module, Param, Range};

use super::{FULL_WIDTH, Layout};
use crate::editor::monitor::Monitor;
use crate::editor::pages::{Page, modules};
use crate::editor::paint::{self, Cut};
use crate::editor::pictures::steps::LENGTH;
use crate::editor::session::EditSession;
use crate::editor::theme::{self, CASE, DIM, EDGE, FAINT, HOVERED, PLATE, RADIUS, RAISED, TEXT};
use crate::editor::widgets::knob::display;
use crate::editor::widgets::{CLICK, DRAG, choice, switch};

/// What the user has asked of the strip.
#[derive(PartialEq, Eq)]
pub enum Asks {
    Nothing,
    ToGo,
}

pub fn id(module: Module) -> Id {
    Id::unique(("card", module))
}

pub fn show(
    ui: &mut Ui,
    session: &mut EditSession,
    monitor: &Monitor,
    page: &mut Page,
    module: Module,
    rect: Rect,
) -> Asks {
    let is_effect = module.effect().is_some();
    let response = ui.interact(rect, id(module), if is_effect { DRAG } else { CLICK });
    let (is_open, is_on) = (*page == Page::Module(module), session.patch.is_on(module));
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_open, module.name()));
    if response.clicked() {
        *page = Page::Module(module);
    }
    if response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    }
    let (accent, is_pointed_at) = (theme::accent(module), response.contains_pointer());
    let (fill, edge) = match (is_open, is_on) {
        (true, true) => (PLATE.lerp_to_gamma(accent, 0.12), accent),
        (true, false) => (CASE, FAINT),
        _ if is_pointed_at => (RAISED, HOVERED),
        (false, true) => (PLATE, EDGE.lerp_to_gamma(accent, 0.2)),
        (false, false) => (CASE, EDGE),
    };
    paint::slab(ui.painter(), rect, RADIUS, fill, edge);

    let setting =
        |session: &EditSession| modules::circuit(module).map(|circuit| session.get(circuit));
    let before = setting(session);
    face(ui, session, monitor, module, rect);
    if session.patch.is_on(module) && !is_on || setting(session) != before {
        *page = Page::Module(module);
    }
    if !is_effect {
        return Asks::Nothing;
    }
    let mut goes = (is_open || is_pointed_at) && !response.dragged() && cross(ui, module, rect);
    response.context_menu(|ui| {
        theme::space_menu(ui);
        goes |= ui.button("Remove").clicked();
    });
    response.on_hover_text("Click to edit. Drag to change the order.");
    if goes { Asks::ToGo } else { Asks::Nothing }
}

fn face(ui: &mut Ui, session: &mut EditSession, monitor: &Monitor, module: Module, rect: Rect) {
    let (mut inside, is_on) = (rect.shrink(6.0), session.patch.is_on(module));
    // With few modules a card is wide enough for one line.
    let foot = if rect.width() > 400.0 {
        inside = inside.shrink2(vec2(8.0, 12.0));
        inside.cut_right(240.0, 8.0)
    } else {
        inside.cut_bottom(21.0, 3.0)
    };
    if let Some(power) = module.switch() {
        switch::power(ui, session, inside.cut_left(24.0, 4.0), power);
    }
    let (name, color) = (module.name(), if is_on { TEXT } else { DIM });
    if rect.width() < FULL_WIDTH * Layout::share(module) - 0.5 {
        let (line, font) = (foot.expand2(vec2(5.0, 0.0)), theme::bold(10.0));
        let name = match module {
            Module::Arpeggiator => "Arp",
            Module::Sequencer if line.width() < 58.0 => "Seq",
            _ if name == "Compressor" && line.width() < 66.0 => "Comp",
            _ => name,
        };
        paint::fitted(ui.painter(), line, Align2::CENTER_CENTER, name, font, color);
        return;
    }
    inside.max.x += 4.0;
    paint::fitted(ui.painter(), inside, Align2::LEFT_CENTER, name, theme::bold(12.5), color);
    ui.scope(|ui| {
        ui.multiply_opacity(if is_on { 1.0 } else { theme::OFF_OPACITY });
        match modules::circuit(module) {
            Some(circuit) => choice::row(ui, session, foot, circuit, 10.5),
            None if module == Module::Sequencer => lamps(ui, session, monitor, foot),
            None => main_setting(ui, session, module, foot),
        }
    });
}

/// The button that removes an effect, on its card's corner. Says whether it was clicked.
fn cross(ui: &Ui, effect: Module, card: Rect) -> bool {
    let rect = Rect::from_min_size(card.right_top() - vec2(15.0, -1.0), vec2(14.0, 14.0));
    let response = ui.interact(rect, id(effect).with("remove"), CLICK);
    let name = format!("Remove the {}", effect.key());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    paint::cross(ui.painter(), rect.center(), 2.5, if response.hovered() { TEXT } else { FAINT });
    response.on_hover_text(format!("{name}, with its settings")).clicked()
}

/// An effect with one circuit shows the first setting after its switch.
fn main_setting(ui: &Ui, session: &EditSession, effect: Module, rect: Rect) {
    let is_setting = |param: &Param| param.range() != Range::Switch;
    if let Some(param) = effect.params().filter(is_setting).find(|param| session.shows(*param)) {
        ui.painter().rect_filled(rect, 5, theme::SCREEN);
        let value = match param.range() {
            Range::Choice(_) => choice::display(&param.format(session.get(param))),
            _ => display(param, session.get(param)),
        };
        paint::fitted(ui.painter(), rect, Align2::CENTER_CENTER, &value, theme::plain(10.5), DIM);
    }
}

/// The sequencer has no circuits, so its card shows its steps.
fn lamps(ui: &Ui, session: &EditSession, monitor: &Monitor, rect: Rect) {
    ui.painter().rect_filled(rect, 5, theme::SCREEN);
    let mut row = rect.shrink2(vec2(6.0, 7.0));
    let pitch = (row.width() + 1.5) / STEP_PARAMS.len() as f32;
    for (index, step) in STEP_PARAMS.iter().enumerate() {
        let plays = !session.is_on(step.rest) && (index as f64) < session.get(LENGTH);
        let color = match (plays, session.patch.is_on(Module::Sequencer)) {
            _ if monitor.status.step == Some(index as u8) => TEXT,
            (true, true) => theme::accent(Module::Sequencer).gamma_multiply(0.7),
            (true, false) => FAINT,
            (false, _) => RAISED,
        };
        ui.painter().rect_filled(row.cut_left(pitch - 1.5, 1.5), 1, color);
    }
}
