//! The smoothers, and the [`Inputs`] through which a processor reads them.

use core::num::Wrapping;
use core::ops::Range;

use super::expression::swing_step;
use super::registers::{SMOOTHED_ROWS, WHEELS};
use crate::blocks::{Inputs, Moment, Signal};
use crate::param::{CONTROL_PERIOD, Register, SampleRate};
use crate::word::{Scalar, Word};

/// The row of a register that is smoothed, and the frame of the control period
/// on which it takes its step.
#[inline(always)]
pub fn smoother_of(register: Register) -> Option<(usize, usize)> {
    let turn = usize::from(register.address) % CONTROL_PERIOD;
    let row = SMOOTHED_ROWS.iter().position(|first| *first + turn as u16 == register.address)?;
    Some((row, turn))
}

/// Rows of RC smoothers, with one in each for each frame of the control period. They
/// take turns, so that hardware has few steps to make in a frame, and no burst on a tick.
#[derive(Default)]
pub(super) struct Smoothers([[Scalar; CONTROL_PERIOD]; SMOOTHED_ROWS.len()]);

#[inline]
fn target(moment: &Moment, wheels: [i32; 2], address: u16) -> Scalar {
    let wheel = wheels.get(usize::from(address.wrapping_sub(WHEELS[0].address)));
    Wrapping(
        wheel.copied().unwrap_or_else(|| moment.registers.word(Register { address, ..WHEELS[0] })),
    )
}

impl Smoothers {
    pub fn settle(&mut self, moment: &Moment, wheels: [i32; 2]) {
        self.0 = SMOOTHED_ROWS
            .map(|first| core::array::from_fn(|turn| target(moment, wheels, first + turn as u16)));
    }

    #[inline]
    pub fn step(&mut self, moment: &Moment, wheels: [i32; 2], turns: Range<usize>) {
        for (row, first) in self.0.iter_mut().zip(SMOOTHED_ROWS) {
            let start = usize::from(first);
            let words = moment.registers.row(start + turns.start..start + turns.end);
            let gaps = row[turns.clone()].iter().zip(words).map(|(value, word)| value.0 ^ word);
            if wheels == [0; 2] && gaps.fold(0, |any, gap| any | gap) == 0 {
                continue;
            }
            for (address, value) in (first + turns.start as u16..).zip(&mut row[turns.clone()]) {
                let target = target(moment, wheels, address);
                if *value != target {
                    *value = swing_step(*value, target, moment.smoothing());
                }
            }
        }
    }
}

/// The smoothers and the rack, as they stand at a span's first frame.
pub(super) struct LiveInputs<'a> {
    pub smoothers: &'a Smoothers,
    pub moment: &'a Moment<'a>,
}

impl<W: Word> Inputs<W> for LiveInputs<'_> {
    #[inline(always)]
    fn read(&self, register: Register) -> W {
        match smoother_of(register) {
            Some((row, turn)) => W::of(self.smoothers.0[row][turn].0),
            None => self.moment.read(register),
        }
    }

    fn rate(&self) -> SampleRate {
        self.moment.registers.rate()
    }

    #[inline(always)]
    fn signal(&self, signal: Signal) -> W {
        self.moment.signal(signal)
    }
}
