//! MIDI in, the chip's bytes out. It counts ticks, and knows no sample rate.

use core::cmp::Reverse;

use super::drums::{self, drum};
use super::params::{CUTOFF, FILTER_GAIN, MODE, RESONANCE, VELOCITY, VIBRATO, VIBRATO_RATE};
use super::queue::Queue;
use super::sn76489::{CLOCK_HZ, CLOCKS_PER_COUNT, NOISE, RegisterFile, SILENT};
use super::tone::{Hold, Tone};
use crate::format::quantise;
use crate::midi::{CHANNELS, Message};
use crate::param::Registers;
use crate::param::note_hz;
use crate::synth::pedals::{MOST_PRESSES, Pedals};
use crate::synth::teensy::keys::bend_ratio;

/// Choices of `synth.chip_mode`.
const BOTH: i32 = 0;
const DRUMS: i32 = 2;
/// General MIDI's channel 10.
const DRUM_CHANNEL: u8 = 9;
/// The fraction bits of [`period_table`].
const PERIOD_BITS: u32 = 8;
const LONGEST_PERIOD: i32 = 1023;

/// `clock/(32·hz)` for each note. Those below A2, the chip's lowest, go up by octaves.
pub fn period_table() -> [i32; 128] {
    core::array::from_fn(|note| {
        let note = if note < 45 { 45 + (note + 3) % 12 } else { note };
        let period = f64::from(CLOCK_HZ) / f64::from(2 * CLOCKS_PER_COUNT) / note_hz(note as f64);
        quantise(period, PERIOD_BITS)
    })
}

/// What a tone channel is to play.
#[derive(Clone, Copy)]
struct Sound {
    period: i32,
    attenuation: i32,
}

/// Each of the chip's channels has a queue of its own, so that a long effect
/// holds up no note. On every tick the notes queue what has changed, and then
/// all that is due is written.
///
/// ```text
/// attenuation = envelope + velocity + filter_gain + (semitones above the cutoff)/4
/// ```
///
/// The chip has no filter. In place of a resonant peak, a free channel plays the
/// harmonic of the latest note that is nearest to the cutoff.
pub struct Driver {
    period_table: [i32; 128],
    queues: [Queue; 4],
    /// What has been written.
    written: RegisterFile,
    tones: [Tone; 3],
    /// The drum that the noise channel played last.
    drum: Option<u8>,
    /// The MIDI channel of the latest drum or effect.
    struck_on: Option<u8>,
    pedals: Pedals,
    bends: [i16; CHANNELS],
    mod_wheels: [u8; CHANNELS],
    vibrato_phase: u16,
    powered: bool,
}

impl Default for Driver {
    fn default() -> Self {
        Self::with(period_table())
    }
}

