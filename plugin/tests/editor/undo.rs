use egui::{Event, Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use gatefold_dsp::{Entry, Patch};
use nice_plug::prelude::Params;
use proptest::prelude::*;

use crate::bench::{Bench, Call, sine};

const KNOB: &str = "Synth: Resonance";
const KEY: &str = "synth.resonance";

impl Bench {
    fn can(&self, button: &str) -> bool {
        !self.ui.get_by_label(button).accesskit_node().is_disabled()
    }

    pub fn turn(&mut self, knob: &str, points: f32) {
        self.drag(self.rect(knob).center(), vec2(0.0, -points));
    }

    /// The sound, and what the header calls it.
    fn seen(&self) -> (Patch, String) {
        let name = self.ui.get_by_label_contains("Preset: ").accesskit_node().label().unwrap();
        (self.shared.patch(), name)
    }
}

fn synth() -> Bench {
    Bench::with_memo(Entry::Instrument, &[], r#"{"effects": ["octaver", "tremolo", "delay"]}"#)
}

#[test]
fn a_drag_is_one_step_and_the_host_hears_of_its_undoing() {
    let mut bench = synth();
    assert!(!bench.can("Undo") && !bench.can("Redo"));
    bench.turn(KNOB, 110.0);
    let dragged = bench.value(KEY);
    bench.calls();

    bench.click("Undo");
    assert_eq!(bench.value(KEY), 20.0);
    bench.assert_one_gesture(KEY);
    assert!(!bench.can("Undo") && bench.has("Preset: Init") && !bench.has("edited"));

    bench.click("Redo");
    assert!(bench.value(KEY) == dragged && dragged > 60.0 && !bench.can("Redo"));
    bench.assert_one_gesture(KEY);
}

#[test]
fn the_usual_keys_work_and_are_the_hosts_until_there_is_an_edit() {
    let mut bench = synth();
    assert!(!bench.wanted_keys().undo);
    bench.turn(KNOB, 110.0);
    let dragged = bench.value(KEY);
    let shifted = Modifiers::COMMAND | Modifiers::SHIFT;
    for (modifiers, key, value) in [
        (Modifiers::NONE, Key::Z, dragged),
        (Modifiers::COMMAND, Key::Z, 20.0),
        (Modifiers::COMMAND, Key::Z, 20.0),
        (shifted, Key::Z, dragged),
        (Modifiers::COMMAND, Key::Z, 20.0),
        (Modifiers::COMMAND, Key::Y, dragged),
    ] {
        bench.press(modifiers, key);
        assert_eq!(bench.value(KEY), value, "{modifiers:?} {key:?}");
        // One press too many must not undo the host's work.
        assert_eq!(bench.wanted_keys().takes(key, modifiers), modifiers.command);
        assert!(!bench.wanted_keys().takes(Key::Space, modifiers));
    }
}

#[test]
fn the_keys_rest_in_a_text_field_a_dialog_and_a_drag() {
    let mut bench = synth();
    bench.turn(KNOB, 110.0);
    let dragged = bench.value(KEY);
    for opener in ["Type Synth: Cutoff", "Open"] {
        bench.click(opener);
        bench.press(Modifiers::COMMAND, Key::Z);
        bench.press(Modifiers::NONE, Key::Escape);
    }
    bench.hold_and_move(bench.rect("Synth: Drive").center(), vec2(0.0, -40.0));
    bench.press(Modifiers::COMMAND, Key::Z);
    assert!(bench.value(KEY) == dragged && bench.value("synth.drive") > 10.0);
}

#[test]
fn the_button_undoes_a_value_that_its_own_click_confirms() {
    let mut bench = synth();
    bench.turn(KNOB, 110.0);
    let before = bench.shared.patch();
    bench.click("Type Synth: Cutoff");
    bench.ui.event(Event::Text("300".to_owned()));
    bench.click("Undo");
    assert_eq!(bench.shared.patch(), before);
    bench.click("Redo");
    assert_eq!(bench.value("synth.cutoff"), 300.0);
}

#[test]
fn a_turn_of_the_wheel_is_one_step_and_ends_at_the_next_control() {
    let mut bench = synth();
    (0..3).for_each(|_| bench.wheel(KNOB, 1.0));
    (0..2).for_each(|_| bench.wheel("Synth: Drive", 1.0));
    bench.click("Delay: On");
    for values in [[26.0, 4.0, 1.0], [26.0, 4.0, 0.0], [26.0, 0.0, 0.0], [20.0, 0.0, 0.0]] {
        assert_eq!([KEY, "synth.drive", "delay.on"].map(|key| bench.value(key)), values);
        bench.press(Modifiers::COMMAND, Key::Z);
    }
}

#[test]
fn automation_and_controllers_make_no_step_and_are_not_undone() {
    let mut bench = synth();
    bench.set(&["synth.drive=40"]);
    bench.control(71, 10);
    assert!(!bench.can("Undo"));

    bench.turn(KNOB, 110.0);
    bench.set(&["synth.drive=70"]);
    bench.control(71, 100);
    let cutoff = bench.value("synth.cutoff");
    bench.click("Undo");
    let values = [KEY, "synth.drive", "synth.cutoff"].map(|key| bench.value(key));
    assert_eq!(values, [20.0, 70.0, cutoff]);
    // A gesture on another parameter would write over its lane.
    bench.assert_one_gesture(KEY);
    assert!(!bench.can("Undo"));
}

#[test]
fn a_new_edit_drops_what_was_undone_and_an_idle_one_does_not() {
    let mut bench = synth();
    bench.turn(KNOB, 110.0);
    bench.click("Undo");
    bench.turn("Synth: Drive", -50.0);
    bench.click("MIDI");
    assert!(bench.can("Redo") && !bench.can("Undo"));
    bench.click("Delay: On");
    assert!(!bench.can("Redo"));
}

#[test]
fn undoing_a_preset_brings_back_the_unsaved_sound_and_its_name() {
    let play = |patch: &Patch| {
        let mut bench = Bench::with_memo(Entry::Effect, &[], r#"{"effects": ["tremolo"]}"#);
        bench.load(patch);
        bench.play(&[], &sine(220.0, 0.25, 0.1))
    };
    let mut bench = Bench::with_memo(Entry::Effect, &[], r#"{"effects": ["tremolo"]}"#);
    bench.choose("Amp Tremolo");
    bench.click("Tremolo: On");
    let edited = bench.seen();
    bench.click("Next preset");
    let next = bench.seen();
    assert!(edited.1.ends_with("edited") && play(&edited.0) != play(&next.0));

    bench.click("Undo");
    assert_eq!(bench.seen(), edited);
    bench.click("Redo");
    assert_eq!(bench.seen(), next);
}

#[test]
fn an_undone_binding_stops_acting() {
    let mut bench = synth();
    bench.menu("Synth: Drive", "MIDI learn");
    bench.control(20, 0);
    bench.click("Undo");
    assert!(bench.has("Undo a MIDI binding"));
    bench.control(20, 127);
    assert_eq!((bench.value("synth.drive"), bench.calls()), (0.0, vec![]));
    bench.click("Redo");
    bench.control(20, 127);
    assert_eq!(bench.value("synth.drive"), 100.0);
}

#[test]
fn the_history_outlives_the_window_even_in_mid_drag() {
    let mut bench = synth();
    let first = bench.shared.patch();
    bench.click("Tremolo: On");
    bench.click("Synth");
    let at = bench.rect(KNOB).center();
    bench.hold_and_move(at, vec2(0.0, -40.0));
    *bench.ui.state_mut() = None;
    bench.button(at, egui::PointerButton::Primary, false);
    assert_eq!(bench.calls().last().unwrap().1, Call::End);
    bench.reopen();
    bench.click("Undo");
    assert_eq!([KEY, "tremolo.on"].map(|key| bench.value(key)), [20.0, 1.0]);
    bench.click("Undo");
    assert_eq!(bench.shared.patch(), first);
}

#[test]
fn another_projects_state_ends_the_history() {
    let mut bench = synth();
    let other = bench.shared.serialize_fields();
    bench.turn(KNOB, 110.0);
    // A state that is refused changes nothing.
    for (state, can_undo) in [(Default::default(), true), (other, false)] {
        bench.shared.deserialize_fields(&state);
        bench.ui.run_steps(2);
        assert_eq!(bench.can("Undo"), can_undo);
    }
}

/// Something that a user does. A `usize` picks among whatever is on show.
#[derive(Clone, Debug)]
enum Edit {
    Page(&'static str),
    Drag(usize, f32),
    Wheel(usize, f32),
    Click(usize),
    DragPicture(f32, f32),
    Reorder(usize, usize),
    Learn(usize, u8),
    Forget,
    Remove,
    Preset(&'static str),
    Undo,
    Reopen,
}

const EFFECTS: [&str; 4] = ["Octaver", "Reverb", "Tremolo", "Delay"];

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let (pick, pages) =
        (0..1000_usize, [&["Arpeggiator", "Sequencer", "Shuffler", "Synth"], &EFFECTS[..]]);
    let edit = prop_oneof![
        2 => prop::sample::select(pages.concat()).prop_map(Edit::Page),
        3 => (pick.clone(), -90.0_f32..90.0).prop_map(|(pick, by)| Edit::Drag(pick, by)),
        1 => (pick.clone(), -3..3).prop_map(|(pick, by)| Edit::Wheel(pick, by as f32)),
        2 => pick.clone().prop_map(Edit::Click),
        1 => (50.0_f32..550.0, 150.0_f32..400.0).prop_map(|(x, y)| Edit::DragPicture(x, y)),
        1 => (0..4_usize, 0..4_usize).prop_map(|(from, to)| Edit::Reorder(from, to)),
        2 => (pick, 20..24_u8).prop_map(|(pick, controller)| Edit::Learn(pick, controller)),
        1 => Just(Edit::Forget),
        1 => Just(Edit::Remove),
        2 => prop::sample::select(vec!["Next preset", "Previous preset", "A", "B"]).prop_map(Edit::Preset),
        1 => Just(Edit::Undo),
        1 => Just(Edit::Reopen),
    ];
    prop::collection::vec(edit, 1..14)
}

fn perform(bench: &mut Bench, edit: &Edit) {
    let picked = |bench: &Bench, role, pick: usize| {
        let found: Vec<_> = bench.ui.query_all_by_role(role).collect();
        found[pick % found.len()].accesskit_node().label().unwrap()
    };
    let knob = |bench: &Bench, pick| picked(bench, egui::Role::Slider, pick);
    let top_of_card = |bench: &Bench, name| bench.rect(name).center_top() + vec2(8.0, 4.0);
    let has_card = |bench: &Bench, name: &str| bench.ui.query_by_label(name).is_some();
    match *edit {
        Edit::Page(name) if !has_card(bench, name) => bench.open(name),
        Edit::Reorder(from, to)
            if !has_card(bench, EFFECTS[from]) || !has_card(bench, EFFECTS[to]) => {}
        Edit::Remove => {
            if let Some(button) = bench.ui.query_all_by_label_contains("Remove the ").next() {
                button.click();
            }
            bench.ui.run_steps(3);
        }
        Edit::Page(name) => {
            let at = top_of_card(bench, name);
            for is_down in [true, false] {
                bench.button(at, egui::PointerButton::Primary, is_down);
            }
        }
        Edit::Drag(pick, by) => bench.turn(&knob(bench, pick), by),
        Edit::Wheel(pick, by) => bench.wheel(&knob(bench, pick), by),
        Edit::Click(pick) => bench.click(&picked(bench, egui::Role::CheckBox, pick)),
        Edit::DragPicture(x, y) => bench.drag(egui::pos2(x, y), vec2(30.0, -30.0)),
        Edit::Reorder(from, to) => {
            let [from, to] = [from, to].map(|card| top_of_card(bench, EFFECTS[card]));
            bench.drag(from, to - from);
        }
        Edit::Learn(pick, controller) => {
            bench.ui.get_by_label(&knob(bench, pick)).click_secondary();
            bench.ui.run_steps(3);
            bench.click("MIDI learn");
            // A controller that is bound already would move its parameter, which is no edit.
            let is_free = |number: &u8| {
                bench.shared.patch().active_bindings().all(|bound| bound.controller() != *number)
            };
            bench.control((controller..).find(is_free).unwrap(), 0);
            bench.click("OK");
        }
        Edit::Forget => {
            bench.click("MIDI");
            if let Some(button) = bench.ui.query_all_by_label_contains("Forget ").next() {
                button.click();
            }
            bench.click("MIDI");
        }
        Edit::Preset(button) => bench.click(button),
        Edit::Undo => bench.press(Modifiers::COMMAND, Key::Z),
        Edit::Reopen => bench.reopen(),
    }
    // A drop-down list may have opened.
    bench.press(Modifiers::NONE, Key::Escape);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: if std::env::var_os("GATEFOLD_LONG").is_some() { 400 } else { 24 },
        failure_persistence: None,
        max_shrink_iters: 60,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_edits_undone_give_the_first_patch_and_redone_the_last(edits in edits()) {
        let mut bench = synth();
        let first = bench.seen();
        edits.iter().for_each(|edit| perform(&mut bench, edit));
        // This always changes something, and leaves nothing to redo.
        bench.click("Shuffler: On");
        let last = bench.seen();
        for (button, end) in [("Undo", first), ("Redo", last)] {
            let mut steps = 0;
            while bench.can(button) {
                bench.click(button);
                steps += 1;
                prop_assert!(steps <= edits.len() + 1, "an edit made several steps");
            }
            prop_assert!(steps > 0);
            prop_assert_eq!(bench.seen(), end);
        }
    }
}
