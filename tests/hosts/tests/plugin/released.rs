//! What users' projects hold of Gatefold, and so must stay as it was released.

use std::fs;

use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use gatefold_dsp::{Action, Binding, Param, Range};
use gatefold_hosts::{Plugin, State, bundles, clap_id, vst3_listing};
use gatefold_testkit::{Event, patch};

use crate::*;

in_both_formats!(Nothing: a_state_of_the_first_release_still_loads, a_state_of_0_2_0_loads_whole);

/// A line for each parameter of the bundle: its ID, its key, the entries that have it,
/// its default, and what it shows at each choice or at each quarter of its travel.
fn listing() -> Vec<String> {
    let mut plugins = ENTRIES.map(Plugin::new);
    let line = |param: Param| {
        let (mut entries, mut texts) = (String::new(), Vec::new());
        for (plugin, letter) in plugins.iter_mut().zip(['I', 'F', 'S']) {
            let (params, handle) = plugin.extension::<PluginParams>();
            let found = (0..params.count(&handle)).find_map(|index| {
                let mut buffer = ParamInfoBuffer::new();
                let info = params.get_info(&handle, index, &mut buffer)?;
                (info.id == clap_id(param)).then_some((info.default_value, info.max_value))
            });
            entries.push(if found.is_some() { letter } else { '-' });
            if let Some((default, max)) = found.filter(|_| texts.is_empty()) {
                let is_choice = matches!(param.range(), Range::Choice(_) | Range::Switch);
                let steps = if is_choice { max as u32 } else { 4 };
                let travel = (0..=steps).map(|step| max * f64::from(step) / f64::from(steps));
                let shown = |held| plugin.text(param, held);
                texts = [default].into_iter().chain(travel).map(shown).collect();
            }
        }
        let (id, key) = (clap_id(param).get(), param.key());
        format!("{id:08x} {key} {entries} = {}; {}", texts[0], texts[1..].join(", "))
    };
    Param::all().map(line).collect()
}

/// Hosts store automation as an ID and a position. Parameters may be added, and no
/// released line may change. The CLAP IDs of the entries are held by `Plugin::open`.
#[test]
fn parameters_keep_their_ids_ranges_tapers_and_defaults() {
    isolate!();
    let now = listing();
    let copy = format!("{}/parameters.txt", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&copy, now.join("\n") + "\n").unwrap();
    let released: Vec<_> = include_str!("../../fixtures/parameters.txt").lines().collect();
    let changed: Vec<_> =
        released.iter().filter(|old| !now.iter().any(|new| new == *old)).collect();
    assert!(changed.is_empty(), "projects rely on {changed:#?}; compare {copy}");
    assert_eq!(now.len(), released.len(), "add the new lines of {copy} to the fixture");
}

/// A project saved by the first release, in which CC 71 had moved the cutoff last.
fn a_state_of_the_first_release_still_loads(format: Format) {
    let state =
        State(serde_json::from_str(include_str!("../../fixtures/state-0.1.0.json")).unwrap());
    let mut wanted = patch(
        "synth.cutoff=20000 synth.osc2_wave=pulse synth.osc2_tune=-12 delay.on=on delay.time=250 \
         rack.delay_place=1 rack.octaver_place=4 shuffler.amount=25",
    );
    wanted.bind(Binding::new(80, Action::Toggle(Param::named("delay.on"))).unwrap()).unwrap();
    let mut plugin = Plugin::new_in(format, Entry::Instrument);
    plugin.load(&state);
    assert_eq!(plugin.save().patch(), wanted);

    // The host's positions still mean what they did, so automation does too.
    wanted.set_nearest(Param::named("synth.cutoff"), 640.0);
    for param in Entry::Instrument.params() {
        assert_eq!(plugin.value(param), wanted.get(param), "{param:?}");
    }
}

