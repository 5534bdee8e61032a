//! Measures a known note's exact pitch on its lowest partials.

use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::{Complex32, Complex64};

use super::Reading;

/// Partials whose variance is within this many square cents are in tune with each other.
const AGREEMENT: f64 = 0.4;
/// Cents per unit of relative frequency.
const CENTS: f64 = 1200.0 / std::f64::consts::LN_2;
/// A stiff string's k-th partial is sharp by about this many cents times k² − 1.
const STRETCH: f64 = 0.06;
/// A pitch less certain than this, in cents, is not shown.
const MOST_DOUBT: f64 = 2.0;
/// A partial must have this many times the power of the spectrum around it.
const PROMINENCE: f32 = 12.0;

/// What one partial says of the pitch.
struct Partial {
    number: usize,
    /// The pitch that it implies, in cents above the one looked for.
    cents: f64,
    /// How far noise and its neighbours may have pulled that, in cents.
    doubt: f64,
    power: f64,
}

impl Partial {
    /// How much stiffness sharpens it, against the others.
    fn stretch(&self) -> f64 {
        (self.number.pow(2) - 1) as f64
    }
}

/// The cents of sharpness for each unit of stretch, if the partials plainly are a stiff string's.
fn stiffness(partials: &[Partial]) -> Option<f64> {
    let mean = |value: &dyn Fn(&Partial) -> f64| {
        weighted_mean(partials.iter().map(|it| (value(it), 1.0 / (0.01 + it.doubt.powi(2))))).0
    };
    let (stretch, cents) = (mean(&Partial::stretch), mean(&|it| it.cents));
    let together = mean(&|it| (it.stretch() - stretch) * (it.cents - cents));
    let slope = together / mean(&|it| (it.stretch() - stretch).powi(2));
    let explained = slope * together / mean(&|it| (it.cents - cents).powi(2));
    (partials.len() >= 4 && slope > 0.0 && explained > 0.98).then_some(slope)
}

/// The mean of values under weights, and the sum of the weights.
fn weighted_mean(terms: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    let (sum, weights) = terms.fold((0.0, 0.0), |(sum, weights), (value, weight)| {
        (sum + value * weight, weights + weight)
    });
    (sum / weights, weights)
}

/// Reassignment: with X the transform under a Hann window and D that under the
/// window's derivative, a sinusoid near bin b lies at `b − Im(D/X)`, whether it
/// is steady or decaying.
pub struct Partials {
    rate: f64,
    planner: RealFftPlanner<f32>,
    /// The Hann window and its derivative, for the latest length.
    windows: [Vec<f32>; 2],
    padded: Vec<f32>,
    /// X and D.
    spectra: [Vec<Complex32>; 2],
    around: Vec<f32>,
}

impl Partials {
    pub fn new(rate: f64) -> Self {
        Self {
            rate,
            planner: RealFftPlanner::new(),
            windows: Default::default(),
            padded: Vec::new(),
            spectra: Default::default(),
            around: Vec::new(),
        }
    }

    /// The pitch of the note within 3 % of `near`.
    ///
    /// It is the mean of what the partials say, each weighted by how far it can
    /// be trusted. Where they agree, that favours the first. Where they do not,
    /// as when an instrument's body pulls them, it favours the ones heard most.
    pub fn refine(&mut self, samples: &[f32], near: f64) -> Option<Reading> {
        let mut partials = self.measure(samples, near, 6)?;
        let stiffness = stiffness(&partials).unwrap_or(0.0);
        partials.retain(|partial| partial.number <= 4);
        partials.iter_mut().for_each(|partial| partial.cents -= stiffness * partial.stretch());
        let loudness = |partial: &Partial| partial.power * partial.number as f64;
        let loudest = partials.iter().map(loudness).reduce(f64::max)?;
        let by_loudness = |value: &dyn Fn(&Partial) -> f64| {
            let trust = |partial: &Partial| loudness(partial) / (1.0 + partial.doubt.powi(2));
            weighted_mean(partials.iter().map(|partial| (value(partial), trust(partial)))).0
        };
        let centre = by_loudness(&|partial| partial.cents);
        let discord =
            by_loudness(&|partial| (partial.cents - centre).powi(2) - partial.doubt.powi(2));
        let wander = (discord.max(0.0) / AGREEMENT).min(4.0);

        let variance = |partial: &Partial| {
            let stretch = STRETCH * partial.stretch();
            partial.doubt.powi(2) + stretch.powi(2) + 1e-6
        };
        let (cents, _) = weighted_mean(partials.iter().map(|partial| {
            (
                partial.cents,
                1.0 / (variance(partial) + wander.powi(2) * loudest / loudness(partial)),
            )
        }));
        let doubt =
            partials.iter().map(|partial| variance(partial).recip()).sum::<f64>().sqrt().recip();
        (doubt < MOST_DOUBT).then(|| Reading {
            hz: near * (1.0 + cents / CENTS),
            confidence: 1.0 - doubt / MOST_DOUBT,
        })
    }

