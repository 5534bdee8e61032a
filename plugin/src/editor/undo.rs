//! The buttons and keys that undo and redo.

use std::f32::consts::PI;

use egui::{Event, Rect, Stroke, Ui, vec2};
use gatefold_dsp::Module;
use gatefold_dsp::rack::PLACES;

use super::history::{Change, Direction, Step};
use super::keys;
use super::pages::Page;
use super::paint::{self, Cut};
use super::panel::Panel;
use super::theme::{FAINT, TEXT};
use super::widgets::button;
use super::wording::title;

const BUTTON_WIDTH: f32 = 30.0;
const JOINT: f32 = 4.0;
/// The width of the two buttons.
pub const WIDTH: f32 = 2.0 * BUTTON_WIDTH + JOINT;

impl Panel {
    /// Draws the buttons. A click acts at the end of the frame, after any value
    /// that it has confirmed by closing a text field.
    pub(super) fn undo_buttons(&mut self, ui: &mut Ui, mut rect: Rect) {
        for direction in [Direction::Undo, Direction::Redo] {
            let place = rect.cut_left(BUTTON_WIDTH, JOINT);
            let subject = self.session.shared.history().peek(direction).map(subject);
            let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(place));
            let is_typing = self.session.typing.is_some();
            if subject.is_none() && !(is_typing && direction == Direction::Undo) {
                ui.disable();
            }
            let response = button::blank(&ui, place, direction.name(), None);
            hooked_arrow(&ui, place, direction);
            if response.clicked() {
                self.undo_clicked = Some(direction);
            }
            if let Some(subject) = subject {
                let (name, keys) = (direction.name(), shortcut(direction));
                response.on_hover_text(format!("{name} {subject}  ·  {keys}"));
            }
        }
    }

    /// Acts on this frame's click and keys. A text field has its own undo.
    pub(super) fn undo_or_redo(&mut self, ui: &Ui) {
        let mut asked = Vec::from_iter(self.undo_clicked.take());
        if self.wanted_keys(ui.ctx()).undo {
            ui.input(|input| asked.extend(input.events.iter().filter_map(direction_of)));
        }
        // A drag would go on from where it was.
        if ui.input(|input| input.pointer.any_down()) {
            return;
        }
        for direction in asked {
            let Some(step) = self.session.travel(direction) else { continue };
            if self.is_out_of_sight(&step) {
                self.session.tell(format!("{} {}", direction.name(), subject(&step)));
            }
            if let Some(Change { from, to }) = &step.file
                && let Err(error) = self.library.move_file(from, to)
            {
                self.session.fail(error);
            }
            if let Some(preset) = step.preset {
                self.library.choose(&mut self.memo, preset.to);
            }
        }
    }

    /// Whether a step changes only what is on other pages.
    fn is_out_of_sight(&self, step: &Step) -> bool {
        let shows_value = step.values.keys().any(|&param| {
            let module = param.module();
            module == Module::Rack
                || module.switch() == Some(param)
                || PLACES.contains(&param)
                || self.page == Page::Module(module)
        });
        let shows_table = step.tables.as_deref().is_some_and(|Change { from, to }| {
            from.bindings != to.bindings && self.page == Page::Midi
                || from.set_list != to.set_list && self.page == Page::Presets
        });
        step.file.is_some() || !shows_value && !shows_table && step.preset.is_none()
    }
}

fn direction_of(event: &Event) -> Option<Direction> {
    let &Event::Key { key, modifiers, pressed: true, .. } = event else { return None };
    keys::direction(key, modifiers)
}

fn shortcut(direction: Direction) -> &'static str {
    match (direction, cfg!(target_os = "macos")) {
        (Direction::Undo, false) => "Ctrl+Z",
        (Direction::Redo, false) => "Ctrl+Shift+Z",
        (Direction::Undo, true) => "Cmd+Z",
        (Direction::Redo, true) => "Cmd+Shift+Z",
    }
}

/// What a step changed, to follow "Undo" or "Redo".
fn subject(step: &Step) -> String {
    match Vec::from_iter(step.values.keys().copied())[..] {
        _ if step.file.is_some() => "renaming or deleting a preset".to_owned(),
        _ if step.comparison.is_some() => "A/B".to_owned(),
        _ if step.preset.is_some() => "loading a preset".to_owned(),
        [] => match step.tables.as_deref() {
            Some(Change { from, to }) if from.tuning != to.tuning => "the tuning",
            Some(Change { from, to }) if from.set_list != to.set_list => "the set list",
            _ => "a MIDI binding",
        }
        .to_owned(),
        [first, ..] if PLACES.contains(&first) => "the order of the effects".to_owned(),
        [only] => title(only),
        [first, second] => format!("{} and {}", title(first), second.name()),
        ref many => format!("{} settings", many.len()),
    }
}

/// An arrow that turns back: to the left for undo.
fn hooked_arrow(ui: &Ui, rect: Rect, direction: Direction) {
    const RADIUS: f32 = 4.0;
    let side = if direction == Direction::Undo { 1.0 } else { -1.0 };
    let color = if ui.is_enabled() { TEXT } else { FAINT };
    let (painter, stroke) = (ui.painter(), Stroke::new(1.5, color));
    let at = |x: f32, y: f32| rect.center() + vec2(side * x, y + 1.5);
    let bend =
        (0..=12).map(|piece| paint::polar(at(2.0, 0.0), RADIUS, side * PI * piece as f32 / 12.0));
    let shaft = [at(-5.5, -RADIUS)].into_iter().chain(bend).chain([at(-2.0, RADIUS)]);
    painter.line(shaft.collect(), stroke);
    paint::chevron(painter, at(-4.3, -RADIUS), vec2(-3.4 * side, 0.0), color);
}
