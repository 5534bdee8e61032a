//! The browser: filters on the left, a tile for each preset, and the set list on the right.

use std::f32::consts::TAU;
use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{
    Align2, Color32, Id, Popup, Rect, Response, Role, ScrollArea, Shape, Stroke, TextEdit, Ui,
    UiBuilder, WidgetInfo, vec2,
};
use gatefold_dsp::Entry;
use gatefold_export::Board;

use super::{set_list, sheet};
use crate::editor::dialogs::Save;
use crate::editor::library::{Item, Library, Shelf, read};
use crate::editor::memo::Memo;
use crate::editor::paint::{self, Cut};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, BRAND, DIM, EDGE, FAINT, GAP, HOVERED, PLATE, RAISED, TEXT};
use crate::editor::vary;
use crate::editor::widgets::{CLICK, button};
use crate::set_list::Sound;

/// The space between tiles.
const JOINT: f32 = 5.0;
const TILE_HEIGHT: f32 = 72.0;
const LEAST_TILE_WIDTH: f32 = 215.0;

/// What the user asks of a preset.
#[derive(Clone, Copy)]
enum Asks {
    Load,
    Favour,
    AddToSetList,
    Rename,
    Delete,
}

/// Gives a dialog when the user asks to rename a preset.
pub fn show(
    ui: &mut Ui,
    session: &mut EditSession,
    library: &mut Library,
    memo: &mut Memo,
    mut rect: Rect,
) -> Option<Save> {
    let is_checking = library.filter.check(&library.items);
    if is_checking {
        ui.ctx().request_repaint_after_secs(0.02);
    }
    filters(ui, library, rect.cut_left(168.0, GAP));
    set_list::show(ui, session, library, memo, rect.cut_right(214.0, GAP));
    let current = library.items.iter().find(|item| item.is_current(memo)).cloned();
    let of_current = foot(ui, session, current.as_ref(), rect.cut_bottom(30.0, GAP));
    let asked = tiles(ui, session.entry, library, memo, rect, is_checking);

    let (item, asks) = asked.or(current.zip(of_current))?;
    let (name, file) = (item.preset.name.clone(), item.file.clone());
    match asks {
        Asks::Load => drop(library.load(session, memo, &name, file.as_deref())),
        Asks::Favour => {
            let is_favourite = library.notes.favourites.contains(&item.key());
            let noted = library.notes.change(|notes| match is_favourite {
                true => drop(notes.favourites.remove(&item.key())),
                false => drop(notes.favourites.insert(item.key())),
            });
            noted.unwrap_or_else(|error| session.fail(error));
        }
        Asks::AddToSetList => match read(session.entry, &name, file.as_deref()) {
            Ok(patch) => set_list::add(session, Sound { name, file, patch: Arc::new(patch) }),
            Err(error) => session.fail(error),
        },
        Asks::Rename => return Some(Save::renaming(&item)),
        Asks::Delete => library.delete(session, &file?),
    }
    None
}

fn filters(ui: &mut Ui, library: &mut Library, rect: Rect) {
    let Library { items, filter, notes, .. } = library;
    let mut inside = sheet(ui, rect, "").max_rect();
    let field = TextEdit::singleline(&mut filter.search).hint_text("Search").margin(5);
    ui.place(inside.cut_top(26.0, 6.0), field).accessible_name("Search presets");

    let (place, name) = (inside.cut_bottom(26.0, 6.0), filter.board().map(Board::name));
    let label = name.map_or("Fits a board…".to_owned(), |name| format!("Fits {name}"));
    let response = button::blank(ui, place, "Fits a board", None);
    let color = if name.is_some() { BRAND } else { TEXT };
    paint::fitted(ui.painter(), place, Align2::CENTER_CENTER, &label, theme::plain(12.0), color);
    Popup::menu(&response).show(|ui| {
        theme::space_menu(ui);
        let boards = Board::all().into_iter().filter(|board| board.name() != "sim").map(Some);
        for board in [None].into_iter().chain(boards) {
            let name = board.as_ref().map(Board::name);
            let label = name.map_or("Every preset".to_owned(), |name| format!("Fits {name}"));
            if ui.selectable_label(name == filter.board().map(Board::name), label).clicked() {
                filter.set_board(board);
            }
        }
    });

    let found: Vec<_> = items.iter().filter(|item| filter.finds(item)).collect();
    let mut list = ui.new_child(UiBuilder::new().id_salt("shelves").max_rect(inside));
    list.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show(&mut list, |ui| {
        for (index, shelf) in Shelf::all(items).into_iter().enumerate() {
            let (_, row) = ui.allocate_space(vec2(ui.available_width(), 22.0));
            let (response, is_open) =
                (ui.interact(row, Id::unique(("shelf", index)), CLICK), filter.shelf == shelf);
            let label = || format!("Show {}", shelf.name());
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_open, label()));
            let (painter, mut line) = (ui.painter(), row.shrink2(vec2(7.0, 0.0)));
            if is_open || response.hovered() {
                painter.rect_filled(
                    row,
                    4,
                    if is_open { PLATE.lerp_to_gamma(BRAND, 0.22) } else { RAISED },
                );
            }
            let count = found.iter().filter(|item| shelf.holds(item, notes)).count();
            let at = line.cut_right(24.0, 2.0).right_center();
            painter.text(at, Align2::RIGHT_CENTER, count, theme::plain(11.0), FAINT);
            let color = if is_open {
                BRAND
            } else if count > 0 {
                TEXT
            } else {
                FAINT
            };
            paint::fitted(
                painter,
                line,
                Align2::LEFT_CENTER,
                shelf.name(),
                theme::plain(12.5),
                color,
            );
            if response.clicked() {
                filter.shelf = shelf;
            }
        }
    });
}

