//! Factory presets, which are built in, and the user's own.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Result, bail};
use gatefold_dsp::{Entry, Module, Patch};
use include_dir::{Dir, include_dir};

use crate::suggest::did_you_mean;
use crate::{input, patch_file};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/presets");

/// A patch with a name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// Its file's name, without `.toml`.
    pub name: String,
    /// What it is listed under. It may be empty.
    pub category: String,
    /// What it sounds like or shows. It may be empty.
    pub description: String,
    /// Who made it. It may be empty.
    pub author: String,
    /// Its settings.
    pub patch: Patch,
}

impl Preset {
    /// A preset with no category, description or author.
    pub fn new(name: &str, patch: Patch) -> Self {
        let [category, description, author] = Default::default();
        Self { name: name.to_owned(), category, description, author, patch }
    }

    /// The plugin that it is for: the one that has all that it switches on.
    pub fn entry(&self) -> Entry {
        if self.patch.is_on(Module::Synth) {
            Entry::Instrument
        } else if Module::GROOVE.iter().any(|module| self.patch.is_on(*module)) {
            Entry::Shuffle
        } else {
            Entry::Effect
        }
    }
}

/// The name of the factory preset that is each plugin's first sound.
pub const INIT: &str = "init";

/// The factory presets that `entry` plays.
pub fn factory_for(entry: Entry) -> impl Iterator<Item = &'static Preset> {
    factory().iter().filter(move |preset| preset.name == INIT || preset.entry() == entry)
}

/// A factory preset's name as menus print it: `FM Bell` for `fm-bell`.
pub fn title(name: &str) -> String {
    let word = |word: &str| match word {
        "fpga" | "sn76489" | "pwm" | "lfo" | "fm" | "mpe" | "di" => word.to_uppercase(),
        _ => {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
        }
    };
    name.split('-').map(word).collect::<Vec<_>>().join(" ")
}

/// The factory presets: `init`, then the others by category and name.
pub fn factory() -> &'static [Preset] {
    static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
        let files = FILES.files().filter(|file| is_patch_file(file.path()));
        let mut presets: Vec<_> = files
            .map(|file| {
                let name = file.path().file_stem().unwrap_or_default().to_string_lossy();
                patch_file::parse_preset(&name, &String::from_utf8_lossy(file.contents()))
                    .unwrap_or_else(|error| {
                        panic!("the factory preset {name} is broken: {error:#}")
                    })
            })
            .collect();
        presets.sort_by_key(|preset| {
            (preset.name != INIT, preset.category.clone(), preset.name.clone())
        });
        presets
    });
    &PRESETS
}

/// Where the user's presets are kept: `GATEFOLD_PRESETS` if that is set, or
/// `Gatefold/Presets` in the system's folder for application data.
pub fn user_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("GATEFOLD_PRESETS").map(PathBuf::from);
    chosen.or_else(|| Some(dirs::data_dir()?.join("Gatefold").join("Presets")))
}

/// The patch files in [`user_folder`], by name.
pub fn user_files() -> Vec<PathBuf> {
    let entries = user_folder().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten();
    let mut files: Vec<_> =
        entries.flatten().map(|entry| entry.path()).filter(|path| is_patch_file(path)).collect();
    files.sort();
    files
}

/// Hidden files, such as the `._name.toml` that macOS leaves on other disks, are not patches.
fn is_patch_file(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !hidden && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// A name as it is compared.
fn plain(name: &str) -> String {
    name.to_lowercase().replace([' ', '_'], "-")
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn find_factory(name: &str) -> Option<&'static Preset> {
    let name = plain(name);
    factory().iter().find(|preset| preset.name == name)
}

/// The file that [`open`] reads. A factory preset has none.
pub fn file(name_or_path: impl AsRef<Path>) -> Option<PathBuf> {
    let path = name_or_path.as_ref();
    let is_a_path = is_patch_file(path) || path.components().count() > 1;
    if is_a_path || path.is_file() || input::is_standard_stream(path) {
        return Some(path.to_owned());
    }
    let name = plain(&path.to_string_lossy());
    match find_factory(&name) {
        Some(_) => None,
        None => user_files().into_iter().find(|file| plain(&stem(file)) == name),
    }
}

/// Opens a patch file, or else the factory or user preset of that name.
pub fn open(name_or_path: impl AsRef<Path>) -> Result<Preset> {
    if let Some(file) = file(&name_or_path) {
        return patch_file::load_preset(&file);
    }
    let name = name_or_path.as_ref().to_string_lossy();
    if let Some(preset) = find_factory(&name) {
        return Ok(preset.clone());
    }
    let stems: Vec<_> = user_files().iter().map(|file| stem(file)).collect();
    let names =
        factory().iter().map(|preset| preset.name.as_str()).chain(stems.iter().map(AsRef::as_ref));
    bail!("there is no preset or file `{name}`{}", did_you_mean(&name, names))
}
