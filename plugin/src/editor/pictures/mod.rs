//! Pictures of what the modules do, drawn from the registers that make the sound.

pub mod arpeggio;
pub mod chip;
pub mod clipping;
pub mod decay;
pub mod diagram;
pub mod dynamics;
pub mod envelope;
pub mod grid;
pub mod octaves;
pub mod poles;
mod published;
pub mod repeats;
pub mod response;
pub mod scope;
pub mod steps;
mod strum;
pub mod sweep;
pub mod tremolo;
pub mod tuner;
pub mod tuning;
pub mod wave;

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, pos2, vec2};

use super::monitor::Monitor;
use super::paint;
use super::session::EditSession;
use super::theme::{self, DIM, FAINT, GRID, TEXT};

/// Draws a picture in a rectangle, and handles the pointer over it.
pub type Picture = fn(&mut Ui, &mut EditSession, &mut Monitor, Rect);

/// A curve across `rect`. Both of `height`'s scales run from 0 to 1, and it counts upward.
fn curve(rect: Rect, height: impl Fn(f64) -> f64) -> Vec<Pos2> {
    let pieces = rect.width().max(1.0) as usize;
    let point = |along: f64| place(rect, along, height(along).clamp(-0.1, 1.1));
    (0..=pieces).map(|piece| point(piece as f64 / pieces as f64)).collect()
}

/// The point at shares of a rectangle's width and, upward, of its height.
fn place(rect: Rect, along: f64, up: f64) -> Pos2 {
    rect.lerp_inside(vec2(along as f32, 1.0 - up as f32))
}

/// An axis's number.
fn mark(painter: &Painter, at: Pos2, anchor: Align2, text: &str) {
    painter.text(at, anchor, text, theme::plain(10.0), DIM.gamma_multiply(0.85));
}

/// A picture's name, at its top left, and its main figure beside that.
fn heading(painter: &Painter, rect: Rect, name: &str, figure: &str) {
    let at = rect.left_top() + vec2(14.0, 18.0);
    let name = paint::caption(painter, at, Align2::LEFT_CENTER, name, 10.0, DIM);
    painter.text(
        pos2(name.right() + 10.0, at.y),
        Align2::LEFT_CENTER,
        figure,
        theme::plain(13.0),
        TEXT,
    );
}

fn duration(seconds: f64) -> String {
    match (seconds * 1000.0).round() {
        milliseconds if milliseconds < 1000.0 => format!("{milliseconds} ms"),
        milliseconds => format!("{} s", (milliseconds / 10.0).round() / 100.0),
    }
}

/// Rules `plot` for a span of time, at round times, with the numbers beneath.
fn time_axis(painter: &Painter, plot: Rect, seconds: f64) {
    let decade = 10_f64.powf((seconds / 10.0).log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|step| seconds / (step * decade) <= 10.5);
    let step = (step.unwrap_or(10.0) * decade).max(0.001);
    for time in (0..=(seconds / step + 1e-3) as usize).map(|line| line as f64 * step) {
        let foot = place(plot, time / seconds, 0.0);
        painter.vline(foot.x, plot.y_range(), Stroke::new(1.0, GRID));
        mark(painter, foot + vec2(0.0, 9.0), Align2::CENTER_TOP, &duration(time));
    }
}

/// The screen of a picture against time. Returns the part between the axes.
fn time_plot(ui: &Ui, rect: Rect, seconds: f64) -> (Painter, Rect) {
    let painter = paint::screen(ui.painter(), rect);
    let plot = Rect::from_min_max(rect.min + vec2(44.0, 46.0), rect.max - vec2(54.0, 32.0));
    time_axis(&painter, plot, seconds);
    (painter, plot)
}

/// A level line across `plot` at a share of its height, with its number on the right.
fn rule(painter: &Painter, plot: Rect, up: f64, name: &str) {
    let end = place(plot, 1.0, up);
    painter.hline(plot.x_range(), end.y, Stroke::new(1.0, GRID));
    mark(painter, end + vec2(8.0, 0.0), Align2::LEFT_CENTER, name);
}

/// A level in decibels, as an axis shows it.
fn decibels(level: f64) -> String {
    if level == 0.0 { "0 dB".to_owned() } else { format!("{level:+.0}").replace('-', "−") }
}

/// Names a channel, to the left of its lane.
fn channel(painter: &Painter, lane: Rect, name: &str) {
    let at = lane.left_center() - vec2(24.0, 0.0);
    painter.text(at, Align2::CENTER_CENTER, name, theme::bold(12.0), DIM);
}

/// A module's colour, which drains while it is off.
fn ink(session: &EditSession, module: gatefold_dsp::Module) -> Color32 {
    let accent = theme::accent(module);
    if session.patch.is_on(module) { accent } else { accent.lerp_to_gamma(FAINT, 0.75) }
}
