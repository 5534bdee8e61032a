//! Reads every open string from one strum.
//!
//! The high strings lie on partials of the low ones: a guitar's B on the low E's third, and its
//! top E on the fourth. So the strings are read from the lowest up, and each claims its partials.

use gatefold_dsp::{Param, Patch, Sample};

use super::note::{Note, strummed_strings};
use super::period::Filter;
use super::pluck::Plucks;
use super::spectrum::Spectra;
use super::tones::{Tone, tones};
use super::{HOP, gate};

/// How far from its note a string is looked for, in cents.
const REACH: f64 = 90.0;
/// The partials that a string is read by.
const PARTIALS: usize = 4;
/// The usual sharpness of a string's k-th partial, in cents times k² − 1.
const STRETCH: f64 = 0.05;
/// The seconds after the last pluck that are left out, and the least and the most that are read.
const ATTACK: f64 = 0.08;
const SHORTEST: f64 = 0.7;
const LONGEST: f64 = 2.5;
/// The hops from one reading to the next.
const HOPS: usize = 15;

/// Turns the samples of [`Listener::tuner_tap`](gatefold_dsp::Listener::tuner_tap) into a
/// reading of each open string.
pub struct Strum {
    rate: f64,
    hop: usize,
    gate: f32,
    reference: f64,
    notes: &'static [i32],
    filter: Filter,
    history: Vec<f32>,
    since_hop: usize,
    /// The hops since the last pluck, while the strings ring.
    age: Option<usize>,
    /// The level of each of the last hops, newest first.
    levels: [f32; 16],
    plucks: Plucks,
    spectra: Spectra,
    strings: Vec<Option<Note>>,
}

impl Strum {
    /// `rate` is the rack's [`tuner_rate`](gatefold_dsp::Rack::tuner_rate).
    pub fn new(rate: f64) -> Self {
        let mut strum = Self {
            rate,
            hop: (HOP * rate) as usize,
            gate: 0.0,
            reference: 0.0,
            notes: &[],
            filter: Filter::new(rate),
            history: vec![0.0; (LONGEST * rate) as usize],
            since_hop: 0,
            age: None,
            levels: [0.0; 16],
            plucks: Plucks::new(rate),
            spectra: Spectra::default(),
            strings: Vec::new(),
        };
        strum.configure(&Patch::default());
        strum
    }

    /// Takes the strings, the reference pitch and the level gate from a patch.
    pub fn configure(&mut self, patch: &Patch) {
        let (notes, reference) =
            (strummed_strings(patch), patch.get(const { Param::named("tuner.reference") }));
        if (notes, reference) != (self.notes, self.reference) {
            (self.notes, self.reference, self.strings) =
                (notes, reference, vec![None; notes.len()]);
        }
        self.gate = gate(patch);
    }

    /// The latest reading of each of the [`strummed_strings`], with `None` for one that was not heard.
    pub fn strings(&self) -> &[Option<Note>] {
        &self.strings
    }

    /// Takes the next sample, and says whether that gave a new reading.
    pub fn push(&mut self, sample: Sample) -> bool {
        self.history.push(self.filter.without_offset(sample.to_num()));
        self.since_hop += 1;
        if self.since_hop < self.hop {
            return false;
        }
        self.since_hop = 0;
        let kept = (LONGEST * self.rate) as usize;
        if self.history.len() > 2 * kept {
            self.history.drain(..self.history.len() - kept);
        }
        self.follow_level();
        let Some(age) = self.age.filter(|age| age.is_multiple_of(HOPS)) else { return false };
        let seconds = age as f64 * HOP - ATTACK;
        if seconds < SHORTEST {
            return false;
        }
        let strings = self.read(((seconds * self.rate) as usize).min(kept));
        // Strings die at different times. What has been read of them stands until the next pluck.
        let is_first = seconds < SHORTEST + HOPS as f64 * HOP;
        let heard = |strings: &[Option<Note>]| strings.iter().flatten().count();
        let is_news = heard(&strings) >= if is_first { 1 } else { heard(&self.strings).max(1) };
        if is_news {
            self.strings = strings;
        }
        is_news
    }

    /// Starts afresh at a pluck, and stops once the strings are muted or have died away.
    fn follow_level(&mut self) {
        let latest = &self.history[self.history.len() - 4 * self.hop..];
        let level = (latest.iter().map(|it| it * it).sum::<f32>() / latest.len() as f32).sqrt();
        let is_muted = self.levels[8..].iter().all(|&earlier| level < 0.3 * earlier);
        self.levels.rotate_right(1);
        self.levels[0] = level;
        self.age = match self.plucks.hears(&self.history) {
            true => Some(0),
            false if (is_muted || level < self.gate) && self.age > Some(self.levels.len()) => None,
            false => self.age.map(|age| age + 1),
        };
    }

