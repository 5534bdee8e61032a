//! The instruction sets that are compared with the portable one.

use std::cell::Cell;
use std::io::{Write, stderr};
use std::thread;

use gatefold_dsp::word::Isa;

/// This processor's vector instructions. Once in each test it names those that it lacks. It fails
/// if it has none, since nothing would then be compared.
pub fn vectors() -> Vec<Isa> {
    thread_local!(static HAS_TOLD: Cell<bool> = const { Cell::new(false) });
    let isas: Vec<_> = Isa::available().filter(|isa| *isa != Isa::PORTABLE).collect();
    assert!(!isas.is_empty(), "nothing was compared: run this on a processor with SSE4.1 or NEON");
    if !HAS_TOLD.replace(true) {
        let (test, lacking) = (thread::current(), Vec::from_iter(Isa::lacking()).join(", "));
        let test = test.name().unwrap_or("this test");
        // The harness hides what a passing test prints with `eprintln!`.
        writeln!(stderr(), "{test}: NOT RUN on {lacking}, which this processor lacks")
            .expect("standard error is open");
    }
    isas
}
