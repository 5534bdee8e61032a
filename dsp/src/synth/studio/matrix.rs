//! The modulation matrix: eight routes, each from a source to a destination.

use crate::blocks::Inputs;
use crate::format::quantise;
use crate::param::{Range, Register, Registers, Spec, Unit};
use crate::word::Word;

pub const SLOTS: usize = 8;

macro_rules! choices {
    ($(#[$about:meta])* $name:ident, $list:ident: $($variant:ident $text:literal),*) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        const $list: &[&str] = &[$($text),*];

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn of(index: i32) -> Self {
                Self::ALL.get(index as usize).copied().unwrap_or(Self::None)
            }
        }
    };
}

choices! {
    /// The LFOs, the key, the random value, the bend and timbre go from −1 to 1, and the rest from 0.
    Source, SOURCES: None "none", AmpEnvelope "amp-envelope", FilterEnvelope "filter-envelope",
    Envelope3 "envelope-3", Lfo1 "lfo-1", Lfo2 "lfo-2", Velocity "velocity", Key "key",
    Random "random", Wheel "wheel", Bend "bend", Pressure "pressure", Timbre "timbre",
    Breath "breath", Expression "expression"
}

choices! {
    Destination, DESTINATIONS: None "none", Pitch "pitch", Osc1Pitch "osc1-pitch",
    Osc2Pitch "osc2-pitch", Osc1Width "osc1-width", Osc2Width "osc2-width",
    Osc1Level "osc1-level", Osc2Level "osc2-level", SubLevel "sub-level", NoiseLevel "noise-level",
    Fm "fm", Ring "ring", UnisonDetune "unison-detune", Cutoff "cutoff", Resonance "resonance",
    Drive "drive", Pan "pan", Loudness "loudness", Lfo1Rate "lfo-1-rate", Lfo2Rate "lfo-2-rate",
    AmpAttack "amp-attack", AmpDecay "amp-decay", AmpRelease "amp-release",
    FilterAttack "filter-attack", FilterDecay "filter-decay", FilterRelease "filter-release",
    Env3Attack "env3-attack", Env3Decay "env3-decay", Env3Release "env3-release"
}

impl Source {
    pub fn is_bipolar(self) -> bool {
        use Source::*;
        matches!(self, Lfo1 | Lfo2 | Key | Random | Bend | Timbre)
    }
}

impl Destination {
    /// Those that are coefficients of every frame, in the order of
    /// [`Ramps`](super::modulation::Ramps).
    pub const RAMPED: [Self; 10] = {
        use Destination::*;
        [
            Osc1Level, Osc2Level, SubLevel, NoiseLevel, Ring, Osc1Width, Osc2Width, Fm, Resonance,
            Drive,
        ]
    };

    /// Its amount is squared, so that one knob sets both a vibrato and a sweep of four octaves.
    #[inline(always)]
    fn is_pitch(self) -> bool {
        matches!(self, Self::Pitch | Self::Osc1Pitch | Self::Osc2Pitch)
    }

    /// How far a source at 1 moves it, at an amount from −100 to 100 %. For a time or a
    /// rate the octaves are doublings.
    pub fn depth(self, amount: f64) -> (f64, Unit) {
        use Destination::*;
        let share = amount / 100.0;
        match self {
            _ if self.is_pitch() => (48.0 * share * share.abs(), Unit::Semitones),
            Cutoff => (8.0 * share, Unit::Octaves),
            Osc1Width | Osc2Width => (50.0 * share, Unit::Percent),
            UnisonDetune => (100.0 * share, Unit::Cents),
            _ if self as usize >= Lfo1Rate as usize => (4.0 * share, Unit::Octaves),
            _ => (amount, Unit::Percent),
        }
    }
}

/// The three things that a slot has, as keys or as registers.
#[derive(Clone, Copy)]
pub struct Slot<T> {
    pub source: T,
    pub destination: T,
    pub amount: T,
}

const FIRST_CHOICE: u16 = 0x1F0;
const FIRST_AMOUNT: u16 = 0x1C0;

