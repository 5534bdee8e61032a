//! Gives every word an address, and packs the units that share an engine into its program.

use std::collections::HashMap;

use gatefold_dsp::blocks::Signal;

use super::Unit;
use super::routine::{Cell, Cells};
use super::schedule::Scheduled;
use super::select::{Operand, Operation};
use super::trace::Input;

/// The width of an instruction; `decode` in `engine_types.vhd` has the fields.
pub const INSTRUCTION_BITS: u32 = 56;
const ADDRESS_BITS: u32 = 12;
/// An input from here up is a lookup.
pub const FIRST_LOOKUP: usize = 1 << (ADDRESS_BITS - 1);
const LOOKUPS: usize = 64;
/// The most clocks that an instruction can wait after its issue.
const LONGEST_PAUSE: usize = 6;
/// The pause that ends a routine.
const LAST: usize = 7;

/// What a unit's runner has to know.
#[derive(Clone, Debug)]
pub struct Linkage {
    /// Where each routine starts.
    pub entries: Vec<usize>,
    /// The addresses of its outputs.
    pub outputs: Vec<usize>,
    /// The inputs that are its ports.
    pub ports: std::ops::Range<usize>,
}

/// What an engine holds at power-up.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The instructions.
    pub code: Vec<i64>,
    /// The first bank, and then the shared cells, the temporaries and the constants.
    pub memory: Vec<i32>,
    /// The words in a bank.
    pub bank_words: usize,
    /// The ports of every unit in turn, and then the registers and signals.
    pub inputs: Vec<Input>,
    /// One for each unit.
    pub linkages: Vec<Linkage>,
    /// Whether it adds to wide sums.
    pub has_sums: bool,
    /// Whether it takes logarithms.
    pub has_top_bit: bool,
    /// Whether it uses the delay memory.
    pub has_lines: bool,
}

/// The temporary of each instruction whose result has no cell, and how many there are.
fn temporaries(routine: &Scheduled) -> (Vec<usize>, usize) {
    let issued = routine.order.iter().enumerate().filter_map(|(now, slot)| Some((now, (*slot)?)));
    let mut last_read = vec![0; routine.code.len()];
    for (now, index) in issued.clone() {
        for operand in routine.code[index].operands {
            if let Operand::Result(source) = operand {
                last_read[source] = now;
            }
        }
    }
    // For each temporary, the clock on which its last reader is issued.
    let (mut chosen, mut needed_until) = (vec![0; routine.code.len()], Vec::new());
    for (now, index) in issued.filter(|(_, index)| routine.code[*index].cell.is_none()) {
        chosen[index] = needed_until.iter().take_while(|until| **until > now).count();
        needed_until.resize(needed_until.len().max(chosen[index] + 1), 0);
        needed_until[chosen[index]] = last_read[index];
    }
    (chosen, needed_until.len())
}

/// The place of `item` in `list` at or after `from`. It is added if it is not there.
fn place_of<T: PartialEq>(list: &mut Vec<T>, from: usize, item: T) -> usize {
    let place = from + list[from..].iter().take_while(|known| **known != item).count();
    if place == list.len() {
        list.push(item);
    }
    place
}

/// Where the words of one unit are.
struct Map<'a> {
    cells: &'a HashMap<Cell, usize>,
    first_port: usize,
    first_temporary: usize,
    first_constant: usize,
}

impl Program {
    /// The most words in a program, and in its memory.
    pub const MOST_WORDS: usize = 1 << ADDRESS_BITS;

