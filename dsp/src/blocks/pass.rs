//! A loop with no feedback, in the form that compiles to vector instructions.

use super::Smoother;
use crate::param::CONTROL_PERIOD;
use crate::word::{Mapped, TAKES_SHORTCUTS, Word};

/// Replaces each sample of `frames` by `each(sample, other, gains)`. `other` is
/// its partner in `others`, and `gains` are the values of `ramps` at its frame.
/// `first` is the first frame's offset in the control period.
#[inline(always)]
pub fn mix_with_ramps<W: Word, const N: usize>(
    frames: &mut [[W; 2]],
    others: &[[W; 2]],
    ramps: [Smoother<W>; N],
    first: W,
    each: impl Fn(W, W, [W; N]) -> W,
) {
    if ramps.iter().any(|ramp| ramp.is_moving().may_be_set()) {
        for (index, (frame, other)) in (0..).zip(frames.iter_mut().zip(others)) {
            let gains = ramps.mapped(|ramp| ramp.at(first + W::of(index)));
            *frame = [each(frame[0], other[0], gains), each(frame[1], other[1], gains)];
        }
    } else {
        let gains = ramps.mapped(|ramp| ramp.at(W::of(0)));
        for (sample, other) in frames.as_flattened_mut().iter_mut().zip(others.as_flattened()) {
            *sample = each(*sample, *other, gains);
        }
    }
}

/// Cuts `span` into runs of at most `longest` frames, for a loop that is shorter than a
/// span. `each` takes a run and its offset in the control period, which starts at `first`.
#[inline(always)]
pub fn in_runs<W: Word>(
    span: &mut [[W; 2]],
    longest: usize,
    mut first: W,
    mut each: impl FnMut(&mut [[W; 2]], W),
) {
    if TAKES_SHORTCUTS && span.len() == CONTROL_PERIOD && longest >= CONTROL_PERIOD {
        return each(span, first);
    }
    for run in span.chunks_mut(longest.max(1)) {
        each(run, first);
        first = first + W::of(run.len() as i32);
    }
}
