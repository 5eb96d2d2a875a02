//! The settings that do not hold in the new tree, grouped by root cause.

use rustc_hash::{FxHashMap, FxHashSet};

use super::old_file::OldFile;
use crate::kconfig::eval::{Change, Config, Edit, Value};
use crate::kconfig::files::{Listing, ProblemKind, unquote};
use crate::kconfig::model::{Expr, Kind, SymbolId, Tri};
use crate::kconfig::text::excerpt;
use crate::reason::audit::audit;
use crate::reason::conventions;
use crate::reason::fix::{Budget, Caution, Goal, Plan, Want, solve_many};
use crate::reason::phrase::{Phrase, current, link, links};
use crate::reason::why::{Hints, Root, RootFinder, active_forces, obstacle, owners, undefined};

/// Planning takes time for each group, and nobody reads further than this.
const MOST_GROUPS_PLANNED: usize = 25;
/// Of losses that cause each other. It ends a loop.
const LONGEST_CHAIN: usize = 16;

#[derive(Debug, Clone)]
pub struct Loss {
    pub line: usize,
    /// Empty for a line that names nothing.
    pub name: Vec<u8>,
    /// The option of that name in the new tree.
    pub symbol: Option<SymbolId>,
    pub old: Vec<u8>,
    /// What would restore it.
    pub goal: Option<Goal>,
}

/// The most important first.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum LossCause {
    /// A probe of a tool blocks it.
    Tool(Root),
    /// It has no prompt any more.
    NoPrompt(SymbolId),
    Dependency(Root),
    /// Its old value does not suit its type.
    Type(SymbolId),
    /// The line is not a setting in any tree. Holds the message that says so.
    Unreadable(String),
    Removed,
    /// It is higher than it was, because these options select it.
    Selected(Vec<SymbolId>),
}

#[derive(Debug, Clone)]
pub struct LossGroup {
    pub cause: LossCause,
    pub losses: Vec<Loss>,
    /// Restores some or all of them, also once the new config has been saved, and turns off nothing else that the
    /// old file had on.
    pub plan: Option<Plan>,
}

impl LossCause {
    /// Its name in JSON, and its rank.
    fn key(&self) -> (&'static str, u8) {
        match self {
            Self::Tool(_) => ("tool", 0),
            Self::NoPrompt(_) => ("no-prompt", 1),
            Self::Dependency(Root::Range(_)) => ("range", 3),
            Self::Dependency(_) => ("dependency", 2),
            Self::Type(_) => ("type", 3),
            Self::Unreadable(_) => ("unreadable", 4),
            Self::Removed => ("removed", 5),
            Self::Selected(_) => ("selected", 6),
        }
    }

    pub fn as_str(&self) -> &'static str {
        self.key().0
    }

    /// A clause such as "a missing tool: pahole 1.16 or later is needed, but pahole was not found".
    pub fn describe(&self, config: &Config, hints: &Hints) -> Phrase {
        let model = config.model();
        match self {
            Self::Tool(root) => format!("a missing tool: {}", root.describe(config, hints).markup()),
            Self::NoPrompt(symbol) => match owners(&model.forced_by[*symbol]) {
                selectors if selectors.is_empty() => "no longer settable directly: it has no prompt".into(),
                mut selectors => {
                    selectors.dedup();
                    format!(
                        "no longer settable directly: it has no prompt, and is selected by {}",
                        links(model, &selectors, 3)
                    )
                }
            },
            Self::Dependency(root @ Root::Range(_)) => {
                format!("out of range: {}", root.describe(config, hints).markup())
            }
            Self::Dependency(root) => format!("an unmet dependency: {}", root.describe(config, hints).markup()),
            Self::Type(symbol) => {
                format!("another type: {} is now {}", link(model, *symbol), model[*symbol].kind.as_str())
            }
            Self::Unreadable(message) => message.clone(),
            Self::Removed => "removed from the tree".into(),
            Self::Selected(selectors) => format!("now selected by {}", links(model, selectors, 3)),
        }
        .into()
    }
}

impl LossGroup {
    /// The cause, as the start of a sentence.
    pub fn heading(&self, config: &Config, hints: &Hints) -> Phrase {
        let mut text = self.cause.describe(config, hints).markup().to_owned();
        text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        text.into()
    }
}

