//! Hears a new string among ringing ones, by what it adds to the spectrum.

use std::collections::VecDeque;
use std::f32::consts::{PI, TAU};

use super::is_near;
use super::period::{OVERSAMPLING, Period, RANGE_HZ, dips};
use super::spectrum::Spectra;

/// The seconds in a spectrum that is watched for plucks.
const GLANCE: f64 = 0.064;
/// It is compared with those from this many hops ago.
const EARLIER: std::ops::Range<usize> = 3..14;
/// A pluck is heard once this share of the spectrum is over twice what it was.
const SUDDEN: f32 = 0.06;
/// By then it is about this old, in seconds, and certainly no older than twice that.
pub const NOTICED_AFTER: f64 = 0.025;
/// The most that is looked at to find a new string's period, and that is kept from before it.
const WINDOW: f64 = 0.3;
const KEPT: f64 = 0.45;

/// Watches for plucks, which need not raise the level.
pub struct Plucks {
    glance: usize,
    /// Magnitudes, newest first.
    recent: VecDeque<Vec<f32>>,
    was_sudden: bool,
    spectra: Spectra,
}

impl Plucks {
    pub fn new(rate: f64) -> Self {
        let glance = (GLANCE * rate) as usize;
        Self { glance, recent: VecDeque::new(), was_sudden: false, spectra: Spectra::default() }
    }

    /// Whether one has begun. Ask once a hop.
    pub fn hears(&mut self, history: &[f32]) -> bool {
        let latest = &history[history.len() - self.glance..];
        let now = self.spectra.magnitudes(latest, self.glance.next_power_of_two());
        let mut before = vec![0.0_f32; now.len()];
        for earlier in self.recent.iter().skip(EARLIER.start - 1) {
            before.iter_mut().zip(earlier).for_each(|(most, level)| *most = level.max(*most));
        }
        let added = |(now, near): (&f32, &[f32])| {
            (now - 2.0 * near[1].max(0.6 * near[0].max(near[2]))).max(0.0)
        };
        let added: f32 = now[1..].iter().zip(before.windows(3)).map(added).sum();
        let is_sudden = added > SUDDEN * now.iter().sum::<f32>();
        self.recent.push_front(now);
        self.recent.truncate(EARLIER.end);
        !std::mem::replace(&mut self.was_sudden, is_sudden) && is_sudden
    }
}

/// What was ringing when a string was plucked.
pub struct Ringing {
    rate: f64,
    /// The note that was on show.
    hz: f64,
    before: Vec<f32>,
    /// Its magnitudes, with the length of window that they are for.
    levels: (usize, Vec<f32>),
}

/// What a pluck has added.
pub struct Added {
    period: Option<Period>,
    /// Its share of the power.
    pub share: f32,
    /// The share of the earlier power that still rings, at about its level.
    steady: f32,
    /// The note that rang, and whether that has partials here that `period` lacks.
    earlier: (f64, bool),
}

impl Added {
    /// The newest string's period. `whole` is that of all that sounds, and `shown` the reading.
    ///
    /// A string that is plucked again adds only those partials that come out louder this time,
    /// which may pass for another note. So unless the old partials have rung on, `whole` is right.
    pub fn newest(&self, whole: Option<Period>, shown: Option<f64>) -> Option<Period> {
        let (earlier, is_again) = self.earlier;
        // A second partial often dies sooner than the first, so it is the likeliest to pass.
        let is_second = |it: &Period| is_near(it.hz, 2.0 * earlier, 0.03) && it.aperiodicity > 0.02;
        let added = self.period.filter(|added| self.share > 0.02 && !is_second(added));
        let is_shown = |added: &Period| shown.is_some_and(|hz| is_near(added.hz, hz, 0.02));
        if added.as_ref().is_some_and(is_shown) && !is_again {
            return added;
        }
        let Some(whole) = whole else { return added.filter(|_| self.steady > 0.2) };
        let is_another = |added: &Period| {
            let ratio = added.hz / whole.hz;
            let is_multiple = is_near(ratio, ratio.round(), 0.03);
            if is_near(whole.hz, earlier, 0.03) {
                let is_plain = self.share > 0.1 && added.aperiodicity < 0.12;
                is_plain
                    && self.steady > 0.5
                    && !is_again
                    && (is_multiple || whole.aperiodicity > 0.03)
            } else {
                self.steady > 0.1 && (is_multiple || whole.aperiodicity > 0.03)
            }
        };
        // Ringing strings repeat together at a longer period than any has alone.
        let is_common = whole.hz < 0.9 * earlier && self.steady > 0.1;
        let may_be_new = self.share > 0.7 || self.steady < 0.5 || is_again;
        added.filter(is_another).or((may_be_new && !is_common).then_some(whole))
    }
}

