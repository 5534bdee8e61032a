//! Every factory preset is played, with what its category is played with.

use std::f64::consts::TAU;

use gatefold_dsp::{Entry, Message, Module, Param, Patch};
use gatefold_engine::presets::{self, Preset};
use gatefold_engine::render::Job;
use gatefold_engine::song::Song;
use gatefold_testkit::measure::{db, peak, tone};
use gatefold_testkit::rate;

const RATE: f64 = 48_000.0;
/// The loudness of every instrument preset at velocity 100, in LUFS.
const TARGET: f64 = -18.0;
/// A drum is too short to have a loudness, so this is its peak at velocity 127, in dBFS.
const DRUM_PEAK: f64 = -5.0;

/// The loudest 400 ms, in LUFS. The weighting is ITU-R BS.1770's, at 48 kHz.
fn loudness(channels: &[Vec<f32>; 2]) -> f64 {
    const SHELF: [f64; 5] =
        [1.535_124_86, -2.691_696_19, 1.198_392_81, -1.690_659_29, 0.732_480_77];
    const HIGH_PASS: [f64; 5] = [1.0, -2.0, 1.0, -1.990_047_45, 0.990_072_25];
    let biquad = |[b0, b1, b2, a1, a2]: [f64; 5]| {
        move |state: &mut [f64; 2], x: f64| {
            let y = b0 * x + state[0];
            *state = [b1 * x - a1 * y + state[1], b2 * x - a2 * y];
            Some(y)
        }
    };
    let [left, right] = channels.each_ref().map(|samples| {
        let samples = samples.iter().map(|&sample| f64::from(sample));
        samples.scan([0.0; 2], biquad(SHELF)).scan([0.0; 2], biquad(HIGH_PASS))
    });
    let powers: Vec<_> = left.zip(right).map(|(left, right)| left * left + right * right).collect();
    let windows = powers.windows(19_200).step_by(2400);
    let loudest = windows.map(|window| window.iter().sum::<f64>() / 19_200.0).fold(0.0, f64::max);
    10.0 * loudest.log10() - 0.691
}

/// Two notes or chords of a second each.
fn phrase(preset: &Preset, velocity: u8) -> Song {
    let is = |key, choice| {
        let param = Param::named(key);
        param.format(preset.patch.get(param)) == choice
    };
    let chords: [&[u8]; 2] = if preset.category == "Bass" || preset.patch.is_on(Module::Sequencer) {
        [&[36], &[43]]
    } else if is("synth.chip_mode", "drums") {
        [&[24], &[25]]
    } else if preset.patch.is_on(Module::Arpeggiator)
        || is("synth.mode", "poly") && !is("synth.voice", "fpga")
    {
        [&[48, 55, 60, 64], &[53, 57, 60, 67]]
    } else {
        [&[60], &[67]]
    };
    let root = preset.patch.get(Param::named("sequencer.root")) as u8;
    let notes = [0.0, 1.0].into_iter().zip(chords).flat_map(|(start, notes)| {
        notes.iter().flat_map(move |note| {
            let note = note + root - 36;
            [
                (start, Message::note_on(0, note, velocity)),
                (start + 0.95, Message::note_off(0, note)),
            ]
        })
    });
    Song::new(notes.collect(), 120.0)
}

fn play(patch: &Patch, song: Song) -> [Vec<f32>; 2] {
    let mut job = Job::new(patch.clone(), rate(RATE));
    (job.song, job.tail_seconds) = (Some(song), 0.5);
    job.collect().unwrap()
}

/// Four plucked strings, whose upper partials die first. It peaks near −12 dBFS.
fn strings() -> Vec<f32> {
    let pluck = |hz: f64, seconds: f64| -> f64 {
        let partial = |n: f64| (TAU * hz * n * seconds).sin() * (-seconds * (1.0 + n)).exp() / n;
        (1..=16).map(|n| partial(n.into())).sum()
    };
    let notes = [110.0, 146.83, 196.0, 329.63].into_iter();
    notes
        .flat_map(|hz| (0..24_000).map(move |n| 0.15 * pluck(hz, f64::from(n) / RATE) as f32))
        .collect()
}

fn check_levels(levels: Vec<(&str, f64)>, least: usize) {
    assert!(levels.len() >= least);
    let astray: Vec<_> = levels.iter().filter(|(_, error)| !(-1.5..1.5).contains(error)).collect();
    assert!(astray.is_empty(), "decibels from their level: {astray:.1?}");
}

#[test]
fn instruments_are_level_matched_and_unclipped() {
    let instruments = presets::factory().iter().filter(|preset| preset.patch.is_on(Module::Synth));
    let levels = instruments.map(|preset| {
        let hardest = peak(&play(&preset.patch, phrase(preset, 127)).concat());
        assert!(db(hardest) < -1.0, "{} peaks at {:.1} dBFS", preset.name, db(hardest));
        let error = match preset.category.as_str() {
            "Drum" => db(hardest) - DRUM_PEAK,
            _ => loudness(&play(&preset.patch, phrase(preset, 100))) - TARGET,
        };
        (preset.name.as_str(), error)
    });
    check_levels(levels.collect(), 80);
}

