//! The levels and the tone.

use gatefold_dsp::{Entry, Rack};
use gatefold_engine::response::octaver::tone_gain_at;
use gatefold_testkit::measure::{db, peak, roughness, tone};
use gatefold_testkit::signal::{noise, sine};
use gatefold_testkit::{Event, Recording, patch, rate};

use crate::{RATE, VARIANTS, VOICES, match_db, shifted};

#[test]
fn the_dry_signal_is_immediate_and_stays_stereo() {
    let on_grid = |seed| noise(seed, 4096.0, 4000).iter().map(|x| x.round() / 8192.0).collect();
    let [left, right]: [Vec<f32>; 2] = [1, 2].map(on_grid);
    for variant in VARIANTS {
        let settings = format!("octaver.on=on octaver.down=0 {variant}");
        let mut rack = Rack::new(Entry::Effect, rate(RATE), &patch(&settings));
        let take = Recording::record(&mut rack, [&left, &right], &[], 64);
        assert!(take.left == left && take.right == right, "{variant}");
    }
}

#[test]
fn the_voices_add_up_at_their_levels() {
    let input = noise(3, 0.3, 12_000);
    let alone = VOICES.map(|(voice, _)| shifted(RATE, voice, &input));
    let sum: Vec<_> = (0..input.len())
        .map(|n| 0.2 * input[n] + 0.7 * alone[0][n] + 0.4 * alone[1][n] + 0.1 * alone[2][n])
        .collect();
    let levels = "octaver.dry=20 octaver.down=70 octaver.two_down=40 octaver.up=10";
    let matched = match_db(&shifted(RATE, levels, &input), &sum);
    // A voice's level has 16 bits.
    assert!(matched > 90.0, "{matched} dB");
}

#[test]
fn the_tone_is_3_db_down_at_its_frequency_and_as_drawn() {
    for (cutoff, hz) in [(100.0, 100.0), (500.0, 500.0), (500.0, 3000.0), (20_000.0, 3000.0)] {
        let settings = format!("octaver.response=clean octaver.tone={cutoff}");
        let output = shifted(RATE, &settings, &sine(2.0 * hz, 0.5, RATE, 24_000));
        let gain = db(tone(&output[12_000..], hz, RATE).norm() / 0.5);
        let rack = Rack::new(Entry::Effect, rate(RATE), &patch(&settings));
        assert!((gain - db(tone_gain_at(rack.registers(), hz))).abs() < 0.1, "{cutoff}, {hz}");
        assert!(cutoff != hz || (gain + 3.0).abs() < 0.2, "{gain} dB at {hz} Hz");
    }
}

#[test]
fn no_control_clicks() {
    let input = sine(220.0, 0.4, RATE, 96_000);
    let moves = [
        "octaver.up=100",
        "octaver.down=0",
        "octaver.up=0",
        "octaver.dry=0",
        "octaver.two_down=100",
        "octaver.tone=100",
        "octaver.tone=20000",
    ];
    let events: Vec<_> = (1..).zip(moves).map(|(n, text)| (12_001 * n, Event::set(text))).collect();
    for response in &VARIANTS[..3] {
        let output =
            Recording::effect(RATE, &format!("octaver.on=on {response}"), &events, &input).left;
        let click = roughness(&output[9000..]);
        assert!(click < 0.004, "{response}: {click}");
        assert!((peak(&output[90_000..]) - 0.4).abs() < 0.02, "{response}: two down is not back");
    }
}
