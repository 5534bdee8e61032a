//! Lays a page out from its description: rows of plates, each with a picture and cells.

use egui::{Align2, Color32, Rect, Ui, vec2};
use gatefold_dsp::{Module, Param};

use crate::editor::monitor::Monitor;
use crate::editor::paint::{self, Cut};
use crate::editor::pictures::{Picture, diagram::diagram};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, DIM, GAP};
use crate::editor::widgets;

/// The space inside a plate's edge.
const PADDING: f32 = 7.0;
const TITLE_HEIGHT: f32 = 17.0;

/// A parameter, and its label if that is not its name.
pub type Cell = (Param, &'static str);

/// Writes a plate's cells: `cells!["synth.cutoff", "synth.amp_attack" => "Attack"]`.
macro_rules! cells {
    ($($key:literal $(=> $label:literal)?),* $(,)?) => {
        &[$((gatefold_dsp::Param::named($key), concat!("" $(, $label)?))),*]
    };
}
pub(crate) use cells;

pub enum Block {
    /// A plate of controls under a title.
    Plate(&'static str, &'static [Cell]),
    /// The same, with a picture on its left.
    Pictured(&'static str, Picture, &'static [Cell]),
    /// A picture alone, and its share of the row.
    Screen(Picture, f32),
    /// A title and a few sentences, over a chain of blocks.
    Words(&'static str, &'static str, &'static [&'static str]),
}

pub struct Row {
    pub height: f32,
    /// Its share of the height that is left over.
    pub growth: f32,
    /// The size of its cells, against the smallest.
    pub scale: f32,
    pub blocks: &'static [Block],
}

impl Block {
    fn cells(&self, session: &EditSession) -> Vec<Cell> {
        let (Self::Plate(_, cells) | Self::Pictured(_, _, cells)) = self else { return Vec::new() };
        cells.iter().copied().filter(|&(param, _)| session.shows(param)).collect()
    }

    /// Its share of the width that is left over.
    fn growth(&self) -> f32 {
        match self {
            Self::Plate(..) => 0.0,
            Self::Pictured(..) | Self::Words(..) => 1.0,
            Self::Screen(_, share) => *share,
        }
    }
}

pub fn page(
    ui: &mut Ui,
    session: &mut EditSession,
    monitor: &mut Monitor,
    mut rect: Rect,
    module: Module,
    rows: &[Row],
) {
    let spare = rect.height() + GAP - rows.iter().map(|row| row.height + GAP).sum::<f32>();
    let growth: f32 = rows.iter().map(|row| row.growth).sum();
    let off = module.switch().filter(|switch| !session.is_on(*switch));
    let corner = Rect::from_min_size(rect.right_top() + vec2(-136.0, 7.0), vec2(128.0, 24.0));
    ui.scope(|ui| {
        ui.multiply_opacity(if off.is_some() { theme::OFF_OPACITY } else { 1.0 });
        for row in rows {
            let height = (row.height + spare * row.growth / growth).round().min(rect.height());
            blocks(ui, session, monitor, rect.cut_top(height, GAP), row.scale, row.blocks, module);
        }
    });
    if let Some(switch) = off.filter(|_| module.effect().is_some())
        && widgets::button::text(ui, corner, "Off. Switch it on", None).clicked()
    {
        session.set(switch, 1.0);
    }
}

/// One row. Spare width goes to its pictures, or to its cells if it has none.
pub fn blocks(
    ui: &mut Ui,
    session: &mut EditSession,
    monitor: &mut Monitor,
    mut rect: Rect,
    scale: f32,
    blocks: &[Block],
    module: Module,
) {
    let accent = theme::accent(module);
    let plate = |ui: &Ui, rect, title| tinted_plate(ui, rect, title, accent);
    let blocks: Vec<_> = blocks
        .iter()
        .map(|block| (block, block.cells(session)))
        .filter(|(block, cells)| block.growth() > 0.0 || !cells.is_empty())
        .map(|(block, cells)| (block, width(&cells) * scale, cells))
        .collect();
    let least = |cells: f32| if cells > 0.0 { cells + 2.0 * PADDING } else { 0.0 };
    let spare =
        rect.width() + GAP - blocks.iter().map(|(_, cells, _)| least(*cells) + GAP).sum::<f32>();
    let pictures: f32 = blocks.iter().map(|(block, ..)| block.growth()).sum();
    let all_cells: f32 = blocks.iter().map(|(_, cells, _)| cells).sum();
    for (index, (block, cells_width, cells)) in blocks.iter().enumerate() {
        let share =
            if pictures > 0.0 { block.growth() / pictures } else { cells_width / all_cells };
        let is_last = index + 1 == blocks.len();
        let wide =
            if is_last { rect.width() } else { (least(*cells_width) + spare * share).round() };
        let area = rect.cut_left(wide, GAP);
        match block {
            Block::Screen(picture, _) => picture(ui, session, monitor, area),
            Block::Words(title, text, chain) => {
                let mut inside = plate(ui, area, title).shrink2(vec2(5.0, 6.0));
                diagram(ui.painter(), inside.cut_bottom(28.0, 0.0), chain, accent);
                let (text, width) = ((*text).to_owned(), inside.width());
                let galley = ui.painter().layout(text, theme::plain(12.5), DIM, width);
                ui.painter().galley(inside.min, galley, DIM);
            }
            Block::Plate(title, _) => line(ui, session, plate(ui, area, title), cells, scale),
            Block::Pictured(title, picture, _) => {
                let mut inside = plate(ui, area, title);
                line(ui, session, inside.cut_right(*cells_width, 5.0), cells, scale);
                picture(ui, session, monitor, inside.with_min_y(inside.top() + 2.0));
            }
        }
    }
}

fn width(cells: &[Cell]) -> f32 {
    cells.iter().map(|&(param, _)| widgets::cell_width(param)).sum()
}

/// Draws a plate and its title, and returns the space inside.
pub fn plate(ui: &Ui, rect: Rect, title: &str) -> Rect {
    tinted_plate(ui, rect, title, theme::accent(Module::Rack))
}

pub fn tinted_plate(ui: &Ui, rect: Rect, title: &str, color: Color32) -> Rect {
    paint::plate(ui.painter(), rect);
    let mut inside = rect.shrink2(vec2(PADDING, 6.0));
    if !title.is_empty() {
        let at = inside.cut_top(TITLE_HEIGHT, 0.0).left_center() + vec2(5.0, 0.0);
        paint::caption(ui.painter(), at, Align2::LEFT_CENTER, title, 10.0, color);
    }
    inside
}

/// Cells side by side, spread over the width of `rect`.
pub fn line(ui: &mut Ui, session: &mut EditSession, rect: Rect, cells: &[Cell], scale: f32) {
    let height = rect.height().min(34.0 + 48.0 * scale);
    let mut rest = Rect::from_center_size(rect.center(), vec2(rect.width(), height));
    let stretch = rect.width() / width(cells);
    for &(param, label) in cells {
        let cell = rest.cut_left(widgets::cell_width(param) * stretch, 0.0);
        widgets::cell(
            ui,
            session,
            cell,
            param,
            if label.is_empty() { param.name() } else { label },
        );
    }
}