impl Ringing {
    /// `history` ends as the pluck is noticed.
    pub fn before(history: &[f32], rate: f64, hz: f64) -> Self {
        let end = history.len() - (2.0 * NOTICED_AFTER * rate) as usize;
        let before = history[end.saturating_sub((KEPT * rate) as usize)..end].to_vec();
        Self { rate, hz, before, levels: (0, Vec::new()) }
    }

    /// Compares the end of `since` with what rang, through windows of one length, so that a
    /// partial's skirts go with it. Partials that beat are taken at their loudest.
    pub fn added(&mut self, since: &[f32], spectra: &mut Spectra) -> Added {
        let length = since.len().min((WINDOW * self.rate) as usize);
        let size = (2 * length).next_power_of_two();
        if self.levels.0 != length {
            let spare = (self.before.len() - length).min(length);
            let mut most = vec![0.0_f32; size / 2 + 1];
            for end in (0..4).map(|step| self.before.len() - spare * step / 3) {
                let levels = spectra.magnitudes(&self.before[end - length..end], size);
                most.iter_mut().zip(levels).for_each(|(most, level)| *most = level.max(*most));
            }
            self.levels = (length, most);
        }
        let now = spectra.magnitudes(&since[since.len() - length..], size);
        let added = now.iter().zip(&self.levels.1);
        let added: Vec<_> =
            added.map(|(now, old)| (now * now - 1.5 * old * old).max(0.0)).collect();
        let share = added.iter().sum::<f32>() / now.iter().map(|now| now * now).sum::<f32>();

        let pairs = || now.iter().zip(&self.levels.1);
        let rings_on = |(now, old): &(&f32, &f32)| (0.35..1.25).contains(&(*now / *old));
        let power = |(_, old): (&f32, &f32)| old * old;
        let steady =
            pairs().filter(rings_on).map(power).sum::<f32>() / pairs().map(power).sum::<f32>();

        // Weak partials count for more than their power, and high ones, being sharp, for less.
        let hz_per_bin = self.rate as f32 / size as f32;
        let weigh = |(bin, power): (usize, &f32)| {
            power.powf(0.75) / (1.0 + (bin as f32 * hz_per_bin / 1000.0).powi(2))
        };
        let weighted: Vec<_> = added.iter().enumerate().map(weigh).collect();
        let lags = spectra.correlation(&weighted, size * OVERSAMPLING);
        let longest = (length / 3).min((self.rate / RANGE_HZ[0]) as usize) * OVERSAMPLING;
        let aperiodicity = |lag: usize| {
            let overlap = hann_overlap(lag as f32 / (length * OVERSAMPLING) as f32);
            1.0 - lags[lag] / (lags[0] * overlap.powf(4.0 / 3.0))
        };
        let dips = dips(&(0..longest).map(aperiodicity).collect::<Vec<_>>(), self.rate);
        let best = dips.iter().map(|dip| dip.aperiodicity).fold(1.0, f32::min);
        let first = dips.iter().copied().find(|dip| dip.aperiodicity < 1.3 * best + 0.08);
        let period = first.filter(|dip| dip.aperiodicity < 0.35 && dip.hz <= RANGE_HZ[1]);
        let explains_more = |dip: &Period| {
            is_near(dip.hz, self.hz, 0.03)
                && period.is_some_and(|it| it.aperiodicity > dip.aperiodicity + 0.02)
        };
        Added { period, share, steady, earlier: (self.hz, dips.iter().any(explains_more)) }
    }
}

/// A Hann window's autocorrelation, at a lag that is a share of its length.
fn hann_overlap(lag: f32) -> f32 {
    (1.0 - lag) * (2.0 + (TAU * lag).cos()) / 3.0 + (TAU * lag).sin() / (2.0 * PI)
}
