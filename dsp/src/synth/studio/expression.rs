//! What a player does to one note: wheels, pressure, timbre, breath, levels and tuning.

use super::channel::{CENTRE, NO_BREATH, PATCH_RANGE, Slot};
use super::modulation::SharedModulation;
use super::registers::{BREATH_LEVEL, PRESSURE_CUTOFF, TIMBRE_CUTOFF};
use crate::blocks::Inputs;
use crate::param::SEMITONE;
use crate::word::{ONE, UNIT, Word, q30, state};

/// One step of a controller, of which 127 make all but 1.
const STEP: i32 = ONE / 127;
const CENT: i32 = UNIT / 1200;
/// The share of its velocity that the soft pedal leaves a note.
const SOFTENED: f64 = 0.7;

state! {
    /// Words of the [channel table](super::channel), in the order of [`LOOKUPS`].
    pub struct Controls<W> {
        pub bend: W,
        pub wheel: W,
        pressure: W,
        expression: W,
        breath: W,
        soft_pedal: W,
        volume: W,
        pan: W,
        bend_range: W,
        fine_tuning: W,
        coarse_tuning: W,
        member_range: W,
        member_bend: W,
        member_pressure: W,
        member_timbre: W,
    }
}

/// Where each of the [`Controls`] is: its slot, and whether that is of the note's own channel.
/// The others are of its zone's manager, which outside a zone is the same.
pub const LOOKUPS: [(Slot, bool); 15] = [
    (Slot::Bend, false),
    (Slot::Wheel, false),
    (Slot::Pressure, false),
    (Slot::Expression, false),
    (Slot::Breath, false),
    (Slot::SoftPedal, false),
    (Slot::Volume, false),
    (Slot::Pan, false),
    (Slot::BendRange, false),
    (Slot::FineTuning, false),
    (Slot::CoarseTuning, false),
    (Slot::MemberRange, false),
    (Slot::Bend, true),
    (Slot::Pressure, true),
    (Slot::Timbre, true),
];

state! {
    /// A host's note expressions. Zeros change nothing, and are all that hardware has.
    pub struct HostExpression<W> {
        /// A pitch. The others have 30 fraction bits.
        pub tuning: W,
        pub pan: W,
        pub timbre: W,
        pub vibrato: W,
        /// How far each is below 1.
        pub volume_loss: W,
        pub expression_loss: W,
    }
}

state! {
    /// What the keyboard knows of a note's key. The first three are flags.
    pub struct Touch<W> {
        pub is_held: W,
        /// Its wheels are the ones that the shared smoothers follow.
        pub is_lead: W,
        pub is_member: W,
        /// Polyphonic pressure, from 0 to 127.
        pub pressure: W,
        pub host: HostExpression<W>,
    }
}

/// The pitch wheel from −1 to 1, with both ends exact.
#[inline(always)]
pub fn bend_of<W: Word>(position: W) -> W {
    position.above(2 * i32::from(CENTRE) - 2).pick(W::of(ONE), position.below(CENTRE.into()).up(17))
}

/// Repeating the seven bits takes 127 to 1.
#[inline(always)]
pub fn wheel_of<W: Word>(position: W) -> W {
    position * W::of(0x81_0200)
}

/// A step of a smoother whose value and target may be at opposite ends, −1 and 1. A word cannot
/// hold that distance.
#[inline(always)]
pub fn swing_step<W: Word>(value: W, target: W, rate: W) -> W {
    value.rc_step(target.at_most(value.at_most(W::of(0)) + W::of(i32::MAX)), rate)
}

/// Semitones in the high byte and cents in the low, as a pitch.
#[inline(always)]
fn range_of<W: Word>(word: W) -> W {
    word * W::of(CENT) + word.down(7) * W::of(SEMITONE - 128 * CENT)
}

/// How far a controller is below 127, with 30 fraction bits.
#[inline(always)]
fn loss_of<W: Word>(position: W) -> W {
    W::of(127 * STEP) - position * W::of(STEP)
}

/// A note's modulation, with all that the player does.
#[derive(Clone, Copy)]
pub struct Played<W> {
    pub pitch: W,
    pub cutoff: W,
    pub gain: W,
    pub pan: W,
    /// The share of the velocity that counts.
    pub touch: W,
    // Sources for the matrix.
    pub bend: W,
    pub wheel: W,
    pub pressure: W,
    pub timbre: W,
    pub breath: W,
    pub expression: W,
}

