//! Laying fragments over a config.

mod check;
mod requests;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::check::{Check, Miss, MissCause};
pub use self::requests::{Fragment, Override, Place, Request, TIME_LIMIT, Verdict, prerequisites};
use super::effects::{self, Effects};
use super::fix::{Budget, Goal, Plan};
use super::follow_ups::{FollowUp, follow_ups};
use crate::kconfig::eval::{Change, Config, Edit, Value};
use crate::kconfig::files::{Line, Listing, Loaded};
use crate::kconfig::model::{Model, Tri};

pub struct Merged {
    /// The result, and the lines that do not hold in it.
    pub check: Check,
    /// What was added to make lines hold.
    pub plan: Plan,
    /// The plan's edits, from the values that the fragments alone gave.
    pub added: Vec<Change>,
}

/// The files, each over those before it.
pub fn load<'a>(model: &Arc<Model>, mut base: Listing, listings: impl Iterator<Item = &'a Listing>) -> Loaded {
    if model.dialect.output.merges_in_layers {
        // The config goes first and alone, so that its marked defaults follow what the fragments change.
        let layers: Vec<&Listing> = listings.collect();
        return Loaded::in_layers(model.clone(), std::iter::once(&base).chain(layers));
    }
    for listing in listings {
        overlay(model, &mut base, listing);
    }
    Loaded::new(model.clone(), &base)
}

/// What `merge_config.sh` and then `olddefconfig` give. With `resolve`, prerequisites are added.
pub fn merge(model: &Arc<Model>, base: Listing, fragments: &[Fragment], resolve: bool) -> Merged {
    merge_sparing(model, base, fragments, resolve, &[])
}

/// As [`merge`]. The prerequisites leave `spared` alone where they can.
pub fn merge_sparing(
    model: &Arc<Model>,
    base: Listing,
    fragments: &[Fragment],
    resolve: bool,
    spared: &[Goal],
) -> Merged {
    let listings: Vec<Listing> = fragments.iter().map(|fragment| fragment.listing(model)).collect();
    let loaded = load(model, base, listings.iter());
    if !resolve {
        let check = Check::new(loaded.into_unedited(), fragments, &[]);
        return Merged { check, plan: Plan::default(), added: Vec::new() };
    }
    let mut config = loaded.config;
    let (requests, _) = requests::read(model, &listings);
    let goals: Vec<_> = requests.iter().map(Request::goal).collect();
    let (plans, verdicts) = prerequisites(&config, &goals, spared, &Budget::new(TIME_LIMIT));
    let plan = plans.into_iter().next().unwrap_or_default();
    let added = config.as_changes(&plan.edits);
    config.apply(&plan.edits);
    Merged { check: Check::new(config, fragments, &verdicts), plan, added }
}

impl Merged {
    /// The plan's edits that no line asks for.
    fn prerequisites(&self) -> Vec<Edit> {
        let asked: FxHashMap<_, _> = self.check.requests.iter().map(|it| (it.symbol, &it.value)).collect();
        let is_asked = |edit: &Edit| edit.value.is_some() && asked.get(&edit.symbol).copied() == edit.value.as_ref();
        self.plan.edits.iter().filter(|edit| !is_asked(edit)).cloned().collect()
    }

    /// All that has changed since `before`, the config without the fragments. Requests are those of the check.
    pub fn effects(&self, before: &Config) -> Effects {
        let requests = &self.check.requests;
        let line = |it: &Request| Line { number: it.place.line, symbol: it.symbol, value: it.value.clone() };
        let listing = Listing { lines: requests.iter().map(line).collect(), ..Listing::default() };
        // The sort is stable, so a prerequisite comes after a line that it overrules.
        let mut edits = [as_edits(before, &listing), self.prerequisites()].concat();
        edits.sort_by_key(|edit| before.model().edit_order(edit.symbol));
        let mut effects = effects::trace(before, &self.check.config, &self.check.goals(), &edits);
        effects.asked.sort_by_key(|asked| asked.request);
        effects
    }

    pub fn follow_ups(&self, before: &Config, spared: &[Goal]) -> Vec<FollowUp> {
        let named = self.check.requests.iter().map(|request| request.symbol);
        let chosen: FxHashSet<_> = named
            .chain(self.plan.edits.iter().map(|edit| edit.symbol))
            .chain(spared.iter().map(|goal| goal.symbol))
            .collect();
        follow_ups(before, &self.check.config, &self.prerequisites(), |symbol| chosen.contains(&symbol))
    }
}

/// The edits that bring a config that is open to what [`merge`] would make of its file and this fragment.
pub fn as_edits(config: &Config, fragment: &Listing) -> Vec<Edit> {
    let model = config.model();
    let lines = fragment.final_lines(model);
    let picks = lines.iter().filter(|line| line.value.tri() == Tri::Yes);
    let decided: FxHashSet<_> = picks.filter_map(|line| model[line.symbol].member_of).collect();
    let edit = |line: &&Line| {
        let symbol = line.symbol;
        let is_off = line.value == Value::Tri(Tri::No);
        match model[symbol].member_of {
            Some(choice) if is_off && decided.contains(&choice) => None,
            // Such a choice has no way to refuse a member. Without its line, the file would leave it at its default.
            Some(choice) if is_off && model[choice].has_mode && config.tri(symbol) == Tri::Yes => {
                Some(Edit { symbol, value: None })
            }
            _ => Some(Edit { symbol, value: Some(line.value.clone()) }),
        }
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
                let merged = merge(&model, read(base), &[Fragment { name: "f".into(), text: fragment.into() }], false)
                    .check
                    .config;
                let [edited, merged] = [config, merged].map(|it| String::from_utf8(dot_config(&it, None)).unwrap());
                assert_eq!(edited, merged, "{fragment}");
                assert!(edited.contains(expected), "{fragment} gave {edited}");
            }
        }
    }
}
