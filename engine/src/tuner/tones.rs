//! Takes a ringing chord apart into decaying tones, even those too close for a spectrum to part.
//!
//! A narrow band around each peak is brought down to 0 Hz, and tones `a·e^(s·t)` are fitted to it
//! by least squares, one more at a time for as long as that explains much of what is left.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::spectrum::Spectra;

/// The standard deviation of a band's Gaussian filter, in hertz.
const BAND: f64 = 3.5;
/// The seconds at each end in which that filter has not settled.
const SETTLING: f64 = 3.6 / (TAU * BAND);
/// The samples a second of a band.
const BAND_RATE: f64 = 8.0 * BAND;
/// The most tones in a band.
const MOST: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub hz: f64,
    /// Its mean amplitude.
    pub level: f64,
}

/// `a` and `s`, with `t` in a band's samples.
type Term = [Complex64; 2];

/// The tones of `samples` around those of its peaks that are `wanted`.
pub fn tones(
    samples: &[f32],
    rate: f64,
    spectra: &mut Spectra,
    wanted: impl Fn(f64) -> bool,
) -> Vec<Tone> {
    let size = samples.len().next_power_of_two();
    let hz_per_bin = rate / size as f64;
    let peaks = peaks(&spectra.magnitudes(samples, size), hz_per_bin);
    let bins = spectra.plain(samples.iter().copied(), size);
    let count = ((samples.len() as f64 / rate - 2.0 * SETTLING) * BAND_RATE) as usize;
    let gain = |offset: f64| (-0.5 * (offset / BAND).powi(2)).exp();

    let mut tones = Vec::new();
    for &centre in peaks.iter().filter(|&&hz| wanted(hz)) {
        let mut band = vec![Complex64::ZERO; count];
        let [first, last] = [-4.0, 4.0].map(|side| ((centre + side * BAND) / hz_per_bin) as usize);
        for (index, bin) in bins.iter().enumerate().take(last + 1).skip(first) {
            let offset = index as f64 * hz_per_bin - centre;
            let weight =
                Complex64::from_polar(2.0 * gain(offset) / size as f64, TAU * offset * SETTLING);
            let mut term = weight * Complex64::new(bin.re.into(), bin.im.into());
            let step = Complex64::cis(TAU * offset / BAND_RATE);
            for sample in &mut band {
                *sample += term;
                term *= step;
            }
        }
        for term in fit(&band) {
            let offset = term[1].im / TAU * BAND_RATE;
            let hz = centre + offset;
            let is_its_own = peaks.iter().all(|other| (other - hz).abs() >= offset.abs() - 1e-9);
            if is_its_own && offset.abs() < 1.5 * BAND {
                let level = wave(term, count).map(Complex64::norm).sum::<f64>() / count as f64;
                tones.push(Tone { hz, level: level / gain(offset) });
            }
        }
    }
    tones
}

/// The frequencies of the peaks that stand over the noise, and over all else within a band.
fn peaks(levels: &[f32], hz_per_bin: f64) -> Vec<f64> {
    let loudest = levels.iter().copied().fold(0.0, f32::max);
    let near = |bin: usize, hz: f64| {
        let reach = (hz / hz_per_bin) as usize;
        &levels[bin.saturating_sub(reach)..levels.len().min(bin + reach + 1)]
    };
    let stands_out = |&bin: &usize| {
        let level = levels[bin];
        let mostly_lower = |around: &[f32]| {
            3 * around.iter().filter(|&&other| 8.0 * other < level).count() > around.len()
        };
        level > 1e-3 * loudest
            && near(bin, 0.7 * BAND).iter().all(|&other| other <= level)
            && mostly_lower(near(bin, 25.0))
    };
    (0..levels.len()).filter(stands_out).map(|bin| bin as f64 * hz_per_bin).collect()
}

fn wave([a, s]: Term, count: usize) -> impl Iterator<Item = Complex64> {
    let step = s.exp();
    std::iter::successors(Some(a), move |value| Some(value * step)).take(count)
}

fn residue(band: &[Complex64], terms: &[Term]) -> Vec<Complex64> {
    let mut left = band.to_vec();
    for &term in terms {
        left.iter_mut().zip(wave(term, band.len())).for_each(|(left, value)| *left -= value);
    }
    left
}

fn energy(samples: &[Complex64]) -> f64 {
    samples.iter().map(Complex64::norm_sqr).sum()
}

fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

fn fit(band: &[Complex64]) -> Vec<Term> {
    let (mut terms, count, whole) = (Vec::new(), band.len(), energy(band));
    while terms.len() < MOST.min(count / 4) {
        let left = residue(band, &terms);
        let steady = |step: usize| {
            let s = Complex64::new(0.0, TAU * (step as f64 / (4 * count) as f64 - 0.5));
            [inner(&wave([Complex64::ONE, s], count).collect::<Vec<_>>(), &left) / count as f64, s]
        };
        let strongest =
            (0..4 * count).map(steady).max_by(|a, b| a[0].norm().total_cmp(&b[0].norm()));
        let more = improved(band, terms.iter().copied().chain(strongest).collect());
        // Two tones that all but cancel are one tone's glide, or its uneven decay.
        let apart: f64 =
            more.iter().flat_map(|&term| wave(term, count)).map(|it| it.norm_sqr()).sum();
        let is_better = energy(&residue(band, &more)) < 0.6 * energy(&left) && apart < 12.0 * whole;
        if !terms.is_empty() && (!is_better || energy(&left) < 2e-6 * whole) {
            break;
        }
        terms = more;
    }
    terms
}

/// Levenberg and Marquardt's descent. The model is analytic, so it runs on complex numbers.
fn improved(band: &[Complex64], mut terms: Vec<Term>) -> Vec<Term> {
    let (mut left, mut damping) = (residue(band, &terms), 1e-2);
    for _ in 0..60 {
        let slopes = |&[a, s]: &Term| {
            let by_a: Vec<_> = wave([Complex64::ONE, s], band.len()).collect();
            let by_s = by_a.iter().zip(0..).map(|(value, t)| a * value * f64::from(t)).collect();
            [by_a, by_s]
        };
        let slopes: Vec<Vec<_>> = terms.iter().flat_map(slopes).collect();
        let row = |(index, slope): (usize, &Vec<Complex64>)| {
            let mut row: Vec<_> = slopes.iter().chain([&left]).map(|it| inner(slope, it)).collect();
            row[index] *= 1.0 + damping;
            row
        };
        let steps = solved(slopes.iter().enumerate().map(row).collect());
        let moved = terms.iter().zip(steps.chunks(2));
        let moved: Vec<_> =
            moved.map(|(term, step)| [term[0] + step[0], term[1] + step[1]]).collect();
        let then = residue(band, &moved);
        let ratio = energy(&then) / energy(&left);
        if ratio < 1.0 {
            (terms, left, damping) = (moved, then, damping / 5.0);
        } else {
            damping *= 8.0;
        }
        if (0.9995..=1.0).contains(&ratio) || damping > 1e3 {
            break;
        }
    }
    terms
}

/// Solves positive definite equations, each a row with its right-hand side at the end.
fn solved(mut rows: Vec<Vec<Complex64>>) -> Vec<Complex64> {
    for index in 0..rows.len() {
        let pivot: Vec<_> = rows[index].iter().map(|value| value / rows[index][index]).collect();
        for row in &mut rows {
            let factor = row[index];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[index] = pivot;
    }
    rows.iter().map(|row| row[rows.len()]).collect()
}
