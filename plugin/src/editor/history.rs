//! The user's edits, for undo and redo.
//!
//! A step holds only what its edit changed. So undoing it leaves alone whatever
//! automation and controllers have moved since, and they make no steps themselves.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;

use gatefold_dsp::Param;

use super::compare::Comparison;
use super::library::Current;
use crate::tables::Tables;

/// The steps that are kept. The oldest goes first.
const CAPACITY: usize = 1000;

/// One thing before an edit and after it.
#[derive(Clone)]
pub struct Change<T> {
    pub from: T,
    pub to: T,
}

impl<T: PartialEq> Change<T> {
    /// This change, as the continuation of an `earlier` one. `None` if they cancel out.
    fn after(self, earlier: Option<Self>) -> Option<Self> {
        let from = earlier.map_or(self.from, |earlier| earlier.from);
        (from != self.to).then_some(Self { from, to: self.to })
    }

    fn reverse(&mut self) {
        std::mem::swap(&mut self.from, &mut self.to);
    }
}

impl Change<Tables> {
    /// Changes only the parts that the edit did.
    pub fn apply(&self, tables: &mut Tables) {
        fn part<T: Clone + PartialEq>(now: &mut T, from: &T, to: &T) {
            if from != to {
                now.clone_from(to);
            }
        }
        let Self { from, to } = self;
        part(&mut tables.bindings, &from.bindings, &to.bindings);
        part(&mut tables.tuning, &from.tuning, &to.tuning);
        part(&mut tables.set_list, &from.set_list, &to.set_list);
    }
}

/// One edit: a click, a whole drag, a turn of the wheel or a preset's load.
#[derive(Clone, Default)]
pub struct Step {
    pub values: BTreeMap<Param, Change<f64>>,
    pub tables: Option<Box<Change<Tables>>>,
    pub preset: Option<Change<Current>>,
    pub comparison: Option<Change<Comparison>>,
    /// A preset's file that was renamed, or moved to the bin.
    pub file: Option<Change<PathBuf>>,
}

impl Step {
    pub fn add_value(&mut self, param: Param, change: Change<f64>) {
        if let Some(change) = change.after(self.values.remove(&param)) {
            self.values.insert(param, change);
        }
    }

    pub fn add_tables(&mut self, change: Change<Tables>) {
        self.tables = change.after(self.tables.take().map(|earlier| *earlier)).map(Box::new);
    }

    pub fn add_preset(&mut self, change: Change<Current>) {
        self.preset = change.after(self.preset.take());
    }

    pub fn is_empty(&self) -> bool {
        let Self { values, tables, preset, comparison, file } = self;
        values.is_empty()
            && tables.is_none()
            && preset.is_none()
            && comparison.is_none()
            && file.is_none()
    }

    fn reversed(mut self) -> Self {
        self.values.values_mut().for_each(Change::reverse);
        self.tables.iter_mut().for_each(|change| change.reverse());
        self.comparison.iter_mut().for_each(Change::reverse);
        self.file.iter_mut().for_each(Change::reverse);
        self.preset.iter_mut().for_each(Change::reverse);
        self
    }
}

/// Which way to go through the history.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

impl Direction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Undo => "Undo",
            Self::Redo => "Redo",
        }
    }
}

/// One instance's edits. It outlives the window, and is not saved with the project.
#[derive(Default)]
pub struct History {
    steps: VecDeque<Step>,
    /// How many of `steps` are in force. The rest have been undone.
    done: usize,
    pub comparison: Comparison,
}

impl History {
    /// Adds a finished edit, in place of whatever could be redone.
    pub fn push(&mut self, step: Step) {
        self.steps.truncate(self.done);
        if self.steps.len() == CAPACITY {
            self.steps.pop_front();
        }
        self.steps.push_back(step);
        self.done = self.steps.len();
    }

    /// The edit that would be undone or redone next.
    pub fn peek(&self, direction: Direction) -> Option<&Step> {
        self.steps.get(match direction {
            Direction::Undo => self.done.checked_sub(1)?,
            Direction::Redo => self.done,
        })
    }

    /// Moves by one step, and gives the changes to make.
    pub fn travel(&mut self, direction: Direction) -> Option<Step> {
        let step = self.peek(direction)?.clone();
        let step = match direction {
            Direction::Undo => {
                self.done -= 1;
                step.reversed()
            }
            Direction::Redo => {
                self.done += 1;
                step
            }
        };
        step.comparison.iter().for_each(|change| self.comparison = change.to.clone());
        Some(step)
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CUTOFF: Param = Param::named("synth.cutoff");

    #[test]
    fn a_full_history_forgets_its_oldest_step() {
        let mut history = History::default();
        for from in (0..CAPACITY + 2).map(|count| count as f64) {
            let mut step = Step::default();
            step.add_value(CUTOFF, Change { from, to: from + 1.0 });
            history.push(step);
        }
        let undone: Vec<_> = std::iter::from_fn(|| history.travel(Direction::Undo)).collect();
        assert_eq!((undone.len(), undone[CAPACITY - 1].values[&CUTOFF].to), (CAPACITY, 2.0));
    }
}
