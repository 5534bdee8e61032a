//! Test signals.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

/// A sine that starts at phase 0.
pub fn sine(hz: f64, amplitude: f64, rate: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|n| (amplitude * (TAU * hz * n as f64 / rate).sin()) as f32).collect()
}

/// White noise, uniform within ±`amplitude`.
pub fn noise(seed: u64, amplitude: f64, frames: usize) -> Vec<f32> {
    let mut random = Random::new(seed);
    (0..frames).map(|_| (amplitude * (2.0 * random.unit() - 1.0)) as f32).collect()
}

/// A seeded linear congruential generator, so that every run sees the same numbers.
pub struct Random(u64);

impl Random {
    /// Starts the sequence of `seed`.
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    /// 32 random bits.
    pub fn bits(&mut self) -> u32 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 32) as u32
    }

    /// A number from 0 up to 1.
    pub fn unit(&mut self) -> f64 {
        f64::from(self.bits()) / 4_294_967_296.0
    }

    /// A whole number below `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        (self.unit() * limit as f64) as usize
    }
}

/// A plucked string whose first partial is at `hz`, starting at −22 dBFS. `stiffness` is its
/// inharmonicity, and its partials fall by `tilt` times 6 dB an octave.
pub fn pluck(
    random: &mut Random,
    hz: f64,
    [stiffness, tilt]: [f64; 2],
    rate: f64,
    frames: usize,
) -> Vec<f32> {
    let mut between = |low: f64, high: f64| low + (high - low) * random.below(10_000) as f64 / 1e4;
    let (pick, decay) = (between(0.1, 0.25), between(0.6, 1.2));
    let mut sum = vec![0.0; frames];
    for number in (1..=50).map(f64::from) {
        let hz = number * hz * ((1.0 + stiffness * number * number) / (1.0 + stiffness)).sqrt();
        if hz > 10_000.0_f64.min(0.45 * rate) {
            break;
        }
        let level = (0.1 + (TAU / 2.0 * number * pick).sin().abs()) / number.powf(tilt);
        let mut partial = Complex64::from_polar(level * between(0.63, 1.58), between(0.0, TAU));
        let step = (Complex64::new(-decay - hz / 1000.0, TAU * hz) / rate).exp();
        for sample in &mut sum {
            *sample += partial.im as f32;
            partial *= step;
        }
    }
    let gain = 0.08 / crate::measure::rms(&sum[..frames.min(rate as usize / 10)]);
    let rise = |n: usize| (gain * (n as f64 / (0.002 * rate)).min(1.0)) as f32;
    sum.iter().enumerate().map(|(n, sample)| sample * rise(n)).collect()
}

/// `frames` of sounds, each from its own start.
pub fn mixed(sounds: impl IntoIterator<Item = (usize, Vec<f32>)>, frames: usize) -> Vec<f32> {
    let mut sum = vec![0.0; frames];
    for (start, sound) in sounds {
        sum[start..].iter_mut().zip(sound).for_each(|(sum, sample)| *sum += sample);
    }
    sum
}
