//! The patches: the released presets, and families of random ones.

use gatefold_dsp::{Action, Binding, Entry, Param, Patch};
use gatefold_engine::patch_file;
use include_dir::{Dir, include_dir};

use crate::chance::Chance;

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/tests/released_sound/presets");
/// The parameters of each release. Later ones stay at their defaults.
const KEYS: &str = include_str!("keys.txt");
const KEYS_0_2: &str = include_str!("keys-0.2.0.txt");

/// Controllers that mean nothing until they are bound.
pub const KNOB: u8 = 20;
pub const FOOTSWITCHES: [u8; 2] = [80, 81];

/// The bounds that let a tail end within its section.
const SHORT_TAILS: &[(&str, f64, f64)] = &[
    ("synth.amp_release", 2.0, 60.0),
    ("synth.teensy_amp_release", 1.0, 60.0),
    ("synth.chip_release", 1.0, 60.0),
    ("synth.dc_blocker", 1.0, 1.0),
    ("resonator.frequency", 200.0, 20_000.0),
    ("resonator.resonance", 0.0, 80.0),
    ("resonator.radius", 0.0, 0.99),
    ("delay.time", 1.0, 60.0),
    ("delay.note", 14.0, 16.0),
    ("delay.feedback", 0.0, 50.0),
    ("delay.freeze", 0.0, 0.0),
    ("reverb.decay", 0.0, 0.6),
    ("reverb.freeze", 0.0, 0.0),
];

/// The bounds within which a patch starts, so that it is heard at once.
const AUDIBLE: &[(&str, f64, f64)] = &[
    ("rack.bypass", 0.0, 0.0),
    ("tuner.mute", 0.0, 0.0),
    ("gate.threshold", -90.0, -50.0),
    ("rack.output_gain", -12.0, 24.0),
    ("sequencer.root", 40.0, 60.0),
    ("octaver.dry", 20.0, 100.0),
    ("sequencer.step1_rest", 0.0, 0.0),
    ("sequencer.step1_note", 36.0, 72.0),
    ("synth.level", -12.0, 12.0),
    ("synth.filter_gain", 10.0, 100.0),
    ("synth.amp_attack", 0.5, 200.0),
    ("synth.teensy_amp_attack", 1.0, 200.0),
    ("synth.chip_attack", 1.0, 200.0),
];

pub struct Case {
    pub name: String,
    pub entry: Entry,
    pub patch: Patch,
    /// The parameters that are automated.
    pub moving: Vec<Param>,
    /// The switches and circuits that change, and that footswitches hold.
    pub switches: Vec<Param>,
    pub short_tails: bool,
    /// The input's peak, in sixteenths of full scale.
    pub peak: i64,
    /// Whether it goes through `process_frames`, and not `process`.
    pub integers: bool,
    /// Whether a host gives the tempo and position.
    pub hosted: bool,
}

impl Case {
    pub fn has_studio_octaver(&self) -> bool {
        let get = |key| self.patch.get(Param::named(key));
        get("octaver.circuit") == 0.0 && get("octaver.on") + get("octaver.align") > 0.0
    }

    /// A random value for `param`.
    pub fn draw(&self, param: Param, chance: &mut Chance) -> f64 {
        let range = param.range();
        let value = match range.steps() {
            Some(steps) => range.bounds().0 + f64::from(chance.below(steps as u32 + 1)),
            None => range.value_at(chance.position()),
        };
        if self.short_tails { within(SHORT_TAILS, param, value) } else { value }
    }
}

fn within(bounds: &[(&str, f64, f64)], param: Param, value: f64) -> f64 {
    let found = bounds.iter().find(|(key, ..)| *key == param.key());
    found.map_or(value, |&(_, least, most)| value.clamp(least, most))
}

/// Each preset in the instrument, or in the effect if it has no synth.
pub fn presets() -> impl Iterator<Item = Case> {
    assert_eq!(PRESETS.files().count(), 48);
    PRESETS.files().map(|file| {
        let mut patch = patch_file::parse(file.contents_utf8().unwrap()).unwrap();
        // An expression pedal's controller may come to mean more than its binding.
        for binding in patch.clone().bindings().filter(|binding| binding.controller() == 11) {
            patch.bind(Binding::new(KNOB, binding.action()).unwrap()).unwrap();
        }
        let has_synth = patch.get(Param::named("synth.on")) != 0.0;
        Case {
            name: format!("preset/{}", file.path().file_stem().unwrap().display()),
            entry: if has_synth { Entry::Instrument } else { Entry::Effect },
            patch,
            moving: Vec::new(),
            switches: Vec::new(),
            short_tails: false,
            peak: if has_synth { 0 } else { 8 },
            integers: false,
            hosted: false,
        }
    })
}

