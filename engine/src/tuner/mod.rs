//! The studio tuner's analysis. It allocates and uses floats, so it runs off the audio thread.
//!
//! Autocorrelation finds which note is playing, and the lowest partials give
//! its exact pitch. Once found, a note is followed by its partials alone, so it
//! stays on show as it sinks into noise and hum. A string that is plucked over
//! ringing ones is found by what it adds to the spectrum.

mod file;
mod note;
mod partials;
mod period;
mod pluck;
mod spectrum;
mod strum;
mod tones;

use gatefold_dsp::{Param, Patch, Sample};

pub use file::{Heard, listen, strum};
pub use note::{Note, open_strings, strummed_strings};
use partials::Partials;
use period::{BANDS, Period, PeriodFinder};
use pluck::{NOTICED_AFTER, Plucks, Ringing};
use spectrum::Spectra;
pub use strum::Strum;

/// The time between two analyses, in seconds.
const HOP: f64 = 0.01;
/// The past that is kept, in seconds: 15 periods of the lowest A.
const HISTORY: f64 = 0.55;
/// A steady pitch is measured over this many seconds, or 16 periods if that is longer.
const STEADY: f64 = 0.28;
/// The hops over which the level is measured: more than the longest period.
const LEVEL_HOPS: usize = 4;
/// The seconds of a pluck's attack, and those after which what it has added can be told.
const ATTACK: f64 = 0.12;
const EARLIEST: f64 = 0.06;
/// The hops without a reading after which no string is taken to be ringing.
const FORGOTTEN_HOPS: usize = 30;
/// Below this level, a pitch of the mains is taken for hum: −36 dBFS.
const HUM_LEVEL: f32 = 0.016;

/// A pitch that the tuner hears.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The frequency of the first partial.
    pub hz: f64,
    /// From 0, barely measurable, to 1.
    pub confidence: f64,
}

/// Turns the samples of [`Listener::tuner_tap`](gatefold_dsp::Listener::tuner_tap) into readings.
pub struct Analyser {
    rate: f64,
    hop: usize,
    gate: f32,
    /// The latest samples, oldest first. It is trimmed when twice as long as needed.
    history: Vec<f32>,
    /// The same, filtered for the autocorrelation.
    filtered: [Vec<f32>; BANDS.len()],
    filter: period::Filter,
    since_analysis: usize,
    /// The peaks of the hops before this one, newest first.
    peaks: [f32; LEVEL_HOPS + 1],
    /// Samples since the note began.
    age: usize,
    /// The highest level since then.
    loudest: f32,
    /// A period other than the reading's, and for how many analyses it has been found.
    challenger: Option<(f64, usize)>,
    reading: Option<Reading>,
    /// The latest reading's frequency, and the hops since.
    last_read: (f64, usize),
    /// What rang when this note was plucked, if anything did.
    ringing: Option<Ringing>,
    /// The hops since that pluck.
    since_pluck: usize,
    plucks: Plucks,
    spectra: Spectra,
    periods: PeriodFinder,
    partials: Partials,
}

/// The level below which nothing is shown.
fn gate(patch: &Patch) -> f32 {
    10_f32.powf(patch.get(const { Param::named("tuner.gate") }) as f32 / 20.0)
}

fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    (a / b - 1.0).abs() < tolerance
}

fn is_mains(hz: f64) -> bool {
    [50.0, 60.0, 100.0, 120.0].into_iter().any(|mains| is_near(hz, mains, 0.004))
}

impl Analyser {
    /// `rate` is the rack's [`tuner_rate`](gatefold_dsp::Rack::tuner_rate).
    pub fn new(rate: f64) -> Self {
        let kept = (HISTORY * rate) as usize;
        let mut analyser = Self {
            rate,
            hop: (HOP * rate) as usize,
            gate: 0.0,
            history: vec![0.0; kept],
            filtered: BANDS.map(|_| vec![0.0; kept]),
            filter: period::Filter::new(rate),
            since_analysis: 0,
            peaks: [0.0; LEVEL_HOPS + 1],
            age: 0,
            loudest: 0.0,
            challenger: None,
            reading: None,
            last_read: (0.0, FORGOTTEN_HOPS),
            ringing: None,
            since_pluck: 0,
            plucks: Plucks::new(rate),
            spectra: Spectra::default(),
            periods: PeriodFinder::new(rate),
            partials: Partials::new(rate),
        };
        analyser.configure(&Patch::default());
        analyser
    }

