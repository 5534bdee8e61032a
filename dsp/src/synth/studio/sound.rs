//! One note's audio, from oscillators to stereo.

use super::drive::{FineDrive, block_dc, saturate};
use super::lfo::scramble;
use super::matrix::Destination;
use super::mixer::Mixer;
use super::modulation::{Ramps, SharedModulation};
use super::note::{Extra, Note, Path, owns_ramp};
use super::structure::Structure;
use super::unison::COPIES;
use crate::blocks::{Inputs, Ramp};
use crate::param::CONTROL_PERIOD;
use crate::word::Word;

/// Room for a span, with `R` samples in each frame.
type Buffer<W, const R: usize> = [[W; R]; CONTROL_PERIOD];

impl<W: Word> Note<W> {
    /// Plays a span of `frames`, and gives `out` each frame's number and its two sides.
    ///
    /// `R` is 2 at high quality and otherwise 1. `extra` is left alone where `structure` does not
    /// use it. One loop for each stage keeps the chains short enough for a processor to overlap.
    #[inline(always)]
    pub fn play<const R: usize>(
        &mut self,
        inputs: &impl Inputs<W>,
        (shared, structure): (&SharedModulation<W>, &Structure),
        (extra, pan): (&mut Extra<W>, W),
        frames: usize,
        out: &mut impl Sink<W>,
    ) {
        let mut ramps = shared.ramps;
        if structure.has_own_ramps() {
            let pairs = ramps.each().into_iter().zip(extra.ramps.each());
            for ((ramp, own), destination) in pairs.zip(Destination::RAMPED) {
                if owns_ramp(structure, destination) {
                    *ramp = *own;
                    own.skip(frames);
                }
            }
        }
        let mixer = Mixer { structure, waves: shared.waves, ramps: &ramps, ratio: extra.ratio };
        if structure.has_sync {
            extra.ratio.skip(frames);
        }
        let left = &mut [[W::of(0); R]; CONTROL_PERIOD][..frames];
        self.add_noise(&ramps, pan, left);

        if structure.copies == 1 {
            mixer.add_with_sub(&mut self.oscillators, left);
            let mut output = self.path.process(inputs, shared, &ramps, &extra.drive, left);
            for (index, frame) in left.iter().enumerate() {
                let sample = output.next(frame);
                out.take(index, self.place([sample; 2]));
            }
            return output.end(&mut self.path, &mut extra.drive);
        }
        let right: &mut Buffer<W, R> = &mut [[W::of(0); R]; _];
        let right = &mut right[..frames];
        mixer.add_sub(self.oscillators[0], left);
        self.add_copies(&mixer, extra, left, right);
        let mut width = shared.stereo;
        for (left, right) in left.iter_mut().zip(right.iter_mut()) {
            for (left, right) in left.iter_mut().zip(right) {
                let (mid, side) = (*left, right.times(width.value));
                (*left, *right) = (mid - side, mid + side);
            }
            width.skip(1);
        }
        self.path.process_all(inputs, shared, &ramps, &mut extra.drive, left);
        extra.right.process_all(inputs, shared, &ramps, &mut extra.right_drive, right);
        for (index, (left, right)) in left.iter().zip(right).enumerate() {
            out.take(index, self.place([left[0], right[0]]));
        }
    }

    #[inline(always)]
    fn place(&mut self, [left, right]: [W; 2]) -> [W; 2] {
        [left.times(self.gains[0].step()), right.times(self.gains[1].step())]
    }

    /// Each value lasts a frame, so that its density is the same at both qualities.
    #[inline(always)]
    fn add_noise<const R: usize>(&mut self, ramps: &Ramps<W>, pan: W, mix: &mut [[W; R]]) {
        let (mut level, mut noise) = (ramps.levels[3], self.noise);
        let live = level.is_live();
        if live.may_be_set() {
            for frame in mix {
                noise = scramble(noise, pan);
                let value = noise.times(level.step());
                for sample in frame {
                    *sample = *sample + value;
                }
            }
            self.noise = live.pick(noise, self.noise);
        }
    }

