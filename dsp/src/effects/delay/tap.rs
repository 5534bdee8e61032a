//! Where the studio delay reads its line.

use super::params::{DEPTH, FREEZE, LENGTH, ON, STEP, SYNC, WHOLE_NOTE, WHOLE_NOTES};
use crate::blocks::interpolation::{FRACTION_BITS, cubic, split};
use crate::blocks::{Crossfade, Glide, Inputs, Lfo, Line, Signal, Smoother, mix_with_ramps};
use crate::param::{CONTROL_PERIOD, Reach, SampleRate, note_value_beats};
use crate::word::{Mapped, State, Word, state};

/// No time that a register or a tempo asks for has more frames.
const LONGEST_ASKED: usize = 1 << 25;
/// A tempo jumps if it changes by more than a 32nd on one tick.
const JUMP_BITS: u32 = 5;
/// The time, in frames, from which the most modulation is less than half of it.
const ROOMY: i32 = 1 << 12;

/// The most frames in its line: four seconds.
pub fn capacity(rate: SampleRate) -> usize {
    rate.frames(4.0)
}

pub(super) fn line_length(reach: &dyn Reach) -> usize {
    let beats = note_value_beats(reach.least("delay.note") + WHOLE_NOTE as f64);
    let [free, synced] = [reach.most("delay.time") / 1000.0, beats * reach.longest_beat()];
    let times = (0..).zip([free, synced]).filter(|(sync, _)| reach.reaches("delay.sync", *sync));
    let seconds = times.fold(0.0, |longest, (_, time)| time.max(longest));
    let depth = reach.most("delay.modulation") / 1000.0;
    let swing = if depth > 0.0 { reach.rate().frames(depth) + 4 } else { 0 };
    // The circuit rounds a note value by itself, and may come out a frame longer.
    (reach.rate().frames(seconds) + 1 + swing).min(capacity(reach.rate()))
}

/// The delay time in frames, given the frames in a quarter note with 8 fraction bits. A time
/// that is longer than `capacity` is halved until it fits, and so stays in rhythm.
#[inline(always)]
pub fn length<W: Word>(inputs: &impl Inputs<W>, beat: W, capacity: usize) -> W {
    // A quarter of the length with 8 fraction bits is the length with 6.
    let quarter = beat.times(inputs.read(WHOLE_NOTES));
    let asked = inputs.is_on(SYNC).pick((quarter + W::of(32)).down(6), inputs.read(LENGTH));
    let (mut frames, mut longest) = (asked.at_least(W::of(1)), LONGEST_ASKED);
    while longest > capacity && frames.above(capacity as i32).may_be_set() {
        frames = frames.above(capacity as i32).pick(frames.down(1), frames);
        longest /= 2;
    }
    frames
}

/// A flag that is set while the loop is held. Switching the delay off lets it go.
#[inline(always)]
pub fn is_frozen<W: Word>(inputs: &impl Inputs<W>) -> W {
    inputs.is_on(FREEZE).and(inputs.is_on(ON))
}

/// The modulation, which is at most half the time, and none while frozen.
#[inline(always)]
fn depth<W: Word>(inputs: &impl Inputs<W>, length: W) -> W {
    let depth = is_frozen(inputs).pick(W::of(0), inputs.read(DEPTH));
    if !depth.above(0).may_be_set() {
        return W::of(0);
    }
    depth.at_most(length.at_most(W::of(ROOMY)).up(FRACTION_BITS - 1))
}

state! {
    /// `echo = line(t − time − depth·sin(phase))`.
    ///
    /// With no modulation a time is whole frames, so a repeat loses nothing to interpolation.
    /// A new time is crossfaded in. One crossfade after another would be heard as a change of
    /// pitch, so a tempo that creeps is taken up once in a beat. One that jumps is at once.
    pub struct Tap<W> {
        /// The frames in a quarter note on the last tick, and as they were last taken up.
        last_beat: W,
        beat: W,
        /// The frames until a creeping tempo is next taken up.
        wait: W,
        time: Crossfade<W>,
        lfo: Lfo<W>,
        depth: Glide<W>,
        swing: Smoother<W>,
    }
}

