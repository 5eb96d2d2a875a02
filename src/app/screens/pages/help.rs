//! The full help of an entry.

use super::page::Page;
use crate::app::command::Route;
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::kconfig::model::NodeId;
use crate::report::{self, Report};

pub struct Help(pub NodeId);

impl Page for Help {
    fn route(&self) -> Route {
        Route::Help(self.0)
    }

    fn title(&self, cx: &Context) -> String {
        format!("Help: {}", cx.model().title(self.0))
    }

    fn report(&self, cx: &mut Context) -> Report {
        let model = cx.model();
        if model[self.0].symbol().is_some_and(|symbol| model[symbol].kind.is_logic()) {
            cx.load_drivers(true);
        }
        report::entry::full(cx.config(), &cx.document.saved, self.0, cx.built_by(self.0).as_ref())
    }

    fn translate(&mut self, translation: &Translation, _cx: &Context) {
        self.0 = translation.node(self.0);
    }
}
