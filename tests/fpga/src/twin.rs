//! The rack in VHDL and the rack in Rust, given the same input.

use gatefold_dsp::format::{SILENCE, limit};
use gatefold_dsp::{Frame, Module, Param, Patch, Rack, Registers, Sample, Timing};
use gatefold_export::fpga::Design;
use gatefold_export::fpga::sources::Library;
use gatefold_testkit::signal::Random;
use gatefold_testkit::{Event, Recording, patch, rate};

use crate::{Port, Sim, Size, fuzz};

/// Fewer frames than any step of the sequencer has, at a board's rate.
const SHORTEST_STEP: usize = 1000;

/// A message of MIDI clock, as it goes on the wire.
pub fn bytes_of(timing: Timing) -> Vec<u8> {
    match timing {
        Timing::Position(place) => vec![0xF2, place as u8 & 0x7F, (place >> 7) as u8],
        Timing::Start => vec![0xFA],
        Timing::Continue => vec![0xFB],
        Timing::Stop => vec![0xFC],
        _ => vec![0xF8],
    }
}

/// The most clocks that the rack was seen to take.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clocks {
    /// For a frame between ticks, with no message.
    pub frame: u64,
    /// For a frame on a tick, with no message.
    pub tick: u64,
}

/// A rack in simulation.
pub struct Twin {
    /// What was built.
    pub design: Design,
    /// The simulated `rack`.
    pub sim: Sim,
    /// Offers each frame as soon as it can be taken, so that sections overlap.
    /// Otherwise each frame is timed alone, and held to the cores' stated costs.
    pub overlap: bool,
    /// What the timed frames took.
    pub clocks: Clocks,
    /// The tuner's reading after each frame of the latest run: its string code and status.
    pub readings: Vec<Option<(u8, u8)>>,
    /// The frames of this run that were allowed the clocks of a sequencer step.
    steps: usize,
    out: [Port; 2],
    output: Vec<Frame>,
}

impl Twin {
    /// Builds the modules that `settings` switch on, at 46,875 Hz, with every
    /// register writable. With `synth.on=off` it takes audio.
    pub fn new(settings: &str) -> Self {
        Self::build(&patch(settings), 46_875.0, true, |_| ())
    }

    /// Like [`new`](Self::new), with `from` replaced by `to` in one VHDL unit.
    pub fn broken(settings: &str, unit: &str, from: &str, to: &str) -> Self {
        Self::build(&patch(settings), 46_875.0, true, |library| {
            let source = library.get_mut(unit).expect("the unit");
            assert!(source.text.contains(from), "{unit} does not hold {from}");
            source.text = source.text.replacen(from, to, 1);
        })
    }

    /// Without `link`, only the patch's bindings move registers, as on a small board.
    pub fn build(patch: &Patch, hz: f64, link: bool, edit: impl FnOnce(&mut Library)) -> Self {
        let design = Design::unbounded(patch, rate(hz), link);
        Self::of(design.unwrap_or_else(|refusal| panic!("{refusal}")), edit)
    }

    /// Builds `design`, after `edit` has changed its sources.
    pub fn of(design: Design, edit: impl FnOnce(&mut Library)) -> Self {
        let mut library = design.library();
        edit(&mut library);
        let sim = Sim::new(&library, "rack", &[]);
        let out = ["out_valid", "out_frame"].map(|name| sim.port(name));
        let (clocks, readings, output) = Default::default();
        Self { design, sim, overlap: false, clocks, readings, steps: 0, out, output }
    }

    /// What the rack takes on an iCE40.
    pub fn size(&self) -> Size {
        crate::measure(&self.design.library(), "rack")
    }

    /// Compares the two on random registers, input, MIDI and control changes.
    /// Fails too if there was no sound to compare.
    pub fn fuzz(&mut self, seed: u64, frames: usize) {
        let output = self.try_fuzz(seed, frames);
        let output = output.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(output.iter().any(|frame| *frame != SILENCE), "seed {seed} gave only silence");
    }

    /// Like [`fuzz`](Self::fuzz), but gives the first difference.
    pub fn try_fuzz(&mut self, seed: u64, frames: usize) -> Result<Vec<Frame>, String> {
        let (build, random) = (&self.design.build, &mut Random::new(seed));
        let (patch, events) = (fuzz::patch(build, random), fuzz::events(build, frames, random));
        self.compare(&patch, &fuzz::input(frames, random), &events)
    }

