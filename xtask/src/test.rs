//! Runs the linters and every test, with the tools that they need.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo};
use crate::{bundle, debian, line_ends, python};

const FPGA: &[&str] =
    &["make", "ghdl", "verilator", "g++", "yosys", "nextpnr-ice40", "fpga-icestorm"];
const FIRMWARE: &[&str] = &[
    "gcc-avr",
    "avr-libc",
    "libgme-dev",
    "libsimavr-dev",
    "libelf-dev",
    "libunicorn-dev",
    "gcc-arm-none-eabi",
    "qemu-system-arm",
];
const JACK: &[&str] = &["jackd2", "libasound2-plugins"];
/// Real songs, to try the keyboard on.
const SONGS: &[&str] = &["openttd-openmsx"];
/// pedalboard links to it.
const HOSTS: &[&str] = &["libatomic1"];
const PYTHON: &[&str] =
    &["numpy", "scipy", "soundfile", "matplotlib", "mido", "pedalboard~=0.9.0", "ruff", "mypy"];

const FITS: &str = "dsp/fit/polynomials.py";

/// Every step selects the same packages and features, so nothing is built twice.
const EVERYTHING: &[&str] = &["--workspace", "--all-features", "--locked"];

fn ensure_components() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if !cargo(&[subcommand, "--version"]).output()?.status.success() {
            shell::ask_to_install(&format!("{component}, from rustup"))?;
            shell::run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    Ok(())
}

fn lint_python(python: &Path, args: &[&str]) -> Result<()> {
    shell::run(Command::new(python).current_dir(shell::root()).arg("-m").args(args).arg("."))
}

fn test(python: &Path, long: bool) -> Result<()> {
    // The bundle is built with the tests, so that it has their dependencies' features.
    let bundles = bundle::dev(&[EVERYTHING, &["--lib", "--bins", "--tests"]].concat())?;
    let mut tests = cargo(&["test", "--no-fail-fast"]);
    tests.args(EVERYTHING).env("GATEFOLD_BUNDLES", bundles).env(python::VARIABLE, python);
    tests.env("GATEFOLD_COMMAND", shell::target()?.join("debug/gatefold"));
    if long {
        tests.env("GATEFOLD_LONG", "1");
    }
    // The host tests provoke thousands of warnings and refusals on purpose.
    let log = shell::target()?.join("plugin.log");
    shell::remove(&log)?;
    shell::run(tests.env("NICE_LOG", &log))
        .with_context(|| format!("the plugin's own messages are in {}", log.display()))
}

pub fn run(long: bool) -> Result<()> {
    debian::ensure(
        &[debian::STANDALONE, FPGA, debian::DESKTOP, JACK, FIRMWARE, SONGS, HOSTS].concat(),
    )?;
    debian::ensure(&["git"])?;
    let python = &python::ensure(PYTHON)?;
    ensure_components()?;

    let clippy = [&["clippy", "--all-targets"], EVERYTHING, &["--", "--deny", "warnings"]].concat();
    let steps: [(&str, &dyn Fn() -> Result<()>); _] = [
        ("rustfmt", &|| shell::run(&mut cargo(&["fmt", "--all", "--check"]))),
        ("ruff", &|| lint_python(python, &["ruff", "check"])),
        ("mypy", &|| lint_python(python, &["mypy", "--strict"])),
        ("fits", &|| shell::run(Command::new(python).arg(shell::root().join(FITS)))),
        ("git", &|| line_ends::check(shell::root(), &shell::target()?.join("line-ends"))),
        ("clippy", &|| shell::run(&mut cargo(&clippy))),
        ("tests", &|| test(python, long)),
    ];
    let results = steps.map(|(name, step)| {
        let start = Instant::now();
        (name, step(), start.elapsed().as_secs())
    });
    eprintln!();
    for (name, result, seconds) in &results {
        match result {
            Ok(()) => eprintln!("{name:8} passed in {seconds} s"),
            Err(error) => eprintln!("{name:8} FAILED in {seconds} s: {error:#}"),
        }
    }
    ensure!(results.iter().all(|(_, result, _)| result.is_ok()), "some checks failed");
    Ok(())
}
