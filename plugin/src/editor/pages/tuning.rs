//! The synth's tuning: the master tune, and Scala files.

use std::path::PathBuf;

use anyhow::{Context, Result};
use egui::{Button, Rect, Ui};
use gatefold_dsp::{Module, Tuning};
use gatefold_engine::scala;

use super::layout::Block::Plate;
use super::layout::{self, Block, cells};
use super::sheet;
use crate::editor::dialogs::{Browser, Wanted};
use crate::editor::memo::Memo;
use crate::editor::monitor::Monitor;
use crate::editor::paint::Cut;
use crate::editor::pictures;
use crate::editor::session::EditSession;
use crate::editor::theme::GAP;

const PITCH: &[Block] = &[Plate("Pitch", cells!["synth.tune"])];

/// A scale's file and a keyboard map's.
type Files = [Option<PathBuf>; 2];

/// Gives a file browser when the user asks for one.
pub fn show(
    ui: &mut Ui,
    session: &mut EditSession,
    monitor: &mut Monitor,
    memo: &Memo,
    mut rect: Rect,
) -> Option<Browser> {
    let mut foot = rect.cut_bottom(124.0, GAP);
    pictures::tuning::keys(ui, session, monitor, rect);
    layout::blocks(ui, session, monitor, foot.cut_left(150.0, GAP), 1.4, PITCH, Module::Synth);
    let mut sheet = sheet(ui, foot, "Scala files");
    sheet.weak(
        "A scale (.scl) gives the steps, and a keyboard map (.kbm) lays them on the keys. \
         The project keeps the tuning itself, and no preset changes it.",
    );
    sheet.add_space(8.0);
    let asked = sheet.horizontal(|ui| {
        let scale = ui.button("Load a scale…").clicked().then_some(Wanted::Scale);
        let map = ui.button("Load a keyboard map…").clicked().then_some(Wanted::KeyboardMap);
        let is_retuned = !session.patch.tuning().is_equal();
        if ui.add_enabled(is_retuned, Button::new("Back to equal temperament")).clicked() {
            session.edit_tables(|tables| tables.tuning = Tuning::default());
        }
        scale.or(map)
    });
    let last = memo.tuning_files.iter().flatten().flatten().next().cloned();
    let near = || last.or_else(dirs::home_dir).unwrap_or_default();
    asked.inner.map(|wanted| Browser::new(wanted, &near()))
}

fn read([scale, map]: &Files) -> Result<Tuning> {
    scala::load(scale.as_deref(), map.as_deref())
}

/// The files that give `tuning` today, if the memo knows of any. An undo may have left one out.
fn files_of(tuning: &Tuning, memo: &Memo) -> Option<Files> {
    let [scale, map] = memo.tuning_files.clone().unwrap_or_default();
    let choices = [[scale.clone(), map.clone()], [scale, None], [None, map]];
    let gives_it = |files: &Files| read(files).is_ok_and(|read| read == *tuning);
    tuning.is_equal().then(Files::default).or_else(|| choices.into_iter().find(gives_it))
}

/// Takes a scale, or a map for the scale in force. A new scale keeps the map if that suits it.
pub fn load(session: &mut EditSession, memo: &mut Memo, wanted: Wanted, file: PathBuf) {
    let known = files_of(session.patch.tuning(), memo);
    let files = match wanted {
        Wanted::Scale => {
            let mapped = [Some(file.clone()), known.and_then(|[_, map]| map)];
            Ok(if read(&mapped).is_ok() { mapped } else { [Some(file), None] })
        }
        _ => known
            .map(|[scale, _]| [scale, Some(file)])
            .context("a keyboard map needs the scale's file: load the scale again first"),
    };
    match files.and_then(|files| Ok((read(&files)?, files))) {
        Ok((tuning, files)) => {
            session.edit_tables(|tables| tables.tuning = tuning);
            (session.notice, memo.tuning_files) = (None, Some(files));
        }
        Err(error) => session.fail(error),
    }
}
