//! Names a pitch as the chosen view does.

use gatefold_dsp::{Param, Patch};

/// A pitch against the note that it should be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// Such as `F#2`. For a transposing instrument it is the written note.
    pub name: String,
    /// The MIDI number of the note that should sound.
    pub sounding: i32,
    /// How sharp the pitch is. In a string view this may be far beyond ±50.
    pub cents: f64,
    /// In a string view, the index into [`open_strings`].
    pub string: Option<usize>,
}

const GUITAR: &[i32] = &[40, 45, 50, 55, 59, 64];

/// The view's open strings, and the semitones by which its notes are written higher than they sound.
fn view(patch: &Patch) -> (&'static [i32], i32) {
    let view = const { Param::named("tuner.view") };
    let instrument = const { Param::named("tuner.instrument") };
    let chosen =
        if patch.get(instrument) == instrument.default_value() { view } else { instrument };
    match chosen.format(patch.get(chosen)).as_str() {
        "seven-string" => (&[35, 40, 45, 50, 55, 59, 64], 0),
        "ukulele" => (&[67, 60, 64, 69], 0),
        "violin" => (&[55, 62, 69, 76], 0),
        "guitar" => (GUITAR, 0),
        "drop-d" => (&[38, 45, 50, 55, 59, 64], 0),
        "dadgad" => (&[38, 45, 50, 55, 57, 62], 0),
        "half-step-down" => (&[39, 44, 49, 54, 58, 63], 0),
        "bass" => (&[28, 33, 38, 43], 0),
        "bass-5" => (&[23, 28, 33, 38, 43], 0),
        "b-flat" => (&[], 2),
        "e-flat" => (&[], 9),
        "f" => (&[], 7),
        _ => (&[], 0),
    }
}

/// The MIDI notes of the open strings in the patch's view, as they lie from the bass side: lowest
/// first, but for a ukulele's high G. Other views have none.
pub fn open_strings(patch: &Patch) -> &'static [i32] {
    view(patch).0
}

/// The strings that a strum is taken to be of: the [`open_strings`], or a standard guitar's.
pub fn strummed_strings(patch: &Patch) -> &'static [i32] {
    Some(open_strings(patch)).filter(|strings| !strings.is_empty()).unwrap_or(GUITAR)
}

impl Note {
    /// The note nearest to `hz`, by the patch's reference pitch and view.
    pub fn nearest(hz: f64, patch: &Patch) -> Self {
        let pitch =
            69.0 + 12.0 * (hz / patch.get(const { Param::named("tuner.reference") })).log2();
        let (strings, transposition) = view(patch);
        let distance = |string: &usize| (pitch - f64::from(strings[*string])).abs();
        let string = (0..strings.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let sounding = string.map_or(pitch.round() as i32, |string| strings[string]);
        let name = gatefold_dsp::param::note_name(sounding + transposition);
        Self { name, sounding, cents: 100.0 * (pitch - f64::from(sounding)), string }
    }
}
