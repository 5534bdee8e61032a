//! General MIDI keeps channel 10 for drums, whose keys are no pitches.

use gatefold_dsp::midi::ZoneSetup;
use gatefold_dsp::{Module, Param, Patch};

use crate::song::Song;

pub const CHANNEL: u8 = 9;

/// The number of drum notes that `patch` would play as pitches over the rest of `song`. There are
/// none if channel 10 is alone, chosen, or part of an MPE zone.
pub fn count(song: &Song, patch: &Patch) -> usize {
    let shown = |key| Param::named(key).format(patch.get(Param::named(key)));
    let has_kit = shown("synth.voice") == "chip" && shown("synth.chip_mode") != "tones";
    if has_kit || !patch.is_on(Module::Synth) || shown("rack.channel") != "all" {
        return 0;
    }
    let by_default = patch.get(const { Param::named("rack.mpe") }) != 0.0;
    let (mut setup, mut drums) = (ZoneSetup::default(), 0);
    for (_, message) in song.messages() {
        setup.message(*message);
        if message.channel() == CHANNEL && message.pressed().is_some() {
            if setup.zones(by_default).is_member(CHANNEL) {
                return 0;
            }
            drums += 1;
        }
    }
    if drums == song.notes() { 0 } else { drums }
}
