//! The command line, run as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

use gatefold_dsp::Param;
use gatefold_testkit::tool::checkout;
use gatefold_testkit::{Event, Recording};
use tempfile::TempDir;

/// An A3 for a beat, with CC 71 moving halfway.
const SONG: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x10\0\x90\x39\x64\x30\xB0\x47\x50\x30\x80\x39\0\0\xFF\x2F\0";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("song.mid"), SONG).unwrap();
    folder
}

/// Standard output, or standard error if it fails.
fn gatefold(folder: &Path, arguments: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gatefold"));
    command.current_dir(folder).env("GATEFOLD_PRESETS", folder).args(arguments.split(' '));
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn render_writes_what_the_rack_plays() {
    let folder = folder();
    fs::write(folder.path().join("mine.toml"), "version = 1\n[synth]\nresonance = 60").unwrap();
    gatefold(
        folder.path(),
        "render --patch mine --set synth.level=-3 --midi song.mid --rate 48828.125 -o a.wav",
    )
    .unwrap();

    let mut wav = hound::WavReader::open(folder.path().join("a.wav")).unwrap();
    assert_eq!((wav.spec().sample_rate, wav.spec().channels), (48_828, 2));
    let left: Vec<f32> = wav.samples().step_by(2).map(Result::unwrap).collect();
    let events =
        [(0, Event::on(57, 100)), (12_207, Event::control(71, 80)), (24_414, Event::off(57))];
    assert!(left.len() > 24_414);
    assert!(
        left == Recording::synth(
            48_828.125,
            "synth.resonance=60 synth.level=-3",
            &events,
            left.len()
        )
        .left
    );
}

#[test]
fn tune_names_what_render_played() {
    let folder = folder();
    gatefold(folder.path(), "render --set synth.voice=fpga --midi song.mid -o a.wav").unwrap();
    let studio = gatefold(folder.path(), "tune a.wav").unwrap();
    assert!(studio.lines().count() == 1 && studio.contains("A3"), "{studio}");
    let hz = studio.split(" Hz").next().unwrap().rsplit(' ').next().unwrap();
    assert!((hz.parse::<f64>().unwrap() - 220.0).abs() < 0.025, "{studio}");
    let original = gatefold(folder.path(), "tune a.wav --set tuner.circuit=original").unwrap();
    assert!(original.contains("G3   sharp"), "{original}");
    let strum = gatefold(folder.path(), "tune a.wav --strum --set tuner.view=bass").unwrap();
    assert_eq!(strum, "E1 not heard\nA1 not heard\nD2 not heard\nG2 not heard\n");
    let csv = gatefold(folder.path(), "tune a.wav --csv").unwrap();
    let hz: f64 =
        csv.lines().find_map(|line| line.strip_prefix("0.2000,")).unwrap().parse().unwrap();
    assert!((hz - 220.0).abs() < 0.05, "{hz}");
}

#[test]
fn mistakes_are_named_and_leave_no_file() {
    let folder = folder();
    for (arguments, message) in [
        ("-o a.wav", "nothing to render"),
        ("--midi lost.mid -o a.wav", "lost.mid"),
        ("--audio song.mid -o a.wav", "song.mid: it is a MIDI file"),
        ("--midi song.mid --set synth.cutof=3 -o a.wav", "did you mean `synth.cutoff`?"),
        ("--midi song.mid --set synth.cutoff -o a.wav", "not KEY=VALUE"),
        ("--midi song.mid --rate 7999 -o a.wav", "8000 to 384000 Hz"),
        ("--midi song.mid --block 0 -o a.wav", "--block"),
        ("--midi song.mid --patch lost.toml -o a.wav", "lost.toml"),
        ("--midi song.mid -o a.mp3", "writes .wav or .vgm"),
        ("--midi song.mid -o a.vgm", "synth.voice=chip"),
        ("--midi song.mid -o lost/a.wav", "no folder lost"),
        ("--seconds 20000 -o a.wav", "4 GiB"),
    ] {
        let error = gatefold(folder.path(), &format!("render {arguments}")).unwrap_err();
        assert!(error.contains(message), "{arguments}: {error}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{arguments}");
    }
    gatefold(folder.path(), "render --midi song.mid -o a.wav").unwrap();
    assert!(
        gatefold(folder.path(), "render --audio a.wav -o ./a.wav")
            .unwrap_err()
            .contains("it is the input")
    );
}

#[test]
fn piped_lists_have_one_name_first_on_each_line() {
    let folder = folder();
    fs::write(folder.path().join("mine.toml"), "version = 1\ndescription = \"two\\nlines\"")
        .unwrap();
    let names = |command| -> Vec<String> {
        let list = gatefold(folder.path(), command).unwrap();
        list.lines().map(|line| line.split_whitespace().next().unwrap().to_owned()).collect()
    };
    let (params, presets) = (names("params"), names("presets"));
    assert!(
        params.len() == Param::all().count() && params.iter().all(|key| Param::find(key).is_some())
    );
    assert_eq!([&presets[0], &presets[presets.len() - 1]], ["init", "mine"]);
    assert_eq!(presets.len(), gatefold_engine::presets::factory().len() + 1);
}

#[test]
fn the_reference_page_is_up_to_date() {
    let page =
        fs::read_to_string(checkout().join("docs/parameters.md")).unwrap().replace("\r\n", "\n");
    let generated = gatefold(checkout(), "params --markdown").unwrap();
    assert!(
        page == generated,
        "run `cargo run -p gatefold -- params --markdown > docs/parameters.md`"
    );
}
