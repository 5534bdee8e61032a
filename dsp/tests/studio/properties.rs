//! Any settings and any MIDI: no panic, no stuck note, and the same bits on every instruction set.

use gatefold_dsp::blocks::Moment;
use gatefold_dsp::blocks::clock::BeatClock;
use gatefold_dsp::format::{LIMIT, SILENCE};
use gatefold_dsp::param::CONTROL_PERIOD;
use gatefold_dsp::synth::Instrument;
use gatefold_dsp::synth::studio::{PARAMS, Studio};
use gatefold_dsp::word::Isa;
use gatefold_dsp::{Entry, Frame, Message, Param, Patch, Rack};
use gatefold_testkit::rate;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

fn setting() -> impl Strategy<Value = Event> {
    let shared = ["synth.cutoff", "synth.resonance", "synth.filter_gain"];
    let keys: Vec<_> = PARAMS.iter().map(|spec| spec.key).chain(shared).collect();
    let position = prop_oneof![Just(0.0), Just(1.0), 0.0..1.0];
    (select(keys), position).prop_map(|(key, position)| {
        let param = Param::named(key);
        Event::Set(param, param.range().value_at(position))
    })
}

/// Settings at frame 0, and then notes, controllers and automation.
fn performance() -> impl Strategy<Value = Vec<(usize, Event)>> {
    let note = || prop_oneof![3 => 55..75_u8, 1 => 0..128_u8];
    let controller = select(&[1, 64, 64, 64, 120, 121, 123][..]);
    let event = prop_oneof![
        8 => (note(), 0..128_u8).prop_map(|(note, velocity)| Event::on(note, velocity)),
        4 => note().prop_map(Event::off),
        1 => (controller, 0..128_u8).prop_map(|(number, position)| Event::control(number, position)),
        1 => (0..16384_u16).prop_map(|position| Event::Midi(Message::bend(0, position))),
        4 => setting(),
    ];
    let wait = prop_oneof![Just(0_usize), 0..120_usize];
    let played = prop::collection::vec((wait, event), 20..150);
    (prop::collection::vec(setting(), 0..40), played).prop_map(|(settings, played)| {
        let mut frame = 0;
        let played = played.into_iter().map(|(wait, event)| {
            frame += wait;
            (frame, event)
        });
        settings.into_iter().map(|event| (0, event)).chain(played).collect()
    })
}

fn any_rate() -> impl Strategy<Value = f64> {
    select(&[8_000.0, 44_100.0, 46_875.0, 96_000.0, 384_000.0][..])
}

/// Drives a voice with no rack, in spans of at most `span` frames.
fn perform(mut voice: Studio, hz: f64, events: &[(usize, Event)], span: usize) -> Vec<Frame> {
    let (mut patch, rate, clock) = (Patch::default(), rate(hz), BeatClock::default());
    let mut registers = patch.compile(rate);
    let mut frames = vec![SILENCE; events[events.len() - 1].0 + 500];
    let (mut events, mut time) = (events.iter().peekable(), 0);
    while time < frames.len() {
        let (smoothing, fade_step) = (rate.smoothing(), rate.fade_step());
        let moment = Moment {
            registers: &registers,
            clock: &clock,
            time: time as u64,
            smoothing,
            fade_step,
            note: None,
            zones: Default::default(),
            whole_frame_steps: false,
        };
        match events.next_if(|(frame, _)| *frame == time) {
            Some((_, Event::Midi(message))) => voice.message(&moment, *message),
            Some((_, Event::Set(param, value))) => {
                patch.set_nearest(*param, *value);
                registers = patch.compile(rate);
            }
            _ => {
                let next = events.peek().map_or(frames.len(), |(frame, _)| *frame);
                let end = next.min(time + span.min(CONTROL_PERIOD - moment.offset()));
                voice.render(&moment, &mut frames[time..end], &mut |_, _| ());
                time = end;
            }
        }
    }
    frames
}

fn config() -> ProptestConfig {
    let cases = if std::env::var_os("GATEFOLD_LONG").is_some() { 3000 } else { 150 };
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(config())]

    /// In spans of one frame, the reference takes no shortcut over a span.
    #[test]
    fn any_spans_give_the_bits_of_the_reference(
        hz in any_rate(),
        events in performance(),
        span in prop_oneof![Just(CONTROL_PERIOD), 1..CONTROL_PERIOD],
    ) {
        let reference = perform(Studio::new(Isa::PORTABLE), hz, &events, 1);
        prop_assume!(reference.iter().any(|frame| *frame != SILENCE));
        prop_assert!(reference.as_flattened().iter().all(|sample| sample.abs() < LIMIT));
        prop_assert!(perform(Studio::new(Isa::PORTABLE), hz, &events, span) == reference);
    }

    #[test]
    fn this_processors_vectors_give_the_portable_bits(
        hz in any_rate(),
        events in performance(),
        span in prop_oneof![Just(CONTROL_PERIOD), 1..CONTROL_PERIOD],
    ) {
        let reference = perform(Studio::new(Isa::PORTABLE), hz, &events, 1);
        prop_assume!(reference.iter().any(|frame| *frame != SILENCE));
        for isa in gatefold_testkit::isa::vectors() {
            prop_assert!(perform(Studio::new(isa), hz, &events, span) == reference, "{isa}");
        }
    }

    #[test]
    fn no_note_sticks(hz in any_rate(), mut events in performance()) {
        let end = events[events.len() - 1].0;
        let endings = [Event::control(64, 0), Event::set("synth.amp_release=5")];
        let releases: Vec<_> = events.iter().filter_map(|(_, event)| match event {
            Event::Midi(message) => Some(Event::off(message.pressed()?.0)),
            _ => None,
        }).collect();
        events.extend(releases.into_iter().chain(endings).map(|event| (end, event)));
        let mut rack = Rack::new(Entry::Instrument, rate(hz), &Patch::default());
        let silence = vec![0.0; end + (0.005 * hz) as usize + 5 * CONTROL_PERIOD];
        let take = Recording::record(&mut rack, [&silence, &silence], &events, 256);
        prop_assert!(rack.is_quiet());
        prop_assert_eq!(take.left.last(), Some(&0.0));
    }
}
