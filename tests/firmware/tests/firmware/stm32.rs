use gatefold_dsp::synth::chip::drums::{LASER, MACHINE_GUN};
use gatefold_dsp::synth::chip::sn76489::RegisterFile;
use gatefold_dsp::{Message, Patch};
use gatefold_export::mcu::bench::{chip_writes, on_the_wire, stimulus, trace};
use gatefold_firmware_tests::random::{random_messages, random_patch, seeds};
use gatefold_firmware_tests::{CORTEX_M3, Exported, assert_same};
use gatefold_testkit::patch;
use gatefold_testkit::signal::Random;

/// The codes of `test/bench.c`.
const BUTTONS: u16 = 256;
const CHIP_GONE: u16 = 260;
const CHIP_BACK: u16 = 261;

fn chip() -> Patch {
    patch("synth.voice=chip")
}

fn emulated(project: &Exported, bytes: &[(u32, u16)], end: u32) -> (String, [u32; 2]) {
    project.in_qemu(&CORTEX_M3, "test/bench.c".into(), &stimulus(bytes, end))
}

#[test]
fn the_image_writes_the_racks_bytes_on_its_pins() {
    let project = Exported::new("stm32f103", &chip());
    let (flash, ram) = project.build("arm-none-eabi", "gcc-arm-none-eabi");
    println!("stm32f103: {flash} bytes of flash, {ram} of RAM");
    let written = project.on_board_model("stm32f103", &project.read("test/stimulus.txt"));
    assert_same(&written, &project.read("test/expected.txt"), "the image");
}

#[test]
fn random_patches_and_playing_write_the_racks_bytes_at_its_ticks() {
    for seed in seeds() {
        let mut random = Random::new(seed);
        // A random pattern may be all rests, or notes that the chip cannot reach.
        let draw = |_| {
            let patch = random_patch(&mut random, "chip");
            let project = Exported::new("stm32f103", &patch);
            let messages = random_messages(&mut random, [300, 3000][seed as usize % 2], 15_000);
            let expected = chip_writes(&patch, project.rate, &messages, 15_000);
            (expected.len() > 50).then(|| (project, on_the_wire(&messages), expected))
        };
        let (project, wire, expected) = (0..3).find_map(draw).expect("three were nearly silent");
        assert_same(
            &project.on_host(&stimulus(&wire, 15_000)),
            &trace(&expected),
            &format!("seed {seed}"),
        );
        if seed < 2 {
            let (written, [mean, most]) = emulated(&project, &wire, 15_000);
            assert_same(&written, &trace(&expected), &format!("seed {seed} in QEMU"));
            println!("stm32f103: {mean} instructions a tick, {most} at most, of 131072 cycles");
            assert!(most < 131_072 / 3);
        }
    }
}

#[test]
fn bouncing_buttons_fire_once_each() {
    let bounce = |from: u32, code: u16| [code, 0, code, code, 0, code].into_iter().zip(from..);
    let laser = bounce(10, 1).chain([(0, 200), (1, 202), (0, 203)]);
    let codes: Vec<_> =
        laser.chain(bounce(300, 2)).map(|(code, tick)| (tick, BUTTONS + code)).collect();
    let project = Exported::new("stm32f103", &chip());
    let keys =
        [(19, LASER), (309, MACHINE_GUN)].map(|(tick, key)| (tick, Message::note_on(9, key, 127)));
    let expected = trace(&chip_writes(&chip(), project.rate, &keys, 2000));
    assert_same(&emulated(&project, &codes, 2000).0, &expected, "the buttons");
    let on_the_pins = project.on_board_model("stm32f103", &stimulus(&codes, 2000));
    assert_same(&on_the_pins, &expected, "the image");
}

#[test]
fn a_chip_that_stops_answering_is_set_up_again_when_it_returns() {
    let notes = [
        (5, Message::note_on(0, 60, 100)),
        (200, Message::note_on(0, 67, 100)),
        (300, Message::note_off(0, 60)),
    ];
    let mut bytes = on_the_wire(&notes);
    bytes.extend([(100, CHIP_GONE), (5000, CHIP_BACK)]);
    bytes.sort_by_key(|(tick, _)| *tick);
    let project = Exported::new("stm32f103", &chip());
    let sound_after = |trace: &str| {
        let mut registers = RegisterFile::default();
        let bytes = trace.lines().filter_map(|line| line.split(' ').nth(1)?.parse().ok());
        bytes.for_each(|byte| registers.write(byte));
        (registers.attenuations, registers.periods[1])
    };
    let expected = trace(&chip_writes(&chip(), project.rate, &notes, 5002));
    let written = emulated(&project, &bytes, 5002).0;
    assert!(written.contains("5000 159\n") && !written.contains("200 "));
    assert_eq!(sound_after(&written), sound_after(&expected));
    let on_the_pins = project.on_board_model("stm32f103", &stimulus(&bytes, 5002));
    let (lamp, bus): (Vec<_>, Vec<_>) =
        on_the_pins.lines().partition(|line| line.ends_with(char::is_alphabetic));
    assert_eq!(lamp, ["201 lit", "5001 dark"]);
    assert_same(&bus.join("\n"), &written, "the image");
}
