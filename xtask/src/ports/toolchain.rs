//! A Rust that builds for other systems: the user's own, or else conda-forge's.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

/// conda-forge has this release's library ready for Windows and macOS. The others are built
/// from its source.
const CONDA_VERSION: &str = "1.96.0";
const CONDA_PACKAGES: &[&str] = &[
    "rust",
    "rust-src",
    "rust-std-x86_64-unknown-linux-gnu",
    "rust-std-x86_64-pc-windows-msvc",
    "rust-std-aarch64-apple-darwin",
];

/// The folder that holds `bin/rustc` and the standard libraries.
pub struct Toolchain(PathBuf);

impl Toolchain {
    /// One that builds for `targets`.
    pub fn ensure(targets: &[&str]) -> Result<Self> {
        let mut rustc = Command::new("rustc");
        let own = shell::read(rustc.current_dir(shell::root()).args(["--print", "sysroot"]))?;
        let (own, conda) = (Self(own.trim().into()), Self(shell::target()?.join("ports/rust")));
        let missing: Vec<_> = targets.iter().copied().filter(|it| !own.has_library(it)).collect();
        if missing.is_empty() {
            return Ok(own);
        }
        if conda.is_whole() {
            return Ok(conda);
        }
        shell::ask_to_install(&format!("these Rust targets, from rustup: {}", missing.join(" ")))?;
        let mut rustup = Command::new("rustup");
        match shell::run(rustup.current_dir(shell::root()).args(["target", "add"]).args(missing)) {
            Ok(()) => Ok(own),
            Err(error) => {
                eprintln!("warning: {error:#}");
                conda
                    .install()
                    .context("this needs a rustup that can fetch, or else micromamba")?;
                Ok(conda)
            }
        }
    }

    /// It marks an installation that ran to its end.
    fn stamp(&self) -> PathBuf {
        self.0.join(format!("gatefold-{CONDA_VERSION}"))
    }

    fn is_whole(&self) -> bool {
        self.stamp().exists()
    }

    fn install(&self) -> Result<()> {
        let folder = self.0.display();
        shell::ask_to_install(&format!("Rust {CONDA_VERSION} from conda-forge, in {folder}"))?;
        shell::remove(&self.0)?;
        let mut micromamba = Command::new("micromamba");
        // Its dependencies are a C compiler and a C library, which the system has.
        micromamba.args(["create", "--yes", "--quiet", "--no-deps", "--override-channels"]);
        micromamba.args(["--channel", "conda-forge", "--prefix"]).arg(&self.0);
        shell::run(
            micromamba.args(CONDA_PACKAGES.iter().map(|it| format!("{it}={CONDA_VERSION}"))),
        )?;
        Ok(std::fs::write(self.stamp(), "")?)
    }

    fn has_library(&self, target: &str) -> bool {
        self.0.join("lib/rustlib").join(target).join("lib").is_dir()
    }

    /// One of its programs, such as `rustc`.
    pub fn program(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.join("bin").join(name)
    }

    /// A cargo command for `target`, in the `ports` profile.
    pub fn cargo(&self, subcommand: &str, target: &str) -> Command {
        self.cargo_in("ports", subcommand, target)
    }

    /// The same, in any profile.
    pub fn cargo_in(&self, profile: &str, subcommand: &str, target: &str) -> Command {
        let usual =
            shell::cargo(&[subcommand, "--locked", "--profile", profile, "--target", target]);
        let mut cargo = Command::new(self.program("cargo"));
        cargo.current_dir(shell::root()).args(usual.get_args()).env("RUSTC", self.program("rustc"));
        for (name, _) in usual.get_envs().filter(|(_, value)| value.is_none()) {
            cargo.env_remove(name);
        }
        // These lead to the libraries and the cargo of the Rust that built this program.
        cargo.env_remove("LD_LIBRARY_PATH").env_remove("CARGO");
        if !self.has_library(target) {
            let has_system = !target.contains("-none-");
            let libraries = if has_system { "-Zbuild-std" } else { "-Zbuild-std=core,alloc" };
            cargo.arg(libraries).env("RUSTC_BOOTSTRAP", "1");
        }
        cargo
    }
}
