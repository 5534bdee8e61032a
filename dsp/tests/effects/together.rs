//! What the effects promise in a chain, and what those with two circuits promise.

use std::f64::consts::PI;

use gatefold_dsp::word::Isa;
use gatefold_dsp::{Entry, Module, Param, Rack};
use gatefold_testkit::measure::{peak, roughness};
use gatefold_testkit::signal::{Random, noise, sine};
use gatefold_testkit::{Event, Recording, patch, rate};

use crate::{RATE, at_most, cases, frames, padded};

const MODULES: [&str; 3] = ["resonator", "tremolo", "delay"];
const ALL_ON: &str = "resonator.on=on tremolo.on=on delay.on=on";
const LATER_ON: &str =
    "gate.on=on compressor.on=on drive.on=on chorus.on=on flanger.on=on reverb.on=on";

/// A sine that rises and falls over 10 ms, so that its own ends are no clicks.
pub fn faded_sine(hz: f64, amplitude: f64, length: usize) -> Vec<f32> {
    let fade = |n: usize| (PI / 2.0 * (n.min(length - n) as f64 / 480.0).min(1.0)).sin().powi(2);
    let samples = sine(hz, amplitude, RATE, length).into_iter().enumerate();
    samples.map(|(n, sample)| sample * fade(n) as f32).collect()
}

/// After loud noise on a DC offset, the rack is quiet and its output exactly
/// zero, by the end of the tail that it tells the host.
pub fn assert_dies_away(hz: f64, settings: &str) {
    let mut rack = Rack::new(Entry::Effect, rate(hz), &patch(settings));
    let loud: Vec<_> = noise(4, 15.0, 3001).iter().map(|sample| sample + 1.0).collect();
    Recording::record(&mut rack, [&loud; 2], &[], 256);
    assert!(!rack.is_quiet(), "{settings} never rang");
    let end = rack.time() + rack.tail().unwrap_or_else(|| panic!("{settings} has no end"));
    let silence = [0.0; 256];
    while !rack.is_quiet() {
        assert!(rack.time() < end, "{settings} outlasts its tail");
        Recording::record(&mut rack, [&silence; 2], &[], 256);
    }
    let after = Recording::record(&mut rack, [&[0.0; 5000]; 2], &[], 256);
    assert_eq!((peak(&after.left), peak(&after.right)), (0.0, 0.0), "{settings}");
}

fn params() -> Vec<Param> {
    let is_written_once = |module: Module| module.effect().is_some() && module != Module::Octaver;
    let others = ["rack.pan", "rack.tempo", "octaver.align"].map(Param::named);
    Param::all().filter(|param| is_written_once(param.module())).chain(others).collect()
}

/// One of `params` and a value for it, a third of the time at an end of its range.
pub fn random_setting(random: &mut Random, params: &[Param]) -> (Param, f64) {
    let param = params[random.below(params.len())];
    (param, param.range().value_at((1.5 * random.unit() - 0.25).clamp(0.0, 1.0)))
}

#[test]
fn the_chain_dies_away_at_the_lowest_and_highest_rates() {
    for hz in [8000.0, 384_000.0] {
        assert_dies_away(hz, &format!("{ALL_ON} resonator.frequency=20 delay.time=30"));
        assert_dies_away(hz, &format!("{ALL_ON} {LATER_ON} delay.time=30 reverb.decay=0.5"));
    }
}

