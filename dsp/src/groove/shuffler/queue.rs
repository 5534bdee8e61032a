//! The rack's shuffler: a first-in, first-out queue of messages and their times.

use alloc::collections::VecDeque;

use super::params::{GRID, KEEP_TRIPLETS, ON};
use super::{Warp, is_triplet};
use crate::blocks::Moment;
use crate::blocks::clock::ticks;
use crate::midi::Message;
use crate::param::SampleRate;

/// A jump of the transport leaves a note at least this long, or half its length.
const SHORTEST_NOTE_SECONDS: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Player,
    Sequencer,
}

#[derive(Clone, Copy)]
struct Waiting {
    message: Message,
    source: Source,
    due: u32,
    /// Whether it came at a later frame than the message before it.
    later: bool,
}

/// Holds each message back, counting in ticks that never jump.
///
/// ```text
/// delay    = max(warp(position), (clear_at − now) / 2)
/// due      = now + delay
/// clear_at = now + 2·delay
/// ```
///
/// So the delay falls at most half as fast as time passes, which is the
/// steepest that the warp itself falls. Whatever happens to the amount, the
/// switch or the position, messages keep their order and at least half their
/// spacing. The division floors. One multiply a message.
///
/// A triplet that is kept is the exception. It leaves at once, behind all that waits, and
/// nothing swings from then until the next note starts.
pub struct Shuffler {
    queue: VecDeque<Waiting>,
    /// At this length the oldest message leaves early.
    capacity: usize,
    /// The messages at the front that leave whatever their time.
    urgent: usize,
    /// The waiting messages that a player sent.
    played: usize,
    clear_at: u32,
    jumps: u32,
    shortest_note: u64,
    /// The frames at which the latest message came, the latest note-on left,
    /// and the latest played note-on left.
    pushed_at: Option<u64>,
    pressed_at: Option<u64>,
    played_press_at: Option<u64>,
    /// Whether the latest message to leave came later than a note-on that left at the same frame.
    apart: bool,
    /// Whether the latest note to come was a triplet that is kept.
    in_triplet: bool,
}

impl Shuffler {
    pub fn new(capacity: usize, rate: SampleRate) -> Self {
        Self {
            queue: VecDeque::with_capacity(capacity + 1),
            capacity,
            urgent: 0,
            played: 0,
            clear_at: 0,
            jumps: 0,
            shortest_note: rate.frames(SHORTEST_NOTE_SECONDS) as u64,
            pushed_at: None,
            pressed_at: None,
            played_press_at: None,
            apart: false,
            in_triplet: false,
        }
    }

    /// Starts again at time 0. What waits is flushed if `keep`, and else forgotten.
    pub fn reset(&mut self, moment: &Moment, keep: bool) {
        if !keep {
            self.queue.clear();
        }
        self.flush(moment, |_| true);
        (self.pushed_at, self.in_triplet) = (None, false);
    }

    /// Of the waiting messages that are `chosen`, drops the note-ons and sends the rest at once.
    pub fn flush(&mut self, moment: &Moment, chosen: impl Fn(Message) -> bool) {
        self.queue
            .retain(|waiting| !chosen(waiting.message) || waiting.message.pressed().is_none());
        let queue = self.queue.make_contiguous();
        self.urgent = 0;
        for index in 0..queue.len() {
            if chosen(queue[index].message) {
                queue[self.urgent..=index].rotate_right(1);
                self.urgent += 1;
            }
        }
        self.played = queue.iter().filter(|waiting| waiting.source == Source::Player).count();
        if self.urgent == queue.len() {
            self.clear_at = moment.clock.now();
            (self.pressed_at, self.played_press_at) = (None, None);
        }
    }

    /// Adds a played message to those that a flush has just sent on.
    pub fn push_urgent(&mut self, message: Message) {
        let waiting = Waiting { message, source: Source::Player, due: 0, later: false };
        self.queue.insert(self.urgent, waiting);
        self.urgent += 1;
        self.played += 1;
    }

