//! `gatefold params` and `gatefold presets`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use gatefold_dsp::{Module, Param};
use gatefold_engine::{patch_file, presets, vst3_preset};

#[derive(clap::Args)]
pub struct ParamsArgs {
    /// Print the manual's reference page
    #[arg(long)]
    markdown: bool,
}

#[derive(clap::Args)]
pub struct PresetsArgs {
    /// Write the factory presets as .vstpreset files, for your DAW's own menu [default: where DAWs look]
    #[arg(long, value_name = "FOLDER")]
    vst3: Option<Option<PathBuf>>,
}

/// Prints one row a line. A terminal gets headings and aligned columns, and a
/// pipe gets tabs.
pub fn table<const N: usize>(headings: [&str; N], rows: &[[String; N]]) -> Result<()> {
    let mut out = io::stdout().lock();
    if !out.is_terminal() {
        return Ok(rows.iter().try_for_each(|row| writeln!(out, "{}", row.join("\t")))?);
    }
    let headings = headings.map(str::to_uppercase);
    let rows = || [&headings].into_iter().chain(rows);
    let width = |column: usize| rows().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    for row in rows() {
        let cells: Vec<_> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    Ok(())
}

fn in_rack_order() -> impl Iterator<Item = Param> {
    Module::ALL.iter().flat_map(|module| module.params())
}

pub fn params(args: ParamsArgs) -> Result<()> {
    if args.markdown {
        return Ok(reference_page(&mut io::stdout().lock())?);
    }
    let row = |param: Param| {
        [param.key().to_owned(), param.format(param.default_value()), param.describe_range()]
    };
    table(["key", "default", "range"], &in_rack_order().map(row).collect::<Vec<_>>())
}

fn reference_page(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Parameters\n")?;
    writeln!(out, "A key is the parameter's name in patch files, after `--set` and in a host.")?;
    writeln!(out, "`gatefold params --markdown > docs/parameters.md` writes this page.")?;
    for module in Module::ALL {
        writeln!(
            out,
            "\n## {}\n\n| Key | Range | Default | What it does |\n|---|---|---|---|",
            module.name()
        )?;
        for param in module.params() {
            let (range, default) = (param.describe_range(), param.format(param.default_value()));
            write!(out, "| `{}` | {range} | {default} | {}", param.key(), param.help())?;
            for (key, choices) in param.spec().conditions.iter().flatten() {
                write!(out, " Needs `{key}` = {}.", choices.join(" or "))?;
            }
            writeln!(out, "{} |", if param.is_setup() { " Presets leave it alone." } else { "" })?;
        }
    }
    Ok(())
}

pub fn presets(args: PresetsArgs) -> Result<()> {
    if let Some(folder) = args.vst3 {
        let folder = folder.or_else(vst3_preset::user_folder);
        let folder = folder.context("this system has no folder for VST3 presets: name one")?;
        let count = vst3_preset::write_all(&folder)?;
        say!("Wrote {count} presets to {}", folder.join(vst3_preset::VENDOR).display());
        return Ok(());
    }
    let mut presets = presets::factory().to_vec();
    for file in presets::user_files() {
        match patch_file::load_preset(&file) {
            Ok(preset) => presets.push(preset),
            Err(error) => say!("warning: {error:#}"),
        }
    }
    let one_line = |text: &str| text.replace(char::is_control, " ");
    let row = |preset: &presets::Preset| {
        [&preset.name, &preset.category, &preset.description].map(|text| one_line(text))
    };
    table(["name", "category", "description"], &presets.iter().map(row).collect::<Vec<_>>())
}
