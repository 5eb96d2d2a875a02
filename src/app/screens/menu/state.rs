//! The menu stack, and which entries it lists.

use rustc_hash::FxHashSet;

use super::narrow::Narrowing;
use crate::app::context::Context;
use crate::app::document::Document;
use crate::app::screens::cursor::Cursor;
use crate::app::screens::marks::Marks;
use crate::kconfig::eval::{Config, Listed};
use crate::kconfig::model::{Entry, Model, NodeId, Role, SymbolId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Filter {
    #[default]
    All,
    Changed,
    New,
    NotDefault,
    /// From the config that is being compared with. It has a screen of its own.
    Differs,
}

impl Filter {
    pub fn next(self) -> Self {
        [Self::Changed, Self::New, Self::NotDefault, Self::All, Self::All][self as usize]
    }

    pub fn describe(self) -> &'static str {
        ["all", "changed", "new", "different from the default", "different"][self as usize]
    }

    fn admits(self, cx: &Context, symbol: SymbolId) -> bool {
        let document = &cx.document;
        let config = &document.config;
        match self {
            _ if !config.model().is_option(symbol) => false,
            Self::All => true,
            Self::Changed => document.is_changed(symbol),
            Self::New => config.is_new(symbol),
            Self::NotDefault => config.is_changeable(symbol) && config.value(symbol) != config.default_value(symbol),
            Self::Differs => cx.other.as_ref().is_some_and(|other| other.differs(config, symbol)),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Row {
    pub node: NodeId,
    pub depth: usize,
}

pub struct Menu {
    /// The page that is shown.
    pub page: NodeId,
    /// The pages that it was opened from, each with how far it was scrolled.
    stack: Vec<(NodeId, usize)>,
    pub rows: Vec<Row>,
    pub cursor: Cursor,
    /// The pages that are unfolded, while the whole tree is shown.
    pub unfolded: Option<FxHashSet<NodeId>>,
    /// Any filter but `All` lists its matches from the whole tree.
    pub filter: Filter,
    pub narrowing: Option<Narrowing>,
    pub(super) marks: Marks,
    /// Listed even if it is hidden, because it was jumped to.
    pinned: Option<NodeId>,
    /// Where the cursor is to go when the rows are next computed.
    target: Option<NodeId>,
}

impl Menu {
    pub fn at_top() -> Self {
        Self {
            page: NodeId::ROOT,
            stack: Vec::new(),
            rows: Vec::new(),
            cursor: Cursor::default(),
            unfolded: None,
            filter: Filter::All,
            narrowing: None,
            marks: Marks::default(),
            pinned: None,
            target: None,
        }
    }

    pub fn of_differences() -> Self {
        Self { filter: Filter::Differs, ..Self::at_top() }
    }

    pub fn showing(model: &Model, node: NodeId) -> Self {
        Self { page: model[node].page, pinned: Some(node), target: Some(node), ..Self::at_top() }
    }

    /// On this page, with no way back but to close the screen.
    pub fn inside(config: &Config, page: NodeId) -> Self {
        Self { page, ..Self::showing(config.model(), picked_member(config, page).unwrap_or(page)) }
    }

    pub fn selected(&self) -> Option<NodeId> {
        self.rows.get(self.cursor.position).map(|row| row.node)
    }

    /// Whether it lists more than one page.
    pub fn is_outline(&self) -> bool {
        self.unfolded.is_some() || self.filter != Filter::All
    }

    pub fn is_unfolded(&self, page: NodeId) -> bool {
        self.filter != Filter::All || self.unfolded.as_ref().is_some_and(|pages| pages.contains(&page))
    }

    /// Opens a page, with the cursor on `first` or else at its top. In the whole tree, folds or unfolds it.
    pub fn enter(&mut self, page: NodeId, first: Option<NodeId>) {
        match &mut self.unfolded {
            _ if self.filter != Filter::All => {}
            Some(pages) => _ = pages.remove(&page) || pages.insert(page),
            None => {
                self.leave_page();
                self.stack.push((std::mem::replace(&mut self.page, page), self.cursor.top));
                self.cursor = Cursor::default();
                self.target = Some(first.unwrap_or(NodeId::ROOT));
            }
        }
    }

    /// Marks and narrowing belong to one page.
    fn leave_page(&mut self) {
        self.narrowing = None;
        self.marks = Marks::default();
    }

    pub(super) fn go_to_top(&mut self) {
        self.target = Some(NodeId::ROOT);
    }

    /// False if there is nowhere to go back to within this view.
    pub fn back(&mut self, model: &Model) -> bool {
        if self.filter != Filter::All {
            self.set_filter(model, Filter::All);
        } else if let Some(node) = self.selected()
            && self.unfolded.is_some()
        {
            let is_folded_now = self.unfolded.as_mut().is_some_and(|pages| pages.remove(&node));
            return is_folded_now || self.go_up(model);
        } else if let Some((page, top)) = self.stack.pop() {
            self.leave_page();
            self.target = Some(std::mem::replace(&mut self.page, page));
            self.cursor.top = top;
        } else {
            return false;
        }
        true
    }

    /// To the enclosing page, whether or not this one was opened from it.
    pub fn go_up(&mut self, model: &Model) -> bool {
        let page =
            if self.is_outline() { self.selected().map_or(NodeId::ROOT, |node| model[node].page) } else { self.page };
        if page != NodeId::ROOT {
            self.target = Some(page);
            if !self.is_outline() {
                self.leave_page();
                (self.page, self.cursor.top) = self.stack.pop().unwrap_or((model[page].page, 0));
            }
        }
        page != NodeId::ROOT
    }

    pub fn toggle_tree(&mut self, model: &Model) {
        let node = self.selected().unwrap_or(self.page);
        self.filter = Filter::All;
        self.unfolded = self.unfolded.is_none().then(|| model.pages_above(node).collect());
        self.navigate_to(model, node);
    }

    pub fn set_filter(&mut self, model: &Model, filter: Filter) {
        self.filter = filter;
        match self.selected() {
            Some(node) if filter == Filter::All => self.navigate_to(model, node),
            _ => self.target = Some(NodeId::ROOT),
        }
    }

    /// Makes the stack lead to `node`, as if the user had gone there page by page.
    fn navigate_to(&mut self, model: &Model, node: NodeId) {
        self.stack = model.pages_above(node).map(|page| (model[page].page, 0)).collect();
        self.stack.reverse();
        if let Some(pages) = &mut self.unfolded {
            pages.extend(model.pages_above(node));
        }
        self.page = model[node].page;
        self.target = Some(node);
    }

    /// The same place in another reading of the tree.
    pub fn translate_nodes(&mut self, translate: impl Fn(NodeId) -> NodeId) {
        self.target = self.selected().map(&translate);
        self.rows.clear();
        self.marks.translate(&translate);
        self.page = translate(self.page);
        self.pinned = self.pinned.map(&translate);
        self.stack.iter_mut().for_each(|(page, _)| *page = translate(*page));
        self.unfolded = self.unfolded.take().map(|pages| pages.into_iter().map(&translate).collect());
    }

    /// Computes the rows. The cursor stays on its entry or, if that has gone, on the nearest before it.
    pub fn list_rows(&mut self, cx: &Context) {
        let staying = if self.target.is_none() { self.selected() } else { None };
        let target = self.target.take().or(staying).unwrap_or(NodeId::ROOT);
        self.rows = match self.filter {
            Filter::All => self.browsed(&cx.document, cx.shows_hidden),
            // An entry that an edit takes out of the filter stays under the cursor.
            filter => filtered(cx, filter, staying),
        };
        if let Some(narrowing) = &self.narrowing {
            narrowing.apply(cx.model(), &mut self.rows);
        }
        // The differences start on the first of them, and not on the title of its menu.
        let is_match = |row: &Row| cx.model()[row.node].symbol().is_some_and(|it| self.filter.admits(cx, it));
        let first = if self.filter == Filter::Differs { self.rows.iter().position(is_match) } else { None };
        let exact = self.rows.iter().position(|row| row.node == target);
        self.cursor.position = exact.or(self.rows.iter().rposition(|row| row.node < target)).or(first).unwrap_or(0);
    }

    fn browsed(&self, document: &Document, shows_hidden: bool) -> Vec<Row> {
        let config = &document.config;
        let model = config.model();
        let root = if self.unfolded.is_some() { NodeId::ROOT } else { self.page };
        // A named choice may be opened again elsewhere to add members.
        let roots = match model[root].entry {
            Entry::Choice(choice) => &model.definitions[choice],
            _ => std::slice::from_ref(&root),
        };
        let mut rows = Vec::new();
        let mut listed = Listed::default();
        for &root in roots {
            let mut node = NodeId::new(root.index() + 1);
            let mut outline = Outline::default();
            while node < model[root].end {
                let entry = &model[node];
                let leads_to_pin = self.pinned.is_some_and(|pin| (node..entry.end).contains(&pin));
                let is_entry = entry.prompt.is_some() || entry.symbol().is_some();
                let is_shown = (shows_hidden && is_entry) || leads_to_pin || listed.includes(config, node);
                if is_shown {
                    rows.push(outline.row(model, node));
                }
                let descends = is_shown && (!entry.is_page() || self.is_unfolded(node));
                node = if descends { NodeId::new(node.index() + 1) } else { entry.end };
            }
        }
        rows
    }
}

/// If the page is a choice, the entry of its picked member.
pub fn picked_member(config: &Config, page: NodeId) -> Option<NodeId> {
    let model = config.model();
    let Role::Choice(choice) = model[model[page].symbol()?].role else { return None };
    config.shown_node(config.picked(choice)?)
}

/// What opening the page would list.
pub fn page_rows(document: &Document, page: NodeId) -> Vec<Row> {
    Menu { page, ..Menu::at_top() }.browsed(document, false)
}

/// Gives rows their depth, as they come in menu order.
#[derive(Default)]
struct Outline {
    open_until: Vec<NodeId>,
}

impl Outline {
    fn row(&mut self, model: &Model, node: NodeId) -> Row {
        while self.open_until.pop_if(|end| *end <= node).is_some() {}
        self.open_until.push(model[node].end);
        Row { node, depth: self.open_until.len() - 1 }
    }
}

/// The options that the filter admits, under the pages that lead to them.
fn filtered(cx: &Context, filter: Filter, staying: Option<NodeId>) -> Vec<Row> {
    let config = cx.config();
    let model = config.model();
    const MAX_LEVELS: usize = 32;
    let mut is_shown = vec![false; model.nodes.len()];
    let matches =
        model.options().filter(|&symbol| filter.admits(cx, symbol)).filter_map(|symbol| config.shown_node(symbol));
    // Differences are spread thinly over the tree, so each has only its own menu above it.
    let levels = if filter == Filter::Differs { 1 } else { MAX_LEVELS };
    let mut matches = matches.peekable();
    let is_all_taken = filter == Filter::Differs && matches.peek().is_none();
    for node in matches.chain(if is_all_taken { None } else { staying }) {
        for step in std::iter::once(node).chain(model.pages_above(node).take(levels)) {
            is_shown[step.index()] = true;
        }
    }
    let mut outline = Outline::default();
    model.node_ids().filter(|node| is_shown[node.index()]).map(|node| outline.row(model, node)).collect()
}
