//! Musical time: an integer beat clock, and how it follows a host.

use fixed::types::{I20F44, I24F8};

use super::pulses::{PULSE_TIMEOUT_SECONDS, Pulses, Song};
use crate::midi::Timing;
use crate::param::common::{BEAT_INCREMENT, BEAT_LENGTH, MIDI_CLOCK, OWN_CLOCK};
use crate::param::{Registers, beat_length_bits, increment_bits};

/// A position or a length in quarter notes. It wraps after 2¹⁹ of them.
pub type Beats = I20F44;

/// The sequencer and the shuffler count in ticks: quarter notes floored to
/// this many fraction bits. A tick is shorter than a frame at every rate and
/// every `rack.tempo`.
pub const TICK_BITS: u32 = 22;

/// A host's position may be this far from the clock's without counting as a
/// seek, since some hosts round theirs. It is 4 ms at 120 BPM.
const JITTER: Beats = Beats::lit("0.0078125");
/// A position that repeats within this time is frozen. Later, it is a loop.
const FROZEN_SECONDS: f64 = 0.25;
/// Shorter bars and loops are ignored.
const SHORTEST_SPAN: Beats = Beats::lit("0.03125");

/// A host's musical time at the next frame. Positions are in quarter notes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Transport {
    /// Whether the host is playing.
    pub playing: bool,
    /// Quarter notes per minute.
    pub tempo: Option<f64>,
    /// The position in the song.
    pub position: Option<f64>,
    /// Where the current bar starts.
    pub bar_start: Option<f64>,
    /// The length of a bar.
    pub bar_length: Option<f64>,
    /// The start and end of the loop, while looping.
    pub loop_range: Option<(f64, f64)>,
}

impl Transport {
    /// A host that is playing at `tempo` and has reached `position`.
    pub fn playing(tempo: f64, position: f64) -> Self {
        Self { playing: true, tempo: Some(tempo), position: Some(position), ..Self::default() }
    }
}

/// Floors to ticks.
pub(crate) fn ticks(beats: Beats) -> i64 {
    beats.to_bits() >> (Beats::FRAC_NBITS - TICK_BITS)
}

