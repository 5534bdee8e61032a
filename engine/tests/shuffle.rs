//! Swinging MIDI files.

use gatefold_dsp::Message;
use gatefold_engine::midi_file::{
    Division, END_OF_TRACK, Event, Kind, MidiFile, TEMPO, TIME_SIGNATURE,
};
use gatefold_engine::shuffle::{swing, swing_file};
use gatefold_testkit::recording::patch;
use gatefold_testkit::signal::Random;

const HALF: &str = "shuffler.amount=50";

fn on(tick: u64) -> Event {
    Event { tick, kind: Kind::Channel(Message::note_on(0, 60, 100)) }
}

fn off(tick: u64) -> Event {
    Event { tick, kind: Kind::Channel(Message::note_off(0, 60)) }
}

fn meta(tick: u64, kind: u8, data: &[u8]) -> Event {
    Event { tick, kind: Kind::Meta(kind, data.to_vec()) }
}

/// A file with `ticks` to the quarter note.
fn file(ticks: u16, tracks: &[&[Event]]) -> MidiFile {
    let tracks = tracks.iter().map(|track| track.to_vec()).collect();
    MidiFile { format: 1, division: Division::Metrical(ticks), tracks, other_chunks: Vec::new() }
}

fn swung(mut file: MidiFile, settings: &str) -> Vec<Vec<Event>> {
    swing(&mut file, &patch(settings));
    file.tracks
}

#[test]
fn notes_land_on_the_nearest_tick_to_the_formula() {
    let straight = file(480, &[&[0, 60, 120, 180, 240, 360].map(on)]);
    for (settings, ticks) in [
        (HALF, [0, 90, 180, 210, 240, 420]),
        ("shuffler.amount=33.333 shuffler.circuit=original", [0, 60, 160, 200, 240, 400]),
        ("shuffler.amount=25 shuffler.grid=1/8", [0, 75, 150, 225, 300, 390]),
    ] {
        assert_eq!(swung(straight.clone(), settings), [ticks.map(on)], "{settings}");
    }
}

#[test]
fn at_amount_0_every_event_keeps_its_tick() {
    let busy: Vec<_> =
        (0..999).flat_map(|tick| [off(tick), on(tick), meta(tick, 6, b"x")]).collect();
    let mut same = file(25, &[&busy, &busy]);
    assert_eq!(swing(&mut same, &patch("shuffler.amount=0")), 0);
    assert_eq!(same, file(25, &[&busy, &busy]));
}

#[test]
fn lyrics_and_sysex_follow_their_notes_and_tempo_stays() {
    let sysex = |tick| Event { tick, kind: Kind::SysEx(vec![0x7E, 0xF7]) };
    let (tempo, end) = (meta(130, TEMPO, &[7, 0, 0]), |tick| meta(tick, END_OF_TRACK, &[]));
    let track = [sysex(120), meta(120, 5, b"la"), on(120), tempo.clone(), end(130)];
    let expected = [tempo, sysex(180), meta(180, 5, b"la"), on(180), end(180)];
    assert_eq!(swung(file(480, &[&track]), HALF), [expected]);
}

#[test]
fn the_grid_starts_again_at_each_bar_line_and_each_metre() {
    let metres =
        [meta(0, TIME_SIGNATURE, &[3, 4, 24, 8]), meta(28, TIME_SIGNATURE, &[4, 2, 24, 8])];
    let notes = [0, 4, 8, 10, 12, 16, 20, 24, 26, 28, 32].map(on);
    let tracks = swung(file(16, &[&metres, &notes]), HALF);
    assert_eq!(tracks[1], [0, 6, 8, 10, 12, 18, 20, 24, 26, 28, 34].map(on));
}

#[test]
fn a_grid_line_between_two_ticks_swings_both() {
    let tracks =
        swung(file(50, &[&[on(12)], &[on(13)]]), "shuffler.amount=50 shuffler.circuit=original");
    assert_eq!(tracks, [[on(18)], [on(19)]]);
}

#[test]
fn rounding_neither_swallows_a_note_nor_swaps_two_tracks() {
    for tick in 24..47 {
        let tracks = swung(file(96, &[&[on(tick), off(tick + 1)]]), HALF);
        assert_eq!(tracks[0][1].tick, tracks[0][0].tick + 1);
        let tracks = swung(file(96, &[&[on(tick + 1)], &[off(tick)]]), HALF);
        assert!(tracks[1][0].tick < tracks[0][0].tick);
    }
}

#[test]
fn a_file_swings_on_its_way_through_as_it_does_in_memory() {
    let (mut random, folder) = (Random::new(3), tempfile::tempdir().unwrap());
    let mut track = || {
        let mut tick = 0;
        let events = (0..3000).map(|_| {
            tick += random.below(9) as u64;
            let (tempo, metre) =
                (meta(tick, TEMPO, &[7, 0, 0]), meta(tick, TIME_SIGNATURE, &[5, 3]));
            [on(tick), off(tick), meta(tick, 5, b"la"), tempo, metre][random.below(31) / 6 % 5]
                .clone()
        });
        let mut events: Vec<_> = events.collect();
        events.push(meta(tick, END_OF_TRACK, &[]));
        events
    };
    for format in [1, 2] {
        let mut song = MidiFile { format, ..file(24, &[&track(), &track(), &track()]) };
        let path = folder.path().join("in.mid");
        std::fs::write(&path, song.to_bytes().unwrap()).unwrap();
        let swung = swing_file(&path, &patch(HALF)).unwrap();
        assert_eq!((swung.moved, swung.events), (swing(&mut song, &patch(HALF)), 9003));
        assert!(swung.moved > 100 && MidiFile::parse(&swung.bytes).unwrap() == song);
    }
}

#[test]
fn timecode_files_swing_by_their_tempo() {
    // 1000 ticks a second, and a quarter note of 0.4 s.
    let track = [meta(0, TEMPO, &400_000_u32.to_be_bytes()[1..]), on(100), on(200)];
    let timecode = MidiFile { division: Division::Timecode(25, 40), ..file(1, &[&track]) };
    assert_eq!(swung(timecode, HALF)[0][1..], [on(150), on(200)]);
}

#[test]
fn swing_keeps_its_place_after_a_pickup_bar() {
    let metre =
        [meta(0, TIME_SIGNATURE, &[3, 3, 24, 8]), meta(720, TIME_SIGNATURE, &[4, 2, 24, 8])];
    let song = file(480, &[&metre, &[0, 240, 480, 720, 960].map(on)]);
    let tracks = swung(song, "shuffler.amount=33.3 shuffler.grid=1/8");
    assert_eq!(tracks[1], [80, 240, 560, 720, 1040].map(on));
}

#[test]
fn swing_can_leave_triplets_alone() {
    let song = file(480, &[&[0, 120, 480, 640, 800].map(on)]);
    let kept = swung(song.clone(), &format!("{HALF} shuffler.keep_triplets=on"));
    assert_eq!(kept, [[0, 180, 480, 640, 800].map(on)]);
    assert_ne!(swung(song, HALF), kept);
}
