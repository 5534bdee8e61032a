use gatefold_engine::tuner::{self, Note};
use gatefold_testkit::measure::cents;
use gatefold_testkit::patch;
use gatefold_testkit::signal::{Random, mixed, noise, pluck, sine};

/// One second of harmonics at these amplitudes.
fn note(hz: f64, amplitudes: &[f64], rate: f64) -> Vec<f32> {
    let mut sum = vec![0.0; rate as usize];
    for (number, &amplitude) in (1..).zip(amplitudes) {
        let hz = hz * f64::from(number);
        let partial = sine(hz, if hz < rate / 2.0 { amplitude } else { 0.0 }, rate, sum.len());
        sum.iter_mut().zip(partial).for_each(|(sum, sample)| *sum += sample);
    }
    sum
}

/// The frequency on show after every 10 ms.
fn heard(input: &[f32], rate: f64, settings: &str) -> Vec<Option<f64>> {
    let folder = tempfile::tempdir().unwrap();
    let mut audio = crate::audio::reader(&folder.path().join("in.wav"), input, rate, rate);
    let mut readings = Vec::new();
    let show = |_, heard: tuner::Heard| {
        readings.push(heard.hz());
        Ok(())
    };
    tuner::listen(&mut audio, &patch(settings), show).unwrap();
    readings
}

fn assert_shows(readings: &[Option<f64>], hz: f64, tolerance: f64) {
    let is_right =
        |reading: &Option<f64>| reading.is_some_and(|shown| cents(shown, hz).abs() < tolerance);
    assert!(!readings.is_empty() && readings.iter().all(is_right), "{hz} Hz: {readings:?}");
}

#[test]
fn it_reads_a0_to_c8_within_a_tenth_of_a_cent_at_any_rate() {
    for rate in [8000.0, 44_100.0, 192_000.0] {
        for hz in [27.5, 29.2, 30.868, 82.1, 441.3, 1318.5, 1396.0, 2093.0, 4186.0] {
            if hz > 0.4 * rate {
                continue;
            }
            for amplitudes in [&[0.2][..], &[0.1, 0.1, 0.05, 0.03]] {
                // It takes some twelve periods.
                let settled = if hz < 29.0 { 50 } else { 40 };
                assert_shows(&heard(&note(hz, amplitudes, rate), rate, "")[settled..], hz, 0.1);
            }
        }
    }
}

#[test]
fn a_low_e_with_its_fundamental_20_db_down_is_e2() {
    let readings = heard(&note(82.41, &[0.01, 0.1, 0.1, 0.1], 48_000.0), 48_000.0, "");
    assert_shows(&readings[15..], 82.41, 1.0);
}

#[test]
fn it_follows_slurs_with_no_new_attack() {
    let pitches = [220.0, 233.0, 466.0, 311.0, 156.0];
    let slurs = pitches.map(|hz| note(hz, &[0.1, 0.08, 0.05, 0.02], 48_000.0)).concat();
    for (readings, hz) in heard(&slurs, 48_000.0, "").chunks(100).zip(pitches) {
        assert_shows(&readings[25..], hz, 3.0);
    }
}

#[test]
fn noise_and_quiet_hum_show_nothing_but_a_quiet_g1_reads() {
    let quiet = [0.005, 0.002, 0.003];
    for input in [
        noise(1, 0.3, 96_000),
        vec![0.25; 48_000],
        note(50.0, &quiet, 48_000.0),
        note(60.05, &quiet, 48_000.0),
    ] {
        assert!(heard(&input, 48_000.0, "").iter().all(Option::is_none));
    }
    let g1 = note(49.0, &quiet, 48_000.0);
    assert_shows(&heard(&g1, 48_000.0, "")[30..], 49.0, 0.2);
    assert!(heard(&g1, 48_000.0, "tuner.gate=-40").iter().all(Option::is_none));
}

#[test]
fn it_recovers_from_samples_that_are_not_numbers() {
    let input =
        [[f32::NAN, f32::INFINITY, 1e30, -1e30].repeat(500), note(196.0, &[0.1, 0.05], 48_000.0)]
            .concat();
    assert_shows(&heard(&input, 48_000.0, "")[70..], 196.0, 0.5);
}

#[test]
fn each_view_names_the_note() {
    for (settings, hz, name, off) in [
        ("", 446.0, "A4", 23.4),
        ("tuner.reference=415", 415.0, "A4", 0.0),
        ("tuner.view=guitar", 73.416, "E2", -200.0),
        ("tuner.view=drop-d", 73.416, "D2", 0.0),
        ("tuner.view=dadgad", 246.94, "A3", 200.0),
        ("tuner.view=half-step-down", 77.782, "D#2", 0.0),
        ("tuner.view=bass", 41.203, "E1", 0.0),
        ("tuner.instrument=seven-string", 61.735, "B1", 0.0),
        ("tuner.view=bass tuner.instrument=violin", 659.26, "E5", 0.0),
        ("tuner.view=b-flat", 233.08, "C4", 0.0),
        ("tuner.view=e-flat", 155.56, "C4", 0.0),
    ] {
        let note = Note::nearest(hz, &patch(settings));
        assert!(note.name == name && (note.cents - off).abs() < 0.1, "{settings}: {note:?}");
    }
}

