//! Finds the period of a note by normalised autocorrelation.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// A little beyond A0 and C8 at any reference pitch.
pub const RANGE_HZ: [f64; 2] = [25.0, 4600.0];
/// The most signal that is looked at, in seconds.
const WINDOW: f64 = 0.09;
/// Lags are this much finer than samples: a C8 is only three samples long.
pub const OVERSAMPLING: usize = 4;
/// Above this, a signal has no pitch.
const MOST_APERIODICITY: f32 = 0.12;

/// The bands in which a period is looked for, in turn: each a corner in hertz and a number of
/// poles. A stiff string's high partials are out of tune, and the brighter it is, the more of
/// them must go before it repeats.
pub const BANDS: [(f64, usize); 3] = [(2500.0, 2), (700.0, 4), (200.0, 4)];

/// Takes out DC and rumble, and for the autocorrelation also the high partials.
pub struct Filter {
    rate: f32,
    /// It starts at the first sample, so that an offset is no step.
    offset: Option<f32>,
    bands: [(f32, Vec<f32>); BANDS.len()],
}

impl Filter {
    pub fn new(rate: f64) -> Self {
        let pole = |hz: f64| 1.0 - (-TAU * hz / rate).exp() as f32;
        let bands = BANDS.map(|(hz, poles)| (pole(hz), vec![0.0; poles]));
        Self { rate: pole(15.0), offset: None, bands }
    }

    pub fn without_offset(&mut self, sample: f32) -> f32 {
        let offset = self.offset.get_or_insert(sample);
        // The tiny term keeps silence from decaying into slow denormals.
        *offset += self.rate * (sample + 1e-12 - *offset);
        sample - *offset
    }

    /// The sample in each of the [`BANDS`].
    pub fn low_passed(&mut self, sample: f32) -> [f32; BANDS.len()] {
        self.bands.each_mut().map(|(rate, poles)| {
            poles.iter_mut().fold(sample + 1e-12, |input, pole| {
                *pole += *rate * (input - *pole);
                *pole
            })
        })
    }
}

#[derive(Clone, Copy)]
pub struct Period {
    pub hz: f64,
    /// 0 if the signal repeats exactly, and about 1 for noise.
    pub aperiodicity: f32,
}

/// The dips of an aperiodicity over oversampled lags, from the shortest lag to the longest.
pub fn dips(curve: &[f32], rate: f64) -> Vec<Period> {
    // The curve starts at 0 and has to rise above 1 before a dip means anything.
    let start = curve.iter().position(|&value| value > 1.0).unwrap_or(curve.len());
    let dip = |(lag, three): (usize, &[f32])| {
        let [before, here, after] = [three[0], three[1], three[2]];
        (here < before && here <= after && here < 0.5).then(|| {
            let shift = 0.5 * (before - after) / (before - 2.0 * here + after);
            Period {
                hz: rate * OVERSAMPLING as f64 / (lag as f64 + 1.0 + f64::from(shift)),
                aperiodicity: (here - 0.25 * (before - after) * shift).max(0.0),
            }
        })
    };
    curve.windows(3).enumerate().skip(start).filter_map(dip).collect()
}

/// `aperiodicity(τ) = 1 − Σ x[n]·x[n+τ] / √(Σ x[n]² · Σ x[n+τ]²)`, over the samples that overlap.
///
/// Normalising each side by itself makes a decaying note as periodic as a steady one.
pub struct PeriodFinder {
    rate: f64,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    padded: Vec<f32>,
    power: Vec<Complex32>,
    correlation: Vec<f32>,
    /// The energy of the first n samples.
    energy: Vec<f32>,
    /// The aperiodicity at each oversampled lag.
    curve: Vec<f32>,
    /// Its dips, from the shortest lag to the longest.
    dips: Vec<Period>,
}

impl PeriodFinder {
    pub fn new(rate: f64) -> Self {
        let size = ((rate * (WINDOW + 1.0 / RANGE_HZ[0])) as usize).next_multiple_of(512);
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(size), planner.plan_fft_inverse(size * OVERSAMPLING));
        Self {
            rate,
            padded: forward.make_input_vec(),
            power: inverse.make_input_vec(),
            correlation: inverse.make_output_vec(),
            energy: Vec::new(),
            curve: Vec::new(),
            dips: Vec::new(),
            forward,
            inverse,
        }
    }

    /// The most samples that are looked at.
    pub fn window(&self) -> usize {
        (WINDOW * self.rate) as usize
    }

    /// The shortest period that explains the end of `samples` about as well as any.
    pub fn find(&mut self, samples: &[f32]) -> Option<Period> {
        self.correlate(&samples[samples.len().saturating_sub(self.window())..])?;
        self.dips = dips(&self.curve, self.rate);
        let best = self.dips.iter().map(|dip| dip.aperiodicity).reduce(f32::min)?;
        let first = self.dips.iter().find(|dip| dip.aperiodicity <= 2.0 * best + 0.012)?;
        (first.aperiodicity < MOST_APERIODICITY && first.hz <= RANGE_HZ[1]).then_some(*first)
    }

    /// The aperiodicity that the latest signal has at a frequency.
    pub fn aperiodicity(&self, hz: f64) -> f32 {
        let lag = (self.rate * OVERSAMPLING as f64 / hz).round() as usize;
        self.curve.get(lag).copied().unwrap_or(1.0)
    }

    /// The shorter period that comes nearest to explaining the latest signal, if any comes near.
    pub fn shorter_than(&self, period: Period) -> Option<Period> {
        let shorter =
            self.dips.iter().filter(|dip| dip.hz > 1.7 * period.hz && dip.hz <= RANGE_HZ[1]);
        let best = shorter.clone().map(|dip| dip.aperiodicity).reduce(f32::min)?;
        shorter.copied().find(|dip| dip.aperiodicity < (2.0 * best + 0.012).min(0.4))
    }

    fn correlate(&mut self, samples: &[f32]) -> Option<()> {
        self.curve.clear();
        self.padded.fill(0.0);
        self.padded[..samples.len()].copy_from_slice(samples);
        let bins = self.forward.complex_len();
        self.power.fill(Complex32::ZERO);
        self.forward.process(&mut self.padded, &mut self.power[..bins]).ok()?;
        for bin in &mut self.power[..bins] {
            *bin = (bin.norm_sqr() / self.padded.len() as f32).into();
        }
        self.inverse.process(&mut self.power, &mut self.correlation).ok()?;

        self.energy.clear();
        self.energy.push(0.0);
        self.energy.extend(samples.iter().scan(0.0, |sum, sample| {
            *sum += sample * sample;
            Some(*sum)
        }));
        let total = self.energy[samples.len()];
        let scale = |lag: usize| {
            (self.energy[samples.len() - lag] * (total - self.energy[lag]))
                .sqrt()
                .max(1e-18)
                .recip()
        };
        let longest = (samples.len() / 2).min((self.rate / RANGE_HZ[0]) as usize);
        for (lag, fine) in self.correlation.chunks_exact(OVERSAMPLING).take(longest).enumerate() {
            let (here, next) = (scale(lag), scale(lag + 1));
            let between = |step: usize| here + (next - here) * step as f32 / OVERSAMPLING as f32;
            self.curve
                .extend(fine.iter().enumerate().map(|(step, value)| 1.0 - value * between(step)));
        }
        Some(())
    }
}
