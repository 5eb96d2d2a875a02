//! The upgrade report. What needs a person comes first.

use super::page::{Report, Row, Selection, Style, Target, Text, text};
use super::{audit, fix, names};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::text::counted;
use crate::reason::upgrade::{Item, Proposal, Rename, Upgrade};
use crate::reason::why::Hints;

/// How many edits of a plan its line in the menu names.
const MAX_EDITS_NAMED: usize = 4;
/// More new options than this are only counted, by menu.
const MAX_NEW_LISTED: usize = 1000;

/// How the things that a person can accept are shown.
#[derive(Clone, Copy)]
pub enum Offers<'a> {
    /// With the command that does it. The renames have been carried.
    Commands,
    /// As boxes, which are ticked if this config has accepted them.
    Checkboxes(&'a Config),
}

/// "2 build problems, 1 renamed, 40 new options".
pub fn summary(proposal: &Proposal) -> Text {
    let mut parts = Vec::new();
    if !proposal.problems.is_empty() {
        parts.push(counted(proposal.problems.len(), "build problem"));
    }
    if let Some(upgrade) = &proposal.upgrade {
        parts.extend(audit::counts(&upgrade.audit));
        if upgrade.audit.raised() > 0 {
            parts.push(format!("{} raised by a select", upgrade.audit.raised()));
        }
        if !upgrade.new.is_empty() {
            parts.push(counted(upgrade.new.len(), "new option"));
        }
    }
    match &proposal.upgrade {
        _ if !parts.is_empty() => parts.join(", ").into(),
        Some(_) => "Every setting was applied, and nothing is new".into(),
        None => "There is no old config to carry over, and no build problem was found".into(),
    }
}

pub fn report(model: &Model, proposal: &Proposal, offers: Offers, hints: &Hints) -> Report {
    let wording = Wording { model, proposal, offers };
    let mut report = Report::default();
    report.add("Will break the build", wording.problems());
    let Some(upgrade) = &proposal.upgrade else { return report };
    let audit = &upgrade.audit;
    let (config, renamed) = match offers {
        Offers::Commands => (upgrade.config(), "Renamed, and carried"),
        Offers::Checkboxes(config) => (config, "Renamed"),
    };
    // In the menu the renames are still to be accepted.
    let mut renames = Report::default();
    let all = wording.all(Item::AllRenames, "Carry", audit.renamed.len());
    renames.add(renamed, all.into_iter().chain(wording.renames(&audit.renamed, Item::Renamed)));
    if let Offers::Checkboxes(_) = offers {
        report.append(std::mem::take(&mut renames));
    }
    report.add("New and off, but part of something that is on", new_parts(upgrade));
    report.add("Perhaps renamed, and not carried", wording.renames(&audit.suggested, Item::Suggested));
    report.add(audit::lost_heading(audit), wording.groups(upgrade, false, hints));
    report.add(audit::RAISED_HEADING, wording.groups(upgrade, true, hints));
    report.append(renames);
    report.add("New, at their defaults", new_options(upgrade, config));
    report
}

struct Wording<'a> {
    model: &'a Model,
    proposal: &'a Proposal,
    offers: Offers<'a>,
}