    /// Takes the level gate from a patch.
    pub fn configure(&mut self, patch: &Patch) {
        self.gate = gate(patch);
    }

    /// Takes the next sample, and says whether that completed an analysis.
    pub fn push(&mut self, sample: Sample) -> bool {
        let plain = self.filter.without_offset(sample.to_num());
        self.history.push(plain);
        for (band, sample) in self.filtered.iter_mut().zip(self.filter.low_passed(plain)) {
            band.push(sample);
        }
        self.since_analysis += 1;
        if self.since_analysis < self.hop {
            return false;
        }
        self.since_analysis = 0;
        self.reading = self.analyse();
        let kept = (HISTORY * self.rate) as usize;
        if self.history.len() > 2 * kept {
            for samples in self.filtered.iter_mut().chain([&mut self.history]) {
                samples.drain(..samples.len() - kept);
            }
        }
        true
    }

    /// What the latest analysis heard. Noise, hum and silence give `None`.
    pub fn reading(&self) -> Option<Reading> {
        self.reading
    }

    fn analyse(&mut self) -> Option<Reading> {
        let (hz, hops) = self.last_read;
        self.last_read = self.reading.map_or((hz, hops.saturating_add(1)), |it| (it.hz, 0));
        let level = self.follow_level();
        self.watch_for_a_pluck();
        if level < self.gate {
            (self.age, self.loudest, self.challenger, self.ringing) = (0, 0.0, None, None);
            return None;
        }
        // A settled note needs a fresh look only every other hop.
        let settled = self.reading.is_some()
            && self.challenger.is_none()
            && self.age as f64 > STEADY * self.rate;
        if settled && (self.age / self.hop).is_multiple_of(2) {
            return self.reading;
        }
        // A pluck that drowns what rang is found as any note is, and that is quicker.
        let is_young = (self.age as f64) < ATTACK * self.rate;
        let drowns = self.reading.is_none() && (self.age as f64) < EARLIEST * self.rate;
        let hz = if self.ringing.is_some() && !drowns {
            self.newest()?
        } else {
            let period = self.period();
            self.choose(period, level)?
        };
        let reading = self.partials.refine(&self.history[self.steady_from(hz)..], hz);
        let reading = reading.or(self.reading.filter(|_| is_young && self.ringing.is_some()))?;
        (level >= HUM_LEVEL || !is_mains(reading.hz)).then_some(reading)
    }

    /// Where in the history a measurement of `hz` starts.
    fn steady_from(&self, hz: f64) -> usize {
        self.history.len() - self.age.min((self.rate * STEADY.max(16.0 / hz).min(HISTORY)) as usize)
    }

    /// Notes what is ringing, if a string is plucked while another is on show or just was.
    fn watch_for_a_pluck(&mut self) {
        let is_young = (self.age as f64) < ATTACK * self.rate;
        let is_plucked = self.plucks.hears(&self.history);
        // A jump in level has set the age to 0. A young note's own attack is no second pluck.
        if self.age == 0 || is_plucked && !is_young {
            if self.last_read.1 < FORGOTTEN_HOPS {
                if self.ringing.is_none() || self.since_pluck > 6 {
                    self.ringing =
                        Some(Ringing::before(&self.history, self.rate, self.last_read.0));
                }
                self.age = self.age.min((NOTICED_AFTER * self.rate) as usize);
                (self.challenger, self.since_pluck) = (None, 0);
            } else {
                self.ringing = None;
            }
        }
        self.since_pluck += 1;
    }

    /// The frequency to refine while other strings ring: that of what the last pluck added.
    fn newest(&mut self) -> Option<f64> {
        let shown = self.reading.map(|reading| reading.hz);
        let seconds = self.age as f64 / self.rate;
        if seconds < EARLIEST {
            return shown;
        }
        let since = &self.history[self.history.len().saturating_sub(self.age)..];
        let added = self.ringing.as_mut()?.added(since, &mut self.spectra);
        let newest = added.newest(self.period(), shown);
        if seconds > STEADY && (added.share < 0.02 || shown.is_none() && newest.is_none()) {
            self.ringing = None;
        }
        // As a string dies, the partials that it shares with the others are the first to go.
        let may_change = shown.is_none() || seconds < 0.6 || added.share > 0.7;
        let is_rival = |period: &Period| shown.is_none_or(|hz| !is_near(period.hz, hz, 0.02));
        let rival = newest.filter(|period| may_change && is_rival(period));
        self.challenge(rival, 3).or(shown)
    }

