//! Channels, the standard messages and MPE.

use gatefold_dsp::midi::NoteExpression;
use gatefold_dsp::{Action, Binding, Entry, Message, Param, Rack};
use gatefold_testkit::measure::{db, peak, rms};
use gatefold_testkit::midi_cases::{self, Case, registered};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{patch, rate};

use crate::*;

fn timed(seconds: f64, messages: impl IntoIterator<Item = Message>) -> Vec<(usize, Event)> {
    messages.into_iter().map(|message| (at(seconds), Event::Midi(message))).collect()
}

/// The settled end of a C4 on `channel`, with `messages` sent as it starts.
fn after(settings: &str, channel: u8, messages: &[Message]) -> Recording {
    let events = [timed(0.0, [Message::note_on(channel, 60, 127)]), timed(0.01, messages.to_vec())];
    let mut take =
        Recording::synth(RATE, &format!("{PLAIN} {settings}"), &events.concat(), at(0.4));
    take.left.drain(..at(0.2));
    take.right.drain(..at(0.2));
    take
}

#[test]
fn each_case_has_its_right_result() {
    for case in midi_cases::all() {
        let take =
            Recording::synth(RATE, midi_cases::SETTINGS, &case.events(RATE), Case::frames(RATE));
        case.check(&take.left, RATE);
    }
}

#[test]
fn controllers_at_rest_change_no_bit() {
    let resting = [(7, 127), (11, 127), (10, 64), (2, 0), (67, 0), (66, 0)];
    let messages = resting.map(|(number, position)| Message::control(0, number, position));
    let plain = after("", 0, &[]);
    assert!(peak(&plain.left) > 0.05 && after("", 0, &messages).left == plain.left);
}

#[test]
fn pan_breath_and_the_soft_pedal_do_what_their_names_say() {
    let left = after("", 0, &[Message::control(0, 10, 0)]);
    assert!(rms(&left.left) > 0.05 && rms(&left.right) < 1e-4);
    let level = |take: Recording| db(rms(&take.left) / rms(&after("", 0, &[]).left));
    assert_near(level(after("", 0, &[Message::control(0, 2, 64)])), -6.0, 0.2, "half a breath");

    let struck = |pedal| {
        let events = [(0, Event::control(67, pedal)), (0, Event::on(60, 127))];
        rms(&play("synth.amp_velocity=100", &events, 0.1))
    };
    assert!((-8.0..-2.0).contains(&db(struck(127) / struck(0))));
}

#[test]
fn each_kind_of_pressure_opens_the_filter_of_its_own_notes() {
    let dull = "synth.cutoff=300 synth.pressure_cutoff=3";
    let brightness = |messages: &[Message]| level_of(&after(dull, 2, messages).left, 96);
    let closed = brightness(&[]);
    for own in [Message::pressure(2, 127), Message::key_pressure(2, 60, 127)] {
        assert!(brightness(&[own]) > 10.0 * closed, "{own:?}");
    }
    let others = [
        Message::pressure(1, 127),
        Message::key_pressure(2, 61, 127),
        Message::key_pressure(1, 60, 127),
    ];
    assert!(closed > 0.0 && brightness(&others) == closed);
}

#[test]
fn timbre_on_a_member_channel_opens_its_note_and_leaves_the_resonance() {
    let mut rack = Rack::new(Entry::Instrument, rate(RATE), &patch("rack.mpe=on"));
    let resonance = |rack: &Rack| rack.patch().get(Param::named("synth.resonance"));
    let before = resonance(&rack);
    rack.midi(Message::control(3, 74, 127), &mut ());
    assert_eq!(resonance(&rack), before);
    rack.midi(Message::control(0, 74, 127), &mut ());
    assert_ne!(resonance(&rack), before);

    let dull = "rack.mpe=on synth.cutoff=300 synth.timbre_cutoff=3";
    let brightness =
        |channel| level_of(&after(dull, 2, &[Message::control(channel, 74, 127)]).left, 96);
    assert!(brightness(2) > 10.0 * brightness(3));
}

#[test]
fn a_hosts_note_expressions_act_on_their_note_alone() {
    let tuned = |key| {
        let fifth = Message::expression(0, key, NoteExpression::Tuning, 7.0).unwrap();
        level_of(&after(PURE, 0, &[fifth]).left, 67)
    };
    assert!(tuned(60) > 0.01 && tuned(61) < 1e-4);
    let half = Message::expression(0, 60, NoteExpression::Volume, 0.5).unwrap();
    assert_near(
        db(rms(&after("", 0, &[half]).left) / rms(&after("", 0, &[]).left)),
        -6.02,
        0.1,
        "volume",
    );
}

