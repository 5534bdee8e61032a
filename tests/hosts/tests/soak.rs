//! A seeded soak: random blocks, automation, MIDI floods, transport jumps, state
//! reloads and rate changes. An hour of audio with `GATEFOLD_LONG=1`, else a minute.
//!
//! The bundle under test aborts if its audio thread allocates or overflows. This
//! is the only test in its process, so that the heap's size is its own.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::collections::BTreeMap;

use gatefold_dsp::{Entry, Message, Patch, Transport};
use gatefold_hosts::{MAX_BLOCK, Plugin, State, random_patch, random_setting};
use gatefold_testkit::measure::peak;
use gatefold_testkit::signal::{Random, noise};
use gatefold_testkit::{Event, Recording, patch};

const RATES: [f64; 10] = [
    8000.0, 22_050.0, 44_100.0, 44_100.0, 48_000.0, 48_000.0, 48_828.125, 96_000.0, 192_000.0,
    384_000.0,
];
/// The seconds of random play between two checks for stuck notes.
const ROUND_SECONDS: f64 = 2.0;

fn any_message(random: &mut Random) -> Message {
    let kind = [0x90, 0x90, 0x90, 0x80, 0x80, 0xB0, 0xB0, 0xE0, 0xA0, 0xC0, 0xD0][random.below(11)];
    let channel = if random.below(4) == 0 { random.below(16) } else { 0 };
    let bytes = [kind | channel, random.below(128), random.below(128)].map(|byte| byte as u8);
    Message::from_bytes(&bytes).unwrap()
}

fn any_transport(random: &mut Random) -> Transport {
    let position = 100.0 * random.unit() - 8.0;
    let mut transport = Transport::playing(20.0 + 400.0 * random.unit(), position);
    transport.playing = random.below(5) > 0;
    transport.bar_length = Some((1 + random.below(24)) as f64 / 4.0);
    transport.bar_start = Some(position - random.unit());
    transport.loop_range =
        (random.below(3) == 0).then(|| (position - 1.0, position + random.unit()));
    transport.position = transport.position.filter(|_| random.below(10) > 0);
    transport.tempo = transport.tempo.filter(|_| random.below(10) > 0);
    transport
}

/// The keys that are down in a stream of MIDI, by channel and note, and how often each was pressed.
#[derive(Default, Debug)]
struct Keys(BTreeMap<(u8, u8), usize>);

impl Keys {
    /// As a player sees it: each note-on is owed a note-off of its own.
    fn play(&mut self, message: Message) {
        if let Some((note, _)) = message.pressed() {
            *self.0.entry((message.channel(), note)).or_default() += 1;
        } else if let Some(note) = message.released() {
            self.0.entry((message.channel(), note)).and_modify(|owed| *owed -= 1.min(*owed));
        }
    }

    /// As an instrument hears it: any note-off ends the note.
    fn hear(&mut self, message: Message) {
        let channel = message.channel();
        if let Some(note) = message.released() {
            self.0.remove(&(channel, note));
        } else if let Some((Message::ALL_SOUND_OFF | Message::ALL_NOTES_OFF, _)) =
            message.controlled()
        {
            self.0.retain(|(held, _), _| *held != channel);
        } else {
            self.play(message);
        }
    }

    /// What a player does on leaving: the note-offs that are owed, and the pedals up.
    fn release(&mut self) -> Vec<(usize, Event)> {
        let offs = std::mem::take(&mut self.0).into_iter().flat_map(|((channel, note), owed)| {
            std::iter::repeat_n(Message::note_off(channel, note), owed)
        });
        let lift = |pedal| (0..16).map(move |channel| Message::control(channel, pedal, 0));
        let pedals = [Message::SUSTAIN, Message::SOSTENUTO].into_iter().flat_map(lift);
        offs.chain(pedals).map(|message| (0, Event::Midi(message))).collect()
    }
}

struct Soak {
    entry: Entry,
    plugin: Plugin,
    random: Random,
    played: Keys,
    sent: Keys,
}

impl Soak {
    fn cues(&mut self, frames: usize) -> Vec<(usize, Event)> {
        let random = &mut self.random;
        let count = if random.below(200) == 0 { 3000 } else { random.below(2 + frames / 300) };
        let mut cues: Vec<_> = (0..count.min(frames * 3000))
            .map(|_| {
                let cue = match random.below(40) {
                    0 => Event::Transport(any_transport(random)),
                    1..10 => {
                        let (param, value) = random_setting(self.entry, random);
                        Event::Set(param, value)
                    }
                    _ => Event::Midi(any_message(random)),
                };
                (random.below(frames), cue)
            })
            .collect();
        cues.sort_by_key(|(frame, _)| *frame);
        cues
    }

