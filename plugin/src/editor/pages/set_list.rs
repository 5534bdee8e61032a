//! The set list, beside the presets.

use std::sync::Arc;

use egui::{Align2, Id, Rect, Role, ScrollArea, Ui, UiBuilder, Vec2, WidgetInfo, vec2};
use gatefold_engine::presets::Preset;

use super::sheet;
use crate::editor::library::{self, Library};
use crate::editor::memo::Memo;
use crate::editor::paint::{self, Cut};
use crate::editor::session::{EditSession, Learning};
use crate::editor::theme::{self, BRAND, DIM, FAINT, PLATE, RAISED, TEXT};
use crate::editor::widgets::{CLICK, button};
use crate::editor::wording::capitalised;
use crate::set_list::{SetList, Sound, Way};

const ROW_HEIGHT: f32 = 24.0;

pub fn add(session: &mut EditSession, sound: Sound) {
    if session.tables.set_list.sounds.len() >= SetList::CAPACITY {
        return session.fail(format!("A set list holds at most {} sounds.", SetList::CAPACITY));
    }
    session.edit_set_list(|list| list.sounds.push(sound));
}

pub fn show(
    ui: &mut Ui,
    session: &mut EditSession,
    library: &mut Library,
    memo: &mut Memo,
    rect: Rect,
) {
    let mut inside = sheet(ui, rect, "Set list").max_rect();
    for way in Way::BOTH.into_iter().rev() {
        footswitch(ui, session, inside.cut_bottom(ROW_HEIGHT, 4.0), way);
    }
    if button::text(ui, inside.cut_bottom(26.0, 6.0), "Add the sound as it is now", None).clicked()
    {
        let (name, file, patch) =
            (memo.preset.clone(), memo.file.clone(), Arc::new(session.sound()));
        add(session, Sound { name, file, patch });
    }
    let list = session.tables.set_list.clone();
    let mut area = ui.new_child(UiBuilder::new().id_salt("set list").max_rect(inside));
    if list.sounds.is_empty() {
        let hint = "Add presets with their + buttons. Footswitches and program changes then choose \
                    among them, also while this window is closed.";
        area.label(egui::RichText::new(hint).small().color(FAINT));
    }
    area.spacing_mut().item_spacing.y = 2.0;
    let scroll = ScrollArea::vertical().auto_shrink(false);
    scroll.show_rows(&mut area, ROW_HEIGHT, list.sounds.len(), |ui, places| {
        for place in places {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
            let sound = &list.sounds[place];
            if row(ui, session, rect, &list, place) {
                let preset = Preset::new(&sound.name, (*sound.patch).clone());
                library.take(session, memo, preset, sound.file.as_deref());
                session.shared.set_place(Some(place));
            }
        }
    });
}

/// Says whether its sound was chosen.
fn row(ui: &Ui, session: &mut EditSession, rect: Rect, list: &SetList, place: usize) -> bool {
    let (sound, number, here) = (&list.sounds[place], place + 1, session.shared.place());
    let name = library::display(&sound.name, sound.file.as_deref());
    let response = ui.interact(rect, Id::unique(("set list", place)), CLICK);
    let (is_here, label) = (here == Some(place), format!("{number}. {name}"));
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_here, &label));
    let (painter, mut inside) = (ui.painter(), rect.shrink(2.0));
    painter.rect_filled(rect, 4, if is_here { PLATE.lerp_to_gamma(BRAND, 0.22) } else { RAISED });
    if response.contains_pointer() {
        if button::cross(ui, inside.cut_right(20.0, 1.0), &format!("Take out {number}")).clicked() {
            session.edit_set_list(|list| drop(list.sounds.remove(place)));
            let shifted = here.and_then(|here| here.checked_sub(usize::from(here >= place)));
            session.shared.set_place(shifted);
        }
        for (to, word, way) in
            [(place + 1, "down", Vec2::DOWN), (place.wrapping_sub(1), "up", Vec2::UP)]
        {
            let name = format!("Move {number} {word}");
            let cell = inside.cut_right(20.0, 1.0);
            if to < list.sounds.len() && button::arrow(ui, cell, &name, way).clicked() {
                session.edit_set_list(|list| list.sounds.swap(place, to));
                let is_swapped = |here: &usize| [place, to].contains(here);
                session
                    .shared
                    .set_place(here.filter(is_swapped).map(|it| place + to - it).or(here));
            }
        }
    }
    let (at, font) = (inside.cut_left(22.0, 7.0).right_center(), theme::bold(11.0));
    painter.text(at, Align2::RIGHT_CENTER, number, font, if is_here { BRAND } else { FAINT });
    paint::fitted(painter, inside, Align2::LEFT_CENTER, &name, theme::plain(12.0), TEXT);
    response.clicked()
}

fn footswitch(ui: &Ui, session: &mut EditSession, mut rect: Rect, way: Way) {
    let (label, font) = (format!("{} by foot", capitalised(way.name())), theme::plain(11.5));
    paint::fitted(ui.painter(), rect.cut_left(98.0, 0.0), Align2::LEFT_CENTER, &label, font, DIM);
    let controller = session.tables.set_list.footswitches[way as usize];
    let forget = format!("Forget the footswitch for {}", way.name());
    if controller.is_some() && button::cross(ui, rect.cut_right(24.0, 3.0), &forget).clicked() {
        session.edit_set_list(|list| list.footswitches[way as usize] = None);
    }
    if button::blank(ui, rect, &format!("Learn the footswitch for {}", way.name()), None).clicked()
    {
        session.learning = Some(Learning::Footswitch(way));
    }
    let text = controller.map_or("Learn".to_owned(), |controller| format!("CC {controller}"));
    paint::fitted(ui.painter(), rect, Align2::CENTER_CENTER, &text, theme::plain(12.0), TEXT);
}