macro_rules! slots {
    ($($slot:literal)*) => {
        const REGISTERS: [Slot<Register>; SLOTS] = [$(Slot {
            source: Register::whole(FIRST_CHOICE + 2 * ($slot - 1), concat!("studio_mod", $slot, "_source")),
            destination: Register::whole(FIRST_CHOICE + 2 * $slot - 1, concat!("studio_mod", $slot, "_destination")),
            amount: Register::new(FIRST_AMOUNT + ($slot - 1), concat!("studio_mod", $slot, "_amount"), |percent, _| {
                quantise(percent / 100.0, 24)
            }),
        }),*];

        pub const SLOT_KEYS: [Slot<&str>; SLOTS] = [$(Slot {
            source: concat!("synth.mod", $slot, "_source"),
            destination: concat!("synth.mod", $slot, "_destination"),
            amount: concat!("synth.mod", $slot, "_amount"),
        }),*];

        pub const PARAMS: &[Spec] = &super::params::only_in_studio([$(
            Spec::choice(SLOT_KEYS[$slot - 1].source, concat!("Mod ", $slot, " source"), SOURCES, 0)
                .room_for(24)
                .help("What moves the destination.")
                .drives(&[const { REGISTERS[$slot - 1].source }]),
            Spec::choice(SLOT_KEYS[$slot - 1].destination, concat!("Mod ", $slot, " destination"), DESTINATIONS, 0)
                .room_for(48)
                .help("What the source moves.")
                .drives(&[const { REGISTERS[$slot - 1].destination }]),
            Spec::linear(SLOT_KEYS[$slot - 1].amount, concat!("Mod ", $slot, " amount"), [-100.0, 100.0], 0.0)
                .unit(Unit::Percent)
                .help("How far the source moves the destination. Below zero it is upside down.")
                .drives(&[const { REGISTERS[$slot - 1].amount }]),
        )*]);
    };
}
slots!(1 2 3 4 5 6 7 8);

const _: () = assert!(matches!(PARAMS[1].range, Range::Choice(names) if names.len() <= 64));

/// Each source's value, with 30 fraction bits.
pub type Sources<W> = [W; Source::ALL.len()];

#[derive(Clone, Copy, PartialEq)]
pub struct Routes {
    slots: [(Source, Destination); SLOTS],
    /// A bit for each destination that a source reaches.
    reached: u64,
}

impl Routes {
    pub const NONE: Self = Self { slots: [(Source::None, Destination::None); SLOTS], reached: 0 };

    #[inline]
    pub fn of(registers: &Registers) -> Self {
        let (mut routes, first) = (Self::NONE, usize::from(FIRST_CHOICE));
        let choices = registers.row(first..first + 2 * SLOTS);
        if choices.iter().fold(0, |any, choice| any | choice) == 0 {
            return routes;
        }
        for (slot, [source, destination]) in routes.slots.iter_mut().zip(choices.as_chunks().0) {
            let route = (Source::of(*source), Destination::of(*destination));
            if route.0 != Source::None && route.1 != Destination::None {
                (*slot, routes.reached) = (route, routes.reached | 1 << route.1 as u32);
            }
        }
        routes
    }

    pub fn depend_on(address: u16) -> bool {
        (FIRST_CHOICE..FIRST_CHOICE + 2 * SLOTS as u16).contains(&address)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.reached == 0
    }

    #[inline(always)]
    pub fn reach(&self, destination: Destination) -> bool {
        self.reached >> destination as u32 & 1 == 1
    }

    #[inline(always)]
    pub fn reach_any(&self, destinations: &[Destination]) -> bool {
        destinations.iter().any(|destination| self.reach(*destination))
    }

    #[inline(always)]
    pub fn read(&self, source: Source) -> bool {
        self.slots.iter().any(|route| route.0 == source)
    }

    /// `Σ source·amount`, with 24 fraction bits, if any route leads to `destination`.
    ///
    /// Loudness has no room to grow, so its sum is lowered until it peaks at 0.
    #[inline(always)]
    pub fn sum<W: Word>(
        &self,
        inputs: &impl Inputs<W>,
        sources: &Sources<W>,
        destination: Destination,
    ) -> Option<W> {
        if !self.reach(destination) {
            return None;
        }
        let mut sum = W::of(0);
        for ((source, to), slot) in self.slots.iter().zip(&REGISTERS) {
            if *to != destination {
                continue;
            }
            let mut amount = inputs.read(slot.amount);
            if destination.is_pitch() {
                amount = amount.times(amount.magnitude().up(6));
            }
            sum = sum + sources[*source as usize].times(amount);
            if destination == Destination::Loudness {
                let lowest = if source.is_bipolar() { amount.negated() } else { W::of(0) };
                sum = sum - amount.at_least(lowest);
            }
        }
        Some(sum)
    }
}
