//! The studio circuit: a peak-locked phase vocoder that fills its window's future with its own
//! forecast.
//!
//! The input is decimated to at most 25 kHz. Each hop, a [`job`] makes one grain from the latest
//! frame. The output fades from the last grain to that one.

pub mod decimator;
pub mod design;
mod frame;
mod job;
mod peaks;
mod points;
pub mod polar;
mod swell;
#[cfg_attr(all(target_arch = "arm", target_os = "none", target_abi = "eabihf"), path = "thumb.rs")]
mod transform;
mod voice;

use alloc::boxed::Box;
use alloc::vec;
use core::array::from_fn;

use design::{Curves, FRAME, TAPS, Timing};
use job::Job;
pub use voice::Setting;

use super::ring::Ring;
use super::schedule::Schedule;
use super::words::rounded;
use crate::format::{LIMIT, Sample};
use crate::param::{CONTROL_PERIOD, SampleRate};
use crate::word::{Isa, dot, product};

/// The voices that can sound at once.
pub const VOICES: usize = 6;
/// The bits of a rack's sample below a grain's last.
const GRAIN_SHIFT: u32 = 4;

/// What is asked of the circuit. It reads them as a hop starts.
#[derive(Clone, Copy)]
pub struct Settings {
    pub voices: [Setting; VOICES],
    /// The share of its level by which a partial may rise in a frame, with 24 fraction bits.
    pub attack: i32,
}

pub struct Studio {
    isa: Isa,
    rate: SampleRate,
    response: usize,
    timing: Timing,
    decimator: Box<[i32]>,
    fades: [Box<[i32]>; 3],
    input: Ring,
    decimated: Ring,
    /// Where the heard part of the job's frame ends in `decimated`.
    mark: usize,
    /// The decimated samples until the latest that is not zero has left the frame.
    lingering: usize,
    schedule: Schedule,
    job: Job,
    /// The grains that fade out and in.
    grains: [Box<[i32]>; 2],
    has_job: bool,
    /// Frames until the latest sound has come out.
    sounding: usize,
}

impl Studio {
    pub fn new(rate: SampleRate, isa: Isa) -> Self {
        let curves = from_fn(|response| Curves::new(rate, response));
        let (timing, slowest) = (Timing::new(rate, 0), Timing::new(rate, 2));
        let decimator = decimator::taps(timing.decimation);
        Self {
            isa,
            rate,
            response: 0,
            timing,
            input: Ring::new(decimator.len() + CONTROL_PERIOD),
            decimated: Ring::new(FRAME + slowest.hop),
            mark: 0,
            lingering: 0,
            schedule: Schedule::new(timing.hop_frames()),
            job: Job::new(isa, rate, &curves, 2 * slowest.hop_frames()),
            grains: from_fn(|_| vec![0; 2 * slowest.hop_frames()].into()),
            has_job: false,
            sounding: 0,
            decimator,
            fades: curves.map(|curves| curves.fade),
        }
    }

    pub fn reset(&mut self, response: usize) {
        (self.response, self.timing) = (response, Timing::new(self.rate, response));
        (self.lingering, self.sounding, self.has_job) = (0, 0, false);
        self.schedule = Schedule::new(self.timing.hop_frames());
        self.input.clear();
        self.decimated.clear();
        self.job.reset(response, self.timing);
        self.grains.iter_mut().for_each(|grain| grain.fill(0));
    }

    pub fn timing(&self) -> Timing {
        self.timing
    }

    pub fn is_quiet(&self) -> bool {
        self.sounding == 0
    }

    /// Takes `frames` of silence while it is quiet.
    pub fn rest(&mut self, frames: u64) {
        if frames > 0 {
            self.schedule.rest(frames);
        }
    }

    /// Gives the sum of the voices for a span.
    pub fn process(
        &mut self,
        input: &[Sample],
        settings: impl Fn() -> Settings,
        wet: &mut [Sample],
    ) {
        match input.iter().rev().position(|sample| *sample != Sample::ZERO) {
            Some(since) => self.sounding = self.timing.tail() - since,
            None => self.sounding = self.sounding.saturating_sub(input.len()),
        }
        let mut done = 0;
        while done < input.len() {
            let position = self.schedule.position();
            if position == 0 {
                self.start_hop(&settings);
            }
            let span = done..input.len().min(done + self.schedule.remaining());
            self.isa.run(
                #[inline(always)]
                || {
                    self.play(position, &mut wet[span.clone()]);
                    self.decimate(position, &input[span.clone()]);
                },
            );
            for step in self.schedule.advance(span.len()) {
                self.job.run(step, self.decimated.around(self.mark, self.timing.heard, FRAME));
            }
            done = span.end;
        }
    }

    fn start_hop(&mut self, settings: impl Fn() -> Settings) {
        self.grains.swap(0, 1);
        if self.has_job {
            core::mem::swap(&mut self.grains[1], &mut self.job.grain);
        } else {
            self.grains[1].fill(0);
        }
        self.mark = self.decimated.mark();
        let steps = if self.lingering > 0 {
            self.job.start(&settings())
        } else {
            self.job.skip();
            0
        };
        self.has_job = steps > 0;
        self.schedule.start(steps);
    }

    #[inline(always)]
    fn play(&self, position: usize, wet: &mut [Sample]) {
        let limit = LIMIT.to_bits() >> GRAIN_SHIFT;
        let older = &self.grains[0][self.timing.hop_frames() + position..];
        let (newer, fade) = (&self.grains[1][position..], &self.fades[self.response][position..]);
        for (((sample, &older), &newer), &fade) in wet.iter_mut().zip(older).zip(newer).zip(fade) {
            let word = older.wrapping_add((product(newer.wrapping_sub(older), fade) >> 30) as i32);
            *sample = Sample::from_bits(word.clamp(-limit, limit) << GRAIN_SHIFT);
        }
    }

    /// Each decimated sample is due on the last of its frames, and is rounded.
    #[inline(always)]
    fn decimate(&mut self, position: usize, input: &[Sample]) {
        let mut words = [0; CONTROL_PERIOD];
        words.iter_mut().zip(input).for_each(|(word, sample)| *word = sample.to_bits());
        self.input.extend(&words[..input.len()]);
        let (kernels, _) = self.decimator.as_chunks::<TAPS>();
        let decimation = kernels.len();
        let history = self.input.latest(TAPS * decimation + input.len() - 1);
        for oldest in (decimation - 1 - position % decimation..input.len()).step_by(decimation) {
            let mut sum = 0_i64;
            for (words, taps) in history[oldest..].chunks_exact(TAPS).zip(kernels) {
                sum = sum.wrapping_add(dot(words, taps));
            }
            let sample = rounded(sum, 30).clamp(-frame::LIMIT, frame::LIMIT - 1);
            self.decimated.extend(&[sample]);
            self.lingering =
                if sample == 0 { self.lingering.saturating_sub(1) } else { self.timing.heard };
        }
    }
}
