//! A circuit that is written once, as a core of its own for someone else's design.
//!
//! The rack does not use these. They read every register, since they cannot know
//! which will move, but for those that add parts to the voice.

use gatefold_dsp::Registers;
use gatefold_dsp::param::common::MPE;
use gatefold_dsp::synth::studio::keyboard::NOTES;
use gatefold_dsp::synth::studio::structure::Structure;
use serde::Serialize;

use super::compiled::{self, STUDIO_VOICE};
use super::engine::{Engine, Runner};
use super::sources::{self, Library};
use super::{Design, Package, registers};
use crate::compiler::chain::{Chain, Member};
use crate::compiler::voice::Voice;
use crate::compiler::{LinePlace, Settings};

#[derive(Serialize)]
struct Facts<'a> {
    entity: &'a str,
    page: &'a str,
    is_voice: bool,
    engine: &'a Engine,
    words: usize,
}

fn everything_moves(registers: &Registers) -> Settings<'_> {
    Settings { registers, moves: &|_| true }
}

fn add(library: &mut Library, facts: &Facts, package: Package) {
    library.add("generated", package.name(), package.text());
    library.add(facts.page, facts.entity, sources::render("core.vhd", facts));
}

/// Adds the entity `entity`, which plays `members` from the registers of `page`.
pub fn add_effect(
    library: &mut Library,
    [entity, page]: [&str; 2],
    registers: &Registers,
    members: &[Member],
) {
    let chain = Chain::compile(everything_moves(registers), members, 1, true);
    let runner = Runner { name: "core", unit: &chain.unit, voice: None };
    let engine = &Engine::new(format!("{entity}_program"), &[runner], false, "moment");
    let lines = members.iter().flat_map(|member| &member.lines);
    let words = lines.map(LinePlace::end).max().unwrap_or(0);
    add(library, &Facts { entity, page, is_voice: false, engine, words }, engine.package());
}

fn add_voice(library: &mut Library, entity: &str, design: &Design) {
    let build = &design.build;
    let unused = registers::all().into_iter().filter(|(_, param)| build.is_unused_feature(*param));
    let unused: Vec<_> = unused.map(|(register, _)| register.address).collect();
    let moves = &|address| !Structure::depends_on(address) && !unused.contains(&address);
    let voice = &Voice::compile(Settings { registers: &build.registers, moves }, NOTES as u32, 1);
    let runner = Runner { name: "core", unit: &voice.unit, voice: Some(voice) };
    let engine = &Engine::new("studio_program".to_owned(), &[runner], true, "moment");
    let notes = compiled::notes(build);
    let keeps_up =
        |engines: &u32| compiled::voice_cost(build, voice, notes, *engines).mean_clocks() <= 2048;
    let package = engine
        .package()
        .comment("The notes that the patch needs, and engines that play them in 2048 clocks.")
        .natural("built_players", notes)
        .natural("built_engines", (1..notes).find(keeps_up).unwrap_or(notes))
        .boolean("has_mpe", build.registers.flag(MPE));
    add(library, &Facts { entity, page: "synth", is_voice: true, engine, words: 0 }, package);
}

/// Adds a core for each such circuit that `design` has, and gives their names.
pub fn add_all(library: &mut Library, design: &Design) -> Vec<String> {
    let (build, mut entities) = (&design.build, Vec::new());
    for circuit in build.circuits() {
        let module = circuit.module();
        let name = if circuit.name().is_empty() { "studio" } else { circuit.name() };
        let mut entity = format!("{name}_{}", module.key());
        if circuit == STUDIO_VOICE {
            entity = "studio_voice".to_owned();
            add_voice(library, &entity, design);
        } else if let Some(circuit) = compiled::written_once(build, module) {
            let mut lines = design.memory.places(module);
            let first = lines.first().map_or(0, |line| line.first);
            lines.iter_mut().for_each(|line| line.first -= first);
            let level = module.effect().and_then(|effect| effect.row().level());
            let member = Member { circuit, lines, level, switch: None };
            add_effect(library, [&entity, module.key()], &build.registers, &[member]);
        } else {
            continue;
        }
        entities.push(entity);
    }
    entities
}
