//! Device tables: arrays of `struct pci_device_id` and the like.

use std::borrow::Cow;

use bstr::ByteSlice;

use super::directives::Directive;
use super::layouts::{LAYOUTS, Layout};
use super::lexer::{Lexer, Token, is_directive, is_name, is_word_byte, nesting};
use super::{Claim, Role, Scanner, words_with};
use crate::drivers::condition::Branches;
use crate::drivers::tree::split;

/// Bounds the work on a file with unterminated tables. No real file comes near it.
const MAX_TABLES: usize = 100;

/// The start of a table's definition.
struct Table<'t> {
    layout: &'static Layout,
    name: &'t [u8],
    at: usize,
    is_static: bool,
    /// Positioned after the opening brace.
    entries: Lexer<'t>,
}

fn tables(text: &[u8]) -> impl Iterator<Item = Table<'_>> {
    let table = |(at, end): (usize, usize)| {
        let layout = LAYOUTS.iter().find(|layout| layout.struct_name.as_bytes() == &text[at..end])?;
        let mut lexer = Lexer::new(&text[end..]);
        let mut head = Vec::new();
        for token in lexer.by_ref().take(16).take_while(|token| *token != b"=") {
            head.push(Some(token).filter(|token| !matches!(*token, b";" | b"*" | b"," | b"{"))?);
        }
        let name =
            *head[..head.iter().position(|token| *token == b"[")?].iter().rfind(|token| !token.starts_with(b"__"))?;
        let is_static = text[at.saturating_sub(48)..at].rsplit_str(";").next()?.contains_str("static");
        (lexer.next()? == b"{").then_some(Table { layout, name, at, is_static, entries: lexer })
    };
    words_with(text, "device_id").chain(words_with(text, "amba_id")).filter_map(table).take(MAX_TABLES)
}

/// The names of the tables that the file hands to depmod.
fn exported(text: &[u8]) -> Vec<&[u8]> {
    let name = |(_, end): (usize, usize)| Lexer::new(&text[end..]).nth(3).filter(|name| is_name(name));
    words_with(text, "MODULE_DEVICE_TABLE").filter_map(name).take(MAX_TABLES).collect()
}

/// The names in `.id_table = name`.
fn bound(text: &[u8]) -> Vec<&[u8]> {
    let name = |(at, end): (usize, usize)| {
        let tokens: Vec<&[u8]> = Lexer::new(&text[end..]).take(3).collect();
        let [b"=", name, b","] = tokens[..] else { return None };
        (text[..at].ends_with(b".") && is_name(name) && name != b"NULL").then_some(name)
    };
    words_with(text, "id_table").filter_map(name).take(MAX_TABLES).collect()
}

/// Whether the table is given to a driver, as in `.id_table = name` or `U_BOOT_PCI_DEVICE(driver, name)`.
fn is_bound(text: &[u8], name: &[u8]) -> bool {
    const BINDERS: [&str; 6] = ["id_table", "match_table", "of_match", ".ids", "_DEVICE(", "_driver("];
    text.find_iter(name).any(|at| {
        let line = text[at.saturating_sub(100)..at]
            .rsplit_str(if text[..at].ends_with(b"\t") { ";" } else { "\n" })
            .next()
            .unwrap_or_default();
        let is_whole = !text.get(at + name.len()).is_some_and(|&byte| is_word_byte(byte) || byte == b'[');
        let is_lookup = line.contains_str("of_match_node") || line.contains_str("of_match_device");
        // The arguments of a macro that defines a driver may take several lines.
        let call = text[at.saturating_sub(200)..at].rsplit_str(")").next().unwrap_or_default();
        is_whole
            && !is_lookup
            && (BINDERS.iter().any(|binder| line.contains_str(binder)) || call.contains_str("_DRIVER("))
    })
}

