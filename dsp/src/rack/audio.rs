//! The audio path: input, tuner, synth, effects, output and bypass.

use fixed::types::extra::U24;

use super::balance::Balance;
use super::chain::Chain;
use super::dry_delay::DryDelay;
use super::input::Input;
use super::listener::Listener;
use super::module::Module;
use super::params::{OUTPUT_GAIN, VOLUME};
use crate::blocks::Moment;
use crate::blocks::fixed::{Fade, FixedSmoother};
use crate::blocks::gain::{amplify, attenuate};
use crate::effects::{Dynamics, Kind, octaver};
use crate::format::{Frame, Gain, SILENCE, blend};
use crate::midi::Message;
use crate::param::common::BYPASS;
use crate::param::{CONTROL_PERIOD, Entry, Reach};
use crate::synth::Synth;
use crate::tuner::{self, Tuner};
use crate::word::Isa;

/// ```text
/// wet = unmuted·balance·volume·output_gain·effects(input(in) + synth)
/// out = in + engaged·(wet − in)
/// ```
///
/// In the second line `in` is delayed by the latency. Once `engaged` has closed
/// nothing runs, and when it opens again every module starts from reset.
pub struct AudioPath {
    pub isa: Isa,
    input: Input,
    pub tuner: Option<Tuner>,
    synth: Option<Synth>,
    chain: Chain,
    output_gain: FixedSmoother<U24>,
    volume: FixedSmoother<U24>,
    balance: Balance,
    unmuted: Fade,
    engaged: Fade,
    bypass_delay: DryDelay,
    /// Whether this control period passes its input unchanged.
    transparent: bool,
}

impl AudioPath {
    pub fn new(isa: Isa, entry: Entry, reach: &dyn Reach) -> Self {
        let aligns = reach.reaches("octaver.align", 1);
        let longest_latency = if aligns { octaver::longest_latency(reach.rate()) } else { 0 };
        Self {
            isa,
            input: Input::default(),
            tuner: entry.has(Module::Tuner).then(|| Tuner::new(reach.rate())),
            synth: entry.has(Module::Synth).then(|| Synth::new(isa, reach)),
            chain: Chain::new(isa, reach, longest_latency),
            output_gain: FixedSmoother::default(),
            volume: FixedSmoother::default(),
            balance: Balance::default(),
            unmuted: Fade::default(),
            engaged: Fade::default(),
            bypass_delay: DryDelay::new(longest_latency),
            transparent: false,
        }
    }

    pub fn settle(&mut self, moment: &Moment, latency: usize) {
        self.engaged = Fade::switched(!moment.registers.flag(BYPASS));
        self.bypass_delay.restart(latency);
        self.settle_modules(moment, latency);
    }

    fn settle_modules(&mut self, moment: &Moment, latency: usize) {
        self.input.settle(moment);
        if let Some(tuner) = &mut self.tuner {
            tuner.reset();
        }
        if let Some(synth) = &mut self.synth {
            synth.settle(moment);
        }
        self.chain.settle(moment, latency);
        self.output_gain = FixedSmoother::settled(moment.registers.fixed(OUTPUT_GAIN));
        self.volume = FixedSmoother::settled(moment.registers.fixed(VOLUME));
        self.balance.settle(moment);
        self.unmuted = Fade::switched(!self.mutes(moment));
    }

    fn mutes(&self, moment: &Moment) -> bool {
        self.tuner.is_some() && tuner::mutes(moment.registers)
    }

    /// Starts a control period. `edited` says that a register may have changed since the last.
    pub fn tick(&mut self, moment: &Moment, latency: usize, edited: bool) {
        let was_running = !self.engaged.is_closed();
        self.engaged.fade(!moment.registers.flag(BYPASS), moment.fade_step);
        if self.engaged.is_closed() {
            if let Some(synth) = self.synth.as_mut().filter(|_| was_running) {
                synth.sleep();
            }
            self.bypass_delay.tick(moment, latency);
            self.transparent = !self.bypass_delay.is_used();
            return;
        }
        if !was_running {
            self.resume(moment, latency);
        }
        self.bypass_delay.tick(moment, latency);
        self.input.tick(moment);
        if let Some(synth) = &mut self.synth {
            synth.tick(moment);
        }
        self.chain.tick(moment, latency, edited);
        self.output_gain.tick(moment.registers.fixed(OUTPUT_GAIN), moment.smoothing);
        self.volume.tick(moment.registers.fixed(VOLUME), moment.smoothing);
        self.balance.tick(moment);
        self.unmuted.fade(!self.mutes(moment), moment.fade_step);
        self.transparent = self.synth.is_none()
            && self.input.is_transparent()
            && self.chain.is_asleep()
            && self.output_gain.rests_on(Gain::ONE)
            && self.volume.rests_on(Gain::ONE)
            && self.balance.is_centred()
            && self.unmuted.is_open();
    }

