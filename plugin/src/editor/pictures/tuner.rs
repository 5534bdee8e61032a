//! The tuner: the note, a needle and a strobe. Shapes and words say all that its colours do.

use egui::{
    Align2, Color32, Id, Painter, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo,
    pos2, vec2,
};
use gatefold_dsp::Module;
use gatefold_dsp::tuner::original::{STRINGS, Status};
use gatefold_engine::tuner::Note;

use super::strum::strum;
use crate::editor::monitor::Monitor;
use crate::editor::pages::modules::is_original;
use crate::editor::paint::{self, Cut, polar};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, BRAND, CASE, DIM, EDGE, FAINT, PLATE, RAISED, TEXT};

/// The studio tuner calls a note in tune within this many cents.
pub const IN_TUNE: f64 = 2.0;
/// The angle from the top of the dial to ±50 cents.
const SWEEP: f32 = 0.36;

/// What either circuit shows.
struct Shown {
    name: String,
    hz: f64,
    cents: f64,
    status: Status,
    /// The cents either side that count as in tune.
    tolerance: f64,
}

fn read(session: &EditSession, monitor: &Monitor) -> Option<Shown> {
    if is_original(&session.patch, Module::Tuner) {
        let reading = monitor.status.tuner?;
        let (hz, (name, _, [low, high])) =
            (reading.hz(session.registers.rate()), STRINGS[usize::from(reading.string)]);
        let cents = 1200.0 * (hz / (low * high).sqrt()).log2();
        let tolerance = 600.0 * (high / low).log2().abs();
        return Some(Shown { name: name.to_owned(), hz, cents, status: reading.status, tolerance });
    }
    let hz = monitor.pitch?.hz;
    let Note { name, cents, .. } = Note::nearest(hz, &session.patch);
    let status = match cents {
        _ if cents < -IN_TUNE => Status::Flat,
        _ if cents > IN_TUNE => Status::Sharp,
        _ => Status::InTune,
    };
    Some(Shown { name, hz, cents, status, tolerance: IN_TUNE })
}

pub fn tuner(ui: &mut Ui, session: &mut EditSession, monitor: &mut Monitor, rect: Rect) {
    let painter = paint::screen(ui.painter(), rect);
    let is_on = session.patch.is_on(Module::Tuner);
    let shown = read(session, monitor).filter(|_| is_on);
    let status = shown.as_ref().map(|shown| shown.status);
    let (verdict, color) = match status {
        Some(Status::InTune) => ("In tune", theme::accent(Module::Tuner)),
        Some(Status::Flat) => ("Flat", BRAND),
        Some(Status::Sharp) => ("Sharp", BRAND),
        None => (if is_on { "Play a note" } else { "The tuner is off" }, FAINT),
    };
    let name = shown.as_ref().map_or("", |shown| &shown.name);
    let response = ui.interact(rect, Id::unique("tuner"), Sense::hover());
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Image, true, format!("{verdict} {name}").trim_end())
    });

    let mut area = rect.shrink2(vec2(24.0, 16.0));
    strobe(ui, &painter, area.cut_bottom(rect.height() * 0.1, 12.0), shown.as_ref(), color);
    let is_original = is_original(&session.patch, Module::Tuner);
    if !is_original {
        let heard = if is_on { &monitor.strings[..] } else { &[] };
        strum(ui, &painter, area.cut_bottom(58.0, 12.0), &session.patch, heard, name);
    }
    let mut left = area.cut_left(area.width() * 0.4, 16.0);
    if is_original {
        strings(&painter, left.cut_bottom(28.0, 8.0), name, color);
    }
    note(&painter, left, name, status, color);

    let line = area.cut_bottom(34.0, 0.0).shrink2(vec2(24.0, 0.0));
    paint::caption(&painter, line.center(), Align2::CENTER_CENTER, verdict, 22.0, color);
    if let Some(Shown { hz, cents, .. }) = shown {
        let cents = format!("{cents:+.1} ct").replace('-', "−");
        painter.text(
            line.left_center(),
            Align2::LEFT_CENTER,
            format!("{hz:.2} Hz"),
            theme::plain(20.0),
            DIM,
        );
        painter.text(line.right_center(), Align2::RIGHT_CENTER, cents, theme::plain(20.0), DIM);
    }
    dial(ui, &painter, area, shown.as_ref(), color);
}

