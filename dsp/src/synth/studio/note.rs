//! One note's state, and its update: all that is worked out on ticks.

use super::drive::FineDrive;
use super::envelope::Envelope;
use super::expression::{Controls, Touch, signed_sum};
use super::filter::Filter;
use super::lfo::hash;
use super::matrix::{Destination, Source};
use super::modulation::{Ramps, SharedModulation, damping_of, width_of};
use super::motion::{Matrix, Motion};
use super::oscillator::Oscillator;
use super::registers::*;
use super::structure::Structure;
use super::unison::MOST_COPIES;
use crate::blocks::curves::exp2;
use crate::blocks::series::log2;
use crate::blocks::{Inputs, Ramp};
use crate::param::CONTROL_PERIOD;
use crate::word::{ONE, Scalar, State, UNIT, Word, q30, state};

/// Choices of `synth.phase`, after the first.
const RESTART: i32 = 1;
const FREE: i32 = 2;

state! {
    /// What the keyboard tells a note. From `gate` on, these are flags.
    pub struct Key<W> {
        /// Octaves above middle C.
        pub pitch: W,
        /// The pitch from which a `jump` glides.
        pub origin: W,
        pub velocity: W,
        /// Its place in stereo, from −1 to 1. It seeds its noise too, and so is a multiple of 2.
        pub pan: W,
        pub gate: W,
        /// Restarts the envelopes.
        pub trigger: W,
        pub jump: W,
        /// Silences it at once.
        pub cut: W,
        /// It was asleep, and its state is zero.
        pub fresh: W,
    }
}

impl<W: Word> Key<W> {
    /// A word that differs from note to note, and from time to time.
    #[inline(always)]
    pub(super) fn seed(&self, shared: &SharedModulation<W>) -> W {
        shared.lfo.free.value + self.pan + self.pitch
    }
}

state! {
    /// One side's filter, and the offset that its drive has made.
    pub struct Path<W> {
        pub filter: Filter<W>,
        pub offset: W,
    }
}

state! {
    /// ```text
    /// mix         = Σ level·(oscillator 1, oscillator 2, ring, sub, noise)
    /// left, right = gain·block_dc(saturate(filter(mix)))
    ///
    /// cutoff += key_tracking·pitch + filter_envelope·envelope − filter_velocity·(1 − velocity)
    /// gain    = envelope·(1 − amp_velocity·(1 − velocity²))·drive_trim·(1 ∓ pan)·(1 − 0.29·pan²)
    /// ```
    ///
    /// Nothing in it steps when a key takes it over: phases and filter run on, and
    /// envelopes and gains move from where they are.
    pub struct Note<W> {
        pub(super) oscillators: [Oscillator<W>; 2],
        pub(super) noise: W,
        pub(super) path: Path<W>,
        pub(super) gains: [Ramp<W>; 2],
        amp_envelope: Envelope<W>,
        filter_envelope: Envelope<W>,
        /// Octaves above middle C, after glide.
        pitch: W,
        /// 1 − velocity, smoothed.
        inverse_velocity: W,
    }
}

state! {
    /// What a note needs for a [`Structure`] other than the plain one. A structure uses
    /// only the first of its words.
    pub struct Extra<W> {
        pub(super) drive: FineDrive<W>,
        /// Of sync. See [`Mixer`](super::mixer::Mixer).
        pub(super) ratio: Ramp<W>,
        /// Each takes the place of the shared one, if a route leads to it.
        pub(super) ramps: Ramps<W>,
        /// In unison, the copies' phases and the right side. The note's own oscillators then
        /// play only the sub.
        pub(super) phases: [[W; 2]; MOST_COPIES],
        /// From 0 to 1, for 100 cents. It is held between updates, as the pitch is.
        pub(super) detune: W,
        pub(super) right: Path<W>,
        pub(super) right_drive: FineDrive<W>,
    }
}

impl Extra<Scalar> {
    pub fn words_used(structure: &Structure) -> usize {
        let drive = FineDrive::<Scalar>::WORDS;
        let ratio = drive + Ramp::<Scalar>::WORDS;
        match structure {
            Structure { copies: 2.., .. } => Self::WORDS,
            _ if structure.has_own_ramps() => ratio + Ramps::<Scalar>::WORDS,
            Structure { has_sync: true, .. } => ratio,
            Structure { is_high: true, .. } => drive,
            _ => 0,
        }
    }