impl<'s> Scanner<'s, '_> {
    pub(super) fn find_tables(&mut self) {
        let scope = self.scope;
        let text = self.scope.text;
        let exported = exported(text);
        // Such a driver binds only when the user asks for it.
        let is_manual = words_with(text, "manual_bind").any(|(at, end)| {
            text[..at].ends_with(b".") && Lexer::new(&text[end..]).take(3).eq([&b"="[..], b"true", b","])
        });
        let mut missing = [&exported[..], &bound(text)].concat();
        for mut table in tables(text) {
            missing.retain(|name| *name != table.name);
            let role = match table.name {
                _ if is_manual => Role::Mentions,
                name if exported.contains(&name) => Role::Exports,
                name if !table.is_static || is_bound(text, name) => Role::Drives,
                name if self.is_exported_by_included_source(name) => Role::Exports,
                _ => Role::Mentions,
            };
            let mut tokens = table.entries.clone().until_closed();
            if let Some(opener) = self.macro_that_opens(&mut table) {
                tokens = self.text_after_use(opener);
            }
            self.read_table(table.layout, table.at, tokens, role);
        }
        if missing.is_empty() {
            return;
        }
        // A header that is shared with other drivers lies in a folder of their own, such as `linux/input/` or `media/`.
        let may_have_table = |name: &str, is_quoted| {
            !name.ends_with(".c") && (is_quoted || !matches!(split(name).0, "" | "linux" | "asm"))
        };
        for (at, header) in scope.includes(may_have_table).take(MAX_TABLES) {
            let text = scope.headers.tree.read(header);
            for mut table in tables(&text).filter(|table| missing.contains(&table.name)) {
                self.read_table(table.layout, at, owned(table.entries.until_closed()), Role::Exports);
            }
        }
    }

    /// Drivers for a family of chips each define a table, and then include the code that they share.
    fn is_exported_by_included_source(&self, name: &[u8]) -> bool {
        let mut sources = self.scope.includes(|name, _| name.ends_with(".c")).take(MAX_TABLES);
        sources.any(|(_, file)| exported(&self.scope.headers.tree.read(file)).contains(&name))
    }

    /// The name of the macro whose definition is the first line of this table and no more.
    fn macro_that_opens(&self, table: &mut Table<'s>) -> Option<&'s [u8]> {
        let directives = &self.scope.directives;
        let directive = directives[..directives.partition_point(|it| it.at < table.at)].last()?;
        let rest = table.entries.rest();
        let is_inside = directive.rest.as_ptr_range().end >= rest.as_ptr() && directive.keyword == b"define";
        let opens_table = is_inside && directive.rest.trim_ascii_end().ends_with(b"{");
        if opens_table { Lexer::new(directive.rest).next() } else { None }
    }

    /// What follows a macro in the header that uses it. Drivers share one list of ids in this way.
    fn text_after_use(&self, name: &[u8]) -> Vec<Token<'s>> {
        let after_use = |(_, header)| {
            let text = self.scope.headers.tree.read(header);
            let mut lexer = Lexer::for_file(&text);
            (text.contains_str(name) && lexer.any(|token| token == name)).then(|| owned(lexer.until_closed()))
        };
        self.scope.includes(|_, is_quoted| is_quoted).take(MAX_TABLES).find_map(after_use).unwrap_or_default()
    }

    /// The tokens, with each `#include` among them replaced by its file.
    fn with_includes(&self, tokens: Vec<Token<'s>>) -> Vec<Token<'s>> {
        let scope = self.scope;
        let mut all = Vec::with_capacity(tokens.len());
        let mut files = 0;
        for token in tokens {
            let included =
                (is_directive(&token) && files < MAX_TABLES).then(|| Directive::new(&token).included()).flatten();
            match included.and_then(|(name, is_quoted)| scope.resolve(scope.unit.file, name, is_quoted)) {
                Some(file) => {
                    files += 1;
                    all.extend(Lexer::for_file(&scope.headers.tree.read(file)).map(|token| Cow::Owned(token.to_vec())));
                }
                None => all.push(token),
            }
        }
        all
    }

    fn read_table(&mut self, layout: &Layout, at: usize, tokens: Vec<Token<'s>>, role: Role) {
        let mut branches: Branches = self.branches_at(at);
        self.expander.position = at;
        let tokens = self.with_includes(tokens);
        let mut depth = 0;
        let mut entry = Vec::new();
        let mut when = branches.condition();
        for token in self.expander.expand(&tokens) {
            if is_directive(&token) {
                Directive::new(&token).follow(&mut branches);
                when = if depth == 0 { branches.condition() } else { when };
                continue;
            }
            depth += nesting(&token);
            match (depth, &*token) {
                (..0, _) => break,
                (1, b"{") => entry.clear(),
                (0, b"}") => {
                    if let Some((when, (bus, name, tests))) =
                        when.clone().zip(layout.pattern(&entry, &mut self.expander))
                    {
                        self.claims.push(Claim { bus, name, tests, role, when });
                    }
                }
                _ => entry.push(token),
            }
        }
    }
}

fn owned<'s>(tokens: Vec<Token>) -> Vec<Token<'s>> {
    tokens.into_iter().map(|token| Cow::Owned(token.into_owned())).collect()
}
