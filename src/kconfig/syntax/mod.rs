//! From the text of Kconfig files to a [`Model`].

mod attributes;
mod dollar;
mod expression;
mod help;
mod keyword;
mod lexer;
mod macros;
mod python;
mod scan;
mod sdkconfig;
mod source;
mod statements;

use bstr::ByteSlice;

pub use dollar::expand_symbols;

use super::diagnostic::{Diagnostic, Fault, FaultKind, Message, Snippet};
use super::dialect::Dialect;
use super::files::decode;
use super::host::Host;
use super::link::{self, Draft};
use super::model::{Entry, ExprId, FileId, Location, Model, NodeId, Span, SymbolId};
use super::text::printable;

type Parsed<T> = Result<T, Box<Fault>>;

/// The state that lasts across files.
struct Parser<'h> {
    host: &'h mut dyn Host,
    model: Model,
    draft: Draft,
    macros: macros::Macros,
    python: python::PythonModule,
    /// The open `menu`, `choice` and `if` blocks, the root first.
    blocks: Vec<NodeId>,
    /// The innermost open choice.
    choice: Option<NodeId>,
    named_choices: rustc_hash::FxHashMap<Vec<u8>, SymbolId>,
    /// The entry that attribute lines belong to.
    current: Option<NodeId>,
    /// Operands of the expressions being read.
    operands: Vec<ExprId>,
    /// The `depends on` lines of the current entry, and its `visible if` lines.
    depends: Vec<ExprId>,
    visible_if: Vec<ExprId>,
    source_depth: usize,
    bytes_read: usize,
    stray_characters: usize,
    uses_kconfiglib_spelling: bool,
    /// The unset variables that the current line has referred to.
    unset_variables: Vec<Vec<u8>>,
}

/// Reads the tree whose top file is `top`.
pub fn parse(top: &[u8], dialect: Dialect, host: &mut dyn Host) -> Result<Model, Box<Diagnostic>> {
    let mut parser = Parser {
        host,
        model: Model::empty(dialect),
        draft: Draft::default(),
        macros: macros::Macros::default(),
        python: python::PythonModule::default(),
        blocks: Vec::new(),
        choice: None,
        named_choices: Default::default(),
        current: None,
        operands: Vec::new(),
        depends: Vec::new(),
        visible_if: Vec::new(),
        source_depth: 0,
        bytes_read: 0,
        stray_characters: 0,
        uses_kconfiglib_spelling: false,
        unset_variables: Vec::new(),
    };
    let text = parser.read(top).map_err(|error| {
        let message = format!("cannot read {}: {error}", printable(top));
        Diagnostic { kind: FaultKind::UnreadableFile, place: None, message, snippet: None, notes: Vec::new() }
    })?;
    match parser.tree(top, &text) {
        Ok(()) => Ok(parser.model),
        Err(fault) => Err(Box::new(parser.diagnose(*fault))),
    }
}

impl Parser<'_> {
    fn tree(&mut self, top: &[u8], text: &[u8]) -> Parsed<()> {
        let start = Location { file: FileId::new(0), line: 1 };
        let root = self.add_node(Entry::Menu, start);
        self.blocks.push(root);
        self.current = None;
        self.define_builtin_symbols(start);
        self.file(top, text, None)?;

        let title = self.model[root]
            .prompt
            .map_or(self.model.dialect.syntax.default_title.as_bytes(), |span| self.model.bytes(span))
            .to_vec();
        let title = self.expand_dollar_names(&title);
        self.model[root].prompt = Some(Span::append(&mut self.model.text, &title));
        if self.uses_kconfiglib_spelling {
            self.model.dialect.adapt_to_kconfiglib_spelling();
        }
        for warning in link::link(&mut self.model, std::mem::take(&mut self.draft))? {
            self.warn(warning.at, &warning.message);
        }
        self.read_sdkconfig_inputs()
    }

    fn read(&mut self, path: &[u8]) -> std::io::Result<Vec<u8>> {
        decode::text(self.host.read(path)?)
    }

    /// An environment variable, noted so that the build can tell when it changes.
    fn variable(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let Some(value) = self.host.variable(name) else {
            self.note_unset(name);
            return None;
        };
        if self.model.variables.iter().all(|(known, _)| known != name) {
            self.model.variables.push((name.to_vec(), value.clone()));
        }
        Some(value)
    }

    fn note_unset(&mut self, name: &[u8]) {
        const MAX_NAMED: usize = 8;
        if self.unset_variables.len() < MAX_NAMED && self.unset_variables.iter().all(|known| known != name) {
            self.unset_variables.push(name.to_vec());
        }
    }

    fn warn(&mut self, at: Location, message: &str) {
        self.host.report(Message::Warning(format!("{}: warning: {message}", self.model.place(at))));
    }

    /// Adds the source line, which is read again so that no file has to be kept, and the chain of `source`.
    fn diagnose(&mut self, fault: Fault) -> Diagnostic {
        let Fault { kind, at, column, message, mut notes } = fault;
        let text = self.read(&self.model[at.file].name.clone()).unwrap_or_default();
        let snippet = text.lines().nth(at.line as usize - 1).map(|line| Snippet::new(line, column));
        let chain = std::iter::successors(self.model[at.file].sourced_at, |from| self.model[from.file].sourced_at);
        notes.extend(chain.map(|from| format!("sourced from {}", self.model.place(from))));
        Diagnostic { kind, place: Some(self.model.place(at)), message, snippet, notes }
    }
}
