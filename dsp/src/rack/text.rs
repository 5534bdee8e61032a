//! A parameter's values as people read and type them.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

use super::param::Param;
use crate::param::{Range, Unit, note_name, parse_note, parse_number, short};

impl Param {
    /// A value as the panel shows it, rounded and with its unit.
    pub fn format(self, value: f64) -> String {
        let value = self.range().nearest(value);
        match (self.range(), self.unit()) {
            (Range::Switch, _) => if value == 0.0 { "off" } else { "on" }.to_string(),
            (Range::Choice(names), _) => names[value as usize].to_string(),
            (_, Unit::Note) => note_name(value as i32),
            (Range::Whole(..), unit) => unit.label(value),
            (_, Unit::Hertz) if value >= 999.5 => format!("{} kHz", short(value / 1000.0)),
            (_, Unit::Milliseconds) if value >= 999.5 => format!("{} s", short(value / 1000.0)),
            (_, unit) => unit.label(short(value)),
        }
    }

    /// Reads a typed value: `on`, a choice's name, `440`, `1.2 kHz`, `F#2`.
    pub fn parse(self, text: &str) -> Result<f64, ValueError> {
        let typed = text.trim().to_lowercase();
        let value = match self.range() {
            Range::Switch => match typed.as_str() {
                "on" | "true" | "yes" | "1" => Some(1.0),
                "off" | "false" | "no" | "0" => Some(0.0),
                _ => None,
            },
            Range::Choice(names) => {
                let typed = typed.replace([' ', '_'], "-");
                let index = names.iter().position(|name| name.eq_ignore_ascii_case(&typed));
                index.map(|index| index as f64)
            }
            _ if self.unit() == Unit::Note => parse_note(&typed).or_else(|| typed.parse().ok()),
            _ => parse_number(&typed, self.unit()),
        };
        value
            .and_then(|value| self.check(value).ok())
            .ok_or_else(|| ValueError { param: self, given: format!("`{}`", text.trim()) })
    }

    /// The nearest value that it takes to a typed number, which may be out of its range.
    #[doc(hidden)]
    pub fn nearest_to(self, text: &str) -> Option<f64> {
        let is_number = matches!(self.range(), Range::Whole(..) | Range::Continuous(..));
        let number = parse_number(&text.trim().to_lowercase(), self.unit());
        number.filter(|number| is_number && number.is_finite()).map(|it| self.range().nearest(it))
    }

    /// Refuses a value that is out of range, or a fraction where steps are whole.
    pub fn check(self, value: f64) -> Result<f64, ValueError> {
        let range = self.range();
        let (min, max) = range.bounds();
        let on_a_step = range.steps().is_none() || libm::round(value) == value;
        if (min..=max).contains(&value) && on_a_step {
            Ok(range.nearest(value))
        } else {
            Err(ValueError { param: self, given: value.to_string() })
        }
    }

    /// Its range in words, such as `20 to 20000 Hz`.
    pub fn describe_range(self) -> String {
        match self.range() {
            Range::Switch => "on or off".to_string(),
            Range::Choice(names) => names.join(", "),
            Range::Whole(min, max) if self.unit() == Unit::Note => {
                format!("{} to {} ({min} to {max})", note_name(min), note_name(max))
            }
            Range::Whole(min, max) => format!("{min} to {} in whole steps", self.unit().label(max)),
            Range::Continuous(min, max, _) => format!("{min} to {}", self.unit().label(max)),
        }
    }
}

/// A value that a parameter does not take. Its message states the range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueError {
    param: Param,
    given: String,
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, range) = (self.param.key(), self.param.describe_range());
        let one_of = if matches!(self.param.range(), Range::Choice(_)) { "one of " } else { "" };
        write!(f, "{key} cannot be {}: it takes {one_of}{range}", self.given)
    }
}

impl core::error::Error for ValueError {}