/// Random patches that exercise one part of the rack.
#[derive(Clone, Copy)]
pub struct Family {
    name: &'static str,
    count: usize,
    entry: Entry,
    /// The keys of the release that added it.
    keys: &'static str,
    /// The starts of the keys that are drawn at random.
    drawn: &'static [&'static str],
    /// The keys that are switched while it plays. Each module among them starts on.
    switches: &'static [&'static str],
    /// Keys that go through these values from case to case. Unless switched, they then hold still.
    cycled: &'static [(&'static str, &'static [f64])],
}

const ORIGINAL: &[f64] = &[1.0];
const MOSTLY_STUDIO: &[f64] = &[0.0, 0.0, 1.0];

pub const STUDIO_VOICE: Family = Family {
    name: "studio-voice",
    count: 24,
    entry: Entry::Instrument,
    keys: KEYS,
    drawn: &["synth.", "rack.tempo"],
    switches: &["synth.on", "synth.mode"],
    cycled: &[("synth.voice", &[0.0]), ("synth.mode", &[0.0, 1.0, 2.0])],
};
pub const PUBLISHED_VOICES: Family = Family {
    name: "published-voices",
    count: 18,
    switches: &["synth.on"],
    cycled: &[("synth.voice", &[1.0, 2.0, 3.0])],
    ..STUDIO_VOICE
};
pub const RESONATOR: Family = Family {
    name: "resonator",
    count: 24,
    entry: Entry::Effect,
    keys: KEYS,
    drawn: &["resonator."],
    switches: &["resonator.on", "resonator.circuit"],
    cycled: &[("resonator.circuit", MOSTLY_STUDIO)],
};
pub const TREMOLO: Family = Family {
    name: "tremolo",
    count: 18,
    entry: Entry::Effect,
    keys: KEYS,
    drawn: &["tremolo.", "rack.tempo"],
    switches: &["tremolo.on", "tremolo.circuit"],
    cycled: &[("tremolo.circuit", MOSTLY_STUDIO)],
};
pub const DELAY: Family = Family {
    name: "delay",
    count: 24,
    entry: Entry::Effect,
    keys: KEYS,
    drawn: &["delay.", "rack.tempo"],
    switches: &["delay.on", "delay.circuit"],
    cycled: &[("delay.circuit", MOSTLY_STUDIO)],
};
pub const ORIGINAL_OCTAVER: Family = Family {
    name: "original-octaver",
    count: 6,
    entry: Entry::Effect,
    keys: KEYS,
    drawn: &["octaver."],
    switches: &["octaver.on"],
    cycled: &[("octaver.circuit", ORIGINAL)],
};
pub const STUDIO_OCTAVER: Family = Family {
    name: "studio-octaver",
    count: 6,
    switches: &["octaver.on", "octaver.circuit"],
    cycled: &[("octaver.circuit", &[0.0]), ("octaver.response", &[0.0, 1.0, 2.0])],
    ..ORIGINAL_OCTAVER
};
pub const PEDALBOARD: Family = Family {
    name: "pedalboard",
    count: 16,
    entry: Entry::Effect,
    keys: KEYS,
    drawn: &["rack.", "tuner.", "octaver.", "resonator.", "tremolo.", "delay."],
    switches: &[
        "rack.bypass",
        "tuner.on",
        "octaver.on",
        "resonator.on",
        "resonator.circuit",
        "tremolo.on",
        "tremolo.circuit",
        "delay.on",
        "delay.circuit",
    ],
    cycled: &[("octaver.circuit", ORIGINAL), ("rack.channel", &[0.0, 1.0])],
};
pub const INSTRUMENT: Family = Family {
    name: "whole-instrument",
    count: 12,
    entry: Entry::Instrument,
    keys: KEYS,
    drawn: &[""],
    switches: &[
        "rack.bypass",
        "sequencer.on",
        "shuffler.on",
        "synth.on",
        "synth.voice",
        "resonator.on",
        "tremolo.on",
        "delay.on",
        "delay.circuit",
    ],
    cycled: &[
        ("synth.voice", &[0.0, 1.0, 0.0, 2.0, 0.0, 3.0]),
        ("octaver.circuit", ORIGINAL),
        ("rack.channel", &[0.0, 1.0]),
    ],
};
pub const GROOVE: Family = Family {
    name: "groove",
    count: 8,
    entry: Entry::Shuffle,
    keys: KEYS,
    drawn: &["sequencer.", "shuffler.", "rack.tempo"],
    switches: &["sequencer.on", "shuffler.on", "shuffler.circuit"],
    cycled: &[("shuffler.circuit", &[0.0, 1.0])],
};

