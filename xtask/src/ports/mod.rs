//! Builds for other systems from x86-64 Linux, and runs what can be run there.

mod cortex_m7;
mod toolchain;
mod windows;

use std::time::Instant;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use self::toolchain::Toolchain;
use crate::{bundle, debian, shell};

/// The test that holds the hashes of the released sound.
const HASHES: &[&str] = &["--package", "gatefold-engine", "--test", "released_sound"];
/// The tests that compare each kind of vector with the portable code.
const VECTORS: &[&str] = &["--package", "gatefold-dsp", "--tests", "this_processors_vectors"];
/// What the archive holds: the plugin, the standalone app and the command line.
const PRODUCTS: &[&str] =
    &["--package", bundle::PLUGIN, "--package", bundle::CLI, "--all-features"];

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum System {
    /// The released sound's hashes and NEON's bits, under QEMU
    Arm64,
    /// The hashes, the host tests and the editor, under Wine
    Windows,
    /// `cargo check` only
    Macos,
    /// The octavers' samples and instruction counts, under QEMU
    CortexM7,
}

impl System {
    fn target(self) -> &'static str {
        match self {
            Self::Arm64 => "aarch64-unknown-linux-gnu",
            Self::Windows => "x86_64-pc-windows-msvc",
            Self::Macos => "aarch64-apple-darwin",
            Self::CortexM7 => "thumbv7em-none-eabihf",
        }
    }

    fn packages(self) -> Vec<&'static str> {
        match self {
            Self::Arm64 => vec!["qemu-user", "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"],
            Self::Windows => [windows::PACKAGES, debian::DESKTOP].concat(),
            Self::Macos => Vec::new(),
            Self::CortexM7 => cortex_m7::PACKAGES.to_vec(),
        }
    }

    fn run(self, toolchain: &Toolchain) -> Result<()> {
        let cargo = |subcommand| toolchain.cargo(subcommand, self.target());
        match self {
            Self::Arm64 => [HASHES, VECTORS].into_iter().try_for_each(|tests| {
                shell::run(cargo("test").args(tests).envs([
                    ("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc"),
                    ("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64"),
                    ("QEMU_LD_PREFIX", "/usr/aarch64-linux-gnu"),
                ]))
            }),
            Self::Windows => windows::run(toolchain),
            Self::Macos => shell::run(cargo("check").args(PRODUCTS)),
            Self::CortexM7 => cortex_m7::run(toolchain, self.target()),
        }
    }
}

/// Tests `systems`, or all of them if none is named.
pub fn run(systems: &[System]) -> Result<()> {
    ensure!(cfg!(all(target_os = "linux", target_arch = "x86_64")), "this needs x86-64 Linux");
    let systems = if systems.is_empty() { System::value_variants() } else { systems };
    debian::ensure(&systems.iter().flat_map(|system| system.packages()).collect::<Vec<_>>())?;
    let targets: Vec<_> = systems.iter().map(|system| system.target()).collect();
    let toolchain = Toolchain::ensure(&targets)?;

    let timed = |system: &System| {
        let start = Instant::now();
        (system.target(), system.run(&toolchain), start.elapsed().as_secs())
    };
    let results: Vec<_> = systems.iter().map(timed).collect();
    eprintln!();
    for (target, result, seconds) in &results {
        match result {
            Ok(()) => eprintln!("{target:26} passed in {seconds} s"),
            Err(error) => eprintln!("{target:26} FAILED in {seconds} s: {error:#}"),
        }
    }
    ensure!(results.iter().all(|(_, result, _)| result.is_ok()), "some systems failed");
    Ok(())
}
