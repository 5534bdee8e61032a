//! Where a drum machine is in its song, by the pulses of its MIDI clock.

use super::clock::Beats;
use crate::midi::Timing;

pub const PULSES_PER_BEAT: u8 = 24;
/// The time between two pulses. It rounds up, to the 40 fraction bits that hardware keeps, so that
/// a step is never a pulse late.
const PULSE: Beats = Beats::from_bits(((1 << 40) / PULSES_PER_BEAT as i64 + 1) << 4);
/// If no pulse comes for this long, the cable is out, and the song has stopped.
pub const PULSE_TIMEOUT_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Song {
    #[default]
    Stopped,
    /// It starts with the next pulse.
    Starting,
    Playing,
}

/// While the song plays, each pulse puts the position on its own place, and between pulses
/// the position runs at the tempo but waits short of the next. So it never drifts, and never
/// goes back.
#[derive(Clone, Debug, Default)]
pub struct Pulses {
    pub song: Song,
    /// The place of the next pulse.
    next: Beats,
    /// The frames until the song counts as stopped.
    patience: usize,
}

impl Pulses {
    /// Gives the position, if this is a pulse of a playing song.
    pub fn take(&mut self, timing: Timing, patience: usize) -> Option<Beats> {
        match timing {
            Timing::Clock if matches!(self.song, Song::Starting | Song::Playing) => {
                (self.song, self.patience) = (Song::Playing, patience);
                let next = self.next.wrapping_add(PULSE);
                return Some(core::mem::replace(&mut self.next, next));
            }
            Timing::Start => (self.song, self.next) = (Song::Starting, Beats::ZERO),
            Timing::Continue if self.song != Song::Playing => self.song = Song::Starting,
            Timing::Stop => self.song = Song::Stopped,
            Timing::Position(sixteenths) if self.song != Song::Playing => {
                self.next = Beats::from_num(sixteenths) / 4;
            }
            _ => {}
        }
        None
    }

    /// The frames for which `position` may run on before it has to wait.
    fn room(&self, position: Beats, increment: Beats) -> usize {
        ((self.next.wrapping_sub(position).to_bits() - 1).max(0) / increment.to_bits().max(1))
            as usize
    }

    /// The frames until the position starts to wait or the song times out.
    pub fn steady_for(&self, position: Beats, increment: Beats) -> usize {
        match self.song {
            Song::Playing => match self.room(position, increment) {
                0 => self.patience,
                room => room.min(self.patience),
            },
            _ => usize::MAX,
        }
    }

    /// Lets `frames` pass, and gives those in which the position runs.
    pub fn advance(&mut self, position: Beats, increment: Beats, frames: usize) -> usize {
        if self.song != Song::Playing {
            return frames;
        }
        self.patience = self.patience.saturating_sub(frames);
        if self.patience == 0 {
            self.song = Song::Stopped;
        }
        frames.min(self.room(position, increment))
    }
}
