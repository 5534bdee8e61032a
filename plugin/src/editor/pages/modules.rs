//! Which page each module has, and those of the tuner and of the modules that make notes.

use egui::{Rect, Ui};
use gatefold_dsp::{Module, Param, Patch};

use super::layout::Block::{Plate, Screen, Words};
use super::layout::{self, Block, Row, cells};
use super::{pattern, synth};
use crate::editor::dialogs::Browser;
use crate::editor::memo::Memo;
use crate::editor::monitor::Monitor;
use crate::editor::pictures::{arpeggio, grid, steps, tuner};
use crate::editor::session::EditSession;
use crate::editor::voice::{VOICE, Voice};

/// What chooses a module's circuit, or the synth's voice.
pub fn circuit(module: Module) -> Option<Param> {
    module.params().find(|&param| param == VOICE || param.local_key() == "circuit")
}

pub fn is_original(patch: &Patch, module: Module) -> bool {
    circuit(module).is_some_and(|circuit| circuit.format(patch.get(circuit)) == "original")
}

/// Gives a file browser when the user asks for one.
pub fn show(
    ui: &mut Ui,
    session: &mut EditSession,
    monitor: &mut Monitor,
    memo: &mut Memo,
    rect: Rect,
    module: Module,
) -> Option<Browser> {
    if module == Module::Synth && Voice::of(&session.patch) == Voice::Studio {
        return synth::show_studio(ui, session, monitor, memo, rect);
    }
    let rows = rows(&session.patch, module);
    layout::page(ui, session, monitor, rect, module, rows);
    None
}

fn rows(patch: &Patch, module: Module) -> &'static [Row] {
    let [studio, original] = match (module.effect(), module) {
        (Some(effect), _) => super::effects::rows(effect),
        (_, Module::Synth) => return super::synth::rows(Voice::of(patch)),
        (_, Module::Sequencer) => return SEQUENCER,
        (_, Module::Arpeggiator) => return ARPEGGIATOR,
        (_, Module::Shuffler) => return SHUFFLER,
        (_, Module::Tuner) => [TUNER, ORIGINAL_TUNER],
        _ => return &[],
    };
    if is_original(patch, module) { original } else { studio }
}

/// Pictures over one row of large controls.
pub(super) const fn pedal(pictures: &'static [Block], controls: &'static [Block]) -> [Row; 2] {
    [
        Row { height: 200.0, growth: 1.0, scale: 1.0, blocks: pictures },
        Row { height: 148.0, growth: 0.0, scale: 1.7, blocks: controls },
    ]
}

const SEQUENCER: &[Row] = &[
    Row { height: 200.0, growth: 1.0, scale: 1.0, blocks: &[Screen(steps::steps, 1.0)] },
    Row {
        height: 116.0,
        growth: 0.0,
        scale: 1.2,
        blocks: &[
            Plate("Pattern", cells!["sequencer.rate", "sequencer.length"]),
            Plate(
                "Keys",
                cells![
                    "sequencer.run",
                    "sequencer.follow_play",
                    "sequencer.keys",
                    "sequencer.root"
                ],
            ),
            Plate("Velocity", cells!["sequencer.velocity" => "Plain", "sequencer.accent_velocity"]),
            Screen(pattern::tools, 1.0),
        ],
    },
];

const ARPEGGIATOR: &[Row] = &pedal(
    &[Screen(arpeggio::arpeggio, 1.0)],
    &[
        Plate("Notes", cells!["arpeggiator.order", "arpeggiator.octaves"]),
        Plate("Rhythm", cells!["arpeggiator.rate", "arpeggiator.gate"]),
        Plate("Keys", cells!["arpeggiator.latch"]),
    ],
);

const SHUFFLER: &[Row] = &pedal(
    &[Screen(grid::grid, 1.0)],
    &[
        Plate("Shuffle", cells!["shuffler.amount", "shuffler.grid", "shuffler.keep_triplets"]),
        Words(
            "Two circuits",
            "Original, the published Arduino box, squeezes every second step toward its end. Studio \
             also stretches the step before, so that a note played a little early swings too. \
             Notes on the grid land alike in both, and nothing is ever played early.",
            &["MIDI in", "Place on the grid", "Warp", "Wait", "MIDI out"],
        ),
    ],
);

const TUNER_CONTROLS: Block = Plate("Signal", cells!["tuner.gate", "tuner.mute"]);
const TUNING: Block = Plate("Tuning", cells!["tuner.view", "tuner.instrument", "tuner.reference"]);

const TUNER: &[Row] = &[
    Row { height: 200.0, growth: 1.0, scale: 1.0, blocks: &[Screen(tuner::tuner, 1.0)] },
    Row { height: 116.0, growth: 0.0, scale: 1.2, blocks: &[TUNING, TUNER_CONTROLS] },
];

const ORIGINAL_TUNER: &[Row] = &[
    Row { height: 200.0, growth: 1.0, scale: 1.0, blocks: &[Screen(tuner::tuner, 1.0)] },
    Row {
        height: 116.0,
        growth: 0.0,
        scale: 1.4,
        blocks: &[
            TUNER_CONTROLS,
            Words(
                "As published",
                "Garro Martínez, Costa and Sosa Páez's FPGA tuner times one period, picks one of a \
                 guitar's six strings, and says only flat, in tune or sharp.",
                &["Comparator", "Flip-flop", "Period counter", "String table", "Three lamps"],
            ),
        ],
    },
];
