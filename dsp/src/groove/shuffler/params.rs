//! The shuffler's parameters.

use crate::param::Register;
use crate::param::{Spec, Unit};

/// The fraction bits of [`AMOUNT`].
pub const AMOUNT_BITS: u32 = 20;

pub const ON: Register = Register::whole(0x030, "shuffler_on");
pub const CIRCUIT: Register = Register::whole(0x031, "shuffler_circuit");
/// The second step's lag as a share of a step. It floors, so that a note which
/// lands exactly on a frame is not heard one frame late.
pub const AMOUNT: Register = Register::new(0x032, "shuffler_amount", |percent, _| {
    (percent * f64::from(1 << AMOUNT_BITS) / 100.0) as i32
});
/// 0 for sixteenths and 1 for eighths.
pub const GRID: Register = Register::whole(0x033, "shuffler_grid");
pub const KEEP_TRIPLETS: Register = Register::whole(0x034, "shuffler_keep_triplets");

pub const PARAMS: &[Spec] = &[
    Spec::switch("shuffler.on", "On", false).help("Switches the shuffler on.").drives(&[ON]),
    Spec::circuit("shuffler.circuit")
        .help("Original delays only the off-beat step. Studio also stretches the step before it, so that an early note swings too.")
        .drives(&[CIRCUIT]),
    Spec::linear("shuffler.amount", "Amount", [0.0, 50.0], 33.333)
        .unit(Unit::Percent)
        .help("How late the off-beat step starts, as a share of a step. 0 to 50 % is a swing of 50 to 75 %; 33.3 % is a triplet feel.")
        .drives(&[AMOUNT]),
    Spec::choice("shuffler.grid", "Grid", &["1/16", "1/8"], 0)
        .help("The note value that swings.")
        .drives(&[GRID]),
    Spec::switch("shuffler.keep_triplets", "Keep triplets", false)
        .help("Leaves notes that are played on a triplet where they are.")
        .drives(&[KEEP_TRIPLETS]),
];

/// The share of a pair of steps that the first one takes, in per cent: the
/// swing figure of drum machines and DAWs.
pub fn swing_percent(amount: f64) -> f64 {
    50.0 + amount / 2.0
}
