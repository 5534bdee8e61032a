//! The sounds that a player steps through on stage.

use std::path::PathBuf;
use std::sync::Arc;

use gatefold_dsp::rack::footswitch::{Edge, Footswitch};
use gatefold_dsp::{Message, Patch};
use gatefold_engine::patch_file;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A sound, and the preset that it came from. The project holds it whole, so that it plays
/// on a machine that lacks the file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Sound {
    pub name: String,
    /// A factory preset has none.
    #[serde(default, serialize_with = "write_path")]
    pub file: Option<PathBuf>,
    #[serde(serialize_with = "write_patch", deserialize_with = "read_patch")]
    pub patch: Arc<Patch>,
}

/// JSON cannot hold every path, and no path is worth a failed save.
fn write_path<S: Serializer>(file: &Option<PathBuf>, to: S) -> Result<S::Ok, S::Error> {
    file.as_ref().map(|file| file.to_string_lossy()).serialize(to)
}

fn write_patch<S: Serializer>(patch: &Patch, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(&patch_file::to_text(patch))
}

fn read_patch<'a, D: Deserializer<'a>>(from: D) -> Result<Arc<Patch>, D::Error> {
    patch_file::parse(&String::deserialize(from)?).map(Arc::new).map_err(de::Error::custom)
}

/// Which way a footswitch steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Previous,
    Next,
}

impl Way {
    pub const BOTH: [Self; 2] = [Self::Previous, Self::Next];

    pub fn name(self) -> &'static str {
        ["previous", "next"][self as usize]
    }

    /// The neighbour of `place` in a ring of `count`. From nowhere, it is the first.
    pub fn from(self, place: Option<usize>, count: usize) -> usize {
        let step = if self == Self::Next { 1 } else { count - 1 };
        place.map_or(0, |place| (place + step) % count)
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SetList {
    /// Program change 0 chooses the first.
    pub sounds: Vec<Sound>,
    /// The controller of each [`Way`].
    pub footswitches: [Option<u8>; 2],
}

impl SetList {
    /// As many as program change can choose.
    pub const CAPACITY: usize = 128;

    /// The way in which `controller` steps. It then does nothing else.
    pub fn way_of(&self, controller: u8) -> Option<Way> {
        Way::BOTH.into_iter().find(|way| self.footswitches[*way as usize] == Some(controller))
    }
}

/// Reads the messages that choose from a set list, on the audio thread.
#[derive(Default)]
pub struct Stepper([Footswitch; 2]);

impl Stepper {
    /// The place that `message` chooses, from `place`.
    pub fn hear(
        &mut self,
        list: &SetList,
        place: Option<usize>,
        message: Message,
    ) -> Option<usize> {
        let count = list.sounds.len().min(SetList::CAPACITY);
        if let Some(program) = message.program() {
            return Some(usize::from(program)).filter(|program| *program < count);
        }
        let (controller, position) = message.controlled()?;
        let way = list.way_of(controller)?;
        let edge = self.0[way as usize].moved(position)?;
        (edge != Edge::Release && count > 0).then(|| way.from(place, count))
    }
}
