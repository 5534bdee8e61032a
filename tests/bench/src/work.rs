//! The work that is timed.

use std::hint::black_box;
use std::time::Instant;

use gatefold_dsp::word::Isa;
use gatefold_dsp::{Entry, Message, Rack};
use gatefold_engine::tuner::Analyser;
use gatefold_testkit::signal::{noise, sine};
use gatefold_testkit::{patch, rate};

pub const RATE: f64 = 48_000.0;
/// The frames in one pass.
const FRAMES: usize = 24_064;

/// A plucked A2 over a little noise.
pub fn pluck() -> Vec<f32> {
    let mut sum = noise(1, 1e-3, FRAMES);
    for number in (1..40).map(f64::from) {
        let partial = sine(110.0 * number, 0.2 / number, RATE, FRAMES);
        for (frame, (sum, sample)) in sum.iter_mut().zip(partial).enumerate() {
            *sum += sample * (-(1.0 + 0.1 * number) * frame as f64 / RATE).exp() as f32;
        }
    }
    sum
}

/// A rack with its input, and the tuner's analysis behind it.
pub struct Work {
    rack: Rack,
    analyser: Analyser,
    input: Vec<f32>,
}

impl Work {
    fn new(isa: Isa, entry: Entry, hz: f64, settings: &str, input: Vec<f32>) -> Self {
        let rack = Rack::on(isa, entry, rate(hz), &patch(settings));
        Self { analyser: Analyser::new(rack.tuner_rate()), rack, input }
    }

    pub fn effect(isa: Isa, settings: &str) -> Self {
        Self::new(isa, Entry::Effect, RATE, settings, pluck())
    }

    /// The synth, holding `notes` keys.
    pub fn synth(isa: Isa, hz: f64, settings: &str, notes: u8) -> Self {
        let mut work = Self::new(isa, Entry::Instrument, hz, settings, vec![0.0; FRAMES]);
        for note in 0..notes {
            work.rack.midi(Message::note_on(0, 45 + 2 * note, 100), &mut ());
        }
        work
    }

    /// A rack that has played a note, and whose tails have ended.
    pub fn idle(isa: Isa, settings: &str) -> Self {
        let mut work = Self::synth(isa, RATE, settings, 1);
        work.pass();
        work.rack.midi(Message::note_off(0, 45), &mut ());
        while !work.rack.is_quiet() {
            work.pass();
        }
        work
    }

    /// Nanoseconds per frame over one pass, in blocks of 128.
    pub fn pass(&mut self) -> f64 {
        let (mut left, mut right) = ([0.0; 128], [0.0; 128]);
        let start = Instant::now();
        for block in self.input.chunks_exact(left.len()) {
            left.copy_from_slice(block);
            right.copy_from_slice(block);
            self.rack.process(&mut left, &mut right, &mut self.analyser);
            black_box((&left, &right));
        }
        start.elapsed().as_nanos() as f64 / FRAMES as f64
    }

    /// The nanoseconds that each of `count` blocks of 64 frames takes.
    pub fn blocks(mut self, count: usize) -> Vec<f64> {
        let time = |_| {
            let (mut left, mut right) = ([0.0; 64], [0.0; 64]);
            let start = Instant::now();
            self.rack.process(&mut left, &mut right, &mut ());
            black_box((&left, &right));
            start.elapsed().as_nanos() as f64
        };
        (0..count).map(time).collect()
    }
}
