//! The lines that describe an entry.

use super::Parsed;
use super::expression::two_valued;
use super::keyword::Attribute;
use super::lexer::{Reader, TokenKind};
use crate::kconfig::diagnostic::Fault;
use crate::kconfig::dialect::Spelling;
use crate::kconfig::model::{
    DefaultOrigin, DefaultValue, Entry, Expr, ExprId, Force, Guard, Kind, Location, NodeId, Range, Relation, Role,
    Span, SymbolId,
};
use crate::kconfig::text::excerpt;

fn fits(attribute: Attribute, entry: Entry) -> bool {
    use Attribute as A;
    match entry {
        Entry::Config(_) | Entry::MenuConfig(_) => !matches!(attribute, A::Visible | A::Optional | A::Reset),
        Entry::Choice(_) => matches!(
            attribute,
            A::Type(Kind::Bool | Kind::Tristate)
                | A::Prompt
                | A::Default(None)
                | A::Depends
                | A::Requires
                | A::Help
                | A::Optional
                | A::Reset
                | A::Warning
        ),
        Entry::Menu => matches!(attribute, A::Depends | A::Requires | A::Visible),
        Entry::Comment => matches!(attribute, A::Depends | A::Requires),
        Entry::ConfigDefault(_) => matches!(attribute, A::Default(_) | A::Type(_) | A::Help),
        Entry::If => false,
    }
}

