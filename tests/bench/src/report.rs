//! The tables that the benchmark prints.

use gatefold_dsp::word::Isa;
use gatefold_dsp::{Entry, Patch, Rack};
use gatefold_testkit::rate;

use crate::Times;
use crate::cases::{Case, everything};
use crate::work::{RATE, Work};

fn fastest(case: &Case, times: &Times) -> f64 {
    times[&(case.name, Some(Isa::fastest()))]
}

pub fn peers(cases: &[Case], times: &Times) {
    println!("| Work, on {} | ns a frame | Beside | ns a frame | Times as fast |", Isa::fastest());
    println!("|---|--:|---|--:|--:|");
    for case in cases {
        for &(peer, goal) in &case.peers {
            let (ours, theirs) = (fastest(case, times), times[&(peer, None)]);
            let (name, ratio) = (case.name, theirs / ours);
            let missed = if ratio < goal { format!(", **under {goal}**") } else { String::new() };
            println!("| {name} | {ours:.1} | {peer} | {theirs:.1} | {ratio:.2}{missed} |");
        }
    }
}

pub fn instruction_sets(cases: &[Case], times: &Times) {
    let names: Vec<_> = Isa::available().map(|isa| isa.to_string()).collect();
    println!("\n| ns a frame (times as fast as the peer) | {} |", names.join(" | "));
    println!("|---|{}", "--:|".repeat(names.len()));
    for case in cases.iter().filter(|case| case.is_on_every_isa) {
        let cell = |isa| {
            let ours = times[&(case.name, Some(isa))];
            match case.peers.first() {
                Some((peer, _)) => format!("{ours:.1} ({:.2})", times[&(*peer, None)] / ours),
                None => format!("{ours:.1}"),
            }
        };
        println!("| {} | {} |", case.name, Vec::from_iter(Isa::available().map(cell)).join(" | "));
    }
    println!(
        "\nNot timed, since this processor lacks them: {}.",
        Isa::lacking().collect::<Vec<_>>().join(", ")
    );
}

pub fn modules(cases: &[Case], times: &Times) {
    println!("\n| Work | ns a frame |\n|---|--:|");
    for case in cases.iter().filter(|case| case.peers.is_empty() && !case.is_on_every_isa) {
        println!("| {} | {:.1} |", case.name, fastest(case, times));
    }
}

/// How evenly the work is spread: each block counts at its best of five runs.
pub fn evenness() {
    println!(
        "\n| Everything on, blocks of 64 | Median, µs | 99.9th percentile, µs | Of the deadline |"
    );
    println!("|---|--:|--:|--:|");
    let settings = format!("{} sequencer.on=on sequencer.keys=play", everything());
    for isa in Isa::available() {
        let run = |_| Work::synth(isa, RATE, &settings, 16).blocks(7500);
        let least = |a: Vec<f64>, b: Vec<f64>| a.iter().zip(b).map(|(a, b)| a.min(b)).collect();
        let mut times = (0..5).map(run).reduce(least).unwrap_or_default();
        times.sort_by(f64::total_cmp);
        let (median, high) = (times[times.len() / 2], times[times.len() * 999 / 1000]);
        let share = 100.0 * high / (64e9 / RATE);
        println!("| {isa} | {:.1} | {:.1} | {share:.1} % |", median / 1e3, high / 1e3);
    }
}

pub fn memory() {
    println!("\n| Memory of one rack at 48 kHz | MB |\n|---|--:|");
    for entry in [Entry::Instrument, Entry::Effect, Entry::Shuffle] {
        let bytes = crate::memory::held_by(|| Rack::new(entry, rate(RATE), &Patch::default()));
        println!("| {} | {:.2} |", entry.name(), bytes as f64 / 1e6);
    }
}
