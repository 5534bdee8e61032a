//! The published 512-point phase vocoder, in 16-bit words.
//!
//! ```text
//! X_i   = FFT(hann·frame_i)/512                     a frame every 128 samples
//! Y_j   = magnitude(X_2j)·e^(j·phase)               bins 0 to 255
//! phase = phase − arg X_2j + arg X_2j+1
//! slow  = Σ hann/2 · Re IFFT(Y_j)                   128 samples apart
//! out   = low-pass(slow with a zero after each sample)
//! ```
//!
//! The thesis adds each bin's expected advance to its wrapped deviation. In a
//! phase word that wraps, that sum is the plain difference above. The filter
//! makes up the thesis's 2/3 and 2, and the gain of the CORDIC.
//!
//! Three transforms, 768 CORDIC turns and 4096 filter taps every 256 samples.

use alloc::boxed::Box;
use core::array::from_fn;
use core::f64::consts::TAU;

use super::cordic::{self, GROUP, Group, from_polar, to_polar};
use super::fft::Fft;
use super::ring::Ring;
use super::schedule::Schedule;
use super::words::{Kernel, rounded, saturated, tabulate};
use crate::format::{Sample, from_word16, to_word16};
use crate::word::{Isa, dot, product};

/// The samples in a frame.
pub const SIZE: usize = 512;
const HOP: usize = 128;
/// The taps in each phase of the filter.
const TAPS: usize = 16;
const BINS: usize = SIZE / 2;
const PASSES: usize = SIZE.ilog2() as usize;
/// The fraction bits of the window, the twiddles and the filter.
pub const FRACTION: u32 = 14;
/// The bits below a bin's last that the CORDIC keeps.
const GUARD: u32 = 3;

/// From the middle of a frame to the middle of its sound: half the frame, the
/// hop in which it is worked on, half of it at half speed, and the filter.
pub const LATENCY: usize = SIZE / 2 + HOP + SIZE + TAPS;
/// How long it may sound after its input ends.
pub const TAIL: usize = 2 * LATENCY + 2 * HOP;

/// The steps of a frame: the window, the passes and the bins. An even frame goes
/// on with the passes of the inverse, and its overlap.
const FIRST_GROUP: usize = 1 + PASSES;
const INVERSE: usize = FIRST_GROUP + BINS / GROUP;
const OVERLAP: usize = INVERSE + PASSES;

/// The thesis's window.
pub fn window() -> Box<[i32]> {
    tabulate(SIZE, FRACTION, |n| (1.0 - libm::cos(TAU * n / (SIZE - 1) as f64)) / 2.0)
}

/// The two phases of the low-pass filter. One-sided spectra, the CORDIC's guard
/// bits and the overlap have each halved the level.
pub fn filter() -> Box<[i32]> {
    Kernel { taps: TAPS, taper: 0.08 }.phases(2, FRACTION, 2.0 / 3.0 * 8.0 / cordic::GAIN)
}

/// The thesis's estimate of `|re + j·im|`, from 3 % under to 1 % over.
#[inline(always)]
fn magnitude(re: i32, im: i32) -> i32 {
    let (x, y) = (re.abs().max(im.abs()), re.abs().min(im.abs()));
    (x - (x >> 3) + (y >> 1)).max(x)
}

pub struct Original {
    isa: Isa,
    window: Box<[i32]>,
    filter: Box<[i32]>,
    input: Ring,
    /// Where the frame being worked on ends in `input`.
    mark: usize,
    schedule: Schedule,
    even: bool,
    fft: Fft,
    phases: [Group; BINS / GROUP],
    /// The sum of the frames so far, from the first sample that is not yet in `slow`.
    overlap: [i32; SIZE],
    /// The stretched stream, from the filter's oldest tap to the end of what is playing.
    slow: [i32; TAPS - 1 + HOP],
    /// Frames until the latest sound has come out.
    sounding: usize,
}

impl Original {
    pub fn new(isa: Isa) -> Self {
        Self {
            isa,
            window: window(),
            filter: filter(),
            input: Ring::new(SIZE + HOP),
            mark: 0,
            schedule: Schedule::new(HOP),
            even: false,
            fft: Fft::new(SIZE, isa),
            phases: [[0; GROUP]; BINS / GROUP],
            overlap: [0; SIZE],
            slow: [0; TAPS - 1 + HOP],
            sounding: 0,
        }
    }

    pub fn reset(&mut self) {
        self.input.clear();
        (self.schedule, self.even, self.sounding) = (Schedule::new(HOP), false, 0);
        self.phases.as_flattened_mut().fill(0);
        self.overlap.fill(0);
        self.slow.fill(0);
    }

    pub fn is_quiet(&self) -> bool {
        self.sounding == 0
    }

