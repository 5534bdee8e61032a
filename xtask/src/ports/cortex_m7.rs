//! The DSP crate on a Cortex-M7 in QEMU, against this machine's samples.

use std::process::Command;

use anyhow::{Result, ensure};

use super::toolchain::Toolchain;
use crate::shell;

pub const PACKAGES: &[&str] = &["qemu-system-arm", "binutils-arm-none-eabi"];
const PACKAGE: &str = "gatefold-cortex-m7";
const QEMU: &str = "-M mps2-an500 -display none -serial none -semihosting -icount shift=0 -kernel";

pub fn run(toolchain: &Toolchain, target: &str) -> Result<()> {
    let mut build = toolchain.cargo_in("release", "build", target);
    // Flags apart by this character may hold spaces.
    let folder = format!("-L{}", shell::root().join("tests/cortex_m7").display());
    let flags = ["-Clinker=arm-none-eabi-ld", "-Clink-arg=-Tlink.x", &folder].join("\x1f");
    shell::run(build.args(["--package", PACKAGE]).env("CARGO_ENCODED_RUSTFLAGS", flags))?;
    let image = shell::target()?.join(target).join("release").join(PACKAGE);
    let there = shell::read(Command::new("qemu-system-arm").args(QEMU.split(' ')).arg(image))?;
    let here = shell::read(&mut shell::cargo(&["run", "--locked", "--package", PACKAGE]))?;

    println!("case, hash, instructions a frame: mean, worst block of 48\n{there}");
    let is_same = there.lines().zip(here.lines()).all(|(there, here)| there.starts_with(here));
    let is_whole = !here.is_empty() && here.lines().count() == there.lines().count();
    ensure!(is_same && is_whole, "the samples differ from this machine's:\n{here}");
    Ok(())
}
