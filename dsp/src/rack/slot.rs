//! An effect's place in the chain: which of its circuits runs, and when.

use alloc::boxed::Box;

use crate::blocks::Moment;
use crate::effects::{Dynamics, Effect, Fades, Level, Row};
use crate::format::Frame;
use crate::param::{Reach, Register, Registers};
use crate::word::{Isa, Scalar, State, Word, as_frames, as_words, flag};

/// Runs the circuit that was chosen when it woke, within its [`Fades`]. To take up
/// another circuit or variant it fades to dry, sleeps and wakes again.
pub struct Slot {
    row: &'static Row,
    switch: Register,
    selector: Option<Register>,
    /// Those that were built. With any other chosen, the slot stays dry.
    circuits: [Option<Box<dyn Effect>>; 2],
    /// The circuit that runs, and its variant's register and word.
    circuit: usize,
    variant: Option<(Register, i32)>,
    fades: Fades<Scalar>,
    level: Option<(Register, Level<Scalar>)>,
    /// Set only while both fades rest at 1, so that a tick need not look at them.
    is_open: bool,
}

impl Slot {
    pub fn new(row: &'static Row, isa: Isa, reach: &dyn Reach) -> Self {
        let circuits = core::array::from_fn(|circuit| {
            let is_reached = reach.reaches(row.params[0].key, 1)
                && row.selector().is_none_or(|selector| reach.reaches(selector.key, circuit));
            Some(row.circuits.get(circuit).filter(|_| is_reached)?.build?(isa, reach))
        });
        let (switch, selector) = (row.switch(), row.selector().map(|spec| spec.registers[0]));
        let (fades, level) = (Fades::zeroed(), row.level().map(|each| (each, Level::zeroed())));
        Self {
            row,
            switch,
            selector,
            circuits,
            circuit: 0,
            variant: None,
            fades,
            level,
            is_open: false,
        }
    }

    #[inline]
    fn chosen(&self, registers: &Registers) -> usize {
        usize::from(self.selector.is_some_and(|selector| registers.flag(selector)))
    }

    #[inline]
    fn running(&self) -> Option<&dyn Effect> {
        self.circuits[self.circuit % 2].as_deref().filter(|_| self.is_awake())
    }

    #[inline]
    fn running_mut(&mut self) -> Option<(&mut (dyn Effect + 'static), &Fades<Scalar>)> {
        let is_awake = self.is_awake();
        let effect = self.circuits[self.circuit % 2].as_deref_mut().filter(|_| is_awake)?;
        Some((effect, &self.fades))
    }

    /// Resets the chosen circuit, and says whether it was built.
    fn reset(&mut self, moment: &Moment) -> bool {
        self.circuit = self.chosen(moment.registers);
        let variant = self.row.circuits[self.circuit].variant;
        self.variant = variant.map(|register| (register, moment.registers.word(register)));
        if let Some((register, level)) = &mut self.level {
            *level = Level::settled(moment, *register);
        }
        self.circuits[self.circuit].as_mut().map(|effect| effect.reset(moment)).is_some()
    }

    /// Starts on or off as the registers say, with no fade.
    pub fn settle(&mut self, moment: &Moment) {
        self.is_open = self.is_on(moment.registers) && self.reset(moment);
        self.fades = Fades::settled(flag(self.is_open));
    }

    /// Falls asleep at once.
    pub fn sleep(&mut self) {
        (self.fades, self.is_open) = (Fades::zeroed(), false);
    }

    /// Starts a control period. While `held`, it goes dry as if it were off.
    #[inline(always)]
    pub fn tick(&mut self, moment: &Moment, held: bool) {
        let on = self.is_on(moment.registers) && !held;
        if (on || self.is_awake()) && !(self.is_open && on && self.is_current(moment.registers)) {
            self.fade(moment, on);
        }
        if let Some((effect, _)) = self.running_mut() {
            effect.tick(moment);
            if let Some((register, level)) = &mut self.level {
                level.tick(moment, *register);
            }
        }
    }

    #[inline(always)]
    fn is_current(&self, registers: &Registers) -> bool {
        self.circuit == self.chosen(registers)
            && self.variant.is_none_or(|(register, word)| registers.word(register) == word)
    }

    #[cold]
    fn fade(&mut self, moment: &Moment, on: bool) {
        if self.is_awake() || self.reset(moment) {
            let is_quiet = self.circuits[self.circuit].as_ref().is_none_or(|each| each.is_quiet());
            let flags = [on, self.is_current(moment.registers), is_quiet].map(flag);
            self.fades.tick(moment, self.row.tail, flags);
            self.is_open = !self.fades.is_partly_dry().may_be_set();
        }
    }

    #[inline]
    pub fn listen(&mut self, moment: &Moment, frames: &mut [Frame]) {
        let Some((effect, fades)) = self.running_mut() else { return };
        if fades.is_partly_dry().may_be_set() {
            let mut sent = fades.sent(moment, as_words(frames));
            effect.listen(moment, as_frames(&mut sent[..frames.len()]));
        } else {
            effect.listen(moment, frames);
        }
    }

    #[inline]
    pub fn process(&mut self, moment: &Moment, frames: &mut [Frame]) {
        let level = self.level.as_ref().map(|(_, level)| *level);
        if let Some((effect, fades)) = self.running_mut() {
            fades.process(moment, as_words(frames), |sent| {
                effect.process(moment, as_frames(sent));
                level.inspect(|level| level.process(moment, sent));
            });
        }
    }

    /// Lets a span of silence pass unread, if it can. Says whether it did.
    #[inline]
    pub fn rest(&mut self, frames: usize) -> bool {
        self.running_mut().is_none_or(|(effect, _)| effect.rest(frames))
    }

    /// Whether its ticks can be left out while there is silence and nothing changes.
    pub fn can_pause(&mut self, moment: &Moment) -> bool {
        let is_settled = self.is_open
            && self.is_on(moment.registers)
            && self.is_current(moment.registers)
            && self.level.is_none_or(|(register, level)| {
                level.as_words() == Level::settled(moment, register).as_words()
            });
        is_settled && self.running_mut().is_some_and(|(effect, _)| effect.can_pause(moment))
    }

    /// Makes up for the ticks that were left out.
    pub fn catch_up(&mut self, moment: &Moment, ticks: u64) {
        if let Some((effect, _)) = self.running_mut() {
            effect.catch_up(moment, ticks);
        }
    }

    #[inline]
    pub fn is_on(&self, registers: &Registers) -> bool {
        registers.flag(self.switch)
    }

    #[inline]
    pub fn is_awake(&self) -> bool {
        self.fades.is_awake().may_be_set()
    }

    /// Whether it passes its input unchanged, but for a tail.
    pub fn is_dry(&self) -> bool {
        self.fades.is_dry().may_be_set()
    }

    pub fn is_quiet(&self) -> bool {
        self.running().is_none_or(Effect::is_quiet)
    }

    pub fn dynamics(&self) -> Option<Dynamics> {
        self.running()?.dynamics()
    }

    pub fn tail(&self, moment: &Moment) -> u64 {
        self.running().map_or(0, |effect| effect.tail(moment))
    }
}
