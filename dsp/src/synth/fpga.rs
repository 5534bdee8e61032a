//! Avelino Herrera's FPGA mono synth: note ROM, saw and state-variable filter.

use core::f64::consts::{PI, SQRT_2};

use fixed::types::I16F16;
use fixed::types::extra::U16;

use super::dc_blocker::DcBlocker;
use super::params::DC_BLOCKER;
use super::pedals::{MOST_PRESSES, Pedals};
use super::{ChipWrite, Instrument};
use crate::blocks::Moment;
use crate::blocks::fixed::FixedSmoother;
use crate::format::{Frame, Phase, Product, from_word16, quantise};
use crate::midi::Message;
use crate::param::Register;
use crate::param::SampleRate;
use crate::param::note_hz;

/// The published core's word.
pub type Q16 = I16F16;

/// `f = 2·sin(π·cutoff/rate)`, at most 1: this form of the filter ends at a sixth of the rate.
pub const CUTOFF: Register = Register::new(0x110, "fpga_cutoff", cutoff_word);
/// `r = 1/Q`, from √2 down to 1/40 in equal ratios. Stable for every `f`.
pub const RESONANCE: Register = Register::new(0x111, "fpga_resonance", damping_word);
/// 0 to 1.
pub const FILTER_GAIN: Register = Register::new(0x112, "fpga_filter_gain", |percent, _| {
    quantise(percent / 100.0, Q16::FRAC_NBITS)
});

pub fn cutoff_word(hz: f64, rate: SampleRate) -> i32 {
    quantise(2.0 * libm::sin(PI * (hz / rate.hz()).min(1.0 / 6.0)), Q16::FRAC_NBITS)
}

pub fn damping_word(percent: f64, _: SampleRate) -> i32 {
    quantise(SQRT_2 * libm::pow(40.0 * SQRT_2, -percent / 100.0), Q16::FRAC_NBITS)
}

/// The note ROM. Note 0 is the rest: it stops the saw where it stands.
pub fn note_rom(rate: SampleRate) -> [Phase; 128] {
    core::array::from_fn(
        |note| if note == 0 { Phase::ZERO } else { rate.increment(note_hz(note as f64)) },
    )
}

/// Chamberlin's state-variable filter, as the published core computes it.
///
/// ```text
/// low  += f·band
/// high  = in + (−r)·band − low
/// band += f·high
/// out   = low, limited to 16 bits
/// ```
///
/// The state counts whole 16-bit sample units. Products floor and sums wrap at
/// 32 bits. `r` is negated before its product, which rounds differently from
/// subtracting `r·band`. Three multiplies.
#[derive(Clone, Default, PartialEq)]
pub struct Svf {
    low: Q16,
    band: Q16,
}

impl Svf {
    #[inline]
    pub fn process(&mut self, f: Q16, r: Q16, input: i16) -> i16 {
        self.low = self.low.wrapping_add(self.band.times(f));
        let damped = Q16::from_bits(input.into()).wrapping_add(self.band.times(r.wrapping_neg()));
        let high = damped.wrapping_sub(self.low);
        self.band = self.band.wrapping_add(high.times(f));
        self.low.to_bits().clamp(-32768, 32767) as i16
    }
}

/// ```text
/// saw    = the top 16 bits of phase, signed
/// out    = dc_blocker(svf(gain·saw))
/// phase += note_rom[note]
/// ```
///
/// There is no envelope, velocity or bend. Releasing the latest key selects
/// note 0, and releasing any other does nothing. The three coefficients are
/// smoothed on ticks and held between them.
///
/// The flooring filter can ring for ever on a few bits. So once the saw has
/// stood still for [`rest_frames`], the filter is held until the next note.
pub struct Fpga {
    note_rom: [Phase; 128],
    rest_frames: u32,
    note: u8,
    channel: u8,
    /// The releases that its key still needs. At 0, only the pedal holds the note.
    presses: u8,
    pedals: Pedals,
    /// Frames left before the filter is held.
    ringing: u32,
    phase: Phase,
    /// `f`, `r` and the input gain.
    coefficients: [FixedSmoother<U16>; 3],
    svf: Svf,
    filtered: i16,
    dc_blocker: DcBlocker,
    quiet: bool,
}