#[test]
fn switching_a_module_a_circuit_or_the_order_makes_no_click() {
    let mut switches = vec!["rack.delay_place=1", "rack.resonator_place=9", "rack.delay_place=12"]
        .into_iter()
        .chain(["delay.ping_pong=on", "delay.sync=on", "tremolo.sync=on", "tremolo.shape=triangle"])
        .chain([
            "tremolo.stereo_phase=180",
            "delay.mix=100",
            "delay.high_cut=200",
            "delay.feedback=0",
        ])
        .map(String::from)
        .collect::<Vec<_>>();
    for module in MODULES {
        let changes = ["on=off", "on=on", "circuit=original", "on=off", "on=on", "circuit=studio"];
        switches.extend(changes.map(|change| format!("{module}.{change}")));
    }
    // The original tremolo's own first edge comes later than the next switch.
    let settings =
        format!("{ALL_ON} tremolo.period_step=1 resonator.frequency=300 resonator.radius=0.99");
    let mut worst: f64 = 0.0;
    // Some switches land in the middle of the fade before.
    for gap in [19_997, 1201, 333] {
        let events: Vec<_> =
            (1..).zip(&switches).map(|(index, text)| (index * gap, Event::set(text))).collect();
        let input = faded_sine(220.0, 0.5, switches.len() * gap + frames(1.0));
        let take = Recording::effect(RATE, &settings, &events, &input);
        assert!(peak(&take.left) > 0.3);
        worst = worst.max(roughness(&take.left)).max(roughness(&take.right));
    }
    // The sine bends by 0.0004, and a switch with no fade by up to 0.5.
    at_most("largest second difference while switching", worst, 0.004);
}

#[test]
fn nan_and_infinity_leave_nothing_behind() {
    for circuit in ["studio", "original"] {
        let settings = MODULES.map(|module| format!("{module}.circuit={circuit}")).join(" ");
        let settings = format!("{ALL_ON} {settings} delay.time=20 delay.time_step=1");
        let clean = sine(800.0, 0.25, RATE, frames(2.0));
        let mut dirty = clean.clone();
        let poisons = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, 15.85];
        for (run, poison) in dirty[100..].chunks_mut(50).zip(poisons) {
            run.fill(poison);
        }
        let [clean, dirty] =
            [clean, dirty].map(|input| Recording::effect(RATE, &settings, &[], &input).left);
        assert!(dirty.iter().all(|sample| sample.abs() <= 16.0));
        let left_over: Vec<_> = clean.iter().zip(dirty).map(|(a, b)| a - b).collect();
        assert!(peak(&left_over[frames(1.5)..]) < 1e-4 && peak(&clean[frames(1.5)..]) > 0.01);
    }
}

#[test]
fn the_studio_effects_are_linear_up_to_24_db_over_full_scale() {
    let alone = [
        "resonator.on=on resonator.frequency=100 resonator.resonance=0",
        "resonator.on=on resonator.frequency=100 resonator.resonance=90",
        "tremolo.on=on",
        "delay.on=on delay.time=5 delay.feedback=0 delay.mix=50",
    ];
    for settings in alone {
        let [soft, loud] = [1.0, 15.85].map(|level| {
            Recording::effect(RATE, settings, &[], &sine(100.0, level, RATE, frames(1.0))).left
        });
        let errors =
            soft.iter().zip(loud).map(|(soft, loud)| (15.85 * soft).clamp(-16.0, 16.0) - loud);
        assert!(peak(&errors.collect::<Vec<_>>()) < 1e-3, "{settings}");
    }
}

#[test]
fn the_originals_clip_what_is_over_full_scale() {
    let loud = sine(100.0, 15.85, RATE, frames(0.5));
    let clipped: Vec<_> = loud.iter().map(|sample| sample.clamp(-1.0, 1.0)).collect();
    for module in MODULES {
        let settings = format!("{module}.on=on {module}.circuit=original");
        assert!(
            Recording::effect(RATE, &settings, &[], &loud)
                == Recording::effect(RATE, &settings, &[], &clipped)
        );
    }
}

#[test]
fn the_channels_stay_apart() {
    let (sound, silence) = (noise(3, 0.5, frames(0.5)), vec![0.0; frames(0.5)]);
    for module in MODULES {
        for circuit in ["studio", "original"] {
            let settings = format!("{module}.on=on {module}.circuit={circuit}");
            let mut rack = Rack::new(Entry::Effect, rate(RATE), &patch(&settings));
            let take = Recording::record(&mut rack, [&silence, &sound], &[], 256);
            assert!(peak(&take.left) == 0.0 && peak(&take.right) > 0.05, "{settings}");
        }
    }
}

