//! The demo piece: 24 bars in A minor, and a last chord. Times are in quarter notes.
//!
//! | From bar | Enters                                                   |
//! |----------|----------------------------------------------------------|
//! | 0        | the pad, opening under CC 71                             |
//! | 4        | the sequenced bass under CC 71, 74 and 16; then the hats |
//! | 8        | the drums, and the Teensy voice's figure                 |
//! | 12       | a break: the bass is swept under an arpeggio of FM bells |
//! | 16       | the melody on a sync lead, and a supersaw                |

use std::ops::Range;

use gatefold_dsp::Message;
use gatefold_testkit::Event;

pub const TEMPO: f64 = 108.0;
/// With time for the last chord to ring out.
pub const BEATS: f64 = END + 12.0;
/// What every track shares.
pub const GROOVE: &str = "shuffler.on=on shuffler.amount=16 delay.sync=on delay.ping_pong=on";

const BARS: usize = 24;
const END: f64 = 4.0 * BARS as f64;
const CUTOFF: u8 = 71;
const RESONANCE: u8 = 74;
const FILTER_GAIN: u8 = 16;

/// The bass note and the pad's voicing of each bar: Am9, Fmaj9, Cadd9 and G6.
const CHORDS: [(u8, [u8; 4]); 4] = [
    (33, [57, 60, 64, 71]),
    (29, [57, 60, 64, 67]),
    (36, [55, 62, 64, 67]),
    (31, [55, 59, 62, 64]),
];

pub struct Track {
    pub name: &'static str,
    /// A factory preset, and the changes to it.
    pub preset: &'static str,
    pub settings: String,
    pub events: Vec<(f64, Event)>,
}

impl Track {
    fn new(name: &'static str, settings: &str) -> Self {
        Self { name, ..Self::of("init", settings) }
    }

    fn of(preset: &'static str, settings: &str) -> Self {
        Self { name: preset, preset, settings: settings.to_owned(), events: Vec::new() }
    }

    fn note(&mut self, start: f64, length: f64, note: u8, velocity: u8) {
        self.events
            .extend([(start, Event::on(note, velocity)), (start + length, Event::off(note))]);
    }

    /// Moves a controller in straight lines through these beats and positions.
    fn sweep(&mut self, controller: u8, points: &[(f64, u8)]) {
        self.events.push((points[0].0, Event::control(controller, points[0].1)));
        for &[(start, from), (end, to)] in points.array_windows() {
            for step in 1..=from.abs_diff(to) {
                let time = start + (end - start) * f64::from(step) / f64::from(from.abs_diff(to));
                let position = if to > from { from + step } else { from - step };
                self.events.push((time, Event::control(controller, position)));
            }
        }
    }
}

/// The start, bass note and voicing of each of these bars.
fn bars(range: Range<usize>) -> impl Iterator<Item = (f64, u8, [u8; 4])> {
    range.map(|bar| (4.0 * bar as f64, CHORDS[bar % 4].0, CHORDS[bar % 4].1))
}

fn pad() -> Track {
    let mut pad = Track::new(
        "pad",
        "synth.level=-11 synth.osc1_detune=-8 synth.osc2_wave=pulse synth.osc2_detune=8 \
         synth.osc2_level=70 synth.lfo_rate=0.35 synth.lfo_width=30 synth.filter_envelope=0.7 \
         synth.filter_attack=700 synth.filter_decay=2500 synth.filter_velocity=0 \
         synth.resonance=30 synth.amp_attack=250 synth.amp_sustain=90 synth.amp_release=1500 \
         synth.filter_release=2500 synth.spread=90 tremolo.on=on tremolo.sync=on \
         tremolo.note=1/8 tremolo.depth=25 tremolo.stereo_phase=120 delay.on=on delay.note=1/4d \
         delay.mix=22 delay.low_cut=300",
    );
    for (start, _, chord) in bars(0..BARS + 1) {
        for note in chord {
            pad.note(start, if start < END { 3.9 } else { 5.0 }, note, 90);
        }
    }
    pad.note(END, 5.0, 33, 127);
    pad.note(END, 5.0, 45, 110);
    let cutoff = [(0.0, 45), (15.0, 88), (20.0, 70), (48.0, 80), (56.0, 55), (64.0, 84)];
    pad.sweep(CUTOFF, &[&cutoff[..], &[(END, 92), (END + 7.0, 45)]].concat());
    pad
}

fn bass() -> Track {
    let mut bass = Track::new(
        "bass",
        "synth.level=0 synth.mode=legato synth.glide=60 synth.osc2_level=0 synth.sub_level=0 \
         synth.filter_slope=24 synth.drive=35 synth.key_tracking=20 synth.filter_envelope=2 \
         synth.filter_decay=220 synth.filter_sustain=0 synth.filter_velocity=1.5 \
         synth.amp_release=50 synth.amp_velocity=35 synth.spread=0 \
         sequencer.on=on sequencer.run=key sequencer.root=36 sequencer.velocity=84",
    );
    // Semitones above the key that is held: `!` is an accent, `~` a slide and `.` a rest.
    let pattern = "0! . 0 12 . 0 12!~ 14 0 . 7! 0 . 12~ 7 12!";
    for (step, word) in (1..).zip(pattern.split(' ')) {
        let note = 36 + word.trim_end_matches(['!', '~']).parse().unwrap_or(0);
        let [rest, accent, slide] = ['.', '!', '~'].map(|mark| word.contains(mark));
        let key = format!(" sequencer.step{step}");
        bass.settings += &format!("{key}_note={note}{key}_gate=65{key}_rest={rest}");
        bass.settings += &format!("{key}_accent={accent}{key}_slide={slide}");
    }
    for (start, root, _) in bars(4..BARS) {
        bass.note(start, 3.99, root, 100);
    }
    let cutoff = [(0.0, 28), (16.0, 28), (32.0, 52), (40.0, 40), (48.0, 50), (55.0, 84)];
    bass.sweep(CUTOFF, &[&cutoff[..], &[(58.0, 42), (63.5, 92), (64.0, 48), (END, 64)]].concat());
    bass.sweep(RESONANCE, &[(0.0, 50), (32.0, 70), (48.0, 80), (60.0, 112), (66.0, 66)]);
    bass.sweep(FILTER_GAIN, &[(0.0, 56), (48.0, 64), (62.0, 104), (66.0, 64)]);
    bass
}