/// Each line of the fixture is an entry's state with every knob moved, a tuning, bindings and a
/// set list. So it holds a patch file of that release too.
fn a_state_of_0_2_0_loads_whole(format: Format) {
    let released: Vec<_> = include_str!("../../fixtures/states-0.2.0.txt").lines().collect();
    assert_eq!(released.len(), ENTRIES.len());
    for (entry, line) in ENTRIES.into_iter().zip(released) {
        let (old, mut plugin) =
            (State(serde_json::from_str(line).unwrap()), Plugin::new_in(format, entry));
        plugin.load(&old);
        let new = plugin.save();
        assert_eq!(new.0["fields"], old.0["fields"], "{entry:?}");
        for (key, value) in old.0["params"].as_object().unwrap() {
            assert_eq!(&new.0["params"][key], value, "{key}");
        }
    }
}

/// Leaves a copy of what the bundle gives now, to compare with a fixture, and says where.
fn keep_copy(name: &str, bytes: &[u8]) -> String {
    let copy = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&copy, bytes).unwrap();
    copy
}

/// Lines may be added for new parameters, and no released line may change.
#[test]
fn the_vst3_keeps_its_class_ids_and_parameter_ids() {
    isolate!();
    let lines = |entry: Entry| {
        let lines = vst3_listing(&bundles().join("Gatefold.vst3"), entry).into_iter();
        lines.map(move |line| format!("{}: {line}\n", entry.name()))
    };
    let now: String = ENTRIES.into_iter().flat_map(lines).collect();
    let copy = keep_copy("vst3-0.1.0.txt", now.as_bytes());
    let released: Vec<_> = include_str!("../../fixtures/vst3-0.1.0.txt").lines().collect();
    let changed: Vec<_> =
        released.iter().filter(|&&old| !now.lines().any(|new| new == old)).collect();
    assert!(
        released.len() > 300 && changed.is_empty(),
        "projects rely on {changed:#?}: see {copy}"
    );
}

/// Each line of the fixture is what the first release's VST3 saved after the same moves.
/// Parameters and the rig have been added since, so their entries are left out of the comparison.
#[test]
fn the_vst3_saves_the_bytes_that_it_did_and_loads_them() {
    isolate!();
    let moved = |entry| {
        let mut plugin = Plugin::new_in(Format::Vst3, entry);
        plugin.activate(RATE);
        let moves: &[_] = match entry {
            Entry::Instrument => &["synth.cutoff=640", "synth.osc2_wave=pulse", "delay.on=on"],
            Entry::Effect => &["octaver.on=on", "delay.time=250", "rack.input=left"],
            _ => &["shuffler.amount=25", "sequencer.on=on"],
        };
        let mut cues: Cues = moves.iter().map(|text| (0, Event::set(text))).collect();
        if entry != Entry::Effect {
            cues.push((1, Event::set("sequencer.follow_play=off")));
        }
        cues.push((100, Event::control(74, 99)));
        plugin.run(&cues, 1024);
        plugin.save_bytes()
    };
    let now = ENTRIES.map(moved);
    let copy = keep_copy("vst3-states-0.1.0.txt", &[now.join(&b'\n'), vec![b'\n']].concat());
    let released: Vec<_> = include_str!("../../fixtures/vst3-states-0.1.0.txt").lines().collect();
    assert_eq!(released.len(), ENTRIES.len(), "see {copy}");
    for ((entry, old), new) in ENTRIES.into_iter().zip(released).zip(now) {
        let without_additions = |bytes: Vec<u8>| {
            let mut text = String::from_utf8(bytes).unwrap();
            let state: serde_json::Value = serde_json::from_str(&text).unwrap();
            for (key, value) in state["params"].as_object().unwrap() {
                if !old.contains(&format!("\"{key}\":")) {
                    text = text.replace(&format!(",\"{key}\":{value}"), "");
                    text = text.replace(&format!("\"{key}\":{value},"), "");
                }
            }
            let rig = format!(",\"rig\":{}", state["fields"]["rig"]);
            text.replace(&rig, "").replace(env!("CARGO_PKG_VERSION"), "0.1.0")
        };
        assert_eq!(without_additions(new), old, "{entry:?}");
        let mut reopened = Plugin::new_in(Format::Vst3, entry);
        assert!(reopened.load_bytes(old.as_bytes()));
        assert_eq!(without_additions(reopened.save_bytes()), old, "{entry:?}, reopened");
    }
}
