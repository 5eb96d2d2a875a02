//! ESP-IDF's `set` and `set default`, by which a bool gives a value to a string or number.
//!
//! Each becomes a default of its target, ahead of the target's own. An active `set` also hides the target's prompts,
//! which is what makes it win over a user value.

use super::Draft;
use crate::kconfig::diagnostic::Fault;
use crate::kconfig::eval::number;
use crate::kconfig::model::{DefaultOrigin, Expr, Kind, Model};

/// Returns a warning for each that has no effect. Conditions must have been inherited already.
pub fn turn_into_defaults(model: &mut Model, draft: &mut Draft) -> Vec<Fault> {
    let mut defaults = Vec::new();
    let mut warnings = Vec::new();
    for (target, mut default) in std::mem::take(&mut draft.assignments) {
        let guard = &mut default.guard;
        let kind = model[target].kind;
        let (Some(owner), Expr::Symbol(value)) = (model[guard.node].symbol(), model.exprs[default.value]) else {
            continue;
        };
        let problem = match kind {
            _ if model[owner].kind != Kind::Bool => Some("only a bool can have one"),
            _ if !kind.is_text() => Some("its target must be a string or a number"),
            _ if !number::is_valid(&model.dialect, kind, model.raw_name(value)) => Some("its value is not a number"),
            _ => None,
        };
        if let Some(problem) = problem {
            warnings.push(*Fault::new(guard.at, format!("`set` has no effect: {problem}")));
            continue;
        }
        let owner = model.exprs.add(Expr::Symbol(owner));
        guard.written = model.exprs.all(&[owner, guard.written]);
        guard.active = model.exprs.all(&[guard.written, model[guard.node].depends]);
        if default.origin == DefaultOrigin::SetDefault {
            guard.active = model.exprs.all(&[guard.active, model[target].direct]);
        } else {
            let is_free = model.exprs.add(Expr::Not(guard.written));
            for node in &model.definitions[target] {
                let visible = &mut model.nodes[node.index()].visible;
                *visible = model.exprs.all(&[*visible, is_free]);
            }
        }
        defaults.push((target, default));
    }
    defaults.sort_by_key(|(_, default)| default.origin != DefaultOrigin::Set);
    draft.defaults.splice(0..0, defaults);
    warnings
}