/// What can be done to the sound, and to the user's preset that it came from.
fn foot(
    ui: &Ui,
    session: &mut EditSession,
    current: Option<&Item>,
    mut rect: Rect,
) -> Option<Asks> {
    if session.entry != Entry::Shuffle {
        let response = button::text(ui, rect.cut_right(120.0, 4.0), "Vary this sound", None);
        if response.on_hover_text("Moves the knobs a little, by chance. Undo goes back.").clicked()
        {
            let params = session.entry.sound_params();
            session.set_all(vary::sound(&session.patch, params, &mut fastrand::Rng::new()));
        }
    }
    let mut asked = None;
    if current.is_some_and(|item| item.file.is_some()) {
        for (name, asks) in [("Delete", Asks::Delete), ("Rename", Asks::Rename)] {
            let response = button::text(ui, rect.cut_right(66.0, 4.0), name, None);
            asked = response.clicked().then_some(asks).or(asked);
        }
    }
    let (painter, line) = (paint::screen(ui.painter(), rect), rect.shrink2(vec2(12.0, 0.0)));
    let (item, anchor) = (current?, Align2::LEFT_CENTER);
    let name = paint::fitted(&painter, line, anchor, &item.title(), theme::bold(13.0), BRAND);
    let credit = match (item.preset.author.as_str(), &item.file) {
        ("", None) => "A factory preset".to_owned(),
        ("", Some(_)) => "Your preset".to_owned(),
        (author, _) => format!("By {author}"),
    };
    paint::fitted(
        &painter,
        line.with_min_x(name.right() + 12.0),
        anchor,
        &credit,
        theme::plain(12.5),
        DIM,
    );
    asked
}

fn tiles(
    ui: &mut Ui,
    entry: Entry,
    library: &Library,
    memo: &Memo,
    rect: Rect,
    is_checking: bool,
) -> Option<(Item, Asks)> {
    let (items, mut asked) = (library.shown(), None);
    paint::plate(ui.painter(), rect);
    let mut area = ui.new_child(UiBuilder::new().id_salt("tiles").max_rect(rect.shrink(8.0)));
    area.spacing_mut().item_spacing.y = JOINT;
    if items.is_empty() {
        let hint = match library.filter.shelf {
            _ if is_checking => "Checking…",
            _ if !library.filter.search.is_empty() => "No preset here has those words.",
            _ if library.filter.board().is_some() => "No preset here fits that board.",
            Shelf::Favourites => "Click a preset's star, and it appears here.",
            _ => "What you save appears here.",
        };
        paint::fitted(ui.painter(), rect, Align2::CENTER_CENTER, hint, theme::plain(13.0), FAINT);
    }
    let columns = ((area.available_width() / LEAST_TILE_WIDTH) as usize).max(1);
    let rows: Vec<_> = items.chunks(columns).collect();
    let mut scroll = ScrollArea::vertical().id_salt(library.filter.shelf.name()).auto_shrink(false);
    let current = rows.iter().position(|items| items.iter().any(|item| item.is_current(memo)));
    // The page opens on the current preset, and follows it when something else changes it.
    let (id, now) = (Id::unique("current row"), (current, ui.ctx().cumulative_pass_nr()));
    let last = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, (None, 0)), now));
    let has_moved = last.0 != now.0 && !ui.rect_contains_pointer(rect) || last.1 + 1 < now.1;
    if let Some(row) = current.filter(|_| has_moved) {
        let middle = (row as f32 + 0.5) * (TILE_HEIGHT + JOINT);
        scroll = scroll.vertical_scroll_offset((middle - rect.height() / 2.0).max(0.0));
    }
    scroll.show_rows(&mut area, TILE_HEIGHT, rows.len(), |ui, shown| {
        for items in &rows[shown] {
            let (_, mut row) = ui.allocate_space(vec2(ui.available_width(), TILE_HEIGHT));
            let width = (row.width() + JOINT) / columns as f32 - JOINT;
            for item in *items {
                let marks = [item.is_current(memo), library.notes.favourites.contains(&item.key())];
                let asks = tile(ui, row.cut_left(width, JOINT), entry, item, marks);
                asked = asks.map(|asks| (item.clone(), asks)).or(asked.take());
            }
        }
    });
    asked
}

