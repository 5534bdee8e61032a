//! The plugin's entries.

/// What a rack is used as. A DAW files each under its own kind of plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Entry {
    /// MIDI → arpeggiator → sequencer → shuffler → synth → effects. Audio input is mixed in
    /// before the effects.
    Instrument,
    /// Audio → tuner → effects. MIDI moves controls.
    Effect,
    /// MIDI → arpeggiator → sequencer → shuffler → MIDI. Audio passes through.
    Shuffle,
}

impl Entry {
    /// The name that a DAW lists.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Instrument => "Gatefold",
            Self::Effect => "Gatefold FX",
            Self::Shuffle => "Gatefold Shuffle",
        }
    }
}
