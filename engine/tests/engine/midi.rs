use gatefold_dsp::Message;
use gatefold_engine::midi_file::{Kind, MidiFile};
use gatefold_engine::song::Song;
use gatefold_testkit::signal::Random;

const END: &[u8] = &[0, 0xFF, 0x2F, 0];
/// One note of 96 ticks.
const NOTE: &[u8] = &[0, 0x90, 60, 100, 96, 0x80, 60, 0];
/// 60 BPM.
const SLOW: &[u8] = &[0, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40];

fn file(format: u8, division: [u8; 2], tracks: &[&[&[u8]]]) -> Vec<u8> {
    let mut bytes =
        [&b"MThd\0\0\0\x06\0"[..], &[format, 0, tracks.len() as u8], &division].concat();
    for track in tracks.iter().map(|pieces| pieces.concat()) {
        bytes.extend([b"MTrk", &(track.len() as u32).to_be_bytes()[..], &track].concat());
    }
    bytes
}

fn song(bytes: &[u8]) -> Result<Song, String> {
    MidiFile::parse(bytes)
        .and_then(|file| Song::from_file(&file))
        .map_err(|error| format!("{error:#}"))
}

fn times(bytes: &[u8]) -> Vec<f64> {
    song(bytes)
        .unwrap()
        .messages()
        .iter()
        .map(|(seconds, _)| (seconds * 1e6).round() / 1e6)
        .collect()
}

/// Notes under running status, across a meta event, SysEx and a bare clock byte.
fn busy() -> Vec<u8> {
    let track: &[&[u8]] = &[
        &[0, 0x90, 60, 100],
        &[0, 0xFF, 0x01, 2, b'h', b'i', 10, 62, 100],
        &[0, 0xF0, 2, 0x7E, 0xF7, 0x81, 0, 64, 100],
        &[0, 0xF8, 0, 60, 0, 0, 0xC1, 5, 0, 6],
        END,
    ];
    [file(1, [0, 96], &[&[SLOW, END], track]), b"XFIH\0\0\0\x02ok".to_vec()].concat()
}

#[test]
fn tempo_maps_formats_and_timecode_give_the_right_times() {
    assert_eq!(times(&file(0, [0, 96], &[&[NOTE, END]])), [0.0, 0.5]);
    assert_eq!(times(&file(0, [0, 96], &[&[NOTE, SLOW, NOTE, END]])), [0.0, 0.5, 0.5, 1.5]);
    assert_eq!(times(&file(1, [0, 96], &[&[SLOW, END], &[NOTE, END]])), [0.0, 1.0]);
    assert_eq!(times(&file(2, [0, 96], &[&[SLOW, NOTE, END], &[NOTE, END]])), [0.0, 1.0, 1.0, 1.5]);
    assert_eq!(times(&file(0, [-24_i8 as u8, 40], &[&[SLOW, NOTE, END]])), [0.0, 0.1]);
    assert_eq!(times(&file(0, [-29_i8 as u8, 4], &[&[NOTE, END]])), [0.0, 0.8008]);
}

#[test]
fn running_status_outlives_other_events() {
    let song = song(&busy()).unwrap();
    assert_eq!((song.notes(), song.messages().len()), (3, 6));
    assert_eq!(song.messages()[5].1, Message::from_bytes(&[0xC1, 6]).unwrap());
}

#[test]
fn ordinary_oddities_are_read() {
    let plain = file(0, [0, 96], &[&[NOTE, END]]);
    let mut overlong = plain.clone();
    overlong[21] += 9;
    for bytes in [
        [b"RIFF\x30\0\0\0RMIDdata\x22\0\0\0", &plain[..], b"LIST\x04\0\0\0INFO"].concat(),
        [&[0; 128], &plain[..], &[0x1A; 50]].concat(),
        [&plain[..14], b"Junk\0\0\0\x01x", &plain[14..]].concat(),
        file(0, [0, 96], &[&[NOTE]]),
        file(0, [0, 96], &[&[NOTE, END, &[0; 7]]]),
        file(0, [0, 96], &[&[END, NOTE, END]]),
        overlong,
    ] {
        assert_eq!(times(&bytes), [0.0, 0.5], "{bytes:x?}");
    }
}

/// Two tracks of three notes, the second under running status. Their headers are at 14 and 50.
fn two_tracks() -> Vec<u8> {
    let running: &[u8] = &[0, 0x91, 40, 90, 9, 40, 0, 9, 41, 90, 9, 41, 0, 9, 42, 90, 9, 42, 0];
    file(1, [0, 96], &[&[NOTE, NOTE, NOTE, END], &[running, END]])
}

