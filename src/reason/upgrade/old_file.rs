//! The old config file: which names the new tree lacks, and where they stood among those that it has.

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::{Listing, ProblemKind, unquote};
use crate::kconfig::model::{Kind, SymbolId, Tri};

/// How many known lines on each side of a line say where it stood. More than one, because a neighbour may have moved.
const NEIGHBOURS: usize = 3;

const SHORT_FILE_LINES: usize = 20;

/// A line that names no option of the new tree.
pub struct UnknownLine {
    pub number: usize,
    pub name: Vec<u8>,
    /// As written. `n` for "is not set".
    pub value: Vec<u8>,
    /// The [positions](OldFile::position) that its neighbours point to, the nearest neighbours first.
    pub expected_at: Vec<usize>,
}

impl UnknownLine {
    /// Whether it sets nothing: n, or an empty string.
    pub fn is_off(&self) -> bool {
        matches!(&self.value[..], b"n" | b"" | b"\"\"")
    }

    /// Its value for an option of the new tree, if the types agree.
    pub fn value_for(&self, config: &Config, symbol: SymbolId) -> Option<Value> {
        let model = config.model();
        match (model[symbol].kind, &self.value[..]) {
            (Kind::Bool, b"m") => None,
            (Kind::Bool | Kind::Tristate, &[letter]) => Tri::from_letter(letter).map(Value::Tri),
            (Kind::String, text) => unquote(text, model.dialect.output.raw_strings).map(|text| Value::text(&text)),
            (Kind::Hex, text) if text.len() > 1 && !text[1].eq_ignore_ascii_case(&b'x') => None,
            (Kind::Int | Kind::Hex, text) => config.parse_text(symbol, text).ok(),
            _ => None,
        }
    }
}

pub struct OldFile<'a> {
    lines: Vec<&'a [u8]>,
    pub unknown: Vec<UnknownLine>,
    /// A Kconfig tool wrote it, so it also holds the values of options that nobody sets.
    pub is_generated: bool,
    /// It has too few lines for their order to say much.
    pub is_short: bool,
    mentioned: Vec<bool>,
    positions: Vec<usize>,
}

impl<'a> OldFile<'a> {
    /// `listing` was read from `text`, and `config` was loaded from it.
    pub fn new(config: &Config, listing: &Listing, text: &'a [u8]) -> Self {
        let model = config.model();
        let lines: Vec<&[u8]> = text.lines().collect();
        let is_generated = lines.iter().take(5).any(|line| line.contains_str("Automatically generated"));
        let mut file = Self {
            lines,
            unknown: Vec::new(),
            is_generated,
            is_short: listing.lines.len() < SHORT_FILE_LINES,
            mentioned: vec![false; model.symbols.len()],
            positions: vec![0; model.symbols.len()],
        };
        let malformed = listing.problems.iter().filter(|problem| problem.kind == ProblemKind::Malformed);
        let mistyped: Vec<SymbolId> =
            malformed.filter_map(|problem| Some(file.assignment(config, problem.line)?.0)).collect();
        for symbol in listing
            .lines
            .iter()
            .chain(&listing.marked_defaults)
            .map(|line| line.symbol)
            .chain(listing.cleared.iter().copied())
            .chain(mistyped)
        {
            file.mentioned[symbol.index()] = true;
        }
        let mut count = 0;
        for symbol in model.options() {
            file.positions[symbol.index()] = count;
            count += usize::from(file.mentioned[symbol.index()]);
        }

        // The last line for a name counts.
        let mut seen = FxHashSet::default();
        for problem in listing.problems.iter().rev() {
            let ProblemKind::Unknown { name, value } = &problem.kind else { continue };
            if seen.insert(name) {
                let (before, after) =
                    listing.lines.split_at(listing.lines.partition_point(|it| it.number < problem.line));
                let expected_at = (0..NEIGHBOURS).flat_map(|step| {
                    let earlier = before.iter().rev().nth(step).map(|line| file.position(line.symbol) + 1 + step);
                    earlier
                        .into_iter()
                        .chain(after.get(step).map(|line| file.position(line.symbol).saturating_sub(step)))
                });
                let expected_at = expected_at.collect();
                file.unknown.push(UnknownLine {
                    number: problem.line,
                    name: name.clone(),
                    value: value.clone(),
                    expected_at,
                });
            }
        }
        file.unknown.reverse();
        file
    }

    pub fn mentions(&self, symbol: SymbolId) -> bool {
        self.mentioned[symbol.index()]
    }

    /// How many of the options that the file mentions come before this one in the new tree's menus.
    pub fn position(&self, symbol: SymbolId) -> usize {
        self.positions[symbol.index()]
    }

    /// The option that a line assigns to, and the value as written.
    pub fn assignment(&self, config: &Config, number: usize) -> Option<(SymbolId, &'a [u8])> {
        let (name, value) = self.lines.get(number.checked_sub(1)?)?.trim_ascii().split_once_str("=")?;
        Some((config.model().find_option(name.strip_prefix(&config.model().dialect.output.prefix[..])?)?, value))
    }
}
