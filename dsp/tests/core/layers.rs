//! The order of the crate's layers.

use std::fs;
use std::path::{Path, PathBuf};

/// From the lowest. Those that stand together may not use each other.
const LAYERS: [&[&str]; 7] = [
    &["format"],
    &["midi", "word"],
    &["param"],
    &["blocks"],
    &["effects"],
    &["synth", "groove", "tuner"],
    &["rack"],
];

fn height(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// What the code in `text` takes from the crate's root, and should not. The root's own
/// names, such as `crate::Patch`, would hide where they come from, and count too.
fn wrong_imports(file: &Path, text: &str) -> Vec<String> {
    let own = Path::new(file.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
    let own_height = height(own).unwrap_or_else(|| panic!("{own} is in no layer"));
    let depth = file.iter().count() - usize::from(file.ends_with("mod.rs"));
    let code = text.lines().filter_map(|line| line.split("//").next());
    let code = code.collect::<String>().replace(&"super::".repeat(depth), "crate::");
    let names = code.split("crate::").skip(1).map(|after| {
        after.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap().to_owned()
    });
    // A macro can be exported only at the root.
    let is_allowed = |name: &str| {
        name == own || name == "state" || height(name).is_some_and(|other| other < own_height)
    };
    names.filter(|name| !is_allowed(name)).collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let sources = files(root.clone());
    assert!(sources.len() > 50);
    for source in sources.iter().filter(|source| **source != root.join("lib.rs")) {
        let file = source.strip_prefix(&root).unwrap();
        let wrong = wrong_imports(file, &fs::read_to_string(source).unwrap());
        assert!(wrong.is_empty(), "{} uses {wrong:?}", file.display());
    }
}

#[test]
fn a_wrong_import_is_found() {
    for (file, text) in [
        ("blocks/clock.rs", "use crate::rack::params::BYPASS;"),
        ("groove/sequencer/mod.rs", "let voice = crate::synth::params::VOICE;"),
        ("word/mod.rs", "use super::blocks::Moment;"),
        ("synth/studio/note.rs", "use crate::{Frame, Listener};"),
    ] {
        assert_eq!(wrong_imports(Path::new(file), text).len(), 1, "{text}");
    }
}
