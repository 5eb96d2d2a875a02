mod losses;
mod oracle;
mod truth;
mod why;

use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::dot_config;
use crate::kconfig::model::{Kind, Model, SymbolId, Tri};
use crate::kconfig::testing::{dialects, random_edit, random_tree};
use crate::reason::merge::Fragment;

fn dialect_for(seed: u64) -> Dialect {
    let all = [&dialects()[..], &[Dialect::openwrt(), Dialect::buildroot()]].concat();
    all[seed as usize % all.len()].clone()
}

/// A random tree, after some of the edits that a user could make.
fn random_config(dice: &mut fastrand::Rng, dialect: Dialect) -> Config {
    let model = random_tree(dice, dialect, 14);
    let mut config = Config::new(model.clone());
    for _ in 0..dice.usize(..30) {
        let edit = random_edit(dice, &model);
        if config.is_changeable(edit.symbol) {
            config.apply(&[edit]);
        }
    }
    config
}

/// The values to ask of an option.
fn candidates(model: &Model, symbol: SymbolId) -> Vec<Value> {
    let texts = |texts: &[&str]| texts.iter().map(|text| Value::text(text.as_bytes())).collect();
    match model[symbol].kind {
        Kind::Bool => vec![Value::Tri(Tri::No), Value::Tri(Tri::Yes)],
        Kind::Tristate => Tri::ALL.map(Value::Tri).to_vec(),
        Kind::Int => texts(&["1", "4", "7"]),
        Kind::Hex => texts(&["0x4"]),
        Kind::Float | Kind::String | Kind::Unknown => Vec::new(),
    }
}

/// A fragment that asks for these values.
fn fragment(model: &Model, settings: &[(SymbolId, Value)]) -> Fragment {
    let prefix = String::from_utf8_lossy(&model.dialect.output.prefix);
    let line = |(symbol, value): &(SymbolId, Value)| format!("{prefix}{}={value}\n", model.name(*symbol));
    Fragment { name: "wish".into(), text: settings.iter().map(line).collect::<String>().into_bytes() }
}

/// `count` random settings, of different options.
fn random_settings(dice: &mut fastrand::Rng, model: &Model, count: usize) -> Vec<(SymbolId, Value)> {
    let mut options: Vec<SymbolId> = model.options().collect();
    dice.shuffle(&mut options);
    let setting = |symbol| Some((symbol, dice.choice(candidates(model, symbol))?));
    options.into_iter().filter_map(setting).take(count).collect()
}

fn file_of(config: &Config) -> Vec<u8> {
    dot_config(config, None)
}
