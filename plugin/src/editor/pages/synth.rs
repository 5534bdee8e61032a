//! The synth's page for each voice.

use egui::{Id, Rect, Role, Ui, WidgetInfo};
use gatefold_dsp::Module;

use super::layout::Block::{Pictured, Plate, Screen, Words};
use super::layout::{self, Row, cells};
use super::{matrix, tuning};
use crate::editor::dialogs::Browser;
use crate::editor::memo::Memo;
use crate::editor::monitor::Monitor;
use crate::editor::paint::{self, Cut};
use crate::editor::pictures::{envelope, response, scope, wave};
use crate::editor::session::EditSession;
use crate::editor::theme::{self, BRAND, DIM, SCREEN, TEXT};
use crate::editor::voice::Voice;
use crate::editor::widgets::CLICK;

const TABS: [&str; 3] = ["Sound", "Modulation", "Tuning"];

pub fn rows(voice: Voice) -> &'static [Row] {
    match voice {
        Voice::Studio => SOUND,
        Voice::Fpga => FPGA,
        Voice::Teensy => TEENSY,
        Voice::Chip => CHIP,
    }
}

/// The `studio` voice has three tabs. Gives a file browser when the user asks for one.
pub fn show_studio(
    ui: &mut Ui,
    session: &mut EditSession,
    monitor: &mut Monitor,
    memo: &mut Memo,
    mut rect: Rect,
) -> Option<Browser> {
    match tabs(ui, memo, rect.cut_top(22.0, 6.0)) {
        0 => layout::page(ui, session, monitor, rect, Module::Synth, SOUND),
        1 => layout::page(ui, session, monitor, rect, Module::Synth, MODULATION),
        _ => return tuning::show(ui, session, monitor, memo, rect),
    }
    None
}

/// Gives the one that is open.
fn tabs(ui: &Ui, memo: &mut Memo, mut rect: Rect) -> usize {
    let open = TABS.iter().position(|name| *name == memo.tab).unwrap_or(0);
    ui.painter().rect_filled(rect, 5, SCREEN);
    let width = rect.width() / TABS.len() as f32;
    for (index, name) in TABS.into_iter().enumerate() {
        let tab = rect.cut_left(width, 0.0).shrink(1.5);
        let response = ui.interact(tab, Id::unique(("tab", name)), CLICK);
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, index == open, name));
        if response.clicked() {
            name.clone_into(&mut memo.tab);
        }
        let mut color = if response.hovered() { TEXT } else { DIM };
        if index == open {
            ui.painter().rect_filled(tab, 4, SCREEN.lerp_to_gamma(BRAND, 0.2));
            color = BRAND;
        }
        paint::fitted(
            ui.painter(),
            tab,
            egui::Align2::CENTER_CENTER,
            name,
            theme::bold(12.0),
            color,
        );
    }
    open
}

#[rustfmt::skip]
const SOUND: &[Row] = &[
    Row { height: 98.0, growth: 1.0, scale: 1.0, blocks: &[
        Pictured("Oscillator 1", wave::first, cells![
            "synth.osc1_wave" => "Wave", "synth.osc1_sine" => "Sine", "synth.osc1_width" => "Width",
            "synth.osc1_tune" => "Tune", "synth.osc1_detune" => "Detune", "synth.osc1_level" => "Level",
        ]),
        Pictured("Oscillator 2", wave::second, cells![
            "synth.osc2_wave" => "Wave", "synth.osc2_sine" => "Sine", "synth.osc2_width" => "Width",
            "synth.osc2_tune" => "Tune", "synth.osc2_detune" => "Detune", "synth.osc2_level" => "Level",
        ]),
        Plate("Add", cells!["synth.sub_level" => "Sub", "synth.noise_level" => "Noise"]),
    ] },
    Row { height: 104.0, growth: 1.8, scale: 1.2, blocks: &[
        Screen(response::filter, 1.0),
        Plate("Filter", cells![
            "synth.filter_type" => "Type", "synth.filter_slope" => "dB/octave", "synth.cutoff",
            "synth.resonance", "synth.self_oscillation" => "Oscillate", "synth.filter_gain" => "Input",
            "synth.drive", "synth.key_tracking" => "Key track",
        ]),
    ] },
    Row { height: 98.0, growth: 1.0, scale: 1.0, blocks: &[
        Pictured("Filter envelope", envelope::filter, cells![
            "synth.filter_attack" => "Attack", "synth.filter_decay" => "Decay", "synth.filter_sustain" => "Sustain",
            "synth.filter_release" => "Release", "synth.filter_envelope" => "Amount",
            "synth.filter_velocity" => "Velocity",
        ]),
        Pictured("Amp envelope", envelope::amp, cells![
            "synth.amp_attack" => "Attack", "synth.amp_decay" => "Decay", "synth.amp_sustain" => "Sustain",
            "synth.amp_release" => "Release", "synth.amp_velocity" => "Velocity",
        ]),
    ] },
    Row { height: 98.0, growth: 1.0, scale: 1.0, blocks: &[
        Plate("Between oscillators", cells!["synth.sync" => "Sync", "synth.fm", "synth.ring"]),
        Plate("Unison", cells![
            "synth.unison" => "Copies", "synth.unison_detune" => "Detune", "synth.unison_width" => "Width",
        ]),
        Plate("Character", cells!["synth.phase", "synth.drift", "synth.quality"]),
        Plate("Voice", cells![
            "synth.mode", "synth.voices", "synth.glide", "synth.spread", "synth.centre_bass", "synth.level",
        ]),
    ] },
];

