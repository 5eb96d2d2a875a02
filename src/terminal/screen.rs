//! Taking over the terminal, and restoring it on every exit.

use std::io::{self, Sink, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Frame, Terminal, TerminalOptions, Viewport};
use rustix::process::{self, Signal};
use rustix::termios::{self, InputModes, OptionalActions, Termios};
use signal_hook::consts::{SIGCONT, SIGSTOP, SIGTSTP};

use super::capabilities::{Capabilities, Level};
use super::painter::Painter;

const ALTERNATE_SCREEN: &str = "\x1b[?1049h";
const MAIN_SCREEN: &str = "\x1b[?1049l";
/// Where there is no alternate screen, as in GNU screen by default, the menu would stay behind the shell's prompt.
const CLEAR: &str = "\x1b[m\x1b[H\x1b[J";
/// Buttons only: reports of every movement would keep a slow link busy.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

/// The modes that the menu runs in: the level that has each, how it is set, and how it is undone.
const MODES: [(Level, &str, &str); 3] = [
    // No wrapping at the last column.
    (Level::Vt100, "\x1b[?7l", "\x1b[?7h"),
    // No cursor.
    (Level::Vt220, "\x1b[?25l", "\x1b[?25h"),
    // Bracketed paste.
    (Level::Xterm, "\x1b[?2004h", "\x1b[?2004l"),
];

/// The state needed to restore the terminal.
struct SavedTerminal {
    level: Level,
    line: Termios,
}

/// Global, since the panic hook needs it too.
static SAVED_TERMINAL: Mutex<Option<SavedTerminal>> = Mutex::new(None);

fn taken() -> MutexGuard<'static, Option<SavedTerminal>> {
    SAVED_TERMINAL.lock().unwrap_or_else(PoisonError::into_inner)
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

fn restore() {
    let Some(SavedTerminal { level, line }) = taken().take() else { return };
    let mut bytes = CLEAR.to_owned();
    bytes.extend(MODES.iter().filter(|mode| mode.0 <= level).map(|mode| mode.2));
    if level == Level::Xterm {
        bytes.extend([MOUSE_OFF, MAIN_SCREEN]);
    }
    _ = send(bytes.as_bytes());
    _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &line);
}

fn raw(line: &Termios, level: Level) -> Termios {
    let mut raw = line.clone();
    raw.make_raw();
    // A real terminal sends Ctrl-S and Ctrl-Q by itself when it falls behind.
    if level < Level::Xterm {
        raw.input_modes |= line.input_modes & InputModes::IXON;
    }
    raw
}

/// A size that can be drawn. A serial line reports none, and then `COLUMNS` and `LINES` serve.
fn usable_size((width, height): (u16, u16)) -> (u16, u16) {
    const MAX_SIZE: u16 = 1000;
    let usable = |reported: u16, variable: &str, usual: u16| {
        let from_variable = || std::env::var(variable).ok()?.trim().parse().ok().filter(|&size| size > 0);
        Some(reported).filter(|&size| size > 0).or_else(from_variable).unwrap_or(usual).min(MAX_SIZE)
    };
    (usable(width, "COLUMNS", 80), usable(height, "LINES", 24))
}

pub struct Screen {
    /// Only provides frame buffers. The painter does the output, in fewer bytes.
    frames: Terminal<CrosstermBackend<Sink>>,
    painter: Painter,
    size: (u16, u16),
    mouse: bool,
    level: Level,
    /// SIGTSTP or SIGCONT, whichever came last.
    job_signal: Arc<AtomicUsize>,
}

fn frames((width, height): (u16, u16)) -> io::Result<Terminal<CrosstermBackend<Sink>>> {
    let viewport = Viewport::Fixed(Rect { x: 0, y: 0, width, height });
    Terminal::with_options(CrosstermBackend::new(io::sink()), TerminalOptions { viewport })
}

pub fn present_size() -> (u16, u16) {
    usable_size(crossterm::terminal::window_size().map_or((0, 0), |size| (size.columns, size.rows)))
}

