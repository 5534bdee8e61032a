//! The keyboard on real songs, against the note rules as MIDI 1.0 and General MIDI 2 state them.

use std::collections::{BTreeMap, BTreeSet};

use gatefold_dsp::synth::studio::keyboard::{Keyboard, NOTES};
use gatefold_dsp::{Message, Patch};
use gatefold_engine::song::Song;
use gatefold_testkit::rate;

const SONGS: &str = "/usr/share/games/openttd/baseset/openmsx";

#[derive(Default)]
struct Sounding {
    presses: u32,
    by_sostenuto: bool,
}

/// It reads the bytes itself, and has no limit on its notes.
#[derive(Default)]
struct Model {
    notes: BTreeMap<(u8, u8), Sounding>,
    sustain: [bool; 16],
    sostenuto: [bool; 16],
}

impl Model {
    fn play(&mut self, message: Message) {
        let &[status, first, second] = message.bytes() else { return };
        let (channel, index) = (status & 15, usize::from(status & 15));
        let own = self.notes.range_mut((channel, 0)..=(channel, 127));
        match (status >> 4, first, second) {
            (9, key, 1..) => self.notes.entry((channel, key)).or_default().presses += 1,
            (8 | 9, key, _) => own.filter(|(id, _)| id.1 == key).for_each(|(_, note)| {
                note.presses = note.presses.saturating_sub(1);
            }),
            (11, 64, position) => self.sustain[index] = position >= 64,
            (11, 66, position) if self.sostenuto[index] != (position >= 64) => {
                self.sostenuto[index] = position >= 64;
                own.for_each(|(_, note)| note.by_sostenuto = position >= 64 && note.presses > 0);
            }
            (11, 120, _) => self.notes.retain(|id, _| id.0 != channel),
            (11, 121, _) => {
                (self.sustain[index], self.sostenuto[index]) = (false, false);
                own.for_each(|(_, note)| note.by_sostenuto = false);
            }
            (11, 123.., _) => own.for_each(|(_, note)| note.presses = 0),
            _ => {}
        }
        self.notes.retain(|id, note| {
            note.presses > 0 || note.by_sostenuto || self.sustain[usize::from(id.0)]
        });
    }
}

#[test]
fn every_note_of_every_song_ends_when_the_rules_say() {
    let files = std::fs::read_dir(SONGS).expect("the songs: sudo apt-get install openttd-openmsx");
    let paths = files.map(|file| file.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "mid")).collect();
    let (registers, mut notes, mut stolen) = (Patch::default().compile(rate(48_000.0)), 0, 0);
    for path in &paths {
        let song = Song::load(path).unwrap();
        let (mut keyboard, mut model) = (Keyboard::new(Default::default()), Model::default());
        for (seconds, message) in song.messages() {
            keyboard.message(&registers, *message);
            model.play(*message);
            keyboard.states.iter_mut().for_each(|state| state.awake = state.gate);
            let gated = keyboard.states.iter().filter(|state| state.gate);
            let gated: BTreeSet<_> =
                gated.map(|state| (state.key.channel, state.key.note)).collect();
            if model.notes.len() > NOTES {
                model.notes.retain(|id, _| gated.contains(id));
                assert_eq!(model.notes.len(), NOTES);
                stolen += 1;
            }
            assert!(
                model.notes.keys().eq(&gated),
                "{} at {seconds} s: {message:?}",
                path.display()
            );
        }
        notes += song.notes();
    }
    println!("{} songs, {notes} notes, {stolen} stolen", paths.len());
    assert!(paths.len() > 20 && stolen < notes / 10);
}