/// Fails unless `bytes` hold the messages of [`two_tracks`], and a warning says `words`.
#[track_caller]
fn assert_repaired(bytes: &[u8], words: &str) {
    let (file, warnings) = MidiFile::parse_with_warnings(bytes)
        .unwrap_or_else(|error| panic!("{error:#}: {bytes:02x?}"));
    let (played, whole) = (Song::from_file(&file).unwrap(), song(&two_tracks()).unwrap());
    assert_eq!((played.messages(), played.notes()), (whole.messages(), 6), "{bytes:02x?}");
    assert!(warnings.iter().any(|each| each.contains(words)), "{warnings:?}: {bytes:02x?}");
}

fn spliced(range: std::ops::Range<usize>, with: &[u8]) -> Vec<u8> {
    let mut bytes = two_tracks();
    bytes.splice(range, with.iter().copied());
    bytes
}

#[test]
fn every_note_plays_whatever_the_lengths_claim() {
    assert_eq!(MidiFile::parse_with_warnings(&two_tracks()).unwrap().1, [""; 0]);
    for length in (0..120).chain([28 << 24, 0x7FFF_FFFF, u32::MAX]) {
        for (at, right, words) in
            [(4, 6, "header claims"), (18, 28, "track 1"), (54, 23, "track 2")]
        {
            if length != right {
                assert_repaired(&spliced(at..at + 4, &length.to_be_bytes()), words);
            }
        }
        let mut both = spliced(18..22, &length.to_be_bytes());
        both[54..58].fill(0xFF);
        assert_repaired(&both, "claims");
    }
}

#[test]
fn every_note_plays_whatever_the_count_claims() {
    for count in [0_u16, 1, 3, 0xFFFF] {
        assert_repaired(&spliced(10..12, &count.to_be_bytes()), "tracks");
    }
}

#[test]
fn every_note_plays_whatever_lies_between_the_tracks() {
    for at in [14, 50, 81] {
        for fill in [0, 0x1A, 0xFF, b' '] {
            for length in [1, 2, 3, 4, 8, 9, 5000] {
                assert_repaired(&spliced(at..at, &vec![fill; length]), "padding");
            }
        }
        for junk in [&b"Sequenced by me\r\n"[..], b"Junk\0\0\x40\0x", b"\xDE\xAD\xBE\xEF", b"*"] {
            assert_repaired(&spliced(at..at, junk), "skipped");
        }
    }
    assert_repaired(&spliced(0..0, &[7; 5000]), "skipped");
    // A chunk whose length takes in the next track, in part or whole.
    for length in [9, 31] {
        assert_repaired(&spliced(50..50, &[b"Junk\0\0\0", &[length][..]].concat()), "skipped");
    }
}

#[test]
fn every_note_plays_wherever_the_end_of_track_is() {
    // Each case is tried with the length that it had, and with its true one.
    for (range, with, words) in [
        (46..50, &[][..], "track 1"),
        (46..50, &[0x1A; 6], "track 1"),
        (46..47, &[], "track 1"),
        (47..50, &[], "track 1"),
        (30..30, END, "goes on after its end"),
        (30..30, &[END, &[0; 10]].concat(), "goes on after its end"),
    ] {
        let mut bytes = spliced(range, with);
        assert_repaired(&bytes, words);
        bytes[21] = (bytes.len() - 53) as u8;
        assert_repaired(&bytes, words);
    }
    assert_repaired(&spliced(49..50, &[]), "track 1 claims");
    assert_repaired(&spliced(65..65, END), "goes on after its end");
    for length in 77..81 {
        assert_repaired(&two_tracks()[..length], "track 2");
    }
    let mut signed = spliced(77..81, b"Made with a sequencer");
    signed[57] = 19;
    assert_repaired(&signed, "skipped");
}

#[test]
fn data_that_looks_like_a_track_stays_data() {
    let header = b"MTrk\0\0\0\x04\0\xFF\x2F\0";
    let (text, sysex) = ([&[0, 0xFF, 1, 12], &header[..]], [&[0, 0xF0, 12], &header[..]]);
    let notes = [&[0, 0x90, 60, 100][..], b"MTrk", &[60, 0]].concat();
    let tracks = file(0, [0, 96], &[&[&text.concat(), &sysex.concat(), &notes, END]]);
    let bytes = [&tracks[..14], b"Junk\0\0\0\x0C", header, &tracks[14..]].concat();
    let (file, warnings) = MidiFile::parse_with_warnings(&bytes).unwrap();
    assert_eq!((file.tracks.len(), file.tracks[0].len(), warnings), (1, 6, vec![]));
}