    /// Fails unless both give the same samples from reset, and gives them.
    /// An instrument takes only the input's length.
    pub fn check(
        &mut self,
        patch: &Patch,
        input: &[Frame],
        events: &[(usize, Event)],
    ) -> Vec<Frame> {
        self.compare(patch, input, events).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Like [`check`](Self::check), but gives the first difference.
    pub fn compare(
        &mut self,
        patch: &Patch,
        input: &[Frame],
        events: &[(usize, Event)],
    ) -> Result<Vec<Frame>, String> {
        let build = self.design.build.clone();
        let mut rack = Rack::new(build.entry(), build.rate, patch);
        for (port, level) in
            [("write_valid", 0), ("message_valid", 0), ("in_valid", 0), ("out_ready", 1)]
        {
            self.sim.set(port, level);
        }
        self.sim.reset();
        (self.output, self.readings, self.steps) = Default::default();
        for param in build.patch.changes().chain(patch.changes()).map(|(param, _)| param) {
            if patch.get(param) != build.patch.get(param) {
                self.store(rack.registers(), param)?;
            }
        }
        let (mut expected, mut events) = (Vec::new(), events.iter().peekable());
        for (time, frame) in input.iter().enumerate() {
            let (start, mut take, mut played) = (self.sim.clocks, Recording::default(), 0);
            while let Some((_, event)) = events.next_if(|(at, _)| *at == time) {
                played += 1;
                match *event {
                    Event::Midi(message) => {
                        rack.midi(message, &mut take);
                        self.play(message.bytes())?;
                    }
                    Event::Timing(timing) => {
                        rack.timing(timing, &mut take);
                        self.play(&bytes_of(timing))?;
                    }
                    Event::Set(param, value) => {
                        rack.set(param, value);
                        self.store(rack.registers(), param)?;
                    }
                    Event::Transport(_) => panic!("a board has no host"),
                }
            }
            let mut frames = [if build.is_pedal() { frame.map(limit) } else { SILENCE }];
            self.feed(frames[0])?;
            rack.process_frames(&mut frames, &mut take);
            expected.push(frames[0]);
            if !self.overlap {
                self.wait("the output", |twin| twin.output.len() > time)?;
                self.account(time, start, played + take.midi.len() as u32)?;
            }
        }
        assert!(events.next().is_none(), "events are out of order or past the end");
        self.wait("the output", |twin| twin.output.len() == input.len())?;
        match expected.iter().zip(&self.output).position(|(rust, vhdl)| rust != vhdl) {
            Some(time) => {
                let [rust, vhdl] =
                    [expected[time], self.output[time]].map(|frame| frame.map(Sample::to_bits));
                Err(format!("frame {time} differs: Rust gives {rust:?} and VHDL {vhdl:?}"))
            }
            None => Ok(expected),
        }
    }

    /// Holds a frame to the stated costs, and then leaves time for background work.
    fn account(&mut self, time: usize, start: u64, messages: u32) -> Result<(), String> {
        let (cost, taken, tick) =
            (self.design.cost(), self.sim.clocks - start, time.is_multiple_of(32));
        let may_wake = u32::from(tick || messages > 0);
        let stated = cost.frame_clocks
            + may_wake * (cost.tick_clocks + cost.wake_clocks)
            + messages * cost.message_clocks;
        // A step's two messages may enter the shuffler at a frame at which none leaves it.
        let is_step = taken > u64::from(stated)
            && taken <= u64::from(stated + 2 * cost.message_clocks)
            && [Module::Sequencer, Module::Arpeggiator].iter().any(|it| self.design.build.has(*it))
            && self.steps < 4 + 2 * time / SHORTEST_STEP;
        self.steps += usize::from(is_step);
        if taken > u64::from(stated) && !is_step {
            return Err(format!("frame {time} took {taken} clocks, over its stated {stated}"));
        }
        if messages == 0 && time > 0 && !is_step {
            let most = if tick { &mut self.clocks.tick } else { &mut self.clocks.frame };
            *most = taken.max(*most);
        }
        let [heard, code, status] = ["reading_heard", "reading_string_code", "reading_status"]
            .map(|port| self.sim.get(port) as u8);
        self.readings.push((heard == 1).then_some((code, status)));
        self.wait("the period", |twin| twin.sim.clocks - start >= u64::from(cost.least_period))
    }

    fn clock(&mut self) {
        if self.sim.read(self.out[0]) == 1 {
            let both = self.sim.read(self.out[1]);
            self.output.push([both >> 32, both].map(|word| Sample::from_bits(word as i32)));
        }
        self.sim.clock();
    }

    fn wait(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) -> Result<(), String> {
        for _ in 0..200_000 {
            if is_done(self) {
                return Ok(());
            }
            self.clock();
        }
        Err(format!("waited in vain for {what} at frame {}", self.output.len()))
    }

    /// Waits for the clock on which `flag` is high, and lets it pass.
    fn pass(&mut self, flag: &str) -> Result<(), String> {
        let port = self.sim.port(flag);
        self.sim.settle();
        self.wait(flag, |twin| twin.sim.read(port) == 1)?;
        self.clock();
        Ok(())
    }

    fn hand_over(&mut self, valid: &str, ready: &str) -> Result<(), String> {
        self.sim.set(valid, 1);
        self.pass(ready)?;
        self.sim.set(valid, 0);
        Ok(())
    }

    fn store(&mut self, registers: &Registers, param: Param) -> Result<(), String> {
        let build = &self.design.build;
        assert!(build.moves(param) || !build.affects(param), "{param:?} cannot move in this build");
        for (address, _, word) in registers.of(param) {
            self.sim.set("write_address", address.into());
            self.sim.set("write_data", word.into());
            self.hand_over("write_valid", "write_ready")?;
        }
        Ok(())
    }

    fn play(&mut self, bytes: &[u8]) -> Result<(), String> {
        let bytes = bytes.iter().chain(&[0]);
        for (port, byte) in ["message_status", "message_first", "message_second"].iter().zip(bytes)
        {
            self.sim.set(port, (*byte).into());
        }
        self.hand_over("message_valid", "message_ready")
    }

    fn feed(&mut self, [left, right]: Frame) -> Result<(), String> {
        let both = i64::from(left.to_bits()) << 32 | i64::from(right.to_bits() as u32);
        self.sim.set("in_frame", both);
        self.hand_over("in_valid", "in_ready")?;
        self.pass("frame_left")
    }
}
