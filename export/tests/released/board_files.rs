//! A board file that a user copied from a release still opens, and still exports.

use std::fs;

use gatefold_export::{Board, Options};
use gatefold_testkit::tool::checkout;

use crate::presets;

#[test]
fn a_released_board_file_keeps_its_rate_and_takes_a_preset() {
    let files = fs::read_dir(checkout().join("export/tests/released/boards")).unwrap();
    let paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    assert_eq!(paths.len(), 8);
    for path in paths {
        let (name, _release) =
            path.file_stem().unwrap().to_str().unwrap().rsplit_once('-').unwrap();
        let board = Board::open(&path).unwrap_or_else(|error| panic!("{error:#}"));
        assert_eq!(board.rate(), Board::open(name).unwrap().rate(), "{path:?}");
        let mut projects =
            presets().into_iter().map(|preset| board.project(&preset.patch, &Options::default()));
        assert!(projects.any(|project| project.is_ok()), "{path:?}");
    }
}
