//! CLAP's remote-control pages: the main knobs, eight at a time, for control surfaces.

use gatefold_dsp::{Entry, Module, Param};
use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};

use crate::shared::Shared;

type Page = (&'static str, &'static [Param]);

/// A page, checked against the table of parameters when it is compiled.
macro_rules! page {
    ($name:literal: $($key:literal),+) => { ($name, &[$(Param::named($key)),+]) };
}

const SYNTH: &[Page] = &[
    page!("Filter": "synth.cutoff", "synth.resonance", "synth.filter_gain", "synth.filter_envelope",
        "synth.drive", "synth.filter_type", "synth.voice", "synth.level"),
    page!("Oscillators": "synth.osc1_wave", "synth.osc1_width", "synth.osc2_wave",
        "synth.osc2_tune", "synth.osc2_detune", "synth.osc2_level", "synth.sub_level",
        "synth.noise_level"),
    page!("Envelopes": "synth.filter_attack", "synth.filter_decay", "synth.filter_sustain",
        "synth.filter_release", "synth.amp_attack", "synth.amp_decay", "synth.amp_sustain",
        "synth.amp_release"),
    page!("Motion": "synth.lfo_wave", "synth.lfo_rate", "synth.lfo_pitch", "synth.lfo_cutoff",
        "synth.lfo_width", "synth.mode", "synth.glide", "synth.spread"),
    page!("Unison and FM": "synth.unison", "synth.unison_detune", "synth.unison_width", "synth.sync",
        "synth.fm", "synth.ring", "synth.drift", "synth.quality"),
    page!("Matrix": "synth.mod1_amount", "synth.mod2_amount", "synth.mod3_amount",
        "synth.mod4_amount", "synth.mod5_amount", "synth.mod6_amount", "synth.mod7_amount",
        "synth.mod8_amount"),
];

const EFFECTS: &[Page] = &[
    page!("Pedals": "octaver.on", "resonator.on", "tremolo.on", "delay.on", "octaver.down",
        "resonator.frequency", "tremolo.depth", "delay.mix"),
    page!("Octaver": "octaver.on", "octaver.dry", "octaver.down", "octaver.two_down", "octaver.up",
        "octaver.tone", "octaver.response", "octaver.circuit"),
    page!("Resonator": "resonator.on", "resonator.frequency", "resonator.resonance",
        "resonator.mix", "resonator.follow", "resonator.transpose", "resonator.radius",
        "resonator.circuit"),
    page!("Tremolo": "tremolo.on", "tremolo.rate", "tremolo.depth", "tremolo.shape",
        "tremolo.stereo_phase", "tremolo.sync", "tremolo.note", "tremolo.circuit"),
    page!("Delay": "delay.on", "delay.time", "delay.feedback", "delay.mix", "delay.high_cut",
        "delay.ping_pong", "delay.sync", "delay.note"),
    page!("Intervals": "octaver.interval", "octaver.interval_level", "octaver.detune",
        "octaver.detune_level", "octaver.two_up", "octaver.attack"),
];

const INPUT: &[Page] = &[
    page!("Input": "rack.input", "rack.input_gain", "rack.output_gain", "tuner.on", "rack.volume"),
];

const GROOVE: &[Page] = &[
    page!("Groove": "shuffler.on", "shuffler.amount", "shuffler.grid",
    "shuffler.circuit", "sequencer.on", "rack.clock", "rack.tempo"),
    page!("Arpeggiator": "arpeggiator.on", "arpeggiator.order", "arpeggiator.octaves",
        "arpeggiator.rate", "arpeggiator.gate", "arpeggiator.latch"),
];

/// The chosen pages, and one with the first knobs of each effect that has none.
fn effects() -> Vec<(&'static str, Vec<Param>)> {
    let has_page = |effect: &&Module| EFFECTS.iter().any(|(name, _)| *name == effect.name());
    let others = Module::EFFECTS.iter().filter(|effect| !has_page(effect));
    let others = others.map(|effect| (effect.name(), effect.params().take(8).collect()));
    owned(EFFECTS).into_iter().chain(others).collect()
}

fn owned(pages: &[Page]) -> Vec<(&'static str, Vec<Param>)> {
    pages.iter().map(|(name, params)| (*name, params.to_vec())).collect()
}

pub fn define(shared: &Shared, context: &mut impl RemoteControlsContext) {
    let [synth, input, groove] = [("Synth", SYNTH), ("Input", INPUT), ("Groove", GROOVE)]
        .map(|(name, pages)| (name, owned(pages)));
    let sections = match shared.entry() {
        Entry::Instrument => vec![synth, ("Effects", effects()), groove],
        Entry::Effect => vec![("Effects", effects()), input],
        _ => vec![groove],
    };
    for (name, pages) in sections {
        context.add_section(name, |section| {
            for (name, params) in pages {
                section.add_page(name, |page| {
                    let hosted = params.iter().filter_map(|param| shared.host_param(*param));
                    hosted.for_each(|host| host.add_to(page));
                });
            }
        });
    }
}
