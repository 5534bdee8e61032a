//! Each operation of a vector against a plain word's, and the synth where it changes its method.

use std::array::from_fn;

use gatefold_dsp::word::{Isa, Lanes, Scalar, UNIT, Vector, VectorWork, Word};
use gatefold_dsp::{Entry, Rack};
use gatefold_testkit::isa::vectors;
use gatefold_testkit::measure::peak;
use gatefold_testkit::signal::Random;
use gatefold_testkit::{Event, Recording, patch, rate};

/// Every operation that a machine may replace. Of a flag only the sign counts.
fn operations<W: Word>([a, b, c]: [W; 3]) -> [(&'static str, W); 15] {
    let sign = |flag: W| flag.pick(W::of(1), W::of(0));
    [
        ("add", a + b),
        ("sub", a - b),
        ("mul", a * b),
        ("times", a.times(b)),
        ("within", a.within(b, c)),
        ("pick", a.pick(b, c)),
        ("octave", a.between(-30 * UNIT, 0).octave()),
        ("top_bit", a.top_bit()),
        ("up", a.up(7)),
        ("down", a.down(7)),
        ("magnitude", a.magnitude()),
        ("and", sign(a.and(b))),
        ("or", sign(a.or(b))),
        ("amplified", a.limited().amplified(b.at_least(W::of(0)), 26)),
        ("rc_step", a.rc_step(b, c)),
    ]
}

fn transforms<V: Vector>([a, b, c]: [V; 3]) -> [V; 4] {
    let [re, im] = V::rotated([a, b], [c, a]);
    [re, im, a.half_negated(), V::weighed([a, b, c], [b, c, a])]
}

fn any_word(random: &mut Random) -> i32 {
    match random.below(4) {
        0 => [i32::MIN, i32::MAX, -1, 0, 1 << 30][random.below(5)],
        _ => random.bits() as i32 >> random.below(32),
    }
}

struct Comparison(Isa);

impl VectorWork for Comparison {
    fn run<V: Lanes<N> + Vector, const N: usize>(self) {
        let (isa, mut random) = (self.0, Random::new(1));
        for _ in 0..5000 {
            let words: [[i32; N]; 3] = from_fn(|_| from_fn(|_| any_word(&mut random)));
            let loaded = words.map(|lanes| V::load(&lanes));
            for lane in 0..N {
                let own = words.map(|lanes| lanes[lane]);
                let plain = operations(own.map(Scalar::of));
                for ((name, got), (_, wanted)) in operations(loaded).into_iter().zip(plain) {
                    assert_eq!(got.lanes()[lane].0, wanted.0, "{name} of {own:?} on {isa}");
                }
                let got = transforms(loaded).map(|vector| vector.lanes()[lane].0);
                assert_eq!(got, transforms(own), "{own:?} on {isa}");
            }
            let totals = words.map(|lanes| lanes.into_iter().fold(0, i32::wrapping_add));
            assert_eq!(V::totals([loaded[0], loaded[1]]), totals[..2], "{isa}");
            assert_eq!(V::dot(&words[0], &words[1]), i32::dot(&words[0], &words[1]), "{isa}");
        }
        assert!(!V::of(i32::MAX).may_be_set());
        for lane in 0..N {
            assert!(V::from_lanes(from_fn(|n| Scalar::of(-i32::from(n == lane)))).may_be_set());
        }
    }

    fn run_portably(self) {
        panic!("{} has no vectors", self.0);
    }
}

#[test]
fn this_processors_vectors_agree_with_a_word_in_every_operation() {
    for isa in vectors() {
        isa.run_on_vectors(Comparison(isa));
    }
}

/// The number of notes chooses the width, and high notes have more edges than can be packed.
#[test]
fn this_processors_vectors_play_any_number_of_notes_at_any_pitch() {
    let sounds = [
        "",
        "synth.osc1_wave=pulse synth.osc2_wave=triangle synth.osc2_level=50",
        "synth.quality=high synth.osc1_wave=pulse synth.sub_level=50",
    ];
    for (sound, lowest) in sounds.into_iter().flat_map(|sound| [24, 72, 108].map(|n| (sound, n))) {
        let events: Vec<_> =
            (0..16).map(|n| (100 * usize::from(n), Event::on(lowest + n, 100))).collect();
        let play = |isa| {
            let mut rack = Rack::on(isa, Entry::Instrument, rate(48_000.0), &patch(sound));
            Recording::record(&mut rack, [&[0.0; 2400]; 2], &events, 256)
        };
        let portable = play(Isa::PORTABLE);
        assert!(peak(&portable.left) > 0.01);
        for isa in vectors() {
            assert!(play(isa) == portable, "{sound} from key {lowest} on {isa}");
        }
    }
}