#[test]
fn any_block_size_gives_the_same_bits_under_any_automation() {
    let params = params();
    for seed in 0..cases(6, 200) as u64 {
        let mut random = Random::new(seed);
        let hz = [8000.0, 48_000.0, 384_000.0][seed as usize % 3];
        let burst = |seed| padded(noise(seed, 16.0, 3000), 20_000);
        let [left, right] = [0, 1].map(|side| [burst(seed + side), burst(seed + 2)].concat());
        let events: Vec<_> = (0..200)
            .map(|index| match (index * 199, random_setting(&mut random, &params)) {
                (frame, _) if index % 20 == 0 => (frame, Event::on(random.below(128) as u8, 99)),
                (frame, (param, value)) => (frame, Event::Set(param, value)),
            })
            .collect();
        let [whole, cut @ ..] = [8192, 1, 13, 48].map(|block| {
            let mut rack =
                Rack::new(Entry::Effect, rate(hz), &patch(&format!("{ALL_ON} {LATER_ON}")));
            Recording::record(&mut rack, [&left, &right], &events, block)
        });
        assert!(peak(&whole.left) > 0.0 && cut.iter().all(|take| *take == whole), "seed {seed}");
    }
}

#[test]
fn this_processors_vectors_give_the_portable_bits() {
    let (params, mut random) = (params(), Random::new(1));
    let settings = (0..3000).map(|index| (index * 213, random_setting(&mut random, &params)));
    let events: Vec<_> =
        settings.map(|(frame, (param, value))| (frame, Event::Set(param, value))).collect();
    let [left, right] = [0, 200].map(|side| -> Vec<_> {
        (0..200).flat_map(|n| noise(side + n, 16.0 / f64::from(1 << (n % 8)), 3200)).collect()
    });
    let play = |isa| {
        let mut rack =
            Rack::on(isa, Entry::Effect, rate(8000.0), &patch(&format!("{ALL_ON} {LATER_ON}")));
        Recording::record(&mut rack, [&left, &right], &events, 512)
    };
    let portable = play(Isa::PORTABLE);
    assert!(peak(&portable.left) > 0.0 && portable.left != left);
    for isa in gatefold_testkit::isa::vectors() {
        assert!(play(isa) == portable, "{isa}");
    }
}

#[test]
fn switching_the_alignment_makes_no_click() {
    let changes =
        ["octaver.align=on", "octaver.response=clean", "octaver.align=off", "rack.bypass=on"];
    let changes =
        changes.iter().chain(&["octaver.align=on", "rack.bypass=off", "octaver.align=off"]);
    for gap in [9001, 700] {
        let events: Vec<_> =
            (1..).zip(changes.clone()).map(|(n, text)| (n * gap, Event::set(text))).collect();
        let take = Recording::effect(RATE, "", &events, &faded_sine(220.0, 0.5, frames(2.0)));
        assert!(peak(&take.left[frames(1.8)..]) > 0.49);
        at_most("largest second difference while aligning", roughness(&take.left), 0.002);
    }
}

#[test]
fn pan_turns_the_far_side_down_and_leaves_the_near_one() {
    let input = sine(220.0, 0.5, RATE, frames(0.5));
    let [left, half_right] =
        ["rack.pan=-100", "rack.pan=50"].map(|pan| Recording::effect(RATE, pan, &[], &input));
    assert!(peak(&left.left) > 0.499 && peak(&left.right) == 0.0);
    assert!((peak(&half_right.left) / peak(&half_right.right) - 0.5_f64.sqrt()).abs() < 1e-4);
    let moved = Recording::effect(RATE, "", &[(5000, Event::set("rack.pan=100"))], &input);
    assert!(roughness(&moved.left) < 0.002 && peak(&moved.left[frames(0.4)..]) == 0.0);
}
