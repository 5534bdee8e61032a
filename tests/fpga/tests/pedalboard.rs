//! The effects with one circuit, the levels and the pan in VHDL, against their twins in Rust.

use gatefold_dsp::Frame;
use gatefold_dsp::format::SILENCE;
use gatefold_export::fpga::Design;
use gatefold_export::{Board, Options};
use gatefold_fpga_tests::{Exported, Twin, fuzz, is_long_run};
use gatefold_testkit::patch;
use gatefold_testkit::signal::Random;

const AMPLIFIER: &str = "synth.on=off gate.on=on compressor.on=on drive.on=on chorus.on=on";
const SMALL_REVERB: &str = "synth.on=off reverb.on=on reverb.size=40";

fn sounds(frames: &[Frame]) -> bool {
    frames.iter().any(|frame| *frame != SILENCE)
}

fn fuzzed(settings: &str, frames: usize) {
    let mut twin = Twin::new(&format!("synth.on=off {settings}"));
    for seed in 0..if is_long_run() { 60 } else { 3 } {
        twin.fuzz(seed, frames);
    }
}

#[test]
fn the_gate_the_compressor_and_the_drive_have_no_differing_sample() {
    fuzzed("gate.on=on compressor.on=on drive.on=on", 4000);
}

#[test]
fn the_chorus_the_flanger_and_the_reverb_have_no_differing_sample() {
    fuzzed("chorus.on=on flanger.on=on reverb.on=on", 4000);
}

/// With nothing that can move, the programs are folded and the lines are just long enough.
#[test]
fn they_fit_an_icebreaker_and_have_no_differing_sample_there() {
    let (board, options) = (Board::open("icebreaker").unwrap(), Options::default());
    let levels =
        "rack.pan=-30 rack.volume=-5 tremolo.on=on tremolo.circuit=original tremolo.level=-4";
    for settings in [AMPLIFIER, SMALL_REVERB, &format!("synth.on=off flanger.on=on {levels}")] {
        let patch = patch(settings);
        let design = Design::new(&board, &patch, &options).unwrap();
        let input = fuzz::input(9000, &mut Random::new(5));
        let output =
            Twin::build(&patch, design.build.rate.hz(), false, |_| ()).check(&patch, &input, &[]);
        assert!(sounds(&output[8500..]), "{settings}");
        if is_long_run() {
            let (size, mhz) = Exported::new("pedalboard", "icebreaker", &patch, &options).place();
            println!("{settings}: {size:?}, {mhz} MHz");
            assert!(size.cells <= design.total_cost().cells);
        }
    }
}

#[test]
fn a_reverb_that_a_board_cannot_hold_is_told_its_largest_size() {
    let (board, full) = (Board::open("icebreaker").unwrap(), patch("synth.on=off reverb.on=on"));
    let refusal = board.check(&full, &Options::default()).unwrap_err().to_string();
    assert!(refusal.contains("delay memory") && refusal.contains("set reverb.size=4"), "{refusal}");
}
