//! An idle rack leaves out its effects' ticks, and nobody can tell.

use gatefold_dsp::{Entry, Module, Param, Patch, Rack, Transport};
use gatefold_testkit::measure::peak;
use gatefold_testkit::signal::{Random, noise};
use gatefold_testkit::{Event, Recording, patch, rate};

use crate::{RATE, cases, frames, padded};

fn everything_on(settings: &str) -> Patch {
    let switches = Vec::from_iter(Module::EFFECTS.iter().map(|it| format!("{}.on=on", it.key())));
    patch(&format!("{} {settings}", switches.join(" ")))
}

#[test]
fn every_effect_but_the_octaver_pauses_after_its_tail() {
    let mut rack = Rack::new(Entry::Effect, rate(RATE), &everything_on(""));
    let input = padded(noise(1, 0.5, 1000), frames(20.0));
    assert!(peak(&Recording::record(&mut rack, [&input; 2], &[], 512).left) > 0.01);
    assert_eq!(rack.paused_effects() as usize, Module::EFFECTS.len() - 1);
    Recording::record(&mut rack, [&[0.5]; 2], &[], 1);
    assert_eq!(rack.paused_effects(), 0);
}

/// The reference never pauses, since a knob of the octaver, which is off, keeps moving.
#[test]
fn a_pause_changes_no_bit_whatever_ends_it() {
    const ROUND: usize = 40_000;
    // These could silence the chain, or keep a tail going through the silence.
    let left_alone = "on threshold freeze feedback decay time time_step resonance radius";
    let is_drawn = |param: &Param| {
        Module::EFFECTS.contains(&param.module())
            && param.module() != Module::Octaver
            && !left_alone.split(' ').any(|key| key == param.local_key())
    };
    let params: Vec<_> = Entry::Effect.params().filter(is_drawn).collect();
    let (count, mut pauses) = (cases(40, 1000), 0);
    for seed in 0..count as u64 {
        let (random, hz) = (&mut Random::new(seed), [8000.0, 11_025.0, RATE][seed as usize % 3]);
        let draw = |random: &mut Random| {
            let param = params[random.below(params.len())];
            (param, param.range().value_at(random.unit()))
        };
        let mut sound = everything_on(
            "octaver.on=off gate.threshold=-80 resonator.resonance=10 flanger.feedback=10 \
             delay.feedback=0 delay.time=40 delay.time_step=1 reverb.decay=0.2",
        );
        for (param, value) in (0..50).map(|_| draw(random)) {
            sound.set_nearest(param, value);
        }
        let (mut input, mut events) = (Vec::new(), Vec::new());
        for round in 0..8 {
            // Some pauses are only a few ticks long.
            let quiet =
                if round == 0 { 8150 + random.below(400) } else { ROUND + random.below(9000) };
            input.resize(input.len() + quiet, 0.0);
            let frame = input.len() - random.below(3) * random.below(1000);
            let (param, value) = draw(random);
            let changes = [
                Event::Set(param, value),
                Event::on(random.below(128) as u8, 99),
                Event::Transport(Transport::playing(60.0 + 200.0 * random.unit(), 0.0)),
                Event::set(["delay.sync=on", "delay.sync=off", "resonator.lfo_depth=1"][round % 3]),
            ];
            events
                .extend(changes.into_iter().filter(|_| random.below(3) == 0).map(|it| (frame, it)));
            input.extend(noise(seed, 0.5, 500));
        }
        let mut rack = Rack::new(Entry::Effect, rate(hz), &sound);
        let paused = Recording::record(&mut rack, [&input; 2], &events, 500);
        Recording::record(&mut rack, [&[0.0; ROUND]; 2], &[], 500);
        pauses += rack.paused_effects() as usize;

        let pokes = (0..input.len())
            .step_by(4000)
            .zip(["octaver.tone=100", "octaver.tone=200"].iter().cycle());
        events.extend(pokes.map(|(frame, text)| (frame, Event::set(text))));
        events.sort_by_key(|(frame, _)| *frame);
        let mut rack = Rack::new(Entry::Effect, rate(hz), &sound);
        let reference = Recording::record(&mut rack, [&input; 2], &events, 500);
        assert!(peak(&reference.left) > 0.0 && paused == reference, "seed {seed}");
    }
    println!("{pauses} effects paused in {count} racks");
    assert!(pauses > 4 * count, "only {pauses} effects paused in {count} racks");
}
