//! What the `teensy` and `chip` voices have in common.

use gatefold_dsp::{Entry, Message, Param, Rack};
use gatefold_testkit::measure::{peak, rms};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{Event, Recording, patch, rate};

const VOICES: [&str; 2] = ["synth.voice=teensy", "synth.voice=chip"];

fn sounds_after(voice: &str, events: &[Event]) -> bool {
    let events: Vec<_> = (0..).step_by(500).zip(events.iter().copied()).collect();
    peak(&Recording::synth(16_000.0, voice, &events, 24_000).left[23_000..]) > 0.0
}

#[test]
fn the_pedal_and_the_mode_messages_hold_and_end_notes() {
    let (on, off, pedal) = (Event::on(60, 100), Event::off(60), Event::control(64, 127));
    let control = |controller| Event::control(controller, 0);
    for voice in VOICES {
        assert!(sounds_after(voice, &[on]) && !sounds_after(voice, &[on, off]), "{voice}");
        assert!(sounds_after(voice, &[on, on, off]) && !sounds_after(voice, &[on, on, off, off]));
        assert!(sounds_after(voice, &[on, pedal, off]), "{voice}");
        assert!(sounds_after(voice, &[on, pedal, control(64)]), "{voice}");
        assert!(sounds_after(voice, &[on, pedal, control(123)]), "{voice}");
        assert!(!sounds_after(voice, &[on, control(123)]), "{voice}");
        for ending in [64, 120, 121] {
            assert!(
                !sounds_after(voice, &[on, pedal, off, control(ending)]),
                "{voice}, CC {ending}"
            );
        }
    }
}

#[test]
fn a_note_with_no_length_is_heard() {
    for voice in VOICES {
        let take = Recording::synth(
            48_000.0,
            voice,
            &[(9, Event::on(69, 100)), (9, Event::off(69))],
            2000,
        );
        assert!(peak(&take.left) > 0.05, "{voice}");
    }
}

#[test]
fn the_three_controllers_change_a_held_note() {
    for voice in VOICES {
        for controller in [71, 74, 16] {
            let [low, high] = [20, 120].map(|position| {
                let events = [(0, Event::on(57, 100)), (500, Event::control(controller, position))];
                rms(&Recording::synth(48_000.0, voice, &events, 24_000).left[12_000..])
            });
            assert!(high > 1.1 * low, "{voice}, CC {controller}: {low} and {high}");
        }
    }
}

fn random_event(random: &mut Random, params: &[Param]) -> Event {
    let [note, value] = [0; 2].map(|_| random.below(128) as u8);
    let channel = [0, 9][random.below(2)];
    match random.below(8) {
        0..3 => Event::Midi(Message::note_on(channel, note, value)),
        3 => Event::Midi(Message::note_off(channel, note)),
        4 => Event::Midi(Message::bend(0, random.below(16_384) as u16)),
        5 => Event::control([1, 16, 64, 71, 74, 120, 121, 123][random.below(8)], value),
        _ => {
            let param = params[random.below(params.len())];
            Event::Set(param, param.range().value_at(1.4 * random.unit() - 0.2))
        }
    }
}

#[test]
fn random_playing_is_the_same_at_any_block_size_and_ends_within_the_tail() {
    let own =
        |param: &Param| ["synth.teensy_", "synth.chip_"].iter().any(|p| param.key().starts_with(p));
    let params: Vec<_> = Param::all().filter(own).collect();
    for seed in 0..24 {
        let mut random = Random::new(seed);
        let hz = [8000.0, 44_117.647, 384_000.0][seed as usize % 3];
        let mut events: Vec<_> =
            (0..300).map(|n| (n * 67, random_event(&mut random, &params))).collect();
        for (channel, controller) in [(0, 121), (0, 123), (9, 123)] {
            events.push((20_100, Event::Midi(Message::control(channel, controller, 0))));
        }
        let silence = vec![0.0; 20_200];
        let [(mut rack, one), (_, other)] = [5, 512].map(|block| {
            let mut rack =
                Rack::new(Entry::Instrument, rate(hz), &patch(VOICES[seed as usize % 2]));
            let take = Recording::record(&mut rack, [&silence, &silence], &events, block);
            (rack, take)
        });
        assert!(one == other && peak(&one.left) > 0.0, "seed {seed}");
        let end = rack.time() + rack.tail().expect("a tail that ends") + hz as u64 / 4;
        while !rack.is_quiet() {
            assert!(rack.time() < end, "seed {seed} sticks");
            rack.process(&mut [0.0; 512], &mut [0.0; 512], &mut ());
        }
    }
}
