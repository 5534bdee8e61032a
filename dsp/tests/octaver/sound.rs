//! Pitch, level, purity and time.

use std::f64::consts::TAU;

use gatefold_dsp::{Entry, Rack};
use gatefold_testkit::measure::{cents, db, frequency, peak, rms, spectrum, tone};
use gatefold_testkit::signal::{noise, sine};
use gatefold_testkit::{Recording, patch, rate};

use crate::{ORIGINAL, RATE, STUDIO, VOICES, match_db, shifted};

const RATES: [f64; 7] = [8000.0, 22_050.0, 32_000.0, 44_100.0, 48_828.125, 96_000.0, 384_000.0];

/// The error in cents, the gain in decibels, and the strongest other component
/// in decibels below the note, once a sine has settled.
fn track(rate: f64, settings: &str, hz: f64, ratio: f64, amplitude: f64) -> [f64; 3] {
    let frames = (0.5 * rate) as usize;
    let output = shifted(rate, settings, &sine(hz, amplitude, rate, frames));
    let steady = &output[frames / 2..];
    let level = tone(steady, hz * ratio, rate).norm();
    let own = hz * ratio * steady.len() as f64 / rate;
    let others = spectrum(steady).into_iter().zip(0..);
    let others = others.filter(|&(_, bin)| (f64::from(bin) - own).abs() > 12.0);
    let stray = others.fold(0.0, |most, (level, _)| level.max(most));
    [
        cents(frequency(steady, hz * ratio, rate), hz * ratio),
        db(level / amplitude),
        db(level / stray),
    ]
}

#[test]
fn each_voice_is_in_tune_pure_and_at_unity_at_every_rate() {
    for rate in RATES {
        for response in STUDIO {
            for (voice, ratio) in VOICES {
                let [cents, gain, purity] =
                    track(rate, &format!("{response} {voice}"), 659.3, ratio, 0.5);
                let least = if ratio > 2.0 { 40.0 } else { 43.0 };
                assert!(
                    cents.abs() < 0.1 && gain.abs() < 0.3 && purity > least,
                    "{rate} Hz, {response}, {voice}: {cents} cents, {gain} dB, pure to {purity} dB"
                );
            }
        }
    }
}

#[test]
fn it_reaches_from_a_bass_to_10_khz() {
    for hz in [41.2, 82.4, 3000.0, 8000.0, 10_000.0] {
        let [cents, gain, _] = track(RATE, STUDIO[2], hz, 0.5, 0.5);
        assert!(cents.abs() < 3.0 && gain.abs() < 0.3, "{hz} Hz: {cents} cents, {gain} dB");
    }
}

#[test]
fn what_lies_above_its_band_does_not_alias() {
    for (rate, hz) in [(RATE, 16_000.0), (RATE, 21_000.0), (192_000.0, 47_000.0), (8000.0, 2600.0)]
    {
        let input = sine(hz, 0.5, rate, (0.4 * rate) as usize);
        let output = shifted(rate, &format!("{} {}", STUDIO[2], VOICES[2].0), &input);
        let level = db(peak(&output[input.len() / 2..]) / 0.5);
        assert!(level < -65.0, "{hz} Hz at {rate} Hz: {level} dB");
    }
}

#[test]
fn a_note_at_minus_50_dbfs_is_tracked() {
    let amplitude = 10_f64.powf(-50.0 / 20.0);
    for response in STUDIO {
        let [cents, gain, purity] = track(RATE, response, 440.0, 0.5, amplitude);
        assert!(
            cents.abs() < 0.1 && gain.abs() < 0.1 && purity > 55.0,
            "{response}: {cents}, {gain}, {purity}"
        );
    }
    let [cents, gain, purity] = track(RATE, ORIGINAL, 440.0, 0.5, amplitude);
    assert!(cents.abs() < 5.0 && gain.abs() < 7.0 && purity > 10.0, "{cents}, {gain}, {purity}");
}

/// A wrap anywhere would make the loudest input's level differ from a quieter copy's. Their
/// samples drift apart even without one, since the last bit decides between two equal peaks.
#[test]
fn noise_at_the_limit_never_wraps() {
    let rails: Vec<_> = noise(1, 1.0, 24_000).iter().map(|sample| sample.signum()).collect();
    let square: Vec<_> = sine(55.0, 1.0, RATE, 24_000).iter().map(|x| x.signum()).collect();
    for input in [rails, square] {
        let loud: Vec<_> = input.iter().map(|sample| 16.0 * sample).collect();
        for response in STUDIO {
            for (voice, _) in VOICES {
                let settings = format!("{response} {voice}");
                let quiet = shifted(RATE, &settings, &input);
                let wanted: Vec<_> = quiet.iter().map(|x| (16.0 * x).clamp(-16.0, 16.0)).collect();
                let got = shifted(RATE, &settings, &loud);
                for (got, wanted) in got.chunks(4800).zip(wanted.chunks(4800)) {
                    let gain = db(rms(got) / rms(wanted));
                    assert!(gain.abs() < 1.5, "{settings}: {gain} dB");
                }
            }
        }
    }
}

