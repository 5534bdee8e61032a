use egui::vec2;
use gatefold_dsp::Entry;
use gatefold_engine::response::resonator::Response;

use crate::bench::{Bench, sine};

#[test]
fn a_dragged_pole_lands_under_the_pointer() {
    for circuit in ["resonator.circuit=studio", "resonator.circuit=original"] {
        let mut bench = Bench::new(Entry::Effect, &[circuit]);
        bench.open("Resonator");
        let plane = bench.rect("Poles");
        let (origin, unit) =
            (plane.center() + vec2(0.0, 17.0), plane.size().min_elem() / 2.0 - 40.0);
        for z in [vec2(0.5, 0.7), vec2(-0.3, 0.4)] {
            bench.drag(origin, unit * vec2(z.x, -z.y));
            let [pole, _] =
                Response::new(&bench.shared.patch().compile(bench.shared.rate()), None).poles();
            assert!(
                (vec2(pole[0] as f32, pole[1] as f32) - z).length() < 0.01,
                "{circuit}: {pole:?}"
            );
        }
    }
}

#[test]
fn the_filter_is_dragged_on_its_picture() {
    let mut bench = Bench::new(Entry::Instrument, &[]);
    let picture = bench.rect("Synth response");
    bench.drag(picture.center(), picture.size() * vec2(-1.0 / 3.0, -0.25));
    assert!((bench.value("synth.cutoff") - 200.0).abs() < 1.0, "{}", bench.value("synth.cutoff"));
    assert!((bench.value("synth.resonance") - 45.0).abs() < 0.1);
}

#[test]
fn the_steps_are_edited_on_their_grid() {
    let mut bench = Bench::new(Entry::Shuffle, &[]);
    bench.click("Sequencer");
    bench.click("Sequencer: Step 3 rest");
    bench.assert_one_gesture("sequencer.step3_rest");
    bench.drag(bench.rect("Sequencer: Step 2 note").center(), vec2(0.0, -40.0));
    bench.assert_one_gesture("sequencer.step2_note");
    assert!(
        bench.value("sequencer.step3_rest") == 0.0 && bench.value("sequencer.step2_note") > 27.0
    );
}

#[test]
fn both_tuners_say_in_words_what_they_hear() {
    for circuit in ["tuner.circuit=studio", "tuner.circuit=original"] {
        let mut bench = Bench::new(Entry::Effect, &["tuner.on=on", circuit]);
        bench.click("Tuner");
        bench.rect("Play a note");
        for (hz, words) in [(110.0, "In tune A2"), (145.0, "Flat D3"), (198.0, "Sharp G3")] {
            bench.play(&[], &[vec![0.0; 9600], sine(hz, 0.3, 0.5)].concat());
            bench.rect(words);
        }
    }
}

#[test]
fn a_strum_shows_every_string() {
    let mut bench = Bench::new(Entry::Effect, &["tuner.on=on", "tuner.instrument=violin"]);
    bench.click("Tuner");
    bench.rect("G3 string: strum");
    let strings = [196.0, 293.665 * 1.01, 440.0 * 0.99, 659.255].map(|hz| (0, sine(hz, 0.1, 1.2)));
    for part in gatefold_testkit::signal::mixed(strings, 57_600).chunks(9600) {
        bench.play(&[], part);
    }
    for words in
        ["G3 string: in tune", "D4 string: +17.2 ct", "A4 string: −17.4 ct", "E5 string: in tune"]
    {
        bench.rect(words);
    }
}

#[test]
fn the_gate_and_the_compressor_show_their_gain_reduction() {
    let settings =
        ["gate.on=on", "compressor.on=on", "compressor.threshold=-26", "compressor.knee=0"];
    let mut bench = Bench::new(Entry::Effect, &settings);
    bench.click("Compressor");
    bench.play(&[], &sine(1000.0, 0.5, 0.3));
    bench.rect("Gain reduction 15.0 dB");
    bench.click("Gate");
    bench.rect("Gain reduction 0.0 dB");
    bench.play(&[], &sine(1000.0, 0.0005, 0.5));
    bench.rect("Gain reduction closed");
}
