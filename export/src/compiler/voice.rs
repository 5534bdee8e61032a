//! The studio voice's routines: its own methods, on traced words.

use std::rc::Rc;

use gatefold_dsp::Module;
use gatefold_dsp::SampleRate;
use gatefold_dsp::blocks::{Inputs, Signal};
use gatefold_dsp::param::{CONTROL_PERIOD, Register, SEMITONE};
use gatefold_dsp::synth::studio::channel::Slot;
use gatefold_dsp::synth::studio::expression::{
    Controls, LOOKUPS, Touch, bend_of, swing_step, wheel_of,
};
use gatefold_dsp::synth::studio::inputs::smoother_of;
use gatefold_dsp::synth::studio::modulation::SharedModulation;
use gatefold_dsp::synth::studio::motion::Motion;
use gatefold_dsp::synth::studio::note::{Extra, Key, Note};
use gatefold_dsp::synth::studio::registers::WHEELS;
use gatefold_dsp::synth::studio::structure::Structure;
use gatefold_dsp::word::{State, Word, flag, state};

use super::routine::{Cells, Place, Routine, Source, Trace};
use super::{Settings, Traced, Unit};

/// The ports after the key's words, in the order of `note_runner.vhd`.
const WAKING: usize = Key::<Traced>::WORDS;
const FIRST_TOUCH: usize = WAKING + 1;
const PORTS: usize = FIRST_TOUCH + 4;

/// What a lookup adds to a slot of the channel table, as `note_runner.vhd` reads it. With neither,
/// the word is the note's manager's.
pub const OWN_CHANNEL: u8 = 0x10;
/// The word is the lead channel's.
pub const LEAD_CHANNEL: u8 = 0x20;
/// The tuning's pitch of the key, and at the next code that of its origin.
pub const KEY_PITCH: u8 = 0x30;

state! {
    /// All that a note has for itself. Folding leaves the words that its patch uses.
    struct Bank<W> {
        note: Note<W>,
        motion: Motion<W>,
        extra: Extra<W>,
    }
}

/// In the order of `note_routine` in `studio_types.vhd`. One `Smooth` for the frames
/// on which no smoother steps comes last, and then one for each of the others.
#[derive(Clone, Copy)]
pub enum Part {
    /// Zeroes the shared modulation.
    StartUp,
    /// Zeroes a note.
    Clear,
    /// Settles the smoothers.
    Settle,
    /// Updates the shared modulation.
    Modulate,
    /// Updates a note.
    Update,
    /// Plays a frame of a note.
    Play,
    /// Moves the shared ramps on by a frame.
    Advance,
    /// Steps this frame's smoothers, and zeroes the sum of the notes.
    Smooth,
}

/// The voice, compiled for one patch.
pub struct Voice {
    /// Its routines.
    pub unit: Rc<Unit>,
    /// The routine that smooths on each frame of the control period.
    pub turns: [usize; CONTROL_PERIOD],
}

/// Where the voice's state is.
struct Layout<'a> {
    settings: Settings<'a>,
    structure: Structure,
    /// A lone note is in the centre.
    is_alone: bool,
    shared: Place<SharedModulation<Traced>>,
    bank: Place<Bank<Traced>>,
    /// A register that cannot move has no smoother.
    smoothers: Vec<(Register, Place<Traced>)>,
}

struct VoiceInputs<'a> {
    settings: Settings<'a>,
    smoothed: Vec<(u16, Traced)>,
}

impl Inputs<Traced> for VoiceInputs<'_> {
    fn read(&self, register: Register) -> Traced {
        let smoothed = self.smoothed.iter().find(|(address, _)| *address == register.address);
        smoothed.map_or_else(|| self.settings.read(register), |(_, value)| *value)
    }

    fn rate(&self) -> SampleRate {
        self.settings.rate()
    }

    fn signal(&self, signal: Signal) -> Traced {
        self.settings.signal(signal)
    }
}

fn turn_of(register: Register) -> Option<usize> {
    smoother_of(register).map(|(_, turn)| turn)
}

