//! The `[tuning]` table: a name, and each key's pitch in cents from middle C.

use anyhow::{Context, Result, bail};
use gatefold_dsp::Tuning;
use toml::Value;

use crate::text_file::excerpt;

pub const NAME: &str = "tuning.name";
pub const CENTS: &str = "tuning.cents";
/// Stands for a key that plays nothing.
const SILENT: &str = "x";

pub fn read(name: &str, cents: &Value) -> Result<Tuning> {
    let Some(items) = cents.as_array().filter(|items| items.len() == 128) else {
        bail!("{CENTS} should be a list of 128 pitches, one for each MIDI key");
    };
    let pitch = |(key, item): (usize, &Value)| {
        if item.as_str().is_some_and(|text| text.eq_ignore_ascii_case(SILENT)) {
            return Ok(None);
        }
        let cents = item.as_float().or(item.as_integer().map(|whole| whole as f64));
        cents.filter(|cents| cents.abs() <= Tuning::MOST_CENTS).map(Some).with_context(|| {
            let (item, most) = (item.to_string(), Tuning::MOST_CENTS);
            format!(
                "key {key} of {CENTS} cannot be `{}`: it takes −{most} to {most}, or \"{SILENT}\"",
                excerpt(&item)
            )
        })
    };
    let pitches: Vec<_> = items.iter().enumerate().map(pitch).collect::<Result<_>>()?;
    Ok(Tuning::new(name, |key| pitches[usize::from(key)]))
}

/// Five decimals bring every pitch back as it was.
pub fn text(tuning: &Tuning) -> String {
    let item =
        |key| tuning.cents(key).map_or(format!("\"{SILENT}\","), |cents| format!("{cents:.5},"));
    let items: Vec<_> = (0..128).map(item).collect();
    let rows: String = items.chunks(6).map(|row| format!("    {}\n", row.join(" "))).collect();
    format!("\n[tuning]\nname = {}\ncents = [\n{rows}]", Value::from(tuning.name()))
}
