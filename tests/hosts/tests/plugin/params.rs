//! Parameters as a host sees them, and who wins when automation and controllers disagree.

use std::collections::BTreeSet;
use std::ffi::CString;

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::events::event_types::ParamModEvent;
use clack_host::prelude::*;
use gatefold_dsp::{Action, Binding, Param, Patch};
use gatefold_hosts::{Plugin, State, clap_id, clap_value, random_setting};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{Event, Recording, patch};

use crate::*;

const CUTOFF: Param = Param::named("synth.cutoff");

#[test]
fn each_has_its_id_group_default_and_a_name_of_its_own() {
    isolate!();
    for entry in ENTRIES {
        let mut plugin = Plugin::new(entry);
        let initial = patch(match entry {
            Entry::Instrument => "sequencer.follow_play=on",
            Entry::Shuffle => "sequencer.follow_play=on shuffler.on=on",
            _ => "",
        });
        assert_eq!(plugin.save().patch(), initial);
        let (params, handle) = plugin.extension::<PluginParams>();
        assert_eq!(params.count(&handle) as usize, entry.params().count());
        let (mut ids, mut names) = (BTreeSet::new(), BTreeSet::new());
        for (index, param) in (0..).zip(entry.params()) {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer).unwrap();
            assert_eq!(info.id, clap_id(param), "{param:?}");
            assert!(ids.insert(info.id.get()), "{param:?} shares its ID");
            assert!(names.insert(info.name.to_ascii_lowercase()), "{param:?} shares its name");
            assert_eq!(info.module, param.module().name().as_bytes());
            assert!((info.default_value - clap_value(param, initial.get(param))).abs() < 1e-5);
            let has = |flag| info.flags.contains(flag);
            assert_eq!(has(ParamInfoFlags::IS_BYPASS), param.key() == "rack.bypass");
            assert_eq!(has(ParamInfoFlags::IS_STEPPED), param.range().steps().is_some());
        }
    }
}

#[test]
fn values_are_shown_and_typed_with_their_units() {
    isolate!();
    let mut plugin = Plugin::new(Entry::Instrument);
    let retyped = |plugin: &mut Plugin, param, text: &str| {
        let (params, handle) = plugin.extension::<PluginParams>();
        let held = params.text_to_value(&handle, clap_id(param), &CString::new(text).unwrap())?;
        Some(plugin.text(param, held))
    };
    assert_eq!(retyped(&mut plugin, CUTOFF, "1.2k").unwrap(), "1.20 kHz");
    assert_eq!(retyped(&mut plugin, CUTOFF, "loud"), None);
    let mut random = Random::new(1);
    for _ in 0..5000 {
        let (param, value) = random_setting(Entry::Instrument, &mut random);
        let text = plugin.text(param, clap_value(param, value));
        assert_eq!(text, param.format(value), "{param:?}");
        assert_eq!(retyped(&mut plugin, param, &text).unwrap(), text, "{param:?}");
    }
}

#[test]
fn every_value_comes_back_from_the_host_exactly() {
    isolate!();
    let mut random = Random::new(2);
    for entry in ENTRIES {
        let mut plugin = Plugin::ready(entry, &Patch::default(), RATE);
        for round in 0..100 {
            let mut wanted = Patch::default();
            for param in entry.params() {
                // The top of a knob is where a 32-bit position is coarsest.
                let position =
                    if round % 2 == 0 { random.unit() } else { 1.0 - random.unit() / 8.0 };
                wanted.set_nearest(param, param.range().value_at(position));
            }
            let cues: Cues = entry.params().map(|p| (0, Event::Set(p, wanted.get(p)))).collect();
            plugin.run(&cues, 1);
            let sounding = plugin.save().patch();
            for param in entry.params() {
                assert_eq!(sounding.get(param), wanted.get(param), "{param:?}");
                assert_eq!(plugin.value(param), wanted.get(param), "{param:?}");
            }
        }
    }
}

