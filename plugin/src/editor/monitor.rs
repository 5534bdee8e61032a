//! What the displays know of the sound: levels, recent frames, notes and pitch.

use std::collections::VecDeque;

use crossbeam_channel::Receiver;
use gatefold_dsp::effects::Dynamics;
use gatefold_dsp::{Module, Patch, Sample};
use gatefold_engine::tuner::{Analyser, Note, Reading, Strum};

use super::session::EditSession;
use super::spectrum::Spectrum;
use super::widgets::menu::TEMPO;
use crate::feed::{CHUNK, METERED, Packet, Status};

/// The least time that is kept of the output, in seconds.
const KEPT: f64 = 0.08;
/// The seconds of sound for which the dynamics are kept.
pub const DYNAMICS_SECONDS: f64 = 4.0;
/// With no news for this many seconds, the sound has stopped.
const PAUSE: f64 = 0.25;
/// How long the displays move on after that, as they fall to rest.
const SETTLING: f64 = 1.6;
/// The seconds for which a pitch stays on show, which bridge the start of the next pluck.
const HOLD: f64 = 0.4;
/// The same for a strum: time to read it, and to reach for a peg.
const STRUM_HOLD: f64 = 6.0;

/// A peak meter's state.
pub struct Level {
    pub decibels: [f32; 2],
    /// Whether a sample has reached full scale since this was cleared.
    pub clipped: bool,
}

impl Level {
    pub const FLOOR: f32 = -60.0;
    /// Decibels per second.
    const FALL: f32 = 45.0;
    const SILENT: Self = Self { decibels: [Self::FLOOR; 2], clipped: false };

    fn rise(&mut self, peaks: [f32; 2]) {
        for (level, peak) in self.decibels.iter_mut().zip(peaks) {
            *level = level.max((20.0 * peak.log10()).min(24.0));
            self.clipped |= peak >= 0.9999;
        }
    }

    fn fall(&mut self, seconds: f32) {
        self.decibels = self.decibels.map(|level| (level - Self::FALL * seconds).max(Self::FLOOR));
    }
}

pub struct Monitor {
    packets: Receiver<Packet>,
    pub rate: f64,
    pub status: Status,
    pub input: Level,
    pub output: Level,
    /// The latest output, oldest first. Its length is a power of two.
    pub frames: VecDeque<[f32; 2]>,
    /// The latest dynamics, oldest first, once for each [`CHUNK`] of sound.
    pub dynamics: VecDeque<[Option<Dynamics>; METERED.len()]>,
    /// The chunks that have come since the last status.
    chunks: usize,
    /// A bit for each note that is down.
    pub notes: u128,
    /// The latest note to go down.
    pub note: Option<u8>,
    /// The latest controller to move.
    pub controller: Option<u8>,
    /// What the studio tuner hears.
    pub pitch: Option<Reading>,
    /// Its latest reading of each open string, or nothing.
    pub strings: Vec<Option<Note>>,
    /// With the rate that they were made for.
    analyser: Option<(f64, Analyser, Strum)>,
    spectrum: Spectrum,
    now: f64,
    last_sound: f64,
    last_tap: f64,
    last_pitch: f64,
    last_strum: f64,
}

impl Monitor {
    pub fn new(packets: Receiver<Packet>) -> Self {
        // These were left by an earlier window.
        packets.try_iter().for_each(drop);
        Self {
            packets,
            rate: 0.0,
            status: Status::default(),
            input: Level::SILENT,
            output: Level::SILENT,
            frames: VecDeque::new(),
            dynamics: VecDeque::new(),
            chunks: 0,
            notes: 0,
            note: None,
            controller: None,
            pitch: None,
            strings: Vec::new(),
            analyser: None,
            spectrum: Spectrum::default(),
            now: 0.0,
            last_sound: f64::NEG_INFINITY,
            last_tap: f64::NEG_INFINITY,
            last_pitch: f64::NEG_INFINITY,
            last_strum: f64::NEG_INFINITY,
        }
    }

