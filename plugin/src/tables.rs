//! What an instance holds besides its parameters, and which of that a preset replaces.

use std::sync::Arc;

use gatefold_dsp::rack::COUNT;
use gatefold_dsp::{Binding, Param, Patch};

use crate::set_list::SetList;

/// The MIDI bindings, each of which is either the player's or the preset's own.
///
/// It owns no heap memory, so the audio thread can change it.
#[derive(Clone, PartialEq)]
pub struct Bindings {
    /// Only its bindings count.
    all: Patch,
    /// For each parameter, whether its binding comes and goes with the preset.
    of_preset: [bool; COUNT],
}

impl Default for Bindings {
    fn default() -> Self {
        Self { all: Patch::default(), of_preset: [false; COUNT] }
    }
}

impl Bindings {
    pub fn copy_to(&self, patch: &mut Patch) {
        patch.copy_bindings(&self.all);
    }

    fn find(patch: &Patch, param: Param) -> Option<Binding> {
        patch.bindings().find(|binding| binding.action().param() == param)
    }

    /// Takes all the bindings of `patch`. One that is new, or has a new controller, is the player's.
    pub fn replace(&mut self, patch: &Patch) {
        for param in Param::all() {
            let controller = |patch| Self::find(patch, param).map(Binding::controller);
            self.of_preset[param.index()] &= controller(patch) == controller(&self.all);
        }
        self.all.copy_bindings(patch);
    }

    /// Swaps the last preset's bindings for those of `preset`. The player's win a clash,
    /// over a controller or over a parameter.
    pub fn change_preset(&mut self, preset: &Patch) {
        for param in Param::all() {
            if std::mem::take(&mut self.of_preset[param.index()]) {
                self.all.unbind(param);
            }
        }
        let taken = self.all.bound_controllers();
        for binding in preset.bindings().filter(|it| taken >> it.controller() & 1 == 0) {
            let param = binding.action().param();
            if Self::find(&self.all, param).is_none() {
                self.of_preset[param.index()] = self.all.bind(binding).is_ok();
            }
        }
    }

    pub fn is_of_preset(&self, param: Param) -> bool {
        self.of_preset[param.index()]
    }

    /// Gives the binding of `param`, if it has one, to the preset or to the player.
    pub fn set_of_preset(&mut self, param: Param, is_of_preset: bool) {
        self.of_preset[param.index()] = is_of_preset && Self::find(&self.all, param).is_some();
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Tables {
    pub bindings: Bindings,
    pub tuning: gatefold_dsp::Tuning,
    pub set_list: Arc<SetList>,
}

impl Tables {
    /// These, with the bindings and the tuning of `patch`.
    pub fn with(mut self, patch: &Patch) -> Self {
        self.bindings.replace(patch);
        self.tuning.clone_from(patch.tuning());
        self
    }

    /// Gives `patch` the bindings and the tuning.
    pub fn copy_to(&self, patch: &mut Patch) {
        self.bindings.copy_to(patch);
        patch.set_tuning(&self.tuning);
    }
}