#[test]
fn a_bound_controller_does_only_what_it_is_bound_to() {
    for number in [1, 7, 10, 11, 64] {
        let mut bound = patch(PLAIN);
        bound
            .bind(Binding::new(number, Action::sweep(Param::named("delay.mix"))).unwrap())
            .unwrap();
        let events =
            [(0, Event::on(60, 127)), (9, Event::control(number, 90)), (4000, Event::off(60))];
        let (mut rack, silence) = (Rack::new(Entry::Instrument, rate(RATE), &bound), [0.0; 9600]);
        let take = Recording::record(&mut rack, [&silence; 2], &events, 256).left;
        assert!(
            peak(&take) > 0.05 && take == play("", &[events[0], events[2]], 0.2),
            "CC {number}"
        );
        assert!(take != play("", &events, 0.2), "CC {number} means nothing");
    }
}

/// Anything that a channel may send, but for what lays out zones and the three panel controllers.
fn any_message(channel: u8, random: &mut Random) -> Vec<Message> {
    let (key, data) = (57 + random.below(4) as u8, random.below(128) as u8);
    let numbers = [1, 2, 7, 10, 11, 64, 66, 67, 120, 121, 123];
    vec![match random.below(9) {
        0 | 1 => Message::note_on(channel, key, data),
        2 => Message::note_off(channel, key),
        3 => Message::bend(channel, 129 * u16::from(data)),
        4 => Message::pressure(channel, data),
        5 => Message::key_pressure(channel, key, data),
        6 => return registered(channel, 1 + random.below(2) as u8, data),
        _ => Message::control(channel, numbers[random.below(numbers.len())], data),
    }]
}

const VOICES: [&str; 6] =
    ["mode=poly", "mode=mono", "mode=legato", "voice=fpga", "voice=teensy", "voice=chip"];

#[test]
fn every_note_ends_once_its_keys_and_pedals_are_up() {
    for seed in 0..120 {
        let (random, mut events, mut ends) = (&mut Random::new(seed), Vec::new(), Vec::new());
        for frame in (0..3000).step_by(10) {
            let messages = match random.below(100) {
                0 => registered([0, 15][random.below(2)], 6, random.below(16) as u8),
                _ => any_message(random.below(16) as u8, random),
            };
            ends.extend(
                messages
                    .iter()
                    .filter_map(|it| Some(Message::note_off(it.channel(), it.pressed()?.0))),
            );
            events.extend(messages.into_iter().map(|message| (frame, Event::Midi(message))));
        }
        ends.extend(
            (0..32).map(|index| Message::control(index / 2, [64, 66][usize::from(index % 2)], 0)),
        );
        events.extend(ends.into_iter().map(|message| (3000, Event::Midi(message))));
        let settings = format!(
            "synth.{} rack.mpe={} synth.amp_release=5 synth.teensy_amp_release=5 synth.chip_release=5",
            VOICES[seed as usize % VOICES.len()],
            ["off", "on"][random.below(2)],
        );
        let left = Recording::synth(8000.0, &settings, &events, 20_000).left;
        assert!(peak(&left) > 1e-3 && peak(&left[19_000..]) == 0.0, "seed {seed}: {settings}");
    }
}

#[test]
fn a_message_on_one_channel_changes_no_note_of_another() {
    for seed in 0..96 {
        let (random, is_mpe) = (&mut Random::new(seed), seed % 2 == 1);
        // A zone's manager acts on all its members.
        let channels: Vec<u8> = (u8::from(is_mpe)..16).collect();
        let own = channels[seed as usize / 2 % channels.len()];
        let mut events = timed(0.0, [57, 58].map(|key| Message::note_on(own, key, 100)));
        let settings =
            format!("synth.pressure_cutoff=2 rack.mpe={}", if is_mpe { "on" } else { "off" });
        let alone = play(&settings, &events, 0.1);
        for frame in (1..4000).step_by(20) {
            let channel = channels[random.below(channels.len())];
            let others = any_message(channel, random).into_iter();
            let others = others.filter(|message| channel != own && message.pressed().is_none());
            events.extend(others.map(|message| (frame, Event::Midi(message))));
        }
        assert!(peak(&alone) > 0.05 && play(&settings, &events, 0.1) == alone, "seed {seed}");
    }
}

#[test]
fn no_note_sticks_after_a_panic_or_a_change_of_mode() {
    let twice = [(0, Event::on(60, 100)), (5, Event::on(60, 100))];
    for voice in VOICES {
        for endings in [
            vec![Event::control(123, 0)],
            vec![Event::control(120, 0)],
            vec![Event::control(126, 0)],
            vec![
                Event::set("synth.mode=mono"),
                Event::off(60),
                Event::set("synth.mode=poly"),
                Event::off(60),
            ],
        ] {
            let events: Vec<_> =
                twice.into_iter().chain(endings.iter().map(|it| (2000, *it))).collect();
            let left = Recording::synth(8000.0, &format!("synth.{voice}"), &events, 40_000).left;
            assert!(peak(&left) > 1e-3 && peak(&left[39_000..]) == 0.0, "{voice}: {endings:?}");
        }
    }
}