#[test]
fn automation_lands_on_its_sample() {
    isolate!();
    let mut cues = phrase(2);
    let settings = ["synth.cutoff=333", "tremolo.depth=90", "delay.on=off", "rack.bypass=on"];
    let undone = ["synth.cutoff=4321", "tremolo.depth=10", "delay.on=on", "rack.bypass=off"];
    for (index, setting) in settings.into_iter().chain(undone).enumerate() {
        cues.push((2345 + 3778 * index, Event::set(setting)));
    }
    cues.sort_by_key(|(frame, _)| *frame);
    let (patch, silence) = (patch(EFFECTS), vec![0.0; SECOND]);
    let played = Plugin::ready(Entry::Instrument, &patch, RATE).run(&cues, SECOND);
    assert_same(&played, &bare(Entry::Instrument, &patch, [&silence; 2], &cues), "automation");
}

#[test]
fn the_last_to_move_wins_and_is_what_a_project_reopens_with() {
    isolate!();
    let mut plugin = Plugin::ready(Entry::Instrument, &Patch::default(), RATE);
    let top = Action::sweep(CUTOFF).value_at(127).unwrap();
    for (cue, wanted) in [
        (Event::set("synth.cutoff=500"), 500.0),
        (Event::control(71, 127), top),
        // A host that repeats its value has not moved it.
        (Event::set("synth.cutoff=500"), top),
        (Event::set("synth.resonance=60"), top),
        (Event::set("synth.cutoff=700"), 700.0),
        (Event::control(71, 127), top),
    ] {
        plugin.run(&[(10, cue)], 100);
        let state = plugin.save();
        assert_eq!(state.patch().get(CUTOFF), wanted, "after {cue:?}");

        let mut reopened = Plugin::new(Entry::Instrument);
        reopened.load(&state);
        reopened.activate(RATE);
        plugin.audio().reset();
        let note = [(0, Event::on(45, 100))];
        let heard = plugin.run(&note, 4000);
        assert_same(&reopened.run(&note, 4000), &heard, "reopened");
        assert_same(&heard, &rendered(&state.patch(), RATE, 120.0, &note, 4000), "saved");
    }
}

#[test]
fn a_footswitch_works_with_the_editor_closed() {
    isolate!();
    let mut patch = patch("tremolo.depth=100");
    let switch = Param::named("tremolo.on");
    patch.bind(Binding::new(80, Action::Toggle(switch)).unwrap()).unwrap();
    let mut plugin = Plugin::ready(Entry::Effect, &Patch::default(), RATE);
    plugin.load(&State::of(&patch));
    let (input, cues) = (stereo_input(SECOND / 2), [(999, Event::control(80, 127))]);
    let played = plugin.play(borrow(&input), &cues, || 256);
    assert_same(&played, &bare(Entry::Effect, &patch, borrow(&input), &cues), "footswitch");
    assert_eq!(plugin.save().patch().get(switch), 1.0);
}

#[test]
fn a_hosts_modulation_is_heard_and_not_saved() {
    isolate!();
    let mut plugin = Plugin::ready(Entry::Instrument, &patch("synth.resonance=20"), RATE);
    let mut events = EventBuffer::new();
    let resonance = clap_id(Param::named("synth.resonance"));
    events.push(&ParamModEvent::new(0, resonance, Pckn::match_all(), 0.5));
    plugin.audio().raw_block([&[0.0]; 2], &events, None, &mut Recording::default());
    plugin.audio().reset();
    let note = [(0, Event::on(45, 100))];
    let wanted = rendered(&patch("synth.resonance=70"), RATE, 120.0, &note, 4000);
    assert_same(&plugin.run(&note, 4000), &wanted, "modulated");
    assert_eq!(plugin.save().patch(), patch("synth.resonance=20"));
}

#[test]
fn remote_pages_hold_the_entrys_own_main_knobs() {
    isolate!();
    for (entry, main) in ENTRIES.into_iter().zip(["synth.cutoff", "delay.mix", "shuffler.amount"]) {
        let mut plugin = Plugin::new(entry);
        let (pages, handle) = plugin.extension::<PluginRemoteControls>();
        for index in 0..pages.count(&handle) {
            let mut buffer = RemoteControlsPageBuffer::new();
            let ids = pages.get(&handle, index, &mut buffer).unwrap().param_ids;
            assert!(ids.iter().flatten().count() >= 3, "page {index} of {entry:?} is bare");
            assert!(ids.iter().flatten().all(|id| entry.params().any(|p| clap_id(p) == *id)));
            assert!(index > 0 || ids.contains(&Some(clap_id(Param::named(main)))), "{main}");
        }
        assert!(pages.count(&handle) > 0);
    }
}
