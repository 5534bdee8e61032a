//! What holds however the sound is fed to it.

use gatefold_dsp::effects::octaver::original::Original;
use gatefold_dsp::effects::octaver::studio::design::stride;
use gatefold_dsp::effects::octaver::studio::{Setting, Settings, Studio};
use gatefold_dsp::format::from_float;
use gatefold_dsp::param::CONTROL_PERIOD;
use gatefold_dsp::word::Isa;
use gatefold_dsp::{Entry, Rack, Sample};
use gatefold_testkit::measure::peak;
use gatefold_testkit::signal::noise;
use gatefold_testkit::{Event, Recording, patch, rate};

use crate::{EVERY_VOICE, RATE, VARIANTS};

/// Loud noise, a rest long enough to fall quiet, and faint noise.
fn phrase() -> Vec<f32> {
    [noise(1, 12.0, 3001), vec![0.0; 9002], noise(2, 0.001, 6000)].concat()
}

fn rack(hz: f64, settings: &str) -> Rack {
    Rack::new(Entry::Effect, rate(hz), &patch(&format!("{EVERY_VOICE} {settings}")))
}

#[test]
fn any_block_size_gives_the_same_bits() {
    let input = phrase();
    let events = [(1000, "octaver.up=0"), (12_345, "octaver.tone=20000"), (14_001, "octaver.up=9")];
    let events = events.map(|(frame, text)| (frame, Event::set(text)));
    for hz in [11_025.0, 44_100.0, 70_000.0] {
        for variant in VARIANTS {
            let take =
                |block| Recording::record(&mut rack(hz, variant), [&input; 2], &events, block);
            let whole = take(8192);
            for block in [1, 7, 100] {
                assert!(take(block) == whole, "{variant} at {hz} Hz in blocks of {block}");
            }
        }
    }
}

#[test]
fn this_processors_vectors_give_the_portable_bits() {
    let input: Vec<_> = phrase().into_iter().map(from_float).collect();
    let play = |isa, response| {
        let (mut studio, mut original) = (Studio::new(rate(RATE), isa), Original::new(isa));
        studio.reset(response);
        let voice =
            |n: usize| Setting { level: 30_000, stride: stride(9.5 * n as f64 - 24.0, rate(RATE)) };
        let settings = Settings { voices: std::array::from_fn(voice), attack: 9000 };
        let span = |span: &[Sample]| {
            let [mut voices, mut published] = [[Sample::ZERO; CONTROL_PERIOD]; 2];
            studio.process(span, || settings, &mut voices[..span.len()]);
            original.process(span, true, &mut published);
            (voices, published)
        };
        input.chunks(CONTROL_PERIOD).map(span).collect::<Vec<_>>()
    };
    for response in 0..3 {
        let portable = play(Isa::PORTABLE, response);
        assert!(portable.iter().any(|(voices, published)| voices[0] != 0 && published[0] != 0));
        for isa in gatefold_testkit::isa::vectors() {
            assert!(play(isa, response) == portable, "{isa}");
        }
    }
}

#[test]
fn silence_gives_exact_silence_before_a_sound_and_after_its_tail() {
    for hz in [8000.0, RATE, 96_000.0] {
        for variant in VARIANTS {
            let mut rack = rack(hz, &format!("{variant} octaver.tone=100"));
            let play =
                |rack: &mut Rack, input: &[f32]| Recording::record(rack, [input; 2], &[], 64).left;
            assert_eq!(peak(&play(&mut rack, &[0.0; 3000])), 0.0);
            play(&mut rack, &noise(1, 16.0, 5003));
            let tail = vec![0.0; rack.tail().expect("it ends") as usize];
            assert!(!rack.is_quiet() && peak(&play(&mut rack, &tail)) > 0.01);
            assert!(rack.is_quiet(), "{variant} at {hz} Hz");
            assert_eq!(peak(&play(&mut rack, &tail)), 0.0);
        }
    }
}

#[test]
fn a_reset_forgets_everything() {
    let input = phrase();
    for variant in VARIANTS {
        let mut rack = rack(RATE, variant);
        let first = Recording::record(&mut rack, [&input; 2], &[], 64);
        rack.reset();
        assert!(Recording::record(&mut rack, [&input; 2], &[], 64) == first, "{variant}");
    }
}
