//! What every control offers besides its value: a tooltip, and a menu for MIDI learn and modulation.

use egui::{LayerId, Order, Response, RichText, Stroke, StrokeKind, Ui, vec2};
use gatefold_dsp::{Action, Param, Range};

use super::knob::display;
use crate::editor::modulation;
use crate::editor::session::{EditSession, Learning};
use crate::editor::theme::{self, BRAND, TEXT};
use crate::editor::wording::title;

pub const TEMPO: Param = Param::named("rack.tempo");

/// Adds the tooltip, the menu and the marks of MIDI learn to a control.
pub fn attach(session: &mut EditSession, response: &Response, param: Param) {
    let painter = response.ctx.layer_painter(LayerId::new(Order::Background, response.layer_id.id));
    if matches!(session.learning, Some(Learning::Binding(action)) if action.param() == param) {
        painter.rect_stroke(response.rect, 5, Stroke::new(1.5, BRAND), StrokeKind::Outside);
    } else if session.binding(param).is_some() {
        painter.circle_filled(response.rect.right_top() + vec2(-3.0, 3.0), 2.0, TEXT);
    }
    if !response.context_menu_opened() {
        response.clone().on_hover_ui(|ui| tooltip(ui, session, param));
    }
    response.context_menu(|ui| menu(ui, session, param));
}

fn tooltip(ui: &mut Ui, session: &EditSession, param: Param) {
    let heading = format!("{}  {}", param.name(), display(param, session.get(param)));
    ui.label(RichText::new(heading).font(theme::bold(13.0)).color(theme::accent(param.module())));
    ui.label(param.help());
    for route in modulation::routes(&session.patch, param) {
        ui.colored_label(theme::MODULATION, route.describe());
    }
    let bound = session.patch.active_bindings().find(|bound| bound.action().param() == param);
    let midi = bound.map_or("Right-click for MIDI learn".to_owned(), |bound| {
        format!("CC {}", bound.controller())
    });
    ui.label(RichText::new(format!("{}  ·  {midi}", param.key())).small().weak());
}

fn menu(ui: &mut Ui, session: &mut EditSession, param: Param) {
    theme::space_menu(ui);
    ui.label(RichText::new(title(param)).font(theme::bold(12.0)).weak());
    let mut learn = |ui: &mut Ui, label: &str, action| {
        if ui.button(label).clicked() {
            session.learning = Some(Learning::Binding(action));
        }
    };
    if param.range() == Range::Switch {
        learn(ui, "MIDI learn: toggle on each press", Action::Toggle(param));
        learn(ui, "MIDI learn: on while held", Action::Momentary(param));
    } else {
        learn(ui, "MIDI learn", Action::sweep(param));
    }
    if param == TEMPO {
        learn(ui, "MIDI learn: tap tempo", Action::TapTempo);
    }
    if let Some(binding) = session.binding(param) {
        let (controller, here) = (binding.controller(), session.get(param));
        if let Action::Sweep(_, from, to) = binding.action() {
            let value = display(param, here);
            for (label, action) in [
                (format!("Start the range at {value}"), Action::Sweep(param, here, to)),
                (format!("End the range at {value}"), Action::Sweep(param, from, here)),
                ("Reverse the range".to_owned(), Action::Sweep(param, to, from)),
            ] {
                if ui.button(label).clicked() {
                    session.bind(controller, action);
                }
            }
        }
        if ui.button(format!("Forget CC {controller}")).clicked() {
            session.unbind(param);
        }
    }
    modulation::menu(ui, session, param);
    ui.separator();
    if ui.button(format!("Reset to {}", display(param, param.default_value()))).clicked() {
        session.set(param, param.default_value());
    }
}
