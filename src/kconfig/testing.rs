//! Small trees for tests.

use std::fmt::Write;
use std::sync::Arc;

use super::dialect::Dialect;
use super::eval::{Config, Edit, Value};
use super::files::{Listing, Loaded};
use super::host::MemoryHost;
use super::model::{Kind, Model, SymbolId, Tri};

pub fn model_in(dialect: Dialect, kconfig: &str) -> Arc<Model> {
    let mut host = MemoryHost { files: vec![("Kconfig", kconfig.as_bytes())], messages: Vec::new() };
    Arc::new(super::syntax::parse(b"Kconfig", dialect, &mut host).unwrap_or_else(|error| panic!("{error}\n{kconfig}")))
}

/// In `kconfig`, `;` also ends a line. `settings` are `NAME=value` words.
pub fn config(kconfig: &str, settings: &str) -> Config {
    loaded(model_in(Dialect::generic(), &kconfig.replace(';', "\n")), settings)
}

pub fn demo(settings: &str) -> Config {
    loaded(Arc::new(super::demo::model().unwrap()), settings)
}

pub fn config_text(settings: &str) -> String {
    settings.split_whitespace().map(|setting| format!("CONFIG_{setting}\n")).collect()
}

fn loaded(model: Arc<Model>, settings: &str) -> Config {
    let listing = Listing::read(&model, config_text(settings).as_bytes()).unwrap();
    Loaded::new(model, &listing).config
}

pub fn symbol(config: &Config, name: &str) -> SymbolId {
    config.model().find(name.as_bytes()).unwrap_or_else(|| panic!("no symbol {name}"))
}

/// One dialect for each way of evaluating.
pub fn dialects() -> [Dialect; 4] {
    [Dialect::linux(6, 12), Dialect::linux(6, 1), Dialect::linux(4, 11), Dialect::kconfiglib()]
}

/// A tree without loops: each symbol reads earlier ones and selects later ones.
pub fn random_tree(dice: &mut fastrand::Rng, dialect: Dialect, size: usize) -> Arc<Model> {
    let text = random_kconfig(dice, &dialect, size);
    model_in(dialect, &text)
}

/// The text of a [`random_tree`].
pub fn random_kconfig(dice: &mut fastrand::Rng, dialect: &Dialect, size: usize) -> String {
    use super::dialect::Spelling;
    let marker = if dialect.syntax.spellings.has(Spelling::BareModules) { "modules" } else { "option modules" };
    let mut text = format!("config MODULES\n bool \"m\"\n default y\n {marker}\n");
    let kinds: Vec<&str> =
        (0..size).map(|_| ["bool", "bool", "tristate", "tristate", "int", "choice"][dice.usize(..6)]).collect();
    let term = |dice: &mut fastrand::Rng, before: usize| match (before > 0).then(|| dice.usize(..before)) {
        None => "MODULES".to_owned(),
        Some(other) if kinds[other] == "int" => {
            format!("S{other} {} {}", ["<", ">=", "="][dice.usize(..3)], dice.u8(..8))
        }
        Some(other) => {
            format!("{}S{other}{}", ["", "", "!"][dice.usize(..3)], ["", "", "", " = y", " = m"][dice.usize(..5)])
        }
    };
    let condition = |dice: &mut fastrand::Rng, before| match dice.u8(..4) {
        0 => format!("{} && {}", term(dice, before), term(dice, before)),
        1 => format!("{} || {}", term(dice, before), term(dice, before)),
        _ => term(dice, before),
    };
    for (index, &kind) in kinds.iter().enumerate() {
        let mut sometimes = |text: &mut String, percent: u8, start: &str| {
            if dice.u8(..100) < percent {
                _ = writeln!(text, " {start} {}", condition(dice, index));
            }
        };
        if kind == "choice" {
            let is_loose = dialect.syntax.spellings.has(Spelling::LooseChoice);
            let member = if is_loose && index % 3 == 0 { "tristate" } else { "bool" };
            text += if is_loose && index % 2 == 0 {
                "choice\n prompt \"c\"\n optional\n"
            } else {
                "choice\n prompt \"c\"\n"
            };
            sometimes(&mut text, 30, "depends on");
            sometimes(&mut text, 50, &format!("default T{index} if"));
            for name in ["S", "T"] {
                _ = writeln!(text, "config {name}{index}\n {member} \"member\"");
                sometimes(&mut text, 30, "depends on");
            }
            text += "endchoice\n";
            continue;
        }
        _ = writeln!(text, "config S{index}\n {kind}{}", if index % 4 == 3 { "" } else { " \"s\"" });
        sometimes(&mut text, 60, "depends on");
        sometimes(&mut text, 40, if kind == "int" { "default 5 if" } else { "default y if" });
        sometimes(&mut text, 30, if kind == "int" { "range 2 6 if" } else { "default" });
        let later = (index + 1..size).filter(|&later| kind != "int" && !["int", "choice"].contains(&kinds[later]));
        for target in later {
            sometimes(
                &mut text,
                10,
                &format!("{} S{target} if", if (index + target) % 3 == 0 { "imply" } else { "select" }),
            );
        }
    }
    text
}

/// Any value for any symbol, whether or not it would be allowed.
pub fn random_edit(dice: &mut fastrand::Rng, model: &Model) -> Edit {
    let symbols: Vec<SymbolId> = model.symbol_ids().filter(|&symbol| model[symbol].kind != Kind::Unknown).collect();
    let symbol = symbols[dice.usize(..symbols.len())];
    let value = match model[symbol].kind {
        Kind::Tristate => Value::Tri(Tri::ALL[dice.usize(..3)]),
        Kind::Bool => Value::Tri((dice.u8(..3) > 0).into()),
        _ => Value::text(dice.u8(..9).to_string().as_bytes()),
    };
    Edit { symbol, value: (dice.u8(..8) > 0).then_some(value) }
}
