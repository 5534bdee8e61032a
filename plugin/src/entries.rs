//! The three entries, as hosts know them.

use gatefold_dsp::Entry;
pub use gatefold_engine::vst3_preset::VENDOR;
use gatefold_engine::vst3_preset::class_id;
use nice_plug::prelude::{AudioIOLayout, ClapFeature, NonZeroU32};

/// What a host knows an entry by. Projects find their plugins by the two IDs,
/// so those never change.
pub struct Identity {
    pub entry: Entry,
    pub clap_id: &'static str,
    pub vst3_id: [u8; 16],
    pub description: &'static str,
    pub clap_features: &'static [ClapFeature],
    pub vst3_categories: &'static str,
    /// The first is the default.
    pub layouts: &'static [AudioIOLayout],
}

const fn layout(inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        ..AudioIOLayout::const_default()
    }
}

const WITH_INPUT: &[AudioIOLayout] = &[layout(2, 2), layout(1, 2), layout(1, 1)];

/// The instrument is first because some hosts load only the first entry.
pub const IDENTITIES: [Identity; 3] = {
    use ClapFeature as Clap;
    [
        Identity {
            entry: Entry::Instrument,
            clap_id: "gatefold.instrument",
            vst3_id: class_id(Entry::Instrument),
            description: "A synth, sequencer and effects that export to hardware bit for bit",
            clap_features: &[Clap::Instrument, Clap::Synthesizer, Clap::Stereo, Clap::Mono],
            vst3_categories: "Instrument|Synth",
            layouts: &[layout(0, 2), layout(0, 1)],
        },
        Identity {
            entry: Entry::Effect,
            clap_id: "gatefold.fx",
            vst3_id: class_id(Entry::Effect),
            description: "A tuner and ten effects, from gate and drive to delay and reverb",
            clap_features: &[Clap::AudioEffect, Clap::MultiEffects, Clap::Stereo, Clap::Mono],
            vst3_categories: "Fx|Pitch Shift|Delay",
            layouts: WITH_INPUT,
        },
        Identity {
            entry: Entry::Shuffle,
            clap_id: "gatefold.shuffle",
            vst3_id: class_id(Entry::Shuffle),
            description: "A step sequencer and swing for other instruments",
            clap_features: &[Clap::NoteEffect, Clap::Utility],
            // VST3 has no MIDI effects, and hosts give a track's notes only to instruments.
            vst3_categories: "Instrument|Tools",
            layouts: WITH_INPUT,
        },
    ]
};