state! {
    /// ```text
    /// gain     = volume²·expression²·(1 − breath_level·(1 − breath))
    /// pitch   += member_bend·member_range + coarse_tuning + fine_tuning
    /// cutoff  += pressure·pressure_cutoff + timbre·timbre_cutoff
    /// pressure = the greatest of the key's, its channel's and its manager's
    /// ```
    ///
    /// Each starts at its target and is then smoothed. All are 0 until a message moves them, so
    /// a processor need not run this before then.
    pub struct Expression<W> {
        /// A member channel's bend, pressure and timbre. They stay as they were when the key came
        /// up, since the channel then passes to another note.
        member: [W; 3],
        soft_pedal: W,
        wheels: [W; 2],
        tuning: W,
        loss: W,
        pan: W,
        pressure: W,
        timbre: W,
        vibrato: W,
        breath: W,
        expression_loss: W,
    }
}

impl<W: Word> Expression<W> {
    /// `lfo` is the first LFO, as this note has it.
    #[inline(always)]
    pub fn update(
        &mut self,
        inputs: &impl Inputs<W>,
        shared: &SharedModulation<W>,
        (controls, touch): (&Controls<W>, &Touch<W>),
        trigger: W,
        lfo: W,
    ) -> Played<W> {
        let (zero, one, host, rate) = (W::of(0), W::of(ONE), &touch.host, inputs.smoothing());

        let member = [
            bend_of(controls.member_bend).times(range_of(controls.member_range)),
            controls.member_pressure,
            controls.member_timbre.below(64).up(24),
        ];
        let follows = touch.is_member.and(trigger.or(touch.is_held));
        for (kept, new) in self.member.iter_mut().zip(member) {
            *kept = follows.pick(new, trigger.pick(zero, *kept));
        }
        self.soft_pedal = trigger.pick(controls.soft_pedal, self.soft_pedal);

        let expression_loss = loss_of(controls.expression);
        let expression = (one - expression_loss).times(one - host.expression_loss);
        let level = (one - loss_of(controls.volume)).times(expression);
        let breath_loss = loss_of(controls.breath.at_most(W::of(127)));
        let breath_gain = one - breath_loss.times(inputs.read(BREATH_LEVEL));
        let gain = level.times(level).times(breath_gain).times(one - host.volume_loss);
        let breath = controls.breath.below(NO_BREATH.into()).pick(one - breath_loss, zero);
        let tuning = controls.coarse_tuning.down(7).below(64) * W::of(SEMITONE)
            + controls.fine_tuning.below(CENTRE.into()).up(17).times(W::of(SEMITONE));
        let pan = controls.pan.at_least(W::of(1)).below(64) * W::of(ONE / 63);
        let pressure = touch.pressure.at_least(controls.pressure).at_least(self.member[1]);
        let bend = bend_of(controls.bend).at_most(W::of(ONE - 1));

        let [own_bend, own_wheel] = &mut self.wheels;
        for (value, target) in [
            (own_bend, touch.is_lead.pick(zero, bend)),
            (own_wheel, touch.is_lead.pick(zero, wheel_of(controls.wheel))),
            (&mut self.tuning, tuning + self.member[0] + host.tuning),
            (&mut self.loss, one - gain),
            (&mut self.pan, signed_sum(pan, host.pan)),
            (&mut self.pressure, pressure * W::of(STEP)),
            (&mut self.timbre, signed_sum(self.member[2], host.timbre)),
            (&mut self.vibrato, host.vibrato),
            (&mut self.breath, breath),
            (&mut self.expression_loss, one - expression),
        ] {
            *value = trigger.pick(target, value.rc_step(target, rate));
        }

        let bend = touch.is_lead.pick(shared.wheels[0], self.wheels[0]);
        let wheel = touch.is_lead.pick(shared.wheels[1], self.wheels[1]);
        let is_patchs = controls.bend_range.above(i32::from(PATCH_RANGE) - 1);
        let range = is_patchs.pick(shared.depths.bend_range, range_of(controls.bend_range));
        let (pitch, cutoff) = shared.depths.apply(lfo, bend, wheel, range);
        Played {
            pitch: pitch + self.tuning + lfo.times(self.vibrato.times(shared.depths.wheel_vibrato)),
            cutoff: cutoff
                + self.pressure.times(inputs.read(PRESSURE_CUTOFF))
                + self.timbre.times(inputs.read(TIMBRE_CUTOFF)),
            gain: one - self.loss,
            pan: self.pan,
            touch: self.soft_pedal.above(63).pick(W::of(q30(SOFTENED)), one),
            bend,
            wheel,
            pressure: self.pressure,
            timbre: self.timbre,
            breath: self.breath,
            expression: one - self.expression_loss,
        }
    }
}

/// The sum of two words from −1 to just under 1, kept within that.
#[inline(always)]
pub fn signed_sum<W: Word>(first: W, second: W) -> W {
    (first + second).between(-ONE, ONE - 1)
}
