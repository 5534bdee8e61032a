//! The `groove` entity and the Rust rack, asked the same questions.

use gatefold_dsp::format::SILENCE;
use gatefold_dsp::param::common::{BEAT_INCREMENT, BYPASS, CHANNEL};
use gatefold_dsp::{Entry, Message, Param, Patch, Rack};
use gatefold_export::fpga::sources::Library;
use gatefold_export::fpga::{Build, Design};
use gatefold_fpga_tests::Sim;
use gatefold_testkit::{Event, Recording, patch, rate};

/// A low rate puts many steps into few frames.
const HZ: f64 = 8000.0;
const FIELDS: [&str; 3] = ["status", "first", "second"];

pub struct Bench {
    pub build: Build,
    sim: Sim,
}

/// The design that `settings` switch on, with the bench around its groove.
pub fn library(settings: &str, link: bool) -> (Build, Library) {
    let patch = patch(&format!("synth.voice=fpga {settings}"));
    let design = Design::unbounded(&patch, rate(HZ), link).unwrap();
    let mut library = design.library();
    library.add("bench", "groove_bench", include_str!("groove_bench.vhd").to_owned());
    (design.build, library)
}

impl Bench {
    pub fn new((build, library): (Build, Library)) -> Self {
        Self { build, sim: Sim::new(&library, "groove_bench", &[]) }
    }

    /// Gives the number of messages, or the first frame at which they differ.
    pub fn compare(
        &mut self,
        patch: &Patch,
        events: &[(usize, Event)],
        frames: usize,
    ) -> Result<usize, String> {
        let mut rack = Rack::new(Entry::Instrument, self.build.rate, patch);
        for port in ["write_enable", "in_valid", "moment_frames", "moment_beat_position"] {
            self.sim.set(port, 0);
        }
        self.sim.reset();
        Param::all().for_each(|param| self.store(&rack, param));
        let (mut events, mut position, mut count) = (events.iter().peekable(), 0, 0);
        for time in 0..frames {
            self.sim.set("moment_frames", time as i64);
            self.sim.set("moment_beat_position", position);
            (0..2).for_each(|_| self.sim.clock());
            let (mut take, mut vhdl) = (Recording::default(), Vec::new());
            while let Some((_, event)) = events.next_if(|(at, _)| *at == time) {
                match *event {
                    Event::Midi(message) => {
                        rack.midi(message, &mut take);
                        vhdl.extend(std::iter::from_fn(|| self.ask(None, false)));
                        let bypassed = rack.registers().flag(BYPASS);
                        vhdl.extend(if bypassed {
                            Some(message)
                        } else {
                            self.ask(Some(message), false)
                        });
                    }
                    Event::Set(param, value) => {
                        rack.set(param, value);
                        self.store(&rack, param);
                    }
                    Event::Transport(_) | Event::Timing(_) => panic!("the bench has no such clock"),
                }
            }
            rack.process_frames(&mut [SILENCE], &mut take);
            vhdl.extend(std::iter::from_fn(|| self.ask(None, true)));
            let rust: Vec<_> = take.midi.iter().map(|(_, message)| *message).collect();
            if rust != vhdl {
                return Err(format!("frame {time} differs: Rust gives {rust:?} and VHDL {vhdl:?}"));
            }
            position += i64::from(rack.registers().word(BEAT_INCREMENT));
            count += rust.len();
        }
        Ok(count)
    }

    fn store(&mut self, rack: &Rack, param: Param) {
        for (address, _, word) in rack.registers().of(param) {
            self.sim.set("write_address", address.into());
            self.sim.set("write_data", word.into());
            self.sim.set("write_enable", 1);
            self.sim.clock();
        }
        self.sim.set("write_enable", 0);
        self.sim.set("moment_channel", rack.registers().word(CHANNEL).into());
        self.sim.set("moment_bypassed", rack.registers().word(BYPASS).into());
        (0..2).for_each(|_| self.sim.clock());
    }

    fn ask(&mut self, message: Option<Message>, sequenced: bool) -> Option<Message> {
        let bytes = message.iter().flat_map(Message::bytes).chain(&[0; 3]);
        for (field, byte) in FIELDS.iter().zip(bytes) {
            self.sim.set(&format!("in_message_{field}"), (*byte).into());
        }
        self.sim.set("in_sequenced", sequenced.into());
        self.sim.set("in_valid", 1);
        self.sim.clock();
        self.sim.set("in_valid", 0);
        let (start, answered) = (self.sim.clocks, self.sim.port("out_valid"));
        while self.sim.read(answered) == 0 {
            assert!(self.sim.clocks - start < 1000, "the groove does not answer");
            self.sim.clock();
        }
        self.sim.clock();
        Message::from_bytes(
            &FIELDS.map(|field| self.sim.get(&format!("out_message_{field}")) as u8),
        )
    }
}
