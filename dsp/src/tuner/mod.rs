//! The tuner. It only listens: apart from its mute it changes no sample.
//!
//! The `original` circuit is all here. The `studio` one only feeds a display,
//! so here it is a decimated tap, which `gatefold-engine` analyses off the
//! audio thread.

pub mod original;
mod tap;

use crate::blocks::{Downmix, Moment};
use crate::format::{Frame, Sample, quantise, to_word16};
use crate::param::SampleRate;
use crate::param::{Register, Registers};
use crate::param::{Spec, Unit};
use original::{Original, Reading};
use tap::Tap;
pub use tap::tap_rate;

pub const ON: Register = Register::whole(0x020, "tuner_on");
pub const CIRCUIT: Register = Register::whole(0x021, "tuner_circuit");
pub const MUTE: Register = Register::whole(0x022, "tuner_mute");
/// The least peak that the original circuit reads, as a 16-bit sample.
pub const GATE: Register =
    Register::new(0x023, "tuner_gate", |db, _| quantise(libm::exp10(db / 20.0), 15));

const VIEWS: &[&str] = &[
    "chromatic",
    "guitar",
    "drop-d",
    "dadgad",
    "half-step-down",
    "bass",
    "bass-5",
    "b-flat",
    "e-flat",
    "f",
];

const INSTRUMENTS: &[&str] = &["as-view", "seven-string", "ukulele", "violin"];

pub const PARAMS: &[Spec] = &[
    Spec::switch("tuner.on", "On", false).help("Switches the tuner on.").setup().drives(&[ON]),
    Spec::circuit("tuner.circuit").drives(&[CIRCUIT]),
    Spec::switch("tuner.mute", "Mute", false)
        .help("Silences the output while the tuner is on.")
        .setup()
        .drives(&[MUTE]),
    Spec::linear("tuner.gate", "Gate", [-80.0, -20.0], -60.0)
        .unit(Unit::Decibels)
        .help("The tuner shows nothing below this level.")
        .setup()
        .drives(&[GATE]),
    Spec::linear("tuner.reference", "A4", [415.0, 466.0], 440.0)
        .unit(Unit::Hertz)
        .help("The pitch of the A above middle C.")
        .when("tuner.circuit", &["studio"])
        .setup(),
    Spec::choice("tuner.view", "View", VIEWS, 0)
        .help("Show the nearest note, the nearest open string, or the written note of an instrument in B♭, E♭ or F.")
        .when("tuner.circuit", &["studio"])
        .setup(),
    Spec::choice("tuner.instrument", "Instrument", INSTRUMENTS, 0)
        .room_for(32)
        .help("More sets of open strings. One that is chosen takes the view's place.")
        .when("tuner.circuit", &["studio"])
        .setup(),
];

/// Whether the rack's output is to be silent.
pub fn mutes(registers: &Registers) -> bool {
    registers.flag(ON) && registers.flag(MUTE)
}

/// Listens to a [`Downmix`] of the channels. A circuit starts afresh on the tick at which it is chosen.
pub struct Tuner {
    downmix: Downmix,
    original: Original,
    tap: Tap,
    /// `Some(true)` while the original circuit runs, and `None` while the tuner is off.
    running: Option<bool>,
}

impl Tuner {
    pub fn new(rate: SampleRate) -> Self {
        let (original, tap) = (Original::new(rate), Tap::new(rate));
        Self { downmix: Downmix::default(), original, tap, running: None }
    }

    pub fn reset(&mut self) {
        self.downmix = Downmix::default();
        self.original.reset();
        self.tap.reset();
    }

    /// `tap` takes the studio circuit's samples.
    pub fn listen(&mut self, moment: &Moment, frames: &[Frame], tap: impl FnMut(Sample)) {
        let registers = moment.registers;
        let chosen = registers.flag(ON).then(|| registers.flag(CIRCUIT));
        if moment.is_tick() && core::mem::replace(&mut self.running, chosen) != chosen {
            self.reset();
        }
        let samples = frames.iter().map(|&frame| self.downmix.next(frame));
        match self.running {
            Some(true) => samples
                .for_each(|sample| self.original.process(to_word16(sample), registers.word(GATE))),
            Some(false) => samples.filter_map(|sample| self.tap.process(sample)).for_each(tap),
            None => {}
        }
    }

    /// What the original circuit shows.
    pub fn original(&self) -> Option<Reading> {
        self.original.reading()
    }
}