/// Two seconds, by when any ringing above 60 Hz is 80 dB down.
pub fn rest_frames(rate: SampleRate) -> u32 {
    rate.frames(2.0) as u32
}

const COEFFICIENTS: [Register; 3] = [CUTOFF, RESONANCE, FILTER_GAIN];

impl Fpga {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            note_rom: note_rom(rate),
            rest_frames: rest_frames(rate),
            note: 0,
            channel: 0,
            presses: 0,
            pedals: Pedals::default(),
            ringing: 0,
            phase: Phase::ZERO,
            coefficients: Default::default(),
            svf: Svf::default(),
            filtered: 0,
            dc_blocker: DcBlocker::new(rate),
            quiet: true,
        }
    }

    fn silence(&mut self) {
        (self.note, self.presses, self.ringing) = (0, 0, 0);
        (self.phase, self.svf, self.filtered) = (Phase::ZERO, Svf::default(), 0);
        self.dc_blocker.reset();
        self.quiet = true;
    }
}

impl Instrument for Fpga {
    fn reset(&mut self, moment: &Moment) {
        self.silence();
        (self.channel, self.pedals) = Default::default();
        self.coefficients =
            COEFFICIENTS.map(|register| FixedSmoother::settled(moment.registers.fixed(register)));
    }

    fn message(&mut self, _: &Moment, message: Message) {
        let is_own = message.channel() == self.channel;
        self.pedals.message(message);
        if let Some((note, _)) = message.pressed() {
            let earlier = if is_own && note == self.note { self.presses } else { 0 };
            (self.note, self.channel, self.quiet) = (note, message.channel(), false);
            self.presses = (earlier + 1).min(MOST_PRESSES);
        } else if is_own && message.released() == Some(self.note) {
            self.presses = self.presses.saturating_sub(1);
        } else if is_own && message.ends_notes() {
            self.presses = 0;
            if let Some((Message::ALL_SOUND_OFF, _)) = message.controlled() {
                self.silence();
            }
        }
        if self.presses == 0 && !self.pedals.is_down(self.channel) {
            self.note = 0;
        }
    }

    /// With no key down, what still rings is the last note's.
    fn choke(&mut self, _: &Moment, channel: u8, note: u8) {
        if self.channel == channel && (self.note == note || self.note == 0) {
            self.silence();
        }
    }

    fn render(&mut self, moment: &Moment, frames: &mut [Frame], _: ChipWrite) {
        if moment.is_tick() {
            for (coefficient, register) in self.coefficients.iter_mut().zip(COEFFICIENTS) {
                coefficient.tick(moment.registers.fixed(register), moment.smoothing);
            }
        }
        let [f, r, gain] = self.coefficients.map(|coefficient| coefficient.value());
        let increment = self.note_rom[usize::from(self.note)];
        for frame in frames {
            self.ringing =
                if self.note == 0 { self.ringing.saturating_sub(1) } else { self.rest_frames };
            if self.ringing > 0 {
                let saw = Q16::from_bits(self.phase.to_bits() as i32 >> 16);
                self.filtered = self.svf.process(f, r, saw.times(gain).to_bits() as i16);
            }
            *frame = [self.dc_blocker.process(moment, from_word16(self.filtered)); 2];
            self.phase = self.phase.wrapping_add(increment);
        }
        let blocking = moment.registers.flag(DC_BLOCKER);
        self.quiet =
            self.ringing == 0 && self.dc_blocker.rests_on(from_word16(self.filtered), blocking);
    }

    fn is_quiet(&self) -> bool {
        self.quiet
    }

    fn tail(&self, _: &Moment) -> u64 {
        u64::from(self.rest_frames) + self.dc_blocker.tail()
    }
}
