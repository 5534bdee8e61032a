//! Changes of sound with no editor: the set list, and the host's own menu of presets.

use gatefold_dsp::{Action, Binding, Param};
use gatefold_engine::{patch_file, presets, vst3_preset};
use gatefold_hosts::{Plugin, State};
use gatefold_testkit::measure::roughness;
use gatefold_testkit::patch;
use serde_json::json;

use crate::*;

const RIG: &str = "rack.volume=-20 rack.tempo=93 rack.input_gain=3";
const SOUNDS: [&str; 3] = ["dub-echo", "pedal-wah", "amp-tremolo"];
const PREVIOUS: u8 = 30;
const NEXT: u8 = 31;

fn pedal() -> Binding {
    Binding::new(80, Action::Toggle(Param::named("tuner.on"))).unwrap()
}

fn sound(name: &str) -> Patch {
    presets::open(name).unwrap().patch
}

/// A preset as the player's rig leaves it. The player's CC 80 wins over the wah's.
fn rigged(name: &str) -> Patch {
    let mut rigged = patch(RIG);
    rigged.bind(pedal()).unwrap();
    for param in Entry::Effect.sound_params() {
        rigged.set_nearest(param, sound(name).get(param));
    }
    for binding in sound(name).bindings().filter(|binding| binding.controller() != 80) {
        rigged.bind(binding).unwrap();
    }
    rigged
}

fn on_stage(format: Format) -> Plugin {
    let sounds =
        SOUNDS.map(|name| json!({ "name": name, "patch": patch_file::to_text(&sound(name)) }));
    let rig = json!({ "set_list": { "sounds": sounds, "footswitches": [PREVIOUS, NEXT] } });
    let mut state = State::of(&rigged("init"));
    state.0["fields"]["rig"] = rig.to_string().into();
    let mut plugin = Plugin::new_in(format, Entry::Effect);
    plugin.load(&state);
    plugin.activate(RATE);
    plugin
}

fn press(frame: usize, controller: u8) -> [(usize, Event); 2] {
    [(frame, Event::control(controller, 127)), (frame + 99, Event::control(controller, 0))]
}

fn program(number: u8) -> Event {
    Event::Midi(Message::from_bytes(&[0xC0, number]).unwrap())
}

fn footswitches_and_program_changes_choose_a_sound_and_leave_the_rig(format: Format) {
    let mut plugin = on_stage(format);
    for (cues, wanted) in [
        (&press(7, NEXT)[..], 0),
        (&press(7, NEXT), 1),
        (&[(7, program(2))], 2),
        (&[(7, program(3))], 2),
        (&press(7, NEXT), 0),
        (&press(7, PREVIOUS), 2),
        (&[press(7, PREVIOUS), press(200, PREVIOUS)].concat(), 0),
    ] {
        plugin.run(cues, 512);
        let saved = plugin.save();
        assert_eq!(saved.patch(), rigged(SOUNDS[wanted]), "{cues:?}");
        assert_eq!(saved.memo()["preset"], SOUNDS[wanted]);
        // The place and the owner of each binding come back with the project.
        plugin = Plugin::new_in(format, Entry::Effect);
        plugin.load(&saved);
        plugin.activate(RATE);
    }
}

fn a_change_lands_on_its_sample_with_no_click_and_the_tail_rings_over(format: Format) {
    let mut input = sine(220.0, 0.3, RATE, 2 * SECOND);
    input.iter_mut().skip(SECOND).for_each(|sample| *sample = 0.0);
    let cues = [(0, program(0)), (20_001, program(2))];
    let take = on_stage(format).play([&input, &input], &cues, || 333);

    let mut rack = Rack::new(Entry::Effect, rate(RATE), &rigged(SOUNDS[0]));
    let (before, after) = input.split_at(20_001);
    Recording::record(&mut rack, [before, before], &[], 256);
    rack.change_to(&rigged(SOUNDS[2]));
    let wanted = Recording::record(&mut rack, [after, after], &[], 256).left;
    assert!(take.left[20_001..] == wanted && peak(&take.left[SECOND + 9600..]) > 0.001);
    assert!(roughness(&take.left[19_000..23_000]) < 2e-4);
}

in_both_formats!(Nothing:
    footswitches_and_program_changes_choose_a_sound_and_leave_the_rig,
    a_change_lands_on_its_sample_with_no_click_and_the_tail_rings_over,
);

#[test]
fn a_preset_from_the_hosts_menu_leaves_the_rig_and_the_set_list() {
    isolate!();
    let mut plugin = on_stage(Format::Vst3);
    for name in ["pedal-wah", "slapback"] {
        let file = vst3_preset::bytes(Entry::Effect, name);
        let list = u64::from_le_bytes(file[40..48].try_into().unwrap()) as usize;
        assert!(plugin.load_bytes(&file[48..list]) && file[list..].starts_with(b"List"));
        assert_eq!(plugin.save().patch(), rigged(name));
        let switch = Param::named("delay.on");
        assert_eq!(plugin.value(switch), sound(name).get(switch));
    }
    plugin.run(&[(0, program(2))], 512);
    assert_eq!(plugin.save().patch(), rigged(SOUNDS[2]));
}

#[test]
fn a_project_of_the_first_release_knows_which_bindings_came_with_its_preset() {
    isolate!();
    let mut old = State::of(&rigged("pedal-wah"));
    old.set_memo(&json!({ "preset": "pedal-wah" }));
    let mut plugin = Plugin::new_in(Format::Vst3, Entry::Effect);
    plugin.load(&old);
    assert_eq!(plugin.save().patch(), rigged("pedal-wah"));
    plugin.load(&State(json!({ "params": {}, "fields": { "preset": "slapback" } })));
    assert_eq!(plugin.save().patch(), rigged("slapback"));
}