fn figure() -> Track {
    let mut track = Track::new(
        "figure",
        "synth.voice=teensy synth.level=-17 synth.teensy_wave=square synth.teensy_glide=0 \
         synth.teensy_trigger=always synth.teensy_amp_decay=160 synth.teensy_amp_sustain=10 \
         synth.resonance=35 delay.on=on delay.note=1/8d delay.feedback=45 delay.mix=35 \
         delay.high_cut=4000 delay.low_cut=400",
    );
    let figure = [(0, 0), (3, 2), (6, 1), (8, 3), (11, 2), (14, 1)];
    for (start, _, chord) in bars(8..12).chain(bars(14..BARS)) {
        for (step, voice) in figure {
            let velocity = if step % 8 == 0 { 110 } else { 85 };
            track.note(start + f64::from(step) / 4.0, 0.3, chord[voice] + 12, velocity);
        }
    }
    track.sweep(CUTOFF, &[(0.0, 62), (32.0, 62), (48.0, 92), (56.0, 60), (64.0, 80), (END, 96)]);
    track
}

fn bells() -> Track {
    let settings = "synth.level=-9 arpeggiator.on=on arpeggiator.order=up-down arpeggiator.octaves=2 \
                    arpeggiator.rate=1/8 reverb.on=on reverb.decay=3 reverb.mix=30";
    let mut bells = Track::of("fm-bell", settings);
    for (start, _, chord) in bars(2..4).chain(bars(12..15)) {
        chord.into_iter().for_each(|note| bells.note(start, 3.9, note, 80));
    }
    bells
}

fn stabs() -> Track {
    let mut stabs = Track::of("supersaw", "rack.output_gain=-6 synth.amp_release=120");
    for (start, _, chord) in bars(20..BARS) {
        for beat in [0.5, 1.5, 2.25, 3.0] {
            chord.into_iter().for_each(|note| stabs.note(start + beat, 0.3, note + 12, 100));
        }
    }
    stabs
}

fn melody() -> Track {
    let mut melody = Track::of(
        "sync-lead",
        "rack.output_gain=-1 synth.glide=45 synth.cutoff=3500 synth.lfo_rate=5.4 \
         synth.wheel_vibrato=22 synth.mod2_amount=25 delay.on=on delay.note=1/4 delay.feedback=42 \
         delay.mix=28 delay.high_cut=3500 delay.low_cut=300 reverb.on=on reverb.mix=14",
    );
    // Each note and its length in eighths; 0 rests.
    let lines: [&[(u8, u8)]; _] = [
        &[(76, 3), (74, 1), (76, 2), (81, 2), (79, 3), (76, 1), (72, 3), (0, 1)],
        &[(74, 1), (76, 2), (79, 3), (76, 1), (74, 1), (71, 3), (74, 4), (0, 1)],
        &[(76, 3), (79, 1), (81, 2), (83, 2), (84, 3), (81, 1), (79, 2), (76, 2)],
        &[(79, 3), (76, 1), (74, 2), (72, 2), (74, 3), (76, 1), (71, 2), (67, 2), (69, 8)],
    ];
    let mut start = 64.0;
    for (note, eighths) in lines.concat() {
        let length = f64::from(eighths) / 2.0;
        if note > 0 {
            // The notes overlap, so they glide; vibrato grows on the long ones.
            melody.note(start, length + 0.02, note, 100);
            let wheel = (40 * u32::from(eighths - 1)).min(127) as u8;
            melody.sweep(Message::MOD_WHEEL, &[(start, 0), (start + 0.9 * length, wheel)]);
        }
        start += length;
    }
    melody
}

/// A drum. Each part is bars, and a velocity from 1 to 9 for each sixteenth.
fn drum(preset: &'static str, decibels: i32, parts: &[(Range<usize>, &str)]) -> Track {
    let mut track = Track::of(preset, &format!("rack.volume={decibels}"));
    for (range, pattern) in parts {
        for (start, ..) in bars(range.clone()) {
            for (step, mark) in (0..).zip(pattern.bytes()).filter(|(_, mark)| *mark != b'.') {
                track.note(start + f64::from(step) / 4.0, 0.24, 43, 14 * (mark - b'0'));
            }
        }
    }
    track
}

pub fn tracks() -> Vec<Track> {
    let in_both = |pattern| [(8..12, pattern), (16..BARS, pattern)];
    let hats = [(6..8, "..6...6...6...64"), (14..16, "5363536353635363")];
    let snares =
        [(8..12, "....9.......9..."), (15..16, "2.2.3.3.44556789"), (16..BARS, "....9..2....9..3")];
    vec![
        pad(),
        bass(),
        figure(),
        bells(),
        stabs(),
        melody(),
        drum("kick", -2, &[&in_both("9.....8.9..7....")[..], &[(BARS..BARS + 1, "9")]].concat()),
        drum("closed-hat", -11, &[hats, in_both("6.836.836.836...")].concat()),
        drum("open-hat", -13, &in_both("..............7.")),
        drum("snare", -5, &snares),
    ]
}
