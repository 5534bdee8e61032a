//! Gatefold's synth and effects, in fixed point.
//!
//! A [`Patch`] holds settings in human units. It compiles to [`Registers`],
//! the integers that both a [`Rack`] and the exported hardware run on.
//!
//! ```
//! use gatefold_dsp::{Entry, Message, Param, Patch, Rack, SampleRate};
//!
//! let mut patch = Patch::default();
//! patch.set(Param::named("synth.cutoff"), 900.0)?;
//!
//! let mut rack = Rack::new(Entry::Instrument, SampleRate::new(48_000.0)?, &patch);
//! rack.midi(Message::note_on(0, 45, 100), &mut ());
//!
//! let (mut left, mut right) = ([0.0; 480], [0.0; 480]);
//! rack.process(&mut left, &mut right, &mut ());
//! assert!(left.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The items documented here are stable. The hidden modules are the circuits'
//! insides, which the exporter, the editor and the tests read; they may change
//! in any release.

#![no_std]

extern crate alloc;

// The layers, from the lowest. Each uses only those above it here, and those that
// stand together do not use each other.
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod midi;

#[doc(hidden)]
pub mod word;

#[doc(hidden)]
pub mod param;

#[doc(hidden)]
pub mod blocks;

#[doc(hidden)]
pub mod effects;

#[doc(hidden)]
pub mod groove;
#[doc(hidden)]
pub mod synth;
#[doc(hidden)]
pub mod tuner;

#[doc(hidden)]
pub mod rack;

pub use blocks::clock::Transport;
pub use format::{Frame, Sample};
pub use midi::{Message, Timing};
pub use param::{Entry, Range, RateError, Registers, SampleRate, Taper, Tuning, Unit};
pub use rack::{Action, Binding, BindingError, Listener, Module, Param, Patch, Rack, ValueError};

/// Compiles the manual's example of an effect.
#[cfg(doctest)]
#[doc = include_str!("../../docs/architecture.md")]
struct Manual;
