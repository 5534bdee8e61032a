//! The files of an FPGA project.

use gatefold_dsp::Module;
use gatefold_engine::patch_file;
use serde::Serialize;

use super::bench::Bench;
use super::board::{Board, Chip, Family};
use super::sources::{render, template};
use super::transmitter::Transmitter;
use super::{DELAY, Design, fit, menu, standalone};
use crate::project::as_prose;
use crate::{AudioFormat, Options, Project};

/// What the Makefile and the README are filled in with.
#[derive(Serialize)]
struct Facts<'a> {
    name: String,
    board: &'a str,
    chip: Option<&'a Chip>,
    pins: Vec<(String, &'a str)>,
    flash: Vec<String>,
    programmer: Option<String>,
    bitstream: &'static str,
    sources: Vec<String>,
    rate: String,
    clock_hz: u64,
    clocks_per_sample: u32,
    delay: u32,
    delay_ms: String,
    samples: usize,
    pedal: bool,
    left_justified: bool,
    transmitter: Option<Transmitter>,
    notes: Vec<String>,
    bindings: Vec<(u8, &'static str)>,
    menu: Vec<[String; 4]>,
}

/// What the files in `board/` are filled in with.
#[derive(Serialize)]
struct Wrapper<'a> {
    board: &'a str,
    chip: &'a Chip,
    pins: Vec<(String, &'a str)>,
    ports: Vec<String>,
    ratio: [u64; 3],
    filter_range: usize,
    period_ns: String,
}

pub(super) fn files(board: &Board, design: &Design, options: &Options) -> Project {
    let (build, chip) = (&design.build, board.chip.as_ref());
    let mut project = Project::default();
    for note in notes(board, design, options) {
        project.note(note);
    }
    let (mut library, mut sources) = (design.library(), Vec::new());
    let cores = standalone::add_all(&mut library, design);
    for source in library.needed_by_all(cores.iter().map(String::as_str).chain(["top"])) {
        let path = format!("vhdl/{}", source.path);
        project.add(&path, source.text.as_str());
        sources.push(path);
    }
    for path in ["scripts/netlist.py", "scripts/flatten.py", "test/bench.cpp", "test/bench.vhd"] {
        project.add(path, template(path.split_once('/').map_or(path, |(_, name)| name)));
    }
    if let Some(chip) = chip {
        add_board(&mut project, board, chip);
    }
    let bench = Bench::new(build);
    let name = if options.name.trim().is_empty() { "A Gatefold patch" } else { &options.name };
    let is_ice40 = chip.is_some_and(|chip| chip.family == Family::Ice40);
    let bindings = build.bindings().map(|each| (each.controller(), each.action().param().key()));
    let facts = Facts {
        name: as_prose(name),
        board: &board.name,
        chip,
        pins: chip.map(|chip| chip.pins.by_port()).unwrap_or_default(),
        flash: chip.map(Chip::flash_in_recipe).unwrap_or_default(),
        programmer: chip.map(|chip| as_prose(&chip.flash[0]).replace('|', "\\|")),
        bitstream: if is_ice40 { "gatefold.bin" } else { "gatefold.bit" },
        sources,
        rate: build.rate.hz().to_string(),
        clock_hz: (build.rate.hz() * f64::from(build.clocks_per_sample)).round() as u64,
        clocks_per_sample: build.clocks_per_sample,
        delay: DELAY,
        delay_ms: format!("{:.2}", 1000.0 * f64::from(DELAY) / build.rate.hz()),
        samples: bench.count,
        pedal: build.is_pedal(),
        left_justified: design.format == AudioFormat::LeftJustified,
        transmitter: design.transmitter,
        notes: project.notes().iter().map(|note| as_prose(note)).collect(),
        bindings: bindings.collect(),
        menu: menu::items(build).iter().map(menu::Item::row).collect(),
    };
    for name in ["Makefile", "README.md"] {
        project.add(name, render(name, &facts));
    }
    project.add("test/midi.txt", bench.midi);
    project.add("test/samples.txt", bench.samples);
    project.add("patch.toml", patch_file::to_text(&build.patch));
    project
}

fn add_board(project: &mut Project, board: &Board, chip: &Chip) {
    let ratio = chip.clock_ratio().expect("the board's file was checked");
    // The iCE40's loop filter goes by the frequency at the phase detector, in MHz.
    let compared = u64::from(chip.oscillator_hz) / ratio[1] / 1_000_000;
    let pins = chip.pins.by_port();
    let wrapper = Wrapper {
        board: &board.name,
        chip,
        ports: declarations(&pins),
        pins,
        ratio,
        filter_range: 1 + [17, 26, 44, 66, 101].iter().filter(|&&from| compared >= from).count(),
        period_ns: format!("{:.3}", 1e9 / f64::from(chip.oscillator_hz)),
    };
    let names: &[_] = match chip.family {
        Family::Ice40 => &["board.v", "pins.pcf", "ice40.ys"],
        Family::Spartan3e => &["board.v", "pins.ucf", "ise.sh"],
        Family::Artix7 => &["board.v", "pins.xdc", "vivado.tcl"],
    };
    for name in names {
        project.add(format!("board/{name}"), render(name, &wrapper));
    }
    project.add("board/board.toml", board.file.as_str());
}

/// The ports in Verilog. A bus is declared at its top bit, which comes first.
fn declarations(pins: &[(String, &str)]) -> Vec<String> {
    const INPUTS: [&str; 6] =
        ["oscillator", "reset_n", "midi_in", "link_rx", "adc_data", "buttons"];
    let mut ports: Vec<_> =
        pins.iter().map(|(port, _)| port.split_once('[').unwrap_or((port, ""))).collect();
    ports.dedup_by_key(|(name, _)| *name);
    let declare = |(name, top): (&str, &str)| {
        let direction = if INPUTS.contains(&name) { "input " } else { "output" };
        let width = top.strip_suffix(']').map(|top| format!("[{top}:0] ")).unwrap_or_default();
        format!("{direction} {width}{name}")
    };
    ports.into_iter().map(declare).collect()
}

/// What was built, and everything of the patch that was not.
fn notes(board: &Board, design: &Design, options: &Options) -> Vec<String> {
    let (build, patch) = (&design.build, &design.build.patch);
    let front =
        [Module::Arpeggiator, Module::Sequencer, Module::Shuffler, Module::Synth, Module::Tuner];
    let built = front.into_iter().chain(patch.order()).filter(|&module| build.has(module));
    let chain: Vec<_> = [if build.is_pedal() { "audio in" } else { "MIDI in" }.to_owned()]
        .into_iter()
        .chain(built.map(|module| crate::Circuit::of(module, patch).to_string()))
        .collect();
    let mut notes = vec![format!("At {} Hz: {} → out.", build.rate.hz(), chain.join(" → "))];
    if !build.is_pedal() && patch.is_on(Module::Tuner) {
        notes.push("The tuner is left out: only a pedal, with synth.on=off, has an input.".into());
    }
    for binding in patch.bindings().filter(|binding| !build.moves(binding.action().param())) {
        let (controller, key) = (binding.controller(), binding.action().param().key());
        notes.push(format!("CC {controller} is left out, as {key} does not act in this design."));
    }
    notes.extend(design.memory.notes(build.rate));
    notes.extend(design.transmitter.map(|transmitter| transmitter.note()));
    if build.link {
        notes
            .push("It has the live link, through which gatefold send changes its settings.".into());
    }
    let Some(chip) = &board.chip else { return notes };
    if !build.link && options.link.is_none() && chip.pins.link.is_some() {
        notes.push("The live link is left out, for room.".into());
    }
    if !build.panel && chip.pins.panel.is_some() {
        notes.push("The menu is left out, for room.".into());
    }
    let used = fit::usage(chip, design).into_iter().filter(|(needs, ..)| *needs > 0);
    let used: Vec<_> = used.map(|(needs, has, what)| format!("{needs} of {has} {what}")).collect();
    notes.push(format!("By estimate it takes {}.", used.join(", ")));
    notes
}
