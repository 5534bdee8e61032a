//! The octavers in VHDL, against their twins in Rust.

use gatefold_dsp::format::{SILENCE, from_float};
use gatefold_dsp::{Frame, Patch};
use gatefold_export::Options;
use gatefold_fpga_tests::{Exported, Twin, is_long_run};
use gatefold_testkit::signal::{noise, sine};
use gatefold_testkit::{Event, patch};

const STUDIO: &str = "synth.on=off octaver.on=on";
const ORIGINAL: &str = "synth.on=off octaver.on=on octaver.circuit=original";
const ICEBREAKER_HZ: f64 = 46_875.0;
const NEXYS_HZ: f64 = 48_828.125;

fn linked(settings: &str, hz: f64) -> Twin {
    Twin::build(&patch(settings), hz, true, |_| ())
}

/// With no register that can move, and so only the voices that sound.
fn fixed(settings: &str, hz: f64) -> Twin {
    Twin::build(&patch(settings), hz, false, |_| ())
}

fn hiss(seed: u64, amplitude: f64, frames: usize) -> Vec<Frame> {
    let [left, right] = [seed, seed + 100].map(|seed| noise(seed, amplitude, frames));
    left.into_iter().zip(right).map(|(left, right)| [left, right].map(from_float)).collect()
}

/// Rust skips the work for silence and for a voice at zero, and the VHDL goes through
/// the motions. This phrase holds a rest that outlasts the tail, a voice that dies
/// away and comes back, and a sleep.
fn play_through_rests(twin: &mut Twin, settings: &str) {
    let input = [hiss(1, 16.0, 500), vec![SILENCE; 5303], hiss(2, 0.3, 6000)].concat();
    let events = [
        (100, "octaver.down=0"),
        (1500, "octaver.dry=20"),
        (8000, "octaver.down=100"),
        (8500, "octaver.up=40"),
        (9500, "octaver.on=off"),
        (10_500, "octaver.on=on"),
    ];
    let events = events.map(|(frame, text)| (frame, Event::set(text)));
    let output = twin.check(&patch(settings), &input, &events);
    assert_ne!(output[1000], SILENCE, "the voice did not sound");
    assert_eq!(output[5700], SILENCE, "the tail outlasted the rest");
    assert_eq!(output[10_400], input[10_400], "it did not fall asleep");
}

#[test]
fn no_sample_of_the_original_differs() {
    let mut twin = linked(ORIGINAL, ICEBREAKER_HZ);
    for seed in 0..if is_long_run() { 100 } else { 4 } {
        twin.overlap = seed % 2 == 1;
        twin.fuzz(seed, 8000);
    }
    twin.overlap = false;
    play_through_rests(&mut twin, ORIGINAL);
}

#[test]
fn no_sample_of_the_studio_differs() {
    let mut builds = vec![(NEXYS_HZ, "fast")];
    if is_long_run() {
        builds.extend([(NEXYS_HZ, "balanced"), (NEXYS_HZ, "clean"), (31_250.0, "fast")]);
        builds.extend([(22_050.0, "clean"), (70_000.0, "balanced"), (96_000.0, "clean")]);
    }
    for (hz, response) in builds {
        let settings = format!("{STUDIO} octaver.response={response}");
        let mut twin = linked(&settings, hz);
        let (seeds, frames) = if is_long_run() { (4, 10_000) } else { (2, 2000) };
        for seed in 0..seeds {
            twin.overlap = seed % 2 == 1;
            twin.fuzz(seed, frames);
        }
        if hz == NEXYS_HZ && response == "fast" {
            twin.overlap = false;
            play_through_rests(&mut twin, &settings);
        }
    }
    if is_long_run() {
        for voices in ["", "octaver.down=0 octaver.up=80 octaver.tone=2000"] {
            fixed(&format!("{STUDIO} {voices}"), NEXYS_HZ).fuzz(0, 6000);
        }
    }
}

#[test]
fn no_sample_of_an_interval_a_detune_or_a_swell_differs() {
    let voices = "octaver.interval_level=50 octaver.detune_level=40 octaver.two_up=30";
    let settings = format!("{STUDIO} {voices} octaver.attack=20 octaver.response=balanced");
    let mut twin = linked(&settings, NEXYS_HZ);
    let events = [
        (300, "octaver.interval=-23.4"),
        (700, "octaver.attack=0"),
        (900, "octaver.interval=24"),
        (1100, "octaver.attack=900"),
        (1200, "octaver.detune=-50"),
    ];
    let events = events.map(|(frame, text)| (frame, Event::set(text)));
    let output = twin.check(&patch(&settings), &hiss(3, 2.0, 1800), &events);
    assert_ne!(output[1700], SILENCE);
    for seed in 0..if is_long_run() { 4 } else { 0 } {
        twin.fuzz(seed, 6000);
    }
}