    /// Takes a message, and returns the oldest if that is due. With no playing
    /// host, the grid starts at the tick `origin`.
    pub fn push(
        &mut self,
        moment: &Moment,
        message: Message,
        origin: i64,
        source: Source,
    ) -> Option<Message> {
        let straight = source == Source::Player && moment.clock.is_host_stopped();
        let cuts_short =
            message.released().is_some() && self.is_recent(moment, self.played_press_at);
        if straight && self.played == 0 && !cuts_short {
            return Some(message);
        }
        let swings = moment.registers.flag(ON) && !straight;
        let now = moment.clock.now();
        let (swing, is_on_triplet) = swing(moment, origin);
        if message.pressed().is_some() {
            self.in_triplet = swings && is_on_triplet && moment.registers.flag(KEEP_TRIPLETS);
            if self.in_triplet {
                (self.urgent, self.clear_at) = (self.queue.len() + 1, now);
            }
        }
        let backlog = (self.clear_at.wrapping_sub(now) as i32).max(0) as u32 / 2;
        let delay = backlog.max(if swings && !self.in_triplet { swing } else { 0 });
        self.clear_at = now.wrapping_add(2 * delay);
        let later = self.pushed_at.replace(moment.time) != Some(moment.time);
        self.queue.push_back(Waiting { message, source, due: now.wrapping_add(delay), later });
        self.played += usize::from(source == Source::Player);
        self.pop(moment)
    }

    /// The oldest message, if it is due.
    pub fn pop(&mut self, moment: &Moment) -> Option<Message> {
        let now = moment.clock.now();
        if (self.clear_at.wrapping_sub(now) as i32) < 0 {
            self.clear_at = now;
        }
        if self.jumps != moment.clock.jumps() {
            self.jumps = moment.clock.jumps();
            self.catch_up(moment);
        }
        let head = *self.queue.front()?;
        let apart = self.pressed_at == Some(moment.time) && (self.apart || head.later);
        // Squeezing would put both ends of a note one frame long on the same frame.
        let vanishes = apart && head.message.released().is_some();
        let is_due = now.wrapping_sub(head.due) as i32 >= 0 && !vanishes;
        if !is_due && self.urgent == 0 && self.queue.len() < self.capacity {
            return None;
        }
        self.queue.pop_front();
        self.urgent = self.urgent.saturating_sub(1);
        self.played -= usize::from(head.source == Source::Player);
        self.apart = apart;
        if head.message.pressed().is_some() {
            self.pressed_at = Some(moment.time);
            if head.source == Source::Player {
                self.played_press_at = self.pressed_at;
            }
        }
        Some(head.message)
    }

    /// After a jump, sends what waits at once, so that it does not hold up the
    /// notes at the new position; but not where that would cut a note short.
    fn catch_up(&mut self, moment: &Moment) {
        let starts_notes = self.queue.iter().any(|waiting| waiting.message.pressed().is_some());
        if !starts_notes && !self.is_recent(moment, self.pressed_at) {
            self.flush(moment, |_| true);
        }
    }

    fn is_recent(&self, moment: &Moment, frame: Option<u64>) -> bool {
        frame.is_some_and(|frame| moment.time - frame < self.shortest_note)
    }

    /// A number of frames in which no message will come due.
    pub fn quiet_for(&self, moment: &Moment) -> usize {
        self.queue.front().map_or(usize::MAX, |head| {
            moment.clock.frames_before((head.due.wrapping_sub(moment.clock.now()) as i32).into())
        })
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }
}

/// The warp's delay at this frame, in ticks, and whether the frame is on a triplet.
fn swing(moment: &Moment, origin: i64) -> (u32, bool) {
    let (clock, mut warp) = (moment.clock, Warp::of(moment.registers));
    let (position, room) = match clock.in_bar() {
        (in_bar, room) if clock.is_locked() => (ticks(in_bar), ticks(room)),
        _ => (ticks(clock.position()) - origin, i64::MAX),
    };
    let x = position as u32 % (2 * warp.step);
    let is_on_triplet = is_triplet(x / (warp.step / 64), moment.registers.flag(GRID));
    // A host rounds a note on the grid to a frame, which may start just before the grid line.
    warp.stretch |= clock.is_locked() && x + ticks(clock.increment()) as u32 > warp.step;
    // `x` is floored. Where the delay falls, its ceiling keeps the result from being late.
    let x = x + u32::from(x >= warp.step);
    (warp.delay_within(x, room.clamp(0, u32::MAX.into()) as u32), is_on_triplet)
}
