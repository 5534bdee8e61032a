//! The arpeggiator, by the notes that it sends.

use gatefold_dsp::Message;
use gatefold_testkit::Event;

use crate::host::{Events, Midi, STEP, notes, play, playing, starts};

const ON: &str = "arpeggiator.on=on shuffler.on=off";

fn chord(keys: &[u8], start: usize, end: usize) -> Events {
    keys.iter().flat_map(|key| [(start, Event::on(*key, 100)), (end, Event::off(*key))]).collect()
}

fn arpeggio(settings: &str, played: &[(usize, Event)], steps: usize) -> Midi {
    play(&format!("{ON} {settings}"), playing(steps * STEP), played, steps * STEP)
}

fn keys(midi: &Midi) -> Vec<u8> {
    notes(midi).into_iter().map(|(key, ..)| key).collect()
}

#[test]
fn each_order_walks_the_chord_as_its_name_says() {
    for (settings, expected) in [
        ("order=up", [60, 64, 67, 60, 64, 67, 60]),
        ("order=down", [67, 64, 60, 67, 64, 60, 67]),
        ("order=up-down", [60, 64, 67, 64, 60, 64, 67]),
        ("order=played", [64, 60, 67, 64, 60, 67, 64]),
        ("octaves=2", [60, 64, 67, 72, 76, 79, 60]),
    ] {
        let midi =
            arpeggio(&format!("arpeggiator.{settings}"), &chord(&[64, 60, 67], 0, 7 * STEP - 9), 9);
        assert_eq!(keys(&midi), expected, "{settings}");
    }
    let random =
        keys(&arpeggio("arpeggiator.order=random", &chord(&[64, 60, 67], 0, 60 * STEP), 62));
    let counts = [60, 64, 67].map(|key| random.iter().filter(|it| **it == key).count());
    assert!(counts.iter().all(|count| *count > 10) && counts.iter().sum::<usize>() == random.len());
    assert!(random.iter().zip(&random[3..]).any(|(key, later)| key != later));
}

#[test]
fn rate_and_gate_set_each_notes_start_and_length() {
    let midi = arpeggio("arpeggiator.rate=1/8 arpeggiator.gate=25", &chord(&[60], 0, 7 * STEP), 8);
    assert_eq!(notes(&midi).len(), 4);
    for (index, (_, start, end)) in notes(&midi).into_iter().enumerate() {
        assert!(start.abs_diff(2 * STEP * index) <= 1 && (end - start).abs_diff(STEP / 2) <= 1);
    }
}

#[test]
fn a_latch_plays_on_until_the_next_chord_or_until_it_is_switched_off() {
    let mut played = [chord(&[60, 64], 0, 100), chord(&[50], 4 * STEP - 100, 4 * STEP)].concat();
    played.push((7 * STEP - 9, Event::set("arpeggiator.latch=off")));
    assert_eq!(keys(&arpeggio("arpeggiator.latch=on", &played, 10)), [60, 64, 60, 64, 50, 50, 50]);
}

#[test]
fn the_sustain_pedal_holds_the_chord_and_leaves_the_notes_short() {
    let mut played = chord(&[60, 64], 0, 100);
    played.extend([(50, Event::control(64, 127)), (4 * STEP - 9, Event::control(64, 0))]);
    let midi = arpeggio("", &played, 8);
    assert_eq!(keys(&midi), [60, 64, 60, 64]);
    assert!(!midi.iter().any(|(_, message)| *message == Message::control(0, 64, 127)));
}

#[test]
fn the_shuffler_swings_it() {
    let midi = arpeggio("shuffler.on=on shuffler.amount=50", &chord(&[60, 64], 0, 2 * STEP - 9), 4);
    assert!(starts(&midi)[1].0.abs_diff(3 * STEP / 2) <= 1, "{midi:?}");
}

#[test]
fn no_note_sticks_when_it_is_switched_or_there_is_a_panic() {
    for (start, change) in [
        ("arpeggiator.on=off", Event::set("arpeggiator.on=on")),
        ("", Event::set("arpeggiator.on=off")),
        ("arpeggiator.latch=on", Event::set("arpeggiator.on=off")),
    ] {
        let mut played = chord(&[60, 64], 0, 3 * STEP);
        played.push((STEP + 50, change));
        assert!(notes(&arpeggio(start, &played, 8)).iter().all(|(.., end)| *end <= 4 * STEP));
    }
    let panic = [(0, Event::on(60, 100)), (STEP + 50, Event::control(123, 0))];
    assert_eq!(starts(&arpeggio("arpeggiator.latch=on", &panic, 8)).len(), 2);
}
