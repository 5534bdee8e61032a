//! Swings a MIDI file, with the same warp as the plugin.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::Path;

use anyhow::{Context, Result};
use gatefold_dsp::groove::shuffler::params::{GRID, KEEP_TRIPLETS};
use gatefold_dsp::groove::shuffler::{Warp, is_triplet};
use gatefold_dsp::{Patch, SampleRate};

use crate::input;
use crate::midi_file::write::{self, TrackWriter};
use crate::midi_file::{self, Division, Event, Kind, MidiFile, merged, together};
use crate::response::shuffler::pair_beats;
use crate::song::pickup;

/// From `tick` on, one tempo and one metre.
#[derive(Clone, Copy)]
struct Section {
    tick: u64,
    /// The quarter notes since the metre began, at `tick`.
    beats: f64,
    beat_seconds: f64,
    bar_length: f64,
    /// The quarter notes from the metre's beginning to its end, which may cut a bar short.
    metre_length: f64,
}

/// Where the beats and the bar lines of some tracks fall.
struct Grid {
    division: Division,
    /// In order, and never empty.
    sections: Vec<Section>,
}

impl Grid {
    fn new(division: Division, tracks: &[impl Iterator<Item = Event> + Clone]) -> Self {
        let is_timing = |event: &Event| event.beat_seconds().or(event.bar_length()).is_some();
        let events = merged(tracks.iter().map(|track| track.clone().filter(is_timing)));
        let metre_length = f64::INFINITY;
        let mut last =
            Section { tick: 0, beats: 0.0, beat_seconds: 0.5, bar_length: 4.0, metre_length };
        let mut grid = Self { division, sections: vec![last] };
        let mut second_metre = None;
        let (mut metre_start, mut metres) = (0, vec![(0.0, last.bar_length)]);
        for (_, event) in events {
            last = Section { tick: event.tick, beats: grid.beats(&last, event.tick), ..last };
            last.beat_seconds = event.beat_seconds().unwrap_or(last.beat_seconds);
            if let Some(bar_length) = event.bar_length() {
                for section in &mut grid.sections[metre_start..] {
                    section.metre_length = last.beats;
                }
                second_metre = second_metre.or((event.tick > 0).then_some(grid.sections.len()));
                metres.push((metres[metres.len() - 1].0 + last.beats, bar_length));
                (last.beats, last.bar_length, metre_start) = (0.0, bar_length, grid.sections.len());
            }
            grid.sections.push(last);
        }
        // A pickup is the end of a full bar.
        if let Some((length, full)) = pickup(metres.iter().copied()) {
            for section in &mut grid.sections[..second_metre.unwrap_or(0)] {
                section.beats += full - length;
                (section.bar_length, section.metre_length) = (full, full);
            }
        }
        grid
    }

    fn section(&self, tick: u64) -> &Section {
        &self.sections[self.sections.partition_point(|section| section.tick <= tick) - 1]
    }

    /// The tick at which the pair of steps around `tick` starts, and how far into that it is, in 128ths.
    fn pair_of(&self, tick: u64, pair: f64) -> (i64, u32) {
        let section = self.section(tick);
        let into = (self.beats(section, tick) % section.bar_length + 1e-9) % pair;
        let ticks = into * self.division.ticks_per_beat(section.beat_seconds);
        (tick as i64 - ticks.round() as i64, (into / pair * 128.0) as u32)
    }

    fn beats(&self, section: &Section, tick: u64) -> f64 {
        section.beats
            + (tick - section.tick) as f64 / self.division.ticks_per_beat(section.beat_seconds)
    }

    /// The tick nearest to where the warp puts `tick`. The warp's pair lasts `pair` quarter notes.
    fn swung(&self, tick: u64, mut warp: Warp, pair: f64) -> u64 {
        let section = self.section(tick);
        let units_per_beat = f64::from(2 * warp.step) / pair;
        let units_per_tick = units_per_beat / self.division.ticks_per_beat(section.beat_seconds);
        let beats = self.beats(section, tick);
        let in_bar = beats % section.bar_length;
        let room = (section.bar_length - in_bar).min(section.metre_length - beats);
        let x = (in_bar % pair * units_per_beat).round() as u32;
        // Where a grid line falls between two ticks, the one before it counts as on it.
        warp.stretch |= f64::from(x) + units_per_tick > f64::from(warp.step) + 1.0;
        let delay = warp.delay_within(x, (room * units_per_beat).round() as u32);
        tick + (f64::from(delay) / units_per_tick + 0.5001) as u64
    }
}

/// Swings `file` by the patch's `shuffler.amount`, `shuffler.grid`, `shuffler.circuit` and
/// `shuffler.keep_triplets`. Returns the number of events that moved.
///
/// Channel messages, SysEx and lyrics move, in order. The other meta events,
/// such as tempo and metre, keep their ticks; a track's end waits for its last
/// event. The grid starts again at each bar line, and a pickup counts back from its end.
pub fn swing(file: &mut MidiFile, patch: &Patch) -> usize {
    let warp = warp(patch);
    let (together, mut moved) = (together(file.format, file.tracks.len()), 0);
    for tracks in file.tracks.chunks_mut(together) {
        let mut old: Vec<_> = tracks.iter_mut().map(std::mem::take).collect();
        let ends: Vec<_> = old.iter_mut().map(|track| track.pop_if(|last| last.is_end())).collect();
        old.iter_mut().for_each(|track| track.sort_by_key(|event| event.tick));
        let old: Vec<_> = old.iter().map(|track| track.iter().cloned()).collect();
        let Ok(count) = move_events(file.division, &old, warp, |index, event| {
            tracks[index].push(event);
            Ok::<_, std::convert::Infallible>(())
        });
        moved += count;
        for (track, end) in tracks.iter_mut().zip(ends) {
            let last = track.last().map_or(0, |event| event.tick);
            track.extend(end.map(|end| Event { tick: end.tick.max(last), ..end }));
        }
    }
    moved
}