    /// What a note goes on with, if the structure changes under it.
    pub fn continuing(note: &Note<Scalar>, shared: &SharedModulation<Scalar>) -> Self {
        let mut extra = Self { right: note.path, ramps: shared.ramps, ..State::zeroed() };
        extra.scatter(Scalar::of(-1), note.oscillators[0].phase);
        extra
    }
}

impl<W: Word> Extra<W> {
    /// Gives the copies unrelated phases, if `flag` is set.
    #[inline(always)]
    fn scatter(&mut self, flag: W, mut seed: W) {
        if flag.may_be_set() {
            for phase in self.phases.as_flattened_mut() {
                seed = hash(seed);
                *phase = flag.pick(seed, *phase);
            }
        }
    }

    /// Aims the ramps that routes lead to. Gives the damping and the drive's trim, if they move.
    #[inline(always)]
    fn modulate(
        &mut self,
        matrix: &Matrix<W, impl Inputs<W>>,
        shared: &SharedModulation<W>,
        structure: &Structure,
        fresh: W,
    ) -> (Option<W>, Option<W>) {
        let (inputs, gains) = (matrix.inputs, shared.gains(structure));
        let (mut damping, mut trim) = (None, None);
        for (index, ramp) in self.ramps.each().into_iter().enumerate() {
            let destination = Destination::RAMPED[index];
            let share = match matrix.share(destination) {
                Some(share) => share,
                None if owns_ramp(structure, destination) => W::of(0),
                None => continue,
            };
            let target = match destination {
                Destination::Osc1Width | Destination::Osc2Width => {
                    let swing = matrix.sources[Source::Lfo1 as usize].times(inputs.read(LFO_WIDTH));
                    let width = inputs.read(WIDTHS[index - LEVELS.len()]) + swing;
                    width_of(width + share.down(1))
                }
                Destination::Fm => (inputs.read(FM) + share).between(0, ONE),
                Destination::Resonance => {
                    *damping.insert(damping_of((inputs.read(RESONANCE) + share).between(0, ONE)))
                }
                Destination::Drive => {
                    let gain = log2(inputs.read(DRIVE)) + share.times(W::of(5 * UNIT));
                    let gain = gain.between(-5 * UNIT, 0);
                    trim = Some(trim_of(exp2(W::of(-5 * UNIT) - gain)));
                    exp2(gain)
                }
                _ => {
                    let full = W::of(FULL_LEVELS[index]);
                    let level = inputs.read(LEVELS[index]) + share.times(full);
                    level.within(W::of(0), full).times(gains[index])
                }
            };
            ramp.ramp_exactly_to(target, fresh);
        }
        (damping, trim)
    }
}

/// Whether a note has a ramp of its own for `destination`. The widths follow the first LFO.
#[inline(always)]
pub(super) fn owns_ramp(structure: &Structure, destination: Destination) -> bool {
    let is_width = matches!(destination, Destination::Osc1Width | Destination::Osc2Width);
    structure.routes.reach(destination) || is_width && structure.routes.reach(Destination::Lfo1Rate)
}

/// The drive's trim, `0.49·hypot(x, 0.2)` where `x` is 1 over the drive's gain, as three tangents.
#[inline(always)]
fn trim_of<W: Word>(x: W) -> W {
    let near = W::of(q30(0.096)) + x.times(W::of(q30(0.12)));
    let middle = W::of(q30(0.072)) + x.times(W::of(q30(0.34)));
    near.at_least(middle).at_least(W::of(q30(0.03)) + x.times(W::of(q30(0.47))))
}

/// A note's [`Motion`], and what that reads.
pub type Moving<'a, W> = (&'a mut Motion<W>, &'a Controls<W>, &'a Touch<W>);

