//! Runs the tuner over an audio file.

use anyhow::Result;
use gatefold_dsp::tuner::original::Status;
use gatefold_dsp::{Entry, Listener, Module, Param, Patch, Rack, Sample};

use super::{Analyser, Note, Strum};
use crate::audio::Reader;

/// What the tuner shows at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Heard {
    /// Silence, noise or hum.
    Nothing,
    /// The studio circuit's reading, and its note.
    Note(super::Reading, Note),
    /// The original circuit's frequency, string, and `flat`, `in tune` or `sharp`.
    String(f64, &'static str, &'static str),
}

impl Heard {
    /// The frequency, if there is a reading.
    pub fn hz(&self) -> Option<f64> {
        match self {
            Self::Nothing => None,
            Self::Note(reading, _) => Some(reading.hz),
            Self::String(hz, ..) => Some(*hz),
        }
    }
}

impl Listener for Analyser {
    fn tuner_tap(&mut self, sample: Sample) {
        self.push(sample);
    }
}

impl Listener for Strum {
    fn tuner_tap(&mut self, sample: Sample) {
        self.push(sample);
    }
}

/// `patch` with nothing on but its tuner.
fn tuner_alone(patch: &Patch) -> Patch {
    let mut patch = patch.clone();
    for &module in Module::ALL {
        if let Some(switch) = module.switch() {
            patch.set_nearest(switch, f64::from(module == Module::Tuner));
        }
    }
    patch.set_nearest(const { Param::named("rack.bypass") }, 0.0);
    patch
}

/// Reads the open strings in `audio`, as [`Strum::strings`] gives them. Of several strums, it is
/// the last of those in which the most strings were heard. Only the studio circuit can.
pub fn strum(audio: &mut Reader, patch: &Patch) -> Result<Vec<Option<Note>>> {
    let (mut patch, rate) = (tuner_alone(patch), audio.rate());
    patch.set_nearest(const { Param::named("tuner.circuit") }, 0.0);
    let mut rack = Rack::new(Entry::Effect, rate, &patch);
    let mut strum = Strum::new(rack.tuner_rate());
    strum.configure(&patch);

    let mut best = strum.strings().to_vec();
    let [mut left, mut right] = [0; 2].map(|_| vec![0.0; rate.frames(super::HOP)]);
    while audio.read(&mut left, &mut right)? == left.len() {
        rack.process(&mut left, &mut right, &mut strum);
        if strum.strings().iter().flatten().count() >= best.iter().flatten().count() {
            best = strum.strings().to_vec();
        }
    }
    Ok(best)
}

/// Tells `show` what the patch's tuner shows after every 10 ms of `audio`, with the time in seconds.
pub fn listen(
    audio: &mut Reader,
    patch: &Patch,
    mut show: impl FnMut(f64, Heard) -> Result<()>,
) -> Result<()> {
    let (patch, rate) = (tuner_alone(patch), audio.rate());
    let mut rack = Rack::new(Entry::Effect, rate, &patch);
    let mut analyser = Analyser::new(rack.tuner_rate());
    analyser.configure(&patch);

    let (mut left, mut right) =
        (vec![0.0; rate.frames(super::HOP)], vec![0.0; rate.frames(super::HOP)]);
    while audio.read(&mut left, &mut right)? == left.len() {
        rack.process(&mut left, &mut right, &mut analyser);
        let heard = match (analyser.reading(), rack.tuner().and_then(|tuner| tuner.original())) {
            (Some(reading), _) => Heard::Note(reading, Note::nearest(reading.hz, &patch)),
            (_, Some(reading)) => {
                let status = match reading.status {
                    Status::Flat => "flat",
                    Status::InTune => "in tune",
                    Status::Sharp => "sharp",
                };
                Heard::String(reading.hz(rate), reading.string_name(), status)
            }
            _ => Heard::Nothing,
        };
        show(rack.time() as f64 / rate.hz(), heard)?;
    }
    Ok(())
}