/// The note's name, on a filled tile when it is in tune, and otherwise beside an
/// arrow that points the way to go.
fn note(painter: &Painter, rect: Rect, name: &str, status: Option<Status>, color: Color32) {
    let side = rect.height().min(rect.width() - 130.0);
    let tile = Rect::from_center_size(rect.center(), Vec2::splat(side));
    let in_tune = status == Some(Status::InTune);
    painter.rect(
        tile,
        16,
        if in_tune { color } else { Color32::TRANSPARENT },
        Stroke::new(2.0, EDGE),
        StrokeKind::Inside,
    );
    for (wrong, way) in [(Status::Flat, Vec2::RIGHT), (Status::Sharp, Vec2::LEFT)] {
        let fill = if status == Some(wrong) { color } else { PLATE };
        paint::triangle(painter, tile.center() - way * (side / 2.0 + 38.0), way * 28.0, fill);
    }
    let Some((letter, rest)) = name.split_at_checked(1) else {
        painter.rect_filled(
            Rect::from_center_size(tile.center(), side * vec2(0.3, 0.04)),
            3,
            RAISED,
        );
        return;
    };
    let (ink, octave) = (if in_tune { CASE } else { TEXT }, rest.trim_start_matches('#'));
    let centre = tile.center() - vec2(side * 0.09, 0.0);
    painter.text(centre, Align2::CENTER_CENTER, letter, theme::bold((side * 0.7).round()), ink);
    let small = theme::bold((side * 0.22).round());
    painter.text(
        tile.center() + side * vec2(0.28, 0.17),
        Align2::CENTER_CENTER,
        octave,
        small.clone(),
        ink,
    );
    if octave != rest {
        painter.text(
            tile.center() + side * vec2(0.28, -0.17),
            Align2::CENTER_CENTER,
            "#",
            small,
            ink,
        );
    }
}

/// The original circuit's six lamps.
fn strings(painter: &Painter, rect: Rect, playing: &str, color: Color32) {
    let names = STRINGS.iter().rev().map(|(name, ..)| *name);
    let mut row =
        Rect::from_center_size(rect.center(), vec2(52.0 * names.len() as f32 - 6.0, rect.height()));
    for name in names {
        let (cell, lit) = (row.cut_left(46.0, 6.0), name == playing);
        painter.rect_filled(cell, 6, if lit { color } else { PLATE });
        painter.text(
            cell.center(),
            Align2::CENTER_CENTER,
            name,
            theme::bold(14.0),
            if lit { CASE } else { DIM },
        );
    }
}

fn dial(ui: &Ui, painter: &Painter, rect: Rect, shown: Option<&Shown>, color: Color32) {
    let cents = shown.map(|shown| shown.cents);
    let radius = (rect.width() / 2.0 - 22.0) / SWEEP.sin();
    let pivot = pos2(rect.center().x, rect.top() + 42.0 + radius);
    let at = |cents: f32, inward: f32| polar(pivot, radius - inward, cents / 50.0 * SWEEP);
    let zone = shown.map_or(IN_TUNE, |shown| shown.tolerance) as f32 / 50.0 * SWEEP;
    let good = theme::accent(Module::Tuner).gamma_multiply(0.22);
    paint::arc(painter, pivot, radius - 25.0, [-zone, zone], Stroke::new(50.0, good));
    for cent in (-50..=50).step_by(2) {
        let (length, stroke) = match cent {
            0 => (50.0, Stroke::new(4.0, TEXT)),
            _ if cent % 10 == 0 => (34.0, Stroke::new(2.0, DIM)),
            _ => (18.0, Stroke::new(1.5, FAINT.gamma_multiply(0.7))),
        };
        painter.line_segment([at(cent as f32, 0.0), at(cent as f32, length)], stroke);
        if cent % 10 == 0 {
            let number =
                if cent == 0 { "0".to_owned() } else { format!("{cent:+}").replace('-', "−") };
            painter.text(
                at(cent as f32, -17.0),
                Align2::CENTER_CENTER,
                number,
                theme::plain(13.0),
                DIM,
            );
        }
    }
    let target = cents.unwrap_or(0.0).clamp(-52.0, 52.0) as f32;
    let needle = ui.ctx().animate_value_with_time(
        Id::unique("needle"),
        (target * 10.0).round() / 10.0,
        0.06,
    );
    let reach = rect.height() - 72.0;
    let color = if cents.is_some() { color } else { RAISED };
    painter.line_segment(
        [at(needle, -4.0), at(needle, reach)],
        Stroke::new(16.0, color.gamma_multiply(0.14)),
    );
    painter.line_segment([at(needle, -4.0), at(needle, reach)], Stroke::new(6.0, color));
}

/// Bars that drift left when flat and right when sharp, and stand still in tune.
fn strobe(ui: &Ui, painter: &Painter, rect: Rect, shown: Option<&Shown>, color: Color32) {
    /// Points a second for each cent.
    const SPEED: f32 = 9.0;
    const PERIOD: f32 = 88.0;
    let cents = shown.map_or(0.0, |shown| shown.cents.clamp(-40.0, 40.0) as f32);
    let moved = cents * SPEED * ui.input(|input| input.unstable_dt).min(0.05);
    let offset = ui.data_mut(|data| {
        let offset = data.get_temp_mut_or(Id::unique("strobe"), 0.0_f32);
        *offset = (*offset + moved).rem_euclid(PERIOD);
        *offset
    });
    let (painter, color) =
        (painter.with_clip_rect(rect), if shown.is_some() { color } else { PLATE });
    let mut rows = rect;
    for period in [PERIOD, PERIOD / 2.0] {
        let row = rows.cut_top((rect.height() - 4.0) / 2.0, 4.0);
        for bar in -2..=(rect.width() / period) as i32 {
            let left = row.left() + offset + period * bar as f32;
            painter.rect_filled(row.with_min_x(left).with_max_x(left + period / 2.0), 2, color);
        }
    }
}
