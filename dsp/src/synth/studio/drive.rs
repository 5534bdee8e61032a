//! The saturator after the filter, and the high-pass that removes the DC it makes.

use crate::blocks::half_band::{HalfBand, LAST_DOWN};
use crate::word::{UNIT, Word, state};

const KNEE: i32 = UNIT / 2;

/// ```text
/// x   = 16·gain·in, within ±1½        gain from 1/32 to 1
/// e   = how far x is beyond ±½
/// out = x − e·|e|/2
/// ```
///
/// It is exactly linear up to ±½, so a clean patch gains no alias, and flat from
/// ±1½, where it gives ±1. That ceiling also tames a resonance. Two multiplies.
#[inline(always)]
pub fn saturate<W: Word>(input: W, gain: W) -> W {
    clip(amplify(input, gain))
}

#[inline(always)]
fn amplify<W: Word>(input: W, gain: W) -> W {
    input.between(-6 * KNEE, 6 * KNEE).up(4).times(gain)
}

#[inline(always)]
fn clip<W: Word>(x: W) -> W {
    if !x.pick(x.below(-KNEE), x.above(KNEE)).may_be_set() {
        return x;
    }
    let x = x.between(-3 * KNEE, 3 * KNEE);
    let excess = x - x.between(-KNEE, KNEE);
    x - excess.up(5).times(excess.pick(excess.negated(), excess))
}

/// Half way between the middle two of four samples. The weights, 37/64 and −5/64, are within
/// 1.5 % up to a fifth of the rate.
#[inline(always)]
fn midpoint<W: Word>([a, b, c, d]: [W; 4]) -> W {
    let inner = (b + c).down(1);
    let bulge = (inner - (a + d).down(1)).down(3);
    inner + bulge + bulge.down(2)
}

state! {
    /// [`saturate`] for samples at twice the rate, and the way back down.
    ///
    /// It clips at four times the rate: each sample, and the midpoint between each two.
    /// The same weights halve the rate again, and an elliptic filter halves it once more.
    pub struct FineDrive<W> {
        /// The last three samples, and the last three clipped midpoints, oldest first.
        samples: [W; 3],
        midpoints: [W; 3],
        decimator: HalfBand<W, 4>,
    }
}

impl<W: Word> FineDrive<W> {
    #[inline(always)]
    pub fn saturate(&mut self, input: W, gain: W) -> W {
        let ([a, b, c], d) = (self.samples, amplify(input, gain));
        let ([e, f, g], h) = (self.midpoints, clip(midpoint([a, b, c, d])));
        (self.samples, self.midpoints) = ([b, c, d], [f, g, h]);
        (clip(a) + midpoint([e, f, g, h])).down(1)
    }

    #[inline(always)]
    pub fn halve(&mut self, samples: [W; 2]) -> W {
        self.decimator.halve(LAST_DOWN, samples)
    }
}

/// ```text
/// out = in − offset        offset += out·smoothing/128
/// ```
///
/// A saturated narrow pulse is mostly DC. The time constant is four times the
/// smoothers', which puts the corner at 5 Hz. `offset` has 29 fraction bits, so
/// that flooring leaves next to nothing. One multiply.
#[inline(always)]
pub fn block_dc<W: Word>(offset: &mut W, input: W, smoothing: W) -> W {
    let output = input - offset.down(5);
    *offset = *offset + output.times(smoothing.down(2));
    output
}
