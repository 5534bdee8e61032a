//! Random playing under random transport moves and automation.

use gatefold_dsp::{Entry, Message, Param, Rack, Transport};
use gatefold_testkit::recording::{Event, Recording, patch, rate};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::host::{Events, notes, run};

const HZ: f64 = 8000.0;
/// Half an eighth at 60 BPM, the slowest tempo here.
const LONGEST_DELAY: usize = 2000;

fn config() -> ProptestConfig {
    let cases = if std::env::var_os("GATEFOLD_LONG").is_some() { 20_000 } else { 400 };
    ProptestConfig { cases, failure_persistence: None, ..ProptestConfig::default() }
}

fn timed<T: std::fmt::Debug>(
    item: impl Strategy<Value = T>,
    most: usize,
) -> impl Strategy<Value = Vec<(usize, T)>> {
    vec((prop_oneof![0..20_000_usize, 4000..4020_usize], item), 0..most)
}

fn transport() -> impl Strategy<Value = Event> {
    let span = || proptest::option::of(0.0..3.0);
    let parts = (0..4, 60.0..400.0, proptest::option::weighted(0.9, -2.0..4.0), span(), span());
    parts.prop_map(|(state, tempo, position, bar_length, loop_end)| {
        let mut transport = Transport::playing(tempo, 0.0);
        (transport.playing, transport.position) = (state > 0, position);
        transport.bar_length = bar_length;
        transport.loop_range = loop_end.map(|end| (0.0, end));
        Event::Transport(transport)
    })
}

fn automation(params: Vec<Param>) -> impl Strategy<Value = Event> {
    (select(params), 0.0..=1.0)
        .prop_map(|(param, at)| Event::Set(param, param.range().value_at(at)))
}

fn starting_with(prefixes: &[&str]) -> Vec<Param> {
    Param::all()
        .filter(|param| prefixes.iter().any(|start| param.key().starts_with(start)))
        .collect()
}

/// Notes on keys of their own, with controllers and bends among them.
fn playing() -> impl Strategy<Value = Events> {
    timed((0..3_u8, prop_oneof![1..4_usize, 1..3000_usize], 0..3), 60).prop_map(|items| {
        let mut events = Vec::new();
        for (key, (frame, (channel, length, kind))) in (30..).zip(items) {
            events.push((frame, Event::Midi(Message::note_on(channel, key, 100))));
            events.push((frame + length, Event::Midi(Message::note_off(channel, key))));
            match kind {
                0 => events.push((frame, Event::Midi(Message::control(channel, 1, key)))),
                1 => events.push((frame + 1, Event::Midi(Message::bend(channel, key.into())))),
                _ => {}
            }
        }
        events.sort_by_key(|(frame, _)| *frame);
        events
    })
}

fn messages(events: &Events) -> Vec<(u64, Message)> {
    let midi = |(frame, event): &(usize, Event)| match event {
        Event::Midi(message) => Some((*frame as u64, *message)),
        _ => None,
    };
    events.iter().filter_map(midi).collect()
}

fn rack(settings: &str) -> Rack {
    Rack::new(Entry::Shuffle, rate(HZ), &patch(settings))
}

fn anything() -> impl Strategy<Value = Events> {
    let switches =
        ["sequencer.on", "sequencer.r", "sequencer.keys", "rack.bypass", "rack.c", "shuffler."];
    let panic = (0..3_u8, select(vec![120, 123]));
    let event = prop_oneof![
        2 => transport(),
        3 => automation(starting_with(&switches)),
        3 => automation(starting_with(&["sequencer.step1", "sequencer.step2", "sequencer.length"])),
        1 => panic.prop_map(|(channel, number)| Event::Midi(Message::control(channel, number, 0))),
    ];
    (timed(event, 40), playing()).prop_map(|(mut events, played)| {
        events.extend(played);
        events.sort_by_key(|(frame, _)| *frame);
        events
    })
}

const BUSY: &str =
    "sequencer.on=on shuffler.on=on sequencer.step1_slide=on sequencer.step4_slide=on";

proptest! {
    #![proptest_config(config())]

    #[test]
    fn nothing_is_lost_reordered_or_shrunk(
        played in playing(),
        moves in timed(prop_oneof![transport(), automation(starting_with(&["shuffler."]))], 30),
    ) {
        // A kept triplet is on time, so it hurries the notes before it.
        let hurries = moves.iter().any(|(_, event)| matches!(event, Event::Set(param, 1.0) if param.local_key() == "keep_triplets"));
        let (sent, got) = (messages(&played), run(&mut rack("shuffler.on=on"), moves, &played, 26_000));
        prop_assert_eq!(sent.len(), got.len());
        for (sent, got) in sent.iter().zip(&got) {
            prop_assert_eq!(sent.1, got.1);
            prop_assert!((sent.0..=sent.0 + LONGEST_DELAY as u64 + 1).contains(&got.0));
        }
        for (sent, got) in notes(&sent).into_iter().zip(notes(&got)) {
            // Half its length; but the tempo may leap by 400/60, and a jump may leave it 10 ms.
            let least = ((sent.2 - sent.1) / 14).clamp(2, 80) - 1;
            prop_assert!(hurries || got.2 - got.1 >= least, "{:?} became {:?}", sent, got);
        }
    }

    #[test]
    fn the_delay_stays_within_the_amount(
        played in playing(),
        amount in 0..=50_u32,
        circuit in select(vec!["studio", "original"]),
        seeks in timed(-8.0..8.0, 8),
    ) {
        let seeks = seeks.into_iter().map(|(at, to)| (at, Event::Transport(Transport::playing(120.0, to))));
        let settings = format!("shuffler.on=on shuffler.amount={amount} shuffler.circuit={circuit}");
        let got = run(&mut rack(&settings), seeks.collect(), &played, 26_000);
        // A sixteenth is 1000 frames. A note one frame long may take one more.
        let longest = u64::from(amount * 10 + amount.min(1));
        for (sent, got) in messages(&played).iter().zip(&got) {
            prop_assert!(got.0 - sent.0 <= longest, "{:?} left at {}", sent, got.0);
        }
    }

    #[test]
    fn no_note_is_stranded(events in anything(), reset in proptest::option::of(1..20_000_usize)) {
        let mut rack = rack(BUSY);
        let mut midi = run(&mut rack, events, &[], reset.unwrap_or(24_000));
        if reset.is_some() {
            rack.reset();
        }
        midi.extend(run(&mut rack, vec![], &[(0, Event::set("sequencer.on=off"))], 2 * LONGEST_DELAY));
        let mut sounding = Vec::new();
        for (_, message) in midi {
            let channel = message.channel();
            sounding.extend(message.pressed().map(|(key, _)| (channel, key)));
            if let Some(at) = sounding.iter().position(|&(on, key)| on == channel && message.released() == Some(key)) {
                sounding.remove(at);
            }
            if let Some((120 | 123, _)) = message.controlled() {
                sounding.retain(|(on, _)| *on != channel);
            }
        }
        prop_assert_eq!(sounding, []);
        prop_assert!(rack.is_quiet());
    }

    #[test]
    fn single_frames_give_the_same_messages_as_long_blocks(events in anything()) {
        let silence = vec![0.0; 8000];
        let [single, long] = [1, 8000].map(|block| Recording::record(&mut rack(BUSY), [&silence, &silence], &events, block).midi);
        prop_assert_eq!(single, long);
    }
}
