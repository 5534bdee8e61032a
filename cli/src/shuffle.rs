//! `gatefold shuffle`: swings a MIDI file.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use gatefold_dsp::groove::shuffler::swing_percent;
use gatefold_dsp::{Param, Patch};
use gatefold_engine::output;
use gatefold_engine::shuffle::{self, Swung};

const AMOUNT: Param = Param::named("shuffler.amount");
const GRID: Param = Param::named("shuffler.grid");
const CIRCUIT: Param = Param::named("shuffler.circuit");

#[derive(clap::Args)]
pub struct Args {
    /// The MIDI file to read, or - for standard input
    #[arg(value_name = "IN.mid")]
    input: PathBuf,
    /// How late the off-beats are, from 0 to 50 % of a step: a swing of 50 to 75 %
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = amount)]
    amount: f64,
    /// The note value that swings: 1/16 or 1/8
    #[arg(long, default_value = "1/16", value_parser = |text: &str| GRID.parse(text))]
    grid: f64,
    /// studio also swings notes played just ahead of the off-beat; original does not
    #[arg(long, default_value = "studio", value_parser = |text: &str| CIRCUIT.parse(text))]
    circuit: f64,
    /// Leave triplets where they are
    #[arg(long)]
    keep_triplets: bool,
    /// The MIDI file to write, or - for standard output
    #[arg(short, long, value_name = "OUT.mid")]
    output: PathBuf,
}

/// Reads an amount. A figure from 50 to 75 is probably a swing, so the error converts it.
fn amount(text: &str) -> Result<f64, String> {
    AMOUNT.parse(text).map_err(|error| match text.trim_end_matches('%').trim().parse::<f64>() {
        Ok(swing) if (50.0..=75.0).contains(&swing) => {
            format!("{error}; for a swing of {swing} %, use --amount {:.1}", 2.0 * (swing - 50.0))
        }
        _ => error.to_string(),
    })
}

pub fn run(args: Args) -> Result<()> {
    let mut patch = Patch::default();
    for (param, value) in [(AMOUNT, args.amount), (GRID, args.grid), (CIRCUIT, args.circuit)] {
        patch.set(param, value)?;
    }
    patch.set(const { Param::named("shuffler.keep_triplets") }, args.keep_triplets.into())?;
    let Swung { bytes, events, moved, warnings, .. } = shuffle::swing_file(&args.input, &patch)?;
    let (output, swing) = (output::name(&args.output), swing_percent(args.amount));
    output::write_whole(&args.output, &[&args.input], |out| {
        out.write_all(&bytes).with_context(|| format!("cannot write {output}"))
    })?;

    for warning in warnings {
        say!("warning: {warning}");
    }
    say!("{output}: {moved} of {events} events moved, for a swing of {swing:.1} %");
    if moved == 0 && args.amount > 0.0 && args.grid == 0.0 {
        say!("note: nothing falls between the eighths; --grid 1/8 swings those");
    }
    Ok(())
}
