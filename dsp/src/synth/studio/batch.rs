//! Plays a span on as many notes as a word has lanes.

use super::expression::{Controls, Touch};
use super::inputs::LiveInputs;
use super::keyboard::{Keyboard, NOTES, pan};
use super::modulation::SharedModulation;
use super::motion::Motion;
use super::note::{Extra, Key, Note};
use super::sound::Sink;
use super::structure::Structure;
use crate::format::{Frame, Sample};
use crate::word::{LaneWork, Lanes, Scalar, State, Word};

/// The state of every note. Its parts are apart, so that one which is not in use is not touched.
pub struct Notes {
    pub notes: [Note<Scalar>; NOTES],
    pub motions: [Motion<Scalar>; NOTES],
    pub extras: [Extra<Scalar>; NOTES],
}

impl Notes {
    pub fn new() -> Self {
        Self { notes: State::zeroed(), motions: State::zeroed(), extras: State::zeroed() }
    }

    pub fn clear(&mut self, index: usize) {
        self.notes[index] = State::zeroed();
        self.motions[index] = State::zeroed();
        self.extras[index] = State::zeroed();
    }
}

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

/// Interleaves the first `words` of each row. Lanes with no row, and the other words, are zero.
#[inline(always)]
fn pack<W: Lanes<N>, const N: usize, S: State<Scalar>, T: State<W>>(
    rows: &[S],
    group: &[usize],
    words: usize,
) -> T {
    let (mut packed, zeros) = (T::zeroed(), S::zeroed());
    let mut lanes = [&zeros.as_words()[..words]; N];
    for (lane, index) in lanes.iter_mut().zip(group) {
        *lane = &rows[*index].as_words()[..words];
    }
    W::pack(lanes, &mut packed.words()[..words]);
    packed
}

/// The inverse of [`pack`].
#[inline(always)]
fn unpack<W: Lanes<N>, const N: usize, S: State<Scalar>, T: State<W>>(
    packed: &T,
    rows: &mut [S],
    group: &[usize],
    words: usize,
) {
    let mut lanes = [S::zeroed(); N];
    W::unpack(&packed.as_words()[..words], lanes.each_mut().map(|lane| &mut lane.words()[..words]));
    for (lane, index) in lanes.iter().zip(group) {
        rows[*index].words()[..words].copy_from_slice(&lane.as_words()[..words]);
    }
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

const LANE_NUMBERS: [usize; NOTES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

impl NoteBatch<'_> {
    /// Updates one note between ticks.
    #[inline(never)]
    pub fn update_one(&mut self, index: usize) {
        let (mut note, mut extra) = (self.notes.notes[index], self.notes.extras[index]);
        let shared = (self.shared, self.structure);
        self.update::<Scalar, 1>(&[index], shared, &mut note, Some(&mut extra), self.is_moving);
        (self.notes.notes[index], self.notes.extras[index]) = (note, extra);
    }

    #[inline(always)]
    fn update<W: Lanes<N>, const N: usize>(
        &mut self,
        group: &[usize],
        shared: (&SharedModulation<W>, &Structure),
        note: &mut Note<W>,
        extra: Option<&mut Extra<W>>,
        is_moving: bool,
    ) {
        let (tuning, lanes) = (self.inputs.moment.registers.tuning(), &LANE_NUMBERS[..group.len()]);
        let mut keys = [Key::zeroed(); N];
        for (key, &index) in keys.iter_mut().zip(group) {
            *key = self.keyboard.states[index].take_key(index, tuning);
        }
        let key: Key<W> = pack(&keys, lanes, Key::<W>::WORDS);
        let mut moving = None;
        if is_moving {
            let (mut controls, mut touches) = ([Controls::zeroed(); N], [Touch::zeroed(); N]);
            for (lane, &index) in group.iter().enumerate() {
                (controls[lane], touches[lane]) = self.keyboard.expression(index);
            }
            let motion: Motion<W> = pack(&self.notes.motions, group, Motion::<W>::WORDS);
            let controls: Controls<W> = pack(&controls, lanes, Controls::<W>::WORDS);
            let touch: Touch<W> = pack(&touches, lanes, Touch::<W>::WORDS);
            moving = Some((motion, controls, touch));
        }
        let parts = moving.as_mut().map(|(motion, controls, touch)| (motion, &*controls, &*touch));
        let done = note.update(&self.inputs, shared, &key, parts, extra);
        if let Some((motion, ..)) = &moving {
            unpack(motion, &mut self.notes.motions, group, Motion::<W>::WORDS);
        }
        note.mute(done);
        for (done, &index) in done.lanes().iter().zip(group) {
            self.keyboard.states[index].awake = !done.may_be_set();
        }
    }

    /// Adds up to `N` notes to the frames, after updating them if this is a tick.
    #[inline(always)]
    fn play<W: Lanes<N>, const N: usize, const R: usize>(
        &mut self,
        group: &[usize],
        structure: &Structure,
    ) {
        let extra_words = Extra::words_used(structure);
        let mut note: Note<W> = pack(&self.notes.notes, group, Note::<W>::WORDS);
        let mut extra: Extra<W> = pack(&self.notes.extras, group, extra_words);
        let mut pans = [Scalar::of(0); N];
        for (lane, &index) in pans.iter_mut().zip(group) {
            *lane = Scalar::of(pan(index));
        }
        let words = self.shared.as_words();
        let shared = SharedModulation::from_fn(|word| W::of(words[word].0));

        if self.inputs.moment.is_tick() {
            let extra = (extra_words > 0).then_some(&mut extra);
            self.update(group, (&shared, structure), &mut note, extra, self.is_moving);
        }
        let (frames, own) = (self.frames.len(), (&mut extra, W::from_lanes(pans)));
        note.play::<R>(&self.inputs, (&shared, structure), own, frames, &mut Totals(self.frames));

        unpack(&note, &mut self.notes.notes, group, Note::<W>::WORDS);
        unpack(&extra, &mut self.notes.extras, group, extra_words);
    }
}

/// The work of a batch. The plain structure is compiled by itself, with all else left out.
pub struct Work<'a, 'b, const IS_PLAIN: bool, const R: usize>(pub &'a mut NoteBatch<'b>);

impl<const IS_PLAIN: bool, const R: usize> LaneWork for Work<'_, '_, IS_PLAIN, R> {
    #[inline(always)]
    fn run<W: Lanes<N>, const N: usize>(&mut self, group: &[usize]) {
        let structure = if IS_PLAIN { &Structure::PLAIN } else { self.0.structure };
        self.0.play::<W, N, R>(group, structure);
    }
}
