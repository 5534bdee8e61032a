//! Plays a case through the documented API, and hashes what comes out.

use gatefold_dsp::{Entry, Listener, Message, Param, Patch, Rack, Sample, SampleRate};

use crate::cases::Case;
use crate::input::Input;
use crate::performance::{self, Event, SECTIONS, TAIL};

const BLOCK: usize = 250;
const ONE: f32 = (1 << 24) as f32;

pub struct Recording {
    /// Of each section's audio and MIDI.
    pub hashes: [u32; SECTIONS.len()],
    /// Whether it rose above −60 dBFS or, with no audio path, played notes.
    pub sounded: bool,
    /// Whether the tail ended in exact silence, and sound followed.
    pub woke: bool,
}

#[derive(Default)]
struct Output {
    hash: u64,
    peak: f32,
    notes: usize,
    /// The frames since the last that was not silent.
    silence: u64,
}

impl Output {
    fn add(&mut self, word: u64) {
        let mixed = (self.hash ^ word).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.hash = mixed ^ mixed >> 29;
    }

    fn frame(&mut self, bits: [u32; 2], level: f32) {
        self.add(u64::from(bits[0]) << 32 | u64::from(bits[1]));
        self.peak = self.peak.max(level);
        self.silence = if bits == [0; 2] { self.silence + 1 } else { 0 };
    }
}

impl Listener for Output {
    fn midi(&mut self, time: u64, message: Message) {
        self.add(message.bytes().iter().fold(time, |word, &byte| word << 8 | u64::from(byte)));
        self.notes += usize::from(message.pressed().is_some());
    }
}

/// Whether the change from `before` to `after` made the first release's synth click or jump in level.
fn clicked(before: &Patch, after: &Patch) -> bool {
    const FADED: [&str; 4] =
        ["synth.osc1_wave", "synth.osc2_wave", "synth.filter_type", "synth.filter_slope"];
    let mode = Param::named("synth.mode");
    FADED.map(Param::named).into_iter().any(|param| before.get(param) != after.get(param))
        || before.get(mode) == 0.0 && after.get(mode) != 0.0
}

/// The pedal now holds the sequencer's keys, and a key that the pattern strikes too needs two releases.
fn meets_the_sequencer(patch: &Patch, message: Message) -> bool {
    let mut notes =
        (1..=16).map(|step| patch.get(Param::named(&format!("sequencer.step{step}_note"))));
    let plays_along = patch.get(Param::named("sequencer.keys")) != 0.0;
    message.bytes().starts_with(&[0xB0, 64])
        || plays_along
            && message.pressed().is_some_and(|(key, _)| notes.any(|it| it == f64::from(key)))
}

impl Recording {
    /// Events that change the latency are left out. If `is_steady`, so are the others
    /// whose result has been corrected.
    pub fn of(case: &Case, rate: u32, is_steady: bool) -> Self {
        let sequencer = Param::named("sequencer.on");
        let has_sequencer = case.patch.get(sequencer) != 0.0 || case.switches.contains(&sequencer);
        let mut rack = Rack::new(case.entry, SampleRate::new(rate.into()).unwrap(), &case.patch);
        let mut input = Input::new(&case.name, rate, case.peak);
        let mut outputs: [Output; SECTIONS.len()] = Default::default();
        for (index, section) in performance::of(case).into_iter().enumerate() {
            let (output, start) = (&mut outputs[index], rack.time());
            let mut input = (index != TAIL && case.peak != 0).then_some(&mut input);
            let events = section.events.into_iter().map(|(time, event)| (time, Some(event)));
            for (time, event) in events.chain([(section.length, None)]) {
                let frame = start + u64::from(time) * u64::from(rate) / 1_000_000;
                while rack.time() < frame {
                    let length = BLOCK.min((frame - rack.time()) as usize);
                    let mut frames = [[0; 2]; BLOCK];
                    if let Some(input) = &mut input {
                        frames[..length].fill_with(|| input.next());
                    }
                    let process = if case.integers { integers } else { floats };
                    process(&mut rack, &frames, length, output);
                }
                let (before, latency) = (rack.patch().clone(), rack.latency());
                match event {
                    Some(Event::Midi(message))
                        if is_steady && has_sequencer && meets_the_sequencer(&before, message) => {}
                    Some(Event::Midi(message)) => rack.midi(message, output),
                    Some(Event::Set(param, value)) => rack.set(param, value),
                    Some(Event::Transport(transport)) => rack.transport(&transport),
                    None => {}
                }
                if rack.latency() != latency || is_steady && clicked(&before, rack.patch()) {
                    rack.load(&before);
                }
            }
        }
        let has_sound = |output: &Output| match case.entry {
            Entry::Shuffle => output.notes > 0,
            _ => output.peak > 0.001,
        };
        Self {
            hashes: outputs.each_ref().map(|output| (output.hash >> 32) as u32),
            sounded: outputs.iter().any(has_sound),
            woke: outputs[TAIL].silence > u64::from(rate / 10) && has_sound(&outputs[TAIL + 1]),
        }
    }
}

fn integers(rack: &mut Rack, input: &[[i32; 2]; BLOCK], length: usize, output: &mut Output) {
    let mut frames = input.map(|[left, right]| [Sample::from_bits(left), Sample::from_bits(right)]);
    rack.process_frames(&mut frames[..length], output);
    for [left, right] in &frames[..length] {
        let (left, right) = (left.to_bits(), right.to_bits());
        output.frame([left as u32, right as u32], (left as f32 / ONE).abs());
    }
}

fn floats(rack: &mut Rack, input: &[[i32; 2]; BLOCK], length: usize, output: &mut Output) {
    let [mut left, mut right] = [0, 1].map(|side| input.map(|frame| frame[side] as f32 / ONE));
    rack.process(&mut left[..length], &mut right[..length], output);
    for (left, right) in left.iter().zip(&right).take(length) {
        output.frame([left.to_bits(), right.to_bits()], left.abs());
    }
}
