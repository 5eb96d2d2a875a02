//! Laying fragments over a config, and finding each requested line that does not hold.

use std::cell::LazyCell;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::files::{Line, Listing, Loaded, ProblemKind};
use crate::kconfig::model::{Model, Tri};
use crate::kconfig::text::printable;
use crate::reason::fix::{self, Budget, Goal, Outcome, Plan, Want};
use crate::reason::{self, Elsewhere};

/// For [`prerequisites`], which may have to solve several times.
pub const TIME_LIMIT: Duration = fix::TIME_LIMIT.saturating_mul(3);

/// A line that a fragment asks for, and which fragment that is.
pub struct Request {
    pub fragment: usize,
    pub line: Line,
}

impl Request {
    pub fn goal(&self) -> Goal {
        Goal { symbol: self.line.symbol, want: Want::Is(self.line.value.clone()) }
    }
}

/// A line of a fragment that did not hold.
pub struct Miss {
    /// Its place among the fragments.
    pub fragment: usize,
    pub line: usize,
    pub symbol: Option<String>,
    pub cause: String,
    /// It is a valid line for a known symbol, so other edits might make it hold.
    pub is_blocked: bool,
}

pub struct Merged {
    pub config: Config,
    /// The prerequisites that were added.
    pub added: Vec<Change>,
    /// In the order of the fragments' lines.
    pub misses: Vec<Miss>,
    /// Lines that turn off a symbol that the tree lacks. They are as good as true, but may be misspelt.
    pub remarks: Vec<Miss>,
}

/// What `merge_config.sh` and then `olddefconfig` give. With `resolve`, prerequisites are added.
/// `elsewhere` is only called if a fragment names an unknown symbol.
pub fn merge(
    model: &Arc<Model>,
    mut base: Listing,
    fragments: &[Listing],
    resolve: bool,
    elsewhere: impl FnOnce() -> Elsewhere,
) -> Merged {
    let hints = LazyCell::new(|| reason::Hints::from(elsewhere()));
    let unknown_names = reason::UnknownNames::new(model);
    let (mut misses, mut remarks) = (Vec::new(), Vec::new());
    for (fragment, listing) in fragments.iter().enumerate() {
        for problem in &listing.problems {
            let miss = |symbol, cause| Miss { fragment, line: problem.line, symbol, cause, is_blocked: false };
            match &problem.kind {
                ProblemKind::Repeated => {}
                ProblemKind::Unknown { value, .. } if value == b"n" => {
                    remarks.push(miss(None, problem.message.clone()))
                }
                ProblemKind::Unknown { name, .. } => {
                    misses.push(miss(Some(printable(name).into_owned()), unknown_names.describe(name, &hints)));
                }
                ProblemKind::Malformed => misses.push(miss(None, problem.message.clone())),
            }
        }
    }
    let requests = requests(model, fragments);

    let loaded = if model.dialect.output.merges_in_layers {
        // The config goes first and alone, so that its marked defaults follow what the fragments change.
        Loaded::in_layers(model.clone(), std::iter::once(&base).chain(fragments))
    } else {
        fragments.iter().for_each(|listing| overlay(model, &mut base, listing));
        Loaded::new(model.clone(), &base)
    };
    let (mut config, mut added) = (if resolve { loaded.config } else { loaded.into_unedited() }, Vec::new());
    let mut verdicts = vec![""; requests.len()];
    if resolve {
        let goals: Vec<Goal> = requests.iter().map(Request::goal).collect();
        let plans;
        (plans, verdicts) = prerequisites(&config, &goals, &Budget::new(TIME_LIMIT));
        let edits = plans.into_iter().next().unwrap_or_default().edits;
        added = config.as_changes(&edits);
        config.apply(&edits);
    }
    for (request, verdict) in requests.iter().zip(verdicts).filter(|(request, _)| !request.goal().holds(&config)) {
        let Line { number, symbol, value } = &request.line;
        let cause = format!("{}{verdict}", reason::refusal(&config, *symbol, value));
        let symbol = Some(model.name(*symbol).into());
        misses.push(Miss { fragment: request.fragment, line: *number, symbol, cause, is_blocked: true });
    }
    misses.sort_by_key(|miss| (miss.fragment, miss.line));
    Merged { config, added, misses, remarks }
}

/// The edits that bring a config that is open to what [`merge`] would make of its file and this fragment.
pub fn as_edits(config: &Config, fragment: &Listing) -> Vec<Edit> {
    let (model, lines) = (config.model(), fragment.final_lines(config.model()));
    let picks = lines.iter().filter(|line| line.value.tri() == Tri::Yes);
    let decided: FxHashSet<_> = picks.filter_map(|line| model[line.symbol].member_of).collect();
    let edit = |&&Line { symbol, ref value, .. }: &&Line| match model[symbol].member_of {
        Some(choice) if value.tri() == Tri::No && decided.contains(&choice) => None,
        // Such a choice has no way to refuse a member. Without its line, the file would leave it at its default.
        Some(choice) if value.tri() == Tri::No && model[choice].has_mode && config.tri(symbol) == Tri::Yes => {
            Some(Edit { symbol, value: None })
        }
        _ => Some(Edit { symbol, value: Some(value.clone()) }),
    };
    let cleared = fragment.cleared.iter().map(|&symbol| Edit { symbol, value: None });
    let mut edits: Vec<Edit> = cleared.chain(lines.iter().filter_map(edit)).collect();
    // Resetting a member resets its whole choice, which must not undo the other lines.
    edits.sort_by_key(|edit| edit.value.is_some());
    edits
}