/// What [`swing_file`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swung {
    /// A plain MIDI file.
    pub bytes: Vec<u8>,
    /// The number of its events.
    pub events: usize,
    /// How many of them moved.
    pub moved: usize,
    /// What was wrong with the file that was read.
    pub warnings: Vec<String>,
}

/// Swings a file of up to 64 MB as [`swing`] does, without holding all its events in memory.
pub fn swing_file(path: &Path, patch: &Patch) -> Result<Swung> {
    let warp = warp(patch);
    let cannot_swing = || format!("cannot swing {}", input::name(path));
    midi_file::with_layout(path, |file, warnings| {
        let mut writers: Vec<_> = file.tracks.iter().map(|_| TrackWriter::default()).collect();
        let (together, mut events, mut moved) = (together(file.format, writers.len()), 0, 0);
        for (tracks, writers) in file.tracks.chunks(together).zip(writers.chunks_mut(together)) {
            let tracks: Vec<_> = tracks.iter().map(|track| track.events()).collect();
            let counted = move_events(file.division, &tracks, warp, |index, event| {
                events += 1;
                writers[index].push(event)
            });
            moved += counted.with_context(cannot_swing)?;
        }
        let bytes = write::file(file.format, file.division, writers, &file.other_chunks);
        Ok(Swung { bytes: bytes.with_context(cannot_swing)?, events, moved, warnings })
    })
}

#[derive(Clone, Copy)]
struct Swing {
    warp: Warp,
    /// The quarter notes that a pair of steps lasts.
    pair: f64,
    is_eighths: bool,
    keeps_triplets: bool,
}

fn warp(patch: &Patch) -> Swing {
    // The warp's registers are the same at every rate.
    let registers =
        patch.compile(SampleRate::new(SampleRate::MIN).expect("the lowest rate is a rate"));
    Swing {
        warp: Warp::of(&registers),
        pair: pair_beats(&registers),
        is_eighths: registers.flag(GRID),
        keeps_triplets: registers.flag(KEEP_TRIPLETS),
    }
}

/// Text and lyric events, which karaoke files time to their notes.
const SUNG: [u8; 2] = [0x01, 0x05];
/// Channel prefix and port events, which route the messages behind them.
const ROUTING: [u8; 2] = [0x20, 0x21];

fn moves(kind: &Kind) -> bool {
    !matches!(kind, Kind::Meta(kind, _) if !SUNG.contains(kind) && !ROUTING.contains(kind))
}

/// Moves the events of tracks that play together, through one map from old
/// ticks to new, so that what was simultaneous stays so.
///
/// `out` is given each track's events in their new order, with the track's index.
/// Returns the number that moved.
fn move_events<E>(
    division: Division,
    tracks: &[impl Iterator<Item = Event> + Clone],
    Swing { warp, pair, is_eighths, keeps_triplets }: Swing,
    mut out: impl FnMut(usize, Event) -> Result<(), E>,
) -> Result<usize, E> {
    let grid = Grid::new(division, tracks);
    // A channel that has a triplet in a pair of steps stays as it is throughout that pair.
    let part = |event: &Event| match event.kind {
        Kind::Channel(message) if keeps_triplets => {
            let (start, place) = grid.pair_of(event.tick, pair);
            let is_kept = message.pressed().is_some() && is_triplet(place, is_eighths);
            Some(((message.channel(), start), is_kept))
        }
        _ => None,
    };
    let events = tracks.iter().cloned().flatten().take_while(|_| keeps_triplets);
    let straight: HashSet<_> =
        events.filter_map(|event| part(&event)).filter(|it| it.1).map(|it| it.0).collect();
    let moves = |event: &Event| {
        moves(&event.kind) && part(event).is_none_or(|(part, _)| !straight.contains(&part))
    };
    // It runs one tick ahead, since every note of a tick has a say in where that tick goes.
    let mut ahead = merged(tracks.iter().cloned()).peekable();
    // The new tick and the track of each key's latest note-on or note-off.
    let mut keys = HashMap::new();
    // The events that were moved past the present, behind which fixed ones may yet come.
    let mut delayed = vec![VecDeque::<Event>::new(); tracks.len()];
    let (mut old_tick, mut latest, mut moved) = (None, 0, 0);
    for (track, mut event) in merged(tracks.iter().cloned()) {
        let now = event.tick;
        if moves(&event) && old_tick.replace(now) != Some(now) {
            latest = grid.swung(now, warp, pair).max(latest);
            while let Some((track, event)) = ahead.next_if(|(_, event)| event.tick <= now) {
                // Rounding must not put a note's end on its start, nor let another
                // track's earlier note-off share a tick with a note-on and play after it.
                if let Some((key, is_press)) = event.key()
                    && let Some(&(tick, other_track, was_press)) = keys.get(&key)
                    && ((was_press && !is_press) || other_track > track)
                {
                    latest = latest.max(tick + 1);
                }
            }
        }
        while let Some(due) = delayed[track].pop_front_if(|event| event.tick <= now) {
            out(track, due)?;
        }
        if !moves(&event) {
            out(track, event)?;
            continue;
        }
        event.tick = latest;
        moved += usize::from(latest != now);
        if let Some((key, is_press)) = event.key() {
            keys.insert(key, (latest, track, is_press));
        }
        delayed[track].push_back(event);
    }
    for (track, events) in delayed.into_iter().enumerate() {
        events.into_iter().try_for_each(|event| out(track, event))?;
    }
    Ok(moved)
}
