//! The settings that sound, on their way to the audio thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering, fence};
use std::thread;

use gatefold_dsp::rack::COUNT;
use gatefold_dsp::{Param, Patch};
use try_lock::TryLock;

use crate::tables::Tables;

/// [`Values::batches`] counts finished batches in this unit, and open ones below it.
const FINISHED: u64 = 1 << 16;

/// The value that sounds, for each parameter, and the [`Tables`].
///
/// The host, the editor and MIDI controllers all write here, so the last to
/// move wins. It is a sequence lock whose reader never waits: if it meets a
/// batch, it keeps what it has and tries again in the next block.
pub struct Values {
    bits: [AtomicU64; COUNT],
    posted: TryLock<Posted>,
    changed: AtomicBool,
    batches: AtomicU64,
}

/// The tables, as the other threads last left them.
#[derive(Clone, Default)]
pub struct Posted {
    pub tables: Tables,
    /// It grows with each posting.
    pub version: u32,
    /// The sounds that the audio thread was known to have taken from the set list by then.
    pub recalls: u32,
}

/// The audio thread's copy of [`Values`].
pub struct Snapshot {
    values: [f64; COUNT],
    pub posted: Posted,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self { values: [0.0; COUNT], posted: Posted::default() }
    }
}

impl Snapshot {
    pub fn get(&self, param: Param) -> f64 {
        self.values[param.index()]
    }
}

/// Ends a batch, also if its writer panics.
struct Batch<'a>(&'a AtomicU64);

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        self.0.fetch_add(FINISHED - 1, Ordering::Release);
    }
}

impl Values {
    pub fn new(patch: &Patch) -> Self {
        let values = Self {
            bits: [const { AtomicU64::new(0) }; COUNT],
            posted: TryLock::new(Posted::default()),
            changed: false.into(),
            batches: 0.into(),
        };
        for param in Param::all() {
            values.record(param, patch.get(param));
        }
        values
    }

    pub fn get(&self, param: Param) -> f64 {
        f64::from_bits(self.bits[param.index()].load(Ordering::Relaxed))
    }

    /// Stores a value that the rack has already.
    pub fn record(&self, param: Param, value: f64) {
        self.bits[param.index()].store(value.to_bits(), Ordering::Relaxed);
    }

    /// Stores values for the rack to take up.
    pub fn set(&self, values: impl IntoIterator<Item = (Param, f64)>) {
        for (param, value) in values {
            self.record(param, value);
        }
        self.changed.store(true, Ordering::Release);
    }

    /// Not for the audio thread: it waits while that copies the last posting.
    pub fn post(&self, new: &Posted) {
        loop {
            match self.posted.try_lock() {
                Some(mut posted) => break posted.clone_from(new),
                None => thread::yield_now(),
            }
        }
        self.changed.store(true, Ordering::Release);
    }

    /// The rack takes up all that `write` sets, or none of it yet.
    pub fn together<T>(&self, write: impl FnOnce() -> T) -> T {
        self.batches.fetch_add(1, Ordering::Relaxed);
        fence(Ordering::Release);
        let _batch = Batch(&self.batches);
        write()
    }

    /// Says whether it has put whole and new settings in `snapshot`.
    pub fn take(&self, snapshot: &mut Snapshot) -> bool {
        if !(self.changed.load(Ordering::Relaxed) && self.changed.swap(false, Ordering::Acquire)) {
            return false;
        }
        let before = self.batches.load(Ordering::Acquire);
        let is_whole = before.is_multiple_of(FINISHED) && self.copy_to(snapshot) && {
            fence(Ordering::Acquire);
            self.batches.load(Ordering::Relaxed) == before
        };
        self.changed.fetch_or(!is_whole, Ordering::Relaxed);
        is_whole
    }

    fn copy_to(&self, snapshot: &mut Snapshot) -> bool {
        let Some(posted) = self.posted.try_lock() else { return false };
        if posted.version != snapshot.posted.version {
            snapshot.posted.clone_from(&posted);
        }
        for param in Param::all() {
            snapshot.values[param.index()] = self.get(param);
        }
        true
    }

    pub fn write_to(&self, patch: &mut Patch) {
        for param in Param::all() {
            patch.set_nearest(param, self.get(param));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_writer_that_stops_in_mid_batch_neither_holds_up_the_reader_nor_shows_it_half() {
        let (values, mut snapshot) = (Values::new(&Patch::default()), Snapshot::default());
        values.together(|| {
            for param in Param::all() {
                values.set([(param, 7.0)]);
                assert!(!values.take(&mut snapshot));
            }
        });
        assert!(values.take(&mut snapshot));
        assert_eq!(snapshot.values, [7.0; COUNT]);
        assert!(!values.take(&mut snapshot));
    }

    #[test]
    fn every_snapshot_of_a_busy_writer_is_one_batch() {
        let (values, done) = (Values::new(&Patch::default()), AtomicBool::new(false));
        let (mut snapshot, mut taken, mut torn) = (Snapshot::default(), 0, 0);
        thread::scope(|scope| {
            scope.spawn(|| {
                for round in (0_u32..).take_while(|_| !done.load(Ordering::Relaxed)) {
                    values.together(|| values.set(Param::all().map(|param| (param, round.into()))));
                    (0..round % 200).for_each(|_| std::hint::spin_loop());
                }
            });
            while taken < 200 {
                if values.take(&mut snapshot) {
                    taken += 1;
                    torn += usize::from(snapshot.values != [snapshot.values[0]; COUNT]);
                }
            }
            done.store(true, Ordering::Relaxed);
        });
        assert_eq!(torn, 0);
    }
}
