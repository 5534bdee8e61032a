//! The engine, clock by clock, as `engine_types.vhd` and `engine_datapath.vhd` describe it.

use std::collections::{HashMap, VecDeque};

use gatefold_dsp::blocks::{Inputs, Moment};
use gatefold_dsp::word::{ONE, Scalar, Word};
use gatefold_dsp::{Param, Rack};
use gatefold_export::compiler::{FIRST_LOOKUP, Input, Program};

/// What a rack's modules see at its next frame.
pub fn moment(rack: &Rack, note: Option<u8>) -> Moment<'_> {
    let rate = rack.registers().rate();
    Moment {
        registers: rack.registers(),
        clock: rack.clock(),
        time: rack.time(),
        smoothing: rate.smoothing(),
        fade_step: rate.fade_step(),
        note,
        zones: Default::default(),
        whole_frame_steps: false,
    }
}

pub struct Machine {
    pub program: Program,
    /// What each lookup's code answers.
    pub lookups: [Scalar; 64],
    memory: Vec<Scalar>,
    lines: HashMap<i32, Scalar>,
    registers: HashMap<&'static str, gatefold_dsp::param::Register>,
    /// The delay memory may be used on one clock in this many.
    turns: usize,
}

/// An instruction that has read `a` and `b`.
#[derive(Clone, Copy)]
struct Issued {
    word: i64,
    a: Scalar,
    b: Scalar,
    c: Scalar,
}

fn field(word: i64, index: u32) -> usize {
    (word >> (12 * (3 - index)) & 0xFFF) as usize
}

impl Machine {
    pub fn new(program: Program, turns: usize) -> Self {
        let mut memory: Vec<_> = program.memory.iter().map(|word| Scalar::of(*word)).collect();
        // Nothing may count on what the cells and the temporaries power up with.
        let written = program.code.iter().filter(|word| *word >> 48 & 15 < 12);
        written.for_each(|word| memory[field(*word, 0)] = Scalar::of(0x5EED_1234));
        memory.resize(memory.len() + 16 * program.bank_words, Scalar::of(-77));
        let registers = Param::all().flat_map(|param| param.spec().registers);
        let registers = registers.map(|register| (register.name, *register)).collect();
        Self {
            program,
            lookups: [Scalar::of(0); 64],
            memory,
            lines: HashMap::new(),
            registers,
            turns,
        }
    }

    pub fn output(&self, index: usize) -> Scalar {
        self.memory[self.program.linkages[0].outputs[index]]
    }

    fn locate(&self, address: usize, bank: usize) -> usize {
        match bank {
            1.. if address < self.program.bank_words => {
                self.program.memory.len() + (bank - 1) * self.program.bank_words + address
            }
            _ => address,
        }
    }

    /// The instruction on each clock of a routine.
    fn clocks(&self, routine: usize) -> Vec<Option<i64>> {
        let mut clocks = Vec::new();
        for &word in &self.program.code[self.program.linkages[0].entries[routine]..] {
            clocks.push(Some(word));
            match word >> 53 {
                7 => break,
                pause => clocks.extend((0..pause).map(|_| None)),
            }
        }
        clocks
    }

    pub fn call(&mut self, routine: usize, bank: usize, moment: &Moment, ports: &[Scalar]) {
        let (mut pipeline, mut carry) = (VecDeque::from([None; 4]), None);
        for (now, word) in self.clocks(routine).into_iter().chain([None; 4]).enumerate() {
            pipeline.push_front(word.map(|word| {
                let [a, b] = [1, 2].map(|index| self.memory[self.locate(field(word, index), bank)]);
                assert!(
                    !matches!(word >> 48 & 15, 11 | 12) || now % self.turns == 0,
                    "out of turn"
                );
                Issued { word, a, b, c: a }
            }));
            if let Some(Issued { word, c, .. }) = &mut pipeline[3] {
                let address = field(*word, 3);
                *c = match self.program.inputs.get(address) {
                    _ if *word >> 52 & 1 == 0 => self.memory[self.locate(address, bank)],
                    Some(Input::Port(port)) => ports[*port],
                    Some(Input::Register(name)) => moment.read(self.registers[name]),
                    Some(Input::Signal(signal)) => moment.signal(*signal),
                    _ => self.lookups[address - FIRST_LOOKUP],
                };
            }
            let last_carry = carry.take();
            let Some(Issued { word, a, b, c }) = pipeline.pop_back().flatten() else { continue };
            let low_30 = Scalar::of(ONE - 1);
            let result = match word >> 48 & 15 {
                0 => c + a * b,
                1 => c - a * b,
                2 => c + a.times(b),
                3 => c - a.times(b),
                4 => c + a.times(b.octave()),
                5 => a.pick(b, c),
                6 => (a * b).min(c),
                7 => (a * b).max(c),
                8 => {
                    let sum = c + ((a * b) & low_30);
                    carry = Some(sum >> 30);
                    sum & low_30
                }
                9 => c + a.times(b) + last_carry.expect("a carry from the clock before"),
                10 => c + b * a.top_bit(),
                11 if b.may_be_set() => c,
                11 => self.lines[&a.0],
                12 => {
                    self.lines.insert(a.0, b.up(2).down(2));
                    continue;
                }
                _ => continue,
            };
            let address = self.locate(field(word, 0), bank);
            self.memory[address] = result;
        }
    }
}