impl<W: Word> Note<W> {
    /// Runs on ticks, and on the frame at which its key changes. Gives a flag
    /// that is set once the note has died away.
    ///
    /// `moving` may be left out while it would change nothing, and `extra` if it has no word in use.
    #[inline(always)]
    pub fn update(
        &mut self,
        inputs: &impl Inputs<W>,
        (shared, structure): (&SharedModulation<W>, &Structure),
        key: &Key<W>,
        mut moving: Option<Moving<W>>,
        mut extra: Option<&mut Extra<W>>,
    ) -> W {
        use Destination::*;

        let (zero, one) = (W::of(0), W::of(ONE));
        self.pitch = key.jump.pick(key.origin, self.pitch).rc_step(key.pitch, inputs.read(GLIDE));
        self.noise = key.fresh.pick(shared.lfo.free.value, self.noise);
        let matrix = &mut Matrix { routes: &structure.routes, inputs, sources: State::zeroed() };
        let (played, drift) = match &mut moving {
            Some((motion, controls, touch)) => {
                let played = motion.begin(matrix, shared, key, (controls, touch));
                (Some(played), motion.drift(inputs, shared, key))
            }
            Option::None => (Option::None, [zero; 2]),
        };

        let mut inverse_velocity = (W::of(127) - key.velocity) * W::of(ONE / 127);
        if let Some(played) = &played {
            inverse_velocity = one - (one - inverse_velocity).times(played.touch);
        }
        let rate = key.fresh.pick(one, inputs.smoothing().up(1));
        self.inverse_velocity = self.inverse_velocity.blend(inverse_velocity, rate);
        let velocity = one - self.inverse_velocity;
        matrix.set(Source::Velocity, velocity);
        matrix.set(Source::Key, self.pitch.between(-4 * UNIT, 4 * UNIT).up(4));
        let gate = self.step_envelopes(matrix, key);
        if let Some((motion, ..)) = moving {
            motion.step(matrix, key);
        }

        let (pitch, cutoff) = match &played {
            Some(played) => (played.pitch, played.cutoff),
            Option::None => {
                let [bend, wheel] = shared.wheels;
                shared.depths.apply(shared.lfo_value, bend, wheel, shared.depths.bend_range)
            }
        };
        let pitch = self.pitch + pitch + matrix.octaves(Pitch, 2);
        let tunes = [
            inputs.read(OSC1_TUNE)
                + inputs.read(OSC1_DETUNE)
                + drift[0]
                + matrix.octaves(Osc1Pitch, 2),
            inputs.read(OSC2_TUNE)
                + inputs.read(OSC2_DETUNE)
                + drift[1]
                + matrix.octaves(Osc2Pitch, 2),
        ];
        self.oscillators[0].tune(pitch + tunes[0], structure.is_high);
        self.oscillators[1].tune(pitch + tunes[1], structure.is_high);
        self.start_phases(
            inputs,
            shared,
            key,
            extra.as_deref_mut().filter(|_| structure.copies > 1),
        );

        let mut damping = shared.ramps.damping;
        damping.skip(CONTROL_PERIOD);
        let (mut damping, mut trim) = (damping.value, inputs.read(DRIVE_TRIM));
        if let Some(extra) = &mut extra {
            let (own_damping, own_trim) = extra.modulate(matrix, shared, structure, key.fresh);
            (damping, trim) = (own_damping.unwrap_or(damping), own_trim.unwrap_or(trim));
            if structure.has_sync {
                let octaves = (tunes[1] - tunes[0]).between(-6 * UNIT, 6 * UNIT);
                extra.ratio.ramp_exactly_to(exp2(octaves.below(6 * UNIT)), key.fresh);
            }
        }

        let cutoff = cutoff - self.inverse_velocity.times(inputs.read(FILTER_VELOCITY))
            + self.filter_envelope.level.times(inputs.read(FILTER_ENVELOPE))
            + pitch.times(inputs.read(KEY_TRACKING))
            + matrix.octaves(Cutoff, 3).below(if structure.is_high { UNIT } else { 0 });
        self.path.tune(structure, cutoff, damping);
        if let Some(extra) = extra.filter(|_| structure.copies > 1) {
            extra.right.tune(structure, cutoff, damping);
            let detune = inputs.read(UNISON_DETUNE) + matrix.share(UnisonDetune).unwrap_or(zero);
            extra.detune = detune.between(0, ONE);
        }

        let mut pan = key.pan.times(inputs.read(SPREAD));
        let centres_bass = inputs.is_on(CENTRE_BASS);
        if centres_bass.may_be_set() {
            let height = (self.pitch + W::of(UNIT)).between(0, UNIT).up(6);
            pan = centres_bass.pick(pan.times(height), pan);
        }
        let mut level = self.amp_envelope.level;
        if let Some(played) = &played {
            (pan, level) = (signed_sum(pan, played.pan), level.times(played.gain));
        }
        if let Some(share) = matrix.share(Pan) {
            pan = signed_sum(pan, share);
        }
        if let Some(share) = matrix.share(Loudness) {
            level = level + level.times(share.at_most(zero));
        }
        let loss = (one - velocity.times(velocity)).times(inputs.read(AMP_VELOCITY));
        let pan_law = one - pan.times(pan).times(W::of(q30(0.29)));
        let gain = level.times((one - loss).times(pan_law.times(trim)));
        let side = gain.times(pan);
        self.gains[0].ramp_to(gain - side);
        self.gains[1].ramp_to(gain + side);

        let left_over = self.gains[0].value + self.gains[1].value + self.amp_envelope.level.down(1);
        gate.pick(zero, left_over.below(2 * CONTROL_PERIOD as i32))
    }

