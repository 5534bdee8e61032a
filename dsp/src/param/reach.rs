//! How far settings can go, which decides what is built and how much memory it gets.

use super::SampleRate;

/// The values that parameters can take in one rack or on one board.
pub trait Reach {
    fn rate(&self) -> SampleRate;

    /// The least and the greatest value of the parameter with this key.
    fn bounds(&self, key: &str) -> (f64, f64);

    /// Whether it is every patch, and so not that of a device with little memory.
    fn is_whole(&self) -> bool {
        false
    }

    fn least(&self, key: &str) -> f64 {
        self.bounds(key).0
    }

    fn most(&self, key: &str) -> f64 {
        self.bounds(key).1
    }

    /// Whether a switch or a choice can have this value.
    fn reaches(&self, key: &str, value: usize) -> bool {
        (self.least(key)..=self.most(key)).contains(&(value as f64))
    }

    /// The seconds in the longest quarter note.
    fn longest_beat(&self) -> f64 {
        60.0 / self.least("rack.tempo")
    }
}

/// Whether this build has the code of a module's circuit, of a voice, or of one of the synth's qualities.
///
/// Firmware has little room, so its project lists those that no patch can use in
/// `GATEFOLD_LEAVE_OUT`, as in `octaver.1 synth.3 quality.1`. They are then never in reach.
pub const fn is_compiled(module: &str, choice: usize) -> bool {
    let Some(list) = option_env!("GATEFOLD_LEAVE_OUT") else { return true };
    let mut rest = list.as_bytes();
    while let Some((name, after)) = rest.split_at_checked(module.len()) {
        if let [b'.', digit, ..] = after
            && name.eq_ignore_ascii_case(module.as_bytes())
            && *digit as usize == b'0' as usize + choice
        {
            return false;
        }
        rest = rest.split_at(1).1;
    }
    true
}
