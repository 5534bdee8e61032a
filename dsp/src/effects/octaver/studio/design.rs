//! The studio circuit's lengths and tables at one sample rate.

use alloc::boxed::Box;
use core::f64::consts::{FRAC_PI_2, PI, TAU};

use super::decimator;
use crate::effects::octaver::words::{Kernel, tabulate};
use crate::format::quantise;
use crate::param::SampleRate;

/// The decimated samples in a frame.
pub const FRAME: usize = 2048;
/// The complex points in a transform, and the bins up to half the decimated rate.
pub const POINTS: usize = FRAME / 2;
/// The passes of a transform.
pub const PASSES: usize = POINTS.ilog(4) as usize;
/// The bins that are shifted: those that the kernel passes.
pub const BINS: usize = POINTS / 16 * 15;
/// The length of the resampling kernel, in decimated samples.
pub const TAPS: usize = 32;
/// The places between two samples at which a grain can be read.
pub const PHASES: usize = 128;
/// The steps of a phasor in one cycle. One is what half a bin turns in one sample.
pub const CYCLE: usize = 2 * FRAME;
/// The fraction bits of a phasor's parts. With the sign, they fill an 18-bit multiplier.
pub const PHASOR_BITS: u32 = 17;
/// The fraction bits of a level, a weight or an interpolator's tap.
pub const GAIN_BITS: u32 = 16;
/// The fraction bits of a stride: the decimated samples by which a voice moves in a frame.
pub const STRIDE_BITS: u32 = 22;

pub(super) const KERNEL: Kernel = Kernel { taps: TAPS, taper: 0.04 };
const HIGHEST_DECIMATED_HZ: f64 = 25_000.0;
/// The share of a forecast that the next frame takes. Below 1, so that none lives for ever.
const KEEP: f64 = 0.9975;

/// One response. The window's sides are quarter cosines raised to a power.
struct Shape {
    latency_ms: f64,
    hop_ms: f64,
    rise_ms: f64,
    /// Without one, the window falls in what has been heard, and nothing is forecast.
    fall_ms: Option<f64>,
    powers: [f64; 2],
    /// The share of the heard part of the fall over which the forecast takes over.
    handover: f64,
    /// Each hop, a level or a stride goes 2^−glide of the way to its setting.
    glide: u32,
}

const SHAPES: [Shape; 3] = [
    Shape {
        latency_ms: 7.7,
        hop_ms: 4.0 / 3.0,
        rise_ms: 48.3,
        fall_ms: Some(37.0),
        powers: [1.95, 1.75],
        handover: 0.97,
        glide: 4,
    },
    Shape {
        latency_ms: 23.0,
        hop_ms: 2.0,
        rise_ms: 44.0,
        fall_ms: Some(40.0),
        powers: [2.0, 2.0],
        handover: 0.9,
        glide: 3,
    },
    Shape {
        latency_ms: 44.0,
        hop_ms: 4.0,
        rise_ms: 49.3,
        fall_ms: None,
        powers: [2.0, 1.5],
        handover: 0.0,
        glide: 2,
    },
];

/// The frames to each decimated sample.
pub fn decimation(rate: SampleRate) -> usize {
    libm::ceil(rate.hz() / HIGHEST_DECIMATED_HZ) as usize
}

/// The stride of a voice that is `semitones` above its input.
pub fn stride(semitones: f64, rate: SampleRate) -> i32 {
    quantise(libm::exp2(semitones / 12.0) / decimation(rate) as f64, STRIDE_BITS)
}

/// The lengths of one response.
#[derive(Clone, Copy)]
pub struct Timing {
    pub decimation: usize,
    /// The decimated samples from one frame to the next.
    pub hop: usize,
    /// Where in a frame the window peaks: the moment that its grains play.
    pub peak: usize,
    /// The samples of a frame that have been heard. The rest are forecast.
    pub heard: usize,
    /// The frames by which the voices are late.
    pub latency: usize,
    pub glide: u32,
}

