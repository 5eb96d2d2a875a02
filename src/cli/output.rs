//! Writing to standard output and error without panicking on a closed pipe.

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::{AutoStream, ColorChoice};
use anstyle::AnsiColor;

use crate::kconfig::model::Tri;
use crate::report::page::layout::{PRINTED_WIDTH, Piece, Wrapped, for_printing, wrap};
use crate::report::{Report, Style};

static FAILED: AtomicBool = AtomicBool::new(false);

pub fn bytes(bytes: &[u8]) {
    let mut stdout = std::io::stdout().lock();
    let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
    // Ignore EPIPE. Any other error means that output was lost.
    if written.is_err_and(|error| error.kind() != ErrorKind::BrokenPipe) {
        FAILED.store(true, Ordering::Relaxed);
    }
}

pub fn line(text: &str) {
    bytes(format!("{text}\n").as_bytes());
}

pub fn error(text: &str) {
    _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn has_failed() -> bool {
    FAILED.load(Ordering::Relaxed)
}

/// Prints a report, in colour on a terminal unless `NO_COLOR` is set.
pub fn report(report: &Report) {
    if !report.is_empty() {
        line(&rendered(for_printing(report), AutoStream::choice(&std::io::stdout())));
    }
}

/// As [`report`], with every line wrapped to the terminal.
pub fn wrapped_report(report: &Report) {
    let columns = rustix::termios::tcgetwinsize(std::io::stdout()).map_or(0, |size| usize::from(size.ws_col));
    let width = if columns == 0 { PRINTED_WIDTH } else { columns };
    line(&rendered(wrap(report, width), AutoStream::choice(&std::io::stdout())));
}

/// As [`report`], on standard error.
pub fn error_report(report: &Report) {
    if !report.is_empty() {
        error(&rendered(for_printing(report), AutoStream::choice(&std::io::stderr())));
    }
}

fn rendered(text: Wrapped, choice: ColorChoice) -> String {
    let styled = |piece: &Piece| {
        let style = if choice == ColorChoice::Never { anstyle::Style::new() } else { appearance(piece.style) };
        format!("{style}{}{style:#}", piece.text)
    };
    let lines: Vec<String> = text.lines.iter().map(|pieces| pieces.iter().map(styled).collect()).collect();
    lines.join("\n")
}

fn appearance(style: Style) -> anstyle::Style {
    let plain = anstyle::Style::new();
    match style {
        Style::Plain | Style::Level(Tri::No) => plain,
        Style::Symbol(_) => AnsiColor::Cyan.on_default(),
        Style::Level(Tri::Module) => AnsiColor::Yellow.on_default(),
        Style::Level(Tri::Yes) | Style::Good => AnsiColor::Green.on_default(),
        Style::Place | Style::Faint => plain.dimmed(),
        Style::Heading | Style::Key => plain.bold(),
        Style::Warning => AnsiColor::Red.on_default(),
        Style::Changed => AnsiColor::Magenta.on_default(),
    }
}
