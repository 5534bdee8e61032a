//! The synth's envelopes, whose corners can be dragged.

use egui::{CursorIcon, Id, Pos2, Rect, Role, Stroke, Ui, WidgetInfo, vec2};
use gatefold_dsp::{Module, Param};
use gatefold_engine::response::synth;

use super::{ink, place, published};
use crate::editor::monitor::Monitor;
use crate::editor::paint;
use crate::editor::session::EditSession;
use crate::editor::theme::{GRID, TEXT};
use crate::editor::voice::Voice;
use crate::editor::widgets::DRAG;
use crate::editor::wording::title;

/// The share of the width for which the key is shown held.
const HOLD: f64 = 0.16;
const PIECES: usize = 60;

pub fn amp(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    envelope(ui, session, rect, 0);
}

pub fn filter(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    envelope(ui, session, rect, 1);
}

pub fn third(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    envelope(ui, session, rect, 2);
}

/// The shares of the width that attack, decay and release take. Each goes by the square root
/// of its time, so that short ones still show.
fn widths(seconds: [f64; 3]) -> [f64; 3] {
    let roots = seconds.map(f64::sqrt);
    roots.map(|root| root * (1.0 - HOLD) / roots.iter().sum::<f64>().max(0.5))
}

fn envelope(ui: &Ui, session: &mut EditSession, rect: Rect, which: usize) {
    type Shape = fn(f64) -> f64;
    let registers = &session.registers;
    let ([attack, decay, sustain, release], rise, fall): ([f64; 4], Shape, Shape) =
        match Voice::of(&session.patch) {
            Voice::Teensy => (published::teensy_envelopes(registers)[which], |t| t, |t| 1.0 - t),
            Voice::Chip => (published::chip_envelope(registers), |t| t, |t| 1.0 - t),
            Voice::Studio | Voice::Fpga => {
                (synth::envelopes(registers)[which], synth::attack_curve, synth::fall_curve)
            }
        };
    let steps = (Voice::of(&session.patch) == Voice::Chip).then_some(15.0);
    let widths = widths([attack, decay, release]);
    let stages: [(f64, &dyn Fn(f64) -> f64); 4] = [
        (widths[0], &rise),
        (widths[1], &|t| sustain + (1.0 - sustain) * fall(t)),
        (1.0 - widths.iter().sum::<f64>(), &|_| sustain),
        (widths[2], &|t| sustain * fall(t)),
    ];

    let (painter, plot) = (paint::screen(ui.painter(), rect), rect.shrink2(vec2(10.0, 11.0)));
    let (mut points, mut corners, mut start) = (Vec::new(), Vec::new(), 0.0);
    for (width, level) in stages {
        for t in (0..=PIECES).map(|piece| piece as f64 / PIECES as f64) {
            let level = steps.map_or(level(t), |steps| (level(t) * steps).round() / steps);
            points.push(place(plot, start + width * t, level));
        }
        start += width;
        corners.extend(points.last().copied());
    }
    points.dedup_by(|next, last| next.distance(*last) < 0.5);
    corners.pop();
    for corner in &corners {
        painter.vline(corner.x, rect.y_range(), Stroke::new(1.0, GRID));
    }
    paint::trace(&painter, points, plot.bottom(), ink(session, Module::Synth));
    let params = stage_params(Voice::of(&session.patch), which);
    for (stage, corner) in corners.into_iter().enumerate() {
        let is_held = handle(ui, session, plot, corner, (params, [attack, decay, release]), stage);
        painter.circle_filled(corner, if is_held { 5.0 } else { 3.2 }, TEXT);
    }
}

/// Attack, decay and release, and then sustain.
fn stage_params(voice: Voice, which: usize) -> [Param; 4] {
    let name = ["amp_", "filter_", "env3_"][which];
    ["attack", "decay", "release", "sustain"].map(|stage| {
        Param::named(&match voice {
            Voice::Teensy => format!("synth.teensy_{name}{stage}"),
            Voice::Chip => format!("synth.chip_{stage}"),
            Voice::Studio | Voice::Fpga => format!("synth.{name}{stage}"),
        })
    })
}

/// Lets a corner be dragged: sideways for its stage's time, and up for the sustain. Says
/// whether the pointer is on it.
fn handle(
    ui: &Ui,
    session: &mut EditSession,
    plot: Rect,
    corner: Pos2,
    (params, seconds): ([Param; 4], [f64; 3]),
    stage: usize,
) -> bool {
    let (time, sustain) = (params[stage], params[3]);
    let target = Rect::from_center_size(corner, vec2(16.0, 16.0));
    let response = ui.interact(target, Id::unique(("corner", time.key())), DRAG);
    response
        .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Drag {}", title(time))));
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(response.id, corner));
    }
    let start = ui.data(|data| data.get_temp::<Pos2>(response.id));
    if let Some((start, moved)) = start.zip(response.total_drag_delta())
        && response.drag_delta() != egui::Vec2::ZERO
    {
        let share = (start + moved - plot.min) / plot.size();
        if moved.x != 0.0 {
            session.set(time, time_at(share.x.into(), seconds, stage, (time, session.get(time))));
        }
        if moved.y != 0.0 && stage > 0 {
            session.set(sustain, 100.0 * f64::from(1.0 - share.y));
        }
    }
    let response = response.on_hover_cursor(CursorIcon::Grab);
    response.hovered() || response.dragged()
}

/// The value of a stage's `time` that puts its corner at a share of the width. It is `now`
/// while the stages last `seconds`: a linear envelope takes only a part of its setting.
fn time_at(along: f64, mut seconds: [f64; 3], stage: usize, (time, now): (Param, f64)) -> f64 {
    let scale = if stage > 0 && now * seconds[stage] > 0.0 { seconds[stage] / now } else { 0.001 };
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..24 {
        let middle = f64::midpoint(low, high);
        seconds[stage] = time.range().value_at(middle) * scale;
        let [attack, decay, release] = widths(seconds);
        let is_short = [attack < along, attack + decay < along, 1.0 - release > along][stage];
        *if is_short { &mut low } else { &mut high } = middle;
    }
    time.range().value_at(low)
}
