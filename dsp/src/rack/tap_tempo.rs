//! The tempo of a player's taps, or of a MIDI clock's beats.

use super::footswitch::Edge;
use super::param::Param;
use crate::param::SampleRate;

pub const TEMPO: Param = Param::named("rack.tempo");
/// The beats that are averaged.
const WINDOW: usize = 4;
/// A foot leaves a momentary switch sooner than this.
const LATCHED_SECONDS: f64 = 0.28;

/// The bounds on the time between taps, in frames.
#[derive(Clone, Copy)]
pub struct TapLimits {
    /// A shorter beat is a bouncing switch, and a longer one a pause.
    pub shortest: u64,
    pub longest: u64,
    pub latched: u64,
}

impl TapLimits {
    pub fn at(rate: SampleRate) -> Self {
        let (minute, (slowest, fastest)) = (60.0 * rate.hz(), TEMPO.range().bounds());
        Self {
            shortest: libm::ceil(minute / fastest) as u64,
            longest: (minute / slowest) as u64,
            latched: rate.frames(LATCHED_SECONDS) as u64,
        }
    }
}

/// Whether `new` is within a quarter of `old`.
fn is_like(new: u64, old: u64) -> bool {
    new.abs_diff(old) <= old / 4
}

/// Averages the last four beats. One that is unlike the one before starts afresh.
///
/// A latching switch changes on each tap, so it is down for as long as it is up, and
/// then each change is a tap. With any other switch, a beat is from press to press.
#[derive(Clone, Default)]
pub struct TapTempo {
    last_edge: Option<u64>,
    /// The time between the two edges before, unless that was a pause.
    gap: Option<u64>,
    /// The latest first, and 0 where there is none.
    beats: [u64; WINDOW],
}

impl TapTempo {
    /// Gives the tempo, if this edge ends a beat.
    pub fn edge(&mut self, edge: Edge, time: u64, rate: SampleRate) -> Option<f64> {
        let limits = TapLimits::at(rate);
        let gap = self.last_edge.replace(time).map(|last| time - last);
        let gap = gap.filter(|gap| *gap <= limits.longest);
        let before = core::mem::replace(&mut self.gap, gap.filter(|_| edge != Edge::Repeat));
        let is_latched =
            |gap| gap >= limits.latched && before.is_none_or(|before| is_like(gap, before));
        let beat = match (gap, edge) {
            (None, _) => 0,
            (Some(gap), _) if edge == Edge::Repeat || is_latched(gap) => gap,
            (Some(gap), Edge::Press) => before.map_or(0, |before| before + gap),
            _ => return None,
        };
        let is_beat = (limits.shortest..=limits.longest).contains(&beat);
        if !is_beat || !is_like(beat, self.beats[0]) {
            self.beats = [0; WINDOW];
        }
        is_beat.then(|| {
            self.beats.rotate_right(1);
            self.beats[0] = beat;
            let count = self.beats.iter().filter(|beat| **beat != 0).count();
            60.0 * rate.hz() * count as f64 / self.beats.iter().sum::<u64>() as f64
        })
    }

    /// Whether the latest beat is within a 512th of one of `frames`.
    pub fn agrees_with(&self, frames: u64) -> bool {
        self.beats[0].abs_diff(frames) <= frames / 512
    }
}
