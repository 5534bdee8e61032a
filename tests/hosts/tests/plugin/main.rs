//! The bundles with no editor: both formats in this crate's hosts, and VST3 in pedalboard.

mod buffers;
mod demo;
mod formats;
mod loading;
mod notes;
mod params;
mod pedalboard;
mod released;
mod render;
mod shuffle;
mod stage;
mod state;
mod wiring;

use gatefold_dsp::{Entry, Message, Patch, Rack, Transport};
use gatefold_engine::render::Job;
use gatefold_engine::song::Song;
use gatefold_hosts::{Format, in_both_formats, isolate};
use gatefold_testkit::measure::peak;
use gatefold_testkit::signal::{noise, sine};
use gatefold_testkit::{Event, Recording, rate};

const RATE: f64 = 48_000.0;
const SECOND: usize = 48_000;
const ENTRIES: [Entry; 3] = [Entry::Instrument, Entry::Effect, Entry::Shuffle];
const VOICES: [&str; 4] = ["studio", "fpga", "teensy", "chip"];
const EFFECTS: &str = "octaver.on=on resonator.on=on resonator.mix=40 tremolo.on=on \
    tremolo.stereo_phase=90 delay.on=on delay.time=60 delay.ping_pong=on";

type Cues = Vec<(usize, Event)>;

/// Chords, sweeps of the three filter controllers, bend, wheel and pedal, with
/// every event on a multiple of `grid` frames. It is over within a second.
fn phrase(grid: usize) -> Cues {
    let mut cues = Cues::new();
    for (index, note) in [45, 57, 64, 60, 69, 52].into_iter().enumerate() {
        let start = 1001 + 5003 * index;
        cues.push((start, Event::on(note, 127 - 17 * index as u8)));
        cues.push((start + 9001, Event::off(note)));
    }
    for step in 0..32_u8 {
        let frame = 700 + 1301 * usize::from(step);
        cues.push((frame, Event::control(71, 127 - 3 * step)));
        cues.push((frame, Event::control(74, 3 * step)));
        cues.push((frame, Event::control(16, 64 + step)));
        cues.push((frame, Event::control(Message::MOD_WHEEL, 4 * step)));
        cues.push((frame, Event::Midi(Message::bend(0, 528 * u16::from(step)))));
    }
    cues.push((8000, Event::control(Message::SUSTAIN, 127)));
    cues.push((30_000, Event::control(Message::SUSTAIN, 0)));
    cues.iter_mut().for_each(|(frame, _)| *frame -= *frame % grid);
    // VST3 puts a frame's controllers before its notes.
    cues.sort_by_key(|(frame, cue)| {
        (*frame, matches!(cue, Event::Midi(message) if message.bytes()[0] < 0xA0))
    });
    cues
}

/// Two different channels of something like a guitar with hiss.
fn stereo_input(frames: usize) -> [Vec<f32>; 2] {
    [(110.0, 1), (164.8, 2)].map(|(hz, seed)| {
        let hiss = noise(seed, 0.01, frames);
        sine(hz, 0.3, RATE, frames).iter().zip(hiss).map(|(tone, hiss)| tone + hiss).collect()
    })
}

fn borrow(channels: &[Vec<f32>; 2]) -> [&[f32]; 2] {
    [&channels[0], &channels[1]]
}

/// A transport that plays in 4/4.
fn playing(tempo: f64, position: f64) -> Transport {
    let mut transport = Transport::playing(tempo, position);
    (transport.bar_start, transport.bar_length) = (Some((position / 4.0).floor() * 4.0), Some(4.0));
    transport
}

/// What a rack gives with no plugin around it.
fn bare(entry: Entry, patch: &Patch, input: [&[f32]; 2], cues: &[(usize, Event)]) -> Recording {
    Recording::record(&mut Rack::new(entry, rate(RATE), patch), input, cues, 256)
}

/// What `gatefold render` gives for the MIDI in `cues`, for at least `frames`.
fn rendered(
    patch: &Patch,
    hz: f64,
    tempo: f64,
    cues: &[(usize, Event)],
    frames: usize,
) -> Recording {
    let messages = cues.iter().filter_map(|&(frame, cue)| match cue {
        Event::Midi(message) => Some((frame as f64 / hz, message)),
        _ => None,
    });
    let mut job = Job::new(patch.clone(), rate(hz));
    job.song = Some(Song::new(messages.collect(), tempo));
    (job.seconds, job.tail_seconds) = (frames as f64 / hz, 0.0);
    let [left, right] = job.collect().unwrap();
    Recording { left, right, ..Recording::default() }
}

/// Fails unless both hold the same audible samples, bit for bit.
#[track_caller]
fn assert_same(got: &Recording, wanted: &Recording, case: &str) {
    assert!(peak(&wanted.left) > 0.001, "{case}: there is nothing to hear");
    for (got, wanted) in [(&got.left, &wanted.left), (&got.right, &wanted.right)] {
        assert_eq!(got.len(), wanted.len(), "{case}: the lengths differ");
        let differs = got.iter().zip(wanted).position(|(a, b)| a.to_bits() != b.to_bits());
        if let Some(frame) = differs {
            panic!("{case}: frame {frame} is {}, not {}", got[frame], wanted[frame]);
        }
    }
}

/// Fails unless the last tenth of a second is exact silence.
#[track_caller]
fn assert_ends_silent(take: &Recording, case: &str) {
    for channel in [&take.left, &take.right] {
        let end = &channel[channel.len() - SECOND / 10..];
        assert!(end.iter().all(|sample| *sample == 0.0), "{case}: still at {}", peak(end));
    }
}
