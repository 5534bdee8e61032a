//! The one time warp, which the rack, the byte stream and the file shuffler share.

/// Delays a position within a pair of grid steps, in the caller's unit of time.
///
/// ```text
///                 first step           second step
/// original        0                    (2·step − x)·lag / step
/// studio          x·lag / step         (2·step − x)·lag / step
/// ```
///
/// The product is exact and the quotient floors. `x + delay(x)` never falls as
/// `x` rises and never leaves the pair, so order holds. One multiply and one
/// division, which is a shift where `step` is a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warp {
    /// The length of one grid step.
    pub step: u32,
    /// How late the second step starts: at most `step`.
    pub lag: u32,
    /// Whether the first step is stretched to meet the second, as in `studio`.
    pub stretch: bool,
}

impl Warp {
    /// The warp for a whole percentage, rounded as the published shuffler rounds it.
    pub fn with_percent(step: u32, percent: u8, stretch: bool) -> Self {
        let squeezed = u64::from(step) * u64::from(100 - percent.min(100)) / 100;
        Self { step, lag: step - squeezed as u32, stretch }
    }

    /// The delay at `x` after the pair's start. It is 0 from the pair's end on.
    pub fn delay(self, x: u32) -> u32 {
        let distance = match x.checked_sub(self.step) {
            Some(into_second) => self.step.saturating_sub(into_second),
            None if self.stretch => x,
            None => 0,
        };
        let product = u64::from(distance) * u64::from(self.lag);
        product.checked_div(self.step.into()).unwrap_or(0) as u32
    }

    /// The delay in a pair that a bar line or a loop cuts off `room` after `x`.
    ///
    /// A first step with no second is left alone. Otherwise nothing is pushed
    /// more than half way to the cut, so the downbeat behind it is never late.
    pub fn delay_within(self, x: u32, room: u32) -> u32 {
        match x.saturating_add(room) {
            end if end <= self.step => 0,
            end if end / 2 < self.step => self.delay(x).min(room / 2),
            _ => self.delay(x),
        }
    }
}

/// Whether a place in a pair of steps, in 128ths of the pair, is within a 50th of the pair of a
/// triplet eighth or sixteenth. The off-beat itself is not.
pub fn is_triplet(place: u32, eighths: bool) -> bool {
    matches!(place, 40..=44 | 83..=87) || eighths && matches!(place, 19..=23 | 104..=108)
}