    /// Takes `frames` of silence while it is quiet. Each pair of hops changes nothing.
    pub fn rest(&mut self, frames: u64) {
        let mut frames = (frames % (2 * HOP) as u64) as usize;
        while frames > 0 {
            if self.schedule.position() == 0 {
                self.start_hop(false);
            }
            let span = frames.min(self.schedule.remaining());
            self.schedule.rest(span as u64);
            frames -= span;
        }
    }

    /// Shifts a span, which must not cross a hop. While its sound is not `wanted`,
    /// it leaves `output` alone and takes each frame for silence.
    pub fn process(&mut self, input: &[Sample], wanted: bool, output: &mut [Sample]) {
        self.isa.run(
            #[inline(always)]
            || {
                if self.schedule.position() == 0 {
                    self.start_hop(wanted);
                }
                self.hear(input);
                if wanted {
                    self.play(&mut output[..input.len()]);
                }
                for step in self.schedule.advance(input.len()) {
                    self.step(step);
                }
            },
        );
    }

    #[inline(always)]
    fn hear(&mut self, input: &[Sample]) {
        for &sample in input {
            let word = i32::from(to_word16(sample));
            self.sounding = if word == 0 { self.sounding.saturating_sub(1) } else { TAIL };
            self.input.extend(&[word]);
        }
    }

    #[inline(always)]
    fn play(&self, output: &mut [Sample]) {
        let start = self.schedule.position() + if self.even { HOP } else { 0 };
        let (phases, _) = self.filter.as_chunks::<TAPS>();
        for (position, shifted) in (start..).zip(output) {
            let sum = dot(&self.slow[position / 2..], &phases[position % 2]);
            *shifted = from_word16(saturated::<16>(rounded(sum, FRACTION)) as i16);
        }
    }

    #[inline(always)]
    fn start_hop(&mut self, wanted: bool) {
        if self.even {
            self.slow.copy_within(HOP.., 0);
            self.slow[TAPS - 1..].copy_from_slice(&self.overlap[..HOP]);
            self.overlap.copy_within(HOP.., 0);
            self.overlap[SIZE - HOP..].fill(0);
        }
        self.even = !self.even;
        self.mark = self.input.mark();
        if wanted && self.sounding > TAIL - SIZE {
            self.schedule.start(if self.even { OVERLAP + 1 } else { INVERSE });
        } else {
            // All that a silent frame does is to add or take the angle of zero.
            let [angle, ..] = to_polar::<16>([0; GROUP], [0; GROUP]).1;
            let angle = if self.even { angle.wrapping_neg() } else { angle };
            for phase in self.phases.as_flattened_mut() {
                *phase = phase.wrapping_add(angle);
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, step: usize) {
        match step {
            0 => {
                let frame = self.input.before(self.mark, SIZE).iter().zip(&self.window);
                for (point, (&word, &weight)) in self.fft.points.re.iter_mut().zip(frame) {
                    *point = rounded(product(word, weight), FRACTION);
                }
                self.fft.points.im.fill(0);
            }
            1..FIRST_GROUP => self.fft.pass(step - 1, true),
            FIRST_GROUP..INVERSE => self.bins(step - FIRST_GROUP),
            INVERSE..OVERLAP => self.fft.pass(step - INVERSE, false),
            _ => {
                let frame = self.fft.points.re.iter().zip(&self.window);
                for (sum, (&word, &weight)) in self.overlap.iter_mut().zip(frame) {
                    *sum = sum.wrapping_add(rounded(product(word, weight), FRACTION + 1));
                }
            }
        }
    }

    /// Advances a group of phases. An even frame's bins become the conjugates of
    /// the output's, with no negative frequencies and so half of the constant term.
    #[inline(always)]
    fn bins(&mut self, group: usize) {
        let [re, im] = [&mut self.fft.points.re, &mut self.fft.points.im]
            .map(|part| part.as_chunks_mut::<GROUP>().0);
        let guarded = |words: Group| words.map(|word| word << GUARD);
        let (_, angles) = to_polar::<16>(guarded(re[group]), guarded(im[group]));
        let phases = self.phases[group];
        if !self.even {
            self.phases[group] = from_fn(|n| phases[n].wrapping_add(angles[n]));
            return;
        }
        self.phases[group] = from_fn(|n| phases[n].wrapping_sub(angles[n]));
        let mut lengths = guarded(from_fn(|n| magnitude(re[group][n], im[group][n])));
        lengths[0] >>= u32::from(group == 0);
        let (x, y) = from_polar::<16>(lengths, phases.map(i32::wrapping_neg));
        for (part, words) in [(re, x), (im, y)] {
            part[group] = words.map(|word| word.wrapping_add(1 << GUARD) >> (GUARD + 1));
            part[group + BINS / GROUP] = [0; GROUP];
        }
    }
}
