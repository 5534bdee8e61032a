//! The grid on which the sequencer and the arpeggiator play.

use crate::blocks::Moment;
use crate::blocks::clock::{TICK_BITS, ticks};
use crate::param::common::heard_channel;
use crate::param::{Register, Registers, SampleRate};

/// The fraction bits of a step's gate.
pub const GATE_BITS: u32 = 7;
/// A whole step, as a gate.
pub const FULL_GATE: i32 = 1 << GATE_BITS;
/// The note values of a step.
pub const RATES: &[&str] = &["1/4", "1/8", "1/8t", "1/16", "1/16t", "1/32"];

/// One of [`RATES`] as steps per quarter note: 1, 2, 3, 4, 6 or 8.
pub const fn rate_register(address: u16, name: &'static str) -> Register {
    Register::new(address, name, |index, _| [1, 2, 3, 4, 6, 8][index as usize % RATES.len()])
}

pub fn gate_bits(percent: f64, _: SampleRate) -> i32 {
    crate::format::quantise(percent / 100.0, GATE_BITS)
}

/// The channel of notes that no key has played.
pub fn own_channel(registers: &Registers) -> u8 {
    (heard_channel(registers) - 1).max(0) as u8
}

/// Where one frame is on the grid.
pub struct Place {
    /// The pattern starts, or has lost its place.
    pub enters: bool,
    /// A playing host has moved.
    pub jumped: bool,
    pub starts_step: bool,
    /// How far into the step it is, as a gate.
    pub fraction: i32,
}

impl Place {
    /// Whether it is too late to play the step in which the pattern enters.
    pub fn has_missed(&self, gate: i32) -> bool {
        self.enters && self.fraction >= gate.min(FULL_GATE / 2)
    }
}

/// ```text
/// steps = (position − origin)·rate
/// ```
///
/// The whole part of `steps` counts steps, and the top seven bits of its fraction time the
/// gate. Under a playing host or MIDI clock the origin is 0. Otherwise it is set when the
/// pattern starts. No multiply: the rates are shifts of 1 and 3.
#[derive(Default)]
pub struct StepClock {
    pub origin: i64,
    pub count: i64,
    rate: i64,
    jumps: u32,
    /// The frame at which the latest step was played.
    pub step_time: u64,
}

impl StepClock {
    /// With `whole_frames`, a step that no host leads is rounded down to whole frames, as the
    /// published Teensy's is.
    pub fn read(&mut self, moment: &Moment, rate: i32, starts: bool, whole_frames: bool) -> Place {
        let (clock, rate) = (moment.clock, i64::from(rate));
        let is_led = clock.is_locked() || clock.is_pulsed();
        let jumped = is_led && self.jumps != clock.jumps();
        let enters = starts || rate != self.rate || jumped;
        (self.rate, self.jumps) = (rate, clock.jumps());
        let position = ticks(clock.position());
        if is_led {
            self.origin = 0;
        } else if enters {
            self.origin = position;
        } else if self.frames_to_short_step(moment, whole_frames) == Some(0) {
            self.origin = position - ((self.count + 1) << TICK_BITS).div_euclid(rate);
        }
        let steps = self.steps(moment);
        let count = steps >> TICK_BITS;
        // A correction of the clock may take it back across the step's start.
        if !enters && count == self.count - 1 {
            return Place { enters, jumped, starts_step: false, fraction: 0 };
        }
        let starts_step = core::mem::replace(&mut self.count, count) != count || enters;
        let fraction = (steps >> (TICK_BITS - GATE_BITS)) as i32 & (FULL_GATE - 1);
        Place { enters, jumped, starts_step, fraction }
    }

    /// The position in steps. A triplet's start is floored to a tick, so that
    /// one which falls exactly on a frame is not heard one frame late.
    fn steps(&self, moment: &Moment) -> i64 {
        let flooring = if self.rate % 3 == 0 { self.rate / 3 * 2 } else { 0 };
        (ticks(moment.clock.position()) - self.origin) * self.rate + flooring
    }

    /// The whole frames in a step.
    fn step_frames(&self, moment: &Moment) -> u64 {
        (moment.clock.beat_length().to_num::<i64>() / self.rate.max(1)) as u64
    }

    /// Whether the latest step is in its first half. A host that loops without warning reports
    /// that after the step has started here.
    pub fn is_young(&self, moment: &Moment) -> bool {
        moment.clock.is_locked() && moment.time - self.step_time < self.step_frames(moment) / 2
    }

    fn frames_to_short_step(&self, moment: &Moment, whole_frames: bool) -> Option<u64> {
        (whole_frames && !moment.clock.is_locked() && !moment.clock.is_pulsed())
            .then(|| (self.step_time + self.step_frames(moment)).saturating_sub(moment.time))
    }

    /// A number of frames in which the step does not reach `gate`.
    pub fn quiet_for(&self, moment: &Moment, gate: i32, whole_frames: bool) -> usize {
        let event = (self.count << TICK_BITS) + (i64::from(gate) << (TICK_BITS - GATE_BITS));
        let frames = moment.clock.frames_before((event - self.steps(moment)) / self.rate.max(1));
        let short = self.frames_to_short_step(moment, whole_frames);
        short.map_or(frames, |short| frames.min(short as usize))
    }
}
