//! Presses, from whatever a switch or a continuous pedal sends.

/// A pedal that is down has to come back this far before it counts as up, so that one
/// which trembles at half way is pressed once.
pub const RELEASE_BELOW: u8 = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    Press,
    /// A press with no release before it: some switches send only one value.
    Repeat,
    Release,
}

/// The controller's last value while it is down, and 0 while it is up.
#[derive(Clone, Copy, Default)]
pub struct Footswitch(u8);

impl Footswitch {
    pub fn moved(&mut self, position: u8) -> Option<Edge> {
        let was_down = self.0 != 0;
        let is_down = position >= if was_down { RELEASE_BELOW } else { 64 };
        let last = core::mem::replace(&mut self.0, if is_down { position } else { 0 });
        match (was_down, is_down) {
            (false, true) => Some(Edge::Press),
            (true, true) if position == last && position >= 64 => Some(Edge::Repeat),
            (true, false) => Some(Edge::Release),
            _ => None,
        }
    }
}
