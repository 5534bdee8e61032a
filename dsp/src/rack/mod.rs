//! The rack: all the modules, and the order in which things happen to them.

mod audio;
mod balance;
mod binding;
mod chain;
mod dry_delay;
mod floats;
pub mod footswitch;
mod input;
mod listener;
mod module;
mod param;
pub mod params;
mod patch;
mod pause;
mod reach;
mod slot;
mod state;
mod table;
pub mod tap_tempo;
mod text;

use core::ops::Range;

use audio::AudioPath;
pub use binding::{Action, Binding, BindingError};
use floats::{are_zero, read_floats, write_floats};
pub use listener::Listener;
pub use module::Module;
pub use param::{PLACES, Param, STEP_PARAMS};
pub use patch::Patch;
use reach::Scope;
use state::RackState;
pub use table::COUNT;
pub use text::ValueError;

use crate::blocks::clock::{BeatClock, Transport};
use crate::blocks::{Moment, is_silent};
use crate::effects::{Dynamics, Kind};
use crate::format::{Frame, SILENCE, limit};
use crate::groove::Groove;
use crate::midi::{CHANNELS, Message, Timing};
use crate::param::common::listens_to;
use crate::param::{CONTROL_PERIOD, Entry, Reach, Registers, SampleRate, Tuning};
use crate::synth::studio::channel::resting_position;
use crate::tuner::{self, Tuner};
use crate::word::Isa;

/// One instance of Gatefold.
///
/// Whatever is done to it between two calls of [`process`](Self::process) takes
/// effect at that frame, so a caller cuts its blocks at its events. The same
/// events at the same frames give the same bits, however the blocks are cut.
/// Only making one allocates.
pub struct Rack {
    state: RackState,
    groove: Option<Groove>,
    audio: Option<AudioPath>,
    /// False from a reset until the first message or frame. Parameters set in
    /// between start at their values, with no fade.
    started: bool,
}

impl Rack {
    /// Builds a rack with all the memory that it will need at `rate`.
    pub fn new(entry: Entry, rate: SampleRate, patch: &Patch) -> Self {
        Self::on(Isa::fastest(), entry, rate, patch)
    }

    /// Like [`new`](Self::new) on a chosen instruction set, for tests and benchmarks.
    #[doc(hidden)]
    pub fn on(isa: Isa, entry: Entry, rate: SampleRate, patch: &Patch) -> Self {
        Self::build(isa, entry, patch, &Scope { rate, only: None })
    }

    /// Builds only what `patch` and its MIDI bindings can use, for a device with
    /// little memory: their voices, their effects' circuits, and a delay as long as
    /// their longest time. It plays them with the same bits as any other rack.
    ///
    /// If it is then set to anything else, a voice that was not built is silent, an
    /// effect is dry, a longer delay time is shortened, and `octaver.align` delays nothing.
    /// A host's tempo under `rack.tempo` makes a synced delay's time longer.
    pub fn only_for(entry: Entry, rate: SampleRate, patch: &Patch) -> Self {
        Self::build(Isa::fastest(), entry, patch, &Scope { rate, only: Some(patch) })
    }

    /// Like [`only_for`](Self::only_for), for any set of patches.
    #[doc(hidden)]
    pub fn within(entry: Entry, patch: &Patch, reach: &dyn Reach) -> Self {
        Self::build(Isa::fastest(), entry, patch, reach)
    }

    fn build(isa: Isa, entry: Entry, patch: &Patch, scope: &dyn Reach) -> Self {
        let rate = scope.rate();
        Self {
            state: RackState::new(entry, rate, patch),
            groove: entry.has(Module::Shuffler).then(|| Groove::new(entry, rate)),
            audio: (entry != Entry::Shuffle).then(|| AudioPath::new(isa, entry, scope)),
            started: false,
        }
    }

    /// Forgets all sound and notes, and counts time from 0. The patch stays.
    pub fn reset(&mut self) {
        self.state.reset();
        self.started = false;
    }

    /// Sets a parameter to the nearest value that it takes.
    pub fn set(&mut self, param: Param, value: f64) {
        self.state.set(param, value);
    }

    /// Writes one register of `param`, as the live link does.
    #[doc(hidden)]
    pub fn write_register(&mut self, param: Param, address: u16, word: i32) {
        self.state.write(param, address, word);
    }

