//! What a rack gives out besides audio.

use super::param::Param;
use crate::format::Sample;
use crate::midi::Message;

/// Receives a rack's side outputs, on the audio thread. `()` ignores them all.
///
/// Times are frames since the rack was reset, as [`Rack::time`](crate::Rack::time) counts them.
pub trait Listener {
    /// A message leaves the arpeggiator, sequencer and shuffler.
    fn midi(&mut self, _time: u64, _message: Message) {}

    /// A MIDI controller has moved a parameter.
    fn controlled(&mut self, _param: Param, _value: f64) {}

    /// The `chip` voice has written a byte to its SN76489.
    fn chip_write(&mut self, _time: u64, _byte: u8) {}

    /// The studio tuner's next input sample, at [`Rack::tuner_rate`](crate::Rack::tuner_rate).
    fn tuner_tap(&mut self, _sample: Sample) {}
}

impl Listener for () {}
