//! Compiles circuits that are written over `Word` to a program of the FPGA's engine.
//!
//! | Step | Does |
//! |---|---|
//! | `voice`, `chain` | say which of the circuits' methods make up each routine |
//! | `trace` | runs those on words that are expressions, and works out what is constant |
//! | `fold` | drops the state that cannot move, and that which nothing reads |
//! | `select` | turns the expressions into instructions |
//! | `schedule` | orders those around the pipeline's latency |
//! | `encode` | gives every word an address, and packs the [`Unit`]s that share an engine |

pub mod chain;
mod encode;
mod fold;
mod line;
mod routine;
mod schedule;
mod select;
mod settings;
mod trace;
pub mod voice;

pub use encode::{FIRST_LOOKUP, INSTRUCTION_BITS, Linkage, Program};
pub use line::LinePlace;
use routine::Source;
use schedule::Scheduled;
pub use settings::Settings;
pub use trace::{Input, Traced};

/// The clocks from a call to the engine until the next can be made, besides those
/// on which the routine issues instructions.
const CALL_CLOCKS: u32 = 7;

/// Routines that share their state, and that one runner in VHDL calls.
pub struct Unit {
    routines: Vec<Scheduled>,
    /// The cells that are left after folding: those that each note has for
    /// itself, and the others. The first of the others are its outputs.
    banked: Vec<routine::Cell>,
    shared: Vec<routine::Cell>,
    /// The number of words that its runner gives it.
    ports: usize,
    /// The engines that take turns at the delay memory.
    turns: u32,
}

impl Unit {
    fn compile(source: &Source, turns: u32) -> Self {
        let (routines, cells) = trace::scope(|| {
            let (effects, cells) = fold::fold(source);
            (effects.iter().map(select::select).collect::<Vec<_>>(), cells)
        });
        let routines = routines.into_iter().map(|code| Scheduled::new(code, turns)).collect();
        let (banked, shared) = cells.into_iter().partition(|cell| source.banked.contains(cell));
        Self { routines, banked, shared, ports: source.ports, turns }
    }

    /// The most clocks that a call of one of its routines takes.
    fn clocks(&self, routine: usize) -> u32 {
        self.routines[routine].clocks() + CALL_CLOCKS + self.turns - 1
    }
}