/// Fuzzing found this: a valid track, refused because its messages spell a header.
#[test]
fn messages_that_spell_a_header_stay_messages() {
    for spelling in [&b"\0\xE0MTrk\0\x10\x01\x02"[..], b"\0\xE0\0\0MTrk\0\0"] {
        let bytes = file(1, [0, 96], &[&[spelling, NOTE, END], &[NOTE, END]]);
        let (file, warnings) = MidiFile::parse_with_warnings(&bytes).unwrap();
        assert_eq!((file.tracks[0].len(), file.tracks[1].len(), warnings), (6, 3, vec![]));
    }
}

#[test]
fn odd_meta_events_keep_their_bytes_and_escaped_notes_play() {
    let odd: &[u8] = &[0, 0xFF, 0x59, 1, 3, 0, 0xFF, 0x51, 4, 7, 0xA1, 0x20, 9];
    let smpte: &[u8] = &[0, 0xFF, 0x54, 5, 99, 99, 99, 99, 99];
    let escaped: &[u8] = &[0, 0xF7, 5, 0x90, 64, 90, 67, 90];
    let bytes = file(0, [0, 96], &[&[odd, smpte, escaped, NOTE, END]]);
    assert_eq!(MidiFile::parse(&bytes).unwrap().to_bytes().unwrap(), bytes);
    assert_eq!(song(&bytes).unwrap().notes(), 3);
}

#[test]
fn no_cut_loses_a_note_in_silence() {
    let bytes = two_tracks();
    for length in 4..bytes.len() - 1 {
        let said = match MidiFile::parse_with_warnings(&bytes[..length]) {
            Ok((_, warnings)) => warnings.concat(),
            Err(error) => format!("{error:#}"),
        };
        assert!(said.contains("cut short"), "at {length}: {said}");
    }
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    let bytes = file(1, [0, 96], &[&[SLOW, END], &[NOTE, NOTE, END]]);
    // Without only the last byte, it is known to have ended.
    for length in 4..bytes.len() - 1 {
        assert!(song(&bytes[..length]).unwrap_err().contains("cut short"), "at {length}");
    }
}

#[test]
fn a_song_of_days_is_refused() {
    let error = song(&file(0, [0, 96], &[&[&[0xFF, 0xFF, 0xFF, 0x7F], &END[1..]]])).unwrap_err();
    assert_eq!(error, "it lasts 388.4 hours, and the limit is 6");
}

#[test]
fn a_written_file_reads_the_same_here_and_in_midly() {
    let file = MidiFile::parse(&busy()).unwrap();
    let bytes = file.to_bytes().unwrap();
    assert_eq!(MidiFile::parse(&bytes).unwrap(), file);
    assert_eq!(file.other_chunks, [(*b"XFIH", b"ok".to_vec())]);

    let theirs = midly::Smf::parse(&bytes).unwrap();
    let mut tick = 0;
    assert_eq!(theirs.tracks[1].len(), file.tracks[1].len());
    for (theirs, ours) in theirs.tracks[1].iter().zip(&file.tracks[1]) {
        tick += u64::from(theirs.delta.as_int());
        assert_eq!(tick, ours.tick);
        assert_eq!(
            matches!(theirs.kind, midly::TrackEventKind::Midi { .. }),
            matches!(ours.kind, Kind::Channel(_))
        );
    }
}

#[test]
fn the_transport_follows_tempo_and_metre() {
    let seven_eight: &[u8] = &[0, 0xFF, 0x58, 4, 7, 3, 24, 8];
    let song = song(&file(0, [0, 96], &[&[NOTE, SLOW, seven_eight, END]])).unwrap();
    let at = |frame| {
        let (transport, next) = song.transport(frame, 1000.0);
        (transport.tempo.unwrap(), transport.position.unwrap(), transport.bar_start.unwrap(), next)
    };
    // The first bar is one beat long, and so is the end of a bar of 7/8.
    assert_eq!(
        [0, 500, 4000].map(at),
        [(120.0, 0.0, -2.5, 500), (60.0, 1.0, 1.0, 4000), (60.0, 4.5, 4.5, 7500)]
    );
}

#[test]
fn damaged_bytes_are_refused_or_read_as_a_valid_file() {
    let mut random = Random::new(7);
    let mut read = 0;
    for _ in 0..20_000 {
        let mut bytes = busy();
        for _ in 0..=random.below(4) {
            let index = random.below(bytes.len());
            bytes[index] = [0, 0x80, 0xFF, random.bits() as u8][random.below(4)];
        }
        let Ok(file) = MidiFile::parse(&bytes) else { continue };
        read += 1;
        assert_eq!(MidiFile::parse(&file.to_bytes().unwrap()).unwrap(), file);
        if let Ok(song) = Song::from_file(&file) {
            assert!(
                song.messages().is_sorted_by(|a, b| a.0 <= b.0)
                    && song.transport(99, 8000.0).1 > 99
            );
        }
    }
    assert!((1000..19_000).contains(&read), "{read} were read");
}
