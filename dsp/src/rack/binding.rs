//! What MIDI controllers do to a patch.

use core::fmt;

use super::param::Param;
use crate::param::Range;

/// What a controller does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Sweeps a parameter along its taper, from the first value at 0 to the
    /// second at 127. The first may be the greater.
    Sweep(Param, f64, f64),
    /// Flips a switch on each press, which is a move to 64 or more.
    Toggle(Param),
    /// Holds a switch on while the value is 64 or more.
    Momentary(Param),
    /// Sets `rack.tempo` from the time between presses.
    TapTempo,
}

impl Action {
    /// Sweeps the whole range of `param`.
    pub fn sweep(param: Param) -> Self {
        let (min, max) = param.range().bounds();
        Self::Sweep(param, min, max)
    }

    /// The parameter that it moves.
    pub fn param(self) -> Param {
        match self {
            Self::Sweep(param, ..) | Self::Toggle(param) | Self::Momentary(param) => param,
            Self::TapTempo => const { Param::named("rack.tempo") },
        }
    }

    /// The value that a controller's position sets, where that alone decides it.
    pub fn value_at(self, position: u8) -> Option<f64> {
        match self {
            Self::Sweep(param, from, to) => {
                let range = param.range();
                let (from, to) = (range.position_of(from), range.position_of(to));
                Some(range.value_at(from + (to - from) * f64::from(position) / 127.0))
            }
            Self::Momentary(_) => Some(f64::from(position >= 64)),
            Self::Toggle(_) | Self::TapTempo => None,
        }
    }
}

/// A MIDI controller and what it does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binding {
    controller: u8,
    action: Action,
}

impl Binding {
    /// The most bindings that a patch holds.
    pub const CAPACITY: usize = 64;

    /// Checks that `controller` is free for use and that `action` suits its parameter.
    pub fn new(controller: u8, action: Action) -> Result<Self, BindingError> {
        let action = match action {
            _ if controller >= 120 => return Err(BindingError::Controller(controller)),
            Action::Toggle(param) | Action::Momentary(param) if param.range() != Range::Switch => {
                return Err(BindingError::NotASwitch(param));
            }
            Action::Sweep(param, from, to) => {
                Action::Sweep(param, param.range().nearest(from), param.range().nearest(to))
            }
            other => other,
        };
        Ok(Self { controller, action })
    }

    /// The controller's number.
    pub fn controller(self) -> u8 {
        self.controller
    }

    /// What it does.
    pub fn action(self) -> Action {
        self.action
    }

    /// The synth's own controllers, as published or as General MIDI has them.
    pub(crate) fn built_in(general_midi: bool) -> [Self; 3] {
        let (cutoff, resonance) = if general_midi { (74, 71) } else { (71, 74) };
        [
            (cutoff, const { Param::named("synth.cutoff") }),
            (resonance, const { Param::named("synth.resonance") }),
            (16, const { Param::named("synth.filter_gain") }),
        ]
        .map(|(controller, param)| Self { controller, action: Action::sweep(param) })
    }
}

/// Why a controller cannot be bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BindingError {
    /// The number is a channel mode message, or no controller at all.
    Controller(u8),
    /// Only a switch can be toggled or held.
    NotASwitch(Param),
    /// The patch has [`Binding::CAPACITY`] bindings already.
    Full,
}

impl fmt::Display for BindingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Controller(number) => {
                write!(f, "controller {number} cannot be bound: use 0 to 119")
            }
            Self::NotASwitch(param) => {
                write!(f, "{} is not a switch, so it cannot be toggled or held", param.key())
            }
            Self::Full => write!(f, "a patch holds at most {} MIDI bindings", Binding::CAPACITY),
        }
    }
}

impl core::error::Error for BindingError {}
