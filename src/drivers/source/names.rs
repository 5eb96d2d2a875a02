//! Claims that are made without a table: module aliases, early device-tree drivers, and the names of platform
//! drivers and file systems. Also the names of all drivers, and of their firmware.

use std::borrow::Cow;

use bstr::ByteSlice;

use super::lexer::{Lexer, Token, is_name, split_at_commas};
use super::{Claim, DriverName, Role, Scanner, constant, words_with};
use crate::drivers::condition::Condition;
use crate::drivers::id::Bus;

/// The maximum size of a macro's arguments or a driver's struct, in bytes.
const MAX_SCAN_BYTES: usize = 2000;

/// The definition of a `struct pci_driver`, or of the driver of another bus.
pub(super) struct DriverStruct<'t> {
    at: usize,
    is_pci: bool,
    /// Positioned after the opening brace.
    fields: Lexer<'t>,
}

pub(super) fn driver_structs(text: &[u8]) -> Vec<DriverStruct<'_>> {
    let definition = |(at, end): (usize, usize)| {
        if !text[at..end].ends_with(b"_driver") || !text[..at].trim_ascii_end().ends_with(b"struct") {
            return None;
        }
        let mut fields = Lexer::new(&text[end..text.len().min(end + MAX_SCAN_BYTES)]);
        let is_defined = fields.find(|token| !is_name(token))? == b"=" && fields.next()? == b"{";
        is_defined.then(|| DriverStruct { at, is_pci: &text[at..end] == b"pci_driver", fields })
    };
    words_with(text, "_driver").filter_map(definition).collect()
}

impl<'s> Scanner<'s, '_> {
    pub(super) fn driver_name(&mut self, found: &DriverStruct<'s>) -> Option<DriverName> {
        let mut value = name_field(found.fields.clone());
        // Some cast the constant: `(char *) name`.
        if value.first().is_some_and(|token| **token == *b"(")
            && let Some(star) = value.iter().position(|token| **token == *b"*")
        {
            value.drain(..=star);
            value.retain(|token| **token != *b")");
        }
        let name = self.string_at(found.at, &value)?;
        Some(DriverName { name, is_pci: found.is_pci, when: self.branches_at(found.at).condition()? })
    }

    pub(super) fn find_names(&mut self) {
        let text = self.scope.text;
        let after = |end: usize| Lexer::new(&text[end..text.len().min(end + MAX_SCAN_BYTES)]);
        let arguments = |end: usize| {
            let mut lexer = after(end);
            (lexer.next()? == b"(").then(|| lexer.until_closed())
        };
        for (at, end) in words_with(text, "MODULE_ALIAS") {
            let Some(inside) = arguments(end) else { continue };
            match &text[at..end] {
                b"MODULE_ALIAS" => self.add_alias(at, &inside),
                b"MODULE_ALIAS_FS" => self.add_name(at, Bus::FileSystem, &inside, Role::Exports),
                // Other helpers make aliases for protocols and algorithms, which no device has.
                name if name.ends_with(b"_DEVICE") => {
                    self.expander.position = at;
                    let call = [vec![name.into(), b"(".into()], inside, vec![b")".into()]].concat();
                    let expanded = self.expander.expand(&call);
                    self.add_alias(at, expanded.get(1..).unwrap_or_default());
                }
                _ => {}
            }
        }
        for (at, end) in words_with(text, "_DECLARE").chain(words_with(text, "IRQCHIP_MATCH")) {
            let name = &text[at..end];
            if name.contains_str("OF_") || name.starts_with(b"IRQCHIP_") && !name.contains_str("ACPI") {
                let inside = arguments(end).unwrap_or_default();
                let role = if name.contains_str("EARLYCON") { Role::Mentions } else { Role::Drives };
                let compatible = split_at_commas(&inside).nth(usize::from(name != b"IRQCHIP_MATCH"));
                self.add_name(at, Bus::DeviceTree, compatible.unwrap_or_default(), role);
            }
        }
        for (struct_name, bus) in [("platform_driver", Bus::Platform), ("file_system_type", Bus::FileSystem)] {
            for (at, end) in words_with(text, struct_name).filter(|(at, end)| end - at == struct_name.len()) {
                let mut lexer = after(end);
                if lexer.find(|token| !is_name(token)) == Some(b"=") && lexer.next() == Some(b"{") {
                    let name = name_field(lexer);
                    self.add_name(at, bus, &name, Role::Drives);
                }
            }
        }
    }

    pub(super) fn firmware(&mut self) -> Vec<(String, Condition)> {
        const MACRO: &str = "MODULE_FIRMWARE";
        let text = self.scope.text;
        let file = |(at, end): (usize, usize)| {
            let mut lexer = Lexer::new(&text[end..text.len().min(end + MAX_SCAN_BYTES)]);
            lexer.next().filter(|token| *token == b"(")?;
            Some((self.string_at(at, &lexer.until_closed())?, self.branches_at(at).condition()?))
        };
        words_with(text, MACRO).filter(|(at, end)| end - at == MACRO.len()).filter_map(file).collect()
    }

    fn string_at(&mut self, at: usize, tokens: &[Token<'s>]) -> Option<String> {
        self.expander.position = at;
        constant::string(tokens)
            .or_else(|| constant::string(&self.expander.expand(tokens)))
            .or_else(|| self.string_variable(tokens))
    }

    /// The value in `static const char name[] = "value";`.
    fn string_variable(&mut self, tokens: &[Token]) -> Option<String> {
        let ([name], text) = (tokens, self.scope.text) else { return None };
        let at = text.find([b" ", &**name, b"[] ="].concat())?;
        let value = Lexer::new(&text[at..]).skip(4).take(8).take_while(|token| *token != b";");
        constant::string(&self.expander.expand(&value.map(Cow::Borrowed).collect::<Vec<_>>()))
    }

    fn add_name(&mut self, at: usize, bus: Bus, tokens: &[Token<'s>], role: Role) {
        if let Some(name) = self.string_at(at, tokens) {
            self.add(at, bus, name, role);
        }
    }

    fn add_alias(&mut self, at: usize, tokens: &[Token<'s>]) {
        let Some(alias) = self.string_at(at, tokens) else { return };
        let Some((prefix, name)) = alias.split_once(':') else { return };
        match [Bus::Platform, Bus::I2c, Bus::Spi].into_iter().find(|bus| bus.as_str() == prefix) {
            Some(bus) => self.add(at, bus, name.to_owned(), Role::Exports),
            None => self.add(at, Bus::Alias, alias, Role::Exports),
        }
    }

    fn add(&mut self, at: usize, bus: Bus, name: String, role: Role) {
        if let Some(when) = self.branches_at(at).condition() {
            self.claims.push(Claim { bus, name, tests: Vec::new(), role, when });
        }
    }
}

/// The value of the first `.name` in the initializer that the lexer is in.
fn name_field(mut lexer: Lexer<'_>) -> Vec<Token<'_>> {
    let tokens = lexer.until_closed();
    let is_name = |it: &[Token]| *it[0] == *b"." && *it[1] == *b"name" && *it[2] == *b"=";
    let value = tokens.windows(3).position(is_name).map_or(&[][..], |at| &tokens[at + 3..]);
    value.iter().take_while(|token| !matches!(&***token, b"," | b"}")).cloned().collect()
}
