//! Avelino Herrera's Teensy mono synth, and the keyboard that we play it from.

pub mod circuit;
pub mod envelope;
pub mod keys;
pub mod oscillator;
pub mod params;

use alloc::boxed::Box;

pub use params::{CUTOFF, FILTER_GAIN, PARAMS, RESONANCE};

use super::dc_blocker::DcBlocker;
use super::fpga::Q16;
use super::pedals::Pedals;
use super::{ChipWrite, Instrument};
use crate::blocks::Moment;
use crate::blocks::fixed::rc_step;
use crate::format::{Coeff, Frame, Product, Sample, from_word16};
use crate::midi::{CHANNELS, Message};
use crate::param::SampleRate;
use crate::param::{Register, Registers};
use circuit::{Circuit, Settings, dac};
use envelope::{Envelope, LEVEL_BITS, Phase, Shape};
use keys::{Key, Keys, bend_ratio};
use params::{AMP, DAC, ENV_AMOUNT, FILTER, GLIDE, MODE, TRIGGER, VELOCITY, WAVE};

/// The controls that are smoothed on ticks and held between them.
const SMOOTHED: [Register; 6] = [CUTOFF, RESONANCE, FILTER_GAIN, ENV_AMOUNT, FILTER[2], AMP[2]];

/// Choices of `synth.teensy_trigger`.
const LEGATO: i32 = 0;
const FROM_ZERO: i32 = 2;

/// `out = dc_blocker(dac(circuit))`
///
/// The latest key sounds, and releasing it goes back to the one before. While
/// the amplitude envelope is idle, the oscillator and the filter stand still.
pub struct Teensy {
    table: Box<[Q16]>,
    note_table: [Q16; 128],
    keys: Keys,
    /// The note that sounds, or sounded last.
    note: u8,
    channel: u8,
    /// Whether a key or the pedal holds it.
    gate: bool,
    pedals: Pedals,
    bends: [Coeff; CHANNELS],
    /// The increment before the bend, on its way to the note's.
    glide: Q16,
    amplitude: Q16,
    smoothed: [Q16; SMOOTHED.len()],
    circuit: Circuit,
    dc_blocker: DcBlocker,
}

impl Teensy {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            table: oscillator::saw_table(oscillator::table_size(rate)),
            note_table: oscillator::note_table(rate),
            keys: Keys::default(),
            note: 0,
            channel: 0,
            gate: false,
            pedals: Pedals::default(),
            bends: [Coeff::ONE; CHANNELS],
            glide: Q16::ZERO,
            amplitude: Q16::ZERO,
            smoothed: Default::default(),
            circuit: Circuit::default(),
            dc_blocker: DcBlocker::new(rate),
        }
    }

    fn silence(&mut self) {
        (self.keys, self.gate, self.circuit) = Default::default();
        self.dc_blocker.reset();
    }

    fn is_idle(&self) -> bool {
        self.circuit.amp_envelope.stage() == Phase::Idle
    }

    fn press(&mut self, registers: &Registers, key: Key, velocity: u8) {
        let overlaps = self.keys.latest().is_some();
        self.keys.press(key);
        self.gate = true;
        self.move_to(registers, key, overlaps);
        let trigger = registers.word(TRIGGER);
        if !overlaps || trigger != LEGATO || self.is_idle() {
            let softness = registers.word(VELOCITY) * i32::from(127 - velocity) / 127;
            self.amplitude = Q16::ONE - Q16::from_bits(softness);
            self.circuit.start(trigger == FROM_ZERO);
        }
    }

    fn move_to(&mut self, registers: &Registers, (channel, note): Key, overlaps: bool) {
        (self.channel, self.note) = (channel, note);
        if !overlaps || registers.word(GLIDE) >= Coeff::ONE.to_bits() {
            self.glide = self.note_table[usize::from(note)];
        }
    }

    fn tick(&mut self, moment: &Moment) {
        for (value, register) in self.smoothed.iter_mut().zip(SMOOTHED) {
            *value = rc_step(*value, moment.registers.fixed(register), moment.smoothing);
        }
        let target = self.note_table[usize::from(self.note)];
        self.glide = rc_step(self.glide, target, moment.registers.fixed(GLIDE));
    }

    fn settings(&self, registers: &Registers) -> Settings {
        let [cutoff, resonance, filter_gain, env_amount, filter_sustain, amp_sustain] =
            self.smoothed;
        let shape = |[attack, decay, _, release]: [Register; 4], sustain| Shape {
            attack: registers.word(attack),
            decay: registers.word(decay),
            sustain,
            release: registers.word(release),
            amplitude: self.amplitude,
        };
        Settings {
            increment: self.glide.times(self.bends[usize::from(self.channel)]),
            square: registers.flag(WAVE),
            filter_gain,
            mode: registers.word(MODE) as usize,
            cutoff,
            resonance,
            env_amount,
            filter: shape(FILTER, filter_sustain),
            amp: shape(AMP, amp_sustain),
        }
    }

    #[inline]
    fn word16(&mut self, settings: &Settings, twelve_bits: bool) -> i16 {
        if self.is_idle() {
            return 0;
        }
        let signal = self.circuit.process(&self.table, settings);
        if self.is_idle() {
            self.circuit.filter_envelope = Envelope::default();
        }
        if twelve_bits {
            ((dac(signal) - 2048) << 4) as i16
        } else {
            (signal.to_bits() >> 1).clamp(-32768, 32767) as i16
        }
    }
}

