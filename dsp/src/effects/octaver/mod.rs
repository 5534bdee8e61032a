//! The octaver: shifted voices from a downmix of the channels, mixed with the dry signal.

pub mod cordic;
pub mod fft;
mod latency;
mod mixer;
pub mod original;
mod params;
mod ring;
mod schedule;
pub mod studio;
mod words;

pub use latency::{longest_latency, reported_latency, voice_delay};
pub use params::*;
pub use words::cosine;

pub type Studio = mixer::Mixer<mixer::Darkened>;
pub type Original = mixer::Mixer<original::Original>;
