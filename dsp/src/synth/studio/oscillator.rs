//! An oscillator whose edges are rounded, so that it does not alias.

use super::lfo::triangle;
use crate::blocks::Ramp;
use crate::blocks::curves::{exp2, octaves, polynomial, quarter_sine};
use crate::word::{ONE, Sparse, SparseReader, UNIT, Word, state};

/// Half a cycle.
pub const HALF: i32 = i32::MIN;
/// Where an edge ends, as a scaled phase.
const END: i32 = 1 << 20;
/// log₂ of the samples on each side of an edge that are rounded: 2.5, and at twice the rate 3.
const REACH: [f64; 2] = [1.321_928_095, 1.584_962_501];

/// The terms of a step that is exactly ±1 at x = ±1, given all but the last.
const fn step_terms<const N: usize>(fit: &[f64]) -> [i32; N] {
    let (mut terms, mut n) = ([UNIT; N], 0);
    while n < N - 1 {
        terms[n] = (fit[n] * UNIT as f64) as i32;
        terms[N - 1] -= terms[n];
        n += 1;
    }
    terms
}

/// The step `x·Σ EDGE[n]·x²ⁿ`.
///
/// Its terms solve a linear programme: the highest response up to 0.36 of the
/// rate, with at most 0.3 dB of lift, that keeps whatever folds to below 10 kHz
/// 83 dB under the fundamental of a saw at C7 and 44.1 kHz. `dsp/fit/polynomials.py` solves it.
const EDGE: [i32; 6] = step_terms(&[4.100_356, -10.854_070, 18.200_344, -18.202_300, 10.298_495]);
/// The step at twice the rate. It is flat within 0.3 dB to 19 kHz, and keeps whatever folds
/// to below 20 kHz over 100 dB under a saw at C8 and 48 kHz.
const FINE_EDGE: [i32; 7] =
    step_terms(&[4.396_210, -13.679_973, 27.139_553, -32.699_626, 24.066_967, -10.065_167]);

state! {
    /// With p the phase from −½ to ½, and `edge(p)` its sign, rounded over five frames:
    ///
    /// ```text
    /// saw(p)   = edge(p) − 2p
    /// pulse    = saw(p) − saw(q)                              q = p − width
    /// triangle = 4p·edge(p) + 4q·(sign(q) − edge(q)) − 1      q = p − ½
    /// sub      = ±edge(p), turning over on every other cycle
    /// ```
    ///
    /// Waves have 24 fraction bits and no DC. An edge takes eight multiplies. Above
    /// a fifth of the rate it fills the cycle, and the wave keeps its shape.
    pub struct Oscillator<W> {
        /// It turns once in two cycles, as the sub does.
        pub phase: W,
        pub increment: W,
        /// Scales a phase so that an edge ends at ±1, with 20 fraction bits.
        sharpness: W,
    }
}

/// `R` is the number of samples in a frame, 1 or 2.
impl<W: Word> Oscillator<W> {
    /// Tunes it to `2^pitch` of half the frame rate.
    #[inline(always)]
    pub fn tune(&mut self, pitch: W, is_high: bool) {
        let pitch = pitch.below(if is_high { UNIT } else { 0 });
        self.increment = exp2(pitch.between(-30 * UNIT, 0));
        let sharpness = W::of(octaves(-11.0 - REACH[usize::from(is_high)])) - pitch;
        self.sharpness = exp2(sharpness.between(-11 * UNIT, -UNIT));
    }

    /// This sample's place in the cycle.
    #[inline(always)]
    pub fn cycle(&self) -> W {
        self.phase.up(1)
    }

    /// A phase in an edge's widths, and a flag that is set if it is within the edge.
    #[inline(always)]
    fn scaled(&self, phase: W) -> [W; 2] {
        let x = phase.times(self.sharpness);
        [x, x.pick(x.above(-END), x.below(END))]
    }

    #[inline(always)]
    pub fn edge<const R: usize>(&self, phase: W, ready: &mut Ready<W>) -> W {
        if let Some(edges) = ready {
            return edges.pop(sign(phase));
        }
        let [x, inside] = self.scaled(phase);
        if inside.may_be_set() { step::<W, R>(x.between(-END, END)) } else { sign(x) }
    }

    /// Works out ahead the edges that [`shape`](Self::shape) will want in some frames, if
    /// vectors can pack them. At most times few lanes are within an edge.
    #[inline(always)]
    pub fn get_ready<'a, const R: usize>(
        mut self,
        wave: W,
        mut width: Ramp<W>,
        frames: usize,
        edges: &'a mut Sparse<W>,
    ) -> Ready<'a, W> {
        if !W::PACKS {
            return None;
        }
        for _ in 0..frames {
            for _ in 0..R {
                let [x, inside] = self.scaled(self.cycle());
                edges.push(x, inside);
                if wave.above(0).may_be_set() {
                    let [x, inside] = self.scaled(second_phase(self.cycle(), wave, width.value));
                    edges.push(x, inside);
                }
                self.skip(1);
            }
            width.skip(1);
        }
        edges.map(
            #[inline(always)]
            |x| step::<W, R>(x),
        )
    }

    /// `wave` (0 saw, 1 pulse, 2 triangle) at the phase `p`, whose edge is given.
    #[inline(always)]
    pub fn shape<const R: usize>(
        &self,
        [p, edge]: [W; 2],
        wave: W,
        width: W,
        ready: &mut Ready<W>,
    ) -> W {
        let saw = edge - p.down(7);
        let (two_edges, is_triangle) = (wave.above(0), wave.above(1));
        if !two_edges.may_be_set() {
            return saw;
        }
        let q = second_phase(p, wave, width);
        let second = self.edge::<R>(q, ready);
        let mut shape = saw - (second - q.down(7));
        if is_triangle.may_be_set() {
            let triangle = W::of(-UNIT) + p.times(edge) + q.times(sign(q) - second);
            shape = is_triangle.pick(triangle, shape);
        }
        two_edges.pick(shape, saw)
    }

    /// The sub, given this sample's edge.
    #[inline(always)]
    pub fn sub(&self, edge: W) -> W {
        (self.phase + W::of(ONE)).pick(edge.negated(), edge)
    }

    /// Runs on by some samples.
    #[inline(always)]
    pub fn skip(&mut self, samples: usize) {
        self.phase = self.phase + self.increment * W::of(samples as i32);
    }
}

/// The edges of a span in order, if they have been worked out ahead.
pub type Ready<'a, W> = Option<SparseReader<'a, W>>;

/// The edge at `x`, which is within ±[`END`].
#[inline(always)]
fn step<W: Word, const R: usize>(x: W) -> W {
    let x = x.up(10);
    if R == 1 { polynomial(x.times(x), EDGE) } else { polynomial(x.times(x), FINE_EDGE) }.times(x)
}

#[inline(always)]
fn second_phase<W: Word>(p: W, wave: W, width: W) -> W {
    p - wave.above(1).pick(W::of(HALF), width.up(2))
}

#[inline(always)]
pub fn sine<W: Word>(phase: W) -> W {
    quarter_sine(triangle(phase)).down(6)
}

#[inline(always)]
fn sign<W: Word>(x: W) -> W {
    x.pick(W::of(-UNIT), W::of(UNIT))
}
