//! Transforms of the latest samples, at any length.

use std::f32::consts::PI;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

#[derive(Default)]
pub struct Spectra(RealFftPlanner<f32>);

impl Spectra {
    /// The bins of `samples`, padded to `size`.
    pub fn plain(&mut self, samples: impl Iterator<Item = f32>, size: usize) -> Vec<Complex32> {
        let fft = self.0.plan_fft_forward(size);
        let mut padded: Vec<_> = samples.chain(std::iter::repeat(0.0)).take(size).collect();
        let mut bins = fft.make_output_vec();
        fft.process(&mut padded, &mut bins).expect("the lengths are the plan's");
        bins
    }

    /// Their magnitudes under a Hann window.
    pub fn magnitudes(&mut self, samples: &[f32], size: usize) -> Vec<f32> {
        let step = Complex32::cis(2.0 * PI / samples.len() as f32);
        let turns = std::iter::successors(Some(step.sqrt()), |turn| Some(turn * step));
        let windowed = samples.iter().zip(turns).map(|(sample, turn)| sample * (1.0 - turn.re));
        self.plain(windowed, size).iter().map(|bin| bin.norm_sqr().sqrt()).collect()
    }

    /// The autocorrelation, at `size` lags, of a signal whose lowest bins have these powers.
    pub fn correlation(&mut self, powers: &[f32], size: usize) -> Vec<f32> {
        let fft = self.0.plan_fft_inverse(size);
        let (mut bins, mut lags) = (fft.make_input_vec(), fft.make_output_vec());
        bins.iter_mut().zip(powers).for_each(|(bin, &power)| *bin = power.into());
        fft.process(&mut bins, &mut lags).expect("the lengths are the plan's, and powers are real");
        lags
    }
}
