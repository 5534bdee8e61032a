//! Unison, sync, FM, ring modulation, `high` quality, the singing filter and tunings.

use gatefold_dsp::{Entry, Rack, Tuning};
use gatefold_testkit::measure::{cents, db, frequency, peak, rms, roughness, spectrum};
use gatefold_testkit::{patch, rate};

use crate::*;

const SINES: &str = "synth.osc1_sine=on synth.osc2_sine=on synth.osc2_detune=0";

/// The power below 20 kHz that is at no harmonic of `note`, against that at the harmonics.
fn aliases_db(settings: &str, note: u8) -> f64 {
    let samples = held(RATE, settings, note, 1.0);
    let (hz, mut powers) = (note_hz(note.into()), [0.0; 2]);
    for (bin, amplitude) in spectrum(&samples).into_iter().enumerate().take(20_000).skip(20) {
        let distance = (bin as f64 - hz * (bin as f64 / hz).round()).abs();
        powers[usize::from(distance > 12.0)] += amplitude * amplitude;
    }
    db((powers[1] / powers[0]).sqrt())
}

#[test]
fn at_high_quality_the_top_end_is_clean_and_whole() {
    let high = "synth.quality=high synth.filter_envelope=8 synth.filter_sustain=100";
    for note in [72, 96, 108] {
        let aliases = aliases_db(high, note);
        println!("saw at note {note}: {aliases:.0} dB");
        assert!(aliases < -85.0 && aliases_db("", note) > -70.0, "{note}: {aliases}");
    }
    let saw = held(RATE, high, 72, 0.5);
    let harmonic = |n: f64| n * tone(&saw, n * note_hz(72.0), RATE).norm();
    assert_near(db(harmonic(36.0) / harmonic(1.0)), 0.0, 0.5, "the treble at 18.8 kHz");
    let synced =
        format!("{high} synth.osc1_level=0 synth.osc2_level=100 synth.sync=on synth.osc2_tune=17");
    assert!(aliases_db(&synced, 72) < -75.0 && aliases_db(&synced, 96) < -60.0);
}

#[test]
fn unison_is_as_loud_as_one_voice_and_its_defaults_are_wide_and_detuned() {
    let take = |count| {
        Recording::synth(
            RATE,
            &format!("{PLAIN} synth.unison={count}"),
            &[(0, Event::on(69, 127))],
            at(2.0),
        )
    };
    let one = take(1);
    for count in 2..=7 {
        let many = take(count);
        assert_near(db(rms(&many.left) / rms(&one.left)), 0.0, 3.0, "the level");
        let side: Vec<_> =
            many.left.iter().zip(&many.right).map(|(left, right)| left - right).collect();
        assert!(rms(&side) > 0.25 * rms(&many.left), "{count} voices are narrow");
        let bins = spectrum(&many.left);
        let near = &bins[8400..9200];
        let top = near.iter().copied().fold(0.0, f64::max);
        let is_line = |three: &&[f64]| three[1] > three[0].max(three[2]).max(top / 10.0);
        assert_eq!(near.windows(3).filter(is_line).count(), count, "lines at the tenth harmonic");
    }
}

#[test]
fn unison_takes_no_polyphony() {
    let keys: Vec<_> = (0..16).map(|key| (0, Event::on(48 + 2 * key, 127))).collect();
    let chord = play(&format!("{SINES} synth.unison=7 synth.unison_detune=1"), &keys, 0.5);
    assert!((0..16).all(|key| level_of(&chord, 48 + 2 * key) > 0.005));
}

#[test]
fn fm_and_ring_modulation_make_their_sidebands() {
    let (carrier, modulator) = (note_hz(93.0), note_hz(69.0));
    let line = |settings: &str, order: f64| {
        let samples = held(RATE, &format!("{SINES} synth.osc2_tune=-24 {settings}"), 93, 0.2);
        tone(&samples, carrier + order * modulator, RATE).norm()
    };
    assert!(line("", 0.0) > 0.9 * FULL && line("", 1.0) < 1e-5 && line("", 4.0) < 1e-4);
    // The Bessel functions of 15 % of two cycles.
    for (order, level) in [(0.0, 0.290), (-1.0, 0.581), (1.0, 0.581), (2.0, 0.327), (3.0, 0.111)] {
        let found = line("synth.fm=15", order) / line("", 0.0);
        assert!((found - level).abs() < 0.02, "{order}: {found}");
    }
    let ring = "synth.osc1_level=0 synth.ring=100";
    assert!(
        line(ring, 0.0) < 1e-4 && line(ring, -1.0) > 0.3 * FULL && line(ring, 1.0) > 0.3 * FULL
    );
}

