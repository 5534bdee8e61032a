//! Which work is timed, and beside what.

use gatefold_dsp::Module;
use gatefold_dsp::word::Isa;

use crate::work::{RATE, Work};

pub const SIGNALSMITH: &str = "Signalsmith Stretch";
const RUBBER_BAND: &str = "Rubber Band R3";

/// What Faust's voice has: a saw, a pulse, a sub oscillator, noise, drive, vibrato and spread.
const FULL_VOICE: &str = "synth.osc2_wave=pulse synth.osc2_width=40 synth.sub_level=50 \
    synth.noise_level=5 synth.drive=20 synth.lfo_pitch=5 synth.spread=100";
/// What ZynAddSubFX's has: two saws and a filter.
const TWO_SAWS: &str = "synth.osc1_wave=saw synth.osc2_wave=saw synth.sub_level=0";
const CHAIN: &str = "resonator.on=on resonator.mix=40 tremolo.on=on delay.on=on";

pub struct Case {
    pub name: &'static str,
    /// Each peer, and how many times as fast as it the work should be on the widest path.
    pub peers: Vec<(&'static str, f64)>,
    /// Whether it is timed on every instruction set, or on the fastest alone.
    pub is_on_every_isa: bool,
    pub start: Box<dyn Fn(Isa) -> Work>,
}

impl Case {
    fn new(name: &'static str, start: impl Fn(Isa) -> Work + 'static) -> Self {
        Self { name, peers: Vec::new(), is_on_every_isa: false, start: Box::new(start) }
    }

    fn effect(name: &'static str, settings: &'static str) -> Self {
        Self::new(name, |isa| Work::effect(isa, settings))
    }

    fn synth(name: &'static str, settings: [&'static str; 2], notes: u8) -> Self {
        Self::new(name, move |isa| Work::synth(isa, RATE, &settings.join(" "), notes))
    }

    fn beside(mut self, peer: &'static str, goal: f64) -> Self {
        self.peers.push((peer, goal));
        self
    }

    fn on_every_isa(self) -> Self {
        Self { is_on_every_isa: true, ..self }
    }
}

/// The 24 dB filter, the shuffler, three octaver voices and all the other effects.
pub fn everything() -> String {
    let effects: Vec<_> = Module::EFFECTS.iter().map(|it| format!("{}.on=on", it.key())).collect();
    format!(
        "{FULL_VOICE} synth.filter_slope=24 shuffler.on=on {} resonator.mix=40 \
         octaver.two_down=50 octaver.up=50",
        effects.join(" ")
    )
}

pub fn all() -> Vec<Case> {
    let whole = |name, hz| Case::new(name, move |isa| Work::synth(isa, hz, &everything(), 16));
    vec![
        Case::synth("Synth, 16 `standard` voices", [FULL_VOICE, ""], 16)
            .beside("Faust synth", 8.0)
            .on_every_isa(),
        Case::synth("Synth, 16 `high` voices of two saws", [TWO_SAWS, "synth.quality=high"], 16)
            .beside("ZynAddSubFX", 3.0)
            .on_every_isa(),
        Case::effect("Resonator, tremolo and delay", CHAIN)
            .beside("Faust effects", 1.7)
            .on_every_isa(),
        Case::effect("Octaver, `fast`", "octaver.on=on").beside(RUBBER_BAND, 6.0).on_every_isa(),
        Case::effect("Octaver, `clean`", "octaver.on=on octaver.response=clean")
            .beside(RUBBER_BAND, 6.0)
            .beside(SIGNALSMITH, 1.0),
        Case::effect("Reverb", "reverb.on=on").beside("Dragonfly Hall", 3.0).on_every_isa(),
        Case::effect("Compressor", "compressor.on=on").beside("LSP Compressor", 3.0).on_every_isa(),
        Case::effect("Gate", "gate.on=on").beside("LSP Gate", 3.0).on_every_isa(),
        Case::effect("Drive", "drive.on=on").beside("CAPS Saturate", 2.0).on_every_isa(),
        Case::effect("Chorus", "chorus.on=on").beside("CAPS ChorusI", 1.0).on_every_isa(),
        Case::effect("Tuner, with its analysis", "tuner.on=on").beside("aubio YIN", 5.0),
        Case::synth("Synth, 1 voice", [FULL_VOICE, ""], 1),
        Case::synth("Synth, 4 voices", [FULL_VOICE, ""], 4),
        Case::synth("Synth, 8 voices", [FULL_VOICE, ""], 8),
        Case::synth("Synth, 16 voices, 24 dB filter", [FULL_VOICE, "synth.filter_slope=24"], 16),
        Case::synth("Synth, 16 voices, `high`", [FULL_VOICE, "synth.quality=high"], 16),
        Case::synth("Synth, 16 voices, 7 in unison", [FULL_VOICE, "synth.unison=7"], 16),
        Case::synth("`fpga` voice", ["synth.voice=fpga", ""], 3),
        Case::synth("`teensy` voice", ["synth.voice=teensy", ""], 3),
        Case::synth("`chip` voice", ["synth.voice=chip", ""], 3),
        Case::synth(
            "Sequencer and shuffler",
            ["synth.on=off", "sequencer.on=on shuffler.on=on"],
            0,
        ),
        Case::effect("Resonator", "resonator.on=on"),
        Case::effect("Tremolo", "tremolo.on=on"),
        Case::effect("Delay", "delay.on=on"),
        Case::effect("Gate, with the hum filter", "gate.on=on gate.hum=50"),
        Case::effect(
            "Drive, fuzz with the cabinet",
            "drive.on=on drive.type=fuzz drive.cabinet=on",
        ),
        Case::effect("Chorus, 3 voices", "chorus.on=on chorus.voices=3"),
        Case::effect("Flanger", "flanger.on=on"),
        Case::effect("Octaver, `balanced`", "octaver.on=on octaver.response=balanced"),
        Case::effect("Octaver, `fast`, two voices", "octaver.on=on octaver.interval_level=50"),
        Case::effect("`original` octaver", "octaver.on=on octaver.circuit=original").on_every_isa(),
        Case::effect("`original` resonator", "resonator.on=on resonator.circuit=original"),
        Case::effect("`original` tremolo", "tremolo.on=on tremolo.circuit=original"),
        Case::effect("`original` delay", "delay.on=on delay.circuit=original"),
        Case::effect("`original` tuner", "tuner.on=on tuner.circuit=original"),
        Case::effect("Gatefold FX, everything off", ""),
        Case::new("Idle, the synth alone", |isa| Work::idle(isa, FULL_VOICE)),
        Case::new("Idle, with octaver, resonator, tremolo and delay", |isa| {
            Work::idle(isa, &format!("{FULL_VOICE} {CHAIN} octaver.on=on shuffler.on=on"))
        }),
        Case::new("Idle, everything on", |isa| Work::idle(isa, &everything())),
        whole("Everything on", RATE).on_every_isa(),
        whole("Everything on, at 96 kHz", 96_000.0),
        whole("Everything on, at 192 kHz", 192_000.0),
    ]
}
