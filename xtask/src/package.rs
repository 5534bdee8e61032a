//! Makes the archive that users download.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bundle::{self, CLAP, CLI, PLUGIN, VST3};
use crate::{debian, licences, macos, shell};

const APPLE_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];
const STANDALONE: &str = "gatefold-standalone";

fn build(selection: &[&str], universal: bool) -> Result<()> {
    let mut cargo = shell::cargo(&["build", "--release", "--locked", "--package", PLUGIN]);
    if universal {
        cargo.args(APPLE_TARGETS.map(|target| format!("--target={target}")));
    }
    shell::run(cargo.args(selection))
}

fn add_program(name: &str, target: &Path, folder: &Path, universal: bool) -> Result<()> {
    let file = format!("{name}{EXE_SUFFIX}");
    let to = folder.join(&file);
    if !universal {
        return shell::copy(&target.join("release").join(file), &to);
    }
    let halves = APPLE_TARGETS.map(|triple| target.join(triple).join("release").join(&file));
    shell::run(Command::new("lipo").arg("-create").args(halves).arg("-output").arg(&to))?;
    macos::sign(&to)
}

/// Refuses a Windows program that would not load without the Visual C++ Redistributable.
fn ensure_static_runtime(program: &Path) -> Result<()> {
    const LIBRARY: &[u8] = b"vcruntime140";
    let bytes = fs::read(program).with_context(|| format!("cannot read {}", program.display()))?;
    ensure!(
        !bytes.windows(LIBRARY.len()).any(|name| name.eq_ignore_ascii_case(LIBRARY)),
        "{} needs the Visual C++ runtime. RUSTFLAGS replaces the flags of .cargo/config.toml, \
         so unset it, or add `-C target-feature=+crt-static`",
        program.display()
    );
    Ok(())
}

pub fn run(universal: bool) -> Result<()> {
    ensure!(!universal || OS == "macos", "--universal works only on macOS");
    if OS == "linux" {
        debian::ensure(debian::STANDALONE)?;
    }
    let notice = licences::notice(&[PLUGIN, CLI], if universal { &APPLE_TARGETS } else { &[] })?;
    let target = shell::target()?;
    let processor = if universal { "universal" } else { ARCH };
    let name = format!("gatefold-{}-{OS}-{processor}", env!("CARGO_PKG_VERSION"));
    let packages = target.join("dist");
    let folder = packages.join(&name);
    shell::remove(&folder)?;
    fs::create_dir_all(&folder)?;

    // The bundles come first: with the standalone feature they would need ALSA.
    build(&[], universal)?;
    let bundles = bundle::wrap(&target, "release", universal)?;
    for bundle in [CLAP, VST3] {
        shell::copy(&bundles.join(bundle), &folder.join(bundle))?;
    }
    build(&["--package", CLI, "--features", "standalone", "--bins"], universal)?;
    for program in [CLI, STANDALONE] {
        add_program(program, &target, &folder, universal)?;
    }
    if OS == "windows" {
        for file in [CLAP, &format!("{CLI}.exe"), &format!("{STANDALONE}.exe")] {
            ensure_static_runtime(&folder.join(file))?;
        }
    }

    let mut presets = Command::new(folder.join(format!("{CLI}{EXE_SUFFIX}")));
    shell::run(presets.args(["presets", "--vst3"]).arg(folder.join("VST3 Presets")))?;
    for item in ["README.md", "LICENSE", "docs"] {
        shell::copy(&shell::root().join(item), &folder.join(item))?;
    }
    fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), notice)?;

    // The tar of Windows and macOS writes zip files too.
    let archive = format!("{name}.{}", if OS == "linux" { "tar.gz" } else { "zip" });
    shell::remove(&packages.join(&archive))?;
    shell::run(Command::new("tar").current_dir(&packages).args(["-a", "-cf", &archive, &name]))?;
    println!("Wrote {}", packages.join(archive).display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_that_imports_the_c_runtime_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (imports, is_static) in [("KERNEL32.dll\0", true), ("x\0VCRUNTIME140.dll\0", false)] {
            fs::write(&file, imports).unwrap();
            assert_eq!(ensure_static_runtime(file.path()).is_ok(), is_static);
        }
    }
}
