//! What the modules are built from.

pub mod clock;
mod crossfade;
pub mod curves;
mod delay_line;
mod downmix;
pub mod fixed;
mod follower;
pub mod gain;
pub mod half_band;
mod inputs;
pub mod interpolation;
mod lfo;
mod moment;
pub mod offset_binary;
mod one_pole;
mod pass;
pub mod pulses;
mod ramp;
pub mod series;
mod silence;
mod smoother;

pub use crossfade::Crossfade;
pub use delay_line::{DelayLine, Line, NativeLine};
pub use downmix::Downmix;
pub use follower::Follower;
pub use inputs::{Inputs, Signal};
pub use lfo::{Lfo, Speed};
pub use moment::Moment;
pub use one_pole::OnePole;
pub use pass::{in_runs, mix_with_ramps};
pub use ramp::Ramp;
pub use silence::{SILENCE_THRESHOLD, SilenceTimer, is_silent};
pub use smoother::{Glide, Smoother};
