//! What `render` makes of channels, drums and tunings.

use std::fs;
use std::path::Path;
use std::process::Command;

use gatefold_dsp::Message;
use gatefold_testkit::measure::{peak, tone};
use gatefold_testkit::midi_cases::{self, SETTINGS, registered};

const RATE: f64 = 48_000.0;

/// A MIDI file with a sixteenth at 120 BPM for each step, and one more at the end.
fn song(steps: &[Vec<Message>]) -> Vec<u8> {
    let mut track = Vec::new();
    for step in steps {
        step.iter().for_each(|message| track.extend([&[0], message.bytes()].concat()));
        track.extend([24, 0xFF, 6, 0]);
    }
    track.extend([24, 0xFF, 0x2F, 0]);
    [&b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk"[..], &(track.len() as u32).to_be_bytes(), &track]
        .concat()
}

/// The left channel, if it succeeds, and what it said.
fn render(folder: &Path, steps: &[Vec<Message>], more: &[&str]) -> (Option<Vec<f32>>, String) {
    fs::write(folder.join("in.mid"), song(steps)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_gatefold"));
    command.current_dir(folder).args(["render", "--midi", "in.mid", "-o", "out.wav"]).args(more);
    let output = command.args(SETTINGS.split(' ').flat_map(|it| ["--set", it])).output().unwrap();
    let left = output.status.success().then(|| {
        let mut wav = hound::WavReader::open(folder.join("out.wav")).unwrap();
        let mut left: Vec<f32> = wav.samples().step_by(2).map(Result::unwrap).collect();
        left.resize(RATE as usize, 0.0);
        left
    });
    (left, String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn each_case_has_its_right_result() {
    let folder = tempfile::tempdir().unwrap();
    for case in midi_cases::all() {
        let (left, said) = render(folder.path(), &case.steps, &[]);
        case.check(&left.expect(&said), RATE);
    }
}

#[test]
fn drums_are_left_out_unless_they_are_alone_chosen_or_in_a_zone() {
    let folder = tempfile::tempdir().unwrap();
    let (bass, drum) = (Message::note_on(0, 45, 127), Message::note_on(9, 76, 127));
    for (messages, more, is_heard) in [
        (vec![bass, drum], &[][..], false),
        (vec![drum], &[], true),
        (vec![bass, drum], &["--set", "rack.channel=10"], true),
        ([registered(0, 6, 15), vec![bass, drum]].concat(), &[], true),
    ] {
        let (left, said) = render(folder.path(), &[messages], more);
        let left = &left.expect(&said)[2000..10_000];
        assert!(peak(left) > 0.01);
        assert_eq!(
            (tone(left, 659.26, RATE).norm() > 0.01, said.contains("drum")),
            (is_heard, !is_heard),
            "{said}"
        );
    }
}

#[test]
fn a_scale_retunes_the_keys_and_a_bad_one_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let key = [vec![Message::note_on(0, 61, 127)]];
    fs::write(folder.path().join("fifths.scl"), "Fifths\n1\n3/2\n").unwrap();
    let (left, said) = render(folder.path(), &key, &["--tuning", "fifths.scl"]);
    assert!(tone(&left.expect(&said)[2000..10_000], 1.5 * 261.626, RATE).norm() > 0.02);

    fs::write(folder.path().join("fifths.scl"), "Fifths\n1\nthree\n").unwrap();
    let (left, said) = render(folder.path(), &key, &["--tuning", "fifths.scl"]);
    assert!(left.is_none() && said.contains("fifths.scl") && said.contains("line 3"), "{said}");
}
