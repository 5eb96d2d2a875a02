//! What ESP-IDF adds: the attributes `set` and `warning`, and the rename and defaults files that its build names.

use bstr::ByteSlice;

use super::lexer::{Reader, TokenKind};
use super::{Parsed, Parser};
use crate::kconfig::diagnostic::{Fault, FaultKind};
use crate::kconfig::dialect::RenameRule;
use crate::kconfig::files::Listing;
use crate::kconfig::model::{
    DefaultOrigin, DefaultValue, Expr, FileId, Location, NodeId, Relation, Rename, SourceFile, Span, SymbolId,
};
use crate::kconfig::text::excerpt;

impl Reader<'_, '_, '_> {
    /// `set [default] TARGET=VALUE [if CONDITION]`, after its first word.
    pub(super) fn set_attribute(&mut self, node: NodeId, at: Location) -> Parsed<()> {
        let origin = if self.is_keyword("default") { DefaultOrigin::SetDefault } else { DefaultOrigin::Set };
        if origin == DefaultOrigin::SetDefault {
            self.advance()?;
        }
        let target = self.symbol_name()?;
        if self.token.kind != TokenKind::Relation(Relation::Equal) {
            return Err(self.unexpected("`=`"));
        }
        self.advance()?;
        let value = self.operand()?;
        let value = self.parser.model.exprs.add(Expr::Symbol(value));
        let guard = self.guard(node, at)?;
        self.parser.draft.assignments.push((target, DefaultValue { value, guard, origin }));
        Ok(())
    }

    pub(super) fn warning_attribute(&mut self, symbol: SymbolId) -> Parsed<()> {
        let text = self.quoted("a warning")?;
        let model = &mut self.parser.model;
        let text = Span::append(&mut model.text, &text);
        model.warnings.insert(symbol, text);
        Ok(())
    }
}

impl Parser<'_> {
    /// Called once the tree is linked, so that defaults files can be checked against it.
    pub(super) fn read_sdkconfig_inputs(&mut self) -> Parsed<()> {
        let Some(rules) = self.model.dialect.output.sdkconfig else { return Ok(()) };
        self.model.sdkconfig.framework_version = self.variable(rules.version_variable.as_bytes()).unwrap_or_default();
        let policy = self.variable(b"KCONFIG_DEFAULTS_POLICY");
        self.model.sdkconfig.prefers_kconfig_defaults = policy.is_some_and(|policy| policy == b"kconfig");
        for (file, text) in self.listed_files(rules.renames_variable.as_bytes())? {
            for (line, text) in (1..).zip(text.lines()) {
                self.rename_line(text, rules.renames, Location { file, line })?;
            }
        }
        for (file, text) in self.listed_files(rules.defaults_variable.as_bytes())? {
            let listing = Listing::read(&self.model, &text);
            listing
                .map_err(|error| Fault::new(Location { file, line: 1 }, format!("cannot use this file: {error}")))?;
            self.model.sdkconfig.defaults.push(text);
        }
        Ok(())
    }

    /// Reads the files that a variable names, with `;` between them.
    fn listed_files(&mut self, variable: &[u8]) -> Parsed<Vec<(FileId, Vec<u8>)>> {
        let list = self.variable(variable).unwrap_or_default();
        let mut files = Vec::new();
        for name in list.split_str(";").filter(|name| !name.is_empty()) {
            let file = FileId::new(self.model.files.len());
            self.model.files.push(SourceFile { name: name.to_vec(), sourced_at: None });
            let unreadable = |error| format!("cannot read this file, which {} names: {error}", excerpt(variable));
            let text = self.read(name).map_err(|error| {
                Fault::of_kind(FaultKind::UnreadableFile, Location { file, line: 1 }, unreadable(error))
            })?;
            files.push((file, text));
        }
        Ok(files)
    }

    fn rename_line(&mut self, line: &[u8], rule: RenameRule, at: Location) -> Parsed<()> {
        let mut words = line.fields_with(char::is_whitespace);
        let Some(old) = words.next().filter(|word| !word.starts_with(b"#")) else { return Ok(()) };
        let new = words.next().unwrap_or_default();
        let inverted = if rule >= RenameRule::TextWithInversion { new.strip_prefix(b"!") } else { None };
        let prefix = &self.model.dialect.output.prefix[..];
        let (Some(old), Some(mut new)) = (old.strip_prefix(prefix), inverted.unwrap_or(new).strip_prefix(prefix))
        else {
            return Err(Fault::new(at, format!("expected `{0}OLD {0}NEW`", excerpt(prefix))));
        };
        if rule >= RenameRule::TextWithInversion {
            // These tools end the new name at its first lower-case letter.
            new = &new[..new.iter().take_while(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_')).count()];
        }
        let inputs = &mut self.model.sdkconfig;
        let rename = Rename { old: old.to_vec(), new: new.to_vec(), is_inverted: inverted.is_some() };
        let earlier = inputs.rename_by_old.insert(old.to_vec(), rename);
        if rule == RenameRule::Value
            && let Some(earlier) = earlier
        {
            inputs.old_names.entry(earlier.new).or_default().retain(|name| *name != earlier.old);
        }
        let old_names = inputs.old_names.entry(new.to_vec()).or_default();
        if rule == RenameRule::Assignments {
            old_names.clear();
        }
        old_names.push(old.to_vec());
        Ok(())
    }
}