impl Loss {
    /// `NAME=old`, with the new value unless that is off.
    pub fn setting(&self, config: &Config) -> Phrase {
        let (model, old) = (config.model(), excerpt(&self.old));
        match self.symbol {
            None if self.name.is_empty() => self.subject(),
            None => format!("{}={old}", self.subject()),
            Some(symbol) => match config.setting(symbol) {
                None | Some(Value::Tri(Tri::No)) => format!("{}={old}", link(model, symbol)),
                Some(_) => format!("{}={old} (now {})", link(model, symbol), current(config, symbol)),
            },
        }
        .into()
    }

    /// As [`LossCause::describe`], with what is particular to this setting.
    pub fn describe(&self, cause: &LossCause, config: &Config, hints: &Hints) -> Phrase {
        match cause {
            LossCause::Removed if hints.elsewhere.contains_key(&self.name) => {
                format!("removed from this architecture, and {}", undefined(&self.name, hints)).into()
            }
            LossCause::Dependency(root) | LossCause::Tool(root) if !matches!(root, Root::Range(_)) => {
                // Of several prompts, the nearest need not be the one that the root cause hides.
                let goal = self.goal.as_ref().filter(|goal| config.model().prompt_nodes(goal.symbol).count() == 1);
                let direct = goal.map(|goal| format!(" ({})", obstacle(config, goal.symbol, &goal.value(config))));
                format!("{}{}", cause.describe(config, hints).markup(), direct.unwrap_or_default()).into()
            }
            _ => cause.describe(config, hints),
        }
    }

    /// Its name, or else its line.
    pub fn subject(&self) -> String {
        if self.name.is_empty() { format!("line {}", self.line) } else { excerpt(&self.name) }
    }
}

/// Every line of `listing` that does not hold in `config`, and every unknown name that was set, with its cause.
pub(super) fn find_losses(config: &Config, listing: &Listing, file: &OldFile) -> Vec<(LossCause, Loss)> {
    let model = config.model();
    let mut roots = RootFinder::new(config, []);
    let mut found = Vec::new();
    let of_option = |line, symbol, old: &[u8], wanted: Option<Value>| Loss {
        line,
        name: model.raw_name(symbol).to_vec(),
        symbol: Some(symbol),
        old: old.to_vec(),
        goal: wanted.map(|value| Goal { symbol, want: Want::Is(value) }),
    };
    for finding in audit(config, listing) {
        let Some((symbol, asked)) = finding.asked else { continue };
        let cause = match roots.of_value(symbol, &asked) {
            _ if asked.tri() < config.tri(symbol) => match owners(&active_forces(config, symbol, true, asked.tri())) {
                selectors if selectors.is_empty() => continue,
                selectors => LossCause::Selected(selectors),
            },
            // An empty string that is left out now said nothing.
            _ if asked.as_bytes().is_empty() && config.setting(symbol).is_none() => continue,
            _ if model.prompt_node(symbol).is_none() => LossCause::NoPrompt(symbol),
            root if root.is_tool() => LossCause::Tool(root),
            root => LossCause::Dependency(root),
        };
        found.push((cause, of_option(finding.line, symbol, asked.as_bytes(), Some(asked.clone()))));
    }
    for problem in listing.problems.iter().filter(|problem| problem.kind == ProblemKind::Malformed) {
        let is_of_some_type =
            |value: &[u8]| matches!(value, [b'y' | b'm'] | [b'"', .., b'"'] | [b'-' | b'0'..=b'9', ..]);
        found.push(match file.assignment(config, problem.line).filter(|(_, value)| is_of_some_type(value)) {
            Some((symbol, b"m")) if model[symbol].kind == Kind::Bool && config.tri(symbol).is_on() => continue,
            Some((symbol, b"0")) if model[symbol].kind.is_logic() && !config.tri(symbol).is_on() => continue,
            Some((symbol, value)) => {
                let built_in = (value == b"m" && model[symbol].kind == Kind::Bool).then_some(Value::Tri(Tri::Yes));
                (LossCause::Type(symbol), of_option(problem.line, symbol, value, built_in))
            }
            None => {
                let loss = Loss { line: problem.line, name: Vec::new(), symbol: None, old: Vec::new(), goal: None };
                (LossCause::Unreadable(problem.message.clone()), loss)
            }
        });
    }
    for line in file.unknown.iter().filter(|line| !line.is_off()) {
        let old = unquote(&line.value, model.dialect.output.raw_strings).unwrap_or_else(|| line.value.clone());
        found.push((
            LossCause::Removed,
            Loss { line: line.number, name: line.name.clone(), symbol: None, old, goal: None },
        ));
    }
    found
}