/// The first takes a forecast for a note that is then stopped, too.
#[test]
fn no_sample_differs_when_the_channels_cancel() {
    let notes = sine(220.0, 0.5, NEXYS_HZ, 2200).into_iter().chain([0.0; 600]);
    let input: Vec<_> = notes.map(|sample| [sample, -sample].map(from_float)).collect();
    for (settings, hz) in [(STUDIO, NEXYS_HZ), (ORIGINAL, ICEBREAKER_HZ)] {
        let output = fixed(settings, hz).check(&patch(settings), &input, &[]);
        assert_ne!(output[2250], SILENCE, "{settings}");
    }
}

#[test]
fn three_voices_keep_up_in_1024_clocks() {
    let settings = format!("{STUDIO} octaver.two_down=50 octaver.up=50");
    let mut twin = fixed(&settings, 48_000.0);
    // Two clicks half a frame apart make every other bin a peak, which is the most work.
    let mut input = vec![SILENCE; 2800];
    (input[0], input[2048]) = ([from_float(8.0); 2], [from_float(8.0); 2]);
    assert_ne!(twin.check(&patch(&settings), &input, &[])[2500], SILENCE);
    let stated = twin.design.cost();
    assert!(stated.least_period <= 1024, "{stated:?}");
    assert!(twin.clocks.tick <= u64::from(stated.frame_clocks + stated.tick_clocks));
}

/// Its hops begin on ticks, where a twin allows time for waking. That could hide a wait.
#[test]
fn the_original_keeps_up_at_its_stated_period() {
    let mut twin = fixed(ORIGINAL, ICEBREAKER_HZ);
    twin.fuzz(0, 3000);
    let stated = twin.design.cost();
    assert!(twin.clocks.tick <= u64::from(stated.frame_clocks + stated.tick_clocks));
}

/// Far less would mean that patches are refused for nothing, or that synthesis lost a part.
fn check_room(twin: &Twin) {
    let (size, stated) = (twin.size(), twin.design.cost());
    let is_near = |taken: u32, stated: u32| (stated * 3 / 4..=stated).contains(&taken);
    assert!(
        is_near(size.cells, stated.cells)
            && is_near(size.blocks, stated.blocks)
            && size.multipliers == stated.multipliers,
        "it takes {size:?}, and states {stated:?}"
    );
}

#[test]
fn the_stated_room_is_what_synthesis_takes() {
    check_room(&fixed(ORIGINAL, ICEBREAKER_HZ));
    if is_long_run() {
        check_room(&linked(ORIGINAL, ICEBREAKER_HZ));
        // The studio circuit is built on 18-bit multipliers, which an iCE40 lacks.
        let every_part =
            "octaver.two_up=9 octaver.interval_level=9 octaver.detune_level=9 octaver.attack=9";
        let studio = patch(&format!("{STUDIO} {every_part}"));
        let project = Exported::new("studio octaver", "nexys-a7", &studio, &Options::default());
        let (size, stated) = (project.count(), project.design.total_cost());
        assert!(
            (stated.cells / 3..=stated.cells).contains(&size.luts)
                && size.multipliers <= stated.multipliers
                && size.half_memories <= 46,
            "it takes {size:?}, and states {stated:?}"
        );
    }
}

/// Whether a sample differs once `from` has become `to` in `unit`.
fn is_found(patch: &Patch, unit: &str, from: &str, to: &str) -> bool {
    let mut twin = Twin::build(patch, NEXYS_HZ, false, |library| {
        let source = library.get_mut(unit).expect("the unit");
        assert!(source.text.contains(from), "{unit} does not hold {from}");
        source.text = source.text.replacen(from, to, 1);
    });
    twin.compare(patch, &hiss(1, 0.5, 1000), &[]).is_err_and(|error| error.contains("differs"))
}

#[test]
fn one_broken_bit_of_the_original_is_found() {
    assert!(is_found(&patch(ORIGINAL), "fft", "'0' & exact(0)", "'0' & exact(1)"));
}

#[test]
fn one_broken_bit_of_the_studio_is_found() {
    assert!(is_found(&patch(STUDIO), "octaver_job", "chosen + 32", "chosen + 31"));
}
