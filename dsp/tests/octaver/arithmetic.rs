//! The original's FFT and CORDIC, and the studio's angles, against floating point.

use std::array::from_fn;
use std::f64::consts::TAU;

use gatefold_dsp::effects::octaver::cordic::{GAIN, GROUP, Group, from_polar, to_polar};
use gatefold_dsp::effects::octaver::fft::Fft;
use gatefold_dsp::effects::octaver::studio::polar::Polar;
use gatefold_dsp::word::Isa;
use gatefold_testkit::signal::Random;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

const TURN: f64 = 4_294_967_296.0;

fn words(seed: u64, bits: u32, length: usize) -> Vec<i32> {
    let mut random = Random::new(seed);
    (0..length).map(|_| random.bits() as i32 >> (32 - bits)).collect()
}

fn transform(isa: Isa, [re, im]: [&[i32]; 2], halve: bool) -> [Vec<i32>; 2] {
    let mut fft = Fft::new(re.len(), isa);
    fft.points.re.copy_from_slice(re);
    fft.points.im.copy_from_slice(im);
    for pass in 0..re.len().ilog2() as usize {
        fft.pass(pass, halve);
    }
    [fft.points.re.to_vec(), fft.points.im.to_vec()]
}

fn reference(part: &[i32]) -> Vec<Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(part.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut part.iter().map(|&word| word.into()).collect::<Vec<_>>(), &mut bins).unwrap();
    let mirrored: Vec<_> = bins[1..part.len() / 2].iter().rev().map(Complex64::conj).collect();
    [bins, mirrored].concat()
}

/// The greatest distance from the exact transform, in last bits.
fn worst_error(size: usize, input_bits: u32, halve: bool) -> f64 {
    let [re, im] = [1, 2].map(|seed| words(seed, input_bits, size));
    let [got_re, got_im] = transform(Isa::PORTABLE, [&re, &im], halve);
    let (of_re, of_im) = (reference(&re), reference(&im));
    let scale = if halve { size as f64 } else { 1.0 };
    let error = |k: usize| {
        let exact = (of_re[k] + Complex64::I * of_im[k]) / scale;
        (Complex64::new(got_re[k].into(), got_im[k].into()) - exact).norm()
    };
    (0..size).map(error).fold(0.0, f64::max)
}

#[test]
fn a_halving_transform_is_within_a_few_last_bits() {
    assert!(worst_error(512, 15, true) < 5.0);
    assert!(worst_error(16, 15, true) < 3.0);
}

#[test]
fn an_unscaled_transform_errs_by_the_root_of_its_size() {
    assert!(worst_error(512, 9, false) < 2.0 * 512_f64.sqrt());
}

#[test]
fn sixteen_bit_words_saturate() {
    let [re, im] = transform(Isa::PORTABLE, [&[30_000; 512], &[-30_000; 512]], false);
    assert_eq!((re[0], im[0]), (32_767, -32_768));
    assert!(re[1..].iter().chain(&im[1..]).all(|&word| word == 0));
}

#[test]
fn this_processors_vectors_transform_to_the_portable_words() {
    for size in [16, 64, 512] {
        for halve in [false, true] {
            let [re, im] = [3, 4].map(|seed| words(seed, 16, size));
            let on = |isa| transform(isa, [&re, &im], halve);
            for isa in gatefold_testkit::isa::vectors() {
                assert_eq!(on(isa), on(Isa::PORTABLE), "{size} points on {isa}");
            }
        }
    }
}

#[test]
fn a_points_angle_and_magnitude_are_true_all_round_the_circle() {
    let polar = Polar::default();
    for length in [2e5, 1e7, 2.1e9] {
        for step in 0..20_000 {
            let exact = Complex64::from_polar(length, TAU * f64::from(step) / 20_000.0);
            let point = [exact.re as i32, exact.im as i32];
            let [[angle], [half]] = polar.of(point.map(|part| [part]));
            assert_eq!(polar.of(point.map(|part| [part; 2])), [[angle; 2], [half; 2]]);
            let found =
                Complex64::from_polar(2.0 * f64::from(half), TAU * f64::from(angle << 14) / TURN);
            let ratio = found / exact;
            assert!(ratio.arg().abs() < 3e-4 && (ratio.norm() - 1.0).abs() < 3e-4, "{exact}");
        }
    }
}

#[test]
fn the_cordic_is_true_all_round_the_circle() {
    const LENGTH: f64 = 1e8;
    for first in (0..1024).step_by(GROUP) {
        let angles: Group = from_fn(|n| ((first + n) as i32) << 22);
        let exact =
            angles.map(|angle| Complex64::from_polar(LENGTH, TAU * f64::from(angle) / TURN));
        let (lengths, found) =
            to_polar::<24>(exact.map(|z| z.re as i32), exact.map(|z| z.im as i32));
        let (x, y) = from_polar::<24>([LENGTH as i32; GROUP], angles);
        for n in 0..GROUP {
            assert!((f64::from(lengths[n]) / GAIN / LENGTH - 1.0).abs() < 1e-6);
            assert!(TAU * f64::from(found[n].wrapping_sub(angles[n])).abs() / TURN < 1.3e-4);
            let back = Complex64::new(x[n].into(), y[n].into()) / GAIN;
            assert!((back - exact[n]).norm() / LENGTH < 1.3e-4);
        }
        assert_eq!(from_polar::<16>([0; GROUP], angles), ([0; GROUP], [0; GROUP]));
    }
}
