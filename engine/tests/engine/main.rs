//! Patch, MIDI and audio files, rendering, and the studio tuner.

mod audio;
mod formats;
mod midi;
mod patch;
mod presets;
mod render;
mod response;
mod scala;
mod tuner;
