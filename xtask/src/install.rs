//! Copies the bundles to the user's plugin folders, and adds the VST3 presets.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::bundle::{self, CLAP, VST3};
use crate::shell;

/// The user's CLAP and VST3 folders, as the two standards name them.
fn folders() -> Result<[PathBuf; 2]> {
    let home = || env::home_dir().context("there is no home folder");
    let (base, names) = if cfg!(windows) {
        let data = env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?;
        (Path::new(&data).join("Programs").join("Common"), ["CLAP", "VST3"])
    } else if cfg!(target_os = "macos") {
        (home()?.join("Library/Audio/Plug-Ins"), ["CLAP", "VST3"])
    } else {
        (home()?, [".clap", ".vst3"])
    };
    Ok(names.map(|name| base.join(name)))
}

/// Replaces any older copy only once the new one is whole. A running host keeps
/// the files that it has open.
fn place(bundle: &Path, to: &Path) -> Result<()> {
    let draft = to.with_extension("partial");
    shell::remove(&draft)?;
    shell::copy(bundle, &draft)?;
    shell::remove(to)?;
    fs::rename(&draft, to).with_context(|| format!("cannot write {}", to.display()))
}

pub fn run() -> Result<()> {
    let bundles = bundle::release(&[])?;
    for (name, folder) in [CLAP, VST3].into_iter().zip(folders()?) {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        place(&bundles.join(name), &folder.join(name))?;
        println!("Installed {}", folder.join(name).display());
    }
    let mut presets = shell::cargo(&["run", "--release", "--package", bundle::CLI, "--"]);
    shell::run(presets.args(["presets", "--vst3"]))?;
    println!("Rescan the plugins in your DAW.");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_replaces_the_old_one_whole_or_leaves_it_alone() {
        let folder = tempfile::tempdir().unwrap();
        let [new, old] = ["new.vst3", "old.vst3"].map(|name| folder.path().join(name));
        for (bundle, file) in [(&new, "fresh"), (&old, "stale")] {
            fs::create_dir_all(bundle.join("Contents")).unwrap();
            fs::write(bundle.join("Contents").join(file), file).unwrap();
        }
        assert!(place(&folder.path().join("missing.vst3"), &old).is_err());
        assert!(old.join("Contents/stale").exists());

        place(&new, &old).unwrap();
        assert!(old.join("Contents/fresh").exists() && !old.join("Contents/stale").exists());
    }
}
