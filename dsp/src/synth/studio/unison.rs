//! Where each copy of the oscillators stands, in pitch and in stereo.

use core::f64::consts::{FRAC_1_SQRT_2, LN_2};

use crate::word::q30;

pub const MOST_COPIES: usize = 7;

/// `1/√copies`, which keeps the loudness.
pub const LEVELS: [i32; MOST_COPIES] = [
    q30(1.0),
    q30(FRAC_1_SQRT_2),
    q30(0.577_350),
    q30(0.5),
    q30(0.447_214),
    q30(0.408_248),
    q30(0.377_964),
];

#[derive(Clone, Copy)]
pub struct Copy {
    /// The share of its frequency by which a full detune of 100 cents moves it.
    pub detune: i32,
    /// From −1 to 1.
    pub pan: i32,
}

/// For each number of copies. They lie in pairs about the centre, a little unevenly so that
/// their beats never line up, and the pairs take turns at having their flat one on the left.
pub const COPIES: [[Copy; MOST_COPIES]; MOST_COPIES] = {
    let (mut all, mut count) = ([[Copy { detune: 0, pan: 0 }; MOST_COPIES]; MOST_COPIES], 2);
    while count <= MOST_COPIES {
        let mut index = 0;
        while index < count {
            let place = 2.0 * index as f64 / (count - 1) as f64 - 1.0;
            let uneven =
                place * (0.7 + 0.3 * place * place) + 0.12 * place.abs() * (1.0 - place.abs());
            let log = uneven * LN_2 / 12.0;
            let pair = if 2 * index < count { index } else { count - 1 - index };
            let pan = if pair % 2 == 0 { place } else { -place };
            all[count - 1][index] = Copy { detune: q30(log + log * log / 2.0), pan: q30(pan) };
            index += 1;
        }
        count += 1;
    }
    all
};
