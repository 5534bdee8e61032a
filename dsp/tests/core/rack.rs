use gatefold_dsp::{Entry, Rack};
use gatefold_testkit::measure::{db, peak, rms, roughness};
use gatefold_testkit::signal::{noise, sine};
use gatefold_testkit::{Event, Recording, patch, rate};

const RATE: f64 = 48_000.0;
const EFFECTS_ON: &str = "octaver.on=on resonator.on=on tremolo.on=on delay.on=on";

fn bits(samples: &[f32]) -> Vec<u32> {
    samples.iter().map(|sample| sample.to_bits()).collect()
}

fn awkward_floats(frames: usize) -> Vec<f32> {
    let mut input = noise(3, 1e-3, frames);
    input[frames - 4..].copy_from_slice(&[1e30, -0.0, 1e-42, f32::NAN]);
    input
}

#[test]
fn with_nothing_to_do_floats_pass_untouched() {
    let input = awkward_floats(1000);
    for settings in ["", "tuner.on=on", &format!("rack.bypass=on rack.output_gain=-9 {EFFECTS_ON}")]
    {
        assert_eq!(
            bits(&Recording::effect(RATE, settings, &[], &input).left),
            bits(&input),
            "{settings}"
        );
    }
    let mut shuffle = Rack::new(Entry::Shuffle, rate(RATE), &patch("rack.output_gain=-9"));
    assert_eq!(
        bits(&Recording::record(&mut shuffle, [&input, &input], &[], 64).right),
        bits(&input)
    );
}

#[test]
fn floats_pass_untouched_again_once_everything_has_faded() {
    let input = awkward_floats(24_000);
    let events = ["tremolo.on=off", "rack.input_gain=0", "rack.input=stereo"]
        .map(|text| (100, Event::set(text)));
    let take =
        Recording::effect(RATE, "tremolo.on=on rack.input_gain=6 rack.input=left", &events, &input);
    assert_eq!(bits(&take.left[20_000..]), bits(&input[20_000..]));
}

#[test]
fn the_input_selector_and_gains_do_what_they_say() {
    for (settings, expected) in [
        ("rack.input=left", [0.5, 0.5]),
        ("rack.input=right", [-0.25, -0.25]),
        ("rack.input=sum", [0.125, 0.125]),
        ("rack.input_gain=20 rack.output_gain=-40", [0.05, -0.025]),
        ("tuner.on=on tuner.mute=on", [0.0, 0.0]),
        ("tuner.mute=on", [0.5, -0.25]),
    ] {
        let mut rack = Rack::new(Entry::Effect, rate(RATE), &patch(settings));
        let take = Recording::record(&mut rack, [&[0.5], &[-0.25]], &[], 1);
        let error = (take.left[0] - expected[0]).abs().max((take.right[0] - expected[1]).abs());
        assert!(error < 1e-6, "{settings}: {:?} {:?}", take.left, take.right);
    }
}

#[test]
fn loud_input_saturates_and_never_wraps() {
    let take = Recording::effect(
        RATE,
        "rack.input_gain=24 rack.output_gain=24",
        &[],
        &[15.0, f32::NEG_INFINITY, f32::NAN],
    );
    assert_eq!(take.left, [16.0, -16.0, 0.0]);
}

#[test]
fn the_racks_switches_make_no_click() {
    let (left, right) = (sine(110.0, 0.5, RATE, 24_000), sine(165.0, 0.4, RATE, 24_000));
    for (settings, there, back) in [
        ("rack.output_gain=-20", "rack.bypass=on", "rack.bypass=off"),
        ("delay.on=on octaver.on=on octaver.align=on", "rack.bypass=on", "rack.bypass=off"),
        ("tuner.on=on", "tuner.mute=on", "tuner.mute=off"),
        ("", "rack.input=right", "rack.input=sum"),
        ("", "rack.output_gain=-48", "rack.output_gain=0"),
    ] {
        let mut rack = Rack::new(Entry::Effect, rate(RATE), &patch(settings));
        let events = [(6101, Event::set(there)), (10_303, Event::set(back))];
        let take = Recording::record(&mut rack, [&left, &right], &events, 64);
        let click = roughness(&take.left[6000..14_000]);
        assert!(click < 0.004, "{there} with {settings}: {click}");
    }
}

#[test]
fn bypass_keeps_the_reported_latency() {
    let input = [0.5, -0.25].repeat(4000);
    for settings in ["octaver.align=on", "octaver.align=on octaver.on=on rack.bypass=on"] {
        let mut rack = Rack::new(Entry::Effect, rate(RATE), &patch(settings));
        let take = Recording::record(&mut rack, [&input, &input], &[], 64);
        assert!(rack.latency() > 0);
        assert_eq!(
            take.left,
            [&vec![0.0; rack.latency()][..], &input[..8000 - rack.latency()]].concat()
        );
    }
}