impl Driver {
    fn with(period_table: [i32; 128]) -> Self {
        Self {
            period_table,
            queues: Default::default(),
            written: RegisterFile::default(),
            tones: Default::default(),
            drum: None,
            struck_on: None,
            pedals: Pedals::default(),
            bends: [0; CHANNELS],
            mod_wheels: [0; CHANNELS],
            vibrato_phase: 0,
            powered: false,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::with(self.period_table);
    }

    pub fn message(&mut self, registers: &Registers, message: Message) {
        let channel = message.channel();
        if let Some((note, velocity)) = message.pressed() {
            let softness = (registers.word(VELOCITY) * i32::from(127 - velocity) + 63) / 126;
            let mode = registers.word(MODE);
            if mode == DRUMS || mode == BOTH && channel == DRUM_CHANNEL {
                self.struck_on = Some(channel);
                self.strike(registers, note, softness);
            } else {
                self.press(Tone::new(channel, note, softness as u8));
            }
        }
        let index = usize::from(channel);
        self.bends[index] = message.bent().unwrap_or(self.bends[index]);
        self.pedals.message(message);
        match message.controlled() {
            Some((Message::MOD_WHEEL, position)) => self.mod_wheels[index] = position,
            Some((Message::RESET_CONTROLLERS, _)) => {
                (self.bends[index], self.mod_wheels[index]) = (0, 0);
            }
            Some((Message::ALL_SOUND_OFF, _)) => self.silence(channel),
            _ => {}
        }
        for tone in self.tones.iter_mut().filter(|tone| tone.midi_channel == channel) {
            let key_up = message.released() == Some(tone.note);
            if key_up && tone.extra_presses > 0 {
                tone.extra_presses -= 1;
            } else if tone.hold == Hold::Key && (key_up || message.ends_notes()) {
                tone.hold = Hold::Pedal;
            }
            if tone.hold == Hold::Pedal && !self.pedals.is_down(channel) {
                tone.hold = Hold::Released;
            }
        }
    }

    /// Stops a note or a drum at the next tick.
    pub fn choke(&mut self, channel: u8, note: u8) {
        for tone in self.tones.iter_mut().filter(|it| (it.midi_channel, it.note) == (channel, note))
        {
            *tone = Tone::default();
        }
        if self.struck_on != Some(channel) {
            return;
        }
        if note == drums::LASER {
            self.queues[0].clear();
        }
        if self.drum.take_if(|drum| *drum == note).is_some() {
            self.queues[NOISE].clear();
            self.queues[NOISE].noise_attenuation(SILENT, 0);
        }
    }

    fn silence(&mut self, channel: u8) {
        for tone in self.tones.iter_mut().filter(|tone| tone.midi_channel == channel) {
            *tone = Tone::default();
        }
        if self.struck_on.is_none_or(|struck_on| struck_on == channel) {
            self.queues.iter_mut().for_each(Queue::clear);
            self.queues[NOISE].noise_attenuation(SILENT, 0);
        }
    }

    /// A key takes the channel that it has already, or else the least needed.
    fn press(&mut self, mut new: Tone) {
        let need = |&channel: &usize| {
            let tone = &self.tones[channel];
            let in_use = tone.hold != Hold::Free;
            let same = in_use && (tone.midi_channel, tone.note) == (new.midi_channel, new.note);
            (
                !same,
                !self.queues[channel].is_idle(),
                tone.hold,
                Reverse(if in_use { tone.age } else { 0 }),
            )
        };
        let channel = (0..NOISE).min_by_key(need).unwrap_or(0);
        for tone in &mut self.tones {
            tone.age = tone.age.saturating_add(1);
        }
        let old = self.tones[channel];
        if old.hold == Hold::Key && (old.midi_channel, old.note) == (new.midi_channel, new.note) {
            new.extra_presses = (old.extra_presses + 1).min(MOST_PRESSES - 1);
        }
        self.tones[channel] = new;
    }

    fn strike(&mut self, registers: &Registers, note: u8, softness: i32) {
        if note != drums::LASER {
            self.drum = Some(note);
        }
        let queue = &mut self.queues[if note == drums::LASER { 0 } else { NOISE }];
        queue.clear();
        match note {
            drums::LASER => queue.laser(),
            drums::MACHINE_GUN => queue.machine_gun(),
            _ => {
                let drum = drum(note);
                // One rate darker below 830 Hz, and two below 208 Hz.
                let darker = ((103 - registers.word(CUTOFF)) / 24).max(0) as u8;
                let loudest = i32::from(drum.attenuation) + softness + registers.word(FILTER_GAIN);
                // Resonance lengthens the ring, up to three times.
                let ring = i32::from(drum.ticks_per_step) * (45 - 2 * registers.word(RESONANCE));
                queue.noise((drum.rate + darker).min(2), drum.white);
                for attenuation in loudest as u8..SILENT {
                    queue.noise_attenuation(attenuation, (ring / 15).max(1) as u8);
                }
                queue.noise_attenuation(SILENT, 0);
            }
        }
    }

    fn tick_tones(&mut self, registers: &Registers) -> [Option<Sound>; 3] {
        self.vibrato_phase = self.vibrato_phase.wrapping_add(registers.word(VIBRATO_RATE) as u16);
        let triangle = (i32::from(self.vibrato_phase) - 32_768).abs() - 16_384;
        // The pitch wheel plus the triangle, in the wheel's units.
        let pitch = |channel: usize| {
            let depth = registers.word(VIBRATO) + 16 * i32::from(self.mod_wheels[channel]);
            i32::from(self.bends[channel]) + ((triangle * depth) >> 14)
        };
        let cutoff = registers.word(CUTOFF);
        let mut sounds = self.tones.each_mut().map(|tone| {
            (tone.hold != Hold::Free).then(|| {
                let ratio = i64::from(bend_ratio(-pitch(tone.midi_channel.into())).to_bits());
                let exact = (i64::from(self.period_table[usize::from(tone.note)]) * ratio) >> 30;
                let period = (exact as i32 + (1 << (PERIOD_BITS - 1))) >> PERIOD_BITS;
                let level = i32::from(tone.tick(registers) + tone.softness);
                let fade = (i32::from(tone.note) - cutoff).max(0) / 4;
                let attenuation = level + registers.word(FILTER_GAIN) + fade;
                Sound { period: period.min(LONGEST_PERIOD), attenuation }
            })
        });
        let sounding = (0..NOISE).filter(|&channel| sounds[channel].is_some());
        let latest = sounding.min_by_key(|&channel| self.tones[channel].age);
        let latest = latest.filter(|&channel| i32::from(self.tones[channel].note) < cutoff);
        let free = sounds.iter().rposition(Option::is_none);
        if let (Some(channel), Some(free)) = (latest, free) {
            let note = self.period_table[usize::from(self.tones[channel].note)];
            let peak = self.period_table[cutoff.min(127) as usize];
            let harmonic = ((note + peak / 2) / peak).max(2);
            sounds[free] = sounds[channel].map(|sound| Sound {
                period: (sound.period + harmonic / 2) / harmonic,
                attenuation: sound.attenuation + registers.word(RESONANCE),
            });
        }
        sounds
    }

    /// Runs one tick, and gives `write` the bytes that fall on it.
    pub fn tick(&mut self, registers: &Registers, mut write: impl FnMut(u8)) {
        if !core::mem::replace(&mut self.powered, true) {
            let mut queue = Queue::default();
            queue.power_up();
            Self::serve(&mut queue, 0, &mut self.written, &mut write);
        }
        let sounds = self.tick_tones(registers);
        for (channel, queue) in self.queues.iter_mut().enumerate() {
            queue.tick();
            if channel != NOISE && queue.is_idle() {
                let sound = sounds[channel].filter(|sound| sound.attenuation < i32::from(SILENT));
                let period = sound.map(|sound| sound.period);
                if let Some(period) =
                    period.filter(|&new| new != i32::from(self.written.periods[channel]))
                {
                    queue.sweep(channel, period, 0, 0, 0);
                }
                let attenuation = sound.map_or(SILENT, |sound| sound.attenuation as u8);
                if attenuation != self.written.attenuations[channel] {
                    queue.tone_attenuation(channel, attenuation);
                }
            }
            Self::serve(queue, channel, &mut self.written, &mut write);
        }
    }

    /// A sweep sends data bytes alone. If another channel has taken the chip's
    /// latch meanwhile, this takes it back first.
    fn serve(
        queue: &mut Queue,
        channel: usize,
        written: &mut RegisterFile,
        write: &mut impl FnMut(u8),
    ) {
        while let Some(command) = queue.pop() {
            let latch = 0x80 | (channel as u8) << 5 | written.periods[channel] as u8 & 0x0F;
            let lost_latch = command.byte < 0x80 && usize::from(written.latched) != channel << 1;
            for byte in lost_latch.then_some(latch).into_iter().chain([command.byte]) {
                written.write(byte);
                write(byte);
            }
        }
    }

    /// Whether it will write nothing until the next message.
    pub fn is_quiet(&self) -> bool {
        self.tones.iter().all(|tone| tone.hold == Hold::Free)
            && self.queues.iter().all(Queue::is_idle)
            && self.written.attenuations == [SILENT; 4]
    }
}
