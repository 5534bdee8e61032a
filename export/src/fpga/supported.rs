//! What no FPGA board can play, whatever its size.

use gatefold_dsp::Module;
use gatefold_dsp::effects::octaver;

use super::{Build, cores};
use crate::{Circuit, Refusal};

fn no_core(circuit: Circuit) -> Refusal {
    let others = Circuit::all().filter(|other| other.module() == circuit.module());
    let names: Vec<_> = others.filter(|other| cores::can_play(*other)).map(Circuit::name).collect();
    let remedy = match circuit.selector() {
        Some(param) if !names.is_empty() => format!("set {}={}", param.key(), names.join(" or ")),
        _ => format!("set {}.on=off", circuit.module().key()),
    };
    Refusal::new(format!("the {circuit} has no FPGA core"), remedy)
}

/// Refuses what no FPGA board can do.
pub(super) fn check(build: &Build) -> Result<(), Refusal> {
    if octaver::reported_latency(&build.registers) != 0 {
        let reason =
            "octaver.align delays the dry signal for a DAW to make up, and a board has none";
        return Err(Refusal::new(reason, "set octaver.align=off"));
    }
    for module in Module::GROOVE {
        if build.is_pedal() && build.patch.is_on(module) {
            let key = module.key();
            let reason =
                format!("the {key} has no synth to play, and the board has no MIDI output");
            return Err(Refusal::new(reason, format!("set synth.on=on or {key}.on=off")));
        }
    }
    for binding in build.patch.bindings() {
        let (controller, param) = (binding.controller(), binding.action().param());
        if build.affects(param) && build.is_fixed(param) {
            let reason = format!("CC {controller} moves {}, which is fixed at export", param.key());
            return Err(Refusal::new(reason, "remove that MIDI binding"));
        }
    }
    match build.circuits().into_iter().find(|circuit| !cores::can_play(*circuit)) {
        Some(circuit) => Err(no_core(circuit)),
        None => Ok(()),
    }
}