impl Screen {
    pub fn enter(capabilities: Capabilities, mouse: bool) -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            // Otherwise the other threads would keep drawing on the restored terminal.
            std::process::exit(101);
        }));
        let job_signal = Arc::default();
        for signal in [SIGTSTP, SIGCONT] {
            signal_hook::flag::register_usize(signal, Arc::clone(&job_signal), signal as usize)?;
        }
        let size = present_size();
        let painter = Painter::new(capabilities);
        let mut screen = Self { frames: frames(size)?, painter, size, mouse, level: capabilities.level, job_signal };
        screen.take().map(|()| screen)
    }

    /// Also called after a stop, during which the shell restores its own modes.
    pub fn take(&mut self) -> io::Result<()> {
        let mut bytes = String::new();
        let kept = taken().as_ref().map(|taken| taken.line.clone());
        if kept.is_none() && self.level == Level::Xterm {
            bytes.push_str(ALTERNATE_SCREEN);
        }
        bytes.extend(MODES.iter().filter(|mode| mode.0 <= self.level).map(|mode| mode.1));
        // A job in the background is stopped here, before it can mistake the shell's modes for the ones to restore.
        rustix::io::retry_on_intr(|| termios::tcdrain(io::stdin()))?;
        let line = kept.map_or_else(|| termios::tcgetattr(io::stdin()), Ok)?;
        termios::tcsetattr(io::stdin(), OptionalActions::Now, &raw(&line, self.level))?;
        *taken() = Some(SavedTerminal { level: self.level, line });
        send(bytes.as_bytes())?;
        self.set_mouse(self.mouse);
        self.resize(present_size())
    }

    pub fn size(&self) -> (u16, u16) {
        self.size
    }

    /// Forces a full redraw.
    pub fn resize(&mut self, size: (u16, u16)) -> io::Result<()> {
        self.size = usable_size(size);
        self.frames = frames(self.size)?;
        self.painter.forget();
        Ok(())
    }

    pub fn set_mouse(&mut self, is_on: bool) {
        if self.level == Level::Xterm && (is_on || self.mouse) {
            _ = send(if is_on { MOUSE_ON } else { MOUSE_OFF }.as_bytes());
        }
        self.mouse = is_on;
    }

    pub fn draw(&mut self, view: impl FnOnce(&mut Frame)) -> io::Result<()> {
        let mut frame = self.frames.get_frame();
        view(&mut frame);
        match self.painter.paint(frame.buffer_mut()) {
            bytes if bytes.is_empty() => Ok(()),
            bytes => send(&bytes),
        }
    }

    /// Stops the whole job, including a parent `make`, and returns when it is continued.
    pub fn suspend(&mut self) -> io::Result<()> {
        // A session leader has no parent shell, so nothing would continue it.
        if process::getsid(None) == Ok(process::getpgrp()) {
            return self.take();
        }
        restore();
        self.job_signal.store(SIGTSTP as usize, Ordering::SeqCst);
        _ = process::kill_current_process_group(Signal::TSTP);
        self.stop_and_take()
    }

    /// Obeys a SIGTSTP, unless a SIGCONT has followed it. Returns when the program is continued.
    pub fn stop(&mut self) -> io::Result<()> {
        if !self.is_asked_to_stop() {
            return Ok(());
        }
        restore();
        self.stop_and_take()
    }

    fn stop_and_take(&mut self) -> io::Result<()> {
        // If the shell was quicker to take the terminal, restoring it has stopped the program already.
        if self.is_asked_to_stop() {
            signal_hook::low_level::raise(SIGSTOP)?;
            // The SIGCONT handler may not have run yet on its thread.
            self.job_signal.store(SIGCONT as usize, Ordering::SeqCst);
        }
        self.take()
    }

    fn is_asked_to_stop(&self) -> bool {
        self.job_signal.load(Ordering::SeqCst) == SIGTSTP as usize
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::{Capabilities, Level, Screen};

    /// The test runs itself again on a pseudo-terminal, and there a worker thread panics.
    #[test]
    fn a_panic_restores_the_terminal() {
        const IS_CHILD: &str = "PANIC_ON_TERMINAL";
        if std::env::var_os(IS_CHILD).is_some() {
            // Not dropped, so that only the panic hook can restore the terminal.
            std::mem::forget(Screen::enter(Capabilities { level: Level::Xterm, has_unicode: true }, true).unwrap());
            _ = std::thread::spawn(|| panic!("on purpose")).join();
            return;
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let script = r#"before=`stty -g`; "$0" --nocapture a_panic_restores; echo "status $?"; test "$before" = "`stty -g`" && echo same modes"#;
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script]);
        command.arg(std::env::current_exe().unwrap());
        command.env(IS_CHILD, "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut sent = Vec::new();
        _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut sent);
        child.wait().unwrap();

        let mut terminal = vt100::Parser::default();
        terminal.process(&sent);
        let screen = terminal.screen();
        let text = terminal.screen().contents();
        assert!(String::from_utf8_lossy(&sent).contains(super::ALTERNATE_SCREEN));
        assert!(["on purpose", "status 101", "same modes"].iter().all(|part| text.contains(part)), "{text}");
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    }
}