/// A host's number, if it is one.
fn beats(number: Option<f64>) -> Option<Beats> {
    number.filter(|number| number.is_finite()).map(Beats::wrapping_from_num)
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Host {
    /// There is none, or `rack.clock` is internal.
    #[default]
    Absent,
    Stopped,
    Playing,
}

/// `position += increment`, once per frame.
///
/// It runs at `rack.tempo` until a host gives a tempo, and takes the host's
/// position only when that has moved away from its own. A small move, as in a
/// tempo ramp, is a correction; a large one is a jump. It wraps at the end of
/// the host's loop by itself, since that may lie inside a block. If a playing
/// host's position is frozen or absent, it runs on at the host's tempo.
#[derive(Clone, Debug, Default)]
pub struct BeatClock {
    position: Beats,
    /// Like `position`, with no jumps or corrections.
    elapsed: Beats,
    increment: Beats,
    beat_length: I24F8,
    host: Host,
    host_tempo: Option<f64>,
    jumps: u32,
    bar_start: Beats,
    bar_length: Option<Beats>,
    /// The end and the length of a loop whose end is still ahead.
    looping: Option<(Beats, Beats)>,
    /// The position that the host last gave, and what has happened since.
    reported: Option<Beats>,
    frames_since_report: i64,
    wrapped_since_report: bool,
    pulses: Pulses,
}

impl BeatClock {
    /// The position at this frame.
    pub fn position(&self) -> Beats {
        self.position
    }

    /// The step per frame.
    pub fn increment(&self) -> Beats {
        self.increment
    }

    /// The frames in a quarter note.
    pub fn beat_length(&self) -> I24F8 {
        self.beat_length
    }

    /// Whether it follows a playing host.
    pub fn is_locked(&self) -> bool {
        self.host == Host::Playing
    }

    /// Whether it runs at a host's tempo, and not at `rack.tempo`.
    pub fn has_host_tempo(&self) -> bool {
        self.host_tempo.is_some()
    }

    /// Counts starts, stops, loops and seeks.
    pub fn jumps(&self) -> u32 {
        self.jumps
    }

    /// Whether it follows a host that is not playing.
    pub(crate) fn is_host_stopped(&self) -> bool {
        self.host == Host::Stopped && !self.is_pulsed()
    }

    /// Whether it follows the MIDI clock of a playing song.
    pub(crate) fn is_pulsed(&self) -> bool {
        self.pulses.song == Song::Playing
    }

    /// Whether something with a Play button leads it, and has stopped or is about to start.
    pub(crate) fn awaits_play(&self, registers: &Registers) -> bool {
        match self.host_tempo {
            Some(_) => self.host == Host::Stopped,
            None => registers.flag(MIDI_CLOCK) && !self.is_pulsed() && !self.is_locked(),
        }
    }

    /// Takes a message of MIDI clock, and says whether it follows that.
    pub(crate) fn pulse(&mut self, timing: Timing, registers: &Registers) -> bool {
        if !registers.flag(MIDI_CLOCK) || self.host_tempo.is_some() || self.is_locked() {
            return false;
        }
        let (was_pulsed, patience) =
            (self.is_pulsed(), registers.rate().frames(PULSE_TIMEOUT_SECONDS));
        match self.pulses.take(timing, patience) {
            Some(position) if was_pulsed => self.position = position,
            Some(position) => self.jump_to(position),
            None => {}
        }
        true
    }

    /// The ticks since the reset, whatever the host's position has done. They wrap.
    pub(crate) fn now(&self) -> u32 {
        ticks(self.elapsed) as u32
    }

    /// A number of frames in which it surely moves on by less than `ticks`.
    pub(crate) fn frames_before(&self, ticks: i64) -> usize {
        let distance = (ticks - 1).clamp(0, 1 << 32) << (Beats::FRAC_NBITS - TICK_BITS);
        distance.checked_div(self.increment.to_bits()).unwrap_or(0) as usize
    }

    /// The position in the host's bar, and the room left before the bar or the loop ends.
    pub(crate) fn in_bar(&self) -> (Beats, Beats) {
        let since_start = self.position.wrapping_sub(self.bar_start);
        let position = self.bar_length.map_or(since_start, |bar| since_start.rem_euclid(bar));
        let to_bar_line = self.bar_length.map_or(Beats::MAX, |bar| bar - position);
        (position, to_bar_line.min(self.to_loop_end().unwrap_or(Beats::MAX)))
    }

    fn to_loop_end(&self) -> Option<Beats> {
        self.looping.map(|(end, _)| end.wrapping_sub(self.position))
    }

    /// Takes up a change of `rack.tempo` or `rack.clock`.
    pub(crate) fn retune(&mut self, registers: &Registers) {
        if registers.flag(OWN_CLOCK) {
            (self.host, self.host_tempo, self.looping) = (Host::Absent, None, None);
        }
        if !registers.flag(MIDI_CLOCK) || self.host_tempo.is_some() {
            self.pulses = Pulses::default();
        }
        let rate = registers.rate();
        let (increment, beat_length) = match self.host_tempo {
            Some(tempo) => (increment_bits(tempo, rate), beat_length_bits(tempo, rate)),
            None => (registers.word(BEAT_INCREMENT).into(), registers.word(BEAT_LENGTH)),
        };
        self.increment = Beats::from_bits(increment << 4);
        self.beat_length = I24F8::from_bits(beat_length);
    }

    pub(crate) fn follow(&mut self, transport: &Transport, registers: &Registers) {
        if registers.flag(OWN_CLOCK) {
            return;
        }
        let (was_playing, old_increment) = (self.is_locked(), self.increment);
        self.host = if transport.playing { Host::Playing } else { Host::Stopped };
        self.host_tempo =
            transport.tempo.filter(|tempo| *tempo > 0.0).map(|tempo| tempo.clamp(5.0, 1000.0));
        self.retune(registers);

        let position = beats(transport.position).filter(|_| transport.playing);
        let just_reported =
            self.frames_since_report as f64 <= FROZEN_SECONDS * registers.rate().hz();
        if was_playing != transport.playing {
            self.jump_to(if was_playing { self.position } else { position.unwrap_or(Beats::ZERO) });
        } else if let Some(host) = position.filter(|_| position != self.reported || !just_reported)
        {
            self.move_to(host, old_increment);
        }
        (self.reported, self.frames_since_report) = (position, 0);
        self.wrapped_since_report = false;

        self.bar_start = beats(transport.bar_start).unwrap_or(Beats::ZERO);
        self.bar_length = beats(transport.bar_length).filter(|bar| *bar >= SHORTEST_SPAN);
        self.looping =
            transport.loop_range.filter(|_| position.is_some()).and_then(|(start, end)| {
                let (length, end) = (beats(Some(end - start))?, beats(Some(end))?);
                (length >= SHORTEST_SPAN && self.position < end).then_some((end, length))
            });
    }

    /// Takes a playing host's position, if that differs from the clock's.
    fn move_to(&mut self, mut host: Beats, old_increment: Beats) {
        let error = |host: Beats| host.wrapping_sub(self.position).saturating_abs();
        // The host has yet to wrap where the clock just did.
        if let Some((_, length)) = self.looping.filter(|_| self.wrapped_since_report)
            && error(host.wrapping_sub(length)) <= 2 * self.increment
        {
            host = host.wrapping_sub(length);
        }
        // Since its last report, the host may have changed tempo or wrapped at any frame.
        let doubt_per_frame = match self.wrapped_since_report {
            true => self.increment,
            false => self.increment.dist(old_increment),
        };
        let doubt = doubt_per_frame.saturating_mul_int(self.frames_since_report);
        let ignored = if doubt == 0 { self.increment } else { self.increment / 16 };
        if error(host) > JITTER + doubt.min(Beats::ONE / 4) {
            self.jump_to(host);
        } else if error(host) > ignored {
            self.position = host;
        }
    }

    fn jump_to(&mut self, position: Beats) {
        (self.position, self.jumps) = (position, self.jumps.wrapping_add(1));
    }

    /// The frames that it runs before it jumps by itself, at a loop's end, or waits for a pulse.
    pub(crate) fn steady_for(&self) -> usize {
        let to_pulse = self.pulses.steady_for(self.position, self.increment);
        self.to_loop_end().map_or(to_pulse, |room| {
            (room.to_bits() as u64).div_ceil(self.increment.to_bits().max(1) as u64) as usize
        })
    }

    pub(crate) fn advance(&mut self, frames: usize) {
        let step = |frames: usize| self.increment.wrapping_mul_int(frames as i64);
        let running = self.pulses.advance(self.position, self.increment, frames);
        self.position = self.position.wrapping_add(step(running));
        self.elapsed = self.elapsed.wrapping_add(step(frames));
        self.frames_since_report += frames as i64;
        if let Some((_, length)) = self.looping.filter(|(end, _)| self.position >= *end) {
            self.jump_to(self.position.wrapping_sub(length));
            self.wrapped_since_report = true;
        }
    }
}