    /// Only the first unit may have banks. It has more than one if `is_banked`.
    pub fn link(units: &[&Unit], is_banked: bool) -> Self {
        let banked = units.first().map_or(0, |unit| unit.banked.len());
        let bank_words = if is_banked { banked.next_power_of_two() } else { banked };
        let mut free = bank_words..;
        let addresses = units.iter().map(|unit| -> HashMap<_, _> {
            let shared = unit.shared.iter().copied().zip(&mut free);
            unit.banked.iter().copied().zip(0..).chain(shared).collect()
        });
        let addresses: Vec<_> = addresses.collect();
        let routines = || units.iter().flat_map(|unit| &unit.routines);
        let first_temporary = free.start;
        let first_constant =
            first_temporary + routines().map(|routine| temporaries(routine).1).max().unwrap_or(0);
        let has = |operation| routines().flat_map(|r| &r.code).any(|i| i.operation == operation);

        let mut program = Self {
            memory: vec![0; first_constant],
            bank_words,
            inputs: units.iter().flat_map(|unit| 0..unit.ports).map(Input::Port).collect(),
            has_sums: has(Operation::AddResidue),
            has_top_bit: has(Operation::AddTopBit),
            has_lines: has(Operation::Store),
            ..Self::default()
        };
        let mut first_port = 0;
        for (unit, cells) in units.iter().zip(&addresses) {
            let map = Map { cells, first_port, first_temporary, first_constant };
            let entries =
                unit.routines.iter().map(|routine| program.append(routine, &map)).collect();
            let outputs = Cells::OUTPUTS.cells().map(|cell| cells[&cell]).collect();
            let ports = first_port..first_port + unit.ports;
            first_port = ports.end;
            program.linkages.push(Linkage { entries, outputs, ports });
        }
        // A runner is given the inputs after its own, and `c` is read as an address too.
        if program.inputs.len() == first_port {
            program.inputs.push(Input::Signal(Signal::Offset));
        }
        let is_long = program.memory.len() > FIRST_LOOKUP;
        let least = if is_long { FIRST_LOOKUP + LOOKUPS } else { program.inputs.len() };
        program.memory.resize(program.memory.len().max(least), 0);
        if is_banked {
            program.memory.resize(program.memory.len().next_multiple_of(bank_words), 0);
        }
        program
    }

    /// The bits of an instruction that are not always 0.
    pub fn used_bits(&self) -> u32 {
        self.code.iter().fold(0, |bits, word| bits | word).count_ones()
    }

    /// Appends a routine, and gives where it starts.
    fn append(&mut self, routine: &Scheduled, map: &Map) -> usize {
        let (entry, (temporaries, _)) = (self.code.len(), temporaries(routine));
        let result = |index: usize| match routine.code[index].cell {
            Some(cell) => map.cells[&cell],
            None => map.first_temporary + temporaries[index],
        };
        let mut now = 0;
        while now < routine.clocks() as usize {
            let gap = routine.order.iter().skip(now + 1).take_while(|slot| slot.is_none());
            let pause = gap.count().min(LONGEST_PAUSE);
            let (operation, from_input, addresses) = match routine.order.get(now).copied().flatten()
            {
                Some(index) => {
                    let instruction = &routine.code[index];
                    let [a, b, c] = instruction.operands.map(|operand| match operand {
                        Operand::Constant(bits) => {
                            place_of(&mut self.memory, map.first_constant, bits)
                        }
                        Operand::Cell(cell) => map.cells[&cell],
                        Operand::Input(Input::Port(port)) => map.first_port + port,
                        Operand::Input(Input::Lookup(code)) => FIRST_LOOKUP + usize::from(code),
                        Operand::Input(input) => place_of(&mut self.inputs, 0, input),
                        Operand::Result(index) => result(index),
                    });
                    let from_input = matches!(instruction.operands[2], Operand::Input(_));
                    (instruction.operation, from_input, [result(index), a, b, c])
                }
                None => (Operation::Nothing, false, [0; 4]),
            };
            now += 1 + pause;
            let pause = if now < routine.order.len() { pause } else { LAST };
            let head = pause << 5 | usize::from(from_input) << 4 | operation as usize;
            let fields = addresses.map(|address| address as i64);
            self.code
                .push(fields.iter().fold(head as i64, |word, field| word << ADDRESS_BITS | field));
        }
        entry
    }
}
