//! Checking and meeting lists of requirements.

use std::path::Path;

use super::{Change, Error, Session};
use crate::project::config_file::state::ListSource;
use crate::reason::fix::Budget;
use crate::reason::merge::TIME_LIMIT;
use crate::reason::requirements::{Entry, List, Standing, Values, meet};
use crate::reason::why::Hints;
use crate::report::requirements as words;

/// How a config stands against lists of requirements.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// The entries that are met, optional or not.
    pub met: Vec<Requirement>,
    /// The required entries that are not.
    pub unmet: Vec<Requirement>,
    /// The optional entries that are not.
    pub optional: Vec<Requirement>,
    /// The entries whose options the tree lacks.
    pub skipped: Vec<Requirement>,
    /// A message for each line that could not be read.
    pub unreadable: Vec<String>,
    /// All that [`Session::require`] changed.
    pub changes: Vec<Change>,
}

/// An entry of a list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Requirement {
    /// The list's name or file.
    pub list: String,
    /// From 1.
    pub line: usize,
    /// Of several alternatives, the one that holds or else the preferred one.
    pub symbol: String,
    /// As the list has it, such as `on`.
    pub wanted: String,
    /// The list's comment. May be empty.
    pub reason: String,
    /// In plain words, what stands in the way of an entry that is not met. May be empty.
    pub cause: String,
}

impl Session {
    /// Checks lists as `tconf check` does. Each is a path or a name. With none, it checks the remembered ones.
    pub fn check(&self, lists: &[impl AsRef<Path>]) -> Result<Checked, Error> {
        Ok(self.checked(&self.read_lists(lists)?.0))
    }

    /// Meets lists as `tconf require` does, and turns off nothing that they do not ask for. [`Self::save`] then
    /// remembers them. An entry that cannot be met is no error: [`Checked::unmet`] names it.
    pub fn require(&mut self, lists: &[impl AsRef<Path>]) -> Result<Checked, Error> {
        let (lists, sources) = self.read_lists(lists)?;
        let entries: Vec<&Entry> = lists.iter().flat_map(List::required).collect();
        let spared = self.spared();
        let meeting = meet(&self.config, &entries, &spared, false, &Budget::new(TIME_LIMIT));
        let changes = self.edit(&meeting.plan.edits);
        self.disk().lists_to_remember.extend(sources);
        let mut checked = Checked { changes, ..self.checked(&lists) };
        // Both are in the order of the lists.
        for (requirement, unmet) in checked.unmet.iter_mut().zip(&meeting.unmet) {
            let cause = words::obstruction(&self.config, entries[unmet.entry], &unmet.obstruction, &Hints::default());
            requirement.cause = cause.to_string();
        }
        Ok(checked)
    }

    fn read_lists(&self, names: &[impl AsRef<Path>]) -> Result<(Vec<List>, Vec<ListSource>), Error> {
        let file = &self.disk().file;
        if names.is_empty() {
            let remembered = &file.state().remembered;
            return match remembered.problems.first() {
                Some(problem) => Err(Error::Files(problem.clone())),
                None => Ok((remembered.lists.clone(), Vec::new())),
            };
        }
        let sources: Vec<ListSource> = names.iter().map(|name| file.project().list_source(name.as_ref())).collect();
        let lists = sources.iter().map(|source| file.project().read_list(Some(file.tree()), source));
        Ok((lists.collect::<Result<_, _>>()?, sources))
    }

    fn checked(&self, lists: &[List]) -> Checked {
        let values = Values::Tree(&self.config);
        let mut checked = Checked::default();
        for list in lists {
            for entry in &list.entries {
                let standing = entry.standing(values);
                let setting = entry.main_setting(values);
                let group = match standing {
                    Standing::Met => &mut checked.met,
                    Standing::Skipped => &mut checked.skipped,
                    Standing::Unmet if entry.is_optional => &mut checked.optional,
                    Standing::Unmet => &mut checked.unmet,
                };
                group.push(Requirement {
                    list: list.name.clone(),
                    line: entry.line,
                    symbol: String::from_utf8_lossy(&setting.name).into_owned(),
                    wanted: String::from_utf8_lossy(&setting.value).into_owned(),
                    reason: entry.reason.clone(),
                    cause: if standing == Standing::Unmet {
                        words::cause(entry, values).to_string()
                    } else {
                        String::new()
                    },
                });
            }
            checked.unreadable.extend(words::unreadable(list));
        }
        checked
    }
}
