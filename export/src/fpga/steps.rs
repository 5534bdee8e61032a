//! The audio path as steps, each of which is one entity in `rack`.

use std::rc::Rc;

use gatefold_dsp::effects::WhenOff;
use gatefold_dsp::{Module, Param};
use serde::Serialize;

use super::compiled::{self, Compiled, STUDIO_VOICE};
use super::engine::Runner;
use super::{Build, Core, Cost, Plan};
use crate::Circuit;
use crate::compiler::chain::Chain;
use crate::compiler::voice::Voice;

pub(super) const SCALER: Cost = Cost { cells: 190, frame_clocks: 8, ..Cost::FREE };
pub(super) const FADE: Cost = Cost { cells: 190, frame_clocks: 2, ..Cost::FREE };
const SMOOTHER: Cost = Cost { cells: 330, frame_clocks: 1, tick_clocks: 6, ..Cost::FREE };
const SLOT: Cost = Cost { cells: 110, frame_clocks: 3, tick_clocks: 2, ..Cost::FREE };
const VOICE_SLOT: Cost = Cost { cells: 60, frame_clocks: 5, ..Cost::FREE };
const TAP: Cost = Cost { cells: 4, frame_clocks: 2, ..Cost::FREE };

/// What a step has its section's engine do.
#[derive(Clone, Default)]
pub(super) enum Work {
    #[default]
    Nothing,
    Voice(Rc<Voice>),
    Effects(Vec<Module>, Rc<Chain>),
}

/// One step of the audio path, as `templates/step.vhd` wires it.
#[derive(Clone, Default, Serialize)]
pub(super) struct ChainStep {
    name: String,
    kind: &'static str,
    entity: &'static str,
    /// A gain's, or that of the level inside a core's slot.
    register: &'static str,
    /// Whether a core can be switched, and so needs its slot.
    moving: bool,
    rings_on: bool,
    /// The synth's steps are not reset by the bypass.
    in_synth: bool,
    /// The studio voice's notes, and the engines that share them.
    pub notes: u32,
    pub engines: u32,
    #[serde(skip)]
    pub work: Work,
    #[serde(skip)]
    pub cost: Cost,
}

