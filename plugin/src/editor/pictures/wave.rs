//! Two cycles of an oscillator's or the LFO's ideal wave.

use std::f64::consts::TAU;

use egui::{Rect, Stroke, Ui, vec2};
use gatefold_dsp::{Module, Param};

use super::{curve, ink};
use crate::editor::monitor::Monitor;
use crate::editor::paint;
use crate::editor::session::EditSession;
use crate::editor::theme::GRID;

/// Just short of the edge that begins a third.
const CYCLES: f64 = 1.999;

pub fn first(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    let keys = ["synth.osc1_wave", "synth.osc1_sine", "synth.osc1_width", "synth.osc1_level"];
    oscillator(ui, session, rect, keys.map(Param::named));
}

pub fn second(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    let keys = ["synth.osc2_wave", "synth.osc2_sine", "synth.osc2_width", "synth.osc2_level"];
    oscillator(ui, session, rect, keys.map(Param::named));
}

pub fn teensy(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    let name = chosen(session, const { Param::named("synth.teensy_wave") });
    wave(ui, session, rect, |cycles| shape(&name, cycles, 0.5));
}

pub fn lfo(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    slow_wave(ui, session, rect, const { Param::named("synth.lfo_wave") });
}

pub fn second_lfo(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    slow_wave(ui, session, rect, const { Param::named("synth.lfo2_wave") });
}

fn slow_wave(ui: &Ui, session: &EditSession, rect: Rect, kind: Param) {
    let name = chosen(session, kind);
    // The LFO's saw falls, where the oscillators' rises.
    let sign = if name == "saw" { -1.0 } else { 1.0 };
    wave(ui, session, rect, |cycles| sign * shape(&name, cycles, 0.5));
}

fn oscillator(ui: &Ui, session: &EditSession, rect: Rect, params: [Param; 4]) {
    let [kind, sine, width, level] = params;
    let name = if session.is_on(sine) { "sine".to_owned() } else { chosen(session, kind) };
    let [width, level] = [width, level].map(|param| session.get(param) / 100.0);
    wave(ui, session, rect, |cycles| level * shape(&name, cycles, width));
    // The wave at full level, so that a quiet oscillator still shows its shape.
    let outline = curve(plot(rect), |along| 0.5 + 0.5 * shape(&name, along * CYCLES, width));
    ui.painter().line(outline, Stroke::new(1.0, ink(session, Module::Synth).gamma_multiply(0.2)));
}

fn chosen(session: &EditSession, param: Param) -> String {
    param.format(session.get(param))
}

fn shape(name: &str, cycles: f64, width: f64) -> f64 {
    match name {
        "sine" => (TAU * cycles).sin(),
        "saw" => 2.0 * (cycles + 0.5).fract() - 1.0,
        "triangle" => 4.0 * ((cycles + 0.75).fract() - 0.5).abs() - 1.0,
        "random" => [0.3, -0.8, 0.9, -0.1, -0.6, 0.6][(cycles * 3.0) as usize % 6],
        _ if cycles.fract() < width => 1.0,
        _ => -1.0,
    }
}

fn plot(screen: Rect) -> Rect {
    screen.shrink2(vec2(8.0, screen.height() * 0.2))
}

fn wave(ui: &Ui, session: &EditSession, rect: Rect, level: impl Fn(f64) -> f64) {
    let painter = paint::screen(ui.painter(), rect);
    let plot = plot(rect);
    painter.hline(rect.x_range(), plot.center().y, Stroke::new(1.0, GRID));
    let points = curve(plot, |along| 0.5 + 0.5 * level(along * CYCLES));
    paint::trace(&painter, points, plot.center().y, ink(session, Module::Synth));
}