impl Reader<'_, '_, '_> {
    pub(super) fn attribute(&mut self, attribute: Attribute) -> Parsed<()> {
        let at = self.at();
        let model = &self.parser.model;
        let is_allowed = |&node: &NodeId| {
            fits(attribute, model[node].entry)
                || (attribute == Attribute::Help && model.dialect.syntax.help_on_any_entry)
        };
        let Some(node) = self.parser.current.filter(is_allowed) else {
            let place = if self.parser.current.is_some() { "on this kind of entry" } else { "outside an entry" };
            return Err(self.fault(format!("`{}` is not allowed {place}", excerpt(self.token.written))));
        };
        let entry = self.parser.model[node].entry;
        if let (Attribute::Type(kind), Entry::Choice(_)) = (attribute, entry) {
            self.require(Spelling::TypedChoice, "a type on a choice")?;
            if kind == Kind::Tristate {
                self.require(Spelling::LooseChoice, "a tristate choice")?;
            }
        }
        if attribute == Attribute::Help {
            let text = self.help_text();
            self.parser.model[node].help = Span::append(&mut self.parser.model.text, text);
            return Ok(());
        }
        self.advance()?;
        match (attribute, entry) {
            (Attribute::Depends | Attribute::Requires, _) => self.depends(attribute == Attribute::Depends),
            (_, Entry::Config(symbol) | Entry::MenuConfig(symbol))
            | (_, Entry::Choice(symbol) | Entry::ConfigDefault(symbol)) => {
                self.symbol_attribute(attribute, symbol, node, at)
            }
            _ => {
                let condition = self.trailing_condition()?;
                self.parser.visible_if.push(condition);
                Ok(())
            }
        }
    }

    fn symbol_attribute(&mut self, attribute: Attribute, symbol: SymbolId, node: NodeId, at: Location) -> Parsed<()> {
        if let Attribute::Type(kind) | Attribute::Default(Some(kind)) = attribute {
            self.set_kind(symbol, kind, at);
        }
        match attribute {
            Attribute::Type(_) if self.token.kind == TokenKind::EndOfLine => {}
            Attribute::Type(_) if matches!(self.parser.model[node].entry, Entry::ConfigDefault(_)) => {
                return Err(self.fault("a `configdefault` cannot have a prompt"));
            }
            Attribute::Type(_) | Attribute::Prompt => {
                let is_repeated = self.parser.model[node].prompt.is_some();
                self.prompt_text(node)?;
                let mut condition = self.trailing_condition()?;
                let model = &mut self.parser.model;
                let written = &mut self.parser.draft.nodes[node.index()];
                if is_repeated && model.dialect.syntax.repeated_prompts_add_up {
                    // Kept flat, so that many prompts make no deep expression.
                    let mut terms = match model.exprs[written.prompt_condition] {
                        Expr::Or(list) => model.exprs.operands(list).to_vec(),
                        _ => vec![written.prompt_condition],
                    };
                    terms.push(condition);
                    condition = model.exprs.any(&terms);
                }
                written.prompt_condition = condition;
                if is_repeated {
                    self.parser.warn(at, "the entry already has a prompt");
                }
            }
            Attribute::Default(_) => {
                let value = self.value()?;
                let guard = self.guard(node, at)?;
                self.parser.draft.defaults.push((symbol, DefaultValue { value, guard, origin: DefaultOrigin::Own }));
            }
            Attribute::Select | Attribute::Imply => {
                let target = self.symbol_name()?;
                let guard = self.guard(node, at)?;
                let force = Force { by: symbol, is_select: attribute == Attribute::Select, guard };
                self.parser.draft.forces.push((target, force));
            }
            Attribute::Range => {
                let low = self.operand()?;
                let high = self.operand()?;
                let guard = self.guard(node, at)?;
                self.parser.draft.ranges.push((symbol, Range { low, high, guard }));
            }
            Attribute::Optional => {
                if let Role::Choice(choice) = self.parser.model[symbol].role {
                    self.parser.model[choice].optional = !self.parser.model.dialect.syntax.ignores_optional;
                }
            }
            Attribute::Reset => {
                let condition = self.trailing_condition()?;
                let model = &mut self.parser.model;
                if let Role::Choice(choice) = model[symbol].role {
                    model[choice].resets_if.push(condition);
                }
            }
            Attribute::Set => self.set_attribute(node, at)?,
            Attribute::Warning => self.warning_attribute(symbol)?,
            Attribute::Modules => self.mark_modules(symbol, at)?,
            Attribute::Transitional => {
                let symbol = &mut self.parser.model[symbol];
                (symbol.transitional, symbol.never_written) = (true, true);
            }
            Attribute::Option => self.options(symbol, node, at)?,
            Attribute::Depends | Attribute::Requires | Attribute::Visible | Attribute::Help => {}
        }
        self.end_of_line()
    }

    pub(super) fn guard(&mut self, node: NodeId, at: Location) -> Parsed<Guard> {
        self.trailing_condition().map(|written| Guard { node, at, written, active: written })
    }

    fn set_kind(&mut self, symbol: SymbolId, kind: Kind, at: Location) {
        let known = self.parser.model[symbol].kind;
        if known == Kind::Unknown {
            self.parser.model[symbol].kind = kind;
        } else if known != kind && self.parser.model.dialect.syntax.last_type_wins {
            self.parser.model[symbol].kind = kind;
            let name = self.parser.model.name(symbol);
            let known = known.as_str();
            let kind = kind.as_str();
            let message = format!("{name} was a {known}, and becomes a {kind}");
            self.parser.warn(at, &message);
        } else if known != kind {
            let name = self.parser.model.name(symbol);
            let known = known.as_str();
            let kind = kind.as_str();
            let message = format!("{name} is already a {known}, so `{kind}` is ignored");
            self.parser.warn(at, &message);
        }
    }

    fn depends(&mut self, wants_on: bool) -> Parsed<()> {
        if wants_on && self.is_keyword("on") {
            self.advance()?;
        } else if wants_on {
            self.require(Spelling::Archaic, "`depends` without `on`")?;
        }
        let mut dependency = self.condition()?;
        if self.is_keyword("if") {
            self.require(Spelling::ConditionalDepends, "`depends on ... if`")?;
        }
        let condition = self.trailing_condition()?;
        if condition != ExprId::ALWAYS {
            let exprs = &mut self.parser.model.exprs;
            let waived = if self.parser.model.dialect.syntax.conditional_depends_is_tristate {
                exprs.add(Expr::Not(condition))
            } else {
                two_valued(exprs, condition, true)
            };
            dependency = exprs.any(&[dependency, waived]);
        }
        self.parser.depends.push(dependency);
        Ok(())
    }

    fn mark_modules(&mut self, symbol: SymbolId, at: Location) -> Parsed<()> {
        match self.parser.model.modules.replace(symbol).filter(|&earlier| earlier != symbol) {
            Some(earlier) => {
                Err(Fault::new(at, format!("{} is already the `modules` symbol", self.parser.model.name(earlier))))
            }
            None => Ok(()),
        }
    }

    fn options(&mut self, symbol: SymbolId, node: NodeId, at: Location) -> Parsed<()> {
        while self.token.kind != TokenKind::EndOfLine {
            match self.token.written {
                b"modules" => self.mark_modules(symbol, at)?,
                b"allnoconfig_y" => self.parser.model[symbol].on_in_allnoconfig = true,
                b"defconfig_list" => {
                    self.parser.model.defconfig_list = Some(symbol);
                    self.parser.model[symbol].never_written = !self.parser.model.dialect.output.writes_defconfig_list;
                }
                b"env" => {
                    self.require(Spelling::OptionEnv, "`option env`")?;
                    self.advance()?;
                    if self.token.kind != TokenKind::Relation(Relation::Equal) {
                        return Err(self.unexpected("`=`"));
                    }
                    self.advance()?;
                    let name = self.quoted("the name of a variable")?;
                    let value = self.parser.variable(&name);
                    self.parser.bind(symbol, value, node, at);
                    continue;
                }
                other => return Err(self.fault(format!("unknown option `{}`", excerpt(other)))),
            }
            self.advance()?;
        }
        Ok(())
    }
}
