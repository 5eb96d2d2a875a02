//! The rules for a tree of no known project.

use super::{ChoiceRule, Dialect, DollarName, Spellings, Syntax};

impl Dialect {
    /// For a tree of no known project: every spelling, with the newest Linux's meaning.
    pub fn generic() -> Self {
        let base = Self::newest_linux().with_every_spelling();
        Self {
            name: "generic".into(),
            syntax: Syntax {
                dollar_name: DollarName::WhicheverExists,
                foreign_functions: true,
                nests_on_negation: true,
                adapts_to_spelling: true,
                ..base.syntax
            },
            ..base
        }
    }

    /// Accepts every spelling, since a fork may have added or kept any of them.
    pub fn with_every_spelling(mut self) -> Self {
        self.syntax.spellings = Spellings::ALL;
        if self.evaluation.choice_rule == ChoiceRule::Priority {
            self.evaluation.choice_rule = ChoiceRule::ByShape;
        }
        self
    }

    /// Called for a tree that used syntax which only Kconfiglib has, and so must be one of its projects.
    pub fn adapt_to_kconfiglib_spelling(&mut self) {
        if self.syntax.adapts_to_spelling {
            let mut adapted = Self::kconfiglib();
            adapted.syntax.spellings = self.syntax.spellings;
            adapted.output.prefix = std::mem::take(&mut self.output.prefix);
            *self = adapted;
        }
    }
}
