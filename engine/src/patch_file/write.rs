//! Turns a patch into TOML, in the order of the rack.

use gatefold_dsp::{Action, Binding, Module, Param, Patch, Range, Unit};
use toml::Value;

use super::VERSION;

pub fn text(patch: &Patch, heading: &[(&str, &str)]) -> String {
    let mut lines = vec![format!("version = {VERSION}")];
    for &(key, words) in heading {
        if !words.is_empty() {
            lines.push(format!("{key} = {}", Value::from(words)));
        }
    }
    for &module in Module::ALL {
        let settings = settings(patch, module);
        if !settings.is_empty() {
            lines.push(format!("\n[{}]", module.key()));
            lines.extend(settings);
        }
    }
    lines.extend(Some(patch.tuning()).filter(|it| !it.is_equal()).map(super::tuning::text));
    lines.extend(patch.bindings().map(binding));
    lines.join("\n") + "\n"
}

fn settings(patch: &Patch, module: Module) -> Vec<String> {
    let mut changes: Vec<_> =
        patch.changes().filter(|(param, _)| param.module() == module).collect();
    let mut lines = Vec::new();

    if let Some(order) = (module == Module::Rack).then(|| super::order::list(patch)).flatten() {
        changes.retain(|(param, _)| !param.key().ends_with("_place"));
        let names: Vec<_> = order.iter().map(|effect| effect.key()).collect();
        lines.push(format!("order = {}", Value::from(names)));
    }
    let line =
        |(param, value): (Param, f64)| format!("{} = {}", param.local_key(), literal(param, value));
    lines.extend(changes.into_iter().map(line));
    lines
}

fn literal(param: Param, value: f64) -> String {
    match (param.range(), param.unit()) {
        (Range::Switch, _) => (value != 0.0).to_string(),
        (Range::Choice(_), _) | (_, Unit::Note) => Value::from(param.format(value)).to_string(),
        _ => value.to_string(),
    }
}

fn binding(binding: Binding) -> String {
    let how = match binding.action() {
        Action::Sweep(param, from, to) => {
            format!("from = {}\nto = {}", literal(param, from), literal(param, to))
        }
        Action::Toggle(_) => "mode = \"toggle\"".to_owned(),
        Action::Momentary(_) => "mode = \"momentary\"".to_owned(),
        _ => "mode = \"tap\"".to_owned(),
    };
    let (cc, moves) = (binding.controller(), binding.action().param().key());
    format!("\n[[midi]]\ncc = {cc}\nmoves = \"{moves}\"\n{how}")
}
