//! Taking over the terminal, and restoring it on every exit.

use std::io::{self, Sink, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Frame, Terminal, TerminalOptions, Viewport};

use super::painter::Painter;

/// The alternate screen, no cursor, no wrapping at the last column, and bracketed paste.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h";
const LEAVE: &str = "\x1b[m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
/// Buttons only: reports of every movement would keep a slow link busy.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

fn restore() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        _ = send(format!("{MOUSE_OFF}{LEAVE}").as_bytes());
        _ = crossterm::terminal::disable_raw_mode();
    }
}

/// Whether the first locale variable that is set names UTF-8.
fn is_utf8_locale() -> bool {
    let mut values = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(|name| std::env::var(name).ok());
    values.find(|value| !value.is_empty()).is_some_and(|value| value.to_lowercase().replace('-', "").contains("utf8"))
}

/// A size that can be drawn. A serial line reports none, and then `COLUMNS` and `LINES` serve.
fn usable_size((width, height): (u16, u16)) -> (u16, u16) {
    const LARGEST: u16 = 1000;
    let usable = |reported: u16, variable: &str, usual: u16| {
        let from_variable = || std::env::var(variable).ok()?.trim().parse().ok().filter(|&size| size > 0);
        Some(reported).filter(|&size| size > 0).or_else(from_variable).unwrap_or(usual).min(LARGEST)
    };
    (usable(width, "COLUMNS", 80), usable(height, "LINES", 24))
}

pub struct Screen {
    /// Only provides frame buffers. The painter does the output, in fewer bytes.
    frames: Terminal<CrosstermBackend<Sink>>,
    painter: Painter,
    size: (u16, u16),
    mouse: bool,
}

fn frames((width, height): (u16, u16)) -> io::Result<Terminal<CrosstermBackend<Sink>>> {
    let viewport = Viewport::Fixed(Rect { x: 0, y: 0, width, height });
    Terminal::with_options(CrosstermBackend::new(io::sink()), TerminalOptions { viewport })
}

fn present_size() -> (u16, u16) {
    usable_size(crossterm::terminal::window_size().map_or((0, 0), |size| (size.columns, size.rows)))
}

impl Screen {
    pub fn enter(mouse: bool) -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            // The other threads would go on drawing on a terminal that is no longer theirs.
            std::process::exit(101);
        }));
        let size = present_size();
        let mut screen = Self { frames: frames(size)?, painter: Painter::new(is_utf8_locale()), size, mouse };
        screen.take().map(|()| screen)
    }

    /// Also after a stop, during which the shell has put its own modes back.
    pub fn take(&mut self) -> io::Result<()> {
        crossterm::terminal::disable_raw_mode()?;
        crossterm::terminal::enable_raw_mode()?;
        if !IS_TAKEN.swap(true, Ordering::SeqCst) {
            send(ENTER.as_bytes())?;
        }
        self.set_mouse(self.mouse);
        self.resize(present_size())
    }

    pub fn size(&self) -> (u16, u16) {
        self.size
    }

    /// Everything is drawn afresh next time.
    pub fn resize(&mut self, size: (u16, u16)) -> io::Result<()> {
        self.size = usable_size(size);
        self.frames = frames(self.size)?;
        self.painter.forget();
        Ok(())
    }

    pub fn set_mouse(&mut self, is_on: bool) {
        if is_on || self.mouse {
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

    /// Stops the whole job, a `make` in front included, and returns when it is continued.
    pub fn suspend(&mut self) -> io::Result<()> {
        restore();
        _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
        self.take()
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

    use super::Screen;

    /// The test runs itself again on a pseudo-terminal, and there a worker thread panics.
    #[test]
    fn a_panic_restores_the_terminal() {
        const IS_CHILD: &str = "PANIC_ON_TERMINAL";
        if std::env::var_os(IS_CHILD).is_some() {
            // Not dropped, so that only the panic hook can restore the terminal.
            std::mem::forget(Screen::enter(true).unwrap());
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
        let (screen, text) = (terminal.screen(), terminal.screen().contents());
        assert!(String::from_utf8_lossy(&sent).contains(super::ENTER));
        assert!(["on purpose", "status 101", "same modes"].iter().all(|part| text.contains(part)), "{text}");
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    }
}
