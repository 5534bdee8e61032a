//! The guitar tuner of Garro Martínez, Costa and Sosa Páez: a comparator and a period counter.

use crate::param::SampleRate;

/// The fraction bits of a period, in samples.
pub const PERIOD_FRACTION: u32 = 8;
/// The fraction bits of the peak, below the 16-bit sample's.
pub const PEAK_FRACTION: u32 = 14;

/// Each string's name, lowest frequency and in-tune window in hertz, in the order of its code.
pub const STRINGS: [(&str, f64, [f64; 2]); 6] = [
    ("E4", 288.0, [328.55, 330.72]),
    ("B3", 221.0, [246.03, 247.86]),
    ("G3", 171.0, [195.43, 196.58]),
    ("D3", 128.0, [146.29, 147.37]),
    ("A2", 96.0, [109.70, 110.30]),
    ("E2", 70.0, [82.24, 82.58]),
];
/// The highest frequency that it reads.
pub const HIGHEST_HZ: f64 = 365.0;

/// The three lamps, with their published codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Flat = 0b00,
    InTune = 0b01,
    Sharp = 0b10,
}

/// What the tuner shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The published code, an index into [`STRINGS`].
    pub string: u8,
    pub status: Status,
    /// In samples, with [`PERIOD_FRACTION`] bits.
    pub period: u32,
}

impl Reading {
    pub fn string_name(self) -> &'static str {
        STRINGS[usize::from(self.string) % STRINGS.len()].0
    }

    pub fn hz(self, rate: SampleRate) -> f64 {
        rate.hz() * f64::from(1 << PERIOD_FRACTION) / f64::from(self.period)
    }
}

/// The circuit's constants at one rate. Periods have [`PERIOD_FRACTION`] bits.
#[derive(Clone, Debug)]
pub struct Limits {
    /// The shortest period that gives a reading.
    pub shortest: u32,
    /// Each string's longest period.
    pub longest: [u32; 6],
    /// Each string's shortest and longest period that are in tune.
    pub in_tune: [[u32; 2]; 6],
    /// The peak falls, and the offset follows, with a time constant of 2^`decay_shift` samples, about 0.17 s.
    pub decay_shift: u32,
    /// The samples for which a reading stands: a quarter of a second.
    pub hold: u32,
}

impl Limits {
    pub fn new(rate: SampleRate) -> Self {
        let period = |hz: f64| libm::round(rate.hz() * f64::from(1 << PERIOD_FRACTION) / hz) as u32;
        Self {
            shortest: period(HIGHEST_HZ),
            longest: STRINGS.map(|(_, lowest, _)| period(lowest)),
            in_tune: STRINGS.map(|(_, _, [low, high])| [period(high), period(low)]),
            decay_shift: libm::round(libm::log2(rate.hz() * 0.17)) as u32,
            hold: rate.frames(0.25) as u32,
        }
    }

    fn classify(&self, period: u32) -> Option<Reading> {
        let string = self.longest.iter().position(|&longest| period <= longest)?;
        let [shortest, longest] = self.in_tune[string];
        let status = match period {
            _ if period < shortest => Status::Sharp,
            _ if period > longest => Status::Flat,
            _ => Status::InTune,
        };
        (period >= self.shortest).then_some(Reading { string: string as u8, status, period })
    }
}

/// ```text
/// in        = input − offset, saturated                    the offset starts at the first input
/// offset    = offset + (input − offset)/2^decay_shift
/// threshold = peak − peak/8
/// pulse     = armed, and in ≥ threshold, and peak ≥ gate
/// below     = min(last, threshold − 1)
/// lead      = floor(256·(in − threshold)/(in − below))     how long ago it crossed
/// peak      = max(in, peak − peak/2^decay_shift)
/// ```
///
/// A pulse disarms the comparator, and a negative sample arms it. Pulses toggle
/// a flip-flop, and the time for which that is high is the period. A period
/// outside the six strings changes nothing. No multiplier; one 8-bit division
/// per pulse.
pub struct Original {
    limits: Limits,
    state: State,
}

#[derive(Default)]
struct State {
    /// With `decay_shift` fraction bits.
    offset: Option<i32>,
    /// With [`PEAK_FRACTION`] bits.
    peak: i32,
    last: i32,
    armed: bool,
    flip_flop: bool,
    /// The time since the latest crossing, with [`PERIOD_FRACTION`] bits.
    count: u32,
    reading: Option<Reading>,
    /// Samples until the reading is cleared.
    hold: u32,
}

impl Original {
    pub fn new(rate: SampleRate) -> Self {
        Self { limits: Limits::new(rate), state: State::default() }
    }

    pub fn reset(&mut self) {
        self.state = State::default();
    }

    pub fn process(&mut self, input: i16, gate: i32) {
        let (limits, state, input) = (&self.limits, &mut self.state, i32::from(input));
        let offset = state.offset.get_or_insert(input << limits.decay_shift);
        let input = input - (*offset >> limits.decay_shift);
        *offset += input;
        let input = input.clamp(i16::MIN.into(), i16::MAX.into());
        if state.count <= limits.longest[5] + (1 << PERIOD_FRACTION) {
            state.count += 1 << PERIOD_FRACTION;
        }
        state.hold = state.hold.saturating_sub(1);

        let peak = state.peak >> PEAK_FRACTION;
        let threshold = (state.peak - (state.peak >> 3)) >> PEAK_FRACTION;
        if state.armed && threshold <= input && peak >= gate {
            // The threshold may have sunk past the last sample since that was compared.
            let below = state.last.min(threshold - 1);
            let lead = (((input - threshold) << PERIOD_FRACTION) / (input - below)) as u32;
            if let Some(reading) = limits.classify(state.count - lead).filter(|_| state.flip_flop) {
                (state.reading, state.hold) = (Some(reading), limits.hold);
            }
            (state.count, state.armed, state.flip_flop) = (lead, false, !state.flip_flop);
        }
        state.armed |= input < 0;
        state.peak = (input << PEAK_FRACTION).max(state.peak - (state.peak >> limits.decay_shift));
        state.last = input;
    }

    pub fn reading(&self) -> Option<Reading> {
        self.state.reading.filter(|_| self.state.hold > 0)
    }
}
