//! Prompts for symbols on standard input, for `--oldconfig` and similar modes.

use std::io::{BufRead, IsTerminal, Read};

use crate::cli::{Done, Failure, conf_texts, output};
use crate::kconfig::eval::{Config, Edit, Value, Walk};
use crate::kconfig::limits::MIB;
use crate::kconfig::model::{ChoiceId, Entry, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::printable;

/// A walk over a part of the menus.
struct Round {
    root: NodeId,
    walk: Walk,
    /// True to ask every prompt of one page, false to only search for pages with new symbols.
    asks: bool,
}

struct Prompter {
    config: Config,
    /// Also ask about symbols that already have a value.
    asks_all: bool,
    input_ended: bool,
    /// Choices that lose their mode at the next change, unless they are answered first.
    unsettled: Vec<SymbolId>,
    answers: usize,
    /// The entry that is being asked about.
    asking: NodeId,
    /// The entry whose answer made the latest change.
    last_change: NodeId,
    /// Members that became hidden when their choice lost its mode, and have not been evaluated since.
    gone: Vec<SymbolId>,
    /// Answers that accept a value above what the prompt allows. That is only lowered at the next change.
    deferred: Vec<Edit>,
}

pub fn run(config: Config, asks_all: bool) -> Result<Config, Failure> {
    let mut prompter = Prompter {
        unsettled: config.unsettled_choices(),
        config,
        asks_all,
        input_ended: false,
        answers: 0,
        asking: NodeId::ROOT,
        last_change: NodeId::ROOT,
        gone: Vec::new(),
        deferred: Vec::new(),
    };
    if asks_all {
        prompter.walk(true)?;
        prompter.asks_all = false;
    }
    // An answer can uncover a new symbol on a page that has been passed.
    loop {
        let before = prompter.answers;
        prompter.walk(false)?;
        if prompter.answers == before {
            return Ok(prompter.config.with_stale_members(prompter.gone, Some(prompter.last_change)));
        }
    }
}

impl Prompter {
    fn walk(&mut self, asks: bool) -> Done {
        let model = self.config.shared_model();
        let start = |root, asks| Round { root, walk: Walk::new(&model, root), asks };
        let mut rounds = vec![start(NodeId::ROOT, asks)];
        let mut has_restarted = asks;
        while let Some(round) = rounds.last_mut() {
            let Some(node) = round.walk.advance(&self.config) else {
                rounds.pop();
                continue;
            };
            let is_menu = model[node].is_page() && !matches!(model[node].entry, Entry::Choice(_));
            if round.asks && is_menu && node != round.root && !self.asks_all {
                round.walk.next = model[node].end;
                rounds.push(start(node, false));
            } else if round.asks {
                if !self.entry(node, is_menu)? {
                    round.walk.next = model[node].end;
                }
            } else if model[node].symbol().is_some_and(|symbol| self.is_open(symbol)) {
                if !std::mem::replace(&mut has_restarted, true) {
                    output::line("*\n* Restart config...\n*");
                }
                let own_page = is_menu.then_some(node);
                let mut pages = own_page.into_iter().chain(model.pages_above(node));
                let page = pages.find(|&page| !matches!(model[page].entry, Entry::Choice(_))).unwrap_or(NodeId::ROOT);
                rounds.push(start(page, true));
            }
        }
        Ok(())
    }

    /// Whether the symbol, or the mode of the choice, still needs an answer.
    fn is_open(&self, symbol: SymbolId) -> bool {
        match self.config.model()[symbol].role {
            Role::Choice(_) => self.config.is_changeable(symbol) && self.lacks_value(symbol),
            _ => self.config.is_new(symbol) && self.lacks_value(symbol),
        }
    }

    fn lacks_value(&self, symbol: SymbolId) -> bool {
        let is_deferred = || self.deferred.iter().any(|edit| edit.symbol == symbol);
        (self.config.user_value(symbol).is_none() && !is_deferred()) || self.unsettled.contains(&symbol)
    }

    /// Shows an entry, and asks if it needs an answer. Returns false to skip its children.
    fn entry(&mut self, node: NodeId, is_menu: bool) -> Result<bool, Failure> {
        let model = self.config.shared_model();
        let indent = "  ".repeat(model[node].indent.min(20) as usize);
        if is_menu || model[node].entry == Entry::Comment {
            output::line(&format!("{indent}*\n{indent}* {}\n{indent}*", model.title(node)));
        }
        let Some(symbol) = model[node].symbol() else { return Ok(true) };
        self.asking = node;
        match model[symbol].role {
            Role::Choice(choice) => {
                let is_new = self.lacks_value(symbol) && model[choice].has_mode;
                if self.config.is_changeable(symbol) {
                    self.value(node, symbol, &indent)?;
                }
                if !model[choice].has_mode || self.config.tri(symbol) == Tri::Yes {
                    self.pick(node, choice, is_new, &indent);
                }
                return Ok(model[choice].has_mode);
            }
            // Picking a member sets all the members, and only the picked one has visible children.
            _ if model[symbol].member_of.is_some()
                && model[symbol].kind.is_logic()
                && self.config.state(symbol).visible == Tri::Yes =>
            {
                return Ok(self.config.tri(symbol).is_on());
            }
            _ if model.is_option(symbol) => self.value(node, symbol, &indent)?,
            _ => {}
        }
        Ok(true)
    }

    /// The next line. At the end of the input, every answer is the default.
    fn read(&mut self, question: &str) -> Vec<u8> {
        output::bytes(question.as_bytes());
        let mut line = Vec::new();
        let stdin = std::io::stdin();
        if !self.input_ended && stdin.lock().take(MIB as u64).read_until(b'\n', &mut line).unwrap_or(0) == 0 {
            self.input_ended = true;
            output::error("\ntconf: the input has ended, so the remaining questions get their defaults");
        }
        let length = line.iter().rposition(|byte| !b"\r\n".contains(byte)).map_or(0, |last| last + 1);
        line.truncate(length);
        if self.input_ended || !stdin.is_terminal() || !std::io::stdout().is_terminal() {
            output::line(&printable(&line));
        }
        line
    }

    fn answer(&mut self, edit: Edit, choice: Option<SymbolId>) {
        let was_open = self.lacks_value(edit.symbol) || choice.is_some_and(|choice| self.lacks_value(choice));
        let rewrites_text =
            matches!(edit.value, Some(Value::Text(_))) && self.config.user_value(edit.symbol) != edit.value;
        let changes_mode = edit.value.as_ref().is_some_and(|value| value.tri() != self.config.tri(edit.symbol));
        self.unsettled.retain(|&other| other != edit.symbol && Some(other) != choice);
        self.answers += usize::from(was_open);
        let state = self.config.state(edit.symbol);
        if !changes_mode && choice.is_none() && state.value > state.visible.max(state.floor) {
            return self.deferred.push(edit);
        }
        let is_change = rewrites_text || changes_mode;
        if is_change {
            self.gone = self.config.members_passed_over(std::mem::take(&mut self.gone), self.last_change, self.asking);
            self.config.apply(&std::mem::take(&mut self.deferred));
            // Until the first change, older tools keep values computed from out-of-range numbers that they then
            // dropped.
            if self.last_change == NodeId::ROOT {
                self.config.rewrite(|_| {});
            }
        }
        self.config.apply(&[edit]);
        if is_change {
            let loses_mode = |&choice: &SymbolId| self.config.is_changeable(choice);
            let before = self.unsettled.iter().any(loses_mode).then(|| self.config.clone());
            self.config.forget_modes(&std::mem::take(&mut self.unsettled));
            self.gone.extend(before.iter().flat_map(|before| self.config.members_hidden_since(before)));
            (self.last_change, self.unsettled) = (self.asking, self.config.unsettled_choices());
        }
    }

    fn value(&mut self, node: NodeId, symbol: SymbolId, indent: &str) -> Done {
        let model = self.config.shared_model();
        let current = self.config.value(symbol);
        let allowed = self.config.allowed(symbol);
        let offer = match current {
            Value::Tri(now) => {
                let others: String =
                    allowed.iter().filter(|&&other| other != now).map(|other| format!("/{other}")).collect();
                format!("{}{others}/?", now.as_str().to_uppercase())
            }
            Value::Text(_) => current.to_string(),
        };
        let name = if model.is_option(symbol) { format!("({}) ", model.name(symbol)) } else { String::new() };
        let is_new = self.lacks_value(symbol);
        let question = format!("{indent}{} {name}[{offer}] {}", model.title(node), if is_new { "(NEW) " } else { "" });
        if !self.config.is_changeable(symbol) || !(is_new || self.asks_all) {
            output::line(&format!("{question}{current}"));
            return Ok(());
        }
        loop {
            let line = self.read(&question);
            let value = match (&current, &line.trim_ascii().to_ascii_lowercase()[..]) {
                (_, b"?") => Err(format!("\n{}", conf_texts::help(&self.config, node))),
                (Value::Text(text), _) if line.is_empty() && model[symbol].kind.is_number() => {
                    self.config.check_text(symbol, text)
                }
                (Value::Tri(_), b"") => Ok(current.clone()),
                (Value::Text(_), _) if line.is_empty() => Ok(current.clone()),
                (Value::Text(_), _) => self.config.check_text(symbol, &line),
                (Value::Tri(_), word @ (b"y" | b"yes" | b"m" | b"n" | b"no")) => Tri::from_letter(word[0])
                    .filter(|it| allowed.contains(it))
                    .map(Value::Tri)
                    .ok_or("that value is not allowed".into()),
                (Value::Tri(_), _) => Err("answer y, m, n or ?".into()),
            };
            match value {
                Ok(value) => {
                    self.answer(Edit { symbol, value: Some(value) }, None);
                    return Ok(());
                }
                Err(reason) if self.input_ended => {
                    return Err(Failure::because(format!(
                        "no value for {} at the end of the input: {reason}",
                        model.name(symbol)
                    )));
                }
                Err(reason) => output::line(&reason),
            }
        }
    }

    fn pick(&mut self, node: NodeId, choice: ChoiceId, is_new: bool, indent: &str) {
        let config = &self.config;
        let model = self.config.shared_model();
        let is_offered = |&member: &SymbolId| config.state(member).visible.is_on() && model[member].kind.is_logic();
        let members: Vec<SymbolId> = model[choice].members.iter().copied().filter(is_offered).collect();
        let default = members.iter().position(|&member| config.picked(choice) == Some(member)).unwrap_or(0);
        let mut listing = format!("{indent}{}", model.title(node));
        for (index, &member) in members.iter().enumerate() {
            let title = model.title(config.shown_node(member).unwrap_or(node));
            let mark = if index == default { '>' } else { ' ' };
            let novelty = if config.is_new(member) { " (NEW)" } else { "" };
            listing += &format!("\n{indent}{mark} {}. {title} ({}){novelty}", index + 1, model.name(member));
        }
        let asks =
            members.len() > 1 && (self.asks_all || is_new || members.iter().any(|&member| config.is_new(member)));
        let question = format!("{listing}\n{indent}choice[1-{}?]: ", members.len());
        let position = loop {
            if !asks {
                output::line(&format!("{question}{}", default + 1));
                break default;
            }
            let line = String::from_utf8_lossy(&self.read(&question)).trim().to_owned();
            let number = line
                .trim_end_matches('?')
                .parse::<usize>()
                .ok()
                .and_then(|it| it.checked_sub(1))
                .filter(|&it| it < members.len());
            match number {
                _ if line.is_empty() => break default,
                Some(position) if !line.ends_with('?') => break position,
                _ if line.ends_with('?') => {
                    let subject = number.and_then(|position| self.config.shown_node(members[position])).unwrap_or(node);
                    output::line(&format!("\n{}", conf_texts::help(&self.config, subject)));
                }
                _ => {}
            }
        };
        if let Some(&member) = members.get(position) {
            self.answers += usize::from(members.iter().any(|&member| self.config.is_new(member)));
            self.answer(Edit::tri(member, Tri::Yes), Some(model[choice].symbol));
        }
    }
}
