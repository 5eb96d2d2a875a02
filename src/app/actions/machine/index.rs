//! Getting the driver index when a view first needs it.

use std::sync::Arc;

use crate::app::views::topics::Topic;
use crate::app::{App, Effect, View};
use crate::drivers::index::{DriverIndex, may_drive_devices};
use crate::kconfig::model::NodeId;

/// How far the app is from having the index.
#[derive(Debug, Clone, Default)]
pub enum Indexing {
    #[default]
    Unasked,
    Asked,
    /// With a percentage while it is built, and none while the cache is read.
    Loading(Option<usize>),
    /// It was only wanted if the cache had it.
    NotCached,
    Ready(Arc<DriverIndex>),
    /// Why this tree has none.
    Absent(String),
}

impl Indexing {
    pub fn ready(&self) -> Option<&Arc<DriverIndex>> {
        if let Self::Ready(index) = self { Some(index) } else { None }
    }

    pub fn may_come(&self) -> bool {
        !matches!(self, Self::Ready(_) | Self::Absent(_))
    }
}

impl App {
    pub fn indexing(&self) -> &Indexing {
        &self.drivers.index
    }

    pub(super) fn ask_for_index(&mut self) {
        if !matches!(self.drivers.index, Indexing::Unasked | Indexing::NotCached) {
            return;
        }
        let model = self.model();
        let can_build = |node: NodeId| model[node].symbol().is_some_and(|it| model[it].kind.is_logic());
        let in_pane = || self.subject().filter(|&node| can_build(node) && self.layout().details.is_some());
        let is_needed = match &self.view {
            View::Search(search) if search.awaits_drivers => true,
            View::Reader(reader) => match reader.topic {
                Topic::Help(node) => can_build(node),
                Topic::Hardware(_) | Topic::LocalModules(_) => true,
                _ => false,
            },
            _ => self.settings.long_details && in_pane().is_some(),
        };
        // Only moving the cursor is no reason to read the whole source tree.
        let is_welcome = matches!(self.drivers.index, Indexing::Unasked)
            && in_pane().is_some_and(|node| may_drive_devices(model, node));
        if is_needed || is_welcome {
            self.drivers.index = Indexing::Asked;
            self.effects.push(Effect::IndexDrivers { may_build: is_needed });
        }
    }

    pub(in crate::app) fn indexed(&mut self, state: Indexing) {
        self.drivers.index = state;
        if matches!(self.view, View::Reader(_)) && !matches!(self.drivers.index, Indexing::Loading(Some(_))) {
            self.refresh();
        }
    }
}
