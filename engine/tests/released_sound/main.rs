//! The sound of each release, as hashes that every later release and every system must match.
//!
//! The twin tests cannot see a change to the shared arithmetic, since it moves the plugin and the
//! hardware together. These can. `presets/` and `keys.txt` are copies from 0.1.0, and they,
//! the generators here and `hashes.txt` stay as they are: a new feature gets new cases.
//! `octaver-hashes.txt` has the cases that depend on the studio octaver, as 0.2.0 plays it, and
//! `hashes-0.2.0.txt` those of what that release added.
//!
//! Some cases meet a fault of 0.1.0, such as a click at a change of latency or of wave.
//! They are played without the events that meet it, against `steady-hashes.txt`, which that release also made.
//!
//! A row is a case, a rate, and a hash for each of [`SECTIONS`]. The fixtures are compiled in, and
//! the inputs are made in integers, so the test binary runs alone on any system.

mod cases;
mod chance;
mod input;
mod performance;
mod recording;

use std::collections::BTreeMap;

use cases::{Case, Family};
use performance::SECTIONS;
use recording::Recording;

const HASHES: &str = include_str!("hashes.txt");
const OCTAVER_HASHES: &str = include_str!("octaver-hashes.txt");
const STEADY_HASHES: &str = include_str!("steady-hashes.txt");
const HASHES_0_2: &str = include_str!("hashes-0.2.0.txt");
const RATES: [u32; 2] = [44_100, 96_000];

/// Plays each case at each rate, and compares it with its row in `table`.
fn check(table: &str, cases: impl IntoIterator<Item = Case>) -> Vec<Recording> {
    let rows = table.lines().chain(STEADY_HASHES.lines());
    let rows: BTreeMap<_, _> = rows.filter_map(|row| row.split_once(": ")).collect();
    let (mut takes, mut faults) = (Vec::new(), Vec::new());
    for case in cases {
        for rate in RATES {
            let name = format!("{} {rate}", case.name);
            let is_steady = STEADY_HASHES.lines().any(|row| row.starts_with(&name));
            let take = Recording::of(&case, rate, is_steady);
            let hashes = take.hashes.map(|hash| format!("{hash:08x}"));
            let mut released = rows.get(name.as_str()).unwrap_or(&"").split(' ');
            if let Some(first) = hashes.iter().position(|hash| Some(&**hash) != released.next()) {
                faults.push(format!("from {:8} {name}: {}", SECTIONS[first], hashes.join(" ")));
            }
            if !take.sounded {
                faults.push(format!("{name} made no sound"));
            }
            takes.push(take);
        }
    }
    assert!(!takes.is_empty());
    assert!(faults.is_empty(), "the released sound has changed:\n{}", faults.join("\n"));
    takes
}

/// Also checks that enough tails end, for waking from silence to be among what is compared.
fn check_family(table: &str, family: Family) {
    let takes = check(table, family.cases());
    let woke = takes.iter().filter(|take| take.woke).count();
    assert!(woke * 4 >= takes.len(), "only {woke} of {} woke from silence", takes.len());
}

#[test]
fn presets() {
    check(HASHES, cases::presets().filter(|case| !case.has_studio_octaver()));
}

#[test]
fn studio_voice() {
    check_family(HASHES, cases::STUDIO_VOICE);
}

#[test]
fn published_voices() {
    check_family(HASHES, cases::PUBLISHED_VOICES);
}

#[test]
fn resonator() {
    check_family(HASHES, cases::RESONATOR);
}

#[test]
fn tremolo() {
    check_family(HASHES, cases::TREMOLO);
}

#[test]
fn delay() {
    check_family(HASHES, cases::DELAY);
}

#[test]
fn original_octaver() {
    check_family(HASHES, cases::ORIGINAL_OCTAVER);
}

#[test]
fn pedalboard() {
    check_family(HASHES, cases::PEDALBOARD);
}

#[test]
fn whole_instrument() {
    check(HASHES, cases::INSTRUMENT.cases());
}

#[test]
fn groove() {
    check(HASHES, cases::GROOVE.cases());
}

#[test]
fn studio_octaver() {
    let presets = cases::presets().filter(Case::has_studio_octaver);
    check(OCTAVER_HASHES, presets.chain(cases::STUDIO_OCTAVER.cases()));
}

#[test]
fn what_0_2_0_added() {
    check(HASHES_0_2, cases::FAMILIES_0_2.into_iter().flat_map(Family::cases));
}

#[test]
fn every_row_has_its_case() {
    let families = cases::FAMILIES.into_iter().chain(cases::FAMILIES_0_2);
    let cases = cases::presets().chain(families.flat_map(Family::cases));
    let mut names: Vec<_> =
        cases.flat_map(|case| RATES.map(|rate| format!("{} {rate}", case.name))).collect();
    let rows = [HASHES, OCTAVER_HASHES, HASHES_0_2].into_iter().flat_map(str::lines);
    let mut rows: Vec<_> = rows.filter_map(|row| Some(row.split_once(": ")?.0)).collect();
    names.sort();
    rows.sort();
    assert_eq!(names, rows);
}