    /// Takes the MIDI bindings of `patch`, and none of its values.
    pub fn set_bindings(&mut self, patch: &Patch) {
        self.state.patch.copy_bindings(patch);
        let bound = patch.bound_controllers();
        let taken = bound & !core::mem::replace(&mut self.state.bound, bound);
        // A pedal that is learned would otherwise leave the synth where it last put it.
        for controller in (0..128).filter(|each| self.started && taken >> each & 1 == 1) {
            let Some(position) = resting_position(controller) else { continue };
            for channel in 0..CHANNELS as u8 {
                let message = Message::control(channel, controller, position);
                if let Some(groove) = &mut self.groove {
                    groove.move_pedal(&self.state.registers, message);
                }
                if let Some(audio) = &mut self.audio {
                    audio.message(&self.state.moment(), message);
                }
            }
        }
    }

    /// Retunes the keys, also those that sound.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.state.patch.set_tuning(tuning);
        self.state.registers.tuning.clone_from(tuning);
    }

    /// Moves to another patch, as if each parameter had been set.
    pub fn load(&mut self, patch: &Patch) {
        for param in Param::all() {
            self.set(param, patch.get(param));
        }
        self.set_bindings(patch);
        self.set_tuning(patch.tuning());
    }

    /// Like [`load`](Self::load), for a change of preset: a delay or a reverb that `patch`
    /// switches off rings out with the settings that it had.
    pub fn change_to(&mut self, patch: &Patch) {
        if let Some(audio) = self.audio.as_ref().filter(|_| self.started) {
            for (&effect, &module) in Kind::ALL.iter().zip(Module::EFFECTS) {
                let rings = !patch.is_on(module) && audio.rings_out(&self.state.moment(), effect);
                self.state.ringing[effect as usize] |= rings;
            }
        }
        self.load(patch);
    }

    /// Follows a host. Without this the rack runs at `rack.tempo`.
    pub fn transport(&mut self, transport: &Transport) {
        self.state.clock.follow(transport, &self.state.registers);
    }

    /// Plays a MIDI message.
    pub fn midi(&mut self, message: Message, listener: &mut dyn Listener) {
        self.deliver_due(Groove::pop, listener);
        let at_once = match &mut self.groove {
            Some(groove) => {
                groove.push(&self.state.moment(), message, self.state.is_bound(message))
            }
            None => Some(message),
        };
        if let Some(message) = at_once {
            self.deliver(message, listener);
        }
    }

    /// Takes a message of MIDI clock. It acts if `rack.midi_clock` is on and no host gives a tempo.
    pub fn timing(&mut self, timing: Timing, listener: &mut dyn Listener) {
        self.deliver_due(Groove::pop, listener);
        self.state.timing(timing, listener);
    }

    /// Stops a note of the synth at once, as a CLAP host may ask. No MIDI message does
    /// that, so hardware has no twin of it.
    #[doc(hidden)]
    pub fn choke(&mut self, channel: u8, note: u8) {
        let is_heard = listens_to(&self.state.registers, Message::note_off(channel, note));
        if let Some(audio) = self.audio.as_mut().filter(|_| is_heard && self.started) {
            audio.choke(&self.state.moment(), channel, note);
        }
    }

    /// Processes audio in place. If the channels differ in length, the rest of
    /// the longer one is left alone.
    ///
    /// While the rack changes nothing, the floats are left as they are.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], listener: &mut dyn Listener) {
        self.spans(left.len().min(right.len()), listener, |audio, state, span, listener| {
            let (left, right) = (&mut left[span.clone()], &mut right[span]);
            let mut buffer = [SILENCE; CONTROL_PERIOD];
            let frames = &mut buffer[..left.len()];
            let had_input = !are_zero(left, right);
            if had_input {
                read_floats(audio.isa, [left, right], frames);
            }
            let silent = audio.process(&state.moment(), frames, !had_input, listener);
            if !silent && !audio.is_transparent() {
                write_floats(audio.isa, frames, [left, right]);
            }
        });
    }

    /// Processes integer frames in place, as the hardware does.
    pub fn process_frames(&mut self, frames: &mut [Frame], listener: &mut dyn Listener) {
        self.spans(frames.len(), listener, |audio, state, span, listener| {
            let frames = &mut frames[span];
            for frame in frames.iter_mut() {
                *frame = frame.map(limit);
            }
            let silent = is_silent(frames);
            audio.process(&state.moment(), frames, silent, listener);
        });
    }

    /// Cuts `length` frames at ticks and at due messages. Within a frame,
    /// messages come first, then the tick, then the audio.
    fn spans(
        &mut self,
        length: usize,
        listener: &mut dyn Listener,
        mut each: impl FnMut(&mut AudioPath, &RackState, Range<usize>, &mut dyn Listener),
    ) {
        let mut done = 0;
        while done < length {
            self.deliver_due(Groove::pop_sequenced, listener);
            let moment = self.state.moment();
            let to_message =
                self.groove.as_ref().map_or(usize::MAX, |groove| groove.quiet_for(&moment));
            let to_event = to_message.min(moment.clock.steady_for()).max(1);
            let frames = (length - done).min(CONTROL_PERIOD - moment.offset()).min(to_event);
            if let Some(audio) = &mut self.audio {
                if moment.is_tick() {
                    audio.tick(&moment, self.state.latency, self.state.edited);
                }
                each(audio, &self.state, done..done + frames, listener);
            }
            self.state.edited &= !moment.is_tick();
            self.state.clock.advance(frames);
            self.state.time += frames as u64;
            done += frames;
        }
    }

    /// Does now what the first message or frame would, for a device whose first block has no time
    /// for that.
    #[doc(hidden)]
    pub fn start(&mut self) {
        self.started = true;
        let moment = self.state.moment();
        if let Some(groove) = &mut self.groove {
            groove.reset(&moment);
        }
        if let Some(audio) = &mut self.audio {
            audio.settle(&moment, self.state.latency);
        }
    }

    fn deliver_due(
        &mut self,
        pop: impl Fn(&mut Groove, &Moment) -> Option<Message>,
        listener: &mut dyn Listener,
    ) {
        if !self.started {
            self.start();
        }
        while let Some(message) =
            self.groove.as_mut().and_then(|groove| pop(groove, &self.state.moment()))
        {
            self.deliver(message, listener);
        }
    }

    fn deliver(&mut self, message: Message, listener: &mut dyn Listener) {
        listener.midi(self.state.time, message);
        if !listens_to(&self.state.registers, message) {
            return;
        }
        self.state.message(message, listener);
        let is_dropped = self.state.is_bypassed() && message.pressed().is_some();
        match &mut self.audio {
            // A footswitch starts the synth on its own frame, and so its LFO.
            Some(audio) if self.state.is_bound(message) => audio.wake(&self.state.moment()),
            Some(audio) if !is_dropped => audio.message(&self.state.moment(), message),
            _ => {}
        }
    }

    /// The patch as it sounds, with what controllers have done to it.
    pub fn patch(&self) -> &Patch {
        &self.state.patch
    }

    /// The registers of [`patch`](Self::patch), but for an effect that [rings out](Self::change_to).
    pub fn registers(&self) -> &Registers {
        &self.state.registers
    }

    /// Frames since the last reset.
    pub fn time(&self) -> u64 {
        self.state.time
    }

    /// The frames by which the dry signal is late. It is 0 unless `octaver.align` is on.
    pub fn latency(&self) -> usize {
        self.state.latency
    }

    /// The frames for which sound goes on after input and notes end, or `None`
    /// if it may go on for ever.
    pub fn tail(&self) -> Option<u64> {
        let audio = self.audio.as_ref().filter(|_| self.started);
        let tail = audio.map_or(0, |audio| audio.tail(&self.state.moment()));
        (tail != u64::MAX).then_some(tail)
    }

    /// Whether no message is waiting and every voice and tail has ended. A
    /// running sequencer or arpeggiator may still start another note.
    pub fn is_quiet(&self) -> bool {
        let no_messages = self.groove.as_ref().is_none_or(Groove::is_empty);
        !self.started || no_messages && self.audio.as_ref().is_none_or(AudioPath::is_quiet)
    }

    /// The rate of [`Listener::tuner_tap`], in hertz.
    pub fn tuner_rate(&self) -> f64 {
        tuner::tap_rate(self.registers().rate())
    }

    /// The beat clock, for displays.
    #[doc(hidden)]
    pub fn clock(&self) -> &BeatClock {
        &self.state.clock
    }

    /// The arpeggiator, sequencer and shuffler, for displays.
    #[doc(hidden)]
    pub fn groove(&self) -> Option<&Groove> {
        self.groove.as_ref()
    }

    /// What a gate or a compressor is doing, for displays.
    #[doc(hidden)]
    pub fn dynamics(&self, effect: Kind) -> Option<Dynamics> {
        self.audio.as_ref()?.dynamics(effect)
    }

    /// How many effects are paused for want of sound.
    #[doc(hidden)]
    pub fn paused_effects(&self) -> u32 {
        self.audio.as_ref().map_or(0, AudioPath::paused_effects)
    }

    /// The tuner, for displays.
    #[doc(hidden)]
    pub fn tuner(&self) -> Option<&Tuner> {
        self.audio.as_ref()?.tuner.as_ref()
    }
}