/// A preset's name and description, beside a stripe in the colours of the modules that it uses.
fn tile(ui: &Ui, rect: Rect, entry: Entry, item: &Item, marks: [bool; 2]) -> Option<Asks> {
    let (name, [is_current, is_favourite]) = (item.title(), marks);
    let response = ui.interact(rect, Id::unique(("tile", item.key())), CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::ListBoxOption, true, is_current, &name));
    let (fill, edge) = match (is_current, response.contains_pointer()) {
        (true, _) => (PLATE.lerp_to_gamma(BRAND, 0.22), BRAND),
        (false, true) => (HOVERED, HOVERED),
        (false, false) => (RAISED, EDGE),
    };
    let (painter, mut inside) = (ui.painter(), rect.shrink2(vec2(6.0, 5.0)));
    paint::slab(painter, rect, 5, fill, edge);
    let (mut stripe, modules) = (inside.cut_left(3.0, 6.0), item.modules(entry));
    let length = (stripe.height() + 1.5) / modules.len() as f32 - 1.5;
    for module in modules {
        painter.rect_filled(stripe.cut_top(length, 1.5), 1, theme::accent(module));
    }

    let mut line = inside.cut_top(18.0, 1.0);
    let mut mark = |what: String| {
        let place = line.cut_right(19.0, 0.0);
        let response = ui.interact(place, response.id.with(&what), CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &what));
        response.on_hover_text(what)
    };
    let ink = |mark: &Response| if mark.hovered() { TEXT } else { FAINT };
    let favour = mark(format!("Favourite: {name}"));
    star(ui, favour.rect, if is_favourite { BRAND } else { ink(&favour) }, is_favourite);
    let add = mark(format!("Add {name} to the set list"));
    for arm in [vec2(4.5, 0.0), vec2(0.0, 4.5)] {
        painter.line_segment(
            [add.rect.center() - arm, add.rect.center() + arm],
            Stroke::new(1.4, ink(&add)),
        );
    }
    paint::fitted(painter, line, Align2::LEFT_CENTER, &name, theme::bold(12.5), TEXT);
    let description = &item.preset.description;
    let mut job = LayoutJob::simple(description.clone(), theme::plain(11.0), DIM, inside.width());
    job.wrap.max_rows = 3;
    let text = painter.layout_job(job);
    let is_cut_short = text.elided;
    painter.galley(inside.min, text, DIM);

    let clicks = [(&response, Asks::Load), (&favour, Asks::Favour), (&add, Asks::AddToSetList)];
    let mut asked = clicks.into_iter().find(|(it, _)| it.clicked()).map(|(_, asks)| asks);
    if item.file.is_some() {
        response.context_menu(|ui| {
            theme::space_menu(ui);
            for (line, asks) in [("Rename…", Asks::Rename), ("Delete this preset", Asks::Delete)]
            {
                asked = ui.button(line).clicked().then_some(asks).or(asked);
            }
        });
    }
    if is_cut_short {
        response.on_hover_text(description);
    }
    asked
}

fn star(ui: &Ui, rect: Rect, color: Color32, is_filled: bool) {
    let point = |index: usize| {
        paint::polar(rect.center(), [6.0, 2.7][index % 2], TAU * index as f32 / 10.0)
    };
    for tip in (2..=10).step_by(2).filter(|_| is_filled) {
        let kite = vec![rect.center(), point(tip - 1), point(tip), point(tip + 1)];
        ui.painter().add(Shape::convex_polygon(kite, color, Stroke::NONE));
    }
    ui.painter().add(Shape::closed_line((0..10).map(point).collect(), Stroke::new(1.0, color)));
}
