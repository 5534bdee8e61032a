//! The two oscillators of a note, or of one copy in unison, and how they act on each other.

use super::choice::Choice;
use super::modulation::Ramps;
use super::oscillator::{HALF, Oscillator, Ready, sine};
use super::structure::Structure;
use crate::blocks::Ramp;
use crate::word::{Sparse, Word};

/// One oscillator's wave as it stands at a frame.
#[derive(Clone, Copy)]
struct Wave<W: Word> {
    choice: Choice<W>,
    width: Ramp<W>,
    is_sine: bool,
    is_fading: bool,
}

impl<W: Word> Wave<W> {
    #[inline(always)]
    fn at<const R: usize>(&self, oscillator: &Oscillator<W>, phase: W, ready: &mut Ready<W>) -> W {
        if self.is_sine {
            return sine(phase);
        }
        let (edge, width) = (oscillator.edge::<R>(phase, ready), self.width.value);
        let new = oscillator.shape::<R>([phase, edge], self.choice.new, width, ready);
        if !self.is_fading {
            return new;
        }
        new.blend(
            oscillator.shape::<R>([phase, edge], self.choice.old, width, &mut None),
            self.choice.share.value,
        )
    }

    /// The wave, restarted in each cycle of a master that is at `phase`.
    ///
    /// The run that ends and the run that starts are both carried through the restart, and the
    /// master's own edge fades from one to the other. So the jump is rounded as any edge is. A run
    /// starts half way between two of its own edges.
    #[inline(always)]
    fn synced<const R: usize>(&self, slave: &Oscillator<W>, phase: W, edge: W, ratio: W) -> W {
        let start = self.choice.new.above(0).pick(self.width.value.up(1), W::of(HALF));
        let after = start + phase.times(ratio).up(6);
        let (starting, ending) = (
            self.at::<R>(slave, after, &mut None),
            self.at::<R>(slave, after + ratio.up(8), &mut None),
        );
        ending.blend(starting, edge.up(5) + W::of(1 << 29))
    }

    #[inline(always)]
    fn add<const R: usize>(
        mut self,
        mut oscillator: Oscillator<W>,
        mut level: Ramp<W>,
        mix: &mut [[W; R]],
        mut ready: Ready<W>,
    ) {
        for frame in mix {
            for sample in frame {
                *sample = *sample
                    + self.at::<R>(&oscillator, oscillator.cycle(), &mut ready).times(level.value);
                oscillator.skip(1);
            }
            level.skip(1);
            self.next_frame();
        }
    }

    #[inline(always)]
    fn next_frame(&mut self) {
        self.width.skip(1);
        self.choice.share.skip(1);
    }
}

/// ```text
/// second = wave(phase₂), or with sync wave(ratio·phase₁)
/// first  = wave(phase₁ + 2 cycles·fm·second)
/// mix   += level₁·first + level₂·second + ring·first·second
/// ```
#[derive(Clone, Copy)]
pub struct Mixer<'a, W: Word> {
    pub structure: &'a Structure,
    pub waves: [Choice<W>; 2],
    pub ramps: &'a Ramps<W>,
    /// The second oscillator's frequency over the first's, with 24 fraction bits.
    pub ratio: Ramp<W>,
}