impl Layout<'_> {
    fn inputs(&self, trace: &Trace) -> VoiceInputs<'_> {
        let smoothed = self.smoothers.iter().map(|(each, place)| (each.address, trace.get(*place)));
        VoiceInputs { settings: self.settings, smoothed: smoothed.collect() }
    }

    fn target(&self, register: Register) -> Traced {
        let lookup = |slot: Slot| Traced::lookup(LEAD_CHANNEL | slot as u8);
        match WHEELS.iter().position(|wheel| wheel.address == register.address) {
            Some(0) => bend_of(lookup(Slot::Bend)),
            Some(_) => wheel_of(lookup(Slot::Wheel)),
            None => self.settings.read(register),
        }
    }

    fn key(&self) -> Key<Traced> {
        let mut key = Key::from_fn(Traced::port);
        for (pitch, code) in [&mut key.pitch, &mut key.origin].into_iter().zip(KEY_PITCH..) {
            *pitch = match self.settings.registers.tuning().is_equal() {
                true => Traced::of(-60 * SEMITONE) + *pitch * Traced::of(SEMITONE),
                false => Traced::lookup(code),
            };
        }
        if self.is_alone {
            key.pan = Traced::of(0);
        }
        key
    }

    /// Zeros, but for the words that waking makes constants whatever they held.
    /// Nothing reads those before then.
    fn first(&self, trace: &mut Trace) {
        let inputs = self.inputs(trace);
        trace.change(self.shared, |shared| {
            shared.follow(&inputs);
            shared.update(&inputs, &self.structure, flag(true));
            for word in shared.words() {
                *word = Traced::of(word.constant().unwrap_or(0));
            }
        });
        trace.set(self.bank, State::zeroed());
    }

    fn settle(&self, trace: &mut Trace) {
        for (register, place) in &self.smoothers {
            trace.set(*place, self.target(*register));
        }
    }

    fn modulate(&self, trace: &mut Trace) {
        let inputs = self.inputs(trace);
        trace.change(self.shared, |shared| {
            shared.update(&inputs, &self.structure, Traced::port(WAKING));
        });
    }

    fn smooth(&self, trace: &mut Trace, turn: Option<usize>) {
        for (register, place) in self.smoothers.iter().filter(|(each, _)| turn_of(*each) == turn) {
            let step =
                if register.address == WHEELS[0].address { swing_step } else { Word::rc_step };
            let value = step(trace.get(*place), self.target(*register), self.settings.smoothing());
            trace.set(*place, value);
        }
        trace.change(Cells::OUTPUTS, |outputs| outputs[..2].fill(Traced::of(0)));
    }

    fn update(&self, trace: &mut Trace) {
        let (inputs, shared) = (self.inputs(trace), trace.get(self.shared));
        let controls = Controls::from_fn(|word| {
            let (slot, is_own) = LOOKUPS[word];
            Traced::lookup(if is_own { OWN_CHANNEL } else { 0 } | slot as u8)
        });
        // The words after the ports are a host's.
        let touch = Touch::from_fn(|word| match FIRST_TOUCH + word {
            port @ ..PORTS => Traced::port(port),
            _ => Traced::of(0),
        });
        let done = trace.change(self.bank, |Bank { note, motion, extra }| {
            let moving = Some((motion, &controls, &touch));
            note.update(&inputs, (&shared, &self.structure), &self.key(), moving, Some(extra))
        });
        trace.change(Cells::OUTPUTS, |[.., flag]| *flag = done);
    }

    fn play(&self, trace: &mut Trace) {
        let (inputs, shared) = (self.inputs(trace), trace.get(self.shared));
        let mut sides = [Traced::of(0); 2];
        trace.change(self.bank, |Bank { note, extra, .. }| {
            let play = if self.structure.is_high { Note::play::<2> } else { Note::play::<1> };
            play(note, &inputs, (&shared, &self.structure), (extra, self.key().pan), 1, &mut sides);
        });
        trace.change(Cells::OUTPUTS, |[left, right, _]| {
            (*left, *right) = (*left + sides[0], *right + sides[1]);
        });
    }

    fn advance(&self, trace: &mut Trace) {
        let inputs = self.inputs(trace);
        trace.change(self.shared, |shared| {
            shared.follow(&inputs);
            shared.advance(1);
        });
    }
}

impl Voice {
    /// Compiles it for so many `notes`, on an engine that shares the delay memory in `turns`.
    pub fn compile(settings: Settings, notes: u32, turns: u32) -> Self {
        let mut cells = Cells::new();
        let (shared, bank) = (cells.place(), cells.place());
        let registers = Module::Synth.params().flat_map(|param| param.spec().registers).copied();
        let moving =
            registers.filter(|each| turn_of(*each).is_some() && (settings.moves)(each.address));
        let smoothers = moving.chain(WHEELS).map(|register| (register, cells.place())).collect();
        let (structure, is_alone) = (Structure::of(settings.registers), notes == 1);
        let layout = &Layout { settings, structure, is_alone, shared, bank, smoothers };

        let mut busy: Vec<_> = layout.smoothers.iter().map(|(each, _)| turn_of(*each)).collect();
        busy.push(None);
        busy.sort_unstable();
        busy.dedup();
        let parts =
            [Layout::settle, Layout::modulate, Layout::update, Layout::play, Layout::advance];
        let parts =
            parts.map(|part| Box::new(move |trace: &mut Trace| part(layout, trace)) as Routine);
        let smooths = busy
            .iter()
            .map(|&turn| Box::new(move |trace: &mut Trace| layout.smooth(trace, turn)) as Routine);
        let source = Source {
            cells: cells.count(),
            banked: bank.cells(),
            ports: PORTS,
            first: Box::new(|trace| layout.first(trace)),
            setup: vec![
                Box::new(|trace| trace.set(shared, State::zeroed())),
                Box::new(|trace| trace.set(bank, State::zeroed())),
            ],
            routines: parts.into_iter().chain(smooths).collect(),
        };
        let routine = |turn| busy.iter().position(|each| *each == Some(turn)).unwrap_or(0);
        Self {
            unit: Rc::new(Unit::compile(&source, turns)),
            turns: std::array::from_fn(|turn| Part::Smooth as usize + routine(turn)),
        }
    }

    /// The most clocks that a call of `part` takes.
    pub fn clocks(&self, part: Part) -> u32 {
        match part {
            Part::Smooth => {
                self.turns.iter().fold(0, |most, turn| most.max(self.unit.clocks(*turn)))
            }
            _ => self.unit.clocks(part as usize),
        }
    }
}
