//! The matrix, the third envelope and the second LFO.

use gatefold_dsp::{Message, Param};
use gatefold_testkit::measure::{cents, peak, rms};

use crate::*;

fn route(source: &str, destination: &str, amount: i32) -> String {
    format!(
        "synth.mod5_source={source} synth.mod5_destination={destination} synth.mod5_amount={amount}"
    )
}

/// The names in a list, without `none` and the spare positions.
fn choices(key: &str) -> Vec<String> {
    let param = Param::named(key);
    let names = (0..=param.range().bounds().1 as usize).map(|index| param.format(index as f64));
    let mut names: Vec<_> = names.filter(|name| name != "none").collect();
    names.dedup();
    names
}

/// A note in which every source moves and every destination is heard.
fn busy(settings: &str) -> Recording {
    let all = "rack.mpe=on synth.cutoff=900 synth.osc1_wave=pulse synth.osc2_wave=pulse synth.osc1_level=50 \
        synth.osc2_level=50 synth.unison=2 synth.filter_envelope=1 synth.lfo_pitch=20 synth.amp_sustain=50 \
        synth.amp_attack=20 synth.amp_release=200 synth.mod1_source=envelope-3 synth.mod1_destination=pan \
        synth.mod1_amount=30 synth.mod2_source=lfo-2 synth.mod2_destination=cutoff synth.mod2_amount=10 \
        synth.env3_attack=20 synth.env3_sustain=50 synth.filter_attack=20";
    let touches = [(0, 1), (0, 2), (0, 11), (1, 74)]
        .map(|(channel, number)| Message::control(channel, number, 100));
    let start = [Message::bend(0, 12_000), Message::pressure(1, 90), Message::note_on(1, 67, 100)];
    let mut events: Vec<_> =
        touches.into_iter().chain(start).map(|it| (0, Event::Midi(it))).collect();
    events.push((at(0.1), Event::Midi(Message::note_off(1, 67))));
    Recording::synth(RATE, &format!("{PLAIN} {all} {settings}"), &events, at(0.15))
}

#[test]
fn every_source_and_every_destination_is_heard_unless_its_amount_is_0() {
    let plain = busy("");
    let distance = |settings: &str| {
        let routed = busy(settings).left;
        rms(&routed.iter().zip(&plain.left).map(|(new, old)| new - old).collect::<Vec<_>>())
    };
    let (sources, destinations) = (choices("synth.mod5_source"), choices("synth.mod5_destination"));
    assert!(sources.len() == 14 && destinations.len() > 25 && peak(&plain.left) > 0.02);
    let routes = sources.iter().map(|source| (source.as_str(), "pitch"));
    for (source, destination) in
        routes.chain(destinations.iter().map(|it| ("velocity", it.as_str())))
    {
        let [none, half] = [0, 50].map(|amount| distance(&route(source, destination, amount)));
        assert!(half > 1e-5 && none < half / 50.0, "{source} to {destination}: {none} and {half}");
    }
}

#[test]
fn half_the_amount_is_an_octave_of_pitch() {
    let samples =
        held(RATE, &format!("synth.osc1_sine=on {}", route("velocity", "pitch", 50)), 57, 0.2);
    assert_near(cents(cycle_hz(&samples)[5], 440.0), 0.0, 12.0, "the pitch");
}

#[test]
fn the_second_lfo_fades_in_and_restarts_with_each_note() {
    let vibrato = format!("synth.osc1_sine=on synth.lfo2_rate=8 {}", route("lfo-2", "pitch", 15));
    let swing = |samples: &[f32]| {
        cycle_hz(samples).iter().map(|hz| cents(*hz, 880.0).abs()).fold(0.0, f64::max)
    };
    let faded = held(RATE, &format!("{vibrato} synth.lfo2_fade=1500"), 81, 2.5);
    let (early, late) = (swing(&faded[..at(0.13)]), swing(&faded[at(2.0)..]));
    assert!(late > 90.0 && early < late / 2.0, "{early} and {late}");

    let start = |restart: &str, frame: usize| {
        let samples = play(
            &format!("{vibrato} synth.lfo2_restart={restart}"),
            &[(frame, Event::on(81, 127))],
            0.2,
        );
        cycle_hz(&samples[frame..])[25]
    };
    assert!((start("on", 0) - start("on", 3008)).abs() < 1.0);
    assert!((start("off", 0) - start("off", 3008)).abs() > 30.0);
}
