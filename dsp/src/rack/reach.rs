//! What a rack is built for.

use super::param::Param;
use super::patch::Patch;
use crate::param::{Reach, SampleRate};

/// Every value of every parameter, or only those of one patch and its bindings.
pub struct Scope<'a> {
    pub rate: SampleRate,
    pub only: Option<&'a Patch>,
}

impl Reach for Scope<'_> {
    fn is_whole(&self) -> bool {
        self.only.is_none()
    }

    fn rate(&self) -> SampleRate {
        self.rate
    }

    fn bounds(&self, key: &str) -> (f64, f64) {
        let param = Param::named(key);
        self.only.map_or(param.range().bounds(), |patch| patch.bounds(param))
    }
}
