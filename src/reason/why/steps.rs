//! The lines of an explanation, as data.

use super::hints::Lookups;
use super::obstacle::Refusal;
use super::toolchain::VersionMismatch;
use crate::kconfig::eval::Value;
use crate::kconfig::model::{DefaultValue, ExprId, Force, Kind, Model, Relation, SymbolId, Tri};
use crate::reason::bound::Bound;

/// A line of an explanation. It gives a reason for the nearest line above that is less deep.
#[derive(Debug, Clone)]
pub struct Step {
    pub depth: usize,
    pub reason: Reason,
}

#[derive(Debug, Clone)]
pub enum Reason {
    /// The symbol's value, and its [`Cause`](super::Cause).
    Value(SymbolId),
    /// That value is the answer of this probe.
    ProbedValue(ExprId),
    /// The line at this place asks for a value that the option cannot have.
    OverriddenLine(String, Refusal),
    Freedom(SymbolId, Freedom),
    /// The steps below say why the option cannot have this value.
    CannotBe(SymbolId, Value),
    /// A refusal that has no deeper cause.
    Refused(Refusal),
    /// The steps below are the unmet dependencies of an option that a select would turn on.
    WouldSelect(SymbolId),
    /// A condition that does not meet its bound.
    Unmet {
        need: Need,
        term: ExprId,
        bound: Bound,
        detail: Detail,
    },
    /// More operands that fail as those above do.
    MoreOperands(Vec<ExprId>),
    /// A select or imply that keeps the option above on, and how its owner stands.
    Forced(Force, Standing),
    /// More of those, which are not followed.
    MoreForces(Vec<Force>),
    /// An option that would turn the symbol on, and is too low itself.
    IdleSelector(SymbolId, Standing),
    /// It has no prompt, so only its defaults and selects can turn it on.
    NoPrompt(SymbolId),
    /// A default with too low a value applies.
    DefaultApplies(DefaultValue),
    /// It cannot be set, and this default keeps it on.
    FollowsDefault(SymbolId, DefaultValue),
    /// It is a string or number, which never counts as on.
    NotLogic,
    ProbeFailure(ExprId),
    ProbeCommand(ExprId),
}

/// What the user can do with an option. For the `Cannot` kinds, the steps below say why.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Freedom {
    /// A string, number or choice whose prompt is shown.
    CanBeEdited,
    CanBe(Vec<Tri>),
    CanBePicked,
    IsPicked,
    HasNoPrompt,
    CannotBeEdited,
    CannotBeOn,
    CannotBeYes,
    CannotBeOff,
    /// It is selected past its dependencies, which the steps below name.
    HasUnmetDependencies,
}

/// What a condition is needed for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Dependency,
    Prompt,
    /// For a default to turn the option on.
    Default,
    /// For a default to stop keeping the option on.
    NoDefault,
    /// For this option's select to apply.
    Select(SymbolId),
    /// It is an operand of the condition above.
    Operand,
}

/// Why a condition fails.
#[derive(Debug, Clone)]
pub enum Detail {
    Probe,
    /// It is `m`, and this symbol, which enables modules, is off.
    Modules(SymbolId, Standing),
    /// It is `m`, which is never y.
    ModuleOnly,
    Constant,
    Symbol(SymbolId, Standing),
    /// This comparison would have to hold.
    Comparison(Relation, [SymbolId; 2], Mismatch),
    /// Each of the steps below is needed.
    AllOf,
    /// Any one of the steps below would do.
    OneOf,
}

/// Why a comparison fails.
#[derive(Debug, Clone)]
pub enum Mismatch {
    /// This bool or tristate would need another value.
    Symbol(SymbolId, Standing),
    /// No value makes it hold.
    Never,
    Version(VersionMismatch),
    /// The steps below give the values of its operands.
    Operands,
}

/// How a symbol stands that does not have the value that is needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Undefined,
    /// Its choice decides.
    Member,
    /// The user can give it the value.
    Changeable,
    ExplainedAbove,
    ExplainedBelow,
    /// The explanation is long enough already.
    NotFollowed,
}

impl Step {
    pub fn lookups(&self, model: &Model) -> Lookups {
        let symbol = match &self.reason {
            Reason::ProbeFailure(term) => return Lookups::for_probe(*term),
            Reason::Value(symbol) | Reason::Unmet { detail: Detail::Symbol(symbol, _), .. } => *symbol,
            _ => return Lookups::default(),
        };
        if model[symbol].kind == Kind::Unknown { Lookups::for_undefined_name() } else { Lookups::default() }
    }
}