fn chords(chords: &[&[u8]], velocity: u8, seconds: f64) -> Song {
    let notes = (0..).zip(chords).flat_map(|(index, notes)| {
        let start = f64::from(index) * seconds;
        notes.iter().flat_map(move |&note| {
            let end = start + 0.9 * seconds;
            [(start, Message::note_on(0, note, velocity)), (end, Message::note_off(0, note))]
        })
    });
    Song::new(notes.collect(), 120.0)
}

/// The defaults of `init` are frozen.
#[test]
fn two_hands_at_full_force_stay_under_full_scale() {
    let presets = presets::factory_for(Entry::Instrument).filter(|it| it.name != presets::INIT);
    let peaks = presets.map(|preset| {
        let chord = chords(&[&[36, 48, 55, 60, 64, 67, 72, 76]], 127, 1.5);
        (&preset.name, db(peak(&play(&preset.patch, chord).concat())))
    });
    let faults: Vec<_> = peaks.filter(|(_, peak)| !(-60.0..0.0).contains(peak)).collect();
    assert!(faults.is_empty(), "these peak at such dBFS: {faults:?}");
}

#[test]
fn a_pads_bass_stays_in_the_centre_and_a_bass_plays_every_note_alike() {
    let named = |name| presets::open(name).unwrap().patch;
    let [left, right] = play(&named("warm-pad"), chords(&[&[36, 64, 67], &[41, 65, 69]], 100, 2.0));
    for (hz, start) in [(65.41, 48_000), (87.31, 144_000)] {
        let [left, right] =
            [&left, &right].map(|side| tone(&side[start..][..24_000], hz, RATE).norm());
        assert!(left > 0.001 && db(left / right).abs() < 1.0, "{hz} Hz: {left} and {right}");
    }
    let [line, _] = play(&named("rubber-bass"), chords(&[&[36_u8][..]; 40], 100, 0.25));
    let levels =
        line.chunks(12_000).take(40).map(|note| db(tone(&note[..9600], 65.41, RATE).norm()));
    let (least, most) =
        levels.fold((0.0, -99.0), |(least, most), it| (it.min(least), it.max(most)));
    assert!(least > -50.0 && most - least < 1.5, "from {least} to {most} dB");
}

#[test]
fn effects_change_the_sound_and_keep_its_level() {
    let (folder, input) = (tempfile::tempdir().unwrap(), strings());
    let dry = [input.clone(), input.clone()];
    let effects = presets::factory().iter().filter(|preset| preset.entry() == Entry::Effect);
    let levels = effects.map(|preset| {
        let mut job = Job::new(preset.patch.clone(), rate(RATE));
        job.audio = Some(crate::audio::reader(&folder.path().join("in.wav"), &input, RATE, RATE));
        job.tail_seconds = 0.5;
        let wet = job.collect().unwrap();
        let change: Vec<_> = wet[0].iter().zip(&input).map(|(wet, dry)| wet - dry).collect();
        assert!(peak(&change) > 0.02 && peak(&wet.concat()) < 0.9, "{}", preset.name);
        (preset.name.as_str(), loudness(&wet) - loudness(&dry))
    });
    // Scores are taken on this one, so it is at unity gain and shows the vocoder's own loss.
    check_levels(levels.filter(|(name, _)| *name != "octave-down-original").collect(), 12);
}

#[test]
fn grooves_delay_the_off_beat() {
    let grooves: Vec<_> = presets::factory()
        .iter()
        .filter(|preset| preset.entry() == Entry::Shuffle)
        .filter(|preset| !preset.patch.is_on(Module::Arpeggiator))
        .collect();
    assert!(!grooves.is_empty());
    for preset in grooves {
        let mut patch = preset.patch.clone();
        patch.set(Param::named("synth.on"), 1.0).unwrap();
        let delay = |seconds| {
            let notes = [(seconds, Message::note_on(0, 60, 100)), (0.5, Message::note_off(0, 60))];
            let [left, _] = play(&patch, Song::new(notes.to_vec(), 120.0));
            left.iter().position(|&sample| sample != 0.0).unwrap() as f64 / RATE - seconds
        };
        assert!(delay(0.0) < 0.002 && delay(0.125).max(delay(0.25)) > 0.015, "{}", preset.name);
    }
}

#[test]
fn each_is_described_and_unlike_the_others() {
    let presets = presets::factory();
    assert!(presets.len() >= 120);
    for (index, preset) in presets.iter().enumerate() {
        assert!(!preset.category.is_empty() && !preset.description.is_empty(), "{}", preset.name);
        let mut changes = preset.patch.changes();
        assert!(changes.all(|(param, _)| !param.is_setup()) || preset.category == "Published");
        assert!(
            presets[..index].iter().all(|other| other.patch != preset.patch),
            "{}",
            preset.name
        );
    }
}
