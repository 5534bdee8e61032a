//! Builds the peers, and times Gatefold beside them.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, cargo};
use crate::{debian, python};

const LIBRARIES: &[&str] =
    &["g++", "faust", "librubberband-dev", "libaubio-dev", "liblilv-dev", "ladspa-sdk"];
const PLUGINS: &[&str] = &["caps", "dragonfly-reverb-lv2", "lsp-plugins-lv2", "zynaddsubfx-lv2"];

#[derive(clap::Args)]
pub struct Args {
    /// How many times to run each piece of work; its best time counts
    #[arg(long, default_value_t = 100)]
    rounds: u32,
    /// Time only the work whose name holds one of these
    only: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    debian::ensure(&[LIBRARIES, PLUGINS].concat())?;
    let python = python::ensure(&["numpy", "python-stretch~=0.3.1"])?;
    let (sources, built) =
        (shell::root().join("tests/bench/peers"), shell::target()?.join("peers"));
    fs::create_dir_all(&built)?;
    for (name, class) in [("synth", "Synth"), ("effects", "Effects")] {
        let mut faust = Command::new("faust");
        faust.args(["-cn", class]).arg(sources.join(name).with_extension("dsp"));
        shell::run(faust.arg("-o").arg(built.join(name).with_extension("h")))?;
    }
    // Faust gets every advantage: this processor's instructions, and fast maths,
    // which also flushes denormals. Gatefold is built as it ships.
    let mut compiler = Command::new("g++");
    compiler.args(["-std=c++17", "-O3", "-march=native", "-ffast-math", "-I"]).arg(&built);
    compiler.args(["-I", "/usr/include/lilv-0"]).arg(sources.join("peers.cpp"));
    compiler.args(["-lrubberband", "-laubio", "-llilv-0", "-ldl", "-o"]);
    shell::run(compiler.arg(built.join("peers")))?;

    let mut bench = cargo(&["run", "--quiet", "--release", "--package", "gatefold-bench", "--"]);
    bench.arg(args.rounds.to_string()).args([
        built.join("peers"),
        python,
        sources.join("signalsmith.py"),
    ]);
    shell::run(bench.args(&args.only))
}