impl<W: Word> Mixer<'_, W> {
    #[inline(always)]
    fn wave(&self, index: usize) -> Wave<W> {
        let (choice, width) = (self.waves[index], self.ramps.widths[index]);
        Wave {
            choice,
            width,
            is_sine: self.structure.sines[index],
            is_fading: choice.may_be_fading(),
        }
    }

    /// Whether there is FM, and whether there is ring modulation.
    #[inline(always)]
    fn couplings(&self) -> [bool; 2] {
        let [.., ring] = self.ramps.levels;
        [self.ramps.fm.is_live().may_be_set(), ring.is_live().may_be_set()]
    }

    /// [`add`](Self::add) and [`add_sub`](Self::add_sub). Where it can, the sub shares the first
    /// oscillator's edge.
    #[inline(always)]
    pub fn add_with_sub<const R: usize>(
        &self,
        oscillators: &mut [Oscillator<W>; 2],
        mix: &mut [[W; R]],
    ) {
        let ([mut level, _, mut sub, ..], mut wave) = (self.ramps.levels, self.wave(0));
        let is_alone = !self.structure.has_sync && self.couplings() == [false; 2];
        let both_sound = level.is_live().may_be_set() && sub.is_live().may_be_set();
        if !(is_alone && both_sound) || wave.is_sine || wave.is_fading {
            self.add_sub(oscillators[0], mix);
            return self.add(oscillators, mix);
        }
        let (mut first, mut edges) = (oscillators[0], Sparse::empty());
        let mut ready = first.get_ready::<R>(wave.choice.new, wave.width, mix.len(), &mut edges);
        for frame in mix.iter_mut() {
            for sample in frame {
                let edge = first.edge::<R>(first.cycle(), &mut ready);
                let shape = first.shape::<R>(
                    [first.cycle(), edge],
                    wave.choice.new,
                    wave.width.value,
                    &mut ready,
                );
                *sample = *sample + shape.times(level.value) + first.sub(edge).times(sub.value);
                first.skip(1);
            }
            for ramp in [&mut level, &mut sub, &mut wave.width] {
                ramp.skip(1);
            }
        }
        oscillators[0] = first;
        self.add_alone(1, &mut oscillators[1], mix);
    }

    /// Adds a span to `mix`. Oscillators that leave each other alone have a loop each, which keeps
    /// the chains short enough for a processor to overlap.
    #[inline(always)]
    pub fn add<const R: usize>(&self, oscillators: &mut [Oscillator<W>; 2], mix: &mut [[W; R]]) {
        let [has_fm, has_ring] = self.couplings();
        if self.structure.has_sync || has_fm || has_ring {
            return self.add_coupled(oscillators, mix, has_fm, has_ring);
        }
        self.add_alone(0, &mut oscillators[0], mix);
        self.add_alone(1, &mut oscillators[1], mix);
    }

    #[inline(always)]
    fn add_alone<const R: usize>(
        &self,
        index: usize,
        stored: &mut Oscillator<W>,
        mix: &mut [[W; R]],
    ) {
        let (oscillator, wave, level) = (*stored, self.wave(index), self.ramps.levels[index]);
        stored.skip(R * mix.len());
        if !level.is_live().may_be_set() {
            return;
        }
        // A loop of its own spares the usual wave the others' tests and registers.
        if wave.is_sine || wave.is_fading {
            return wave.add(oscillator, level, mix, None);
        }
        let mut edges = Sparse::empty();
        let ready = oscillator.get_ready::<R>(wave.choice.new, wave.width, mix.len(), &mut edges);
        Wave { is_sine: false, is_fading: false, ..wave }.add(oscillator, level, mix, ready);
    }

    #[inline(always)]
    fn add_coupled<const R: usize>(
        &self,
        oscillators: &mut [Oscillator<W>; 2],
        mix: &mut [[W; R]],
        has_fm: bool,
        has_ring: bool,
    ) {
        let ([mut first, mut second], mut waves) = (*oscillators, [self.wave(0), self.wave(1)]);
        let [mut level, mut second_level, _, _, mut ring] = self.ramps.levels;
        let (mut fm, mut ratio) = (self.ramps.fm, self.ratio);
        for frame in mix {
            for sample in frame {
                let mut phase = first.cycle();
                let modulator = match self.structure.has_sync {
                    true => waves[1].synced::<R>(
                        &second,
                        phase,
                        first.edge::<R>(phase, &mut None),
                        ratio.value,
                    ),
                    false => waves[1].at::<R>(&second, second.cycle(), &mut None),
                };
                if has_fm {
                    phase = phase + modulator.times(fm.value).up(9);
                }
                let carrier = waves[0].at::<R>(&first, phase, &mut None);
                *sample =
                    *sample + carrier.times(level.value) + modulator.times(second_level.value);
                if has_ring {
                    *sample = *sample + carrier.up(4).times(modulator.up(2)).times(ring.value);
                }
                first.skip(1);
                second.skip(1);
            }
            for ramp in [&mut level, &mut second_level, &mut ring, &mut fm, &mut ratio] {
                ramp.skip(1);
            }
            waves[0].next_frame();
            waves[1].next_frame();
        }
        *oscillators = [first, second];
    }

    /// Adds the sub of an oscillator that is at the start of the span.
    #[inline(always)]
    pub fn add_sub<const R: usize>(&self, mut oscillator: Oscillator<W>, mix: &mut [[W; R]]) {
        let mut level = self.ramps.levels[2];
        if level.is_live().may_be_set() {
            for frame in mix {
                for sample in frame {
                    let sub = oscillator.sub(oscillator.edge::<R>(oscillator.cycle(), &mut None));
                    *sample = *sample + sub.times(level.value);
                    oscillator.skip(1);
                }
                level.skip(1);
            }
        }
    }
}
