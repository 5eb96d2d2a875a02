//! The upgrade report: what carrying the opened file to this release needs from a person.

use super::section;
use crate::app::settings::theme::Part;
use crate::app::views::prose::{Links, Paragraph, Target};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::counted;
use crate::reason::upgrade::{Rename, Upgrade};
use crate::reason::{BuildProblem, Hints, current, link, settings, shown};

/// How many edits of a plan its line names.
const MOST_EDITS_NAMED: usize = 4;

/// What can be accepted and undone. A number is a position in one of the report's lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    AllProblems,
    Problem(usize),
    AllRenames,
    Renamed(usize),
    Suggested(usize),
    Restore(usize),
}

pub struct Report {
    /// `None` if no config file was opened.
    pub upgrade: Option<Upgrade>,
    /// Each with the edit that takes its fix back.
    pub problems: Vec<(BuildProblem, Edit)>,
}

impl Report {
    /// The edits that accept an item.
    pub fn edits(&self, item: Item) -> Vec<Edit> {
        match (item, &self.upgrade) {
            (Item::Problem(index), _) => vec![self.problems[index].0.fix.clone()],
            (Item::AllProblems, _) => self.problems.iter().map(|(problem, _)| problem.fix.clone()).collect(),
            (_, None) => Vec::new(),
            (Item::AllRenames, Some(upgrade)) => upgrade.renamed.iter().flat_map(Rename::edits).collect(),
            (Item::Renamed(index), Some(upgrade)) => upgrade.renamed[index].edits(),
            (Item::Suggested(index), Some(upgrade)) => upgrade.suggested[index].edits(),
            (Item::Restore(index), Some(upgrade)) => {
                upgrade.lost[index].plan.as_ref().map(|plan| plan.edits.clone()).unwrap_or_default()
            }
        }
    }

    pub fn is_accepted(&self, item: Item, config: &Config) -> bool {
        self.edits(item).iter().all(|edit| config.user_value(edit.symbol) == edit.value)
    }

    fn line(&self, config: &Config, item: Item, symbol: Option<SymbolId>, text: String) -> Paragraph {
        let (label, label_part) =
            if self.is_accepted(item, config) { ("[*] ", Part::Enabled) } else { ("[ ] ", Part::Text) };
        Paragraph { label_part, ..Paragraph::labelled(label, text) }
            .with_links(Links::Whole(Target::Item(item, symbol)))
    }

    pub fn paragraphs(&self, config: &Config, hints: &Hints) -> Vec<Paragraph> {
        let (model, mut paragraphs) = (config.model(), Vec::new());
        paragraphs.extend(self.upgrade.iter().map(|upgrade| Paragraph::new(upgrade.summary())));
        let problems = self.problems.iter().enumerate().map(|(index, (problem, _))| {
            let value = shown(model, problem.symbol, problem.fix.value.as_ref());
            let text = format!("{}. Set it to {value}", problem.cause.markup());
            self.line(config, Item::Problem(index), Some(problem.symbol), text)
        });
        let count = self.problems.len();
        let all = (count > 1).then(|| self.line(config, Item::AllProblems, None, format!("Fix all {count}")));
        section(&mut paragraphs, "Will break the build", all.into_iter().chain(problems));
        if let Some(upgrade) = &self.upgrade {
            self.add_renames(&mut paragraphs, upgrade, config);
            section(&mut paragraphs, "Lost", self.losses(upgrade, config, hints).into_iter());
            add_new_options(&mut paragraphs, upgrade, config);
        }
        if paragraphs.is_empty() {
            paragraphs.push(Paragraph::new("There is no old config to carry over, and nothing will break the build."));
        }
        paragraphs
    }

    fn add_renames(&self, paragraphs: &mut Vec<Paragraph>, upgrade: &Upgrade, config: &Config) {
        // Neighbours with the same evidence share one remark.
        let pairs = |renames: &[Rename], item: fn(usize) -> Item| {
            let (mut lines, mut items) = (Vec::new(), (0..).map(item));
            for run in renames.chunk_by(|one, other| one.evidence == other.evidence) {
                lines.extend(run.iter().zip(&mut items).map(|(rename, item)| {
                    self.line(config, item, Some(rename.symbol), rename.describe(config.model()).markup().into())
                }));
                let lead = if run.len() > 1 { format!("these {}: ", run.len()) } else { String::new() };
                lines.push(note(lead + &run[0].evidence.join(", ")));
            }
            lines.into_iter()
        };
        let count = upgrade.renamed.len();
        let all = (count > 1).then(|| self.line(config, Item::AllRenames, None, format!("Carry all {count}")));
        section(paragraphs, "Renamed", all.into_iter().chain(pairs(&upgrade.renamed, Item::Renamed)));
        section(paragraphs, "Perhaps renamed", pairs(&upgrade.suggested, Item::Suggested));
    }

    fn losses(&self, upgrade: &Upgrade, config: &Config, hints: &Hints) -> Vec<Paragraph> {
        let (model, mut paragraphs) = (config.model(), Vec::new());
        for (index, group) in upgrade.lost.iter().enumerate() {
            paragraphs.extend((index > 0).then(Paragraph::default));
            paragraphs.push(Paragraph::new(group.heading(&upgrade.config, hints)).with_links(Links::None));
            let lost: Vec<String> =
                group.losses.iter().map(|loss| loss.setting(&upgrade.config).markup().to_owned()).collect();
            paragraphs.push(Paragraph::labelled("  ", lost.join(" ")));
            let Some(plan) = &group.plan else { continue };
            let text = format!("Restore with {}", settings(model, &plan.edits, MOST_EDITS_NAMED));
            paragraphs.push(self.line(config, Item::Restore(index), plan.edits.first().map(|it| it.symbol), text));
            paragraphs.extend(plan.cautions.iter().map(|caution| note(caution.describe(model).to_string())));
        }
        paragraphs
    }
}

/// A remark under an item.
fn note(text: String) -> Paragraph {
    Paragraph { part: Part::Faint, ..Paragraph::labelled("    ", text) }
}

fn add_new_options(paragraphs: &mut Vec<Paragraph>, upgrade: &Upgrade, config: &Config) {
    let model = config.model();
    for (title, symbols) in upgrade.new_by_menu() {
        let option = |&symbol: &SymbolId| {
            let prompt = config.shown_node(symbol).map(|node| model.title(node)).unwrap_or_default();
            Paragraph::new(format!("{}={}  {prompt}", link(model, symbol), current(config, symbol)))
        };
        section(
            paragraphs,
            &format!("{} in {title}", counted(symbols.len(), "new option")),
            symbols.iter().map(option),
        );
    }
}
