//! Lines that start or end an entry or a block, and assignments.

use std::borrow::Cow;

use super::keyword::{self, Keyword, Statement};
use super::lexer::{Reader, TokenKind};
use super::macros::Assignment;
use super::{Parsed, Parser};
use crate::kconfig::diagnostic::Fault;
use crate::kconfig::dialect::Spelling;
use crate::kconfig::limits::BLOCK_DEPTH;
use crate::kconfig::link::Written;
use crate::kconfig::model::{Choice, ChoiceId, Entry, ExprId, Location, Node, NodeId, Role, Span, SymbolId};
use crate::kconfig::text::excerpt;

impl Parser<'_> {
    pub(super) fn add_node(&mut self, entry: Entry, at: Location) -> NodeId {
        let id = NodeId::new(self.model.nodes.len());
        self.model.nodes.push(Node {
            entry,
            at,
            prompt: None,
            help: Span::default(),
            parent: NodeId::ROOT,
            page: NodeId::ROOT,
            end: NodeId::new(id.index() + 1),
            indent: 0,
            depends: ExprId::ALWAYS,
            visible: ExprId::ALWAYS,
        });
        self.draft.nodes.push(Written {
            block: self.blocks.last().copied().unwrap_or(NodeId::ROOT),
            choice: self.choice,
            depends: ExprId::ALWAYS,
            prompt_condition: ExprId::ALWAYS,
            visible_if: ExprId::ALWAYS,
        });
        self.current = Some(id);
        id
    }

    /// No more attribute lines follow.
    fn finish_entry(&mut self) {
        if let Some(node) = self.current.take() {
            let written = &mut self.draft.nodes[node.index()];
            written.depends = self.model.exprs.all(&self.depends);
            written.visible_if = self.model.exprs.all(&self.visible_if);
            self.depends.clear();
            self.visible_if.clear();
        }
    }

    fn add_choice(&mut self, name: &[u8]) -> SymbolId {
        if let Some(&reopened) = self.named_choices.get(name) {
            return reopened;
        }
        let id = ChoiceId::new(self.model.choices.len());
        let symbol = self.model.add_symbol(name, Role::Choice(id));
        let pick = self.model.add_symbol(b"", Role::Pick(id));
        self.model.choices.push(Choice {
            symbol,
            pick,
            members: Vec::new(),
            candidates: Vec::new(),
            optional: false,
            has_mode: true,
            resets_if: Vec::new(),
        });
        if !name.is_empty() {
            self.named_choices.insert(name.to_vec(), symbol);
        }
        symbol
    }
}

fn block_word(entry: Entry) -> &'static str {
    match entry {
        Entry::Choice(_) => "choice",
        Entry::If => "if",
        _ => "menu",
    }
}

impl<'t> Reader<'t, '_, '_> {
    pub(super) fn statements(&mut self) -> Parsed<()> {
        let outer_blocks = self.parser.blocks.len();
        loop {
            self.token.kind = TokenKind::EndOfLine;
            self.parser.unset_variables.clear();
            self.advance()?;
            if self.token.kind != TokenKind::EndOfLine {
                self.line_of_words(outer_blocks)?;
            }
            if !self.next_line() {
                break;
            }
        }
        self.parser.finish_entry();
        match self.parser.blocks[outer_blocks..].last().map(|&block| &self.parser.model[block]) {
            Some(open) => {
                let word = block_word(open.entry);
                Err(Fault::new(open.at, format!("this `{word}` has no `end{word}` in its file")))
            }
            None => Ok(()),
        }
    }

    fn line_of_words(&mut self, outer_blocks: usize) -> Parsed<()> {
        self.check_size()?;
        if !matches!(self.token.kind, TokenKind::Word | TokenKind::Expanded) {
            return Err(self.unexpected("a statement"));
        }
        if self.assignment()? {
            return Ok(());
        }
        if self.token.kind == TokenKind::Expanded {
            let word = excerpt(&self.token.text);
            return Err(self.fault(format!("unknown statement `{word}`: a macro cannot expand to a keyword")));
        }
        let word = self.token.written;
        let Some((keyword, spelling)) = keyword::lookup(word).or_else(|| self.spaced_help()) else {
            return Err(self.fault(format!("unknown statement `{}`", excerpt(word))));
        };
        if let Some(spelling) = spelling {
            self.require(spelling, &format!("`{}`", excerpt(word)))?;
            self.parser.uses_kconfiglib_spelling |=
                matches!(spelling, Spelling::SourceVariants | Spelling::ConfigDefault);
        }
        match keyword {
            Keyword::Attribute(attribute) => self.attribute(attribute),
            Keyword::Statement(statement) => {
                self.parser.finish_entry();
                self.statement(statement, outer_blocks)
            }
        }
    }

    /// `--- help ---`.
    fn spaced_help(&self) -> Option<(Keyword, Option<Spelling>)> {
        let line = [self.token.written, self.rest_of_line()].concat();
        let squeezed: Vec<u8> = line.into_iter().filter(|byte| !byte.is_ascii_whitespace()).collect();
        if squeezed.starts_with(b"-") { keyword::lookup(&squeezed) } else { None }
    }

