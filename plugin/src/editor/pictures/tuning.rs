//! How far each key is from equal temperament.

use egui::{Align2, Rect, Stroke, Ui, vec2};
use gatefold_dsp::Module;
use gatefold_dsp::param::note_name;

use super::{heading, ink, mark, place, rule};
use crate::editor::monitor::Monitor;
use crate::editor::paint;
use crate::editor::session::EditSession;
use crate::editor::theme::{FAINT, GRID, TEXT};

const KEYS: std::ops::RangeInclusive<u8> = 36..=84;

pub fn keys(ui: &mut Ui, session: &mut EditSession, monitor: &mut Monitor, rect: Rect) {
    let (painter, tuning) = (paint::screen(ui.painter(), rect), session.patch.tuning());
    let name = match tuning.name() {
        _ if tuning.is_equal() => "Equal temperament",
        "" => "Unnamed",
        name => name,
    };
    heading(&painter, rect, "Tuning", name);
    let plot = Rect::from_min_max(rect.min + vec2(28.0, 50.0), rect.max - vec2(84.0, 36.0));
    let offset = |key: u8| Some(tuning.cents(key)? - 100.0 * (f64::from(key) - 60.0));
    let widest = KEYS.filter_map(offset).fold(1.0, |widest, cents| cents.abs().max(widest));
    let scale = (widest / 25.0).ceil() * 25.0;
    for (up, name) in
        [(0.0, format!("−{scale} ct")), (0.5, "Equal".into()), (1.0, format!("+{scale} ct"))]
    {
        rule(&painter, plot.expand2(vec2(8.0, 0.0)), up, &name);
    }
    for key in KEYS {
        let along = f64::from(key - KEYS.start()) / f64::from(KEYS.end() - KEYS.start());
        let rest = place(plot, along, 0.5);
        if key % 12 == 0 {
            painter.vline(rest.x, plot.y_range(), Stroke::new(1.0, GRID));
            let foot = place(plot, along, 0.0) + vec2(0.0, 10.0);
            mark(&painter, foot, Align2::CENTER_TOP, &note_name(key.into()));
        }
        let Some(cents) = offset(key) else {
            painter.circle_stroke(rest, 3.0, Stroke::new(1.0, FAINT));
            continue;
        };
        let color = if monitor.notes >> key & 1 == 1 { TEXT } else { ink(session, Module::Synth) };
        let tip = place(plot, along, 0.5 + 0.5 * cents / scale);
        painter.line_segment([rest, tip], Stroke::new(2.0, color.gamma_multiply(0.5)));
        painter.circle_filled(tip, 3.5, color);
    }
}
