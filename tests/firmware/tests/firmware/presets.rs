//! The factory presets that were made for a microcontroller.

use gatefold_dsp::Module;
use gatefold_engine::presets::{self, Preset};
use gatefold_export::Circuit;
use gatefold_firmware_tests::Exported;

fn boards_for(preset: &Preset) -> &'static [&'static str] {
    let is_on = |module| preset.patch.is_on(module);
    match Circuit::of(Module::Synth, &preset.patch).name() {
        _ if preset.description.contains("DAW only: ") => &[],
        _ if !is_on(Module::Synth) && is_on(Module::Shuffler) => &["arduino-uno"],
        "teensy" => &["teensy3", "teensy4"],
        "chip" => &["stm32f103"],
        _ => &[],
    }
}

#[test]
fn each_exports_as_it_is_and_passes_make_test() {
    let mut exported = Vec::new();
    for preset in presets::factory() {
        for board in boards_for(preset) {
            let (project, name) = (Exported::new(board, &preset.patch), preset.name.as_str());
            assert!(project.make("test").contains("PASS"), "{name} on {board}");
            let trace = project.read("build/trace.txt");
            assert!(trace.lines().filter(|&line| line != "0").count() > 50, "{name} is silent");
            let has_note = project.read("README.md").contains("synth.level");
            assert_eq!(has_note, *board == "stm32f103", "{name} on {board}");
            exported.push(name);
        }
    }
    for name in ["published-teensy-synth", "published-sn76489", "published-shuffler"] {
        assert!(exported.contains(&name), "{name} is not among {exported:?}");
    }
}
