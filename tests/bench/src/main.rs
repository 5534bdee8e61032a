//! Times Gatefold beside its peers, and prints Markdown. Run it with `cargo xtask bench`.
//!
//! All the work is interleaved, round after round, and each time is the best of
//! its rounds: on a shared machine, noise only ever adds time.

mod cases;
mod memory;
mod peer;
mod report;
mod work;

use std::collections::HashMap;
use std::io::Write;
use std::process::Command;

use anyhow::{Result, bail, ensure};
use gatefold_dsp::word::Isa;

use cases::SIGNALSMITH;
use peer::Peers;

/// The best nanoseconds a frame, of our work on an instruction set or else of a peer.
type Times = HashMap<(&'static str, Option<Isa>), f64>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [rounds, peers, python, script, only @ ..] = arguments.as_slice() else {
        bail!("run `cargo xtask bench`")
    };
    let mut cases = cases::all();
    cases.retain(|case| only.is_empty() || only.iter().any(|part| case.name.contains(part)));
    ensure!(!cases.is_empty(), "no work is named {}", only.join(" or "));
    let mut input = tempfile::NamedTempFile::new()?;
    input.write_all(&work::pluck().into_iter().flat_map(f32::to_ne_bytes).collect::<Vec<_>>())?;
    let mut compiled = Peers::start(Command::new(peers).arg(input.path()))?;
    let mut scripted = Peers::start(Command::new(python).arg(script).arg(input.path()))?;

    let mut work = Vec::new();
    for case in &cases {
        let isas = Isa::available().filter(|isa| case.is_on_every_isa || *isa == Isa::fastest());
        work.push(isas.map(|isa| (isa, (case.start)(isa))).collect::<Vec<_>>());
    }
    let mut times = Times::new();
    let mut record = |key, time: f64| {
        times.entry(key).and_modify(|best| *best = time.min(*best)).or_insert(time);
    };
    for _ in 0..rounds.parse::<u32>()?.max(1) {
        for (case, work) in cases.iter().zip(&mut work) {
            work.iter_mut().for_each(|(isa, work)| record((case.name, Some(*isa)), work.pass()));
            for &(peer, _) in &case.peers {
                let host = if peer == SIGNALSMITH { &mut scripted } else { &mut compiled };
                record((peer, None), host.time(peer)?);
            }
        }
    }

    report::peers(&cases, &times);
    report::instruction_sets(&cases, &times);
    report::modules(&cases, &times);
    if only.is_empty() {
        report::evenness();
        report::memory();
    }
    Ok(())
}
