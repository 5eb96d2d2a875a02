//! Threads that wait for the keyboard and for signals. None of them wakes while nothing happens.

use std::sync::mpsc::Sender;
use std::time::Duration;

use ratatui::layout::Position;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::decoder::{Decoder, Input};
use super::screen;
use crate::app::Msg;
use crate::project::{Error, Tree};

pub enum Event {
    Message(Msg),
    /// The tree, from the cache or with fresh answers. `None` if fresh answers changed nothing in a cached one.
    Loaded(Result<Option<Tree>, Error>),
    /// The tree as parsed without running probes.
    Provisional(Tree),
    /// A signal asks the program to stop until it is continued.
    Stop,
    /// The program was continued after a stop.
    Resumed,
    /// The terminal was closed, or a signal asks the program to exit.
    Ended,
}

/// Reading a tree and solving recurse as deep as the limits allow.
const STACK_BYTES: usize = 8 << 20;

pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Error> {
    let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    spawned.map(drop).map_err(|error| Error::Other(format!("cannot start a thread: {error}")))
}

/// On Linux this lowers the priority of only the calling thread and its children, so input never waits for a compiler.
pub fn lower_priority() {
    if cfg!(target_os = "linux") {
        _ = rustix::process::nice(10);
    }
}

pub fn listen(sender: &Sender<Event>) -> Result<(), Error> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH])
        .map_err(|error| Error::Other(format!("cannot handle signals: {error}")))?;
    let for_signals = sender.clone();
    spawn(move || signals.forever().for_each(|signal| _ = for_signals.send(event_of(signal))))?;
    let for_keys = sender.clone();
    spawn(move || {
        let mut decoder = Decoder::new(escape_delay());
        while let Some(inputs) = read(&mut decoder) {
            for input in inputs {
                _ = for_keys.send(Event::Message(message_of(input)));
            }
        }
        _ = for_keys.send(Event::Ended);
    })
}

fn event_of(signal: i32) -> Event {
    match signal {
        SIGTSTP => Event::Stop,
        SIGCONT => Event::Resumed,
        SIGWINCH => {
            let (width, height) = screen::present_size();
            Event::Message(Msg::Resize(width, height))
        }
        _ => Event::Ended,
    }
}

/// `ESCDELAY` is in milliseconds, as for ncurses.
fn escape_delay() -> Option<Duration> {
    let milliseconds: u32 = std::env::var("ESCDELAY").ok()?.trim().parse().ok()?;
    Some(Duration::from_millis(milliseconds.into()))
}

/// Waits for input, or for the decoder's timeout. `None` if the terminal was closed.
fn read(decoder: &mut Decoder) -> Option<Vec<Input>> {
    let stdin = std::io::stdin();
    let timeout = decoder.timeout().and_then(|timeout| Timespec::try_from(timeout).ok());
    let mut bytes = [0; 4096];
    let length = match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], timeout.as_ref()) {
        Ok(0) => return Some(decoder.time_out()),
        Ok(_) => rustix::io::read(&stdin, &mut bytes),
        Err(error) => Err(error),
    };
    match length {
        Ok(length @ 1..) => Some(decoder.feed(&bytes[..length])),
        Err(Errno::INTR | Errno::AGAIN) => Some(Vec::new()),
        Ok(0) | Err(_) => None,
    }
}

fn message_of(input: Input) -> Msg {
    const WHEEL_LINES: isize = 3;
    match input {
        Input::Key(key) => Msg::Key(key),
        Input::Paste(text) => Msg::Paste(text),
        Input::Click { column, row } => Msg::Click(Position::new(column, row)),
        Input::Wheel { is_down, column, row } => {
            Msg::Wheel(if is_down { WHEEL_LINES } else { -WHEEL_LINES }, Position::new(column, row))
        }
    }
}
