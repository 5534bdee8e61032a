//! What the releases promised to programs and to hardware, recorded from them.
//!
//! Their sound is held by `engine/tests/released_sound`, and their flags by `cli/tests/released.rs`.

mod api;
mod board_files;
mod fits;
mod link;
mod link_growth;
mod mock_board;
mod ports;

use std::fs;

use gatefold_engine::patch_file;
use gatefold_engine::presets::Preset;
use gatefold_export::Options;
use gatefold_testkit::tool::checkout;

/// The factory presets as they were released, by name.
fn presets() -> Vec<Preset> {
    let files = fs::read_dir(checkout().join("engine/tests/released_sound/presets")).unwrap();
    let mut presets: Vec<_> =
        files.map(|file| patch_file::load_preset(&file.unwrap().path()).unwrap()).collect();
    presets.sort_by(|a, b| a.name.cmp(&b.name));
    assert_eq!(presets.len(), 48);
    presets
}

fn with_link() -> Options {
    let mut options = Options::default();
    options.link = Some(true);
    options
}
