//! The buttons that copy, paste, clear and randomise the sequencer's pattern.

use std::sync::Mutex;

use egui::{Rect, Ui, UiBuilder, vec2};
use gatefold_dsp::rack::STEP_PARAMS;
use gatefold_dsp::{Module, Param};

use super::layout;
use crate::editor::monitor::Monitor;
use crate::editor::pictures::steps::LENGTH;
use crate::editor::session::EditSession;
use crate::editor::widgets::button;
use crate::editor::{theme, vary};
use crate::guard::lock;

const ROOT: Param = Param::named("sequencer.root");

/// Every instance in the host shares it.
static CLIPBOARD: Mutex<Vec<(Param, f64)>> = Mutex::new(Vec::new());

fn step_params() -> impl Iterator<Item = Param> {
    STEP_PARAMS.iter().flat_map(|step| [step.note, step.rest, step.accent, step.gate, step.slide])
}

pub fn tools(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    let inside = layout::tinted_plate(ui, rect, "Steps", theme::accent(Module::Sequencer));
    let inside = inside.shrink2(vec2(5.0, 7.0));
    let size = (inside.size() - vec2(6.0, 6.0)) / 2.0;
    let mut is_clicked = |name, [column, row]: [f32; 2], is_enabled: bool| {
        let place =
            Rect::from_min_size(inside.min + (size + vec2(6.0, 6.0)) * vec2(column, row), size);
        let builder = UiBuilder::new().max_rect(place);
        let ui = ui.new_child(if is_enabled { builder } else { builder.disabled() });
        button::text(&ui, place, name, None).clicked()
    };
    if is_clicked("Copy", [0.0, 0.0], true) {
        let pattern = step_params().chain([LENGTH, ROOT]);
        *lock(&CLIPBOARD) = pattern.map(|param| (param, session.get(param))).collect();
    }
    let copied = lock(&CLIPBOARD).clone();
    if is_clicked("Paste", [1.0, 0.0], !copied.is_empty()) {
        session.set_all(copied);
    }
    let root = session.get(ROOT);
    if is_clicked("Clear", [0.0, 1.0], true) {
        let plain = STEP_PARAMS.iter().flat_map(|step| {
            [
                (step.note, root),
                (step.rest, 1.0),
                (step.accent, 0.0),
                (step.slide, 0.0),
                (step.gate, 50.0),
            ]
        });
        session.set_all(plain);
    }
    if is_clicked("Randomise", [1.0, 1.0], true) {
        session.set_all(vary::pattern(root, &mut fastrand::Rng::new()));
    }
}
