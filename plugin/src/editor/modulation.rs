//! What modulates each knob of the `studio` voice, and making a route from the knob.

use egui::{DragValue, Ui};
use gatefold_dsp::synth::studio::matrix::{Destination, SLOT_KEYS, SLOTS, Slot, Source};
use gatefold_dsp::{Param, Patch, Unit};

use super::session::EditSession;
use super::theme;
use super::voice::Voice;
use super::widgets::choice;

pub const SLOT_PARAMS: [Slot<Param>; SLOTS] = {
    const fn params(keys: Slot<&str>) -> Slot<Param> {
        Slot {
            source: Param::named(keys.source),
            destination: Param::named(keys.destination),
            amount: Param::named(keys.amount),
        }
    }
    let (mut slots, mut slot) = ([params(SLOT_KEYS[0]); _], 1);
    while slot < SLOTS {
        slots[slot] = params(SLOT_KEYS[slot]);
        slot += 1;
    }
    slots
};

/// The destination that a knob stands for.
fn destination(patch: &Patch, knob: Param) -> Option<Destination> {
    use Destination::*;
    let key = knob.key().strip_prefix("synth.").filter(|_| Voice::of(patch) == Voice::Studio)?;
    Some(match key {
        "tune" => Pitch,
        "osc1_tune" => Osc1Pitch,
        "osc2_tune" => Osc2Pitch,
        "osc1_width" => Osc1Width,
        "osc2_width" => Osc2Width,
        "osc1_level" => Osc1Level,
        "osc2_level" => Osc2Level,
        "sub_level" => SubLevel,
        "noise_level" => NoiseLevel,
        "fm" => Fm,
        "ring" => Ring,
        "unison_detune" => UnisonDetune,
        "cutoff" => Cutoff,
        "resonance" => Resonance,
        "drive" => Drive,
        "spread" => Pan,
        "level" => Loudness,
        "lfo_rate" => Lfo1Rate,
        "lfo2_rate" => Lfo2Rate,
        "amp_attack" => AmpAttack,
        "amp_decay" => AmpDecay,
        "amp_release" => AmpRelease,
        "filter_attack" => FilterAttack,
        "filter_decay" => FilterDecay,
        "filter_release" => FilterRelease,
        "env3_attack" => Env3Attack,
        "env3_decay" => Env3Decay,
        "env3_release" => Env3Release,
        _ => return Option::None,
    })
}

/// A source that moves a knob's value.
pub struct Route {
    source: Source,
    /// How far, with the source at 1.
    depth: (f64, Unit),
}

fn name(source: Source) -> String {
    choice::display(&SLOT_PARAMS[0].source.format(source as usize as f64))
}

/// A depth as the panel prints it.
pub fn depth_text(source: Source, (depth, unit): (f64, Unit)) -> String {
    let sign = match (source.is_bipolar(), depth < 0.0) {
        (true, false) => "±",
        (true, true) => "−/+",
        (false, false) => "+",
        (false, true) => "−",
    };
    let (size, unit) = match unit {
        Unit::Semitones if depth.abs() < 1.0 => (100.0 * depth.abs(), "ct"),
        Unit::Semitones => (depth.abs(), "st"),
        Unit::Cents => (depth.abs(), "ct"),
        Unit::Octaves => (depth.abs(), "oct"),
        _ => (depth.abs(), "%"),
    };
    format!("{sign}{size:.*} {unit}", usize::from(size < 10.0 || unit == "st"))
}

impl Route {
    pub fn describe(&self) -> String {
        format!("{}  {}", name(self.source), depth_text(self.source, self.depth))
    }
}

/// A slot's source and destination, and its depth.
pub fn read(patch: &Patch, slot: &Slot<Param>) -> (Source, Destination, (f64, Unit)) {
    let destination = Destination::of(patch.get(slot.destination) as i32);
    let depth = destination.depth(patch.get(slot.amount));
    (Source::of(patch.get(slot.source) as i32), destination, depth)
}

