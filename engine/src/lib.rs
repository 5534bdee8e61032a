//! The parts of Gatefold that need `std` but no DAW: patch files, presets,
//! audio and MIDI files, offline rendering and pitch analysis.
//!
//! Errors name the file, key or value at fault. Print them with `{:#}` to show
//! the whole chain. Wherever a file is read or written, the path `-` is standard
//! input or output.

pub mod audio;
#[doc(hidden)]
pub mod input;
pub mod midi_file;
pub mod output;
pub mod patch_file;
pub mod presets;
pub mod render;
#[doc(hidden)]
pub mod response;
pub mod scala;
pub mod shuffle;
pub mod song;
#[doc(hidden)]
pub mod text_file;
pub mod tuner;
pub mod vgm;
#[doc(hidden)]
pub mod vst3_preset;

mod drums;
mod suggest;
