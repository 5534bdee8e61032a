//! The top of the panel: its name, undo, A/B, the preset, and the way to the other pages.

use egui::{Align2, Id, Popup, Rect, Role, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};
use gatefold_dsp::Entry;
use gatefold_engine::presets;

use super::dialogs::{Browser, Save, Wanted};
use super::memo::ZOOMS;
use super::pages::Page;
use super::paint::{self, Cut};
use super::panel::Panel;
use super::session::BYPASS;
use super::theme::{self, BRAND, DIM, FAINT, TEXT};
use super::widgets::{CLICK, button, switch};
use super::{compare, library, undo};
use crate::set_list::Way;

impl Panel {
    pub(super) fn header(&mut self, ui: &mut Ui, mut rect: Rect, has_devices: bool) {
        let width = if self.session.entry == Entry::Shuffle { 204.0 } else { 166.0 };
        logo(ui, rect.cut_left(width, 0.0), self.session.entry);
        self.undo_buttons(ui, rect.cut_left(undo::WIDTH, 8.0));
        self.compare_buttons(ui, rect.cut_left(compare::WIDTH, 12.0));

        let zoom = button::text(
            ui,
            rect.cut_right(54.0, 4.0),
            &format!("{} %", self.memo.zoom() * 100.0),
            None,
        );
        Popup::menu(&zoom).id(Id::unique("zooms")).show(|ui| {
            theme::space_menu(ui);
            for zoom in ZOOMS {
                if ui
                    .selectable_label(self.memo.zoom() == zoom, format!("Size {} %", zoom * 100.0))
                    .clicked()
                {
                    self.memo.zoom = Some(zoom);
                }
            }
        });
        switch::latch(ui, &mut self.session, rect.cut_right(62.0, 16.0), BYPASS);
        let pages = [
            (Page::Devices, "Devices", 66.0),
            (Page::Export, "Export", 60.0),
            (Page::Registers, "Registers", 74.0),
            (Page::Midi, "MIDI", 50.0),
        ];
        for (page, name, width) in pages.into_iter().skip(usize::from(!has_devices)) {
            if button::text(
                ui,
                rect.cut_right(width, 4.0),
                name,
                (self.page == page).then_some(BRAND),
            )
            .clicked()
            {
                self.flip_to(page);
            }
        }

        rect.cut_right(12.0, 0.0);
        if button::text(ui, rect.cut_right(52.0, 4.0), "Open", None).clicked() {
            let near = self.memo.file.clone().or_else(presets::user_folder).unwrap_or_default();
            self.browser = Some(Browser::new(Wanted::Patch, &near));
        }
        if button::text(ui, rect.cut_right(50.0, 4.0), "Save", None).clicked() {
            self.save = Some(Save::new(&self.library, &self.memo));
        }
        for (place, name, way) in [
            (rect.cut_left(30.0, 4.0), "Previous preset", Vec2::LEFT),
            (rect.cut_right(30.0, 4.0), "Next preset", Vec2::RIGHT),
        ] {
            if button::arrow(ui, place, name, way).clicked() {
                let way = if way == Vec2::RIGHT { Way::Next } else { Way::Previous };
                self.library.step(&mut self.session, &mut self.memo, way);
            }
        }
        self.preset(ui, rect);
    }

    fn preset(&mut self, ui: &Ui, rect: Rect) {
        let name = library::display(&self.memo.preset, self.memo.file.as_deref());
        let edited = if self.library.is_edited(&self.session) { ", edited" } else { "" };
        let response = ui.interact(rect, Id::unique("preset"), CLICK);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Preset: {name}{edited}"))
        });
        if response.clicked() {
            self.library.rescan();
            self.flip_to(Page::Presets);
        }
        let (painter, mut inside) =
            (paint::screen(ui.painter(), rect), rect.shrink2(vec2(12.0, 0.0)));
        let is_open = self.page == Page::Presets;
        let (way, color) = (
            if is_open { Vec2::UP } else { Vec2::DOWN },
            if is_open || response.hovered() { BRAND } else { DIM },
        );
        paint::chevron(&painter, inside.cut_right(9.0, 10.0).center(), way * 4.0, color);
        let item = self.library.items.iter().find(|item| item.is_current(&self.memo));
        let remark = if edited.is_empty() {
            item.map_or("", |item| &item.preset.category)
        } else {
            "Edited"
        };
        let remark = paint::caption(
            &painter,
            inside.right_center(),
            Align2::RIGHT_CENTER,
            remark,
            9.0,
            FAINT,
        );
        paint::fitted(
            &painter,
            inside.with_max_x(remark.left() - 6.0),
            Align2::LEFT_CENTER,
            &name,
            theme::bold(13.5),
            TEXT,
        );
    }

    /// Opens a page, or goes back to the module if it is open already.
    fn flip_to(&mut self, page: Page) {
        self.page = if self.page == page { self.module_page() } else { page };
    }
}

/// A sleeve that folds open, and the entry's name.
fn logo(ui: &Ui, rect: Rect, entry: Entry) {
    let (painter, spine) = (ui.painter(), rect.left_center() + vec2(17.0, 0.0));
    for (side, color) in [(-1.0, BRAND), (1.0, theme::accent(gatefold_dsp::Module::Tremolo))] {
        let corners = [[1.0, -7.0], [13.0, -12.0], [13.0, 12.0], [1.0, 7.0]]
            .map(|[x, y]| spine + vec2(side * x, y));
        painter.add(Shape::convex_polygon(corners.to_vec(), color, Stroke::NONE));
    }
    let name = paint::caption(
        painter,
        spine + vec2(23.0, 0.0),
        Align2::LEFT_CENTER,
        "Gatefold",
        16.0,
        TEXT,
    );
    let kind = entry.name().trim_start_matches("Gatefold").trim();
    paint::caption(
        painter,
        name.right_center() + vec2(7.0, 2.0),
        Align2::LEFT_CENTER,
        kind,
        11.0,
        BRAND,
    );
}
