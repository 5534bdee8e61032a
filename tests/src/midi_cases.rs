//! Short performances that use MIDI's channels and standard messages, each with its right result.
//! The command line, both plugin formats and the FPGA twin all play them.

use gatefold_dsp::Message;
use gatefold_dsp::param::note_hz;

use crate::Event;
use crate::measure::{cents, db, frequency, rms, tone};

/// The patch that the results are for: one steady oscillator, in the centre.
pub const SETTINGS: &str = "synth.osc1_wave=triangle synth.osc2_level=0 synth.cutoff=20000 \
    synth.filter_envelope=0 synth.amp_sustain=100 synth.amp_release=5 synth.spread=0";
/// The length of a case's step.
pub const STEP_SECONDS: f64 = 0.125;
/// The steps in each case.
pub const STEPS: usize = 3;

/// The second half of each step, when all has settled.
struct Heard<'a> {
    steps: [&'a [f32]; STEPS],
    rate: f64,
}

impl Heard<'_> {
    fn level(&self, step: usize, note: u8) -> f64 {
        tone(self.steps[step], note_hz(note.into()), self.rate).norm()
    }

    fn has(&self, step: usize, note: f64) -> bool {
        let (samples, hz) = (self.steps[step], note_hz(note));
        tone(samples, hz, self.rate).norm() > 0.02
            && cents(frequency(samples, hz, self.rate), hz).abs() < 1.0
    }

    fn falls_by(&self, step: usize, decibels: f64) -> bool {
        (db(rms(self.steps[0]) / rms(self.steps[step])) - decibels).abs() < 0.3
    }
}

/// A performance.
pub struct Case {
    /// What is right.
    pub name: &'static str,
    /// The messages at the start of each step.
    pub steps: [Vec<Message>; STEPS],
    is_right: fn(&Heard) -> bool,
}

impl Case {
    /// Its length at a rate.
    pub fn frames(rate: f64) -> usize {
        (STEPS as f64 * STEP_SECONDS * rate) as usize
    }

    /// Its messages, by frame.
    pub fn events(&self, rate: f64) -> Vec<(usize, Event)> {
        let frame = |step: usize| (step as f64 * STEP_SECONDS * rate) as usize;
        let steps = self.steps.iter().enumerate();
        // Each has a frame of its own, since VST3 keeps no order within one.
        steps
            .flat_map(|(step, all)| (frame(step)..).zip(all.iter().copied().map(Event::Midi)))
            .collect()
    }

    /// Fails unless `left` is the right result.
    #[track_caller]
    pub fn check(&self, left: &[f32], rate: f64) {
        let frame = |step: f64| (step * STEP_SECONDS * rate) as usize;
        let steps = [0.0, 1.0, 2.0].map(|step| &left[frame(step + 0.5)..frame(step + 1.0)]);
        assert!(rms(steps[0]) > 0.01 && (self.is_right)(&Heard { steps, rate }), "{}", self.name);
    }
}

/// The messages that set a registered parameter's high byte.
pub fn registered(channel: u8, number: u8, value: u8) -> Vec<Message> {
    [(101, 0), (100, number), (6, value)]
        .map(|(cc, data)| Message::control(channel, cc, data))
        .into()
}

/// Every case.
pub fn all() -> Vec<Case> {
    let (on, off, cc) =
        (|channel, key| Message::note_on(channel, key, 127), Message::note_off, Message::control);
    let full_bend = |channel| vec![Message::bend(channel, 16_383)];
    let case = |name, steps, is_right| Case { name, steps, is_right };
    vec![
        case(
            "a note outlasts the same key on another channel",
            [vec![on(0, 60), on(1, 60)], vec![off(1, 60)], vec![off(0, 60)]],
            |heard| heard.has(1, 60.0) && rms(heard.steps[2]) == 0.0,
        ),
        case(
            "a key struck twice needs two releases",
            [vec![on(0, 60)], vec![on(0, 60), off(0, 60)], vec![off(0, 60)]],
            |heard| heard.has(1, 60.0) && rms(heard.steps[2]) == 0.0,
        ),
        case(
            "a bend range of 12 bends an octave",
            [[registered(0, 0, 12), vec![on(0, 69)]].concat(), vec![], full_bend(0)],
            |heard| heard.has(1, 69.0) && heard.level(2, 81) > 0.02 && heard.level(2, 71) < 0.002,
        ),
        case(
            "fine and coarse tuning add up",
            [vec![on(3, 69)], [registered(3, 1, 96), registered(3, 2, 61)].concat(), vec![]],
            |heard| heard.has(0, 69.0) && heard.has(2, 66.5),
        ),
        case(
            "an MPE bend moves one note by 48 semitones",
            [[registered(0, 6, 15), vec![on(1, 57), on(2, 64)]].concat(), full_bend(2), vec![]],
            |heard| heard.has(2, 57.0) && heard.has(2, 112.0) && heard.level(2, 64) < 0.002,
        ),
        case(
            "volume, and then expression, at 32 take off 24 dB",
            [vec![on(0, 69)], vec![cc(0, 7, 32)], vec![cc(0, 7, 127), cc(0, 11, 32)]],
            |heard| heard.falls_by(1, 23.95) && heard.falls_by(2, 23.95),
        ),
        case(
            "sostenuto holds only the keys that were down",
            [vec![on(0, 69), cc(0, 66, 127)], vec![off(0, 69), on(0, 74)], vec![off(0, 74)]],
            |heard| heard.has(1, 74.0) && heard.has(2, 69.0) && heard.level(2, 74) < 0.002,
        ),
        case(
            "a pedal and a bend act on their own channel alone",
            [
                vec![on(0, 69), on(1, 74), cc(1, 64, 127)],
                vec![off(0, 69), off(1, 74)],
                full_bend(0),
            ],
            |heard| heard.level(1, 69) < 0.002 && heard.has(2, 74.0),
        ),
    ]
}
