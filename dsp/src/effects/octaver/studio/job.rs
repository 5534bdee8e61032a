//! The work on one frame, cut into steps of about the same size.
//!
//! ```text
//! fold → transform → peaks ┬ turned by one hop   → transform → the next frame's forecast
//!                          └ turned by each voice → transform → its share of the grain
//! ```

use alloc::boxed::Box;
use alloc::vec;
use core::array::from_fn;

use super::design::{self, BINS, CYCLE, Curves, FRAME, GAIN_BITS, PASSES, POINTS, Timing};
use super::frame::Folding;
use super::peaks::{PEAKS, Peaks};
use super::points::{Circle, Points, SPARE_BITS, UNITY, zeros};
use super::polar::{ANGLE_BITS, size};
use super::swell::Swell;
use super::transform::Transform;
use super::voice::Voice;
use super::{Settings, VOICES};
use crate::param::SampleRate;
use crate::word::{Isa, Vector, VectorWork, product};

/// A forecast is dropped once the input has fallen this many bits below it: its note was stopped.
const STOPPED_BITS: u32 = 3;
/// What a forecast keeps of a faint peak. A note leaks into the bins one hop rate away, where the
/// leak adds up in phase from frame to frame. Kept whole, it would grow into a partial.
const FAINT_GAIN: i32 = UNITY / 8 * 7;

#[derive(Clone, Copy)]
enum Step {
    Fold,
    Pass(usize),
    Find,
    Measure,
    TurnByAHop,
    Forecast,
    Turn(usize),
    Read(usize),
}

/// The steps of an analysis, and of the forecast or of a voice.
const ANALYSIS: usize = 1 + PASSES + 2;
const SYNTHESIS: usize = 1 + PASSES + 1;

pub struct Job {
    isa: Isa,
    circle: Circle,
    interpolator: Box<[i32]>,
    foldings: [Folding; 3],
    response: usize,
    timing: Timing,

    /// Whether the last hop had sound, and whether it had a job.
    was_heard: bool,
    follows: bool,
    attack: i32,
    /// The voices that sound in this hop, first to last.
    sounding: [usize; VOICES],
    /// Whether this frame's forecast is worth making.
    forecasts: bool,

    transform: Transform,
    peaks: Peaks,
    swell: Swell,
    voices: [Voice; VOICES],
    /// Each peak's phasor, and the conjugate of its sine.
    phasors: Box<Points<PEAKS>>,
    conjugates: Box<[i32; PEAKS]>,
    forecast: Box<[i32; POINTS]>,
    samples: Box<[i32; FRAME]>,
    /// The sum of the voices, over two hops.
    pub grain: Box<[i32]>,
}

/// The bits that any of the samples fills, apart from their signs.
#[inline(always)]
fn filled_bits(samples: &[i32]) -> i32 {
    samples.iter().fold(0, |bits, sample| bits | size(*sample))
}

impl Job {
    pub fn new(isa: Isa, rate: SampleRate, curves: &[Curves; 3], longest_grain: usize) -> Self {
        let circle = Circle::new();
        Self {
            isa,
            interpolator: design::interpolator().iter().map(|tap| tap << SPARE_BITS).collect(),
            foldings: from_fn(|n| Folding::new(&circle, Timing::new(rate, n), &curves[n])),
            response: 0,
            timing: Timing::new(rate, 0),
            was_heard: false,
            follows: false,
            attack: UNITY,
            sounding: [0; VOICES],
            forecasts: false,
            transform: Transform::new(&circle),
            peaks: Peaks::new(),
            swell: Swell::new(),
            voices: from_fn(|_| Voice::new()),
            phasors: Points::zeros(),
            conjugates: zeros(),
            forecast: zeros(),
            samples: zeros(),
            grain: vec![0; longest_grain].into(),
            circle,
        }
    }

    pub fn reset(&mut self, response: usize, timing: Timing) {
        (self.response, self.timing) = (response, timing);
        self.skip();
    }

    /// Lets a hop with a silent frame pass.
    pub fn skip(&mut self) {
        (self.was_heard, self.follows) = (false, false);
    }

    /// Starts a hop whose frame has sound, and gives its number of steps: none if no voice sounds.
    pub fn start(&mut self, settings: &Settings) -> usize {
        let mut count = 0;
        for (index, (voice, &setting)) in self.voices.iter_mut().zip(&settings.voices).enumerate() {
            if self.was_heard {
                voice.glide(setting, self.timing.glide);
            } else {
                voice.now = setting;
            }
            voice.follows &= self.follows && voice.now.level != 0;
            self.sounding[count] = index;
            count += usize::from(voice.now.level != 0);
        }
        self.was_heard = true;
        self.attack = (product(settings.attack, self.timing.hop_frames() as i32) >> 8) as i32;
        if count == 0 {
            self.follows = false;
            return 0;
        }
        ANALYSIS + (usize::from(self.timing.forecasts()) + count) * SYNTHESIS
    }

