//! An SN76489 sound chip, played through Avelino Herrera's non-blocking driver.

pub mod driver;
pub mod drums;
pub mod params;
pub mod queue;
pub mod sn76489;
mod steps;
mod tone;

pub use params::{CUTOFF, FILTER_GAIN, PARAMS, RESONANCE};

use super::dc_blocker::DcBlocker;
use super::{ChipWrite, Instrument};
use crate::blocks::Moment;
use crate::format::{Frame, Sample, quantise};
use crate::midi::Message;
use crate::param::CONTROL_PERIOD;
use crate::param::SampleRate;
use driver::Driver;
use sn76489::{CLOCK_HZ, CLOCKS_PER_COUNT, SILENT, Sn76489};
use steps::Steps;

/// The driver's ticks per second: one in 131,072 cycles of a 72 MHz STM32.
pub const TICK_HZ: f64 = 72e6 / 131_072.0;
/// The ticks of the longest drum: a crash at full resonance.
const LONGEST_DRUM: u64 = 14 * 84;

/// One frame. Times count frames from the start of the span, with 32 fraction bits.
const FRAME: u64 = 1 << 32;

/// The chip, and the time of each channel's next edge.
struct Channels {
    chip: Sn76489,
    /// `10^(−n/10)/4`: four channels at full volume reach full scale.
    volumes: [Sample; 16],
    count_length: u64,
    edges: [u64; 4],
    outputs: [Sample; 4],
    steps: Steps,
}

impl Channels {
    fn update(&mut self, channel: usize, time: u64) {
        let volume = self.volumes[usize::from(self.chip.registers.attenuations[channel])];
        let output = if self.chip.is_high(channel) { volume } else { -volume };
        let height = output - core::mem::replace(&mut self.outputs[channel], output);
        if height != Sample::ZERO {
            self.steps.add(time, height);
        }
    }

    fn write(&mut self, time: u64, byte: u8) {
        self.chip.write(byte);
        self.update(usize::from(self.chip.registers.latched >> 1), time);
    }

    /// A silent channel's counter waits at its end, which costs nothing and cannot be heard.
    fn run_until(&mut self, end: u64) {
        for channel in 0..self.edges.len() {
            if self.chip.registers.attenuations[channel] == SILENT {
                self.edges[channel] = self.edges[channel].max(end);
            }
            while self.edges[channel] < end {
                let time = self.edges[channel];
                self.edges[channel] += u64::from(self.chip.expire(channel)) * self.count_length;
                self.update(channel, time);
            }
        }
    }
}

/// `out = dc_blocker(band_limit(Σ ±volume))`
///
/// A real chip's channels swing from zero upward, and a capacitor centres them.
/// These swing about zero. The bytes of a tick are written at the start of its frame.
pub struct Chip {
    driver: Driver,
    channels: Channels,
    tick_length: u64,
    next_tick: u64,
    dc_blocker: DcBlocker,
}

impl Chip {
    pub fn new(rate: SampleRate) -> Self {
        let length = |hz: f64| libm::round(rate.hz() / hz * FRAME as f64) as u64;
        let volumes = core::array::from_fn(|step| {
            let volume =
                if step == usize::from(SILENT) { 0.0 } else { libm::exp10(step as f64 / -10.0) };
            Sample::from_bits(quantise(volume / 4.0, Sample::FRAC_NBITS))
        });
        Self {
            driver: Driver::default(),
            channels: Channels {
                chip: Sn76489::default(),
                volumes,
                count_length: length(f64::from(CLOCK_HZ) / f64::from(CLOCKS_PER_COUNT)),
                edges: [0; 4],
                outputs: Default::default(),
                steps: Steps::default(),
            },
            tick_length: length(TICK_HZ),
            next_tick: 0,
            dc_blocker: DcBlocker::new(rate),
        }
    }
}

impl Instrument for Chip {
    fn reset(&mut self, _: &Moment) {
        self.driver.reset();
        let channels = &mut self.channels;
        (channels.chip, channels.edges, channels.outputs) = Default::default();
        channels.steps.reset();
        self.next_tick = 0;
        self.dc_blocker.reset();
    }

    fn message(&mut self, moment: &Moment, message: Message) {
        self.driver.message(moment.registers, message);
    }

    fn choke(&mut self, _: &Moment, channel: u8, note: u8) {
        self.driver.choke(channel, note);
    }

    fn render(&mut self, moment: &Moment, frames: &mut [Frame], chip_write: ChipWrite) {
        let end = frames.len() as u64 * FRAME;
        while self.next_tick < end {
            let frame = self.next_tick / FRAME;
            self.channels.run_until(frame * FRAME);
            self.driver.tick(moment.registers, |byte| {
                self.channels.write(frame * FRAME, byte);
                chip_write(moment.time + frame, byte);
            });
            self.next_tick += self.tick_length;
        }
        self.channels.run_until(end);
        self.next_tick -= end;
        self.channels.edges = self.channels.edges.map(|time| time - end);

        let mut samples = [Sample::ZERO; CONTROL_PERIOD];
        let samples = &mut samples[..frames.len()];
        if !self.channels.steps.is_quiet() || !self.dc_blocker.rests_on(Sample::ZERO, true) {
            self.channels.steps.read(samples);
            for (frame, sample) in frames.iter_mut().zip(samples) {
                *frame = [self.dc_blocker.process(moment, *sample); 2];
            }
        }
    }

    fn is_quiet(&self) -> bool {
        self.driver.is_quiet()
            && self.channels.steps.is_quiet()
            && self.dc_blocker.rests_on(Sample::ZERO, true)
    }

    fn tail(&self, moment: &Moment) -> u64 {
        let step = moment.registers.word(params::RELEASE).max(1) as u64;
        let release = (u64::from(SILENT) << params::STEP_BITS) / step;
        (release.max(LONGEST_DRUM) + 3) * self.tick_length / FRAME + self.dc_blocker.tail()
    }
}
