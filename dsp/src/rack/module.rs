//! The rack's modules, and which of them each plugin entry has.

use super::param::{Param, switch_of};
use crate::effects::{self, Kind};
use crate::param::Entry;

macro_rules! modules {
    ($($effect:ident { key: $key:ident, $($columns:tt)* })*) => {
        /// A part of the rack, as the user knows it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Module {
            /// Order, gains, tempo and MIDI channel.
            Rack,
            /// The arpeggiator.
            Arpeggiator,
            /// The step sequencer.
            Sequencer,
            /// The MIDI shuffler.
            Shuffler,
            /// The synth.
            Synth,
            /// The tuner.
            Tuner,
            $(
                #[doc = concat!("The ", stringify!($key), ".")]
                $effect,
            )*
        }

        impl Module {
            /// Every module, in the default signal order.
            pub const ALL: &[Self] = &[
                Self::Rack, Self::Arpeggiator, Self::Sequencer, Self::Shuffler, Self::Synth,
                Self::Tuner,
                $(Self::$effect),*
            ];

            /// The effects, in their default order.
            pub const EFFECTS: &[Self] = &[$(Self::$effect),*];

            /// Those that make or move notes, in front of the synth.
            #[doc(hidden)]
            pub const GROOVE: [Self; 3] = [Self::Arpeggiator, Self::Sequencer, Self::Shuffler];

            /// Those of patch format 1's first release, whose `order` lists only them.
            #[doc(hidden)]
            pub const FIRST_EFFECTS: [Self; 4] =
                [Self::Octaver, Self::Resonator, Self::Tremolo, Self::Delay];

            /// The effect that it is, if it is one.
            #[doc(hidden)]
            pub const fn effect(self) -> Option<Kind> {
                match self {
                    $(Self::$effect => Some(Kind::$effect),)*
                    _ => None,
                }
            }

            /// Its key, its name and its letter.
            const fn names(self) -> (&'static str, &'static str, char) {
                match self {
                    Self::Rack => ("rack", "Rack", '-'),
                    Self::Arpeggiator => ("arpeggiator", "Arpeggiator", 'a'),
                    Self::Sequencer => ("sequencer", "Sequencer", 'q'),
                    Self::Shuffler => ("shuffler", "Shuffler", 'h'),
                    Self::Synth => ("synth", "Synth", 's'),
                    Self::Tuner => ("tuner", "Tuner", 'u'),
                    $(Self::$effect => {
                        let row = Kind::$effect.row();
                        (row.key, row.name, row.letter)
                    })*
                }
            }
        }
    };
}
effects::table!(modules);

impl Module {
    /// The first part of its parameters' keys.
    pub const fn key(self) -> &'static str {
        self.names().0
    }

    /// Its name on the panel.
    pub const fn name(self) -> &'static str {
        self.names().1
    }

    /// What a board's menu shows for it. The rack itself is not in the menu.
    #[doc(hidden)]
    pub const fn letter(self) -> Option<char> {
        if matches!(self, Self::Rack) { None } else { Some(self.names().2) }
    }

    /// Its parameters.
    pub fn params(self) -> impl Iterator<Item = Param> {
        Param::all().filter(move |param| param.module() == self)
    }

    /// Its on/off switch. The rack itself has none.
    pub fn switch(self) -> Option<Param> {
        switch_of(self)
    }
}

const _: () = {
    let (mut modules, mut taken) = (Module::ALL, 0_u32);
    while let [module, rest @ ..] = modules {
        if let Some(letter) = module.letter() {
            assert!(letter.is_ascii_lowercase(), "a module's letter is from a to z");
            let bit = 1 << (letter as u8 - b'a');
            assert!(taken & bit == 0, "two modules have one letter");
            taken |= bit;
        }
        modules = rest;
    }
};

impl Entry {
    /// Whether this entry runs `module`.
    pub const fn has(self, module: Module) -> bool {
        match module {
            Module::Rack => true,
            Module::Arpeggiator | Module::Sequencer | Module::Shuffler => {
                !matches!(self, Self::Effect)
            }
            Module::Synth => matches!(self, Self::Instrument),
            Module::Tuner => matches!(self, Self::Effect),
            _ => !matches!(self, Self::Shuffle),
        }
    }

    /// The parameters that this entry shows to a host.
    pub fn params(self) -> impl Iterator<Item = Param> {
        Param::all().filter(move |param| self.has_param(*param))
    }

    /// Whether `param` is among its [`params`](Self::params).
    pub fn has_param(self, param: Param) -> bool {
        self.has(param.module()) && param.spec().entries.contains(&self)
    }

    /// Those of its [`params`](Self::params) that a preset sets. The rest are the player's rig.
    pub fn sound_params(self) -> impl Iterator<Item = Param> {
        self.params().filter(|param| !param.is_setup())
    }
}
