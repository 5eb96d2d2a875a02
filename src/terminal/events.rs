//! Threads that wait for the keyboard and for signals. None of them wakes while nothing happens.

use std::sync::mpsc::Sender;

use crossterm::event::{self as input, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::app::Msg;
use crate::app::document::Document;
use crate::app::key::Key;
use crate::project::{Error, Tree};

pub enum Event {
    Message(Msg),
    Loaded(Box<Result<(Tree, Document), Error>>),
    /// The tree as it reads with fresh answers. `None` if that is no different.
    Rechecked(Result<Option<Tree>, Error>),
    /// The program was stopped, and goes on.
    Resumed,
    /// The terminal has gone, or a signal asks the program to end.
    Ended,
}

/// Reading a tree and solving recurse as deep as the limits allow.
const STACK_BYTES: usize = 8 << 20;

pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Error> {
    let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    spawned.map(drop).map_err(|error| Error::Other(format!("cannot start a thread: {error}")))
}

pub fn listen(sender: &Sender<Event>) -> Result<(), Error> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGCONT])
        .map_err(|error| Error::Other(format!("cannot handle signals: {error}")))?;
    let [for_signals, for_keys, for_hangup] = [(); 3].map(|()| sender.clone());
    spawn(move || {
        signals.forever().for_each(|it| _ = for_signals.send(if it == SIGCONT { Event::Resumed } else { Event::Ended }))
    })?;
    spawn(move || {
        while let Ok(event) = input::read() {
            messages(event).into_iter().for_each(|message| _ = for_keys.send(Event::Message(message)));
        }
        _ = for_keys.send(Event::Ended);
    })?;
    // A terminal can go without a signal, and crossterm then reads nothing for ever.
    spawn(move || {
        let stdin = std::io::stdin();
        while poll(&mut [PollFd::new(&stdin, PollFlags::empty())], None) == Err(rustix::io::Errno::INTR) {}
        _ = for_hangup.send(Event::Ended);
    })
}

fn messages(event: input::Event) -> Vec<Msg> {
    const WHEEL_LINES: isize = 3;
    match event {
        input::Event::Key(event) if event.kind != KeyEventKind::Release => {
            // Over a slow link Esc and the next key arrive together, and look like Alt.
            let escape =
                (event.modifiers.contains(KeyModifiers::ALT) && !is_cursor_key(event.code)).then_some(Key::Esc);
            escape.into_iter().chain(key(event)).map(Msg::Key).collect()
        }
        input::Event::Paste(text) => vec![Msg::Paste(text)],
        input::Event::Resize(width, height) => vec![Msg::Resize(width, height)],
        input::Event::Mouse(event) => match event.kind {
            MouseEventKind::Down(MouseButton::Left) => vec![Msg::Click(Position::new(event.column, event.row))],
            MouseEventKind::ScrollUp => vec![Msg::Wheel(-WHEEL_LINES)],
            MouseEventKind::ScrollDown => vec![Msg::Wheel(WHEEL_LINES)],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn is_cursor_key(code: KeyCode) -> bool {
    matches!(code, KeyCode::Up | KeyCode::Down | KeyCode::Left | KeyCode::Right)
}

fn key(event: KeyEvent) -> Option<Key> {
    Some(match (event.code, event.modifiers.contains(KeyModifiers::CONTROL)) {
        (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => Key::Backspace,
        (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => Key::Enter,
        (KeyCode::Up, _) | (KeyCode::Char('p'), true) => Key::Up,
        (KeyCode::Down, _) | (KeyCode::Char('n'), true) => Key::Down,
        (KeyCode::Char(letter), true) => Key::Ctrl(letter),
        (KeyCode::Char(character), false) => Key::Char(character),
        (KeyCode::F(number), _) => Key::Function(number),
        (KeyCode::Left, _) => Key::Left,
        (KeyCode::Right, _) => Key::Right,
        (KeyCode::PageUp, _) => Key::PageUp,
        (KeyCode::PageDown, _) => Key::PageDown,
        (KeyCode::Home, _) => Key::Home,
        (KeyCode::End, _) => Key::End,
        (KeyCode::Esc, _) => Key::Esc,
        (KeyCode::Tab, _) => Key::Tab,
        (KeyCode::BackTab, _) => Key::BackTab,
        (KeyCode::Delete, _) => Key::Delete,
        _ => return None,
    })
}
