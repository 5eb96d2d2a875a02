//! Another config, to compare the open one with.

use std::sync::Arc;

use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::files::Loaded;
use crate::kconfig::model::{Model, SymbolId, Tri};
use crate::reason::merge::Fragment;

pub struct Comparison {
    /// The file's name, as it is shown.
    pub name: String,
    /// What this tree makes of the file.
    pub config: Config,
    text: Vec<u8>,
}

impl Comparison {
    pub fn new(model: Arc<Model>, file: Fragment) -> Self {
        let listing = file.listing(&model);
        Self { config: Loaded::new(model, &listing).config, name: file.name, text: file.text }
    }

    /// The same file, in another reading of the tree.
    pub fn reloaded(self, model: Arc<Model>) -> Self {
        Self::new(model, Fragment { name: self.name, text: self.text })
    }

    /// Only options with a prompt count. A string or number that the other config does not have is no difference.
    pub fn differs(&self, config: &Config, option: SymbolId) -> bool {
        let model = config.model();
        let has_other_value = if model[option].kind.is_text() {
            self.config.setting(option).is_some_and(|other| config.setting(option) != Some(other))
        } else {
            config.tri(option) != self.config.tri(option)
        };
        has_other_value && model.prompt_node(option).is_some()
    }

    /// The edit that gives the option the other config's value. A member goes off by the picking of another.
    pub fn edit_for(&self, config: &Config, option: SymbolId) -> Option<Edit> {
        if !self.differs(config, option) {
            return None;
        }
        let picked = config.model()[option].member_of.and_then(|choice| self.config.picked(choice));
        Some(match picked {
            Some(picked) => Edit::tri(picked, Tri::Yes),
            None => Edit { symbol: option, value: Some(self.config.value(option)) },
        })
    }
}
