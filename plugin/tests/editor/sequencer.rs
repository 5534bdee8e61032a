use gatefold_dsp::rack::STEP_PARAMS;
use gatefold_dsp::{Entry, Module};

use crate::bench::Bench;

fn pattern(bench: &Bench) -> Vec<f64> {
    let steps = Module::Sequencer.params().filter(|param| param.local_key().starts_with("step"));
    steps.map(|param| bench.shared.value(param)).collect()
}

#[test]
fn a_pattern_is_randomised_copied_to_another_instance_and_cleared() {
    let [mut first, mut second] = [Entry::Instrument, Entry::Shuffle].map(|entry| {
        let mut bench = Bench::new(entry, &[]);
        bench.click("Sequencer");
        bench
    });
    first.click("Randomise");
    let random = pattern(&first);
    assert_ne!(random, pattern(&second));
    let mut notes = STEP_PARAMS.iter().map(|step| first.shared.value(step.note) as u8);
    assert!(notes.all(|note| [36, 39, 41, 43, 46, 48].contains(&note)));

    first.click("Copy");
    second.click("Paste");
    assert_eq!(pattern(&second), random);
    second.click("Clear");
    assert!(STEP_PARAMS.iter().all(|step| second.shared.value(step.rest) == 1.0));
    second.click("Undo");
    assert_eq!(pattern(&second), random);
}
