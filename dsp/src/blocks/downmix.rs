//! One channel from two, even if they cancel.

use crate::format::{Frame, Sample};

/// The count at which the other mix takes over.
const CONVINCED: u16 = 1024;
/// What a frame that speaks for the present mix takes off the count.
const DOUBT: u16 = 4;

/// Half the sum of the channels, or half their difference if one of them is inverted. It changes
/// over once the other mix has been more than eight times as large, in most frames, for some
/// 20 ms. So ordinary stereo always gives the sum, and silence changes nothing.
#[derive(Clone, Copy, Default)]
pub struct Downmix {
    subtracts: bool,
    count: u16,
}

impl Downmix {
    /// The mix of one frame, floored.
    #[inline]
    pub fn next(&mut self, [left, right]: Frame) -> Sample {
        let right = if self.subtracts { right.wrapping_neg() } else { right };
        let (used, other) = (left.wrapping_add(right) >> 1, left.wrapping_sub(right) >> 1);
        let size = |mix: Sample| mix.to_bits() ^ (mix.to_bits() >> 31);
        if size(other) >> 3 > size(used) {
            self.count += 1;
            if self.count == CONVINCED {
                *self = Self { subtracts: !self.subtracts, count: 0 };
            }
        } else if used != Sample::ZERO {
            self.count = self.count.saturating_sub(DOUBT);
        }
        used
    }
}
