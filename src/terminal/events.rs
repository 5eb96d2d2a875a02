//! Threads that wait for the keyboard and for signals. None of them wakes while nothing happens.

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use crossterm::event::{self as input, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::app::Msg;
use crate::app::input::key::Key;
use crate::project::{Error, Tree};

pub enum Event {
    Message(Msg),
    /// The tree, from the cache or with fresh answers. `None` if fresh answers changed nothing in a cached one.
    Loaded(Result<Option<Tree>, Error>),
    /// The tree as it reads with no answers.
    Provisional(Tree),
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

/// On Linux this lowers only the calling thread and what it starts, so keys never wait for a compiler.
pub fn lower_priority() {
    if cfg!(target_os = "linux") {
        _ = rustix::process::nice(10);
    }
}

pub fn listen(sender: &Sender<Event>) -> Result<(), Error> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGCONT])
        .map_err(|error| Error::Other(format!("cannot handle signals: {error}")))?;
    let [for_signals, for_keys, for_hangup] = [(); 3].map(|()| sender.clone());
    spawn(move || {
        signals.forever().for_each(|it| _ = for_signals.send(if it == SIGCONT { Event::Resumed } else { Event::Ended }))
    })?;
    spawn(move || {
        let mut decoder = Decoder::default();
        while let Ok(event) = input::read() {
            decoder.message(event).into_iter().for_each(|message| _ = for_keys.send(Event::Message(message)));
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

#[derive(Default)]
struct Decoder {
    /// When the last event came, if it was a carriage return.
    last_return: Option<Instant>,
}

impl Decoder {
    fn message(&mut self, event: input::Event) -> Option<Msg> {
        const WHEEL_LINES: isize = 3;
        /// The two bytes of one Enter may come in separate packets.
        const SAME_KEY: Duration = Duration::from_millis(500);
        let follows_return = self.last_return.take().is_some_and(|time| time.elapsed() < SAME_KEY);
        match event {
            // Alt keys are meant for the terminal or the window manager.
            input::Event::Key(event)
                if event.kind == KeyEventKind::Release || event.modifiers.contains(KeyModifiers::ALT) =>
            {
                None
            }
            input::Event::Key(event) => {
                let key = key(event)?;
                self.last_return = (key == Key::Enter).then(Instant::now);
                // Serial consoles send CR LF for Enter.
                (!(follows_return && key == Key::Ctrl('j'))).then_some(Msg::Key(key))
            }
            input::Event::Paste(text) => Some(Msg::Paste(text)),
            input::Event::Resize(width, height) => Some(Msg::Resize(width, height)),
            input::Event::Mouse(event) => match event.kind {
                MouseEventKind::Down(MouseButton::Left) => Some(Msg::Click(Position::new(event.column, event.row))),
                MouseEventKind::ScrollUp => Some(Msg::Wheel(-WHEEL_LINES)),
                MouseEventKind::ScrollDown => Some(Msg::Wheel(WHEEL_LINES)),
                _ => None,
            },
            _ => None,
        }
    }
}

fn key(event: KeyEvent) -> Option<Key> {
    Some(match (event.code, event.modifiers.contains(KeyModifiers::CONTROL)) {
        (KeyCode::Backspace, _) => Key::Backspace,
        (KeyCode::Enter, _) => Key::Enter,
        (KeyCode::Up, _) => Key::Up,
        (KeyCode::Down, _) => Key::Down,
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
