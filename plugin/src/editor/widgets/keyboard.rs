//! A keyboard to audition with, which also shows the notes that are sounding.

use egui::emath::GuiRounding;
use egui::{Align2, Color32, CornerRadius, Id, Rect, Role, Ui, Vec2, WidgetInfo, pos2, vec2};
use gatefold_dsp::Message;

use super::{DRAG, button};
use crate::editor::paint::Cut;
use crate::editor::session::EditSession;
use crate::editor::theme::{self, BRAND, FAINT};

const WHITE: [u8; 7] = [0, 2, 4, 5, 7, 9, 11];
const KEY_WIDTH: f32 = 18.0;

pub struct Keyboard {
    /// The C at the left end.
    lowest: u8,
    /// The note under the pointer.
    held: Option<u8>,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { lowest: 36, held: None }
    }
}

impl Keyboard {
    /// `sounding` has a bit for each note.
    pub fn show(&mut self, ui: &Ui, session: &EditSession, mut rect: Rect, sounding: u128) {
        let mut buttons = rect.cut_left(22.0, 6.0);
        let half = (buttons.height() - 4.0) / 2.0;
        if button::arrow(ui, buttons.cut_top(half, 4.0), "Octave up", Vec2::UP).clicked() {
            self.lowest = (self.lowest + 12).min(72);
        }
        if button::arrow(ui, buttons, "Octave down", Vec2::DOWN).clicked() {
            self.lowest = self.lowest.saturating_sub(12);
        }

        let keys = self.keys(rect);
        let response = ui.interact(rect, Id::unique("keyboard"), DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Keyboard"));
        // A tap can begin and end within one frame.
        let down =
            response.is_pointer_button_down_on() || response.clicked() && self.held.is_none();
        let pointer = response.interact_pointer_pos().filter(|_| down);
        let hit = pointer.and_then(|at| {
            let (note, key) = keys.iter().rev().find(|(_, key)| key.contains(at))?;
            Some((*note, 40 + (87.0 * (at.y - key.top()) / key.height()) as u8))
        });
        if hit.map(|(note, _)| note) != self.held {
            if let Some(note) = self.held.take() {
                session.shared.play(Message::note_off(0, note));
            }
            if let Some((note, velocity)) = hit {
                session.shared.play(Message::note_on(0, note, velocity));
                self.held = Some(note);
                ui.ctx().request_repaint();
            }
        }

        for (note, key) in keys {
            let lit = sounding >> note & 1 == 1 || self.held == Some(note);
            let is_white = WHITE.contains(&(note % 12));
            let color = match (lit, is_white) {
                (true, _) => BRAND,
                (false, true) => Color32::from_rgb(0xDD, 0xDA, 0xD2),
                (false, false) => Color32::from_rgb(0x19, 0x1B, 0x20),
            };
            let corners = CornerRadius { nw: 0, ne: 0, sw: 3, se: 3 };
            // The line between keys is whole pixels wide at any size.
            let scale = ui.pixels_per_point();
            let mut face = key.round_to_pixels(scale);
            face.max.x -= scale.round().max(1.0) / scale;
            ui.painter().rect_filled(face, corners, color);
            if note % 12 == 0 {
                let name = format!("C{}", i32::from(note) / 12 - 1);
                let foot = key.center_bottom() - vec2(0.0, 2.0);
                ui.painter().text(foot, Align2::CENTER_BOTTOM, name, theme::bold(8.5), FAINT);
            }
        }
    }

    /// The white keys, then the black ones that lie over them.
    fn keys(&self, rect: Rect) -> Vec<(u8, Rect)> {
        let notes = (self.lowest..128).filter(|note| WHITE.contains(&(note % 12)));
        let whites: Vec<u8> = notes.take((rect.width() / KEY_WIDTH) as usize).collect();
        let width = rect.width() / whites.len() as f32;
        let left = |index: usize| rect.left() + width * index as f32;
        let white = whites.iter().enumerate().map(|(index, &note)| {
            (note, Rect::from_min_size(pos2(left(index), rect.top()), vec2(width, rect.height())))
        });
        let gaps = whites.windows(2).enumerate().filter(|(_, pair)| pair[1] - pair[0] == 2);
        let black = gaps.map(|(index, pair)| {
            let corner = pos2(left(index + 1) - width * 0.33, rect.top());
            (pair[0] + 1, Rect::from_min_size(corner, vec2(width * 0.66, rect.height() * 0.6)))
        });
        white.chain(black).collect()
    }
}