    fn step(&self, number: usize) -> Step {
        const FIND: usize = 1 + PASSES;
        let Some(later) = number.checked_sub(ANALYSIS) else {
            return match number {
                0 => Step::Fold,
                1..FIND => Step::Pass(number - 1),
                FIND => Step::Find,
                _ => Step::Measure,
            };
        };
        let voice = (later / SYNTHESIS).checked_sub(usize::from(self.timing.forecasts()));
        match (later % SYNTHESIS, voice.map(|voice| self.sounding[voice])) {
            (0, voice) => voice.map_or(Step::TurnByAHop, Step::Turn),
            (pass @ 1..=PASSES, _) => Step::Pass(pass - 1),
            (_, voice) => voice.map_or(Step::Forecast, Step::Read),
        }
    }

    /// Does one of the steps. `frame` is a whole one, with anything in its unheard part.
    pub fn run(&mut self, number: usize, frame: &[i32]) {
        let step = self.step(number);
        self.isa.run_on_vectors(Work(self, step, frame));
    }

    #[inline(always)]
    fn run_on<V: Vector>(&mut self, step: Step, frame: &[i32]) {
        let folding = &self.foldings[self.response];
        match step {
            Step::Fold => {
                let Timing { peak, heard, .. } = self.timing;
                if !(self.follows && self.forecasts) {
                    self.forecast.fill(0);
                }
                let expected = filled_bits(&self.forecast[peak - POINTS..heard - POINTS]);
                self.forecasts = filled_bits(&frame[peak..heard]) >= expected >> STOPPED_BITS;
                folding.fold::<V>(frame, &self.forecast, &mut self.transform.points);
                self.grain.fill(0);
            }
            Step::Pass(pass) => self.transform.pass::<V>(pass),
            Step::Find => self.peaks.find::<V>(&mut self.transform.points),
            Step::Measure => {
                self.peaks.measure::<V>(self.timing.hop, self.follows);
                self.swell.follow(&self.peaks, self.attack, self.follows);
                self.follows = true;
            }
            Step::TurnByAHop => {
                let advances = &self.peaks.advances[..self.peaks.count];
                let gain = |peak: usize| if self.peaks.faint[peak] { FAINT_GAIN } else { UNITY };
                aim(&self.circle, advances, gain, &mut self.phasors);
                self.turn::<V>(BINS);
            }
            Step::Forecast => {
                folding.unfold_forecast::<V>(&self.transform.points, &mut self.forecast);
            }
            Step::Turn(voice) => {
                let voice = &mut self.voices[voice];
                let (level, bins) = (voice.now.level, voice.bins());
                let turns = &voice.turn(&self.peaks, self.timing)[..self.peaks.count];
                match self.swell.gains() {
                    None => aim(&self.circle, turns, |_| level, &mut self.phasors),
                    Some(gains) => {
                        let gain = |peak: usize| (product(gains[peak], level) >> GAIN_BITS) as i32;
                        aim(&self.circle, turns, gain, &mut self.phasors);
                    }
                }
                self.turn::<V>(bins);
            }
            Step::Read(voice) => {
                let (voice, timing) = (&self.voices[voice], self.timing);
                let reach = timing.reach(voice.now.stride);
                folding.unfold_grain::<V>(&self.transform.points, reach, &mut *self.samples);
                let grain = &mut self.grain[..2 * timing.hop_frames()];
                voice.read::<V>(&*self.samples, timing, &self.interpolator, grain);
            }
        }
    }

    /// Rotates the lowest `bins` by their peaks' phasors, with their parts swapped for the way back.
    #[inline(always)]
    fn turn<V: Vector>(&mut self, bins: usize) {
        let ([cosines, sines], conjugates) = (&self.phasors.0, &mut *self.conjugates);
        for (conjugate, sine) in conjugates.iter_mut().zip(&sines[..self.peaks.count]) {
            *conjugate = sine ^ (-1 << SPARE_BITS);
        }
        let (from, owners) = (&*self.peaks.now.points, &*self.peaks.now.owners);
        let to = &mut *self.transform.points;
        for (first, sines) in [(0, sines), (POINTS - BINS / 2, &*conjugates)] {
            for n in (0..BINS / 2 / V::LANES).map(|n| first + n * V::LANES) {
                let phasor = [V::look_up(cosines, &owners[n..]), V::look_up(sines, &owners[n..])];
                let [re, im] = from.load::<V>(n);
                to.store(n, V::rotated([im, re], phasor));
            }
        }
        for part in &mut to.0 {
            part[bins.div_ceil(2)..POINTS - bins / 2].fill(0);
        }
    }
}

/// A step of a job, and its frame.
struct Work<'a>(&'a mut Job, Step, &'a [i32]);

impl VectorWork for Work<'_> {
    #[inline(always)]
    fn run<V: Vector, const N: usize>(self) {
        self.0.run_on::<V>(self.1, self.2);
    }

    #[inline(always)]
    fn run_portably(self) {
        self.0.run_on::<i32>(self.1, self.2);
    }
}

/// Gives each peak the phasor nearest to its angle.
#[inline(always)]
fn aim(circle: &Circle, angles: &[i32], gain: impl Fn(usize) -> i32, phasors: &mut Points<PEAKS>) {
    const BELOW_A_STEP: u32 = ANGLE_BITS - CYCLE.ilog2();
    for (peak, angle) in angles.iter().enumerate().take(PEAKS) {
        let steps = angle.wrapping_add(1 << (BELOW_A_STEP - 1)) as u32 >> BELOW_A_STEP;
        phasors.store(peak, circle.phasor(steps as usize, gain(peak)));
    }
}