#[test]
fn a_restarted_phase_repeats_a_note_and_a_free_or_drifting_one_does_not() {
    let repeats = |settings: &str| {
        let events = [(0, Event::on(60, 127)), (3200, Event::off(60)), (6400, Event::on(60, 127))];
        let both = play(settings, &events, 0.2);
        let difference: Vec<_> = (0..3200).map(|frame| both[frame] - both[6400 + frame]).collect();
        assert!(peak(&both) > 0.05);
        peak(&difference) < 1e-3
    };
    assert!(repeats("synth.phase=restart") && repeats("synth.phase=restart synth.unison=3"));
    assert!(!repeats("synth.phase=free") && !repeats("synth.phase=restart synth.drift=100"));
}

#[test]
fn the_filter_sings_in_tune_and_stays_bounded() {
    for quality in ["standard", "high"] {
        for (hz, slope) in [(110.0, 12), (440.0, 24), (3520.0, 12)] {
            let settings = format!(
                "synth.quality={quality} synth.osc1_level=0 synth.self_oscillation=on \
                 synth.resonance=100 synth.cutoff={hz} synth.filter_slope={slope}"
            );
            let song = held(RATE, &settings, 60, 3.0).split_off(at(2.0));
            assert!(rms(&song) > 0.02 && peak(&song) < 0.5, "{settings}: {}", peak(&song));
            assert_near(cents(frequency(&song, hz, RATE), hz), 0.0, 3.0, &settings);
        }
    }
}

#[test]
fn every_note_of_a_tuning_is_within_a_tenth_of_a_cent() {
    let pitch = |key: u8| (f64::from(key) - 60.0) * 1200.0 / 19.0 + 3.3;
    let mut tuned = patch(&format!("{PLAIN} {SINES} synth.tune=-7"));
    tuned.set_tuning(&Tuning::new("19", |key| (key != 61).then(|| pitch(key))));
    for key in 0..128 {
        let (mut rack, silence) = (Rack::new(Entry::Instrument, rate(RATE), &tuned), [0.0; 24_000]);
        let left =
            Recording::record(&mut rack, [&silence; 2], &[(0, Event::on(key, 127))], 256).left;
        assert_eq!(peak(&left) == 0.0, key == 61, "key {key}");
        let hz = note_hz(60.0 + (pitch(key) - 7.0) / 100.0);
        if key != 61 {
            assert_near(cents(frequency(&left[2400..], hz, RATE), hz), 0.0, 0.1, "a key");
        }
    }
}

#[test]
fn a_change_of_wave_filter_or_structure_does_not_click() {
    let smooth = "synth.osc1_wave=triangle synth.cutoff=400";
    for change in [
        "filter_type=high",
        "filter_type=band",
        "filter_slope=24",
        "osc1_sine=on",
        "unison=3",
        "quality=high",
    ] {
        for frame in [4800, 4911, 5077] {
            let events = [(0, Event::on(45, 127)), (frame, Event::set(&format!("synth.{change}")))];
            let changed = play(smooth, &events, 0.3);
            let (before, after) = (roughness(&changed[2400..4700]), roughness(&changed[9600..]));
            let during = roughness(&changed[4700..9600]);
            assert!(before > 0.0 && during < 2.0 * before.max(after) + 5e-4, "{change}: {during}");
        }
    }
}

#[test]
fn spread_can_leave_the_bass_in_the_centre() {
    let lean = |settings: &str, key: u8| {
        let events = [(0, Event::on(100, 1)), (0, Event::on(key, 127))];
        let take = Recording::synth(
            RATE,
            &format!("{PLAIN} synth.spread=100 {settings}"),
            &events,
            at(0.3),
        );
        db(level_of(&take.left, key) / level_of(&take.right, key)).abs()
    };
    assert!(lean("", 36) > 6.0 && lean("synth.centre_bass=on", 36) < 0.5);
    assert!(lean("synth.centre_bass=on", 72) > 6.0);
}

#[test]
fn a_chord_held_through_a_change_to_mono_does_not_swell() {
    let mut events: Vec<_> = [48, 52, 55, 59, 62, 64].map(|key| (0, Event::on(key, 127))).into();
    events.extend(["synth.mode=mono", "synth.level=12"].map(|it| (at(0.2), Event::set(it))));
    let left = play("", &events, 0.6);
    let (before, after) = (peak(&left[..at(0.2)]), peak(&left[at(0.4)..]));
    assert!(after > 0.1 && db(peak(&left) / before.max(after)) < 3.0);
}
