//! Gatefold as a CLAP and VST3 plugin: three entries around one rack.
//!
//! ```text
//! host ── clap, vst3 ── instance ── processor ── Rack     the audio thread
//!           │   │                    │    │
//!           │  params, state ───── shared feed
//!           │                        │    │
//!          edits ─────────────────── editor               other threads
//! ```
//!
//! `docs/plugin.md` gives the threads, and what stands in front of the framework.
//! What is public here serves the standalone app and the tests, and is not stable.

mod buffers;
mod clap;
pub mod editor;
mod edits;
mod entries;
pub mod feed;
mod guard;
mod instance;
mod midi_in;
mod midi_out;
mod pages;
mod params;
mod processor;
mod queue;
mod set_list;
mod shared;
mod state;
mod tables;
mod timeline;
mod values;
mod vst3;

pub use processor::Processor;
pub use shared::Shared;
