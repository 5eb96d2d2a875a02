//! Answers that fit on one line.

use super::{cause, toolchain};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{ChoiceId, Expr, ExprId, SymbolId, Tri};
use crate::reason::why::toolchain::VersionMismatch;
use crate::reason::why::{self, Access, Hints, Obstacle, Refusal, Root, Unmet, is_literal};
use crate::report::names;
use crate::report::page::{Text, text};

const MAX_NAMED: usize = 3;

/// "FOO cannot be y: it depends on BAR (n)".
pub fn refusal(config: &Config, refusal: &Refusal) -> Text {
    let model = config.model();
    let name = names::symbol(model, refusal.symbol);
    let wanted = names::value(model, refusal.symbol, Some(&refusal.wanted));
    match &refusal.obstacle {
        Some(it @ Obstacle::OtherPicked(..)) => {
            text![name, " is not ", wanted, ": ", obstacle(config, refusal.symbol, it)]
        }
        Some(it) => text![name, " cannot be ", wanted, ": ", obstacle(config, refusal.symbol, it)],
        None => text![name, " is ", names::current(config, refusal.symbol), ", not ", wanted],
    }
}

/// "FOO cannot be changed: it depends on BAR (n)". `None` if it can be.
pub fn lock(config: &Config, symbol: SymbolId) -> Option<Text> {
    let cause = obstacle(config, symbol, &why::lock(config, symbol)?);
    Some(text![names::symbol(config.model(), symbol), " cannot be changed: ", cause])
}

/// A clause about `symbol`, such as "it is selected by BAR".
pub fn obstacle(config: &Config, symbol: SymbolId, obstacle: &Obstacle) -> Text {
    let model = config.model();
    let choice_name = |choice: &ChoiceId| names::symbol(model, model[*choice].symbol);
    match obstacle {
        Obstacle::Undefined => "it is not defined".into(),
        Obstacle::NotTristate => "it is a bool".into(),
        Obstacle::NoModules => match model.modules {
            Some(modules) => text!["modules need ", names::symbol(model, modules)],
            None => "this tree has no modules".into(),
        },
        Obstacle::Selected(by) => text!["it is selected by ", names::symbols(model, by, MAX_NAMED)],
        Obstacle::Implied(by) => text!["it is implied by ", names::symbols(model, by, MAX_NAMED)],
        Obstacle::NoPrompt => text!["it has no prompt, and its computed value is ", names::current(config, symbol)],
        Obstacle::Transitional => "it is transitional, and only passes an old value on".into(),
        Obstacle::Dependencies(unmet) => text!["it depends on ", terms(config, unmet)],
        Obstacle::HiddenPrompt(unmet) => text!["its prompt needs ", terms(config, unmet)],
        Obstacle::Range => {
            let range = config.range_text(symbol).unwrap_or_default();
            text!["its range is ", range, ", and its value is ", names::current(config, symbol)]
        }
        Obstacle::OtherPicked(choice, picked) => {
            text![names::symbol(model, *picked), " is picked in ", choice_name(choice)]
        }
        Obstacle::Picked(choice) => text!["it is picked in ", choice_name(choice), ", until another member is"],
        Obstacle::ExclusiveChoice(choice) => text![choice_name(choice), " is y, so no member can be m"],
        Obstacle::RequiredChoice => "the choice must have a member".into(),
    }
}

fn terms(config: &Config, unmet: &Unmet) -> Text {
    let term = |&term: &ExprId| {
        let written = names::expression(config.model(), term);
        match (config.model().exprs[term], config.eval(term)) {
            (Expr::IfModules, Tri::No) => "modules (they are off)".into(),
            (Expr::IfModules, _) => "`m` (it can only be a module)".into(),
            (Expr::Or(_), Tri::Module) => text!["(", written, "), which is m and not y"],
            (_, Tri::Module) => text![written, " (which is m and not y)"],
            _ => term_with_value(config, term),
        }
    };
    Text::list(unmet.terms.iter().map(term), MAX_NAMED)
}

/// `NET (n)`, `!SPI (SPI is y)` or `(A || B)`.
pub fn term_with_value(config: &Config, term: ExprId) -> Text {
    let model = config.model();
    let written = names::expression(model, term);
    let operand = |symbol: SymbolId| {
        let is_option = model.is_option(symbol);
        is_option.then(|| text![model.name(symbol), " is ", names::current(config, symbol)])
    };
    let values = match model.exprs[term] {
        Expr::Symbol(symbol) if !is_literal(model, symbol) => Some(config.tri(symbol).into()),
        Expr::Not(inner) => match model.exprs[inner] {
            Expr::Symbol(symbol) => operand(symbol),
            _ => None,
        },
        Expr::Compare(_, left, right) => operand(left).or_else(|| operand(right)),
        Expr::Or(_) => return text!["(", written, ")"],
        Expr::Symbol(_) | Expr::And(_) | Expr::IfModules => None,
    };
    match values {
        Some(values) => text![written, " (", values, ")"],
        None => written,
    }
}

pub fn access(access: Access) -> &'static str {
    match access {
        Access::NoPrompt => "no prompt",
        Access::Hidden => "hidden",
        Access::Locked => "locked",
    }
}

/// A clause such as "NET is n". For a tool, it also says what to do.
pub fn root(config: &Config, root: Root, hints: &Hints) -> Text {
    let model = config.model();
    let name = |symbol| names::symbol(model, symbol);
    let state = |symbol| text![name(symbol), " is ", names::current(config, symbol)];
    let with_advice = |cause: Text, remedy: Option<_>| match remedy {
        Some(remedy) => text![cause, "; ", toolchain::advice(&remedy)],
        None => cause,
    };
    match root {
        Root::Setting(symbol) => match model[symbol].member_of.and_then(|id| Some((id, config.picked(id)?))) {
            Some((choice, picked)) => text![name(picked), " is picked in ", name(model[choice].symbol)],
            None => state(symbol),
        },
        Root::Unselected(symbol) => text![state(symbol), ", and none of the options that could turn it on does"],
        Root::Pinned(symbol) => {
            text!["it needs ", name(symbol), " to change, which must stay ", names::current(config, symbol)]
        }
        Root::Probe(term) => with_advice(
            toolchain::probe_failure(model, term, hints),
            why::toolchain::Remedy::for_probe(model, term, hints),
        ),
        Root::Version(relation, sides) => match VersionMismatch::new(config, relation, sides) {
            Some(mismatch) => with_advice(toolchain::version(&mismatch), mismatch.remedy),
            None => Text::default(),
        },
        Root::Fixed(symbol) if config.tri(symbol).is_on() || model[symbol].kind.is_text() => {
            text![state(symbol), ", and has no prompt to change that"]
        }
        Root::Fixed(symbol) => text![name(symbol), " has no prompt, and nothing in this tree turns it on"],
        Root::Undefined(symbol) => text![name(symbol), " is ", cause::undefined(model.raw_name(symbol), hints)],
        Root::Constant(term) => {
            let place = model.exprs.origin(term).map(|location| names::at(model, location)).unwrap_or_default();
            text!["the condition `", names::expression(model, term), "`", place, " is ", config.eval(term)]
        }
        Root::Range(symbol) => {
            text!["the range of ", name(symbol), " is ", config.range_text(symbol).unwrap_or_default()]
        }
    }
}
