//! `--listnewconfig` and `--helpnewconfig`.

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use crate::cli::{conf_texts, output};
use crate::kconfig::eval::{Config, Walk};
use crate::kconfig::files;
use crate::kconfig::model::NodeId;
use crate::kconfig::text::printable;

pub fn run(config: &Config, with_help: bool) {
    let model = config.model();
    let mut text = Vec::new();
    let mut walk = Walk::new(model, NodeId::ROOT);
    let mut settled = FxHashSet::default();
    while let Some(node) = walk.advance(config) {
        if model.dialect.output.hidden_parents_are_old && !config.shows_prompt(node) {
            settled.extend(model[node].symbol());
        }
        match model[node].symbol().filter(|symbol| config.is_new(*symbol) && !settled.contains(symbol)) {
            Some(_) if with_help => {
                text.extend(format!("-----\n\n{}\n-----\n", conf_texts::help(config, node)).bytes())
            }
            Some(symbol) if model.dialect.output.lists_bare_names && model[symbol].member_of.is_some() => {}
            Some(symbol) if model.dialect.output.lists_bare_names => {
                text.extend([&model.dialect.output.prefix, model.raw_name(symbol), b"\n"].concat());
            }
            Some(symbol) => files::assignment(&mut text, config, symbol),
            None => {}
        }
    }
    // The lines can be added to a config as they are, so only terminal control characters are escaped.
    let mut safe = Vec::with_capacity(text.len());
    for (start, end, character) in text.char_indices() {
        let is_control = (crate::kconfig::text::is_unsafe(character) && !"\n\t".contains(character))
            || (0x80..0xa0).contains(&text[start]);
        safe.extend(if is_control {
            printable(&text[start..end]).as_bytes().to_vec()
        } else {
            text[start..end].to_vec()
        });
    }
    output::bytes(&safe);
}