impl ChainStep {
    pub fn runner(&self) -> Option<Runner<'_>> {
        match &self.work {
            Work::Nothing => None,
            Work::Voice(voice) => {
                Some(Runner { name: &self.name, unit: &voice.unit, voice: Some(voice) })
            }
            Work::Effects(_, chain) => {
                Some(Runner { name: &self.name, unit: &chain.unit, voice: None })
            }
        }
    }

    /// Effects that are written once, in a row. Their fades are part of their program.
    pub fn effects(compiled: &Compiled, effects: Vec<Module>) -> Self {
        let chain = compiled.chain(&effects);
        Self {
            name: effects.iter().map(|effect| effect.key()).collect::<Vec<_>>().join("_"),
            kind: "effects",
            entity: "effect_runner",
            cost: compiled::chain_cost(&chain),
            work: Work::Effects(effects, chain),
            ..Self::default()
        }
    }

    fn gain(build: &Build, name: &str, param: Param) -> Self {
        Self {
            name: name.to_owned(),
            kind: "gain",
            entity: "gain_stage",
            register: param.spec().registers[0].name,
            in_synth: param.module() == Module::Synth,
            cost: if build.moves(param) { SCALER + SMOOTHER } else { SCALER },
            ..Self::default()
        }
    }

    fn plain(name: &'static str, entity: &'static str, cost: Cost) -> Self {
        Self { name: name.to_owned(), kind: name, entity, cost, ..Self::default() }
    }

    fn core(build: &Build, module: Module, entity: &'static str, cost: Cost) -> Self {
        let switched = build.can_switch(module);
        let (kind, moving, around) = match module {
            Module::Tuner => ("tuner", true, TAP),
            Module::Synth => {
                // A change of channel sends the voice one more message.
                let (message_clocks, tick_clocks) =
                    (cost.message_clocks + 8, cost.message_clocks + 4);
                let slot = Cost { message_clocks, tick_clocks, ..VOICE_SLOT };
                let retuned = build.moves(const { Param::named("rack.channel") });
                ("voice", switched || retuned, slot + FADE + SCALER)
            }
            _ => ("effect", switched, SLOT + FADE + FADE + SCALER + SCALER),
        };
        Self {
            name: module.key().to_owned(),
            kind,
            entity,
            moving,
            rings_on: module.effect().is_some_and(|effect| effect.row().tail == WhenOff::RingsOn),
            in_synth: module == Module::Synth,
            cost: if moving { cost + around } else { cost },
            ..Self::default()
        }
    }

    /// A hand-written core, and its level: inside its slot if it has one, or else after it.
    fn levelled(build: &Build, module: Module, mut core: Self) -> Vec<Self> {
        let level = module.params().find(|param| param.local_key() == "level");
        let level =
            level.filter(|level| module.effect().is_some() && build.can_leave_default(*level));
        match level.map(|level| Self::gain(build, &format!("{}_gain", module.key()), level)) {
            Some(gain) if core.moving => {
                (core.register, core.cost) = (gain.register, core.cost + gain.cost);
                vec![core]
            }
            gain => [core].into_iter().chain(gain).collect(),
        }
    }

    fn studio_voice(build: &Build, compiled: &Compiled, engines: u32) -> Self {
        let (voice, notes) = (compiled.voice(), compiled::notes(build));
        let cost = compiled::voice_cost(build, &voice, notes, engines);
        let core = Self::core(build, Module::Synth, "voice_runner", cost);
        Self { notes, engines, work: Work::Voice(voice), ..core }
    }
}

/// The steps that can change a sample, with each effect by itself. `plans` are those of
/// the hand-written cores, and `engines` play the studio voice.
pub(super) fn steps(
    build: &Build,
    plans: &[(&'static Core, Plan)],
    compiled: &Compiled,
    engines: u32,
) -> Vec<ChainStep> {
    let module = |module: Module| match Circuit::of(module, &build.patch) {
        _ if !build.has(module) => Vec::new(),
        STUDIO_VOICE => vec![ChainStep::studio_voice(build, compiled, engines)],
        circuit => match plans.iter().find(|(core, _)| core.circuits.contains(&circuit)) {
            Some((core, plan)) => ChainStep::levelled(
                build,
                module,
                ChainStep::core(build, module, core.entity, plan.cost),
            ),
            None => vec![ChainStep::effects(compiled, vec![module])],
        },
    };
    let acting =
        |key, step| Vec::from_iter(build.can_leave_default(Param::named(key)).then_some(step));
    let level = |name, key| acting(key, ChainStep::gain(build, name, Param::named(key)));
    let two_gains = SCALER + SMOOTHER + SMOOTHER;
    let front = [
        acting("rack.input", ChainStep::plain("selector", "input_selector", two_gains)),
        level("input_level", "rack.input_gain"),
        module(Module::Tuner),
        module(Module::Synth),
        level("voice_level", "synth.level"),
    ];
    let pan = if build.moves(const { Param::named("rack.pan") }) { two_gains } else { SCALER };
    let back = [
        level("output_level", "rack.output_gain"),
        level("volume_level", "rack.volume"),
        acting("rack.pan", ChainStep::plain("pan", "balance", pan)),
        acting("tuner.mute", ChainStep::plain("mute", "mute", SCALER + FADE)),
    ];
    let effects = build.patch.order().map(module);
    let steps: Vec<_> = front.into_iter().chain(effects).chain(back).flatten().collect();
    let unity = || ChainStep::gain(build, "output_level", Param::named("rack.output_gain"));
    if steps.is_empty() { vec![unity()] } else { steps }
}