    /// Gives the rival's frequency once it has been found in `needed` analyses in a row.
    fn challenge(&mut self, rival: Option<Period>, needed: usize) -> Option<f64> {
        self.challenger = rival.map(|rival| {
            let before = self.challenger.filter(|(hz, _)| is_near(rival.hz, *hz, 0.02));
            (rival.hz, before.map_or(1, |(_, count)| count + 1))
        });
        self.challenger.take_if(|(_, count)| *count >= needed).map(|(hz, _)| hz)
    }

    /// The period in the brightest band that has one. Noise in a narrow band may repeat for a
    /// while, so there the spectrum has to show the partials too.
    fn period(&mut self) -> Option<Period> {
        (0..BANDS.len()).find_map(|band| {
            let period = self.period_in(band)?;
            let samples = &self.history[self.steady_from(period.hz)..];
            (band == 0 || self.partials.are_many(samples, period.hz)).then_some(period)
        })
    }

    /// The period of the note. A note and the thump or hum beneath it often
    /// repeat together at a multiple of that, so the spectrum has to confirm a long one.
    fn period_in(&mut self, band: usize) -> Option<Period> {
        let filtered = &self.filtered[band];
        let mut period = self.periods.find(&filtered[filtered.len().saturating_sub(self.age)..])?;
        while let Some(shorter) = self.periods.shorter_than(period) {
            let is_shown = self.reading.is_some_and(|reading| is_near(reading.hz, period.hz, 0.02));
            let samples = &self.history[self.steady_from(period.hz)..];
            if is_shown
                || self.partials.confirms(
                    samples,
                    period.hz,
                    (shorter.hz / period.hz).round() as usize,
                )?
            {
                break;
            }
            period = shorter;
        }
        Some(period)
    }

    /// Starts a new note at a jump in level, and gives the level.
    fn follow_level(&mut self) -> f32 {
        let latest = |hops: usize| &self.history[self.history.len() - hops * self.hop..];
        let peak = latest(1).iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        let energy: f32 = latest(LEVEL_HOPS).iter().map(|sample| sample * sample).sum();
        let level = (energy / (LEVEL_HOPS * self.hop) as f32).sqrt();

        // Within its first period a low note may rise again, which is no new note.
        let is_young = self.age < LEVEL_HOPS * self.hop;
        let rise = if is_young { 4.0 } else { 1.8 };
        if self.peaks.iter().all(|&earlier| peak > rise * earlier) {
            (self.age, self.loudest, self.challenger, self.reading) = (0, 0.0, None, None);
        } else {
            self.age = self.age.saturating_add(self.hop);
        }
        self.peaks.rotate_right(1);
        self.peaks[0] = peak;
        self.loudest = self.loudest.max(level);
        level
    }

    /// The frequency to refine: the reading's, unless another period has clearly replaced it.
    fn choose(&mut self, period: Option<Period>, level: f32) -> Option<f64> {
        let shown = self.reading.map(|reading| reading.hz);
        let is_young = (self.age as f64) < 0.2 * self.rate;
        let has_faded = level < 0.3 * self.loudest;
        let rival = period.filter(|period| match shown {
            None => !has_faded || period.aperiodicity < 0.02,
            Some(hz) if is_near(period.hz, hz, 0.02) => false,
            Some(_) if is_young => true,
            // Hum that is in tune with a note passes for its lower partials.
            Some(_) if is_near(period.hz, 50.0, 0.01) || is_near(period.hz, 60.0, 0.01) => false,
            Some(hz) if has_faded && period.hz < 0.9 * hz => false,
            // A higher note repeats at the old period too, so it must be all that is left.
            Some(hz) if period.hz > 1.9 * hz && period.aperiodicity < 0.004 => true,
            Some(hz) => self.periods.aperiodicity(hz) > 2.0 * period.aperiodicity + 0.1,
        });
        let winner = self.challenge(rival, if is_young { 2 } else { 4 });
        // With no jump in level to date it, the note is as old as the evidence for it.
        if winner.is_some() && !is_young {
            self.age = self.age.min(self.periods.window());
        }
        winner.or(shown)
    }
}
