//! Choices: a few as lit buttons, many as a menu.

use egui::{Align2, Popup, Rect, Response, Role, Ui, Vec2, WidgetInfo, vec2};
use gatefold_dsp::param::NOTE_VALUES;
use gatefold_dsp::{Param, Range};

use super::{CLICK, accent, button, id, menu, wheel};
use crate::editor::paint::{self, Cut};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, DIM, HOVERED, RAISED, SCREEN, TEXT};
use crate::editor::wording::{capitalised, title};

/// The most choices that are all shown at once.
const FEW: usize = 4;
/// The most that a menu has in one column.
const MANY: usize = 17;

/// Whether these choices run from less to more, and so suit a knob.
pub fn is_scale(names: &[&str]) -> bool {
    NOTE_VALUES.ends_with(names)
}

pub fn width(names: &[&str]) -> f32 {
    let longest = names.iter().map(|name| name.len()).max().unwrap_or(0) as f32;
    (longest * 5.8 + if names.len() > FEW { 44.0 } else { 26.0 }).max(60.0)
}

fn names(param: Param) -> &'static [&'static str] {
    match param.range() {
        Range::Choice(names) => names,
        _ => &[],
    }
}

/// A choice's name as the panel prints it.
pub fn display(name: &str) -> String {
    match name {
        "fpga" | "dadgad" | "fm" => name.to_uppercase(),
        "general-midi" => "General MIDI".to_owned(),
        "b-flat" => "In B♭".to_owned(),
        "e-flat" => "In E♭".to_owned(),
        "f" => "In F".to_owned(),
        "drop-d" => "Drop D".to_owned(),
        _ => {
            let words = name.replace('-', " ").replace("lfo", "LFO").replace("osc", "osc ");
            capitalised(&words.replace("env3", "envelope 3"))
        }
    }
}

/// A column of buttons, or a menu where they would be crowded.
pub fn list(ui: &Ui, session: &mut EditSession, rect: Rect, param: Param) {
    let (count, rect) = (names(param).len(), rect.with_min_y(rect.top() + 2.0));
    let wide = (width(names(param)) + 22.0).min(rect.width() - 10.0);
    if count > FEW || rect.height() + 2.0 < 16.0 * count as f32 {
        let closed = Rect::from_center_size(rect.center() - vec2(0.0, 6.0), vec2(wide, 24.0));
        return drop_down(ui, session, closed, param);
    }
    let height = ((rect.height() - 3.0) / count as f32).min(22.0).floor();
    // Beside knobs, a short list is centred on their caps and not on their values.
    let size = vec2(wide, height * count as f32);
    let lift = ((rect.height() - 3.0 - size.y) / 2.0).min(6.0);
    let mut column = Rect::from_center_size(rect.center() - vec2(0.0, lift), size);
    ui.painter().rect_filled(column.expand(1.5), 5, SCREEN);
    for index in 0..count {
        option(ui, session, column.cut_top(height, 0.0), param, index, 11.0);
    }
}

/// A row of buttons.
pub fn row(ui: &Ui, session: &mut EditSession, rect: Rect, param: Param, size: f32) {
    ui.painter().rect_filled(rect, 5, SCREEN);
    let mut rest = rect.shrink(1.5);
    let share = |name: &&str| name.len() as f32 + 3.0;
    let unit = rest.width() / names(param).iter().map(share).sum::<f32>();
    for (index, name) in names(param).iter().enumerate() {
        option(ui, session, rest.cut_left(unit * share(name), 0.0), param, index, size);
    }
}

fn option(ui: &Ui, session: &mut EditSession, rect: Rect, param: Param, index: usize, size: f32) {
    let name = names(param)[index];
    let response = ui.interact(rect, id(param).with(index), CLICK);
    if response.clicked() {
        session.set(param, index as f64);
    }
    let chosen = session.get(param) == index as f64;
    let label = || format!("{} {name}", title(param));
    response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, chosen, label()));
    let lit = if session.patch.is_on(param.module()) { accent(param) } else { DIM };
    if chosen {
        ui.painter().rect_filled(rect, 4, SCREEN.lerp_to_gamma(lit, 0.2));
    }
    let color = if chosen {
        lit
    } else if response.hovered() {
        TEXT
    } else {
        theme::FAINT
    };
    paint::fitted(
        ui.painter(),
        rect,
        Align2::CENTER_CENTER,
        &display(name),
        theme::plain(size),
        color,
    );
    behave(ui, session, &response, param);
}

pub fn drop_down(ui: &Ui, session: &mut EditSession, rect: Rect, param: Param) {
    let response = ui.interact(rect, id(param), CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, title(param)));
    let (painter, mut inside) = (ui.painter(), rect.shrink2(vec2(8.0, 0.0)));
    button::face(ui, rect, if response.hovered() { HOVERED } else { RAISED });
    paint::chevron(painter, inside.cut_right(8.0, 3.0).center(), Vec2::DOWN * 3.5, DIM);
    let text = display(&param.format(session.get(param)));
    paint::fitted(painter, inside, Align2::LEFT_CENTER, &text, theme::plain(11.5), TEXT);
    Popup::menu(&response).id(response.id.with("choices")).show(|ui| {
        theme::space_menu(ui);
        let choices: Vec<_> = names(param).iter().enumerate().collect();
        let mut column = |ui: &mut Ui, choices: &[(usize, &&str)]| {
            for &(index, name) in choices {
                if ui.selectable_label(session.get(param) == index as f64, display(name)).clicked()
                {
                    session.set(param, index as f64);
                }
            }
        };
        if choices.len() <= MANY {
            return column(ui, &choices);
        }
        ui.horizontal_top(|ui| {
            for choices in choices.chunks(choices.len().div_ceil(3)) {
                ui.vertical(|ui| column(ui, choices));
            }
        });
    });
    behave(ui, session, &response, param);
}

fn behave(ui: &Ui, session: &mut EditSession, response: &Response, param: Param) {
    session.nudge(param, session.get(param) - f64::from(wheel(ui, response)));
    menu::attach(session, response, param);
}