#[test]
fn a_note_held_through_bypass_is_gone_afterwards() {
    let events = [
        (0, Event::on(57, 100)),
        (2000, Event::set("rack.bypass=on")),
        (4000, Event::on(60, 100)),
        (6000, Event::set("rack.bypass=off")),
        (8000, Event::on(64, 100)),
    ];
    let take = Recording::synth(RATE, "", &events, 10_000);
    assert_eq!(peak(&take.left[3000..8000]), 0.0);
    assert!(peak(&take.left[..2000]) > 0.01 && peak(&take.left[8000..]) > 0.01);
}

#[test]
fn a_note_played_as_the_voice_changes_is_heard() {
    let events = [
        (0, Event::on(40, 100)),
        (1001, Event::set("synth.voice=fpga")),
        (1001, Event::on(57, 100)),
    ];
    let changed = Recording::synth(RATE, "", &events, 6000);
    let alone = Recording::synth(RATE, "synth.voice=fpga", &events[2..], 6000);
    assert_eq!(changed.left[2000..], alone.left[2000..]);
    assert!(db(rms(&alone.left[2000..])) > -20.0);
}

#[test]
fn a_reset_rack_equals_a_new_one() {
    let input = noise(4, 0.3, 12_000);
    let events = [(10, Event::on(50, 100)), (3000, Event::on(55, 60)), (5000, Event::off(50))];
    for voice in gatefold_dsp::synth::params::VOICES {
        for circuit in ["studio", "original"] {
            let circuits = ["octaver", "resonator", "tremolo", "delay"]
                .map(|key| format!("{key}.circuit={circuit}"));
            let settings = format!(
                "{EFFECTS_ON} {} synth.voice={voice} sequencer.on=on shuffler.on=on",
                circuits.join(" ")
            );
            let mut rack = Rack::new(Entry::Instrument, rate(RATE), &patch(&settings));
            let first = Recording::record(&mut rack, [&input, &input], &events, 100);
            rack.reset();
            let second = Recording::record(&mut rack, [&input, &input], &events, 100);
            assert!(first.left == second.left && first.right == second.right, "{voice}, {circuit}");
        }
    }
}

/// Negative zeros are silence too, but the rack does not know that until it has read them.
#[test]
fn resting_through_silence_changes_no_bit() {
    let moves = "tremolo.depth=90 resonator.frequency=300 delay.time=9 octaver.dry=40 \
                 resonator.resonance=100 resonator.resonance=10 rack.delay_place=1";
    let events: Vec<_> = (15_001..).step_by(501).zip(moves.split(' ').map(Event::set)).collect();
    for more in ["", "octaver.align=on", "octaver.circuit=original", "tremolo.circuit=original"] {
        let [rested, read] = [0.0, -0.0].map(|silence| {
            let mut input = noise(1, 0.5, 40_000);
            input[1000..38_003].fill(silence);
            let mut rack = Rack::new(
                Entry::Effect,
                rate(8000.0),
                &patch(&format!("{EFFECTS_ON} delay.time=20 {more}")),
            );
            Recording::record(&mut rack, [&input; 2], &events, 50)
        });
        assert_eq!([14_000, 37_000].map(|at| peak(&rested.left[at..][..1000])), [0.0; 2], "{more}");
        assert!(rested == read, "{more}");
    }
}

#[test]
fn the_master_volume_comes_after_a_sounds_own_level() {
    let take = Recording::effect(RATE, "rack.output_gain=20 rack.volume=-40", &[], &[0.5]);
    assert!((take.left[0] - 0.05).abs() < 1e-5, "{:?}", take.left);
}

#[test]
fn a_tail_rings_over_a_change_of_preset_as_if_only_its_switch_had_moved() {
    let (burst, silence) = (sine(330.0, 0.5, RATE, 2400), vec![0.0; 24_000]);
    for (settings, off) in [
        ("delay.on=on delay.time=130 delay.feedback=70 delay.mix=60", "delay.on=off"),
        ("reverb.on=on reverb.decay=6 reverb.size=40 reverb.mix=60", "reverb.on=off"),
    ] {
        let mut racks = [(); 2].map(|()| Rack::new(Entry::Effect, rate(RATE), &patch(settings)));
        for rack in &mut racks {
            Recording::record(rack, [&burst, &burst], &[], 64);
        }
        racks[0].change_to(&patch(""));
        racks[1].load(&patch(&format!("{settings} {off}")));
        let [changed, switched] = racks
            .each_mut()
            .map(|rack| Recording::record(rack, [&silence, &silence], &[], 64).left);
        assert!(changed == switched && changed[12_000..].iter().any(|it| it.abs() > 0.01), "{off}");

        let on = patch(&off.replace("=off", "=on"));
        racks[0].change_to(&on);
        assert!(*racks[0].registers() == on.compile(rate(RATE)), "{off}");
    }
}
