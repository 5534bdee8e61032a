//! The beat clock, the sequencer and the shuffler, heard through a rack.

mod arpeggiator;
mod following;
mod host;
mod properties;
mod sequencer;
mod shuffler;
mod transport;