    /// Leaves bypass. The synth keeps the notes played since the switch moved,
    /// and the effects fade in, so that their memories hold no step.
    fn resume(&mut self, moment: &Moment, latency: usize) {
        let synth = self.synth.take();
        self.settle_modules(moment, latency);
        self.synth = synth;
        self.chain.sleep(&self.bypass_delay);
    }

    /// Does what any message does to the synth, and no more.
    pub fn wake(&mut self, moment: &Moment) {
        if let Some(synth) = &mut self.synth {
            synth.prepare(moment);
        }
    }

    pub fn message(&mut self, moment: &Moment, message: Message) {
        if let Some(synth) = &mut self.synth {
            synth.message(moment, message);
        }
    }

    pub fn choke(&mut self, moment: &Moment, channel: u8, note: u8) {
        if let Some(synth) = &mut self.synth {
            synth.choke(moment, channel, note);
        }
    }

    /// `silent` says that the frames are known to hold silence. The result says the same of
    /// the output. It only saves work: false is always safe.
    pub fn process(
        &mut self,
        moment: &Moment,
        frames: &mut [Frame],
        silent: bool,
        listener: &mut dyn Listener,
    ) -> bool {
        if self.engaged.is_closed() {
            self.bypass_delay.process(moment, frames);
            return false;
        }
        if self.engaged.is_open() && !self.bypass_delay.is_used() {
            return self.run(moment, frames, silent, listener);
        }
        let mut dry = [SILENCE; CONTROL_PERIOD];
        let dry = &mut dry[..frames.len()];
        dry.copy_from_slice(frames);
        self.bypass_delay.process(moment, dry);
        self.run(moment, frames, silent, listener);
        for (offset, (wet, dry)) in (moment.offset()..).zip(frames.iter_mut().zip(dry)) {
            let engaged = self.engaged.at(offset);
            *wet = [blend(dry[0], wet[0], engaged), blend(dry[1], wet[1], engaged)];
        }
        false
    }

    fn run(
        &mut self,
        moment: &Moment,
        frames: &mut [Frame],
        mut silent: bool,
        listener: &mut dyn Listener,
    ) -> bool {
        self.input.process(moment, frames);
        if let Some(tuner) = &mut self.tuner {
            tuner.listen(moment, frames, |sample| listener.tuner_tap(sample));
        }
        if let Some(synth) = &mut self.synth {
            silent &=
                !synth.add_to(moment, frames, &mut |time, byte| listener.chip_write(time, byte));
        }
        if self.chain.process(moment, frames, silent) {
            return true;
        }
        amplify(&self.output_gain, moment, frames);
        amplify(&self.volume, moment, frames);
        self.balance.process(moment, frames);
        attenuate(&self.unmuted, moment, frames);
        false
    }

    pub fn is_transparent(&self) -> bool {
        self.transparent
    }

    pub fn is_quiet(&self) -> bool {
        let modules_quiet =
            || self.chain.is_quiet() && self.synth.as_ref().is_none_or(Synth::is_quiet);
        self.bypass_delay.is_quiet() && (self.engaged.is_closed() || modules_quiet())
    }

    pub fn paused_effects(&self) -> u32 {
        self.chain.paused().count_ones()
    }

    pub fn dynamics(&self, effect: Kind) -> Option<Dynamics> {
        self.chain.dynamics(effect).filter(|_| !self.engaged.is_closed())
    }

    /// Whether `effect` has a tail that outlasts its switch, and that ends.
    pub fn rings_out(&self, moment: &Moment, effect: Kind) -> bool {
        self.chain.rings_out(moment, effect)
    }

    pub fn tail(&self, moment: &Moment) -> u64 {
        if self.engaged.is_closed() {
            return 0;
        }
        let release = self.synth.as_ref().map_or(0, |synth| synth.tail(moment));
        release.saturating_add(self.chain.tail(moment))
    }
}