    /// Adds each copy of the oscillators to `mid`, and by its place in stereo to `side`.
    #[inline(always)]
    fn add_copies<const R: usize>(
        &mut self,
        mixer: &Mixer<W>,
        extra: &mut Extra<W>,
        mid: &mut [[W; R]],
        side: &mut [[W; R]],
    ) {
        let count = mixer.structure.copies;
        for (copy, phases) in COPIES[count - 1].iter().zip(&mut extra.phases).take(count) {
            let (mut oscillators, detune) =
                (self.oscillators, extra.detune.times(W::of(copy.detune)));
            for (oscillator, phase) in oscillators.iter_mut().zip(*phases) {
                oscillator.phase = phase;
                oscillator.increment = oscillator.increment + oscillator.increment.times(detune);
            }
            let own = &mut [[W::of(0); R]; CONTROL_PERIOD][..mid.len()];
            mixer.add(&mut oscillators, own);
            *phases = [oscillators[0].phase, oscillators[1].phase];
            let sums = mid.as_flattened_mut().iter_mut().zip(side.as_flattened_mut());
            for ((mid, side), own) in sums.zip(own.as_flattened()) {
                (*mid, *side) = (*mid + *own, *side + own.times(W::of(copy.pan)));
            }
        }
        self.oscillators[0].skip(R * mid.len());
    }
}

/// Takes a note's frames. A closure would not be compiled for the caller's instruction set.
pub trait Sink<W> {
    fn take(&mut self, frame: usize, sides: [W; 2]);
}

impl<W> Sink<W> for [W; 2] {
    fn take(&mut self, _: usize, sides: [W; 2]) {
        *self = sides;
    }
}

/// The last stages of a [`Path`], frame by frame. The DC blocker's chain is long, so it shares a
/// loop with whatever follows.
struct Output<W: Word, const R: usize> {
    drive: Ramp<W>,
    fine: FineDrive<W>,
    offset: W,
    smoothing: W,
}

impl<W: Word, const R: usize> Output<W, R> {
    #[inline(always)]
    fn next(&mut self, frame: &[W; R]) -> W {
        let driven = match R {
            1 => saturate(frame[0], self.drive.step()),
            _ => self.fine.halve([frame[0], frame[R - 1]]),
        };
        block_dc(&mut self.offset, driven, self.smoothing)
    }

    #[inline(always)]
    fn end(self, path: &mut Path<W>, fine: &mut FineDrive<W>) {
        path.offset = self.offset;
        if R > 1 {
            *fine = self.fine;
        }
    }
}

impl<W: Word> Path<W> {
    /// Filters a span in place, and at twice the rate drives it too.
    #[inline(always)]
    fn process<const R: usize>(
        &mut self,
        inputs: &impl Inputs<W>,
        shared: &SharedModulation<W>,
        ramps: &Ramps<W>,
        fine: &FineDrive<W>,
        frames: &mut [[W; R]],
    ) -> Output<W, R> {
        self.filter.process(frames, ramps.damping, shared.filter_type, shared.filter_slope);
        let (mut drive, mut fine) = (ramps.drive, *fine);
        if R > 1 {
            for frame in frames {
                let gain = drive.step();
                for sample in frame {
                    *sample = fine.saturate(*sample, gain);
                }
            }
        }
        Output { drive, fine, offset: self.offset, smoothing: inputs.smoothing() }
    }

    /// Does all its stages, and leaves each frame's result in its first sample.
    #[inline(always)]
    fn process_all<const R: usize>(
        &mut self,
        inputs: &impl Inputs<W>,
        shared: &SharedModulation<W>,
        ramps: &Ramps<W>,
        fine: &mut FineDrive<W>,
        frames: &mut [[W; R]],
    ) {
        let mut output = self.process(inputs, shared, ramps, fine, frames);
        for frame in frames {
            frame[0] = output.next(frame);
        }
        output.end(self, fine);
    }
}
