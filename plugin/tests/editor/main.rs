//! The panel, driven by pointer and keys, in front of the real processor.

mod bench;
mod browser;
mod export;
mod knobs;
mod learn;
mod modulation;
mod pages;
mod pictures;
mod presets;
mod rack;
mod rig;
mod sequencer;
mod undo;
