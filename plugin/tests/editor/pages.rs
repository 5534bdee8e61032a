use std::collections::BTreeSet;

use egui::Shape;
use egui_kittest::kittest::{NodeT, Queryable};
use gatefold_dsp::{Entry, Module, Param, Range};

use crate::bench::Bench;

const ENTRIES: [Entry; 3] = [Entry::Instrument, Entry::Effect, Entry::Shuffle];

/// Every combination of the choices on which a module's parameters depend.
fn modes(module: Module) -> Vec<Vec<String>> {
    let conditions = module.params().flat_map(|param| param.spec().conditions).flatten();
    let deciders: BTreeSet<Param> = conditions.map(|(key, _)| Param::named(key)).collect();
    let mut modes = vec![Vec::new()];
    for decider in deciders {
        let choices = (0..=decider.range().steps().unwrap())
            .map(|index| format!("{}={}", decider.key(), decider.format(index as f64)));
        let choices: Vec<_> = choices.collect();
        modes = modes
            .iter()
            .flat_map(|mode| {
                choices.iter().map(move |choice| [&mode[..], std::slice::from_ref(choice)].concat())
            })
            .collect();
    }
    modes
}

fn labels(bench: &Bench) -> BTreeSet<String> {
    bench.ui.query_all_by(|_| true).filter_map(|node| node.accesskit_node().label()).collect()
}

/// The labels on a page and on each of its tabs, all of which must be legible.
fn legible_labels(bench: &mut Bench, page: &str) -> BTreeSet<String> {
    assert_legible(bench, page);
    let mut all = labels(bench);
    if bench.ui.query_by_role_and_label(egui::Role::Tab, "Sound").is_some() {
        for tab in ["Modulation", "Tuning", "Sound"] {
            bench.click(tab);
            assert_legible(bench, &format!("{page} {tab}"));
            all.extend(labels(bench));
        }
    }
    all
}

fn is_among(param: Param, labels: &BTreeSet<String>) -> bool {
    let title = format!("{}: {}", param.module().name(), param.name());
    let as_buttons = matches!(param.range(), Range::Choice(names) if labels.contains(&format!("{title} {}", names[0])));
    as_buttons || labels.contains(&title)
}

/// Fails if any text is cut short, leaves its clip rectangle, or lies over other text.
pub fn assert_legible(bench: &Bench, page: &str) {
    let mut placed: Vec<(egui::Rect, &str)> = Vec::new();
    for clipped in &bench.ui.output().shapes {
        let Shape::Text(text) = &clipped.shape else { continue };
        let (rect, words) = (text.visual_bounding_rect(), text.galley.text());
        if words.is_empty() {
            continue;
        }
        assert!(!text.galley.elided, "{page}: `{words}` is cut short");
        assert!(clipped.clip_rect.expand(1.0).contains_rect(rect), "{page}: `{words}` is clipped");
        let under = placed.iter().find(|(other, _)| other.shrink(1.0).intersects(rect));
        assert!(under.is_none(), "{page}: `{words}` lies over {under:?}");
        placed.push((rect, words));
    }
}

#[test]
fn each_page_shows_legibly_the_controls_that_act_and_no_others() {
    for entry in ENTRIES {
        let mut bench = Bench::new(entry, &[]);
        bench.click("MIDI");
        assert_legible(&bench, "MIDI");
        let set_up = labels(&bench);
        for &module in Module::ALL.iter().filter(|&&module| entry.has(module)) {
            if module != Module::Rack {
                bench.open(module.name());
                bench.ui.remove_cursor();
            }
            for mode in modes(module) {
                bench.set(&mode.iter().map(String::as_str).collect::<Vec<_>>());
                let page = format!("{entry:?} {module:?} {mode:?}");
                let (shown, patch) = (legible_labels(&mut bench, &page), bench.shared.patch());
                // The order is set by dragging cards.
                for param in entry
                    .params()
                    .filter(|param| param.module() == module && !param.key().ends_with("_place"))
                {
                    // Voices may each have a parameter of one name.
                    let namesakes = || module.params().filter(|other| other.name() == param.name());
                    let is_shown = |other| is_among(other, &shown) || is_among(other, &set_up);
                    let acts = namesakes().any(|other| patch.uses(other));
                    assert_eq!(namesakes().any(is_shown), acts, "{page}: {param:?}");
                }
            }
        }
    }
}

#[test]
fn the_widest_values_fit_under_their_knobs() {
    let mut bench = Bench::new(Entry::Instrument, &[]);
    for position in [0.0, 0.03, 0.4, 1.0] {
        let knobs = Entry::Instrument
            .params()
            .filter(|param| matches!(param.range(), Range::Continuous(..) | Range::Whole(..)));
        let settings: Vec<_> = knobs
            .map(|param| format!("{}={}", param.key(), param.range().value_at(position)))
            .collect();
        bench.set(&settings.iter().map(String::as_str).collect::<Vec<_>>());
        for module in
            ["Sequencer", "Synth"].into_iter().chain(Module::EFFECTS.iter().map(|it| it.name()))
        {
            bench.open(module);
            bench.ui.remove_cursor();
            legible_labels(&mut bench, &format!("{module} at {position}"));
        }
    }
}

#[test]
fn the_register_view_shows_the_words_that_the_rack_runs_on() {
    let mut bench = Bench::new(Entry::Effect, &["delay.time=250"]);
    bench.click("Registers");
    bench.click("Delay registers");
    bench.rect("0x0A2 delay_time 0x00002EE0");
    bench.set(&["delay.time=1"]);
    bench.rect("0x0A2 delay_time 0x00000030");
}

#[test]
fn a_project_reopens_on_its_page_and_a_damaged_memo_is_ignored() {
    let mut bench = Bench::new(Entry::Instrument, &[]);
    bench.open("Tremolo");
    assert!(Bench::with_memo(Entry::Instrument, &[], &bench.shared.memo()).has("Tremolo: Depth"));
    for memo in ["{", r#"{"module": "tuner", "zoom": 0, "size": [-5, 1e30], "preset": "gone"}"#] {
        assert!(Bench::with_memo(Entry::Instrument, &[], memo).has("Synth: Cutoff"), "{memo}");
    }
}
