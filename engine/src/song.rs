//! A MIDI file as a host would play it: messages in seconds, under a tempo map.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use gatefold_dsp::{Message, Transport};

use crate::input;
use crate::midi_file::{self, Division, Event, Kind, MidiFile, merged, together};

/// The longest song, in hours.
pub const MAX_HOURS: f64 = 6.0;

/// A stretch with one tempo and one metre.
#[derive(Clone, Copy, Debug)]
struct Section {
    seconds: f64,
    beats: f64,
    beat_seconds: f64,
    /// Where the metre began, in quarter notes.
    first_bar: f64,
    bar_length: f64,
}

impl Section {
    /// 120 BPM in 4/4, as a file with no tempo or metre has.
    fn starting_at(seconds: f64, beats: f64) -> Self {
        Self { seconds, beats, beat_seconds: 0.5, first_bar: beats, bar_length: 4.0 }
    }
}

/// The channel messages that an escape event starts with. They go on the wire as any others do.
fn escaped(mut bytes: &[u8]) -> impl Iterator<Item = Message> {
    let mut running = None;
    std::iter::from_fn(move || {
        if !bytes.first()?.is_ascii() {
            running = bytes.split_off_first().copied();
        }
        let status = running?;
        let data = bytes.split_off(..if matches!(status, 0xC0..0xE0) { 1 } else { 2 })?;
        Message::from_bytes(&[status, data[0], data[data.len() - 1]]).filter(|_| data.is_ascii())
    })
}

/// The quarter notes in a song's first bar and in its second, if the first is a pickup: a bar in a
/// metre of its own, and shorter. `metres` gives each one's start and its bar, in order.
pub(crate) fn pickup(metres: impl Iterator<Item = (f64, f64)> + Clone) -> Option<(f64, f64)> {
    let (start, _) = metres.clone().find(|(start, _)| *start > 0.0)?;
    let bar_at = |at: f64| Some(metres.clone().filter(|(start, _)| *start == at).last()?.1);
    let (first, full) = (bar_at(0.0)?, bar_at(start)?);
    (start <= first + 1e-9 && start < full - 1e-9).then_some((start, full))
}

/// Channel messages in time order.
#[derive(Clone, Debug)]
pub struct Song {
    messages: Vec<(f64, Message)>,
    /// In time order, and never empty.
    sections: Vec<Section>,
    /// The quarter notes in the first bar and in the next, if the first is a pickup.
    pickup: Option<(f64, f64)>,
    seconds: f64,
    warnings: Vec<String>,
}

impl Song {
    /// Messages at times in seconds, at a steady tempo in 4/4. It ends with the last.
    pub fn new(mut messages: Vec<(f64, Message)>, tempo: f64) -> Self {
        messages.sort_by(|a, b| a.0.total_cmp(&b.0));
        let seconds = messages.last().map_or(0.0, |last| last.0);
        let section = Section { beat_seconds: 60.0 / tempo, ..Section::starting_at(0.0, 0.0) };
        Self { messages, sections: vec![section], pickup: None, seconds, warnings: Vec::new() }
    }

    /// Reads a MIDI file of up to 64 MB. See [`warnings`](Self::warnings) for what was repaired.
    pub fn load(path: &Path) -> Result<Self> {
        midi_file::with_layout(path, |file, warnings| {
            let parts = file.tracks.chunks(together(file.format, file.tracks.len()));
            let parts = parts.map(|tracks| merged(tracks.iter().map(|track| track.events())));
            let song =
                Self::of_parts(file.division, parts.map(|part| part.map(|(_, event)| event)))
                    .with_context(|| format!("cannot play {}", input::name(path)))?;
            Ok(Self { warnings, ..song })
        })
    }

    /// Lays a file's tracks out in time. It refuses a song longer than [`MAX_HOURS`].
    pub fn from_file(file: &MidiFile) -> Result<Self> {
        let parts = file.tracks.chunks(together(file.format, file.tracks.len())).map(|tracks| {
            let mut events: Vec<&Event> = tracks.iter().flatten().collect();
            events.sort_by_key(|event| event.tick);
            events.into_iter().cloned()
        });
        Self::of_parts(file.division, parts)
    }

    /// Plays `parts` in turn. Each is in the order of its ticks.
    fn of_parts(
        division: Division,
        parts: impl Iterator<Item = impl Iterator<Item = Event>>,
    ) -> Result<Self> {
        let mut song = Self::new(Vec::new(), 120.0);
        let mut beats = 0.0;
        for events in parts {
            let (mut section, mut section_tick) = (Section::starting_at(song.seconds, beats), 0);
            song.sections.push(section);
            for event in events {
                let ticks_per_beat = division.ticks_per_beat(section.beat_seconds);
                let beats_in = (event.tick - section_tick) as f64 / ticks_per_beat;
                song.seconds = section.seconds + beats_in * section.beat_seconds;
                beats = section.beats + beats_in;
                let here = Section { seconds: song.seconds, beats, ..section };
                section = match (&event.kind, event.beat_seconds(), event.bar_length()) {
                    (Kind::Channel(message), ..) => {
                        song.messages.push((song.seconds, *message));
                        continue;
                    }
                    (Kind::Escape(bytes), ..) => {
                        song.messages.extend(escaped(bytes).map(|message| (song.seconds, message)));
                        continue;
                    }
                    (_, Some(beat_seconds), _) => Section { beat_seconds, ..here },
                    (.., Some(bar_length)) => Section { first_bar: beats, bar_length, ..here },
                    _ => continue,
                };
                section_tick = event.tick;
                song.sections.push(section);
            }
        }
        song.pickup = pickup(song.sections.iter().map(|it| (it.first_bar, it.bar_length)));
        let hours = song.seconds / 3600.0;
        ensure!(hours <= MAX_HOURS, "it lasts {hours:.1} hours, and the limit is {MAX_HOURS}");
        Ok(song)
    }

    /// Each message with its time in seconds.
    pub fn messages(&self) -> &[(f64, Message)] {
        &self.messages
    }

    /// What was wrong with the file that it was loaded from.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Its length, to the end of its last track.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The number of notes.
    pub fn notes(&self) -> usize {
        self.messages.iter().filter(|(_, message)| message.pressed().is_some()).count()
    }

    /// What a host would report at `frame`, and the next frame at which the
    /// tempo, the metre or the bar changes.
    pub fn transport(&self, frame: u64, rate: f64) -> (Transport, u64) {
        let frame_of = |seconds: f64| (seconds * rate).round() as u64;
        let begun = self.sections.partition_point(|section| frame_of(section.seconds) <= frame);
        let section = self.sections[begun.max(1) - 1];
        let beats_at =
            |frame: f64| section.beats + (frame / rate - section.seconds) / section.beat_seconds;
        let bars = (beats_at(frame as f64 + 0.5) - section.first_bar) / section.bar_length;
        let bar_start = section.first_bar + bars.floor().max(0.0) * section.bar_length;

        let mut transport = Transport::playing(60.0 / section.beat_seconds, beats_at(frame as f64));
        transport.bar_start = Some(bar_start);
        transport.bar_length = Some(section.bar_length);
        if let Some((length, full)) = self.pickup.filter(|_| section.first_bar == 0.0) {
            (transport.bar_start, transport.bar_length) = (Some(length - full), Some(full));
        }
        let next_bar = section.seconds
            + (bar_start + section.bar_length - section.beats) * section.beat_seconds;
        let next_section = self.sections.get(begun).map_or(f64::INFINITY, |next| next.seconds);
        (transport, frame_of(next_bar.min(next_section)).max(frame + 1))
    }
}
