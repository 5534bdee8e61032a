//! Push buttons.

use egui::{Align2, Color32, Id, Rect, Response, Role, Ui, Vec2, WidgetInfo, vec2};

use super::CLICK;
use crate::editor::paint;
use crate::editor::theme::{self, CASE, HOVERED, RAISED, TEXT};

/// A blank button, for the caller to draw on. It takes the colour `lit` while that is given.
pub fn blank(ui: &Ui, rect: Rect, name: &str, lit: Option<Color32>) -> Response {
    let response = ui.interact(rect, Id::unique(("button", name)), CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    let fill = lit.unwrap_or(if response.hovered() { HOVERED } else { RAISED });
    face(ui, rect, fill);
    response
}

/// The face of a button.
pub fn face(ui: &Ui, rect: Rect, fill: Color32) {
    paint::slab(ui.painter(), rect, 5, fill, fill.lerp_to_gamma(TEXT, 0.04));
}

/// A button that shows its name.
pub fn text(ui: &Ui, rect: Rect, name: &str, lit: Option<Color32>) -> Response {
    let response = blank(ui, rect, name, lit);
    let (font, color) =
        if lit.is_some() { (theme::bold(12.0), CASE) } else { (theme::plain(12.0), TEXT) };
    paint::fitted(
        ui.painter(),
        rect.shrink2(vec2(3.0, 0.0)),
        Align2::CENTER_CENTER,
        name,
        font,
        color,
    );
    response
}

/// A button that shows an arrowhead.
pub fn arrow(ui: &Ui, rect: Rect, name: &str, direction: Vec2) -> Response {
    let response = blank(ui, rect, name, None);
    paint::chevron(ui.painter(), rect.center(), direction * 4.5, TEXT);
    response.on_hover_text(name)
}

/// A button that shows a cross.
pub fn cross(ui: &Ui, rect: Rect, name: &str) -> Response {
    let response = blank(ui, rect, name, None);
    paint::cross(ui.painter(), rect.center(), 3.5, TEXT);
    response.on_hover_text(name)
}

/// The main button of a dialog or a page.
pub fn main(ui: &mut Ui, name: &str, enabled: bool) -> Response {
    let label = egui::RichText::new(name).font(theme::bold(13.0)).color(CASE);
    ui.add_enabled(enabled, egui::Button::new(label).fill(theme::BRAND).min_size(vec2(92.0, 26.0)))
}