/// The most important group first, and of equal ones the larger.
pub(super) fn group(config: &Config, mut losses: Vec<(LossCause, Loss)>, budget: &Budget) -> Vec<LossGroup> {
    losses.sort_by_key(|(_, loss)| loss.line);
    let (mut groups, mut positions): (Vec<LossGroup>, _) = (Vec::new(), FxHashMap::default());
    // What only follows from another loss belongs with that one.
    let causes: FxHashMap<SymbolId, LossCause> =
        losses.iter().filter_map(|(cause, loss)| Some((loss.symbol?, cause.clone()))).collect();
    for (cause, loss) in losses {
        let earlier = |cause: &&LossCause| match cause {
            LossCause::Dependency(Root::Setting(symbol)) => causes.get(symbol),
            LossCause::Selected(selectors) if selectors.len() == 1 => causes.get(&selectors[0]),
            _ => None,
        };
        let cause = std::iter::successors(Some(&cause), earlier).take(LONGEST_CHAIN).last().unwrap_or(&cause).clone();
        let position = *positions.entry(cause.clone()).or_insert(groups.len());
        if position == groups.len() {
            groups.push(LossGroup { cause, losses: Vec::new(), plan: None });
        }
        groups[position].losses.push(loss);
    }
    groups.sort_by_key(|group| (group.cause.key().1, std::cmp::Reverse(group.losses.len())));
    let may_have_plan = |group: &&mut LossGroup| {
        matches!(group.cause, LossCause::NoPrompt(_) | LossCause::Dependency(Root::Setting(_)) | LossCause::Type(_))
    };
    for group in groups.iter_mut().filter(may_have_plan).take(MOST_GROUPS_PLANNED) {
        group.plan = restoring_plan(config, &group.losses, budget);
    }
    groups
}

fn restoring_plan(config: &Config, losses: &[Loss], budget: &Budget) -> Option<Plan> {
    let model = config.model();
    // A string or number that had its default is no reason to turn on the feature that it belongs to.
    let is_default = |goal: &Goal| {
        let default = model.defaults[goal.symbol].iter().find(|it| config.eval(it.guard.written).is_on());
        matches!((&goal.want, default.map(|it| model.exprs[it.value])),
            (Want::Is(Value::Text(text)), Some(Expr::Symbol(source))) if **text == *config.text(source))
    };
    let goals: Vec<Goal> =
        losses.iter().filter_map(|loss| loss.goal.clone()).filter(|goal| !is_default(goal)).collect();
    let partial = solve_many(config, &goals, &conventions::build_test_switches(model), budget);
    let takes_away = |change: &Change| change.is_loss(model) && config.user_value(change.symbol) == change.old;
    let is_harmful = partial.result.changes_since(config).iter().any(takes_away)
        || partial.plan.cautions.iter().any(|caution| matches!(caution, Caution::Unrelated { .. }));
    let (mut plan, result) = (partial.plan, partial.result);
    if is_harmful || plan.edits.is_empty() {
        return None;
    }
    // The old values of hidden options come back by themselves here, but a saved file no longer has them.
    let edited: FxHashSet<SymbolId> = plan.edits.iter().map(|edit| edit.symbol).collect();
    let comes_back = |&it: &SymbolId| {
        result.state(it).visible > config.state(it).visible
            && result.is_changeable(it)
            && (model[it].member_of.is_none() || result.tri(it).is_on())
            && (result.value(it) != result.default_value(it)
                || result.tri(it) > config.tri(it) && config.is_changeable(it))
    };
    let returning = model.options().filter(comes_back).filter(|it| !edited.contains(it));
    plan.edits.extend(returning.map(|symbol| Edit { symbol, value: Some(result.value(symbol)) }));
    plan.edits.sort_by_key(|edit| model.edit_order(edit.symbol));
    Some(plan)
}
