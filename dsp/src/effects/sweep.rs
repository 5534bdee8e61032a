//! The moving delay that the chorus and the flanger share.

use crate::blocks::interpolation::{FRACTION_BITS, SweptLine, fine_frames};
use crate::blocks::{Glide, Inputs, Lfo, Speed};
use crate::param::{Reach, Register, SampleRate};
use crate::word::{Mapped, Scalar, Word, state};

/// The registers of a [`Sweep`].
#[derive(Clone, Copy)]
pub struct SweepRegisters {
    pub speed: Speed,
    /// The shortest delay, and how much the sweep adds to it, as [`fine_frames`].
    pub delay: Register,
    pub depth: Register,
    /// The share of half a cycle by which the right channel lags.
    pub width: Register,
}

impl SweepRegisters {
    #[inline(always)]
    fn read<W: Word>(&self, inputs: &impl Inputs<W>) -> [W; 3] {
        [self.delay, self.depth, self.width].mapped(|register| inputs.read(register))
    }
}

/// Encodes a shortest delay, which is never under a frame.
pub(super) fn shortest_delay(milliseconds: f64, rate: SampleRate) -> i32 {
    fine_frames(milliseconds, rate).max(1 << FRACTION_BITS)
}

/// The length of a line for the parameters with these keys.
pub(super) fn line_length(reach: &dyn Reach, [delay, depth]: [&str; 2]) -> usize {
    SweptLine::<Scalar>::capacity(reach.most(delay) + reach.most(depth), reach.rate())
}

state! {
    /// `delay + depth·swell(phase)`, on ticks.
    pub struct Sweep<W> {
        pub lfo: Lfo<W>,
        controls: [Glide<W>; 3],
    }
}

impl<W: Word> Sweep<W> {
    pub fn new(inputs: &impl Inputs<W>, registers: SweepRegisters) -> Self {
        let controls = registers.read(inputs).map(Glide::settled);
        Self { lfo: Lfo::new(inputs, registers.speed), controls }
    }

    #[inline(always)]
    pub fn tick(&mut self, inputs: &impl Inputs<W>, registers: SweepRegisters) {
        self.lfo.tick(inputs, registers.speed);
        for (control, target) in self.controls.iter_mut().zip(registers.read(inputs)) {
            control.tick(target, inputs.smoothing());
        }
    }

    /// Each channel's delay, for a voice that is `lag` behind and has a `share` of the shortest.
    #[inline(always)]
    pub fn delays(&self, lag: W, share: W) -> [W; 2] {
        let [delay, depth, width] = self.controls.mapped(|control| control.value());
        [lag, lag + width.up(1)].mapped(
            #[inline(always)]
            |lag| delay.times(share) + depth.times(self.lfo.swell(lag)),
        )
    }
}