impl Wording<'_> {
    /// In the menu, a box before the text.
    fn item(&self, item: Item, symbol: Option<SymbolId>, text: Text) -> Row {
        let Offers::Checkboxes(config) = self.offers else { return Row::new(text) };
        let is_accepted = self.proposal.is_accepted(item, config);
        let marker = if is_accepted { Text::span("[*]", Style::Good) } else { "[ ]".into() };
        Row::cells([marker, text]).selecting(Selection::Whole(Target::Item(item, symbol)))
    }

    /// Outside the menu, the command that accepts an item.
    fn command(&self, label: &str, item: Item) -> Option<Row> {
        let command = names::set_command(self.model, &self.proposal.edits(item));
        matches!(self.offers, Offers::Commands).then(|| Row::new(text![label, ": ", command]).indented(2))
    }

    /// In the menu, one box for several items.
    fn all(&self, item: Item, verb: &str, count: usize) -> Option<Row> {
        let is_useful = count > 1 && matches!(self.offers, Offers::Checkboxes(_));
        let label = if count == 2 { format!("{verb} both") } else { format!("{verb} all {count}") };
        is_useful.then(|| self.item(item, None, label.into()))
    }

    fn problems(&self) -> Vec<Row> {
        let problems = &self.proposal.problems;
        let mut rows = Vec::from_iter(self.all(Item::AllProblems, "Fix", problems.len()));
        for (index, problem) in problems.iter().enumerate() {
            let mut text = audit::build_problem(self.model, problem);
            if let Offers::Checkboxes(_) = self.offers {
                text.push(text![". Set it to ", names::value(self.model, problem.symbol, problem.fix.value.as_ref())]);
            }
            rows.push(self.item(Item::Problem(index), Some(problem.symbol), text));
            rows.extend(self.command("To fix", Item::Problem(index)));
        }
        rows
    }

    fn renames(&self, renames: &[Rename], item: fn(usize) -> Item) -> Vec<Row> {
        let mut rows = Vec::new();
        for (index, rename) in renames.iter().enumerate() {
            let evidence: Vec<&str> = rename.evidence.iter().map(|&it| audit::evidence(it)).collect();
            let evidence = Text::span(format!(" ({})", evidence.join(", ")), Style::Faint);
            rows.push(self.item(item(index), Some(rename.symbol), audit::pair(self.model, rename).then(evidence)));
            rows.extend(audit::lowered(self.model, &rename.lowers).map(|row| row.indented(2)));
            if let Item::Suggested(_) = item(index) {
                rows.extend(self.command("To accept", item(index)));
            }
        }
        rows
    }

    fn groups(&self, upgrade: &Upgrade, is_raise: bool, hints: &Hints) -> Vec<Row> {
        let mut rows = Vec::new();
        let groups = upgrade.audit.groups.iter().enumerate();
        for (index, group) in groups.filter(|(_, group)| group.cause.is_raise() == is_raise) {
            rows.extend(audit::group_rows(upgrade.config(), group, hints));
            let Some(plan) = &upgrade.plans[index] else { continue };
            let item = Item::Restore(index);
            rows.push(self.command("To restore", item).unwrap_or_else(|| {
                let text = text!["Restore with ", names::settings(self.model, &plan.edits, MAX_EDITS_NAMED)];
                self.item(item, plan.edits.first().map(|edit| edit.symbol), text).indented(2)
            }));
            let cautions = plan.cautions.iter().map(|caution| Row::new(fix::caution(self.model, caution)));
            rows.extend(
                audit::lowered(self.model, &plan.side_effects).into_iter().chain(cautions).map(|it| it.indented(4)),
            );
        }
        rows
    }
}

fn new_parts(upgrade: &Upgrade) -> Vec<Row> {
    let model = upgrade.config().model();
    let mut rows = Vec::new();
    for new in &upgrade.new_parts {
        let parts = Text::join(new.parts.iter().map(|&part| names::symbol(model, part)), " ");
        let whole = Text::span(model.name(new.whole), Style::Faint);
        rows.push(Row { is_list: true, ..Row::cells([whole, parts]) });
    }
    rows
}

/// `config` gives their values.
fn new_options(upgrade: &Upgrade, config: &Config) -> Vec<Row> {
    let model = config.model();
    let mut rows = Vec::new();
    for (page, symbols) in upgrade.new_by_menu() {
        let title = names::menu(model, page);
        if upgrade.new.len() > MAX_NEW_LISTED {
            rows.push(Row::new(format!("{title}: {}", symbols.len())));
            continue;
        }
        rows.push(Row::new(title));
        let settings = symbols.iter().map(|&symbol| names::setting(model, symbol, config.setting(symbol).as_ref()));
        rows.push(Row::list(settings).indented(2));
    }
    rows
}
