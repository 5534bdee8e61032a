//! The effects, in the user's order.

use alloc::boxed::Box;

use super::dry_delay::DryDelay;
use super::pause::Pause;
use super::slot::Slot;
use crate::blocks::{Moment, is_silent};
use crate::effects::{Dynamics, Kind, WhenOff};
use crate::format::Frame;
use crate::param::{Reach, Registers};
use crate::word::{Isa, TAKES_SHORTCUTS};

const EFFECTS: usize = Kind::ALL.len();
const OCTAVER: usize = Kind::Octaver as usize;

/// Indices into [`Kind::ALL`].
type Order = [usize; EFFECTS];

/// Runs the slots in order.
///
/// An effect that is dry changes its place at once. For two that are on to pass
/// each other, it holds them all dry first; tails ring on through the change.
pub struct Chain {
    slots: [Slot; EFFECTS],
    /// Delays the dry path at the octaver for `octaver.align`, on or off.
    align: DryDelay,
    order: Order,
    /// The places that `order` was sorted from, unless it has yet to catch up with them.
    places: Option<[i32; EFFECTS]>,
    held: bool,
    /// `order` without the effects that are off and asleep, which so cost nothing.
    active: Order,
    active_count: usize,
    /// A small rack goes without, since it holds a copy of the registers.
    pause: Option<Box<Pause>>,
}

#[inline]
fn places(registers: &Registers) -> [i32; EFFECTS] {
    core::array::from_fn(|effect| registers.word(Kind::ALL[effect].row().place.registers[0]))
}

/// The effects by place, and in their default order where places tie.
pub fn sorted(places: [i32; EFFECTS]) -> Order {
    let mut order = core::array::from_fn(|effect| effect);
    order.sort_unstable_by_key(|&effect| (places[effect], effect));
    order
}

/// Whether two orders agree on the effects that `count`.
fn agree(orders: [Order; 2], counts: impl Fn(usize) -> bool) -> bool {
    let [first, second] = orders.map(|order| order.into_iter().filter(|effect| counts(*effect)));
    first.eq(second)
}

impl Chain {
    pub fn new(isa: Isa, reach: &dyn Reach, longest_latency: usize) -> Self {
        Self {
            slots: core::array::from_fn(|effect| Slot::new(Kind::ALL[effect].row(), isa, reach)),
            align: DryDelay::new(longest_latency),
            order: sorted([0; EFFECTS]),
            places: None,
            held: false,
            active: [0; EFFECTS],
            active_count: 0,
            pause: (TAKES_SHORTCUTS && reach.is_whole())
                .then(|| Box::new(Pause::new(reach.rate()))),
        }
    }

    pub fn settle(&mut self, moment: &Moment, latency: usize) {
        let places = places(moment.registers);
        (self.order, self.places, self.held) = (sorted(places), Some(places), false);
        self.align.restart(latency);
        self.with_pause(|pause, _| pause.forget());
        for slot in &mut self.slots {
            slot.settle(moment);
        }
        self.list_active(moment.registers);
    }

    #[inline(always)]
    fn with_pause(&mut self, work: impl FnOnce(&mut Pause, &mut [Slot])) {
        if TAKES_SHORTCUTS && let Some(pause) = &mut self.pause {
            work(pause, &mut self.slots);
        }
    }

    /// A bit for each effect that is paused.
    #[inline(always)]
    pub fn paused(&self) -> u32 {
        self.pause.as_ref().filter(|_| TAKES_SHORTCUTS).map_or(0, |pause| pause.paused())
    }

    fn list_active(&mut self, registers: &Registers) {
        self.active_count = 0;
        for effect in self.order {
            let slot = &self.slots[effect];
            if slot.is_on(registers) || slot.is_awake() || effect == OCTAVER && self.align.is_used()
            {
                self.active[self.active_count] = effect;
                self.active_count += 1;
            }
        }
    }

    #[inline]
    fn active(&self) -> impl Iterator<Item = &Slot> {
        self.active[..self.active_count].iter().map(|effect| &self.slots[*effect])
    }

    /// Puts every slot to sleep, with the dry path holding what `dry` holds.
    pub fn sleep(&mut self, dry: &DryDelay) {
        self.align.copy_from(dry);
        self.places = None;
        self.with_pause(|pause, _| pause.forget());
        self.slots.iter_mut().for_each(Slot::sleep);
    }

