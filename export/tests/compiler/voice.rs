use gatefold_dsp::blocks::Moment;
use gatefold_dsp::synth::studio::channel::Slot;
use gatefold_dsp::synth::studio::expression::LOOKUPS;
use gatefold_dsp::synth::studio::keyboard::{Keyboard, NOTES};
use gatefold_dsp::synth::studio::structure::Structure;
use gatefold_dsp::word::{Scalar, State, Word, flag};
use gatefold_dsp::{Entry, Message, Module, Param, Patch, Rack, Sample};
use gatefold_export::compiler::voice::{KEY_PITCH, LEAD_CHANNEL, OWN_CHANNEL, Part, Voice};
use gatefold_export::compiler::{Program, Settings};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{patch, rate};

use crate::machine::{Machine, moment};
use crate::{addresses, any_value, randomise, seeds};

const RATE: f64 = 8000.0;

fn compile(patch: &Patch, moving: &[Param]) -> Voice {
    let moving = addresses(moving);
    let (registers, moves) = (&patch.compile(rate(RATE)), &|address| moving.contains(&address));
    Voice::compile(Settings { registers, moves }, NOTES as u32, 1)
}

/// `note_runner.vhd`.
struct Runner {
    voice: Voice,
    machine: Machine,
    keyboard: Keyboard,
    running: bool,
}

impl Runner {
    fn call(&mut self, routine: usize, note: usize, moment: &Moment) {
        let mut state = self.keyboard.states[note];
        let mut key = state.take_key(note, moment.registers.tuning());
        let (mut controls, mut touch) = self.keyboard.expression(note);
        let mut ports = key.words().to_vec();
        ports[..2].copy_from_slice(&[state.key.note, state.origin].map(|it| Scalar::of(it.into())));
        ports.push(flag(!self.running));
        ports.extend_from_slice(touch.words());

        let lookups = &mut self.machine.lookups;
        for (word, (slot, is_own)) in controls.words().iter().zip(LOOKUPS) {
            lookups[usize::from(if is_own { OWN_CHANNEL } else { 0 } | slot as u8)] = *word;
        }
        for slot in [Slot::Bend, Slot::Wheel] {
            let word = self.keyboard.channels.get(self.keyboard.lead, slot);
            lookups[usize::from(LEAD_CHANNEL | slot as u8)] = Scalar::of(word.into());
        }
        lookups[usize::from(KEY_PITCH)..][..2].copy_from_slice(&[key.pitch, key.origin]);
        self.machine.call(routine, note, moment, &ports);
    }

    fn play(&mut self, note: usize, moment: &Moment) {
        let pending = self.keyboard.states[note].pending;
        if pending.fresh {
            self.call(Part::Clear as usize, note, moment);
        }
        if pending.due || moment.is_tick() {
            self.call(Part::Update as usize, note, moment);
            self.keyboard.states[note].take_key(note, moment.registers.tuning());
            self.keyboard.states[note].awake = !self.machine.output(2).may_be_set();
        }
        if self.keyboard.states[note].awake {
            self.call(Part::Play as usize, note, moment);
        }
    }

    fn frame(&mut self, moment: &Moment) -> [i32; 2] {
        let awake = |runner: &Self| -> Vec<_> {
            (0..NOTES).filter(|note| runner.keyboard.states[*note].awake).collect()
        };
        let mut frame = [0; 2];
        if !awake(self).is_empty() {
            if !self.running {
                self.call(Part::Settle as usize, 0, moment);
            }
            if !self.running || moment.is_tick() {
                self.call(Part::Modulate as usize, 0, moment);
            }
            self.call(self.voice.turns[moment.offset()], 0, moment);
            awake(self).into_iter().for_each(|note| self.play(note, moment));
            frame = [0, 1].map(|side| self.machine.output(side).0);
        }
        self.call(Part::Advance as usize, 0, moment);
        self.running = !awake(self).is_empty();
        frame
    }
}

#[test]
fn the_voice_gives_the_racks_samples_whatever_is_folded() {
    let (cases, mut sounded) = (seeds(120), 0);
    for seed in cases.clone() {
        let (random, mut patch) = (&mut Random::new(seed), Patch::default());
        let mut moving = randomise(&mut patch, &[Module::Synth], random);
        // The switch and the level are not the voice's own.
        moving.retain(|param| !["synth.on", "synth.level"].contains(&param.key()));
        // Hardware is built for one structure.
        moving.retain(|param| !addresses(&[*param]).into_iter().any(Structure::depends_on));
        patch.set_nearest(Param::named("synth.level"), 0.0);
        patch.set_nearest(Param::named("synth.amp_release"), 10.0);

        let voice = compile(&patch, &moving);
        let machine = Machine::new(Program::link(&[&voice.unit], true), 1);
        let mut runner =
            Runner { voice, machine, keyboard: Keyboard::new(Default::default()), running: false };
        let (mut rack, mut loudest) = (Rack::new(Entry::Instrument, rate(RATE), &patch), 0);
        runner.call(Part::StartUp as usize, 0, &moment(&rack, None));
        for time in 0..1500 {
            let (key, data) = (48 + 7 * random.below(3) as u8, random.below(128) as u8);
            let channel = random.below(2) as u8;
            let message = match random.below(200) {
                _ if matches!(time % 500, 300 | 301) => {
                    Some(Message::control(time as u8 % 2, Message::ALL_NOTES_OFF, 0))
                }
                _ if time % 500 > 300 => None,
                0..3 => Some(Message::note_on(channel, key, data)),
                3 => Some(Message::note_off(channel, key)),
                4 => Some(Message::bend(channel, 128 * u16::from(data))),
                5 => Some(Message::control(channel, [1, 2, 7, 10, 11, 67][random.below(6)], data)),
                12 => Some(Message::pressure(channel, data)),
                6..12 if !moving.is_empty() => {
                    let param = moving[random.below(moving.len())];
                    rack.set(param, any_value(param, random));
                    None
                }
                _ => None,
            };
            if let Some(message) = message {
                rack.midi(message, &mut ());
                runner.keyboard.message(rack.registers(), message);
            }
            let (frame, mut frames) = (runner.frame(&moment(&rack, None)), [[Sample::ZERO; 2]]);
            rack.process_frames(&mut frames, &mut ());
            assert_eq!(frame, frames[0].map(Sample::to_bits), "seed {seed}, frame {time}");
            loudest = loudest.max(frame[0].abs());
        }
        sounded += usize::from(loudest > 100);
    }
    assert!(sounded > cases.count() / 2, "only {sounded} patches sounded");
}

#[test]
fn a_feature_that_is_off_takes_no_clocks() {
    let cost = |settings: &str| {
        let voice = compile(&patch(settings), &[]);
        let code = Program::link(&[&voice.unit], true).code;
        (voice.clocks(Part::Play), code.iter().filter(|word| **word != 0).count())
    };
    let plain = "synth.osc2_level=0 synth.filter_slope=12";
    for feature in
        ["osc2_level=50", "sub_level=50", "noise_level=50", "filter_slope=24", "osc1_wave=pulse"]
    {
        // A small feature may fit in clocks that the rest spends waiting.
        let (without, with) = (cost(plain), cost(&format!("{plain} synth.{feature}")));
        assert!(without.0 <= with.0 && without.1 < with.1, "{feature}: {without:?}, {with:?}");
    }
}