/// The routes to `knob`: those of the filter envelope's and the first LFO's own knobs, and the matrix's.
pub fn routes(patch: &Patch, knob: Param) -> Vec<Route> {
    use Destination::*;
    let Some(own) = destination(patch, knob) else { return Vec::new() };
    let is_pitch = matches!(own, Pitch | Osc1Pitch | Osc2Pitch);
    let fixed: &[(Source, &str, f64, Unit)] = match own {
        Cutoff => &[
            (Source::FilterEnvelope, "synth.filter_envelope", 1.0, Unit::Octaves),
            (Source::Lfo1, "synth.lfo_cutoff", 1.0, Unit::Octaves),
            (Source::Wheel, "synth.wheel_cutoff", 1.0, Unit::Octaves),
        ],
        Osc1Width | Osc2Width => &[(Source::Lfo1, "synth.lfo_width", 1.0, Unit::Percent)],
        _ if is_pitch => &[(Source::Lfo1, "synth.lfo_pitch", 0.01, Unit::Semitones)],
        _ => &[],
    };
    let fixed = fixed.iter().map(|&(source, key, scale, unit)| Route {
        source,
        depth: (scale * patch.get(Param::named(key)), unit),
    });
    let slots = SLOT_PARAMS.iter().map(|slot| read(patch, slot));
    let slots = slots.filter(|(_, to, _)| *to == own || is_pitch && *to == Pitch);
    let all = fixed.chain(slots.map(|(source, _, depth)| Route { source, depth }));
    all.filter(|route| route.source != Source::None && route.depth.0 != 0.0).collect()
}

/// The least and the greatest value to which its routes take `knob`, if it has any.
pub fn reach(patch: &Patch, knob: Param) -> Option<[f64; 2]> {
    let (routes, value) = (routes(patch, knob), patch.get(knob));
    let unit = routes.first()?.depth.1;
    let [down, up] = routes.iter().fold([0.0; 2], |[down, up], route| {
        let depth = route.depth.0;
        let other = if route.source.is_bipolar() { -depth } else { 0.0 };
        [down + depth.min(other), up + depth.max(other)]
    });
    Some(match (unit, knob.unit()) {
        // Loudness only falls.
        (_, Unit::Decibels) => {
            [value + 20.0 * (1.0 - (up - down) / 100.0).max(1e-3).log10(), value]
        }
        (Unit::Octaves, _) => [down, up].map(|octaves| value * octaves.exp2()),
        (Unit::Semitones, Unit::Cents) => [down, up].map(|semitones| value + 100.0 * semitones),
        _ => [value + down, value + up],
    })
}

/// Empties a slot.
pub fn clear(session: &mut EditSession, slot: &Slot<Param>) {
    session.set_all([slot.source, slot.destination, slot.amount].map(|param| (param, 0.0)));
}

/// The lines of a knob's menu that edit its routes and add one.
pub fn menu(ui: &mut Ui, session: &mut EditSession, knob: Param) {
    let Some(own) = destination(&session.patch, knob) else { return };
    ui.separator();
    for slot in &SLOT_PARAMS {
        let (source, to, _) = read(&session.patch, slot);
        if to == own && source != Source::None {
            ui.horizontal(|ui| route_line(ui, session, slot, source, own));
        }
    }
    let is_empty = |slot: &&Slot<Param>| {
        matches!(read(&session.patch, slot), (Source::None, ..) | (_, Destination::None, _))
    };
    let Some(slot) = SLOT_PARAMS.iter().find(is_empty) else {
        ui.weak("All eight routes are in use");
        return;
    };
    let label = if own == Destination::Pan { "Modulate the pan by" } else { "Modulate by" };
    ui.menu_button(label, |ui| {
        theme::space_menu(ui);
        for &source in Source::ALL[1..].iter().filter(|source| ui.button(name(**source)).clicked())
        {
            let amount = if own.depth(1.0).1 == Unit::Semitones { 10.0 } else { 25.0 };
            let [source, own] = [source as usize as f64, own as usize as f64];
            session.set_all([
                (slot.source, source),
                (slot.destination, own),
                (slot.amount, amount),
            ]);
        }
    });
}

fn route_line(
    ui: &mut Ui,
    session: &mut EditSession,
    slot: &Slot<Param>,
    source: Source,
    to: Destination,
) {
    ui.colored_label(theme::MODULATION, name(source));
    let mut amount = session.get(slot.amount);
    let drag = DragValue::new(&mut amount).range(-100.0..=100.0).speed(0.3).max_decimals(1);
    let drag = drag.suffix(" %").update_while_editing(false);
    if ui.add(drag).accessible_name(format!("Amount of {}", name(source))).changed() {
        session.set(slot.amount, amount);
    }
    ui.weak(depth_text(source, to.depth(amount)));
    if ui.button("Remove").accessible_name(format!("Remove {}", name(source))).clicked() {
        clear(session, slot);
    }
}