    fn hear(&mut self, take: &Recording) {
        assert!(take.left.iter().chain(&take.right).all(|sample| sample.abs() <= 16.0));
        take.midi.iter().for_each(|(_, message)| self.sent.hear(*message));
    }

    fn block(&mut self) -> usize {
        let limit = [2, 100, 1000, MAX_BLOCK + 1][self.random.below(4)];
        let frames = self.random.below(limit);
        let cues = self.cues(frames);
        for (_, cue) in &cues {
            if let Event::Midi(message) = cue {
                self.played.play(*message);
            }
        }
        let level = [0.0, 0.1, 1.0, 15.0][self.random.below(4)];
        let (input, mut take) =
            (noise(self.random.bits().into(), level, frames), Recording::default());
        self.plugin.audio().block([&input; 2], &cues, &mut take);
        self.plugin.idle();
        self.hear(&take);
        match self.random.below(400) {
            0..3 => self.plugin.load(&State::of(&random_patch(self.entry, &mut self.random))),
            3..6 => {
                let state = self.plugin.save();
                self.plugin.load(&state);
            }
            6 => self.plugin.audio().reset(),
            _ => {}
        }
        frames
    }

    /// Lets go of every key under a patch with no long tails, and expects silence. The delay and the
    /// reverb are on in it, since one that is off rings out as it was set.
    fn check_nothing_is_stuck(&mut self, rate: f64) {
        let mut quick = patch(
            "synth.amp_release=2 synth.teensy_amp_release=1 synth.chip_release=1 \
             delay.on=on delay.feedback=0 delay.time=1 reverb.on=on reverb.decay=0.2",
        );
        let now = self.plugin.save().patch();
        for param in ["synth.voice", "synth.mode", "rack.channel"].map(gatefold_dsp::Param::named) {
            quick.set_nearest(param, now.get(param));
        }
        self.plugin.load(&State::of(&quick));
        let mut cues = self.played.release();
        cues.insert(0, (0, Event::Transport(Transport::playing(240.0, 0.0))));
        for _ in 0..40 {
            let take = self.plugin.run(&std::mem::take(&mut cues), rate as usize / 8);
            self.hear(&take);
            if peak(&take.left) == 0.0 && self.sent.0.is_empty() {
                return;
            }
        }
        panic!("{:?} is stuck: {:?} after {now:?}", self.entry, self.sent);
    }

    fn round(&mut self) {
        let rate = RATES[self.random.below(RATES.len())];
        self.plugin.load(&State::of(&random_patch(self.entry, &mut self.random)));
        self.plugin.activate(rate);
        let mut frames = 0;
        while (frames as f64) < ROUND_SECONDS * rate {
            frames += self.block();
        }
        self.check_nothing_is_stuck(rate);
    }
}

/// The bytes in use on the heap, which the plugin shares with this host.
fn heap(soaks: &mut [Soak]) -> usize {
    for soak in soaks {
        soak.plugin.load(&State::of(&Patch::default()));
        soak.plugin.activate(48_000.0);
        soak.plugin.run(&[], 1);
    }
    // SAFETY: it takes nothing, and only reads the allocator's counters.
    let counters = unsafe { libc::mallinfo2() };
    counters.uordblks + counters.hblkhd
}

#[test]
fn nothing_panics_allocates_sticks_or_grows() {
    let seconds = if std::env::var_os("GATEFOLD_LONG").is_some() { 3600.0 } else { 60.0 };
    let start = |(seed, entry)| Soak {
        entry,
        plugin: Plugin::new(entry),
        random: Random::new(seed),
        played: Keys::default(),
        sent: Keys::default(),
    };
    let mut soaks =
        [(1, Entry::Instrument), (2, Entry::Effect), (3, Entry::Shuffle)].map(|which| {
            let without = heap(&mut []);
            let mut soak = start(which);
            soak.round();
            let held = heap(std::slice::from_mut(&mut soak)) - without;
            println!("one instance of {} holds {} kB at 48 kHz", soak.entry.name(), held / 1000);
            assert!(held < 10_000_000);
            soak
        });
    let before = heap(&mut soaks);
    for _ in 0..(seconds / ROUND_SECONDS) as usize / soaks.len() {
        soaks.iter_mut().for_each(Soak::round);
    }
    let after = heap(&mut soaks);
    println!("the heap went from {before} to {after} bytes");
    assert!(after < before + 200_000);
}