impl<W: Word> Tap<W> {
    pub fn new(inputs: &impl Inputs<W>, capacity: usize) -> Self {
        let beat = inputs.signal(Signal::BeatLength);
        let length = length(inputs, beat, capacity);
        let (time, depth) = (Crossfade::settled(length), Glide::settled(depth(inputs, length)));
        let mut tap = Self { last_beat: beat, beat, time, depth, ..Self::zeroed() };
        tap.swing = Smoother::settled(tap.swing_end());
        tap
    }

    #[inline(always)]
    fn swing_end(&self) -> W {
        let depth = self.depth.value();
        if depth.above(0).may_be_set() { depth.times(self.lfo.wave(W::of(0))) } else { W::of(0) }
    }

    #[inline(always)]
    pub fn tick(&mut self, inputs: &impl Inputs<W>, capacity: usize) {
        let (beat, is_synced) = (inputs.signal(Signal::BeatLength), inputs.is_on(SYNC));
        let change = (beat - core::mem::replace(&mut self.last_beat, beat)).magnitude();
        let jumps = beat.down(JUMP_BITS) - change;
        let takes = beat.differs(self.beat).and(self.wait.below(1).or(jumps));
        let waited = jumps.pick(W::of(0), beat.down(8));
        let wait = takes.pick(waited, self.wait - W::of(CONTROL_PERIOD as i32));
        self.beat = takes.pick(beat, self.beat);
        self.wait = is_synced.pick(wait.at_least(W::of(0)), W::of(0));
        self.time.tick(inputs, length(inputs, self.beat, capacity));
        self.lfo.advance(inputs.read(STEP));
        self.depth.tick(depth(inputs, self.time.least()), inputs.smoothing());
        self.swing.move_to(self.swing_end());
    }

    /// Moves the modulation on by many ticks at once.
    pub fn skip(&mut self, inputs: &impl Inputs<W>, ticks: i64) {
        self.lfo.advance(inputs.read(STEP) * W::of(ticks as i32));
    }

    /// A flag that is set if it reads between samples in this control period.
    #[inline(always)]
    fn moves(&self) -> W {
        self.swing.leaves(W::of(0))
    }

    /// The most frames by which modulation takes it from its time.
    #[inline(always)]
    fn reach(&self) -> W {
        let most = W::of(0).peak(&[self.swing.at(W::of(0)), self.swing.value()]);
        self.moves().pick(most.down(FRACTION_BITS) + W::of(5), W::of(0))
    }

    /// The longest delay in this control period.
    #[inline(always)]
    pub fn longest(&self) -> W {
        self.time.most() + self.reach()
    }

    /// The most frames that [`read`](Self::read) takes.
    #[inline(always)]
    pub fn longest_run(&self, line: &impl Line<W>) -> usize {
        line.longest_read((self.time.least() - self.reach()).at_least(W::of(1)))
    }

    #[inline(always)]
    fn read_at(&self, line: &mut impl Line<W>, length: W, first: W, echoes: &mut [[W; 2]]) {
        line.read(length, echoes);
        let (moves, capacity) = (self.moves(), line.capacity() as i32);
        if capacity >= 4 && moves.may_be_set() {
            for (index, echo) in (0..).zip(echoes) {
                let [whole, fraction] = split(self.swing.at(first + W::of(index)), FRACTION_BITS);
                let oldest = (length + whole + W::of(2)).between(4, capacity);
                let mut taps = [*echo; 4];
                line.read(oldest - W::of(index), &mut taps);
                *echo = [0, 1].mapped(|side| {
                    let between = cubic([3, 2, 1, 0].mapped(|tap| taps[tap][side]), fraction);
                    moves.pick(between, echo[side])
                });
            }
        }
    }

    /// `first` is the offset of `echoes` in the control period.
    #[inline(always)]
    pub fn read(&self, line: &mut impl Line<W>, first: W, echoes: &mut [[W; 2]]) {
        let [old, new] = self.time.settings;
        self.read_at(line, old, first, echoes);
        if self.time.is_fading().may_be_set() {
            let mut next = [State::zeroed(); CONTROL_PERIOD];
            self.read_at(line, new, first, &mut next[..echoes.len()]);
            mix_with_ramps(echoes, &next, [self.time.amount], first, |old, new, [amount]| {
                old.blend(new, amount)
            });
        }
    }
}