impl Instrument for Teensy {
    fn reset(&mut self, moment: &Moment) {
        self.silence();
        (self.channel, self.pedals, self.bends) = (0, Pedals::default(), [Coeff::ONE; CHANNELS]);
        self.smoothed = SMOOTHED.map(|register| moment.registers.fixed(register));
    }

    fn message(&mut self, moment: &Moment, message: Message) {
        let channel = message.channel();
        self.pedals.message(message);
        if let Some((note, velocity)) = message.pressed() {
            self.press(moment.registers, (channel, note), velocity);
        }
        if let Some(note) = message.released() {
            self.keys.remove_oldest(|key| key == (channel, note));
        }
        while message.ends_notes() && self.keys.remove_oldest(|key| key.0 == channel) {}
        if let Some(bend) = message.bent() {
            self.bends[usize::from(channel)] = bend_ratio(bend.into());
        }
        match message.controlled() {
            Some((Message::RESET_CONTROLLERS, _)) => self.bends[usize::from(channel)] = Coeff::ONE,
            Some((Message::ALL_SOUND_OFF, _)) if channel == self.channel => self.silence(),
            _ => {}
        }
        let lifts = message.released().is_some() || message.ends_notes();
        if let Some(earlier) = self.keys.latest().filter(|_| lifts) {
            self.move_to(moment.registers, earlier, true);
        }
        if self.gate && !self.pedals.is_down(self.channel) && self.keys.latest().is_none() {
            self.gate = false;
            self.circuit.release();
        }
    }

    fn release_all(&mut self, moment: &Moment) {
        (self.keys, self.pedals) = Default::default();
        self.bends = [Coeff::ONE; CHANNELS];
        self.message(moment, Message::control(0, Message::ALL_NOTES_OFF, 0));
    }

    fn choke(&mut self, moment: &Moment, channel: u8, note: u8) {
        while self.keys.remove_oldest(|key| key == (channel, note)) {}
        self.message(moment, Message::note_off(channel, note));
        if (self.channel, self.note) == (channel, note) {
            self.silence();
        }
    }

    fn render(&mut self, moment: &Moment, frames: &mut [Frame], _: ChipWrite) {
        if moment.is_tick() {
            self.tick(moment);
        }
        if self.is_quiet() {
            return;
        }
        let settings = self.settings(moment.registers);
        let twelve_bits = moment.registers.flag(DAC);
        for frame in frames {
            let sample = from_word16(self.word16(&settings, twelve_bits));
            *frame = [self.dc_blocker.process(moment, sample); 2];
        }
    }

    fn is_quiet(&self) -> bool {
        self.is_idle() && self.dc_blocker.rests_on(Sample::ZERO, true)
    }

    fn tail(&self, moment: &Moment) -> u64 {
        let steps = [AMP[0], AMP[1], AMP[3]].map(|step| moment.registers.word(step).max(1) as u64);
        steps.iter().map(|step| (1 << LEVEL_BITS) / step).sum::<u64>() + self.dc_blocker.tail()
    }
}
