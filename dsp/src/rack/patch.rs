//! A sound's settings, in human units.

use core::fmt;

use super::binding::{Action, Binding, BindingError};
use super::chain::sorted;
use super::module::Module;
use super::param::{PLACES, Param};
use super::table::COUNT;
use super::text::ValueError;
use crate::param::{Registers, SampleRate, Tuning};

/// A value for every parameter, the MIDI bindings and the tuning.
///
/// It owns no heap memory, so the audio thread can copy and drop it.
#[derive(Clone, PartialEq)]
pub struct Patch {
    values: [f64; COUNT],
    /// Packed toward the front, in the order of binding.
    bindings: [Option<Binding>; Binding::CAPACITY],
    tuning: Tuning,
}

impl Default for Patch {
    /// The synth on, and all else off.
    fn default() -> Self {
        let mut values = [0.0; COUNT];
        for param in Param::all() {
            values[param.index()] = param.default_value();
        }
        Self { values, bindings: [None; Binding::CAPACITY], tuning: Tuning::default() }
    }
}

impl Patch {
    /// A parameter's value.
    pub fn get(&self, param: Param) -> f64 {
        self.values[param.index()]
    }

    /// Sets a parameter, or refuses a value that it does not take.
    pub fn set(&mut self, param: Param, value: f64) -> Result<(), ValueError> {
        self.values[param.index()] = param.check(value)?;
        Ok(())
    }

    /// Sets a parameter to the nearest value that it takes.
    pub fn set_nearest(&mut self, param: Param, value: f64) {
        self.values[param.index()] = param.range().nearest(value);
    }

    /// The parameters that differ from their defaults.
    pub fn changes(&self) -> impl Iterator<Item = (Param, f64)> {
        let values = Param::all().map(|param| (param, self.get(param)));
        values.filter(|(param, value)| *value != param.default_value())
    }

    /// Whether `module` is switched on.
    pub fn is_on(&self, module: Module) -> bool {
        module.switch().is_none_or(|switch| self.get(switch) != 0.0)
    }

    /// Whether `param` acts with this patch's circuits, voice and modes.
    pub fn uses(&self, param: Param) -> bool {
        param.conditions().all(|(other, is_met)| is_met(self.get(other)))
    }

    /// The least and the greatest value that it and its bindings give `param`.
    #[doc(hidden)]
    pub fn bounds(&self, param: Param) -> (f64, f64) {
        let actions = self.active_bindings().map(Binding::action);
        let ends = actions.filter(|action| action.param() == param).map(|action| match action {
            Action::Sweep(_, from, to) => (from, to),
            _ => param.range().bounds(),
        });
        ends.fold((self.get(param), self.get(param)), |(least, most), (from, to)| {
            (least.min(from).min(to), most.max(from).max(to))
        })
    }

    /// The effects in signal order: by place, and in their default order where places tie.
    pub fn order(&self) -> impl Iterator<Item = Module> + use<> {
        let order = sorted(PLACES.map(|place| self.get(place) as i32));
        order.into_iter().map(|effect| Module::EFFECTS[effect])
    }

    /// Puts the effects in `first` at the front, in that order. The others follow as they were.
    pub fn set_order(&mut self, first: &[Module]) {
        let before = self.order();
        let mut placed = [false; PLACES.len()];
        // Effects share a place where they can, so that the first four keep places 1 to 4, for
        // which automation may have been stored, and the default order has the default places.
        let (mut place, mut last, mut is_taken) = (1.0, 0, false);
        for module in first.iter().copied().chain(before) {
            let effect = Module::EFFECTS.iter().position(|&effect| effect == module);
            if let Some(effect) = effect.filter(|&effect| !placed[effect]) {
                let is_of_the_first = Module::FIRST_EFFECTS.contains(&module);
                if effect < last || is_of_the_first && is_taken {
                    (place, is_taken) = (place + 1.0, false);
                }
                (placed[effect], last, is_taken) = (true, effect, is_taken || is_of_the_first);
                self.set_nearest(PLACES[effect], place);
            }
        }
    }

    /// The bindings that the user has made.
    pub fn bindings(&self) -> impl Iterator<Item = Binding> {
        self.bindings.iter().map_while(|binding| *binding)
    }

    /// A bit for each controller that the user has bound.
    #[doc(hidden)]
    pub fn bound_controllers(&self) -> u128 {
        self.bindings().fold(0, |bits, binding| bits | 1 << binding.controller())
    }

    /// The user's bindings, then the synth's own (CC 71, 74 and 16) where the
    /// user has not taken their controllers.
    pub fn active_bindings(&self) -> impl Iterator<Item = Binding> {
        let general_midi = self.get(const { Param::named("synth.controllers") }) != 0.0;
        let built_in = Binding::built_in(general_midi).into_iter();
        let is_free =
            |own: &Binding| self.bindings().all(|user| user.controller() != own.controller());
        self.bindings().chain(built_in.filter(is_free))
    }

    /// Adds a binding, in place of any other that moves the same parameter.
    /// One controller may move several parameters.
    pub fn bind(&mut self, binding: Binding) -> Result<(), BindingError> {
        let param = binding.action().param();
        let mut slots = self.bindings.iter_mut();
        let slot = slots.find(|slot| slot.is_none_or(|old| old.action().param() == param));
        *slot.ok_or(BindingError::Full)? = Some(binding);
        Ok(())
    }

    /// Removes the user's binding of `param`, if there is one.
    pub fn unbind(&mut self, param: Param) {
        let found = self.bindings().position(|binding| binding.action().param() == param);
        if let Some(index) = found {
            self.bindings[index] = None;
            self.bindings[index..].rotate_left(1);
        }
    }

    /// Takes the bindings of `other` in place of its own.
    pub fn copy_bindings(&mut self, other: &Self) {
        self.bindings = other.bindings;
    }

    /// The pitch of each key of the `studio` voice.
    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Replaces the [`tuning`](Self::tuning).
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.tuning.clone_from(tuning);
    }

    /// The integers that play this patch at `rate`, the same on every system.
    pub fn compile(&self, rate: SampleRate) -> Registers {
        let mut registers = Registers::new(rate);
        for param in Param::all() {
            registers.compile(param.spec().registers, self.get(param));
        }
        registers.tuning.clone_from(&self.tuning);
        registers
    }
}

impl fmt::Debug for Patch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tuning = Some(&self.tuning).filter(|tuning| !tuning.is_equal());
        f.debug_list().entries(self.changes()).entries(self.bindings()).entries(tuning).finish()
    }
}
