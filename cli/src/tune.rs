//! `gatefold tune`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::Result;
use gatefold_dsp::param::note_name;
use gatefold_engine::audio::Reader;
use gatefold_engine::input;
use gatefold_engine::tuner::{self, Heard};

use crate::inputs;
use crate::patch_args::PatchArgs;

/// A note is listed once it has been on show for this many readings, 10 ms apart.
const SHORTEST: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// An audio file, or - for standard input
    file: PathBuf,
    /// Print seconds,hz every 10 ms, with 0 for no reading
    #[arg(long)]
    csv: bool,
    /// Read one strum of the open strings: a line for each, with its name and its cents
    #[arg(long, conflicts_with = "csv")]
    strum: bool,
    #[command(flatten)]
    patch: PatchArgs,
}

pub fn run(args: Args) -> Result<()> {
    inputs([args.patch.file(), Some(args.file.clone())])?;
    let patch = args.patch.load()?;
    let mut audio = Reader::open(&args.file, None)?;
    let mut out = BufWriter::new(io::stdout().lock());
    if args.strum {
        let heard = tuner::strum(&mut audio, &patch)?;
        for (&string, note) in tuner::strummed_strings(&patch).iter().zip(&heard) {
            match note {
                Some(note) => writeln!(out, "{} {:+.1}", note.name, note.cents)?,
                None => writeln!(out, "{} not heard", note_name(string))?,
            }
        }
        if heard.iter().all(Option::is_none) {
            say!(
                "{}: no strum heard; let the open strings ring for a second",
                input::name(&args.file)
            );
        }
    } else if args.csv {
        tuner::listen(&mut audio, &patch, |seconds, heard| match heard.hz() {
            Some(hz) => Ok(writeln!(out, "{seconds:.4},{hz:.5}")?),
            None => Ok(writeln!(out, "{seconds:.4},0")?),
        })?;
    } else {
        let mut list = NoteList { out: &mut out, run: Vec::new(), listed: 0 };
        tuner::listen(&mut audio, &patch, |seconds, heard| Ok(list.add(seconds, heard)?))?;
        list.end_note()?;
        if list.listed == 0 {
            say!("{}: no note heard", input::name(&args.file));
        }
    }
    out.flush()?;
    if let Some(warning) = audio.warning() {
        say!("warning: {warning}");
    }
    Ok(())
}

/// Prints a line for each run of readings that show the same note, with their median.
struct NoteList<'a> {
    out: &'a mut dyn Write,
    run: Vec<(f64, Heard)>,
    listed: usize,
}

fn label(heard: &Heard) -> Option<(&str, &str)> {
    match heard {
        Heard::Note(_, note) => Some((&note.name, "")),
        Heard::String(_, string, status) => Some((string, status)),
        _ => None,
    }
}

impl NoteList<'_> {
    fn add(&mut self, seconds: f64, heard: Heard) -> io::Result<()> {
        if self.run.first().is_some_and(|(_, first)| label(first) != label(&heard)) {
            self.end_note()?;
        }
        if heard.hz().is_some() {
            self.run.push((seconds, heard));
        }
        Ok(())
    }

    fn end_note(&mut self) -> io::Result<()> {
        let mut run = std::mem::take(&mut self.run);
        if run.len() < SHORTEST {
            return Ok(());
        }
        self.listed += 1;
        write!(self.out, "{:7.2} to {:7.2} s  ", run[0].0, run[run.len() - 1].0)?;
        run.sort_by(|a, b| a.1.hz().unwrap_or(0.0).total_cmp(&b.1.hz().unwrap_or(0.0)));
        match &run[run.len() / 2].1 {
            Heard::Note(reading, note) => writeln!(
                self.out,
                "{:<4} {:+6.1} cents  {:8.2} Hz  confidence {:.2}",
                note.name, note.cents, reading.hz, reading.confidence
            ),
            Heard::String(hz, string, status) => {
                writeln!(self.out, "{string:<4} {status:<7}  {hz:8.2} Hz")
            }
            _ => writeln!(self.out),
        }
    }
}