/// As `merge_config.sh` does it: the fragment's lines go last, and earlier lines for the same symbols go.
fn overlay(model: &Model, merged: &mut Listing, fragment: &Listing) {
    let mut replaced: FxHashSet<_> =
        fragment.lines.iter().map(|line| line.symbol).chain(fragment.cleared.iter().copied()).collect();
    if model.dialect.output.first_assignment_wins {
        let picks = fragment.lines.iter().filter(|line| line.value.tri() == Tri::Yes);
        replaced.extend(picks.filter_map(|line| model.choice_of(line.symbol)).flat_map(|choice| &choice.members));
    }
    merged.lines.retain(|line| !replaced.contains(&line.symbol));
    merged.lines.extend(fragment.lines.iter().cloned());
}

/// The fragments' lines, without those that a later line overrides, or replaces as the pick of a choice.
pub fn requests<'a>(model: &Model, fragments: impl IntoIterator<Item = &'a Listing>) -> Vec<Request> {
    let mut requests = Vec::new();
    for (fragment, listing) in fragments.into_iter().enumerate() {
        requests.extend(listing.final_lines(model).into_iter().map(|line| Request { fragment, line: line.clone() }));
    }
    let (mut named, mut decided) = (FxHashSet::default(), FxHashSet::default());
    requests.reverse();
    requests.retain(|Request { line, .. }| {
        let choice = model[line.symbol].member_of.filter(|_| line.value.tri() == Tri::Yes);
        named.insert(line.symbol) && choice.is_none_or(|choice| decided.insert(choice))
    });
    requests.reverse();
    requests
}

/// The plans that make as many of the goals hold as can, best first. With them, for each goal, the words that say why
/// it was given up, which are empty if it was not.
pub fn prerequisites(config: &Config, goals: &[Goal], budget: &Budget) -> (Vec<Plan>, Vec<&'static str>) {
    let mut verdicts = vec![""; goals.len()];
    loop {
        let is_pursued = |(_, verdict): &(&Goal, &&str)| verdict.is_empty();
        let pursued: Vec<Goal> = goals.iter().zip(&verdicts).filter(is_pursued).map(|(goal, _)| goal.clone()).collect();
        match fix::solve(config, &pursued, budget) {
            Outcome::Plans(plans) => return (plans, verdicts),
            Outcome::Impossible(conflict) => {
                // Of lines that exclude each other, keep what holds already, and otherwise the later.
                let loser = conflict.iter().find(|goal| !goal.holds(config)).or(conflict.first());
                let Some(position) = goals.iter().position(|goal| Some(goal) == loser) else {
                    return (Vec::new(), verdicts);
                };
                verdicts[position] = if conflict.len() > 1 {
                    " (impossible together with other lines)"
                } else {
                    " (impossible by any edits)"
                };
            }
            Outcome::GaveUp => {
                verdicts
                    .iter_mut()
                    .filter(|verdict| verdict.is_empty())
                    .for_each(|verdict| *verdict = " (gave up at the time limit)");
                return (Vec::new(), verdicts);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::files::dot_config;
    use crate::kconfig::testing::{dialects, model_in};

    #[test]
    fn a_fragment_as_edits_gives_the_file_that_merging_does() {
        let kconfig = "config SIZE;int \"s\";default 4;config EXTRA;bool \"e\";\
            choice;prompt \"c\";config A;bool \"a\";config B;bool \"b\";config C;bool \"c\";endchoice";
        let base = "CONFIG_SIZE=9\n# CONFIG_A is not set\nCONFIG_B=y\n# CONFIG_C is not set\n";
        for dialect in dialects() {
            let model = model_in(dialect, &kconfig.replace(';', "\n"));
            let read = |text: &str| Listing::read(&model, text.as_bytes()).unwrap();
            for (fragment, expected) in [
                ("# CONFIG_SIZE is not set\n", "CONFIG_SIZE=4"),
                ("# CONFIG_B is not set\n", "CONFIG_A=y"),
                ("# CONFIG_C is not set\nCONFIG_EXTRA=y\n", "CONFIG_B=y"),
                ("CONFIG_C=y\n# CONFIG_B is not set\n", "CONFIG_C=y"),
            ] {
                let mut config = Loaded::new(model.clone(), &read(base)).config;
                config.apply(&as_edits(&config, &read(fragment)));
                let merged = merge(&model, read(base), &[read(fragment)], false, Elsewhere::default).config;
                let [edited, merged] = [config, merged].map(|it| String::from_utf8(dot_config(&it, None)).unwrap());
                assert_eq!(edited, merged, "{fragment}");
                assert!(edited.contains(expected), "{fragment} gave {edited}");
            }
        }
    }
}