    /// Starts a control period. `edited` says that a register may have changed since the last.
    pub fn tick(&mut self, moment: &Moment, latency: usize, edited: bool) {
        self.align.tick(moment, latency);
        let edited = edited || self.places.is_none();
        self.with_pause(|pause, slots| pause.tick(moment, slots, edited));
        if edited {
            if self.places != Some(places(moment.registers)) {
                self.reorder(moment.registers);
            }
            self.list_active(moment.registers);
        }
        let (mut all_awake, paused) = (true, self.paused());
        for &effect in &self.active[..self.active_count] {
            if paused >> effect & 1 == 0 {
                self.slots[effect].tick(moment, self.held);
                all_awake &= self.slots[effect].is_awake();
            }
        }
        if !all_awake {
            self.list_active(moment.registers);
        }
    }

    /// Moves towards the order that the registers ask for.
    #[cold]
    fn reorder(&mut self, registers: &Registers) {
        let (places, slots) = (places(registers), &self.slots);
        let wanted = sorted(places);
        if wanted == self.order || slots.iter().all(Slot::is_dry) {
            (self.order, self.places, self.held) = (wanted, Some(places), false);
            return;
        }
        // The dry delay holds sound, so an aligning octaver is heard even while it is off.
        // Then it stays where it is, until it is switched on.
        let aligns = self.align.is_used();
        let is_heard = |effect: usize| !slots[effect].is_dry() || aligns && effect == OCTAVER;
        let stays_heard = |effect: usize| is_heard(effect) && slots[effect].is_on(registers);
        self.places = None;
        self.held |= !agree([self.order, wanted], stays_heard);
        if self.held {
            return;
        }
        if agree([self.order, wanted], is_heard) {
            (self.order, self.places) = (wanted, Some(places));
        } else if let Some(order) = self.keeping_the_octaver(wanted, is_heard) {
            self.order = order;
        }
    }

    /// `wanted` with the octaver moved back among the effects that are heard, if
    /// it is the only one of them that would change its place.
    fn keeping_the_octaver(
        &self,
        mut wanted: Order,
        is_heard: impl Fn(usize) -> bool,
    ) -> Option<Order> {
        let from = wanted.iter().position(|effect| *effect == OCTAVER)?;
        wanted[..=from].rotate_right(1);
        for place in 0..EFFECTS {
            if agree([self.order, wanted], &is_heard) {
                return Some(wanted);
            }
            wanted.swap(place, (place + 1) % EFFECTS);
        }
        None
    }

    /// `is_silent` says that the span is known to hold silence, which the effects
    /// that are idle then leave unread. The result says the same of the output.
    #[inline]
    pub fn process(&mut self, moment: &Moment, frames: &mut [Frame], is_silent: bool) -> bool {
        let (paused, is_aligned, slots) = (self.paused(), self.align.is_empty(), &mut self.slots);
        let rests = |effect: &&usize| {
            paused >> **effect & 1 == 1
                || (is_aligned || **effect != OCTAVER)
                    && slots[**effect % EFFECTS].rest(frames.len())
        };
        let active = &self.active[..self.active_count];
        let resting = if is_silent { active.iter().take_while(rests).count() } else { 0 };
        if resting < self.active_count {
            self.run_from(resting, moment, frames);
        }
        is_silent && resting == self.active_count
    }

    #[inline(never)]
    fn run_from(&mut self, place: usize, moment: &Moment, frames: &mut [Frame]) {
        for place in place..self.active_count {
            let effect = self.active[place];
            if self.paused() >> effect & 1 == 1 {
                if is_silent(frames) {
                    continue;
                }
                self.with_pause(|pause, slots| pause.end(moment, slots));
            }
            if effect == OCTAVER {
                self.slots[effect].listen(moment, frames);
                self.align.process(moment, frames);
            }
            self.slots[effect].process(moment, frames);
        }
    }

    /// Whether it changes no bit in this control period.
    pub fn is_asleep(&self) -> bool {
        !self.align.is_used() && !self.active().any(Slot::is_awake)
    }

    pub fn is_quiet(&self) -> bool {
        self.align.is_quiet() && self.active().all(Slot::is_quiet)
    }

    pub fn dynamics(&self, effect: Kind) -> Option<Dynamics> {
        self.slots[effect as usize].dynamics()
    }

    pub fn rings_out(&self, moment: &Moment, effect: Kind) -> bool {
        let slot = &self.slots[effect as usize];
        effect.row().tail == WhenOff::RingsOn && !slot.is_quiet() && slot.tail(moment) != u64::MAX
    }

    pub fn tail(&self, moment: &Moment) -> u64 {
        self.active().fold(0, |sum, slot| sum.saturating_add(slot.tail(moment)))
    }
}