const RATE: f64 = 48_000.0;
const ORDINARY: [f64; 2] = [6e-5, 1.0];

fn pitch(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

#[test]
fn the_newest_string_wins_over_ringing_ones() {
    let mut random = Random::new(1);
    for notes in [&[40, 45, 50, 55, 59, 64][..], &[64, 59, 55, 50, 45, 40], &[28, 33, 38, 43]] {
        let pitches: Vec<_> = notes
            .iter()
            .map(|&note| pitch(f64::from(note) - 0.01 * f64::from(note % 13)))
            .collect();
        let plucks = pitches.iter().map(|&hz| pluck(&mut random, hz, ORDINARY, RATE, 240_000));
        let input = mixed((0..).step_by(48_000).zip(plucks), 48_000 * notes.len());
        for (readings, hz) in heard(&input, RATE, "").chunks(100).zip(pitches) {
            assert_shows(&readings[35..], hz, 8.0);
            assert_shows(&readings[90..], hz, 3.0);
        }
    }
}

#[test]
fn a_string_that_is_plucked_again_keeps_its_name() {
    let mut random = Random::new(5);
    for hz in [82.1, 196.4, 330.0] {
        let gains = [1.0, 0.4, 0.9, 0.5, 0.5, 1.0, 0.3, 0.6];
        let again = |gain: f32| {
            pluck(&mut random, hz, ORDINARY, RATE, 33_600).into_iter().map(move |it| gain * it)
        };
        let input: Vec<_> = gains.into_iter().flat_map(again).collect();
        for readings in heard(&input, RATE, "").chunks(70) {
            assert!(
                readings[5..].iter().flatten().all(|&shown| cents(shown, hz).abs() < 50.0),
                "{readings:?}"
            );
            assert_shows(&readings[35..], hz, 1.0);
        }
    }
}

#[test]
fn it_names_stiff_and_bright_strings_with_an_offset() {
    let mut random = Random::new(2);
    for (string, lowest) in
        [([6e-4, 1.0], 21), ([4e-4, 0.4], 21), ([1.5e-4, 0.0], 21), ([2e-3, 0.7], 45)]
    {
        for hz in (lowest..100).step_by(11).map(|note| pitch(note.into())) {
            let note = mixed([(4800, pluck(&mut random, hz, string, RATE, 38_400))], 38_400);
            let input: Vec<_> = note.iter().map(|sample| sample + 0.2).collect();
            assert_shows(&heard(&input, RATE, "")[50..], hz, 2.0);
        }
    }
}

/// What is read of a strum of these pitches.
fn strummed(random: &mut Random, notes: &[f64], settings: &str) -> Vec<Option<Note>> {
    let gap = 200 + random.below(1800);
    let plucks = notes.iter().map(|&note| pluck(random, pitch(note), ORDINARY, RATE, 96_000));
    let input = mixed((9600..).step_by(gap).zip(plucks), 130_000);
    let folder = tempfile::tempdir().unwrap();
    let mut audio = crate::audio::reader(&folder.path().join("in.wav"), &input, RATE, RATE);
    tuner::strum(&mut audio, &patch(settings)).unwrap()
}

#[test]
fn a_strum_gives_each_string_within_two_cents() {
    let mut random = Random::new(3);
    let views = ["chromatic", "guitar", "drop-d", "dadgad", "half-step-down", "bass", "bass-5"];
    let views = views.map(|view| format!("tuner.view={view}"));
    let instruments =
        ["seven-string", "ukulele", "violin"].map(|it| format!("tuner.instrument={it}"));
    for settings in views.iter().chain(&instruments) {
        for spread in [0.0, 0.3, 0.3] {
            let strings = tuner::strummed_strings(&patch(settings));
            let mut off = || spread * (random.below(2001) as f64 / 1000.0 - 1.0);
            let notes: Vec<_> = strings.iter().map(|&string| f64::from(string) + off()).collect();
            let read = strummed(&mut random, &notes, settings);
            let is_right = |(read, note): (&Option<Note>, &f64)| {
                read.as_ref().is_some_and(|it| {
                    (it.cents - 100.0 * (note - f64::from(it.sounding))).abs() < 2.0
                })
            };
            assert!(
                read.len() == notes.len() && read.iter().zip(&notes).all(is_right),
                "{notes:?}: {read:?}"
            );
        }
    }
}

#[test]
fn a_strings_partials_are_not_taken_for_other_strings() {
    for (string, note) in [40.1, 44.9, 50.0].into_iter().enumerate() {
        let read = strummed(&mut Random::new(4), &[note], "");
        let heard: Vec<_> = read.iter().flatten().map(|note| note.string).collect();
        assert_eq!(heard, [Some(string)]);
    }
    assert!(strummed(&mut Random::new(4), &[], "").iter().all(Option::is_none));
}