#[test]
fn a_new_note_leaves_a_ringing_chord_where_it_was() {
    const CHORD: [f64; 3] = [164.8, 246.9, 415.3];
    let tones = CHORD.map(|hz| sine(hz, 0.1, RATE, 48_000));
    let chord: Vec<f32> = (0..48_000).map(|n| tones.iter().map(|tone| tone[n]).sum()).collect();
    let mut with_note = chord.clone();
    for (sample, note) in with_note[24_000..].iter_mut().zip(sine(987.8, 0.3, RATE, 24_000)) {
        *sample += note;
    }
    for response in STUDIO {
        let [alone, under] = [&chord, &with_note].map(|input| shifted(RATE, response, input));
        for start in (16_000..38_000).step_by(1000) {
            for hz in CHORD {
                let [alone, under] =
                    [&alone, &under].map(|output| tone(&output[start..][..9600], hz / 2.0, RATE));
                let change = under / alone;
                let (gain, degrees) = (db(change.norm()), change.arg().to_degrees());
                assert!(
                    gain.abs() < 0.5 && degrees.abs() < 3.0,
                    "{response}: {gain} dB, {degrees}°"
                );
            }
        }
    }
}

/// The frames by which a tremolo of `period` frames is later in `output` than in `input`.
fn lag(input: &[f32], output: &[f32], period: f64) -> f64 {
    let [before, after] = [input, output].map(|samples| {
        let power: Vec<_> = samples.iter().map(|sample| sample * sample).collect();
        tone(&power, 1.0, period)
    });
    (before / after).arg() / TAU * period
}

fn with_tremolo(samples: Vec<f32>, depth: f64, period: f64) -> Vec<f32> {
    let swell = sine(1.0, depth, period, samples.len());
    samples.iter().zip(swell).map(|(sample, swell)| sample * (1.0 + swell)).collect()
}

/// The reported latency, by which the dry signal is found to be late, and the voice's lag.
fn latencies(hz: f64, settings: &str, input: &[f32], period: f64) -> [f64; 2] {
    let aligned = format!("octaver.on=on octaver.align=on {settings}");
    let latency = Rack::new(Entry::Effect, rate(hz), &patch(&aligned)).latency();
    let silenced = format!(
        "{aligned} octaver.down=0 octaver.two_down=0 octaver.up=0 octaver.two_up=0 \
         octaver.interval_level=0 octaver.detune_level=0"
    );
    let dry = Recording::effect(hz, &silenced, &[], input).left;
    assert!(match_db(&dry[latency..], input) > 120.0, "{settings} at {hz} Hz");
    [latency as f64, lag(input, &shifted(hz, &aligned, input), period)]
}

#[test]
fn the_reported_latency_is_the_measured_one() {
    for hz in RATES {
        let period = 0.1 * hz;
        let input = with_tremolo(sine(659.3, 0.3, hz, hz as usize), 0.2, period);
        for (response, (voice, ratio)) in STUDIO.into_iter().flat_map(|r| VOICES.map(|v| (r, v))) {
            let [reported, measured] =
                latencies(hz, &format!("{response} {voice}"), &input, period);
            let late_ms = 1000.0 * (measured - reported) / hz;
            // Two octaves up, a grain reaches well into the forecast, whose level lags.
            let most = if ratio > 2.0 { 2.0 } else { f64::max(0.2, 3200.0 / hz) };
            assert!(late_ms.abs() < most, "{response}, {voice} at {hz} Hz is {late_ms} ms late");
        }
    }
}

/// Its phases are not locked, so where in a frame a steady note sounds depends on
/// how the note began. Noise shows the mean.
#[test]
fn the_originals_reported_latency_is_the_measured_one() {
    let input = with_tremolo(noise(1, 0.2, 400_000), 1.0, 2048.0);
    let [reported, measured] = latencies(RATE, ORIGINAL, &input, 2048.0);
    assert!((measured - reported).abs() < 12.0, "{measured} frames, not {reported}");
}

#[test]
fn its_times_hold_at_every_rate() {
    for hz in RATES {
        for (response, ms) in STUDIO.into_iter().zip([7.7, 23.0, 44.0]) {
            let latency = |align| {
                let settings = format!("{response} octaver.align={align}");
                Rack::new(Entry::Effect, rate(hz), &patch(&settings)).latency()
            };
            assert!((1000.0 * latency("on") as f64 / hz - ms).abs() < 0.07);
            assert_eq!(latency("off"), 0);
        }
    }
}
