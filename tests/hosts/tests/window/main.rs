//! The real window, opened from both bundles and worked with the pointer and the keys.
//!
//! Nothing here counts on how long a thing takes. A busy machine can miss a click, so each
//! action is repeated until it has had its effect.
#![cfg(any(target_os = "linux", windows))]

mod gestures;
mod keys;
mod lifetime;
#[cfg(target_os = "linux")]
mod resources;
mod seeded;
mod sizes;

use std::sync::atomic::Ordering::SeqCst;
use std::time::Instant;

use gatefold_dsp::{Entry, Param};
use gatefold_hosts::{
    Button, Closing, Edit, Format, Plugin, Screen, TestHost, clap_id, in_both_formats,
};
use gatefold_testkit::{Event, patch};

const RATE: f64 = 48_000.0;
const CLOSINGS: [Closing; 3] = [Closing::InOrder, Closing::FrameFirst, Closing::Hidden];
const CUTOFF: Param = Param::named("synth.cutoff");

/// A new window's size, and where things are in the synth's, in points.
const SIZE: [u32; 2] = [1180, 760];
const CUTOFF_KNOB: [u32; 2] = [774, 353];
const CUTOFF_VALUE: [u32; 2] = [774, 389];
/// In the knob's menu.
const MIDI_LEARN: [u32; 2] = [814, 395];
const NEXT_PRESET: [u32; 2] = [700, 25];
const SIZE_MENU: [u32; 2] = [1142, 25];
const SIZE_150: [u32; 2] = [1085, 137];
const GRIP: [u32; 2] = [1174, 754];

fn scaled(points: [u32; 2], scale: f64) -> [u32; 2] {
    points.map(|length| (f64::from(length) * scale).round() as u32)
}

/// The synth, playing silence.
fn synth(screen: &Screen, format: Format) -> TestHost<'_> {
    let plugin = Plugin::ready_in(format, Entry::Instrument, &patch("synth.amp_release=5"), RATE);
    let mut host = TestHost::new(screen, plugin);
    host.play(&[], vec![0.0; 512]);
    host
}

fn hold_a_note(host: &mut TestHost) {
    host.play(&[Event::on(48, 100)], vec![0.0; 512]);
}

/// Opens the editor, waits until it has drawn, and gives the size that it first asked for.
fn open(host: &mut TestHost, scale: f64) -> [u32; 2] {
    let size = host.open(Some(scale));
    host.wait_until("the editor has drawn", |host| host.has_drawn());
    size
}

/// Does `action` until `done` holds. It is given the seconds to leave between its steps, which
/// double each time, so that they come to span a frame of the slowest editor.
#[track_caller]
fn repeat_until(
    host: &mut TestHost,
    what: &str,
    mut action: impl FnMut(&mut TestHost, f64),
    mut done: impl FnMut(&mut TestHost) -> bool,
) {
    let mut pause = 0.1;
    host.wait_until(what, |host| {
        pause *= 2.0;
        action(host, pause);
        let (start, mut is_done) = (Instant::now(), false);
        host.wait_until(what, |host| {
            is_done = done(host);
            is_done || start.elapsed().as_secs_f64() > 2.0 * pause
        });
        is_done
    });
}

fn click(host: &mut TestHost, button: Button, at: [u32; 2], pause: f64) {
    host.screen.point(at);
    host.rest(pause);
    host.screen.button(button, true);
    host.screen.button(button, false);
    host.rest(pause);
}

/// Presses the button at `at`, and stirs the pointer within `reach` below it until the host's
/// count of `effects` grows. The button stays down.
#[track_caller]
fn grab(host: &mut TestHost, at: [u32; 2], reach: u32, effects: impl Fn(&TestHost) -> usize) {
    let mut offsets = (1..=reach).cycle();
    host.wait_until("the drag has begun", |host| {
        host.screen.button(Button::Left, false);
        host.screen.point(at);
        host.rest(0.2);
        let (before, start) = (effects(host), Instant::now());
        host.screen.button(Button::Left, true);
        // A press is lost only before the first frame. A second one in haste would be taken
        // for a double click, and the first one's effects for its own.
        host.wait_until("the press has had its time", |host| {
            host.screen.point([at[0], at[1] + offsets.next().unwrap()]);
            effects(host) > before || start.elapsed().as_secs() > 20
        });
        effects(host) > before
    });
}

/// The position that the host was last told for the cutoff.
fn told_cutoff(host: &TestHost) -> Option<f64> {
    host.plugin.calls(|calls| calls.edits()).into_iter().rev().find_map(|edit| match edit {
        Edit::Value(id, position) if id == clap_id(CUTOFF).get() => Some(position),
        _ => None,
    })
}

/// Drags the cutoff down by an eighth of its travel or more, and keeps the button down.
#[track_caller]
fn pull_cutoff(host: &mut TestHost, scale: f64) {
    let [x, y] = scaled(CUTOFF_KNOB, scale);
    let moves = |host: &TestHost| {
        let edits = host.plugin.calls(|calls| calls.edits());
        edits.iter().filter(|edit| matches!(edit, Edit::Value(..))).count()
    };
    grab(host, [x, y], 16, moves);
    let (start, mut y) = (told_cutoff(host).expect("the drag is on the cutoff"), y + 16);
    host.wait_until("the knob has followed", |host| {
        y = u32::min(y + 4, 1500);
        host.screen.point([x, y]);
        told_cutoff(host).unwrap() <= (start - 0.125).max(0.0)
    });
}

#[track_caller]
fn wait_for_release(host: &mut TestHost) {
    host.wait_until("the gesture has ended", |host| !host.plugin.calls(|calls| calls.is_touched()));
}
