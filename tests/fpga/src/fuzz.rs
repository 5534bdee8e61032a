//! Seeded patches, input and events for a twin.

use gatefold_dsp::format::LIMIT;
use gatefold_dsp::{Frame, Message, Module, Param, Patch, Sample};
use gatefold_export::fpga::Build;
use gatefold_testkit::Event;
use gatefold_testkit::midi_cases::registered;
use gatefold_testkit::signal::Random;

/// Whether `param` can silence or skip a whole module.
fn is_gate(param: Param) -> bool {
    param.module().switch() == Some(param)
        || matches!(param.key(), "rack.bypass" | "rack.channel" | "tuner.mute")
}

/// A value anywhere in the range, and one time in four at an end of it.
fn value(param: Param, random: &mut Random) -> f64 {
    param.range().value_at(random.unit() * 4.0 / 3.0 - 1.0 / 6.0)
}

fn controls(build: &Build) -> Vec<Param> {
    Param::all().filter(|&param| build.link && build.moves(param) && !is_gate(param)).collect()
}

/// The build's patch with every movable control of its modules at random.
pub fn patch(build: &Build, random: &mut Random) -> Patch {
    let mut patch = build.patch.clone();
    for param in controls(build).into_iter().filter(|param| param.module() != Module::Rack) {
        patch.set_nearest(param, value(param, random));
    }
    patch
}

/// Stretches of noise, tones and squares, from silence up to the sample limit.
pub fn input(frames: usize, random: &mut Random) -> Vec<Frame> {
    let mut input = Vec::new();
    while input.len() < frames {
        let level = [0.0, 1e-6, 0.05, 0.5, 1.0, 1.0, 3.0, LIMIT.to_num()][random.below(8)];
        let (shape, step) = (random.below(3), 0.005 + 0.1 * random.unit());
        for n in 0..=random.below(frames / 6) {
            input.push([0.0, 1.0].map(|shift| {
                let tone = (n as f64 * step + shift).sin();
                Sample::from_num(level * [tone, tone.signum(), 2.0 * random.unit() - 1.0][shape])
            }));
        }
    }
    input.truncate(frames);
    input
}

fn messages(build: &Build, random: &mut Random) -> Vec<Message> {
    let (key, data) = (36 + 5 * random.below(10) as u8, random.below(128) as u8);
    let bound: Vec<_> = build.bindings().map(|binding| binding.controller()).chain([1]).collect();
    let channel = [0, 0, 0, 0, 1, 1, 2, 15][random.below(8)];
    let control = |numbers: &[u8], random: &mut Random| {
        Message::control(channel, numbers[random.below(numbers.len())], data)
    };
    vec![match random.below(20) {
        0..5 => Message::note_on(channel, key, data),
        5 => Message::note_on(channel, random.below(128) as u8, 127),
        6..10 => Message::note_off(channel, key),
        10 => Message::bend(channel, random.below(16384) as u16),
        11 => control(&[1, 64, 64, 64, 66, 66, 120, 121, 123, 126], random),
        12 => Message::from_bytes(&[0xA0 + 0x10 * random.below(4) as u8 + channel, key, data])
            .expect("a message"),
        13 | 14 => control(&[2, 6, 7, 10, 11, 38, 67, 74, 99], random),
        15 => return registered(channel, [0, 1, 2, 6][random.below(4)], 48 + data / 4),
        16 if data < 32 => return registered(channel, 6, data / 2),
        _ => control(&bound, random),
    }]
}

/// MIDI and moving controls throughout. In the second half, switches are also
/// thrown for long enough that modules fall asleep and wake.
pub fn events(build: &Build, frames: usize, random: &mut Random) -> Vec<(usize, Event)> {
    let controls = controls(build);
    let mut events = vec![(random.below(2), Event::on(45, 100))];
    for _ in 0..frames / 60 {
        let frame = random.below(frames);
        events.extend(messages(build, random).into_iter().map(|it| (frame, Event::Midi(it))));
        if !controls.is_empty() {
            let param = controls[random.below(controls.len())];
            events.push((random.below(frames), Event::Set(param, value(param, random))));
        }
    }
    for gate in Param::all().filter(|&param| build.link && build.moves(param) && is_gate(param)) {
        let (start, rest) = (frames / 2 + random.below(frames / 4), build.patch.get(gate));
        events.push((start, Event::Set(gate, 1.0 - rest)));
        events.push((start + 200 + random.below(1200), Event::Set(gate, rest)));
    }
    events.retain(|(frame, _)| *frame < frames);
    events.sort_by_key(|(frame, _)| *frame);
    events
}
