use gatefold_dsp::tuner::original::Status::{self, Flat, InTune, Sharp};
use gatefold_dsp::{Entry, Rack};
use gatefold_testkit::signal::sine;
use gatefold_testkit::{Recording, patch, rate};

const CENT: f64 = 1.000_577_79;

/// The published table: code, range and in-tune window.
const TABLE: [(u8, [f64; 2], [f64; 2]); 6] = [
    (0b101, [70.0, 96.0], [82.24, 82.58]),
    (0b100, [96.0, 128.0], [109.70, 110.30]),
    (0b011, [128.0, 171.0], [146.29, 147.37]),
    (0b010, [171.0, 221.0], [195.43, 196.58]),
    (0b001, [221.0, 288.0], [246.03, 247.86]),
    (0b000, [288.0, 365.0], [328.55, 330.72]),
];

/// What it shows after each 10 ms, from the first tenth of a second on.
fn shown(input: &[f32], hz: f64) -> Vec<Option<(u8, Status)>> {
    let mut rack = Rack::new(Entry::Effect, rate(hz), &patch("tuner.on=on tuner.circuit=original"));
    let readings = input.chunks(hz as usize / 100).map(|chunk| {
        assert_eq!(Recording::record(&mut rack, [chunk; 2], &[], 512).left, chunk);
        rack.tuner().unwrap().original().map(|reading| (reading.string, reading.status))
    });
    readings.collect::<Vec<_>>().split_off(10)
}

#[test]
fn it_is_right_one_cent_either_side_of_every_boundary() {
    let mut cases = vec![(70.0 / CENT, None), (365.0 * CENT, None)];
    for (code, [lowest, highest], [flat, sharp]) in TABLE {
        let sides =
            [lowest * CENT, flat / CENT, flat * CENT, sharp / CENT, sharp * CENT, highest / CENT];
        let statuses = [Flat, Flat, InTune, InTune, Sharp, Sharp];
        cases.extend(sides.into_iter().zip(statuses.map(|status| Some((code, status)))));
    }
    for rate in [44_169.0, 48_000.0, 96_000.0] {
        for &(hz, expected) in &cases {
            let shown = shown(&sine(hz, 0.4, rate, rate as usize / 3), rate);
            assert!(
                shown.iter().all(|reading| *reading == expected),
                "{hz} Hz at {rate}: {shown:?}"
            );
        }
    }
}

#[test]
fn a_fading_string_with_several_zero_crossings_reads_once_per_period() {
    let partials = [(1.0, 0.15), (2.0, 0.3), (3.0, 0.2)]
        .map(|(k, level)| sine(110.0 * k, level, 48_000.0, 48_000));
    let fade = |n: usize| (-(n as f32) / 48_000.0).exp();
    let pluck: Vec<f32> = (0..48_000)
        .map(|n| fade(n) * partials.iter().map(|partial| partial[n]).sum::<f32>())
        .collect();
    assert!(shown(&pluck, 48_000.0).iter().all(|reading| *reading == Some((0b100, InTune))));
}

#[test]
fn it_minds_neither_an_offset_nor_an_inverted_channel() {
    for offset in [-0.3, 0.3] {
        let input: Vec<_> =
            sine(110.0, 0.05, 48_000.0, 24_000).iter().map(|x| x + offset).collect();
        assert!(shown(&input, 48_000.0).iter().all(|reading| *reading == Some((0b100, InTune))));
    }
    let left = sine(110.0, 0.3, 48_000.0, 24_000);
    let right: Vec<_> = left.iter().map(|sample| -sample).collect();
    let mut rack =
        Rack::new(Entry::Effect, rate(48_000.0), &patch("tuner.on=on tuner.circuit=original"));
    Recording::record(&mut rack, [&left, &right], &[], 512);
    let reading = rack.tuner().unwrap().original().expect("a reading");
    assert_eq!((reading.string, reading.status), (0b100, InTune));
}

#[test]
fn it_shows_nothing_under_the_gate_or_after_the_note() {
    assert!(shown(&sine(110.0, 0.0005, 48_000.0, 24_000), 48_000.0).iter().all(Option::is_none));
    let shown = shown(&[sine(110.0, 0.4, 48_000.0, 9600), vec![0.0; 14_400]].concat(), 48_000.0);
    assert!(shown[0].is_some() && shown[shown.len() - 1].is_none());
}