    /// Carries out the line if it is an assignment.
    fn assignment(&mut self) -> Parsed<bool> {
        let rest = &self.text[self.position..];
        let blanks = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let (how, length) = match rest[blanks..] {
            _ if !self.parser.model.dialect.syntax.macros => return Ok(false),
            [b'=', ..] => (Assignment::Deferred, 1),
            [b':', b'=', ..] => (Assignment::Immediate, 2),
            [b'+', b'=', ..] => (Assignment::Append, 2),
            _ => return Ok(false),
        };
        self.parser.finish_entry();
        let value = self.rest_of_line()[blanks + length..].trim_ascii_start();
        let at = self.at();
        let assigned = self.parser.assign(&self.token.text, how, value, at);
        assigned.map(|()| true).map_err(|message| self.fault(message))
    }

    fn statement(&mut self, statement: Statement, outer_blocks: usize) -> Parsed<()> {
        let at = self.at();
        match statement {
            Statement::EndMenu | Statement::EndChoice | Statement::EndIf => self.close_block(outer_blocks)?,
            Statement::Source { .. } | Statement::Menu | Statement::Choice | Statement::MenuConfig
                if self.parser.choice.is_some() =>
            {
                self.require(Spelling::SourceInChoice, &format!("`{}` in a choice", excerpt(self.token.written)))?;
            }
            _ => {}
        }
        self.advance()?;
        match statement {
            Statement::Config => self.config(Entry::Config, at)?,
            Statement::MenuConfig => self.config(Entry::MenuConfig, at)?,
            Statement::ConfigDefault => self.config(Entry::ConfigDefault, at)?,
            Statement::Choice => self.choice(at)?,
            Statement::Menu => {
                let node = self.open_block(Entry::Menu, at)?;
                self.prompt_text(node)?;
            }
            Statement::Comment => {
                let node = self.parser.add_node(Entry::Comment, at);
                self.prompt_text(node)?;
            }
            Statement::If => {
                self.open_block(Entry::If, at)?;
                let condition = self.condition()?;
                self.parser.depends.push(condition);
                self.parser.finish_entry();
            }
            Statement::MainMenu => self.prompt_text(NodeId::ROOT)?,
            Statement::Source { relative, optional } => {
                let path = self.quoted("a path")?;
                self.end_of_line()?;
                self.parser.source(&path, relative, optional, at)?;
            }
            Statement::EndMenu | Statement::EndChoice | Statement::EndIf => {}
        }
        self.end_of_line()
    }

    fn config(&mut self, entry: fn(SymbolId) -> Entry, at: Location) -> Parsed<()> {
        let symbol = self.symbol_name()?;
        if self.parser.model[symbol].role == Role::Constant {
            return Err(Fault::new(at, "n, m and y are constants, and cannot be defined"));
        }
        self.parser.add_node(entry(symbol), at);
        Ok(())
    }

    fn choice(&mut self, at: Location) -> Parsed<()> {
        let mut name = Cow::default();
        if matches!(self.token.kind, TokenKind::Word | TokenKind::Expanded | TokenKind::Quoted) {
            self.require(Spelling::NamedChoice, "a choice with a name")?;
            name = self.take()?;
        }
        let symbol = self.parser.add_choice(&name);
        self.parser.choice = Some(self.open_block(Entry::Choice(symbol), at)?);
        Ok(())
    }

    fn open_block(&mut self, entry: Entry, at: Location) -> Parsed<NodeId> {
        if self.parser.blocks.len() > BLOCK_DEPTH {
            return Err(Fault::new(at, format!("blocks are nested deeper than the limit of {BLOCK_DEPTH}")));
        }
        let node = self.parser.add_node(entry, at);
        self.parser.blocks.push(node);
        Ok(node)
    }

    fn close_block(&mut self, outer_blocks: usize) -> Parsed<()> {
        let end = excerpt(self.token.written);
        let Some(&block) = self.parser.blocks[outer_blocks..].last() else {
            return Err(self.fault(format!("`{end}` has no `{}` before it in this file", &end[3..])));
        };
        let open = &self.parser.model[block];
        if block_word(open.entry) != &end[3..] {
            let word = block_word(open.entry);
            let line = open.at.line;
            return Err(self.fault(format!("`{end}` cannot close the `{word}` of line {line}")));
        }
        self.parser.blocks.pop();
        self.parser.choice = self.parser.draft.nodes[block.index()].choice;
        Ok(())
    }

    pub(super) fn quoted(&mut self, what: &str) -> Parsed<Cow<'t, [u8]>> {
        let bare_is_enough = self.parser.model.dialect.syntax.spellings.has(Spelling::UnquotedText);
        match self.token.kind {
            TokenKind::Quoted => self.take(),
            TokenKind::Word | TokenKind::Expanded if bare_is_enough => self.take(),
            _ => Err(self.unexpected(&format!("{what} in quotes"))),
        }
    }

    pub(super) fn prompt_text(&mut self, node: NodeId) -> Parsed<()> {
        let text = self.quoted("a prompt")?;
        let model = &mut self.parser.model;
        let text = if model.dialect.syntax.trims_prompts { text.trim_ascii_start() } else { &text };
        model[node].prompt = Some(Span::append(&mut model.text, text));
        Ok(())
    }
}
