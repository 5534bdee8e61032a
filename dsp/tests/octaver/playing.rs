//! What the forecast must not do, and the controls that follow a player: glide and attack.

use gatefold_dsp::{Entry, Rack};
use gatefold_testkit::measure::{cents, db, frequency, peak, rms, roughness, spectrum, tone};
use gatefold_testkit::signal::{Random, mixed, pluck, sine};
use gatefold_testkit::{Event, Recording, patch, rate};

use crate::{RATE, STUDIO, VARIANTS, shifted};

#[test]
fn a_stopped_note_leaves_no_ghost() {
    for response in STUDIO {
        for hz in [41.2, 110.0, 659.3] {
            let note = pluck(&mut Random::new(1), hz, [0.0, 1.0], RATE, 24_000);
            let output = shifted(RATE, response, &mixed([(0, note)], 36_000));
            let aligned = patch(&format!("{response} octaver.align=on"));
            let end = 24_000 + Rack::new(Entry::Effect, rate(RATE), &aligned).latency();
            let left = db(rms(&output[end + 1440..][..960]) / rms(&output[19_200..24_000]));
            assert!(left < -30.0, "{response}, {hz} Hz: {left} dB after 30 ms");
            assert_eq!(peak(&output[end + 4800..]), 0.0);
        }
    }
}

#[test]
fn a_basss_notes_are_pure() {
    for (response, least) in STUDIO.into_iter().zip([30.0, 35.0, 35.0]) {
        for hz in [42.0, 56.0, 74.0] {
            let partial = |k: u8| (0, sine(hz * f64::from(k), 0.2 / f64::from(k), RATE, 72_000));
            let output = shifted(RATE, response, &mixed((1..=12).map(partial), 72_000));
            // A bin is 1 Hz, so each partial is on one.
            let (mut own, mut other) = (0.0, 0.0);
            for (level, bin) in spectrum(&output[24_000..]).into_iter().zip(0..) {
                let is_own = (f64::from(bin) + 4.0) % (hz / 2.0) <= 8.0;
                *(if is_own { &mut own } else { &mut other }) += level * level;
            }
            let purity = db((own / other).sqrt());
            assert!(purity > least, "{response}, {hz} Hz: {purity} dB");
        }
    }
}

#[test]
fn the_interval_glides_to_the_cent() {
    let input = sine(330.0, 0.4, RATE, 72_000);
    let events = [(12_001, "octaver.interval=12"), (36_001, "octaver.interval=-23.37")];
    let events = events.map(|(frame, text)| (frame, Event::set(text)));
    for response in STUDIO {
        let voice = "octaver.dry=0 octaver.down=0 octaver.interval=0 octaver.interval_level=100";
        let settings = format!("octaver.on=on {voice} {response}");
        let output = Recording::effect(RATE, &settings, &events, &input).left;
        for (start, semitones) in [(24_000, 12.0), (54_000, -23.37)] {
            let hz = 330.0 * (semitones / 12.0_f64).exp2();
            let off = cents(frequency(&output[start..][..12_000], hz, RATE), hz);
            assert!(off.abs() < 0.5, "{response}: {off} cents");
        }
        let crossings: Vec<_> =
            (9600..24_000).filter(|&n| output[n] < 0.0 && output[n + 1] >= 0.0).collect();
        let is_between = |pair: &&[usize]| (80..135).contains(&(pair[1] - pair[0]));
        assert!(crossings.windows(2).filter(is_between).count() >= 4, "{response} jumps");
        assert!(roughness(&output[9600..]) < 0.006, "{response} clicks");
        assert!(output[9600..].chunks(600).all(|part| peak(part) > 0.33), "{response} dips");
    }
}

#[test]
fn a_new_note_swells_in_and_leaves_a_ringing_one_alone() {
    let input = mixed(
        [(0, sine(220.0, 0.2, RATE, 96_000)), (48_000, sine(740.0, 0.2, RATE, 48_000))],
        96_000,
    );
    for response in STUDIO {
        let output = shifted(RATE, &format!("{response} octaver.attack=500"), &input);
        let level = |hz: f64, ms: usize| {
            tone(&output[48 * (ms - 25)..][..2400], hz / 2.0, RATE).norm() / 0.2
        };
        for (hz, start) in [(220.0, 0), (740.0, 1000)] {
            let levels = [100, 280, 700].map(|ms| level(hz, start + ms));
            let is_ramp = levels[0] < 0.25 && (0.4..0.62).contains(&levels[1]) && levels[2] > 0.98;
            assert!(is_ramp, "{response}, {hz} Hz: {levels:?}");
        }
        assert!((1000..1500).step_by(25).all(|ms| level(220.0, ms) > 0.95), "{response} ducks");
    }
}

#[test]
fn channels_that_cancel_still_give_a_voice() {
    let left = sine(220.0, 0.3, RATE, 24_000);
    for (variant, gain) in VARIANTS.into_iter().zip([-1.0, -0.9, -1.1, -1.0]) {
        let right: Vec<_> = left.iter().map(|sample| gain * sample).collect();
        let settings = patch(&format!("octaver.on=on octaver.dry=0 octaver.down=100 {variant}"));
        let mut rack = Rack::new(Entry::Effect, rate(RATE), &settings);
        let output = Recording::record(&mut rack, [&left, &right], &[], 64).left;
        assert!(tone(&output[12_000..], 110.0, RATE).norm() > 0.1, "{variant}");
    }
}
