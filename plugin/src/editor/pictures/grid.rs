//! The shuffled grid: where each moment of a bar is played, and where it is heard.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, Rect, Stroke, Ui, pos2, vec2};
use gatefold_dsp::Module;
use gatefold_engine::response::shuffler;

use super::{heading, ink, mark, place};
use crate::editor::monitor::Monitor;
use crate::editor::paint;
use crate::editor::session::EditSession;
use crate::editor::theme::{self, DIM, EDGE, FAINT, SCREEN, TEXT};

const BEATS: f64 = 4.0;
/// The threads drawn for each pair of steps.
const THREADS: usize = 12;

pub fn grid(ui: &mut Ui, session: &mut EditSession, monitor: &mut Monitor, rect: Rect) {
    let painter = paint::screen(ui.painter(), rect);
    let plot = Rect::from_min_max(rect.min + vec2(86.0, 78.0), rect.max - vec2(34.0, 44.0));
    let (pair, color) = (shuffler::pair_beats(&session.registers), ink(session, Module::Shuffler));
    for (name, up) in [("Played", 1.0), ("Heard", 0.0)] {
        let start = place(plot, 0.0, up);
        painter.hline(plot.x_range(), start.y, Stroke::new(1.0, EDGE));
        painter.text(
            pos2(rect.left() + 14.0, start.y),
            Align2::LEFT_CENTER,
            name,
            theme::plain(12.0),
            DIM,
        );
    }
    for beat in 0..BEATS as usize {
        let top = place(plot, beat as f64 / BEATS, 1.0);
        mark(&painter, top - vec2(0.0, 14.0), Align2::CENTER_BOTTOM, &(beat + 1).to_string());
    }
    if monitor.is_playing() {
        let now = place(plot, monitor.status.beats.rem_euclid(BEATS) / BEATS, 0.0);
        painter.vline(
            now.x,
            plot.y_range().expand(14.0),
            Stroke::new(1.5, TEXT.gamma_multiply(0.6)),
        );
    }
    for thread in 0..(BEATS / pair) as usize * THREADS {
        let (whole, within) =
            ((thread / THREADS) as f64, (thread % THREADS) as f64 / THREADS as f64);
        let from = place(plot, (whole + within) * pair / BEATS, 1.0);
        let to = place(
            plot,
            (whole + shuffler::warp_at(&session.registers, within)) * pair / BEATS,
            0.0,
        );
        let (is_step, is_late) = (thread % (THREADS / 2) == 0, thread % THREADS != 0);
        let color = if is_late { color } else { TEXT };
        let stroke = if is_step {
            Stroke::new(2.0, color)
        } else {
            Stroke::new(1.0, color.gamma_multiply(0.2))
        };
        let bend = vec2(0.0, plot.height() * 0.5);
        let points = [from, from + bend, to - bend, to];
        painter.add(CubicBezierShape::from_points_stroke(
            points,
            false,
            Color32::TRANSPARENT,
            stroke,
        ));
        if is_step {
            painter.circle(from, 5.0, SCREEN, Stroke::new(1.5, FAINT));
            painter.circle_filled(to, 7.0, color);
        }
    }
    heading(&painter, rect, "One bar", "");
}
