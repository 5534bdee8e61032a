//! The arpeggiator's parameters.

use crate::groove::steps::{RATES, gate_bits, rate_register};
use crate::param::{Register, Spec, Unit};

pub const ON: Register = Register::whole(0x220, "arpeggiator_on");
pub const ORDER: Register = Register::whole(0x221, "arpeggiator_order");
pub const OCTAVES: Register = Register::whole(0x222, "arpeggiator_octaves");
pub const RATE: Register = rate_register(0x223, "arpeggiator_rate");
pub const GATE: Register = Register::new(0x224, "arpeggiator_gate", gate_bits);
pub const LATCH: Register = Register::whole(0x225, "arpeggiator_latch");

pub const PARAMS: &[Spec] = &[
    Spec::switch("arpeggiator.on", "On", false).help("Switches the arpeggiator on.").drives(&[ON]),
    Spec::choice("arpeggiator.order", "Order", &["up", "down", "up-down", "played", "random"], 0)
        .room_for(12)
        .help("The order in which the held keys sound. Up-down plays the ends once.")
        .drives(&[ORDER]),
    Spec::whole("arpeggiator.octaves", "Octaves", [1, 4], 1)
        .help("The number of octaves over which the chord is repeated, upward.")
        .drives(&[OCTAVES]),
    Spec::choice("arpeggiator.rate", "Rate", RATES, 3)
        .room_for(12)
        .help("The note value of a step.")
        .drives(&[RATE]),
    Spec::whole("arpeggiator.gate", "Gate", [1, 100], 50)
        .unit(Unit::Percent)
        .help("The share of each step for which its note is held.")
        .drives(&[GATE]),
    Spec::switch("arpeggiator.latch", "Latch", false)
        .help("Keeps a chord playing after its keys are up, until the next chord.")
        .drives(&[LATCH]),
];