    fn read(&mut self, length: usize) -> Vec<Option<Note>> {
        let hz = |note: &i32| self.reference * (f64::from(note - 69) / 12.0).exp2();
        let pitches: Vec<_> = self.notes.iter().map(hz).collect();
        let is_wanted = |hz: f64| {
            let is_partial = |&pitch: &f64| {
                (1..=PARTIALS).any(|number| implied(hz, pitch, number).abs() < REACH + 30.0)
            };
            pitches.iter().any(is_partial)
        };
        let samples = &self.history[self.history.len() - length..];
        let tones = tones(samples, self.rate, &mut self.spectra, is_wanted);
        let note = |(string, cents): (usize, Option<f64>)| {
            let sounding = self.notes[string];
            let name = gatefold_dsp::param::note_name(sounding);
            cents.map(|cents| Note { name, sounding, cents, string: Some(string) })
        };
        assign(&tones, &pitches).into_iter().enumerate().map(note).collect()
    }
}

/// How sharp the string at `pitch` is, if `hz` is its partial of that number.
fn implied(hz: f64, pitch: f64, number: usize) -> f64 {
    1200.0 * (hz / pitch / number as f64).log2() - STRETCH * (number * number - 1) as f64
}

/// How far a partial may lie from where it is expected, in cents.
fn tolerance(number: usize) -> f64 {
    2.5 + 0.08 * (number * number) as f64
}

/// One account of a string: the tone that is each of its partials, and what that implies.
struct Account {
    partials: Vec<(usize, Tone, f64)>,
    support: f64,
    /// Whether it has a partial that no lower string has.
    is_distinct: bool,
}

impl Account {
    fn of(cents: f64, pitch: f64, tones: &[Tone], claimed: &[bool]) -> Self {
        let mut account = Self { partials: Vec::new(), support: 0.0, is_distinct: false };
        for number in 1..=PARTIALS {
            let support = |index: usize| {
                let miss = (implied(tones[index].hz, pitch, number) - cents) / tolerance(number);
                let share = if claimed[index] { 0.25 } else { 1.0 } / (number as f64).sqrt();
                share * tones[index].level.sqrt() * (1.0 - miss * miss)
            };
            let best = (0..tones.len()).max_by(|&a, &b| support(a).total_cmp(&support(b)));
            if let Some(best) = best.filter(|&best| support(best) > 0.0) {
                account.partials.push((
                    number,
                    tones[best],
                    implied(tones[best].hz, pitch, number),
                ));
                account.support += support(best);
                account.is_distinct |= !claimed[best] && number <= 2;
            }
        }
        account
    }

    /// The mean of what its partials say. The loud and the low ones count most.
    fn cents(&self) -> f64 {
        let weight = |&(number, tone, _): &(usize, Tone, f64)| tone.level / number as f64;
        let sum: f64 = self.partials.iter().map(|partial| weight(partial) * partial.2).sum();
        sum / self.partials.iter().map(weight).sum::<f64>()
    }
}

/// How sharp each string is, in cents.
fn assign(tones: &[Tone], pitches: &[f64]) -> Vec<Option<f64>> {
    let mut order: Vec<_> = (0..pitches.len()).collect();
    order.sort_by(|&a, &b| pitches[a].total_cmp(&pitches[b]));
    let loudest = tones.iter().map(|tone| tone.level).fold(0.0, f64::max);
    let (mut claimed, mut read) = (vec![false; tones.len()], vec![None; pitches.len()]);
    let mut distinct = 0;
    for string in order {
        let pitch = pitches[string];
        let guesses = tones.iter().flat_map(|tone| [1, 2].map(|k| implied(tone.hz, pitch, k)));
        let accounts = guesses.filter(|cents| cents.abs() < REACH);
        let accounts = accounts.map(|cents| Account::of(cents, pitch, tones, &claimed));
        // Even partials alone are a string an octave up. A string that only doubles a lower one's
        // partials is taken to be in tune with it if this is a strum, and otherwise to be silent.
        let is_heard = |account: &Account| {
            let is_loud = |tone: Tone, share: f64| tone.level > share * loudest;
            account
                .partials
                .iter()
                .any(|&(number, tone, _)| number % 2 == 1 && is_loud(tone, 0.003))
                && account
                    .partials
                    .iter()
                    .any(|&(number, tone, _)| number <= 2 && is_loud(tone, 0.02))
                && (account.is_distinct || distinct >= 2)
        };
        let best = accounts.filter(is_heard).max_by(|a, b| a.support.total_cmp(&b.support));
        let Some(account) = best else { continue };
        let cents = account.cents();
        (read[string], distinct) = (Some(cents), distinct + usize::from(account.is_distinct));
        for number in 1..=PARTIALS * PARTIALS {
            let miss = |index: usize| (implied(tones[index].hz, pitch, number) - cents).abs();
            let nearest = (0..tones.len()).min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
            if let Some(nearest) = nearest.filter(|&it| miss(it) < tolerance(number)) {
                claimed[nearest] = true;
            }
        }
    }
    read
}
