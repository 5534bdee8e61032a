//! A line for the user, over the foot of the page.

use egui::{Align2, Area, Frame, Id, Order, RichText, Stroke, Ui};

use super::session::{EditSession, Learning};
use super::theme::{self, BAD, BRAND, GOOD, TEXT};
use super::wording::{Fix, title};

pub struct Notice {
    pub text: String,
    /// When it goes by itself. An error stays until it is dismissed.
    pub until: Option<f64>,
    pub fix: Option<Fix>,
}

fn prompt(learning: Learning) -> String {
    match learning {
        Learning::Binding(action) => {
            format!("Move a controller or press a footswitch for {}.", title(action.param()))
        }
        Learning::Footswitch(way) => format!("Press the footswitch for the {} sound.", way.name()),
    }
}

/// The prompt of MIDI learn, or else the latest notice.
pub fn show(ui: &Ui, session: &mut EditSession) {
    session.notice.take_if(|notice| notice.until.is_some_and(|until| until < session.now));
    let (text, color, dismiss, fix) = match (session.learning, &session.notice) {
        (Some(learning), _) => (prompt(learning), BRAND, "Cancel", None),
        (None, Some(notice)) if notice.until.is_some() => {
            ui.ctx().request_repaint_after_secs(1.0);
            (notice.text.clone(), GOOD, "OK", None)
        }
        (None, Some(notice)) => (notice.text.clone(), BAD, "Dismiss", notice.fix.clone()),
        (None, None) => return,
    };
    let area = Area::new(Id::unique(("notice", &text)))
        .order(Order::Foreground)
        .anchor(Align2::CENTER_BOTTOM, [0.0, -30.0]);
    let frame = Frame::popup(ui.style()).stroke(Stroke::new(1.5, color)).inner_margin(12);
    let line = |ui: &mut Ui| {
        ui.label(ui.painter().layout(text, theme::plain(13.0), TEXT, 720.0));
        if let Some(fix) = fix.filter(|fix| ui.button(fix.label()).clicked()) {
            session.set_all(fix.0);
            session.notice = None;
        }
        if ui.button(RichText::new(dismiss).color(color)).clicked() {
            (session.learning, session.notice) = (None, None);
        }
    };
    area.show(ui.ctx(), |ui| frame.show(ui, |ui| ui.horizontal(line)));
}
