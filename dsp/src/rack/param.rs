//! One parameter of the table, from which host parameters, patch keys, editor
//! controls, registers and the reference page all come.

use core::fmt;

use super::module::Module;
use super::table::{self, CONDITIONS, COUNT, ROWS, SWITCHES};
use crate::effects::Kind;
use crate::groove::sequencer::{STEP_KEYS, STEPS, Step};
use crate::param::{Range, Registers, Spec, Unit};

/// Each effect's place, in the order of [`Module::EFFECTS`].
pub const PLACES: [Param; Kind::ALL.len()] = {
    let (mut places, mut effect) = ([Param(0); _], 0);
    while effect < places.len() {
        places[effect] = Param::named(Kind::ALL[effect].row().place.key);
        effect += 1;
    }
    places
};

/// The parameters of each of the sequencer's steps.
pub const STEP_PARAMS: [Step<Param>; STEPS] = {
    const fn params(keys: Step<&str>) -> Step<Param> {
        Step {
            note: Param::named(keys.note),
            rest: Param::named(keys.rest),
            accent: Param::named(keys.accent),
            gate: Param::named(keys.gate),
            slide: Param::named(keys.slide),
        }
    }
    let (mut steps, mut step) = ([params(STEP_KEYS[0]); _], 1);
    while step < STEPS {
        steps[step] = params(STEP_KEYS[step]);
        step += 1;
    }
    steps
};

pub(super) fn switch_of(module: Module) -> Option<Param> {
    SWITCHES[module as usize].map(Param)
}

/// One parameter. Its key is its lasting name.
///
/// Every value is an `f64` in the parameter's unit: a switch is 0 or 1, and a
/// choice is its index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Param(u16);

impl Param {
    /// Every parameter, module by module.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..COUNT as u16).map(Self)
    }

    /// The parameter with this key, such as `synth.cutoff`.
    pub const fn find(key: &str) -> Option<Self> {
        match table::find(key) {
            Some(index) => Some(Self(index)),
            None => None,
        }
    }

    /// Like [`find`](Self::find), for keys written in a program.
    ///
    /// # Panics
    /// If there is no such key. In a `const`, that fails the build.
    pub const fn named(key: &str) -> Self {
        Self::find(key).expect("no parameter has this key")
    }

    /// `module.name`.
    pub fn key(self) -> &'static str {
        self.spec().key
    }

    /// The key without its module.
    pub fn local_key(self) -> &'static str {
        &self.key()[self.module().key().len() + 1..]
    }

    /// The module that it belongs to.
    pub fn module(self) -> Module {
        ROWS[self.index()].0
    }

    /// Its label within its module.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// What it does, in a sentence or two.
    pub fn help(self) -> &'static str {
        self.spec().help
    }

    /// The values that it takes.
    pub fn range(self) -> Range {
        self.spec().range
    }

    /// The unit of its values.
    pub fn unit(self) -> Unit {
        self.spec().unit
    }

    /// Its value in a new patch.
    pub fn default_value(self) -> f64 {
        self.spec().default
    }

    /// Whether it belongs to the player's rig, which loading a preset leaves alone.
    pub fn is_setup(self) -> bool {
        self.spec().setup
    }

    /// Its row in this build's table. Never store it.
    #[doc(hidden)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[doc(hidden)]
    pub fn spec(self) -> &'static Spec {
        ROWS[self.index()].1
    }

    /// The switches and choices on which it depends, each with a test of its value.
    #[doc(hidden)]
    pub fn conditions(self) -> impl Iterator<Item = (Self, impl Fn(f64) -> bool)> {
        let conditions = CONDITIONS[self.index()].iter().flatten();
        conditions.map(|&(other, bits)| (Self(other), move |value| bits >> value as u32 & 1 == 1))
    }
}

impl fmt::Debug for Param {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key())
    }
}

impl Registers {
    /// The address, name and word of each register that `param` drives.
    pub fn of(&self, param: Param) -> impl Iterator<Item = (u16, &'static str, i32)> {
        let registers = param.spec().registers.iter();
        registers.map(|register| (register.address, register.name, self.word(*register)))
    }
}
