//! Following a host's Play and Stop, a drum machine's clock, and a player's foot.

use gatefold_dsp::{Action, Binding, Entry, Param, Rack, Timing};
use gatefold_testkit::{Event, patch, rate};

use crate::host::{Events, HZ, STEP, notes, play, playing, run, starts, stopped};

const RUNS: &str = "sequencer.on=on sequencer.run=always shuffler.on=off";

#[test]
fn a_sequencer_that_follows_plays_only_while_the_host_does() {
    let later = playing(4 * STEP).into_iter().map(|(frame, event)| (frame + 2 * STEP, event));
    let host: Events =
        [(0, stopped())].into_iter().chain(later).chain([(6 * STEP - 9, stopped())]).collect();
    let followed =
        notes(&play(&format!("{RUNS} sequencer.follow_play=on"), host.clone(), &[], 9 * STEP));
    assert!(followed[0].1 == 2 * STEP && followed.iter().all(|(.., end)| *end <= 6 * STEP));
    let free = starts(&play(RUNS, host, &[], 16 * STEP));
    assert!(free[0].0 == 0 && free[free.len() - 1].0 > 6 * STEP);
}

#[test]
fn it_starts_keeps_step_and_stops_with_a_drum_machine() {
    // 100 BPM, on a cable that jitters by a millisecond.
    let pulse = |index: usize| 5000 + 1200 * index + index * 37 % 48;
    let mut clock: Events =
        (0..480).map(|index| (pulse(index), Event::Timing(Timing::Clock))).collect();
    clock.extend([
        (pulse(48) - 200, Event::Timing(Timing::Start)),
        (pulse(432) - 200, Event::Timing(Timing::Stop)),
    ]);
    let held = [(0, Event::on(60, 100))];
    let settings = "rack.midi_clock=on arpeggiator.on=on shuffler.on=off";
    let steps = starts(&play(settings, clock.clone(), &held, pulse(480)));
    let steps: Vec<_> =
        steps.iter().filter(|(frame, _)| (pulse(48)..pulse(431)).contains(frame)).collect();
    assert_eq!(steps.len(), 64);
    assert!(steps.iter().enumerate().all(|(step, (frame, _))| *frame == pulse(48 + 6 * step)));

    let settings = format!("{RUNS} rack.midi_clock=on sequencer.follow_play=on");
    let pattern = notes(&play(&settings, clock, &[], pulse(480)));
    assert!(pattern[0].1 == pulse(48) && pattern.iter().all(|(.., end)| *end <= pulse(432)));
}

/// The tempo after a switch has sent these positions at these times.
fn tapped(moves: impl IntoIterator<Item = (f64, u8)>) -> f64 {
    let mut tapping = patch("rack.clock=internal");
    tapping.bind(Binding::new(80, Action::TapTempo).unwrap()).unwrap();
    let mut rack = Rack::new(Entry::Shuffle, rate(HZ), &tapping);
    let moves = moves
        .into_iter()
        .map(|(seconds, position)| ((seconds * HZ) as usize, Event::control(80, position)));
    run(&mut rack, moves.collect(), &[], 6 * HZ as usize);
    rack.patch().get(Param::named("rack.tempo"))
}

#[test]
fn taps_give_their_tempo_from_any_kind_of_switch() {
    let taps = [0.5, 1.25, 2.0, 2.75, 3.5];
    let press = |positions: &'static [u8]| {
        taps.into_iter().flat_map(move |tap| {
            (0..).zip(positions).map(move |(n, it)| (tap + 0.012 * f64::from(n), *it))
        })
    };
    let momentary = tapped(press(&[127, 0]));
    let continuous = tapped(press(&[20, 50, 66, 62, 70, 100, 127, 110, 80, 63, 65, 30, 0]));
    let one_value = tapped(press(&[127]));
    let latching = tapped(taps.into_iter().zip([127, 0, 127, 0, 127]));
    for tempo in [momentary, continuous, one_value, latching] {
        assert!((tempo - 80.0).abs() < 0.01, "{momentary} {continuous} {one_value} {latching}");
    }
    let uneven = [0.5, 1.2, 2.0, 2.7, 3.5].into_iter().flat_map(|tap| [(tap, 127), (tap + 0.1, 0)]);
    assert!((tapped(uneven) - 80.0).abs() < 0.01);
}
