//! Every module's parameters, gathered and checked when the crate is compiled.

use super::module::Module;
use super::params;
use crate::effects::Kind;
use crate::groove::{arpeggiator, sequencer, shuffler};
use crate::param::{ADDRESSES, MOST_CONDITIONS, Range, Register, Spec};
use crate::synth;
use crate::tuner;

type Section = (Module, &'static [Spec]);

const EFFECTS: usize = Kind::ALL.len();
const BEFORE_EFFECTS: &[Section] = &[
    (Module::Synth, synth::params::PARAMS),
    (Module::Synth, synth::studio::PARAMS),
    (Module::Synth, synth::studio::MORE_PARAMS),
    (Module::Synth, synth::studio::matrix::PARAMS),
    (Module::Synth, synth::teensy::PARAMS),
    (Module::Synth, synth::chip::PARAMS),
    (Module::Tuner, tuner::PARAMS),
];
const AFTER_EFFECTS: &[Section] = &[
    (Module::Shuffler, shuffler::PARAMS),
    (Module::Sequencer, sequencer::PARAMS),
    (Module::Arpeggiator, arpeggiator::PARAMS),
];

/// The rack's rows and the effects' places, and then the modules' rows.
const SECTIONS: [Section; 1 + 2 * EFFECTS + BEFORE_EFFECTS.len() + AFTER_EFFECTS.len()] = {
    let mut sections = [(Module::Rack, params::PARAMS); _];
    let (places, rest) = sections.split_at_mut(1).1.split_at_mut(EFFECTS);
    let (before, rest) = rest.split_at_mut(BEFORE_EFFECTS.len());
    let (effects, after) = rest.split_at_mut(EFFECTS);
    before.copy_from_slice(BEFORE_EFFECTS);
    after.copy_from_slice(AFTER_EFFECTS);
    let mut effect = 0;
    while effect < EFFECTS {
        let row = Kind::ALL[effect].row();
        places[effect].1 = core::slice::from_ref(&row.place);
        effects[effect] = (Module::EFFECTS[effect], row.params);
        effect += 1;
    }
    sections
};

/// The number of parameters.
pub const COUNT: usize = {
    let (mut count, mut section) = (0, 0);
    while section < SECTIONS.len() {
        count += SECTIONS[section].1.len();
        section += 1;
    }
    count
};

pub static ROWS: [(Module, &Spec); COUNT] = {
    let mut rows = [(Module::Rack, &SECTIONS[0].1[0]); COUNT];
    let (mut index, mut section, mut taken) = (0, 0, [false; ADDRESSES]);
    while section < SECTIONS.len() {
        let (module, mut specs) = SECTIONS[section];
        while let [spec, rest @ ..] = specs {
            let mut registers = spec.registers;
            while let [Register { address, .. }, rest @ ..] = registers {
                assert!(!taken[*address as usize], "two registers have one address");
                (taken[*address as usize], registers) = (true, rest);
            }
            rows[index] = (module, spec);
            (index, specs) = (index + 1, rest);
        }
        section += 1;
    }
    rows
};

/// The row with this key.
pub const fn find(key: &str) -> Option<u16> {
    let mut index = 0;
    while index < COUNT {
        let other = ROWS[index].1.key;
        if other.len() == key.len() && other.eq_ignore_ascii_case(key) {
            return Some(index as u16);
        }
        index += 1;
    }
    None
}

/// The row of each module's switch.
pub static SWITCHES: [Option<u16>; Module::ALL.len()] = {
    let (mut switches, mut index) = ([None; _], 0);
    while index < COUNT {
        let (module, spec) = ROWS[index];
        if spec.key.split_at(module.key().len()).1.eq_ignore_ascii_case(".on") {
            switches[module as usize] = Some(index as u16);
        }
        index += 1;
    }
    switches
};

/// Each row's conditions: another row, and a bit for each of its choices that meets it.
pub static CONDITIONS: [[Option<(u16, u32)>; MOST_CONDITIONS]; COUNT] = {
    let (mut all, mut index) = ([[None; _]; _], 0);
    while index < COUNT * MOST_CONDITIONS {
        let (row, place) = (index / MOST_CONDITIONS, index % MOST_CONDITIONS);
        if let Some((key, choices)) = ROWS[row].1.conditions[place] {
            let other = find(key).expect("a condition names no parameter");
            all[row][place] = Some((other, bits(ROWS[other as usize].1.range, choices)));
        }
        index += 1;
    }
    all
};

const fn bits(range: Range, mut choices: &[&str]) -> u32 {
    let names = if let Range::Choice(names) = range { names } else { &["off", "on"] };
    let mut bits = 0;
    while let [choice, rest @ ..] = choices {
        let mut index = 0;
        while !names[index].eq_ignore_ascii_case(choice) {
            index += 1;
            assert!(index < names.len(), "a condition names no choice");
        }
        (bits, choices) = (bits | 1 << index, rest);
    }
    bits
}