impl Timing {
    pub fn new(rate: SampleRate, response: usize) -> Self {
        let (decimation, shape) = (decimation(rate), &SHAPES[response]);
        let samples = |ms: f64| rate.frames(ms / 1000.0 / decimation as f64);
        let (hop, latency) = (samples(shape.hop_ms), samples(shape.latency_ms));
        // One hop goes on the work, one on half a grain, and a little on the decimator.
        let ahead = latency - 2 * hop - decimator::delay(decimation);
        let peak = FRAME - shape.fall_ms.map_or(ahead, samples);
        let latency = latency * decimation;
        Self { decimation, hop, peak, heard: peak + ahead, latency, glide: shape.glide }
    }

    pub fn forecasts(self) -> bool {
        self.heard < FRAME
    }

    /// The hop at the host's rate. A grain is two of them.
    pub fn hop_frames(self) -> usize {
        self.hop * self.decimation
    }

    /// The samples on each side of the peak that a grain's kernels reach.
    pub fn reach(self, stride: i32) -> usize {
        ((self.hop_frames() * stride as usize) >> STRIDE_BITS) + TAPS / 2 + 1
    }

    /// How long it may sound after its input ends.
    pub fn tail(self) -> usize {
        (TAPS + self.heard + 4 * self.hop) * self.decimation
    }
}

/// The curves of one response. The first three have [`GAIN_BITS`].
pub struct Curves {
    /// The weight of each sample of a frame, as it was heard.
    pub window: Box<[i32]>,
    /// The weight of the forecast, over the later half of a frame.
    pub handover: Box<[i32]>,
    /// Half the inverse of the window, for [`POINTS`] samples with the peak in their middle.
    pub inverse: Box<[i32]>,
    /// The share of the newer grain at each frame of a hop, with 30 fraction bits.
    pub fade: Box<[i32]>,
}

impl Curves {
    pub fn new(rate: SampleRate, response: usize) -> Self {
        let (timing, shape) = (Timing::new(rate, response), &SHAPES[response]);
        let (peak, heard) = (timing.peak as f64, timing.heard as f64);
        let rise = (shape.rise_ms / 1000.0 * rate.hz() / timing.decimation as f64).min(peak);
        let window = |t: f64| {
            let (side, power) = if t < 0.0 {
                (rise, shape.powers[0])
            } else {
                (FRAME as f64 - peak, shape.powers[1])
            };
            if t.abs() < side { libm::pow(libm::cos(FRAC_PI_2 * t / side), power) } else { 0.0 }
        };
        let smooth_step = |x: f64| (1.0 - libm::cos(PI * x.clamp(0.0, 1.0))) / 2.0;
        let forecast = |n: f64| {
            let handover = (shape.handover * (heard - peak)).max(1.0);
            1.0 - smooth_step((heard - n) / handover)
        };
        let (half, hop) = (POINTS as f64, timing.hop_frames());
        Self {
            window: tabulate(FRAME, GAIN_BITS, |n| window(n - peak) * (1.0 - forecast(n))),
            handover: tabulate(POINTS, GAIN_BITS, |n| KEEP * forecast(n + half)),
            inverse: tabulate(POINTS, GAIN_BITS, |n| 0.5 / window(n - half / 2.0).max(0.5)),
            fade: tabulate(hop, 30, |n| smooth_step(n / hop as f64)),
        }
    }
}

/// The kernel at each of its [`PHASES`], with [`GAIN_BITS`].
pub fn interpolator() -> Box<[i32]> {
    KERNEL.phases(PHASES, GAIN_BITS, 1.0)
}

/// One [`CYCLE`] of a cosine. Hardware stores the negative half and flips its bits for the
/// other. So −1 is exact, and +1 is one bit short.
pub fn cosine() -> Box<[i32]> {
    let size = |n: usize| quantise(libm::cos(TAU * n as f64 / CYCLE as f64), PHASOR_BITS);
    let negative = |n: usize| -size(n.abs_diff(CYCLE / 4));
    let at = |n: usize| {
        let n = (n + CYCLE / 4 * 3) % CYCLE;
        if n < CYCLE / 2 { negative(n) } else { !negative(n - CYCLE / 2) }
    };
    (0..CYCLE).map(at).collect()
}
