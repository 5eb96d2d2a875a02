//! The search for a fix, and its plans.

use super::review::change;
use crate::app::settings::theme::Part;
use crate::app::views::prose::{Links, Paragraph, Target};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::reason::fix::{self, Budget, Caution, Goal, Outcome, Plan};
use crate::kconfig::reason::{Hints, Sentence, links};
use crate::kconfig::text::counted;

pub enum Answer {
    Plans(Vec<Plan>),
    /// Why there is none.
    Failure(Vec<Sentence>),
}

impl Answer {
    /// This takes as long as the budget allows, so it is for another thread.
    pub fn find(config: &Config, goal: Goal, budget: &Budget, hints: &Hints) -> Self {
        match fix::solve(config, &[goal], budget) {
            Outcome::Plans(plans) => Self::Plans(plans),
            Outcome::Impossible(goals) => Self::Failure(fix::explain_impossible(config, &goals, hints)),
            Outcome::GaveUp => Self::Failure(vec![Sentence { depth: 0, phrase: fix::GAVE_UP.into() }]),
        }
    }
}

pub struct Fix {
    pub goal: Goal,
    /// Tells the answer to this search from that to an earlier one.
    pub search: u64,
    pub budget: Budget,
    pub answer: Option<Answer>,
}

impl Fix {
    pub fn paragraphs(&self, config: &Config) -> Vec<Paragraph> {
        match &self.answer {
            None => vec![Paragraph::new("Searching...")],
            Some(Answer::Failure(sentences)) => sentences.iter().cloned().map(Paragraph::from).collect(),
            Some(Answer::Plans(plans)) if plans.iter().all(|plan| plan.edits.is_empty()) => {
                vec![Paragraph::new("That holds already.")]
            }
            Some(Answer::Plans(plans)) => {
                plans.iter().enumerate().flat_map(|(position, it)| plan(config, position, it)).collect()
            }
        }
    }
}

fn plan(config: &Config, position: usize, plan: &Plan) -> Vec<Paragraph> {
    let (edits, effects) = (counted(plan.edits.len(), "edit"), counted(plan.side_effects.len(), "side effect"));
    let loss =
        if plan.turned_off() > 0 { format!(", turns off {} with a prompt", plan.turned_off()) } else { String::new() };
    let heading = Paragraph::styled(format!("Plan {}: {edits}, {effects}{loss}", position + 1), Part::Title);
    let mut paragraphs = vec![heading.with_links(Links::Whole(Target::Plan(position)))];
    let mut add = |label: &str, text: String| {
        paragraphs.push(Paragraph::labelled(format!("{label:<11}"), text).indented(2).with_links(Links::None));
    };
    for (position, edit) in config.as_changes(&plan.edits).iter().enumerate() {
        add(if position == 0 { "Set" } else { "" }, change(config, edit));
    }
    for (label, symbols) in
        ["Turns off", "Turns on", "Changes"].into_iter().zip(Change::by_kind(plan.side_effects.iter()))
    {
        if !symbols.is_empty() {
            add(label, links(config.model(), &symbols, 200));
        }
    }
    let caution = |it: &Caution| {
        Paragraph::styled(it.describe(config.model()), Part::Warning).indented(2).with_links(Links::None)
    };
    paragraphs.extend(plan.cautions.iter().map(caution));
    paragraphs.push(Paragraph::default());
    paragraphs
}