    /// Gives the amplifier's gate. The mono modes have one note, so any other that a chord has
    /// left sounding is released, in a few of the smoothers' time constants.
    #[inline(always)]
    fn step_envelopes(&mut self, matrix: &mut Matrix<W, impl Inputs<W>>, key: &Key<W>) -> W {
        use Destination::*;

        matrix.set(Source::AmpEnvelope, self.amp_envelope.level);
        matrix.set(Source::FilterEnvelope, self.filter_envelope.level);
        let filter = matrix.stages(FILTER_STAGES, [FilterAttack, FilterDecay, FilterRelease]);
        let mut amp = matrix.stages(AMP_STAGES, [AmpAttack, AmpDecay, AmpRelease]);
        let is_surplus = matrix.inputs.is_on(MODE).and(key.pan.differs(W::of(0)));
        amp[3] = is_surplus.pick(amp[3].at_least(matrix.inputs.smoothing().up(1)), amp[3]);
        let gate = is_surplus.pick(W::of(0), key.gate);

        self.amp_envelope.level = key.cut.pick(W::of(0), self.amp_envelope.level);
        matrix.set(Source::AmpEnvelope, self.amp_envelope.step(amp, gate, key.trigger));
        matrix
            .set(Source::FilterEnvelope, self.filter_envelope.step(filter, key.gate, key.trigger));
        gate
    }

    /// A note that was asleep starts at phase 0, unless the phase is free.
    #[inline(always)]
    fn start_phases(
        &mut self,
        inputs: &impl Inputs<W>,
        shared: &SharedModulation<W>,
        key: &Key<W>,
        copies: Option<&mut Extra<W>>,
    ) {
        let (choice, zero) = (inputs.read(PHASE), W::of(0));
        let restarts = choice.differs(W::of(RESTART)).not();
        let starts = restarts.pick(key.trigger, key.fresh);
        let seed = restarts.pick(zero, key.seed(shared));
        if starts.and(choice.above(0)).may_be_set() {
            let (is_free, mut random) = (choice.above(FREE - 1), seed);
            for oscillator in &mut self.oscillators {
                random = hash(random);
                oscillator.phase = starts.pick(is_free.pick(random, zero), oscillator.phase);
            }
        }
        if let Some(extra) = copies {
            extra.scatter(starts, seed);
        }
    }

    /// Makes it give zeros if `flag` is set.
    #[inline(always)]
    pub fn mute(&mut self, flag: W) {
        for gain in &mut self.gains {
            gain.value = flag.pick(W::of(0), gain.value);
            gain.slope = flag.pick(W::of(0), gain.slope);
        }
    }
}

impl<W: Word> Path<W> {
    #[inline(always)]
    fn tune(&mut self, structure: &Structure, cutoff: W, damping: W) {
        let damping = if structure.self_oscillates { self.filter.sing(damping) } else { damping };
        self.filter.tune(cutoff, damping);
    }
}
