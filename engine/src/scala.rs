//! Tunings from Scala's `.scl` scales and `.kbm` keyboard maps.
//!
//! ```
//! let scale = "Five equal steps\n1\n240.0";
//! let tuning = gatefold_engine::scala::parse("five", Some(scale), None)?;
//! assert_eq!(tuning.cents(65).map(f64::round), Some(1200.0));
//! # anyhow::Ok(())
//! ```

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use gatefold_dsp::Tuning;
use gatefold_dsp::param::note_hz;
use tune::key::PianoKey;
use tune::scala::{Kbm, KbmImportError, Scl};
use tune::tuning::KeyboardMapping;

use crate::text_file::excerpt;
use crate::{input, text_file};

/// What stands in for a missing scale.
const EQUAL: &str =
    "Equal\n12\n100.\n200.\n300.\n400.\n500.\n600.\n700.\n800.\n900.\n1000.\n1100.\n2/1";
/// And for a missing map: each key is the next degree, from middle C at its usual pitch.
const LINEAR: &str = "0\n0\n127\n60\n60\n261.6255653005986\n0";
const MAP_HEAD: [&str; 7] = [
    "the size of the map",
    "the first key",
    "the last key",
    "the key of the scale's first degree",
    "the reference key",
    "the reference key's frequency",
    "the degree of the octave",
];

/// Reads a scale, a keyboard map or both. The tuning is named for the files.
pub fn load(scale: Option<&Path>, map: Option<&Path>) -> Result<Tuning> {
    let cannot = |what, path| format!("cannot read the {what} {}", input::name(path));
    let degrees = match scale {
        Some(path) => text_file::read(path, "a scale")
            .and_then(|text| read_scale(&text))
            .with_context(|| cannot("scale", path))?,
        None => read_scale(EQUAL)?,
    };
    let keys = match map {
        Some(path) => text_file::read(path, "a keyboard map")
            .and_then(|text| read_map(&text, &degrees))
            .with_context(|| cannot("keyboard map", path))?,
        None => read_map(LINEAR, &degrees)?,
    };
    let stems = scale.into_iter().chain(map).filter_map(|path| path.file_stem()?.to_str());
    Ok(tuning(&stems.collect::<Vec<_>>().join(", "), &degrees, &keys))
}

/// Like [`load`], from the files' texts.
pub fn parse(name: &str, scale: Option<&str>, map: Option<&str>) -> Result<Tuning> {
    let degrees = read_scale(scale.unwrap_or(EQUAL))?;
    Ok(tuning(name, &degrees, &read_map(map.unwrap_or(LINEAR), &degrees)?))
}

/// A keyboard map. The library lays a map out from the reference key, where Scala does so from the
/// key of the first degree. So it is given that key as its reference, and the rest is kept here.
struct Map {
    degrees: Kbm,
    keys: RangeInclusive<i32>,
    /// What the library's frequencies are multiplied by.
    factor: f64,
}

fn hertz(scale: &Scl, degrees: &Kbm, key: i32) -> Option<f64> {
    Some((scale, degrees).maybe_pitch_of(PianoKey::from_midi_number(key))?.as_hz())
}

fn tuning(name: &str, scale: &Scl, map: &Map) -> Tuning {
    Tuning::new(name, |key| {
        let hz = hertz(scale, &map.degrees, key.into())
            .filter(|_| map.keys.contains(&i32::from(key)))?;
        Some(1200.0 * libm::log2(map.factor * hz / note_hz(60.0)))
    })
}

/// The lines that are no comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.starts_with('!'))
}

/// The number that a line starts with. Whatever follows it is a remark.
fn first_word(line: &str) -> &str {
    line.split(|c: char| c.is_whitespace() || "!;#".contains(c)).next().unwrap_or_default()
}

/// The library takes a description that is blank, or a remark with no space before it, for a fault.
/// So the lines are picked out here.
fn read_scale(text: &str) -> Result<Scl> {
    let mut lines = lines(text).skip(1).filter(|(_, line)| !line.is_empty());
    let (count_line, line) = lines.next().context("it ends before the number of its notes")?;
    let count = first_word(line).parse::<u16>().ok().filter(|count| *count > 0);
    let count = count.with_context(|| {
        format!("line {count_line} should be the number of notes, and is `{}`", excerpt(line))
    })?;
    let mut scale = Scl::builder();
    for found in 0..count {
        let (number, line) = lines.next().with_context(|| {
            format!("line {count_line} says that it has {count} notes, and it has {found}")
        })?;
        scale = scale.push_cents(cents(line).with_context(|| {
            format!(
                "line {number} should be cents, as in 701.955, or a ratio, as in 3/2, and is `{}`",
                excerpt(line)
            )
        })?);
    }
    scale.build().map_err(|_| anyhow!("it has too many notes"))
}

fn cents(line: &str) -> Option<f64> {
    let line = line.split('/').map(str::trim).collect::<Vec<_>>().join("/");
    let word = first_word(&line).trim_end_matches("cents");
    let cents = if word.contains(['.', ',']) {
        word.replace(',', ".").parse().ok()?
    } else {
        let whole = |text: &str| {
            text.parse::<f64>().ok().filter(|_| text.bytes().all(|it| it.is_ascii_digit()))
        };
        let (above, below) = word.split_once('/').unwrap_or((word, "1"));
        1200.0 * libm::log2(whole(above)? / whole(below)?)
    };
    (cents.abs() <= Tuning::MOST_CENTS).then_some(cents)
}

fn read_map(text: &str, scale: &Scl) -> Result<Map> {
    let items: Vec<_> = lines(text).filter(|(_, line)| !line.is_empty()).collect();
    if let Some(missing) = MAP_HEAD.get(items.len()) {
        bail!("it ends at line {}, before {missing}", text.lines().count());
    }
    let fault = |index: usize| {
        let wanted = MAP_HEAD.get(index).unwrap_or(&"a degree of the scale, or x");
        format!("line {} should be {wanted}, and is `{}`", items[index].0, excerpt(items[index].1))
    };
    let word = |index: usize| first_word(items[index].1);
    let whole = |index: usize, most: i32| {
        word(index).parse().ok().filter(|it| (0..=most).contains(it)).with_context(|| fault(index))
    };
    let (size, octave) = (whole(0, u16::MAX.into())?, whole(6, i16::MAX.into())?);
    let (keys, origin, reference) =
        (whole(1, 255)?..=whole(2, 255)?, whole(3, 255)?, whole(4, 255)?);
    let hz = word(5).replace(',', ".").parse::<f64>().ok().filter(|hz| (1e-3..=1e6).contains(hz));
    let hz = hz.with_context(|| fault(5))?;

    // An octave of 0 degrees is the scale's own.
    let octave = if octave == 0 { scale.num_items().into() } else { octave };
    let mut plain = format!("{size}\n0\n255\n{origin}\n{origin}\n1\n{octave}");
    for index in (MAP_HEAD.len()..items.len()).take(size as usize) {
        ensure!(!word(index).is_empty(), fault(index));
        plain += &format!("\n{}", word(index));
    }
    let degrees = Kbm::import(plain.as_bytes()).map_err(|error| match error {
        KbmImportError::ParseError { line_number, .. } => anyhow!(fault(line_number - 1)),
        _ => anyhow!("the map that starts at line {} cannot be laid out", items[0].0),
    })?;
    let unscaled = hertz(scale, &degrees, reference).with_context(|| {
        format!("line {} names a reference key that the map leaves silent", items[4].0)
    })?;
    Ok(Map { degrees, keys, factor: hz / unscaled })
}