/// The families of 0.2.0, whose new parameters and modules are drawn too.
pub const FAMILIES_0_2: [Family; 11] = [
    Family { name: "studio-voice-0.2", keys: KEYS_0_2, ..STUDIO_VOICE },
    Family { name: "studio-octaver-0.2", keys: KEYS_0_2, ..STUDIO_OCTAVER },
    Family { name: "resonator-0.2", count: 6, keys: KEYS_0_2, ..RESONATOR },
    Family { name: "delay-0.2", count: 6, keys: KEYS_0_2, ..DELAY },
    Family {
        name: "arpeggiator",
        count: 6,
        keys: KEYS_0_2,
        drawn: &["arpeggiator.", "shuffler.", "rack.tempo"],
        switches: &["arpeggiator.on", "shuffler.on"],
        ..GROOVE
    },
    Family::effect("gate", &["gate."], &["gate.on"]),
    Family::effect("compressor", &["compressor."], &["compressor.on"]),
    Family {
        cycled: &[("drive.type", &[0.0, 1.0, 2.0, 3.0])],
        ..Family::effect("drive", &["drive."], &["drive.on"])
    },
    Family::effect("chorus", &["chorus."], &["chorus.on"]),
    Family::effect("flanger", &["flanger."], &["flanger.on"]),
    Family::effect("reverb", &["reverb."], &["reverb.on"]),
];

pub const FAMILIES: [Family; 10] = [
    STUDIO_VOICE,
    PUBLISHED_VOICES,
    RESONATOR,
    TREMOLO,
    DELAY,
    ORIGINAL_OCTAVER,
    STUDIO_OCTAVER,
    PEDALBOARD,
    INSTRUMENT,
    GROOVE,
];

impl Family {
    const fn effect(
        name: &'static str,
        drawn: &'static [&'static str],
        switches: &'static [&'static str],
    ) -> Self {
        Self { name, count: 6, entry: Entry::Effect, keys: KEYS_0_2, drawn, switches, cycled: &[] }
    }

    pub fn cases(self) -> impl Iterator<Item = Case> {
        (0..self.count).map(move |number| self.case(number))
    }

    fn case(self, number: usize) -> Case {
        let name = format!("{}/{number:02}", self.name);
        let chance = &mut Chance::new(&name);
        let mut case = Case {
            name,
            entry: self.entry,
            patch: Patch::default(),
            moving: Vec::new(),
            switches: self.switches.iter().map(|key| Param::named(key)).collect(),
            short_tails: number.is_multiple_of(2),
            // The loudest is above the rack's limit.
            peak: if self.entry == Entry::Effect { chance.pick(&[1, 8, 8, 16, 300]) } else { 0 },
            integers: chance.one_in(2),
            hosted: chance.one_in(3),
        };
        for key in
            self.keys.lines().filter(|key| self.drawn.iter().any(|start| key.starts_with(start)))
        {
            let param = Param::named(key);
            let cycled = self.cycled.iter().find(|(cycled, _)| *cycled == key);
            let is_switched = self.switches.contains(&key);
            let value = match cycled {
                Some((_, values)) => values[number % values.len()],
                None if is_switched && key.ends_with(".on") => 1.0,
                None => within(AUDIBLE, param, case.draw(param, chance)),
            };
            case.patch.set_nearest(param, value);
            // What a change of order sounds like is not held.
            if cycled.is_none() && !is_switched && !key.ends_with("_place") {
                case.moving.push(param);
            }
        }
        let switches = case.switches.iter().filter(|param| param.local_key() == "on");
        let switches: Vec<_> = switches.copied().collect();
        let actions = [Action::Toggle(chance.pick(&switches)), Action::Momentary(switches[0])];
        let footswitch = chance.below(2) as usize;
        case.patch
            .bind(Binding::new(FOOTSWITCHES[footswitch], actions[footswitch]).unwrap())
            .unwrap();
        let swept = chance.pick(&case.moving);
        let sweep = Action::Sweep(swept, case.draw(swept, chance), case.draw(swept, chance));
        case.patch.bind(Binding::new(KNOB, sweep).unwrap()).unwrap();
        case
    }
}
