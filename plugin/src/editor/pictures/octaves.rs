//! The octaver's voices, each as a wave of its own pitch and level.

use std::f64::consts::TAU;

use egui::{Align2, Rect, Stroke, Ui, vec2};
use gatefold_dsp::{Module, Param};
use gatefold_engine::response::octaver;

use super::{curve, heading, ink};
use crate::editor::monitor::Monitor;
use crate::editor::paint::{self, Cut};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, DIM, GRID, TEXT};

/// A lane: a level, a name, and the semitones from the dry signal.
type Voice = (Param, String, f64);

/// The voices from the highest down. Those beyond the first four have a lane only while they sound.
fn voices(session: &EditSession) -> Vec<Voice> {
    let interval = session.get(const { Param::named("octaver.interval") });
    let detune = session.get(const { Param::named("octaver.detune") });
    let signed = |value: f64| format!("{:+}", (value * 10.0).round() / 10.0).replace('-', "−");
    let always =
        [("up", "+1", 12.0), ("dry", "Dry", 0.0), ("down", "−1", -12.0), ("two_down", "−2", -24.0)];
    let more = [
        ("two_up", "+2".to_owned(), 24.0),
        ("interval_level", signed(interval) + " st", interval),
        ("detune_level", signed(detune) + " ct", detune / 100.0),
    ];
    let voice = |(key, name, semitones)| (Param::named(&format!("octaver.{key}")), name, semitones);
    let always = always.map(|(key, name, semitones)| voice((key, name.to_owned(), semitones)));
    let more = more.map(voice).into_iter().filter(|(level, ..)| session.get(*level) > 0.0);
    let mut voices: Vec<_> =
        always.into_iter().chain(more).filter(|it| session.shows(it.0)).collect();
    voices.sort_by(|a, b| b.2.total_cmp(&a.2));
    voices
}

pub fn octaves(ui: &mut Ui, session: &mut EditSession, _: &mut Monitor, rect: Rect) {
    let painter = paint::screen(ui.painter(), rect);
    let voices = voices(session);
    let mut lanes = Rect::from_min_max(rect.min + vec2(14.0, 40.0), rect.max - vec2(18.0, 10.0));
    let height = lanes.height() / voices.len() as f32;
    for (param, name, semitones) in voices {
        let cycles = 6.0 * (semitones / 12.0).exp2();
        let mut lane = lanes.cut_top(height, 0.0).shrink2(vec2(0.0, height * 0.1));
        painter.text(
            lane.cut_left(52.0, 6.0).left_center(),
            Align2::LEFT_CENTER,
            &name,
            theme::bold(12.0),
            DIM,
        );
        painter.hline(lane.x_range(), lane.center().y, Stroke::new(1.0, GRID));
        let level = session.get(param) / 100.0;
        let color = if name == "Dry" { TEXT } else { ink(session, Module::Octaver) };
        let points = curve(lane, |along| 0.5 + 0.5 * level * (TAU * cycles * along).sin());
        paint::trace(
            &painter,
            points,
            lane.center().y,
            color.gamma_multiply(if level > 0.0 { 1.0 } else { 0.25 }),
        );
    }
    let lag = octaver::voice_delay_ms(&session.registers);
    heading(&painter, rect, "Voices", &format!("shifted ones follow by {lag:.1} ms"));
}
