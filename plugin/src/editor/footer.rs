//! The foot of the panel: what is played into the rack, the scope, the tempo and the output.

use egui::{Align2, Rect, Ui, vec2};
use gatefold_dsp::{Entry, Param};

use super::monitor::Monitor;
use super::pages::layout::{self, Cell, cells};
use super::paint::Cut;
use super::pictures::scope::scope;
use super::session::EditSession;
use super::theme::{self, DIM, GAP, TEXT};
use super::widgets::button;
use super::widgets::keyboard::Keyboard;
use super::widgets::menu::{self, TEMPO};

const INPUT: &[Cell] = cells!["rack.input", "rack.input_gain" => "Gain"];
const CLOCK: &[Cell] = cells!["rack.clock", "rack.tempo"];
const OUTPUT: &[Cell] =
    cells!["rack.pan", "rack.output_gain" => "Preset level", "rack.volume" => "Output"];

#[derive(Default)]
pub struct Footer {
    keyboard: Keyboard,
    last_tap: Option<f64>,
}

impl Footer {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut EditSession,
        monitor: &mut Monitor,
        mut rect: Rect,
    ) {
        let has_audio = session.entry != Entry::Shuffle;
        if has_audio {
            let inside = layout::plate(ui, rect.cut_right(218.0, GAP), "");
            layout::line(ui, session, inside, OUTPUT, 1.0);
        }
        let mut inside = layout::plate(ui, rect.cut_right(214.0, GAP), "");
        self.tap(ui, session, monitor, inside.cut_right(56.0, 4.0).shrink2(vec2(2.0, 8.0)));
        layout::line(ui, session, inside, CLOCK, 1.0);

        if session.entry == Entry::Effect {
            let inside = layout::plate(ui, rect.cut_left(186.0, GAP), "");
            layout::line(ui, session, inside, INPUT, 1.0);
            return scope(ui, session, monitor, rect);
        }
        if has_audio {
            scope(ui, session, monitor, rect.cut_right(140.0, GAP));
        }
        let inside = layout::plate(ui, rect, "");
        self.keyboard.show(ui, session, inside, monitor.notes);
    }

    /// The tap button, which also shows the tempo that the rack runs at, whoever gives it.
    fn tap(&mut self, ui: &Ui, session: &mut EditSession, monitor: &Monitor, rect: Rect) {
        let response = button::blank(ui, rect, "Tap", None);
        if response.clicked()
            && let Some(last) = self.last_tap.replace(session.now)
            && let Ok(tempo) = TEMPO.check(60.0 / (session.now - last))
        {
            session.set(TEMPO, tempo);
            // Under the host's clock, the tapped tempo would do nothing.
            if monitor.status.has_host_tempo {
                session.set(const { Param::named("rack.clock") }, 1.0);
            }
        }
        let (centre, tempo) = (rect.center(), format!("{:.1}", monitor.tempo(&session.patch)));
        ui.painter().text(centre, Align2::CENTER_BOTTOM, "Tap", theme::bold(12.5), TEXT);
        ui.painter().text(
            centre + vec2(0.0, 2.0),
            Align2::CENTER_TOP,
            tempo,
            theme::plain(11.0),
            DIM,
        );
        menu::attach(session, &response, TEMPO);
    }
}