    /// Whether the note is really at `hz`, and not at `multiple` times that over a
    /// thump or hum: it must have two partials in tune that the higher note lacks.
    /// `None` if there are too few samples to tell.
    pub fn confirms(&mut self, samples: &[f32], hz: f64, multiple: usize) -> Option<bool> {
        if hz * (samples.len() as f64) < 3.5 * self.rate {
            return None;
        }
        let partials = self.measure(samples, hz, multiple.max(7))?;
        let (shared, own): (Vec<_>, Vec<_>) =
            partials.iter().partition(|partial| partial.number % multiple == 0);
        let Some(main) = shared.iter().max_by(|a, b| a.power.total_cmp(&b.power)) else {
            return Some(true);
        };
        let fits = |partial: &&&Partial| {
            (partial.cents - main.cents).abs() < 12.0 && partial.power > 2e-4 * main.power
        };
        Some(own.iter().filter(fits).count() >= 2)
    }

    /// Whether at least four of the first six partials of `hz` are steady and about in tune.
    pub fn are_many(&mut self, samples: &[f32], hz: f64) -> bool {
        let partials = self.measure(samples, hz, 6).unwrap_or_default();
        partials.iter().filter(|partial| partial.doubt < 4.0).count() >= 4
    }

    /// Those of the first `count` partials that stand out.
    fn measure(&mut self, samples: &[f32], hz: f64, count: usize) -> Option<Vec<Partial>> {
        if hz * (samples.len() as f64) < 2.5 * self.rate {
            return None;
        }
        self.transform(samples)?;
        let spacing = hz * self.padded.len() as f64 / self.rate;
        Some(
            (1..=count).filter_map(|number| self.partial(number, spacing, samples.len())).collect(),
        )
    }

    fn transform(&mut self, samples: &[f32]) -> Option<()> {
        let size = (samples.len() * 5 / 4).next_power_of_two();
        if self.windows[0].len() != samples.len() {
            let step = Complex64::cis(TAU / samples.len() as f64);
            let turns = std::iter::successors(Some(step.sqrt()), |turn| Some(turn * step));
            let slope = 0.5 * size as f64 / samples.len() as f64;
            let pairs = turns.map(|turn| ((0.5 - 0.5 * turn.re) as f32, (slope * turn.im) as f32));
            self.windows = pairs.take(samples.len()).unzip().into();
        }
        let fft = self.planner.plan_fft_forward(size);
        for (window, spectrum) in self.windows.iter().zip(&mut self.spectra) {
            self.padded.clear();
            self.padded.extend(samples.iter().zip(window).map(|(sample, weight)| sample * weight));
            self.padded.resize(size, 0.0);
            spectrum.resize(fft.complex_len(), Complex32::ZERO);
            fft.process(&mut self.padded, spectrum).ok()?;
        }
        Some(())
    }

    /// Looks for a partial of the note whose partials are `spacing` bins apart.
    fn partial(&mut self, number: usize, spacing: f64, length: usize) -> Option<Partial> {
        let [plain, derived] = &self.spectra;
        let centre = number as f64 * spacing;
        let bins = |reach: f64| {
            (centre - reach).round().max(1.0) as usize..=(centre + reach).round() as usize
        };
        let power = |bin: usize| plain[bin].norm_sqr();
        let lies_at = |bin: usize| bin as f64 - f64::from((derived[bin] / plain[bin]).im);
        // How many bins of the padded transform make one of the window's own.
        let padding = self.padded.len() as f64 / length as f64;
        let neighbourhood = bins((0.5 * spacing).min(24.0 * padding).max(0.03 * centre + 1.0));
        if neighbourhood.end() + 1 >= plain.len() {
            return None;
        }
        let peak = bins(0.03 * centre).max_by(|&a, &b| power(a).total_cmp(&power(b)))?;
        let found = lies_at(peak);

        // In a short window the partials' skirts touch, and no floor shows between them.
        let mut noise = 0.0;
        if spacing > 9.0 * padding {
            self.around.clear();
            self.around.extend(neighbourhood.map(power));
            let rank = self.around.len() / 3;
            let floor = 2.0 * *self.around.select_nth_unstable_by(rank, f32::total_cmp).1;
            if power(peak) <= PROMINENCE * floor {
                return None;
            }
            noise = f64::from(floor / power(peak)).sqrt() * padding / PI.sqrt();
        }
        // A lone sinusoid lies at the same place seen from any bin. Hum beside it spoils that.
        let spread = [peak - 1, peak + 1].map(|bin| (lies_at(bin) - found).powi(2));
        let doubt = CENTS * (noise * noise + 0.25 * (spread[0] + spread[1])).sqrt() / found;
        let cents = CENTS * (found / centre - 1.0);
        let partial = Partial { number, cents, doubt, power: power(peak).into() };
        (cents.abs() < 0.03 * CENTS && doubt.is_finite()).then_some(partial)
    }
}
