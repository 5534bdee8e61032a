//! Narrow notches at the mains' frequency and its harmonics.

use core::f64::consts::TAU;

use super::params::{HUM, HUM_TURNS};
use crate::blocks::series::quarter_sine;
use crate::blocks::{Inputs, Signal, SilenceTimer, Smoother};
use crate::format::quantise;
use crate::word::{Mapped, ONE, State, WideSum, Word, state};

pub const HARMONICS: usize = 8;
/// Each notch's width at −3 dB. The mains wander by 0.1 Hz, and the eighth harmonic by 0.8.
pub const WIDTH_HZ: f64 = 3.0;
/// The seconds in which the notches ring down from +24 dBFS to silence.
pub const RING_SECONDS: f64 = 2.0;

/// `2·sin(w/2)` for each harmonic.
#[inline(always)]
pub fn tunings<W: Word>(turns: W) -> [W; HARMONICS] {
    core::array::from_fn(|index| quarter_sine(turns * W::of(index as i32 + 1)).up(1))
}

state! {
    /// One channel's oscillators, which learn the hum from what is left without it.
    ///
    /// ```text
    /// step  = width·(in − Σ band)
    /// band += step;  low += f·band;  band −= f·low      for each harmonic
    /// ```
    struct Bank<W> {
        step: W::Sum,
        band_and_low: [[W::Sum; 2]; HARMONICS],
    }
}

impl<W: Word> Bank<W> {
    /// Gives the hum in `input`.
    #[inline(always)]
    fn process(&mut self, tunings: &[W; HARMONICS], width: W, input: W) -> W {
        let bands = self.band_and_low.mapped(|[band, _]| band.value());
        let hum = bands.into_iter().fold(W::of(0), |sum, band| sum + band);
        self.step.add(input - hum, width);
        let step = self.step.take();
        for ([band, low], f) in self.band_and_low.iter_mut().zip(tunings) {
            let low = low.add(band.add(step, W::of(ONE)), *f);
            band.add(low, f.negated());
        }
        hum
    }
}

state! {
    /// `out = in − amount·hum`. The banks are empty while `amount` is closed.
    pub struct HumFilter<W> {
        turns: W,
        tunings: [W; HARMONICS],
        width: W,
        /// The frames in the longest cycle of the mains.
        cycle: W,
        amount: Smoother<W>,
        banks: [Bank<W>; 2],
        silence: SilenceTimer<W>,
    }
}

impl<W: Word> HumFilter<W> {
    pub fn new(inputs: &impl Inputs<W>) -> Self {
        let (rate, turns) = (inputs.rate(), inputs.read(HUM_TURNS));
        Self {
            turns,
            tunings: tunings(turns),
            width: W::of(quantise(TAU * WIDTH_HZ / rate.hz(), 30)),
            cycle: W::of(rate.frames(0.02) as i32),
            amount: Smoother::settled(inputs.is_on(HUM).pick(W::of(ONE), W::of(0))),
            banks: State::zeroed(),
            silence: SilenceTimer::expired(),
        }
    }

    #[inline(always)]
    pub fn tick(&mut self, inputs: &impl Inputs<W>) {
        let turns = inputs.read(HUM_TURNS);
        if turns.differs(self.turns).may_be_set() {
            (self.turns, self.tunings) = (turns, tunings(turns));
        }
        self.amount.fade(inputs.is_on(HUM), inputs.signal(Signal::FadeStep));
        self.silence.tick(self.cycle);
        self.silence.replace_if(self.amount.is_closed(), SilenceTimer::expired());
        self.banks.clear_if(self.silence.has_expired());
    }

    #[inline(always)]
    pub fn process(&mut self, inputs: &impl Inputs<W>, span: &mut [[W; 2]]) {
        let is_used = self.amount.is_closed().not();
        if !is_used.may_be_set() {
            return;
        }
        let mut banks = self.banks;
        for (index, frame) in (0..).zip(span) {
            let input = frame.mapped(|sample| is_used.pick(sample, W::of(0)));
            let hum = [0, 1].mapped(
                #[inline(always)]
                |side| banks[side].process(&self.tunings, self.width, input[side]),
            );
            self.silence.observe(&[input], &[hum]);
            let amount = self.amount.at(inputs.signal(Signal::Offset) + W::of(index));
            *frame = [0, 1].mapped(|side| (frame[side] - hum[side].times(amount)).limited());
        }
        self.banks = banks;
    }

    pub fn is_quiet(&self) -> W {
        self.silence.has_expired()
    }
}