    /// Takes what the audio thread has sent. The tuner's analysis runs only if it is `tuning`.
    pub fn update(&mut self, session: &mut EditSession, tuning: bool) {
        let elapsed = session.now - std::mem::replace(&mut self.now, session.now);
        self.input.fall(elapsed as f32);
        self.output.fall(elapsed as f32);
        self.rate = session.registers.rate().hz();
        let kept = ((KEPT * self.rate) as usize).next_power_of_two();
        if self.now > self.last_sound + PAUSE {
            self.frames.clear();
        }
        self.frames.resize(kept, [0.0; 2]);
        if !tuning || !session.patch.is_on(Module::Tuner) || self.now > self.last_tap + PAUSE {
            self.analyser = None;
        }
        self.pitch.take_if(|_| self.now > self.last_pitch + HOLD);
        if self.now > self.last_strum + STRUM_HOLD {
            self.strings.clear();
        }
        // Only what is there now, so that a fast offline render cannot hold the frame up.
        for _ in 0..self.packets.len() {
            match self.packets.try_recv() {
                Ok(Packet::Audio { input_peak, output: [left, right] }) => {
                    self.input.rise(input_peak);
                    self.output.rise(
                        [left, right]
                            .map(|side| side.iter().fold(0.0, |peak, x| x.abs().max(peak))),
                    );
                    self.frames.extend(left.into_iter().zip(right).map(<[f32; 2]>::from));
                    self.frames.drain(..left.len());
                    (self.last_sound, self.chunks) = (self.now, self.chunks + 1);
                }
                Ok(Packet::Tuner { rate, samples }) if tuning => {
                    self.tune(rate, &samples, &session.patch);
                }
                Ok(Packet::Controller(controller)) => {
                    self.controller = Some(controller);
                    session.hear(controller);
                }
                Ok(Packet::Note(message)) => match (message.pressed(), message.released()) {
                    (Some((note, _)), _) => {
                        (self.notes, self.note) = (self.notes | 1 << note, Some(note))
                    }
                    (_, Some(note)) => self.notes &= !(1 << note),
                    _ => self.notes = 0,
                },
                Ok(Packet::Status(status)) => self.take_status(status),
                Ok(Packet::Tuner { .. }) | Err(_) => {}
            }
        }
    }

    fn tune(&mut self, rate: f64, samples: &[Sample], patch: &Patch) {
        self.analyser.take_if(|(made_for, ..)| *made_for != rate);
        let (_, analyser, strum) =
            self.analyser.get_or_insert_with(|| (rate, Analyser::new(rate), Strum::new(rate)));
        analyser.configure(patch);
        strum.configure(patch);
        for &sample in samples {
            analyser.push(sample);
            if strum.push(sample) {
                (self.strings, self.last_strum) = (strum.strings().to_vec(), self.now);
            }
        }
        self.last_tap = self.now;
        if let Some(reading) = analyser.reading() {
            (self.pitch, self.last_pitch) = (Some(reading), self.now);
        }
    }

    fn take_status(&mut self, status: Status) {
        self.status = status;
        self.dynamics
            .extend(std::iter::repeat_n(status.dynamics, std::mem::take(&mut self.chunks)));
        self.dynamics.drain(..self.dynamics.len().saturating_sub(self.kept_dynamics()));
    }

    /// The most entries in [`dynamics`](Self::dynamics).
    pub fn kept_dynamics(&self) -> usize {
        (DYNAMICS_SECONDS * self.rate) as usize / CHUNK
    }

    /// Whether the displays move even with no more news.
    pub fn is_moving(&self) -> bool {
        self.now < self.last_sound + SETTLING || self.pitch.is_some() || !self.strings.is_empty()
    }

    /// Whether the position in the bar is fresh enough to show.
    pub fn is_playing(&self) -> bool {
        self.status.step.is_some() || self.status.locked && self.now < self.last_sound + PAUSE
    }

    /// The tempo that the rack runs at, or would.
    pub fn tempo(&self, patch: &Patch) -> f64 {
        if self.status.tempo > 0.0 { self.status.tempo } else { patch.get(TEMPO) }
    }

    pub fn spectrum(&mut self) -> &[f32] {
        self.spectrum.update(&self.frames, self.rate, self.now)
    }
}
