//! The filter: Chamberlin's two integrators, made trapezoidal.

use core::f64::consts::SQRT_2;

use super::choice::Choice;
use crate::blocks::Ramp;
use crate::blocks::curves::{exp2, octaves, quarter_sine, reciprocal};
use crate::word::{ONE, UNIT, Word, q30, state};

/// The damping `r = 1/Q` with no resonance.
pub const GENTLE: f64 = SQRT_2;
/// The octaves by which full resonance lowers the damping, to a Q of 40.
pub const RESONANCE_OCTAVES: f64 = 5.821_928;
/// The highest cutoff, as log₂ of its share of half the rate: 0.92.
pub const HIGHEST: f64 = -0.120_294;
/// Where the integrators saturate, which keeps every sum from wrapping.
const RAIL: i32 = 32 * UNIT;
/// A state that is louder than any at which it sings.
const LOUD: i32 = UNIT / 8 * 7;

state! {
    /// A state-variable filter with its delay-free loop solved, which has the
    /// response of Lazzarini and Timoney's improved Chamberlin filter.
    ///
    /// ```text
    /// s = sin(π·cutoff/rate)    c = cos(π·cutoff/rate)    d = 1 + r·s·c
    /// f = s·c/d                 g = s²/d                  loss = g + r·f
    ///
    /// band = z₁ + f·(in − z₂) − loss·z₁       z₁ ← 2·band − z₁
    /// low  = z₂ + g·(in − z₂) + f·z₁          z₂ ← 2·low − z₂
    /// notch = in − r·band                     high = notch − low
    /// ```
    ///
    /// Signals have 24 fraction bits and coefficients 30. The map from one state to
    /// the next never grows it, and nor does a blend of two such maps. So it is
    /// stable at any cutoff, and while its coefficients ramp. Five multiplies.
    struct Svf<W> {
        z: [W; 2],
        f: Ramp<W>,
        g: Ramp<W>,
        loss: Ramp<W>,
    }
}

impl<W: Word> Svf<W> {
    #[inline(always)]
    fn tune(&mut self, sin_cos: W, sin_sin: W, r: W) {
        let scale = reciprocal(r.times(sin_cos));
        let (f, g) = (sin_cos.times(scale), sin_sin.times(scale));
        self.f.ramp_to(f);
        self.g.ramp_to(g);
        self.loss.ramp_to(g + r.times(f));
    }

    #[inline(always)]
    fn span<const R: usize>(&mut self, frames: &mut [[W; R]], mut r: Ramp<W>, mut kind: Kind<W>) {
        for frame in frames {
            self.frame(frame, r.step(), &kind, W::of(RAIL));
            kind.choice.share.skip(1);
        }
    }

    /// Filters a frame's samples in place.
    #[inline(always)]
    fn frame<const R: usize>(&mut self, frame: &mut [W; R], r: W, kind: &Kind<W>, rail: W) {
        let (f, g, loss, floor) = (self.f.step(), self.g.step(), self.loss.step(), rail.negated());
        for sample in frame {
            let ([z1, z2], input) = (self.z, *sample);
            let gap = input - z2;
            let band = z1 - loss.times(z1) + f.times(gap);
            let low = z2 + f.times(z1) + g.times(gap);
            self.z = [(band.up(1) - z1).within(floor, rail), (low.up(1) - z2).within(floor, rail)];

            *sample = output(kind.choice.new, [input, low, band], r);
            if kind.is_fading {
                let old = output(kind.choice.old, [input, low, band], r);
                *sample = sample.blend(old, kind.choice.share.value);
            }
        }
    }
}

/// The filter's type, and whether that may be changing.
struct Kind<W: Word> {
    choice: Choice<W>,
    is_fading: bool,
}

/// `kind` is 0 for low, 1 band, 2 high and 3 notch.
#[inline(always)]
fn output<W: Word>(kind: W, [input, low, band]: [W; 3], r: W) -> W {
    if !kind.above(0).may_be_set() {
        return low;
    }
    let upper = kind.above(2).pick(input, input - low) - r.times(band);
    kind.above(1).pick(upper, kind.above(0).pick(band, low))
}

state! {
    /// One resonant [`Svf`]; for 24 dB, a gentle one comes before it.
    pub struct Filter<W> {
        gentle: Svf<W>,
        resonant: Svf<W>,
    }
}

impl<W: Word> Filter<W> {
    /// Heads for a cutoff of `2^pitch` of the rate, and a damping of `r`.
    #[inline(always)]
    pub fn tune(&mut self, pitch: W, r: W) {
        let angle = exp2((pitch + W::of(UNIT)).between(-15 * UNIT, octaves(HIGHEST)));
        let (sin, cos) = (quarter_sine(angle), quarter_sine(W::of(ONE) - angle));
        let (sin_cos, sin_sin) = (sin.times(cos), sin.times(sin));
        self.gentle.tune(sin_cos, sin_sin, W::of(q30(GENTLE)));
        self.resonant.tune(sin_cos, sin_sin, r);
    }

    /// The damping with which it sings by itself, once `r` is under 0.05.
    ///
    /// ```text
    /// r − (0.4 − energy)/8, while the energy z₁² + z₂² is under 0.4
    /// ```
    ///
    /// So the ringing grows until the damping is 0, and stays there: a pure sine at the cutoff.
    /// A filter that is still is struck at about that level, so that it sings at once.
    #[inline(always)]
    pub fn sing(&mut self, r: W) -> W {
        let [z1, z2] = self.resonant.z;
        let (band, low) = (z1.between(-LOUD, LOUD).up(6), z2.between(-LOUD, LOUD).up(6));
        let energy = band.times(band) + low.times(low);
        let strike = (W::of(q30(0.05)) - r).at_least(W::of(0)).times(W::of(18 * UNIT));
        self.resonant.z[0] = z1 + energy.below(q30(1e-5)).pick(strike, W::of(0));
        r - (W::of(q30(0.4)) - energy).at_least(W::of(0)).down(3)
    }

    /// Filters a span in place. At 12 dB the gentle stage rests at zero.
    #[inline(always)]
    pub fn process<const R: usize>(
        &mut self,
        frames: &mut [[W; R]],
        r: Ramp<W>,
        choice: Choice<W>,
        mut slope: Choice<W>,
    ) {
        let Self { mut gentle, mut resonant } = *self;
        let (is_fading, is_turning) = (choice.may_be_fading(), slope.may_be_fading());
        let steep = slope.new.above(0);
        if steep.may_be_set() || is_turning {
            let rail = steep.or(slope.share.is_live()).pick(W::of(RAIL), W::of(0));
            let mut kind = Kind { choice, is_fading };
            for frame in frames.iter_mut() {
                let mut filtered = *frame;
                gentle.frame(&mut filtered, W::of(q30(GENTLE)), &kind, rail);
                for (sample, filtered) in frame.iter_mut().zip(filtered) {
                    let (new, old) = (steep.pick(filtered, *sample), steep.pick(*sample, filtered));
                    *sample = if is_turning { new.blend(old, slope.share.value) } else { new };
                }
                kind.choice.share.skip(1);
                slope.share.skip(1);
            }
        } else {
            gentle.z = [W::of(0); 2];
            for ramp in [&mut gentle.f, &mut gentle.g, &mut gentle.loss] {
                ramp.skip(frames.len());
            }
        }
        // A loop of its own spares a settled filter the fade's registers.
        match is_fading {
            true => resonant.span(frames, r, Kind { choice, is_fading: true }),
            false => resonant.span(frames, r, Kind { choice, is_fading: false }),
        }
        *self = Self { gentle, resonant };
    }
}
