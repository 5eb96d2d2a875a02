//! The nearest thing that keeps an option from a value.

use super::cause::{ForceKind, active_forces, owners};
use super::terms::{failing_terms, is_choice_mode, nearest_prompt};
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{ChoiceId, ExprId, Kind, Model, NodeId, Role, SymbolId, Tri};
use crate::reason::bound::Bound;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Obstacle {
    Undefined,
    /// m was asked of a bool.
    NotTristate,
    /// m was asked while modules are off.
    NoModules,
    /// These options select it above the wanted value, the strongest first.
    Selected(Vec<SymbolId>),
    /// These options imply y, which in this dialect rules out m.
    Implied(Vec<SymbolId>),
    NoPrompt,
    Transitional,
    Dependencies(Unmet),
    /// Its dependencies are met, and the conditions of its prompt are not.
    HiddenPrompt(Unmet),
    Range,
    /// It is a member of the choice, and this other member is picked.
    OtherPicked(ChoiceId, SymbolId),
    /// It is the picked member, and only picking another turns it off.
    Picked(ChoiceId),
    /// It is a member of a choice that is y, where no member can be m.
    ExclusiveChoice(ChoiceId),
    /// It is the mode of a choice that is not optional.
    RequiredChoice,
}

/// Conditions that fail now.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unmet {
    pub terms: Vec<ExprId>,
    /// What each would have to meet.
    pub bound: Bound,
}

impl Unmet {
    pub fn mentions(&self, model: &Model, symbol: SymbolId) -> bool {
        let mut is_mentioned = false;
        for &term in &self.terms {
            model.for_each_symbol_in(term, |read| is_mentioned |= read == symbol);
        }
        is_mentioned
    }
}

/// A value that an option does not have.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal {
    pub symbol: SymbolId,
    pub wanted: Value,
    /// `None` if nothing is in the way now, as when a later line replaced the value.
    pub obstacle: Option<Obstacle>,
}

impl Refusal {
    pub fn new(config: &Config, symbol: SymbolId, wanted: &Value) -> Self {
        Self { symbol, wanted: wanted.clone(), obstacle: obstacle(config, symbol, wanted) }
    }
}

/// A refusal for each of the edits whose value `config` does not have.
pub fn unapplied_edits(config: &Config, edits: &[Edit]) -> Vec<Refusal> {
    let mut refusals = Vec::new();
    for edit in edits {
        if let Some(wanted) = &edit.value
            && *wanted != config.value(edit.symbol)
        {
            refusals.push(Refusal::new(config, edit.symbol, wanted));
        }
    }
    refusals
}

/// `None` if the option has the value, or setting it would give it that.
pub fn obstacle(config: &Config, symbol: SymbolId, wanted: &Value) -> Option<Obstacle> {
    match wanted {
        _ if config.model()[symbol].kind == Kind::Unknown => Some(Obstacle::Undefined),
        _ if config.setting(symbol).as_ref() == Some(wanted) => None,
        Value::Tri(level) => obstacle_to_level(config, symbol, *level),
        Value::Text(text) => {
            prompt_obstacle(config, symbol, Bound::ON).or_else(|| config.clamped(symbol, text).map(|_| Obstacle::Range))
        }
    }
}

/// Why the option cannot be changed at all. `None` if it can.
pub fn lock(config: &Config, symbol: SymbolId) -> Option<Obstacle> {
    if config.is_changeable(symbol) {
        None
    } else if config.model()[symbol].kind.is_text() {
        prompt_obstacle(config, symbol, Bound::ON)
    } else if config.tri(symbol).is_on() {
        obstacle_to_level(config, symbol, Tri::No)
    } else {
        obstacle_to_level(config, symbol, Tri::Module.promoted_if(config.is_two_valued(symbol)))
    }
}

fn obstacle_to_level(config: &Config, symbol: SymbolId, level: Tri) -> Option<Obstacle> {
    let model = config.model();
    let state = config.state(symbol);
    let choice = model[symbol].member_of;
    if level == Tri::Module && model[symbol].kind == Kind::Bool {
        return Some(Obstacle::NotTristate);
    }
    if level == Tri::Module && !config.has_modules() && (state.visible.is_on() || state.value.is_on()) {
        return Some(Obstacle::NoModules);
    }
    if let Some(choice) = choice
        && state.visible == Tri::Yes
    {
        return match level {
            Tri::No => Some(Obstacle::Picked(choice)),
            Tri::Module => Some(Obstacle::ExclusiveChoice(choice)),
            Tri::Yes => config.picked(choice).map(|picked| Obstacle::OtherPicked(choice, picked)),
        };
    }
    if config.allowed(symbol).contains(&level) {
        return None;
    }
    if level < state.floor && level < state.value {
        return Some(match model[symbol].role {
            Role::Choice(_) => Obstacle::RequiredChoice,
            _ => Obstacle::Selected(owners(&active_forces(config, symbol, ForceKind::Select, level))),
        });
    }

    // To be lowered, an option must be visible above what its selects give it.
    let above_floor = if state.floor.is_on() && level < state.value { Tri::Yes } else { Tri::Module };
    let bound = Bound::AtLeast(level.max(above_floor)).for_conditions(config.is_two_valued(symbol));
    if let Some(obstacle) = prompt_obstacle(config, symbol, bound) {
        return Some(obstacle);
    }
    let terms = failing_terms(config, model[symbol].direct, bound);
    if !terms.is_empty() {
        return Some(Obstacle::Dependencies(Unmet { terms, bound }));
    }
    if level == Tri::Module && state.implied == Tri::Yes {
        return Some(Obstacle::Implied(owners(&active_forces(config, symbol, ForceKind::Imply, Tri::Module))));
    }
    choice.filter(|&choice| config.tri(model[choice].symbol) == Tri::Yes).map(Obstacle::ExclusiveChoice)
}

/// Why none of the option's prompts meets the bound.
fn prompt_obstacle(config: &Config, symbol: SymbolId, bound: Bound) -> Option<Obstacle> {
    let model = config.model();
    if model[symbol].transitional {
        return Some(Obstacle::Transitional);
    }
    let Some(node) = nearest_prompt(config, symbol, bound) else { return Some(Obstacle::NoPrompt) };
    let written = model.conjuncts(model[node].depends);
    let is_dependency = |term: &ExprId| written.contains(term) || is_choice_mode(model, *term);
    let failing = failing_terms(config, model[node].visible, bound);
    let (dependencies, others): (Vec<ExprId>, Vec<ExprId>) = failing.into_iter().partition(is_dependency);
    if !dependencies.is_empty() {
        Some(Obstacle::Dependencies(Unmet { terms: dependencies, bound }))
    } else if !others.is_empty() {
        Some(Obstacle::HiddenPrompt(Unmet { terms: others, bound }))
    } else {
        None
    }
}

/// Why an entry of the menu cannot be changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    NoPrompt,
    Hidden,
    Locked,
}

/// `None` if the entry can be changed or opened.
pub fn access(config: &Config, node: NodeId) -> Option<Access> {
    let entry = &config.model()[node];
    let option = entry.symbol().filter(|&symbol| config.model().is_option(symbol));
    if entry.prompt.is_none() {
        Some(Access::NoPrompt)
    } else if option.is_some_and(|symbol| config.is_changeable(symbol)) {
        None
    } else if !config.shows_prompt(node) {
        Some(Access::Hidden)
    } else {
        option.map(|_| Access::Locked)
    }
}
