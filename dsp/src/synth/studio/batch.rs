//! Plays a span on as many notes as a word has lanes.

use core::ops::Range;

use super::expression::{Controls, Touch};
use super::inputs::LiveInputs;
use super::keyboard::{Keyboard, NOTES, pan};
use super::modulation::SharedModulation;
use super::motion::Motion;
use super::note::{Extra, Key, Note};
use super::notes::Notes;
use super::sound::Sink;
use super::structure::Structure;
use crate::format::{Frame, Sample};
use crate::word::{LaneWork, Lanes, Scalar, State, Word, set_lane};

/// Everything that the notes read and write in one span.
pub struct NoteBatch<'a> {
    pub inputs: LiveInputs<'a>,
    pub shared: &'a SharedModulation<Scalar>,
    pub structure: &'a Structure,
    pub keyboard: &'a mut Keyboard,
    pub notes: &'a mut Notes,
    /// Whether the notes' [`Motion`] can change anything.
    pub is_moving: bool,
    pub frames: &'a mut [Frame],
}

/// Adds the lanes of each frame to the output.
struct Totals<'a, const N: usize>(&'a mut [Frame]);

impl<W: Lanes<N>, const N: usize> Sink<W> for Totals<'_, N> {
    #[inline(always)]
    fn take(&mut self, frame: usize, sides: [W; 2]) {
        for (sample, total) in self.0[frame].iter_mut().zip(W::totals(sides)) {
            *sample = sample.wrapping_add(Sample::from_bits(total));
        }
    }
}

impl NoteBatch<'_> {
    /// Starts the notes that are fresh, and between ticks updates those whose key has changed.
    /// Gives the number that are then awake, which are in the first columns.
    #[inline]
    pub fn prepare(&mut self) -> usize {
        for column in 0..NOTES {
            let pending = self.keyboard.states[self.index(column)].pending;
            if pending.fresh {
                self.notes.clear(column);
            }
            if pending.due && !self.inputs.moment.is_tick() {
                self.update_one(column);
            }
        }
        self.notes.gather(|index| self.keyboard.states[index % NOTES].awake)
    }

    #[inline(always)]
    fn index(&self, column: usize) -> usize {
        usize::from(self.notes.indices[column % NOTES]) % NOTES
    }

    #[inline(never)]
    fn update_one(&mut self, column: usize) {
        let (mut note, mut extra) = (self.notes.notes.get(column), self.notes.extras.get(column));
        let shared = (self.shared, self.structure);
        self.update::<Scalar, 1>(&(column..column + 1), shared, &mut note, Some(&mut extra));
        self.notes.notes.set(column, &note);
        self.notes.extras.set(column, &extra);
    }

    #[inline(always)]
    fn update<W: Lanes<N>, const N: usize>(
        &mut self,
        columns: &Range<usize>,
        shared: (&SharedModulation<W>, &Structure),
        note: &mut Note<W>,
        extra: Option<&mut Extra<W>>,
    ) {
        let (tuning, mut key) = (self.inputs.moment.registers.tuning(), Key::<W>::zeroed());
        let states = &mut self.keyboard.states;
        for (lane, &index) in (0..N).zip(&self.notes.indices[columns.clone()]) {
            let index = usize::from(index) % NOTES;
            set_lane(&mut key, lane, &states[index].take_key(index, tuning));
        }
        let mut moving = None;
        if self.is_moving {
            let (mut controls, mut touch) = (Controls::<W>::zeroed(), Touch::<W>::zeroed());
            for (lane, column) in (0..N).zip(columns.clone()) {
                let own = self.keyboard.expression(self.index(column));
                set_lane(&mut controls, lane, &own.0);
                set_lane(&mut touch, lane, &own.1);
            }
            let motion: Motion<W> = self.notes.motions.load(columns, Motion::<W>::WORDS);
            moving = Some((motion, controls, touch));
        }
        let parts = moving.as_mut().map(|(motion, controls, touch)| (motion, &*controls, &*touch));
        let done = note.update(&self.inputs, shared, &key, parts, extra);
        if let Some((motion, ..)) = &moving {
            self.notes.motions.store(columns, Motion::<W>::WORDS, motion);
        }
        note.mute(done);
        if done.may_be_set() || N == 1 {
            for (done, column) in done.lanes().iter().zip(columns.clone()) {
                self.keyboard.states[self.index(column)].awake = !done.may_be_set();
            }
        }
    }

    /// Adds up to `N` notes to the frames, after updating them if this is a tick.
    #[inline(always)]
    fn play<W: Lanes<N>, const N: usize, const R: usize>(
        &mut self,
        columns: &Range<usize>,
        structure: &Structure,
    ) {
        let extra_words = Extra::words_used(structure);
        let mut note: Note<W> = self.notes.notes.load(columns, Note::<W>::WORDS);
        let mut extra: Extra<W> = self.notes.extras.load(columns, extra_words);
        let mut pans = [Scalar::of(0); N];
        for (lane, each) in pans.iter_mut().enumerate() {
            *each = Scalar::of(pan(self.index(columns.start + lane)));
        }
        let words = self.shared.as_words();
        let shared = SharedModulation::from_fn(|word| W::of(words[word].0));

        if self.inputs.moment.is_tick() {
            let extra = (extra_words > 0).then_some(&mut extra);
            self.update(columns, (&shared, structure), &mut note, extra);
        }
        let (frames, own) = (self.frames.len(), (&mut extra, W::from_lanes(pans)));
        note.play::<R>(&self.inputs, (&shared, structure), own, frames, &mut Totals(self.frames));

        self.notes.notes.store(columns, Note::<W>::WORDS, &note);
        self.notes.extras.store(columns, extra_words, &extra);
    }
}

/// The work of a batch. The plain structure is compiled by itself, with all else left out.
pub struct Work<'a, 'b, const IS_PLAIN: bool, const R: usize>(pub &'a mut NoteBatch<'b>);

impl<const IS_PLAIN: bool, const R: usize> LaneWork for Work<'_, '_, IS_PLAIN, R> {
    #[inline(always)]
    fn run<W: Lanes<N>, const N: usize>(&mut self, columns: Range<usize>) {
        let structure = if IS_PLAIN { &Structure::PLAIN } else { self.0.structure };
        self.0.play::<W, N, R>(&columns, structure);
    }
}
