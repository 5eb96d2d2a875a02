//! The lists of requirements that the menu knows.

use std::sync::Arc;

use crate::app::command::Route;
use crate::app::context::Context;
use crate::project::config_file::state::{ListSource, Remembered};
use crate::reason::requirements::List;

/// `named` are all that can be had by name.
pub fn found(cx: &mut Context, mut named: Vec<(ListSource, List)>) {
    let remembered = &cx.document.file.remembered;
    named.retain(|(source, list)| !remembered.sources.contains(source) && list.fits(cx.config()));
    let own = remembered.sources.iter().cloned().zip(remembered.lists.iter().cloned());
    cx.lists = Some(own.chain(named).collect());
    cx.is_dirty = true;
}

pub fn opened(cx: &mut Context, list: Result<(ListSource, List), String>) {
    match list {
        Ok((source, list)) => {
            cx.dialog = None;
            let lists = cx.lists.get_or_insert_default();
            lists.retain(|(known, _)| *known != source);
            lists.push((source.clone(), list));
            cx.open(Route::Checklist(source));
        }
        Err(reason) => cx.refuse_input(reason),
    }
}

pub fn remembered(cx: &mut Context, remembered: Result<Arc<Remembered>, String>) {
    match remembered {
        Ok(remembered) => {
            let is_added = remembered.lists.len() > cx.document.file.remembered.lists.len();
            cx.document.file.remembered = remembered;
            cx.is_dirty = true;
            cx.say(if is_added {
                format!("Remembered in {}.tconf", cx.document.file.name)
            } else {
                "Forgotten".into()
            });
        }
        Err(reason) => cx.warn(reason),
    }
}
