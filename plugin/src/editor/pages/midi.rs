//! The MIDI set-up, and the list of bindings.

use egui::{
    Align2, DragValue, Grid, Painter, Rect, RichText, ScrollArea, Stroke, StrokeKind, Ui, vec2,
};
use gatefold_dsp::{Action, Binding, Module, Param};

use super::layout::Block::{self, Plate, Words};
use super::layout::{self, cells};
use super::sheet;
use crate::editor::monitor::Monitor;
use crate::editor::paint::{self, Cut};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, BRAND, CASE, FAINT, GAP, SCREEN, TEXT};
use crate::editor::widgets::knob;
use crate::editor::wording::title;

const SET_UP: &[Block] = &[
    Plate(
        "Listen to",
        cells!["rack.channel" => "Channel", "rack.mpe", "rack.midi_clock", "synth.controllers" => "CC 71 and 74"],
    ),
    Words(
        "MIDI learn",
        "Any knob or switch can be bound, and Tap learns tap tempo. What you bind stays through \
         every preset, unless you give it to this one, and works while this window is closed.",
        &["Right-click a control", "Choose MIDI learn", "Move a controller"],
    ),
];

pub fn show(ui: &mut Ui, session: &mut EditSession, monitor: &mut Monitor, mut rect: Rect) {
    layout::blocks(ui, session, monitor, rect.cut_top(120.0, GAP), 1.4, SET_UP, Module::Rack);
    let bindings: Vec<_> = session
        .patch
        .active_bindings()
        .filter(|binding| session.entry.has(binding.action().param().module()))
        .collect();
    let inside = layout::plate(ui, rect.cut_bottom(112.0, GAP), "Controllers");
    map(ui.painter(), inside.shrink2(vec2(5.0, 4.0)), &bindings, monitor.controller);
    let mut sheet = sheet(ui, rect, "Bindings");
    if bindings.is_empty() {
        sheet.colored_label(FAINT, "No controller is bound yet.");
    }
    ScrollArea::vertical().auto_shrink(false).show(&mut sheet, |ui| {
        Grid::new("bindings").spacing([20.0, 8.0]).min_col_width(70.0).show(ui, |ui| {
            if !bindings.is_empty() {
                for title in ["Controller", "Moves", "Now", "Over", "Belongs to", ""] {
                    ui.label(RichText::new(title).small().color(FAINT));
                }
                ui.end_row();
            }
            for binding in bindings {
                row(ui, session, binding, monitor.controller == Some(binding.controller()));
                ui.end_row();
            }
        });
    });
}

/// Every controller: lit if it is bound, and ringed if it moved last.
fn map(painter: &Painter, mut rect: Rect, bindings: &[Binding], moved: Option<u8>) {
    const JOINT: f32 = 3.0;
    let [width, height] = [(rect.width() + JOINT) / 40.0, (rect.height() + JOINT) / 3.0];
    for first in [0, 40, 80] {
        let mut row = rect.cut_top(height - JOINT, JOINT);
        for controller in first..first + 40 {
            let cell = row.cut_left(width - JOINT, JOINT);
            let bound = bindings.iter().find(|binding| binding.controller() == controller);
            let (fill, ink) = bound.map_or((SCREEN, FAINT), |binding| {
                (theme::accent(binding.action().param().module()), CASE)
            });
            let ring =
                if moved == Some(controller) { Stroke::new(2.0, TEXT) } else { Stroke::NONE };
            painter.rect(cell, 3, fill, ring, StrokeKind::Outside);
            painter.text(cell.center(), Align2::CENTER_CENTER, controller, theme::bold(9.5), ink);
        }
    }
}

fn row(ui: &mut Ui, session: &mut EditSession, binding: Binding, has_moved: bool) {
    let (mut controller, mut action) = (binding.controller(), binding.action());
    let param = action.param();
    let name = RichText::new(title(param)).color(theme::accent(param.module()));
    if session.binding(param) != Some(binding) {
        ui.label(format!("CC {controller}"));
        ui.label(name);
        gauge(ui, session, param);
        ui.weak("its whole range");
        ui.colored_label(FAINT, "built in");
    } else {
        let number = DragValue::new(&mut controller).range(0..=119).speed(0.1).prefix("CC ");
        // A number that is half typed binds nothing.
        let number = number.update_while_editing(false);
        ui.add(number).accessible_name(format!("Controller of {}", title(param)));
        ui.label(name);
        gauge(ui, session, param);
        ui.horizontal(|ui| match &mut action {
            Action::Sweep(_, from, to) => {
                end(ui, param, "from", from);
                end(ui, param, "to", to);
            }
            Action::Toggle(_) | Action::Momentary(_) => {
                ui.selectable_value(&mut action, Action::Toggle(param), "Toggle on each press");
                ui.selectable_value(&mut action, Action::Momentary(param), "On while held");
            }
            _ => drop(ui.weak("tap tempo")),
        });
        let was_of_preset = session.tables.bindings.is_of_preset(param);
        let owner = ui.button(if was_of_preset { "This preset" } else { "You" });
        let owner = owner.accessible_name(format!("Owner of {}", title(param)));
        if owner
            .on_hover_text("A preset's binding is saved with it, and goes when it does.")
            .clicked()
        {
            session.edit_tables(|tables| tables.bindings.set_of_preset(param, !was_of_preset));
        }
        if ui.button("Forget").accessible_name(format!("Forget {}", title(param))).clicked() {
            session.unbind(param);
        } else if (controller, action) != (binding.controller(), binding.action()) {
            session.bind(controller, action);
        }
    }
    ui.colored_label(BRAND, if has_moved { "moved last" } else { "" });
}

/// Where the parameter stands, so that a pedal can be watched as it moves.
fn gauge(ui: &mut Ui, session: &EditSession, param: Param) {
    let (mut rect, value) = (ui.allocate_space(vec2(220.0, 24.0)).1, session.get(param));
    let (painter, track) = (ui.painter(), rect.cut_left(140.0, 10.0).shrink2(vec2(0.0, 8.0)));
    let reached = track.left() + track.width() * param.range().position_of(value) as f32;
    painter.rect_filled(track, 4, SCREEN);
    painter.rect_filled(track.with_max_x(reached), 4, theme::accent(param.module()));
    paint::fitted(
        painter,
        rect,
        Align2::LEFT_CENTER,
        &knob::display(param, value),
        theme::plain(12.5),
        TEXT,
    );
}

/// One end of a sweep, dragged along the parameter's taper or typed in its unit.
fn end(ui: &mut Ui, param: Param, word: &str, value: &mut f64) {
    let range = param.range();
    let mut position = range.position_of(*value);
    let drag = DragValue::new(&mut position)
        .range(0.0..=1.0)
        .speed(0.004)
        .update_while_editing(false)
        .min_decimals(6)
        .custom_formatter(move |position, _| param.format(range.value_at(position)))
        .custom_parser(move |text| param.parse(text).ok().map(|value| range.position_of(value)));
    ui.weak(word);
    if ui.add(drag).accessible_name(format!("{} {word}", title(param))).changed() {
        *value = range.value_at(position);
    }
}
