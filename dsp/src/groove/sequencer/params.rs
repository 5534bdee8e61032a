//! The sequencer's parameters: its own, then five for each step.

use crate::groove::steps::{RATES, gate_bits, rate_register};
use crate::param::Register;
use crate::param::{Spec, Unit};

/// The steps in a pattern.
pub const STEPS: usize = 16;

pub const ON: Register = Register::whole(0x200, "sequencer_on");
/// Whether it runs only while a key is held.
pub const KEYED: Register = Register::whole(0x201, "sequencer_keyed");
/// Whether keys play notes, in place of transposing, while it runs always.
pub const PLAY_ALONG: Register = Register::whole(0x202, "sequencer_play_along");
pub const ROOT: Register = Register::whole(0x203, "sequencer_root");
pub const RATE: Register = rate_register(0x204, "sequencer_rate");
pub const LENGTH: Register = Register::whole(0x205, "sequencer_length");
pub const VELOCITY: Register = Register::whole(0x206, "sequencer_velocity");
pub const ACCENT_VELOCITY: Register = Register::whole(0x207, "sequencer_accent_velocity");
pub const FOLLOW_PLAY: Register = Register::whole(0x208, "sequencer_follow_play");

/// The five things that a step has, as parameters or as registers.
#[derive(Clone, Copy, Debug)]
pub struct Step<T> {
    pub note: T,
    pub rest: T,
    pub accent: T,
    pub gate: T,
    pub slide: T,
}

/// Step 1 is at 0x280, and each takes eight addresses.
const fn address(step: u16, field: u16) -> u16 {
    0x280 + 8 * (step - 1) + field
}

macro_rules! pattern {
    ($($step:literal: $note:literal $rest:literal),*) => {
        /// Each step's registers.
        pub const STEP_REGISTERS: [Step<Register>; STEPS] = [$(Step {
            note: Register::whole(address($step, 0), concat!("sequencer_step", $step, "_note")),
            rest: Register::whole(address($step, 1), concat!("sequencer_step", $step, "_rest")),
            accent: Register::whole(address($step, 2), concat!("sequencer_step", $step, "_accent")),
            gate: Register::new(address($step, 3), concat!("sequencer_step", $step, "_gate"), gate_bits),
            slide: Register::whole(address($step, 4), concat!("sequencer_step", $step, "_slide")),
        }),*];

        /// The keys of each step's parameters.
        pub const STEP_KEYS: [Step<&str>; STEPS] = [$(Step {
            note: concat!("sequencer.step", $step, "_note"),
            rest: concat!("sequencer.step", $step, "_rest"),
            accent: concat!("sequencer.step", $step, "_accent"),
            gate: concat!("sequencer.step", $step, "_gate"),
            slide: concat!("sequencer.step", $step, "_slide"),
        }),*];

        pub const PARAMS: &[Spec] = &[
            Spec::switch("sequencer.on", "On", false)
                .help("Switches the sequencer on.")
                .drives(&[ON]),
            Spec::choice("sequencer.run", "Run", &["always", "key"], 0)
                .help("Run all the time, or only while a key is held. That key transposes the pattern.")
                .drives(&[KEYED]),
            Spec::choice("sequencer.keys", "Keys", &["transpose", "play"], 0)
                .help("While it runs always, keys transpose the pattern or play along with it.")
                .when("sequencer.run", &["always"])
                .drives(&[PLAY_ALONG]),
            Spec::whole("sequencer.root", "Root key", [0, 127], 36)
                .unit(Unit::Note)
                .help("The key that plays the pattern as it is written.")
                .drives(&[ROOT]),
            Spec::choice("sequencer.rate", "Rate", RATES, 3)
                .help("The note value of a step.")
                .drives(&[RATE]),
            Spec::whole("sequencer.length", "Length", [1, STEPS as i32], STEPS as i32)
                .help("The number of steps after which the pattern repeats.")
                .drives(&[LENGTH]),
            Spec::whole("sequencer.velocity", "Velocity", [1, 127], 100)
                .help("The velocity of a step with no accent.")
                .drives(&[VELOCITY]),
            Spec::whole("sequencer.accent_velocity", "Accent", [1, 127], 127)
                .help("The velocity of an accented step.")
                .drives(&[ACCENT_VELOCITY]),
            $(
                Spec::whole(concat!("sequencer.step", $step, "_note"), concat!("Step ", $step, " note"), [0, 127], $note)
                    .unit(Unit::Note)
                    .help("The note that the step plays.")
                    .drives(&[const { STEP_REGISTERS[$step - 1].note }]),
                Spec::switch(concat!("sequencer.step", $step, "_rest"), concat!("Step ", $step, " rest"), $rest)
                    .help("Makes the step silent.")
                    .drives(&[const { STEP_REGISTERS[$step - 1].rest }]),
                Spec::switch(concat!("sequencer.step", $step, "_accent"), concat!("Step ", $step, " accent"), false)
                    .help("Plays the step at the accent velocity.")
                    .drives(&[const { STEP_REGISTERS[$step - 1].accent }]),
                Spec::whole(concat!("sequencer.step", $step, "_gate"), concat!("Step ", $step, " gate"), [1, 100], 50)
                    .unit(Unit::Percent)
                    .help("The share of the step for which its note is held.")
                    .drives(&[const { STEP_REGISTERS[$step - 1].gate }]),
                Spec::switch(concat!("sequencer.step", $step, "_slide"), concat!("Step ", $step, " slide"), false)
                    .help("Holds the note into the next step, so that a legato voice glides. Equal notes are tied.")
                    .drives(&[const { STEP_REGISTERS[$step - 1].slide }]),
            )*
            Spec::switch("sequencer.follow_play", "Follow Play", false)
                .help("While the host is stopped, the pattern runs only under a held key.")
                .when("sequencer.run", &["always"])
                .setup()
                .drives(&[FOLLOW_PLAY]),
        ];
    };
}

// The published demonstration pattern: each step's note, and whether it rests.
pattern!(
    1: 36 false, 2: 24 false, 3: 36 true, 4: 36 false,
    5: 39 false, 6: 36 true, 7: 36 true, 8: 39 false,
    9: 36 false, 10: 24 false, 11: 36 true, 12: 36 false,
    13: 39 false, 14: 36 true, 15: 36 true, 16: 43 false
);
