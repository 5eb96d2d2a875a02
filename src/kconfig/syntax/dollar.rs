//! `$NAME`, and the symbols that stand for environment variables: the language before Linux 4.18.

use bstr::ByteSlice;

use super::Parser;
use crate::kconfig::dialect::DollarName;
use crate::kconfig::eval::Config;
use crate::kconfig::limits::EXPANSION_BYTES;
use crate::kconfig::model::{
    DefaultOrigin, DefaultValue, Expr, ExprId, Guard, Kind, Location, NodeId, Relation, Role, SymbolId,
};

impl Parser<'_> {
    pub(super) fn define_builtin_symbols(&mut self, at: Location) {
        for name in self.model.dialect.syntax.builtin_symbols.iter().map(|name| name.as_bytes()) {
            let symbol = self.model.intern(name, Role::Named);
            self.model[symbol].kind = Kind::String;
            let value = self.variable_or_release(name);
            self.bind(symbol, value, NodeId::ROOT, at);
        }
    }

    /// Makes a value from the environment the symbol's default. Such a symbol is never written.
    pub(super) fn bind(&mut self, symbol: SymbolId, value: Option<Vec<u8>>, node: NodeId, at: Location) {
        self.model[symbol].never_written = true;
        if let Some(value) = value {
            let constant = self.model.intern(&value, Role::Constant);
            let value = self.model.exprs.add(Expr::Symbol(constant));
            let guard = Guard { node, at, written: ExprId::ALWAYS, active: ExprId::ALWAYS };
            self.draft.defaults.push((symbol, DefaultValue { value, guard, origin: DefaultOrigin::Own }));
        }
    }

    fn variable_or_release(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        if name == b"UNAME_RELEASE" { Some(self.host.system_release()) } else { self.variable(name) }
    }

    /// For any string, in a dialect where `$NAME` is a variable.
    pub(super) fn expand_variables(&mut self, text: &[u8]) -> Vec<u8> {
        substitute(text, |name| self.variable_or_release(name))
    }

    /// For a `source` path or the main menu's title.
    pub(super) fn expand_dollar_names(&mut self, text: &[u8]) -> Vec<u8> {
        let rule = self.model.dialect.syntax.dollar_name;
        substitute(text, |name| {
            let is_unbound = |symbol: SymbolId| {
                self.model[symbol].never_written && self.draft.defaults.iter().all(|(owner, _)| *owner != symbol)
            };
            // With `option env`, a symbol stands for the variable, which by custom has the same name.
            if rule != DollarName::Literal && self.model.find_option(name).is_some_and(is_unbound) {
                self.note_unset(name);
            }
            let value = || self.model.find_option(name).map(|symbol| self.text_so_far(symbol, &mut 200));
            match rule {
                DollarName::Literal | DollarName::Variable => None,
                DollarName::Symbol => Some(value().unwrap_or_default()),
                DollarName::WhicheverExists => value().or_else(|| self.variable(name)),
            }
        })
    }

    /// A symbol's value by the defaults read so far. `steps` bounds the work, since loops are only found later.
    fn text_so_far(&self, symbol: SymbolId, steps: &mut u32) -> Vec<u8> {
        let kind = self.model[symbol].kind;
        if kind == Kind::Unknown || *steps == 0 {
            return self.model.raw_name(symbol).to_vec();
        }
        *steps -= 1;
        let mut defaults = self.draft.defaults.iter().filter(|(owner, _)| *owner == symbol);
        let value = defaults.find(|(_, default)| self.holds_so_far(default.guard.written, steps)).map(|(_, d)| d.value);
        match value.map(|value| self.model.exprs[value]) {
            _ if kind.is_logic() => {
                if value.is_some_and(|value| self.holds_so_far(value, steps)) { b"y" } else { b"n" }.to_vec()
            }
            Some(Expr::Symbol(source)) => self.text_so_far(source, steps),
            _ => Vec::new(),
        }
    }

    fn holds_so_far(&self, expr: ExprId, steps: &mut u32) -> bool {
        let exprs = &self.model.exprs;
        match exprs[expr] {
            Expr::Symbol(symbol) => self.text_so_far(symbol, steps) == b"y",
            Expr::IfModules => false,
            Expr::Not(inner) => !self.holds_so_far(inner, steps),
            Expr::And(list) => exprs.operands(list).iter().all(|&term| self.holds_so_far(term, steps)),
            Expr::Or(list) => exprs.operands(list).iter().any(|&term| self.holds_so_far(term, steps)),
            Expr::Compare(relation, left, right) => {
                Relation::holds(relation, self.text_so_far(left, steps).cmp(&self.text_so_far(right, steps)))
            }
        }
    }
}

/// For a name in the `defconfig_list` symbol, which is only needed once the tree has been evaluated.
pub fn expand_symbols(config: &Config, text: &[u8]) -> Vec<u8> {
    let model = config.model();
    let has_symbols = model.dialect.syntax.dollar_name != DollarName::Literal;
    substitute(text, |name| {
        if !has_symbols {
            return None;
        }
        model.find_option(name).map(|symbol| config.text(symbol).to_vec())
    })
}

/// Replaces each `$NAME` and `${NAME}` for which `value` has one.
fn substitute(mut text: &[u8], mut value: impl FnMut(&[u8]) -> Option<Vec<u8>>) -> Vec<u8> {
    let mut output = Vec::with_capacity(text.len());
    while let Some(dollar) = text.find_byte(b'$')
        && output.len() <= EXPANSION_BYTES
    {
        output.extend(&text[..dollar]);
        text = &text[dollar..];
        let braced = text.get(1) == Some(&b'{');
        let rest = &text[1 + usize::from(braced)..];
        let name = &rest[..rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()];
        let well_formed = !name.is_empty() && (!braced || rest.get(name.len()) == Some(&b'}'));
        let (replacement, length) = match well_formed.then(|| value(name)).flatten() {
            Some(replacement) => (replacement, 1 + name.len() + 2 * usize::from(braced)),
            None => (b"$".to_vec(), 1),
        };
        output.extend(replacement);
        text = &text[length..];
    }
    output.extend(text);
    output
}