#[rustfmt::skip]
const MODULATION: &[Row] = &[
    Row { height: 112.0, growth: 1.0, scale: 1.0, blocks: &[
        Pictured("LFO 1, for all notes", wave::lfo, cells![
            "synth.lfo_wave" => "Wave", "synth.lfo_sync" => "Sync", "synth.lfo_rate" => "Rate",
            "synth.lfo_note" => "Note", "synth.lfo_pitch" => "Pitch", "synth.lfo_cutoff" => "Cutoff",
            "synth.lfo_width" => "Width",
        ]),
        Pictured("LFO 2, for each note", wave::second_lfo, cells![
            "synth.lfo2_wave" => "Wave", "synth.lfo2_sync" => "Sync", "synth.lfo2_rate" => "Rate",
            "synth.lfo2_note" => "Note", "synth.lfo2_restart" => "Restart", "synth.lfo2_fade" => "Fade-in",
        ]),
    ] },
    Row { height: 112.0, growth: 1.0, scale: 1.1, blocks: &[
        Pictured("Envelope 3", envelope::third, cells![
            "synth.env3_attack" => "Attack", "synth.env3_decay" => "Decay", "synth.env3_sustain" => "Sustain",
            "synth.env3_release" => "Release",
        ]),
        Plate("Wheels", cells![
            "synth.bend_range" => "Bend", "synth.wheel_vibrato" => "Vibrato", "synth.wheel_cutoff" => "Cutoff",
        ]),
        Plate("Cutoff by", cells!["synth.pressure_cutoff" => "Pressure", "synth.timbre_cutoff" => "Timbre"]),
        Plate("Level by", cells!["synth.breath_level" => "Breath"]),
    ] },
    Row { height: 176.0, growth: 1.0, scale: 1.0, blocks: &[Screen(matrix::matrix, 1.0)] },
];

#[rustfmt::skip]
const FPGA: &[Row] = &[
    Row { height: 200.0, growth: 1.0, scale: 1.0, blocks: &[Screen(response::filter, 2.0), Screen(scope::scope, 1.0)] },
    Row { height: 148.0, growth: 0.0, scale: 1.6, blocks: &[
        Plate("Filter", cells!["synth.cutoff", "synth.resonance", "synth.filter_gain" => "Input"]),
        Plate("Output", cells!["synth.dc_blocker", "synth.level"]),
        Words("As published", "Avelino Herrera's FPGA mono synth, bit for bit: a saw into a \
            state-variable filter, with no envelope. The filter ends at a sixth of the sample rate. \
            Too much input or resonance clips it, as on the chip.",
            &["MIDI parser", "Note ROM", "Saw", "Filter", "DAC"]),
    ] },
];

#[rustfmt::skip]
const TEENSY: &[Row] = &[
    Row { height: 110.0, growth: 1.0, scale: 1.2, blocks: &[
        Pictured("Oscillator", wave::teensy, cells!["synth.teensy_wave", "synth.teensy_glide"]),
        Plate("Keys", cells!["synth.teensy_trigger", "synth.teensy_velocity"]),
        Plate("Output", cells!["synth.teensy_dac" => "12 bits", "synth.dc_blocker", "synth.level"]),
    ] },
    Row { height: 150.0, growth: 2.0, scale: 1.7, blocks: &[
        Screen(response::filter, 1.0),
        Plate("Filter", cells![
            "synth.teensy_mode" => "Mode", "synth.cutoff", "synth.resonance", "synth.filter_gain" => "Input",
        ]),
    ] },
    Row { height: 110.0, growth: 1.0, scale: 1.1, blocks: &[
        Pictured("Filter envelope", envelope::filter, cells![
            "synth.teensy_filter_attack" => "Attack", "synth.teensy_filter_decay" => "Decay",
            "synth.teensy_filter_sustain" => "Sustain", "synth.teensy_filter_release" => "Release",
            "synth.teensy_env_amount" => "Amount",
        ]),
        Pictured("Amp envelope", envelope::amp, cells![
            "synth.teensy_amp_attack", "synth.teensy_amp_decay", "synth.teensy_amp_sustain", "synth.teensy_amp_release",
        ]),
    ] },
];

#[rustfmt::skip]
const CHIP: &[Row] = &[
    Row { height: 140.0, growth: 1.0, scale: 1.0, blocks: &[Screen(response::spectrum, 2.0), Screen(scope::scope, 1.0)] },
    Row { height: 132.0, growth: 0.0, scale: 1.3, blocks: &[
        Plate("SN76489", cells![
            "synth.chip_mode", "synth.cutoff", "synth.resonance" => "Overtone", "synth.filter_gain" => "Volume",
        ]),
        Plate("Vibrato", cells!["synth.chip_vibrato" => "Depth", "synth.chip_vibrato_rate" => "Rate"]),
        Words("Three squares and noise", "The chip has no filter: Cutoff fades the notes above it and \
            places an overtone on a spare channel. Drums are on the General MIDI keys, with the \
            laser on C1 and the machine gun on C#1.",
            &["MIDI", "Driver", "Dividers", "Attenuators", "Mixer"]),
    ] },
    Row { height: 124.0, growth: 0.0, scale: 1.3, blocks: &[
        Pictured("Envelope", envelope::amp, cells![
            "synth.chip_attack", "synth.chip_decay", "synth.chip_sustain", "synth.chip_release", "synth.chip_velocity",
        ]),
        Plate("Output", cells!["synth.dc_blocker", "synth.level"]),
    ] },
];
