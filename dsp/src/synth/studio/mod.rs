//! The `studio` voice: sixteen two-oscillator notes, each with its own filter.
//!
//! The [`keyboard`] gives keys to [`note`]s, which share one [`modulation`].
//! All but the keyboard and its [`channel`]s is written once, over [`Word`](crate::word::Word).

mod batch;
pub mod channel;
mod choice;
mod drive;
mod envelope;
pub mod expression;
pub mod filter;
pub mod inputs;
pub mod keyboard;
mod lfo;
pub mod matrix;
mod mixer;
pub mod modulation;
mod more_params;
pub mod motion;
pub mod note;
mod notes;
mod oscillator;
mod params;
pub mod registers;
mod sound;
pub mod structure;
mod unison;

use batch::{NoteBatch, Work};
use inputs::{LiveInputs, Smoothers};
use keyboard::{KeyId, Keyboard};
use matrix::Destination;
use modulation::SharedModulation;
pub use more_params::MORE_PARAMS;
use notes::Notes;
pub use params::PARAMS;
use registers::{AMP_RELEASE, DRIFT, FALL, seconds};
pub use registers::{CUTOFF, FILTER_GAIN, RESONANCE};
use structure::Structure;

use super::{ChipWrite, Instrument};
use crate::blocks::fixed::Fade;
use crate::blocks::gain::attenuate;
use crate::blocks::{Inputs, Moment};
use crate::format::{Frame, limit};
use crate::midi::{Message, Zones};
use crate::param::{CONTROL_PERIOD, is_compiled};
use crate::word::{Isa, Scalar, State, Word, flag, in_lanes};

/// The most notes whose sum cannot reach the limit of a sample.
pub const NOTES_WITHIN_LIMIT: usize = 3;

/// A frame, in the order that the FPGA keeps too:
///
/// 1. If no note sounded on the last frame, the smoothers settle.
/// 2. On a tick, or after settling, the shared modulation updates.
/// 3. This frame's smoothers make their step.
/// 4. Notes update on a tick or if their key has changed, and sleep if done.
/// 5. Those that are awake play, and their sum is the output.
///
/// A change of [`Structure`], which hardware cannot make, fades the notes out and in again.
pub struct Studio {
    keyboard: Keyboard,
    smoothers: Smoothers,
    shared: SharedModulation<Scalar>,
    notes: Notes,
    structure: Structure,
    /// It closes while the structure waits to change.
    level: Fade,
    /// Whether a note sounded on the last frame.
    running: bool,
    /// Whether every note sleeps, kept so that silence costs no search.
    quiet: bool,
    isa: Isa,
}

impl Studio {
    pub fn new(isa: Isa) -> Self {
        Self {
            keyboard: Keyboard::new(Zones::default()),
            smoothers: Smoothers::default(),
            shared: State::zeroed(),
            notes: Notes::new(),
            structure: Structure::PLAIN,
            level: Fade::switched(true),
            running: false,
            quiet: true,
            isa,
        }
    }

    fn restructure(&mut self, moment: &Moment) {
        let structure = Structure::of(moment.registers);
        if !self.running {
            (self.structure, self.level) = (structure, Fade::switched(true));
            return;
        }
        if structure != self.structure && self.level.is_closed() {
            self.structure = structure;
            self.notes.restructure(&self.shared);
            return;
        }
        self.level.fade(structure == self.structure, moment.smoothing);
    }

    fn sound(&mut self, moment: &Moment, frames: &mut [Frame]) {
        let (wheels, first) = (self.keyboard.wheels(), moment.offset());
        let end = first + frames.len();
        if !self.running {
            self.smoothers.settle(moment, wheels);
        }
        if moment.is_tick() || !self.running {
            self.restructure(moment);
            let inputs = LiveInputs { smoothers: &self.smoothers, moment };
            self.shared.update(&inputs, &self.structure, flag(!self.running));
        }
        self.smoothers.step(moment, wheels, first..first + 1);

        let inputs = LiveInputs { smoothers: &self.smoothers, moment };
        let drifts = Inputs::<Scalar>::read(&inputs, DRIFT).above(0).may_be_set();
        let batch = &mut NoteBatch {
            inputs,
            shared: &self.shared,
            structure: &self.structure,
            is_moving: self.keyboard.is_expressive || drifts || !self.structure.routes.is_empty(),
            keyboard: &mut self.keyboard,
            notes: &mut self.notes,
            frames,
        };
        let count = batch.prepare();
        let [has_standard, has_high] =
            const { [is_compiled("quality", 0), is_compiled("quality", 1)] };
        match self.structure {
            Structure { is_high, .. } if is_high && has_high || !has_standard => {
                in_lanes(self.isa, &mut Work::<false, 2>(batch), count)
            }
            other if other == Structure::PLAIN => {
                in_lanes(self.isa, &mut Work::<true, 1>(batch), count)
            }
            _ => in_lanes(self.isa, &mut Work::<false, 1>(batch), count),
        }
        if count > NOTES_WITHIN_LIMIT {
            self.isa.run(
                #[inline(always)]
                || {
                    frames
                        .as_flattened_mut()
                        .iter_mut()
                        .for_each(|sample| *sample = limit(*sample));
                },
            );
        }
        attenuate(&self.level, moment, frames);

        self.smoothers.step(moment, wheels, first + 1..end);
        self.shared.advance(end - first);
        self.quiet = self.keyboard.states.iter().all(|state| !state.awake);
        self.running = !self.quiet;
    }
}

impl Instrument for Studio {
    fn reset(&mut self, moment: &Moment) {
        *self = Self::new(self.isa);
        self.keyboard.zones = moment.zones;
    }

    fn message(&mut self, moment: &Moment, message: Message) {
        self.keyboard.follow(moment.zones);
        self.keyboard.message(moment.registers, message);
        self.quiet &=
            message.pressed().is_none() || self.keyboard.states.iter().all(|it| !it.awake);
    }

    fn release_all(&mut self, _: &Moment) {
        self.keyboard.release_all();
    }

    fn choke(&mut self, moment: &Moment, channel: u8, note: u8) {
        self.keyboard.choke(moment.registers, KeyId { channel, note });
    }

    fn render(&mut self, moment: &Moment, frames: &mut [Frame], _: ChipWrite) {
        if !self.rest(moment, frames.len()) {
            self.sound(moment, frames);
        }
    }

    fn rest(&mut self, moment: &Moment, frames: usize) -> bool {
        self.keyboard.follow(moment.zones);
        self.shared.follow(&LiveInputs { smoothers: &self.smoothers, moment });
        if self.quiet {
            // The other ramps snap to their targets on waking.
            self.shared.lfo.free.skip(frames);
        }
        self.quiet
    }

    fn is_quiet(&self) -> bool {
        self.quiet
    }

    fn tail(&self, moment: &Moment) -> u64 {
        let release = seconds(moment.registers, AMP_RELEASE, FALL);
        let may_stretch = self.structure.routes.reach(Destination::AmpRelease);
        let release = if may_stretch { 16.0 * release } else { release };
        (moment.registers.rate().frames(release) + 4 * CONTROL_PERIOD) as u64
    }
}
