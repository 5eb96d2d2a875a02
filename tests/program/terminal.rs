//! The menu in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::sandbox::{Sandbox, wait_until};

#[derive(Default)]
struct Output {
    terminal: vt100::Parser,
    bytes: Vec<u8>,
}

pub struct Pty {
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    output: Arc<Mutex<Output>>,
}

impl Drop for Pty {
    fn drop(&mut self) {
        _ = self.child.kill();
    }
}

impl Pty {
    /// Runs a line of shell on a terminal of 80 by 24.
    pub fn start(sandbox: &Sandbox, line: &str) -> Self {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", line]);
        command.cwd(sandbox.folder());
        command.env_clear();
        command.env("TERM", "xterm");
        sandbox.environment().iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, output) = (pair.master.try_clone_reader().unwrap(), Arc::<Mutex<Output>>::default());
        let shared = Arc::clone(&output);
        std::thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut chunk) {
                let mut output = shared.lock().unwrap();
                output.terminal.process(&chunk[..length]);
                output.bytes.extend(&chunk[..length]);
            }
        });
        Self { keyboard: pair.master.take_writer().unwrap(), master: pair.master, child, output }
    }

    fn screen<T>(&self, look: impl FnOnce(&vt100::Screen) -> T) -> T {
        look(self.output.lock().unwrap().terminal.screen())
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.output.lock().unwrap().bytes.clone()
    }

    #[track_caller]
    fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        wait_until(|| self.screen(&holds), || format!("{what} on\n{}", self.screen(vt100::Screen::contents)));
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contents().contains(text))
    }

    pub fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn signal(&mut self, name: &str) -> &mut Self {
        let line = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());
        self
    }

    fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.output.lock().unwrap().terminal.set_size(rows, cols);
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    #[track_caller]
    fn is_restored(&mut self) -> &mut Self {
        self.until("the terminal to be given back", |screen| {
            let has_mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
            !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste() || has_mouse)
        })
    }

    #[track_caller]
    pub fn ends_with(&mut self, status: u32) -> &mut Self {
        let (child, output) = (&mut self.child, &self.output);
        wait_until(
            || child.try_wait().unwrap().is_some(),
            || format!("the end of\n{}", output.lock().unwrap().terminal.screen().contents()),
        );
        assert_eq!(self.child.wait().unwrap().exit_code(), status);
        self.is_restored()
    }
}

fn demo(sandbox: &Sandbox) -> Pty {
    let mut menu = Pty::start(sandbox, "exec tconf --demo");
    menu.sees("General setup").sees("F1 keys");
    menu
}

#[test]
fn the_demo_is_searched_changed_and_saved_beside_an_existing_config() {
    let sandbox = Sandbox::new();
    sandbox.write(".config", "mine\n");
    let mut menu = Pty::start(&sandbox, "before=`stty -g`; tconf --demo && test \"$before\" = \"`stty -g`\"");
    menu.sees("saving creates tconf-demo.config").types("/spi bus\rms").sees("Saved tconf-demo.config").types("q");
    menu.ends_with(0).sees("configuration written to tconf-demo.config");
    assert!(sandbox.read("tconf-demo.config").contains("CONFIG_SPI=m\n"));
    assert_eq!(sandbox.read(".config"), "mine\n");
}

#[test]
fn both_arrow_encodings_both_backspaces_paste_and_the_mouse() {
    let sandbox = Sandbox::new();
    let mut menu = demo(&sandbox);
    menu.types("\x1b[B\x1bOB").sees("> [*] Power management").types("\x1bOA\x1b[A\r\r").sees("> lantern");
    menu.types("\x7f\x08\x1b[200~e\nq\x1b[201~\r").sees("(lantee q) Device name");
    menu.types("\x1b[<0;6;3M\x1b[<0;6;3m").sees("> [*] Show settings for experts");
    menu.types("\x1b[<65;5;5M").sees(">     Optimise for");
    menu.types("x").until("no mouse", |screen| screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None);
    menu.types("\x03").sees("Save 2 changes").types("n").ends_with(0);
}

#[test]
fn any_resize_is_survived_in_a_dialog_too() {
    let sandbox = Sandbox::new();
    let mut menu = demo(&sandbox);
    menu.types("jjjyq").sees("Save and quit");
    for (columns, rows) in [(3, 2), (200, 60), (2, 30), (40, 10)] {
        menu.resize(columns, rows).types("\x0c");
    }
    menu.until("the dialog at 40 columns", |screen| screen.contents().contains(&format!("╰{}╯", "─".repeat(38))));
    menu.types("y").ends_with(0);
    assert!(sandbox.read("tconf-demo.config").contains("CONFIG_NET=y\n"));
}

#[test]
fn after_a_signal_or_a_kill_the_next_start_offers_the_edits_back() {
    for signal in ["HUP", "TERM", "INT", "KILL"] {
        let sandbox = Sandbox::new();
        let journals = || sandbox.names("../home/.local/state/tconf/recovery");
        let mut first = demo(&sandbox);
        first.types("jjjy").sees("NET=y");
        wait_until(|| journals().iter().any(|name| name.ends_with(".json")), || "the journal".into());
        if signal == "KILL" {
            first.signal(signal).child.wait().unwrap();
        } else {
            first.signal(signal).ends_with(1).sees("the next start offers the unsaved edits back");
        }
        Pty::start(&sandbox, "exec tconf --demo")
            .sees("NET = y")
            .types("y")
            .sees("Restored 1 edit")
            .types("sq")
            .ends_with(0);
        assert!(sandbox.read("tconf-demo.config").contains("CONFIG_NET=y\n"));
        assert_eq!(journals(), [""; 0]);
    }
}

#[test]
fn ctrl_z_gives_the_terminal_to_the_shell_until_the_job_is_continued() {
    let sandbox = Sandbox::new();
    let mut menu = Pty::start(&sandbox, "set -m; tconf --demo; echo stopped; read line; fg");
    menu.sees("General setup").types("j\x1a").is_restored().sees("stopped");
    menu.types("\n").sees(">     Processor and memory").types("q").ends_with(0);
}

#[test]
fn an_outside_stop_gives_the_terminal_back_and_the_menu_returns_with_the_job() {
    let sandbox = Sandbox::new();
    let job = "sh -c 'echo $$ >pid; exec tconf --demo'";
    let line = format!("set -m; before=`stty -g`; {job}; test $before = `stty -g` && echo same modes; read line; fg");
    let mut menu = Pty::start(&sandbox, &line);
    menu.sees("General setup").types("j").sees(">     Processor and memory");
    sandbox.run("kill -TSTP `cat pid`").succeeds();
    menu.is_restored().sees("same modes");
    menu.types("\n").sees(">     Processor and memory").types("q").ends_with(0);
}

#[test]
fn ctrl_z_does_not_stop_a_menu_that_no_shell_could_continue() {
    let sandbox = Sandbox::new();
    demo(&sandbox).types("\x1aj").sees(">     Processor and memory").types("q").ends_with(0);
}

#[test]
fn a_terminal_without_an_alternate_screen_is_left_clean() {
    let sandbox = Sandbox::new();
    let mut menu = Pty::start(&sandbox, "tconf --demo; echo after");
    menu.sees("F1 keys").types("q").ends_with(0).sees("after");
    let mut terminal = vt100::Parser::default();
    terminal.process(String::from_utf8_lossy(&menu.bytes()).replace("?1049", "?9999").as_bytes());
    assert_eq!(terminal.screen().contents().trim(), "after");
}

#[test]
fn a_dec_terminal_is_sent_only_what_it_has() {
    for (name, extras) in [("vt100", &[][..]), ("vt102", &[]), ("vt220", &["?25h", "?25l", "X"])] {
        let sandbox = Sandbox::new();
        let mut menu = Pty::start(&sandbox, &format!("TERM={name} tconf --demo; echo after"));
        menu.sees("F1 keys").types("x\r").sees("Device name").types("\x1bOP").sees("Keys").types("\x1b");
        menu.until("the menu", |screen| screen.contents().contains("Device name")).types("\x03").sees("after");
        let sent = String::from_utf8(menu.bytes()).unwrap();
        assert!(sent.is_ascii());
        for sequence in sent.split('\x1b').skip(1).filter(|rest| !rest.starts_with('M')) {
            let end = sequence.find(|it: char| it.is_ascii_alphabetic()).unwrap();
            let (parameters, command) = sequence[1..=end].split_at(end - 1);
            let is_known = match command {
                "m" => parameters.split(';').all(|code| ["", "0", "1", "4", "7"].contains(&code)),
                "h" | "l" => parameters == "?7" || extras.contains(&&sequence[1..=end]),
                _ => "CHJKr".contains(command) || extras.contains(&command),
            };
            assert!(is_known, "{name}: {sequence}");
        }
    }
}

#[test]
fn escdelay_lets_a_key_arrive_in_pieces_and_a_paste_ends_by_itself() {
    let sandbox = Sandbox::new();
    let mut menu = Pty::start(&sandbox, "ESCDELAY=600000 exec tconf --demo");
    menu.sees("F1 keys").types("\r\x1b").sees("Device name");
    // Longer than the usual delay.
    std::thread::sleep(std::time::Duration::from_millis(150));
    menu.types("[B").sees("> [ ] Show settings for experts");
    menu.types("k\r\x1b[200~ish").sees("> lanternish").types("\r").sees("(lanternish) Device name");
}

#[test]
fn colour_and_line_drawing_follow_the_environment() {
    let sandbox = Sandbox::new();
    let cells = |screen: &vt100::Screen| {
        (0..24 * 80).filter_map(|at| screen.cell(at / 80, at % 80).cloned()).collect::<Vec<_>>()
    };
    let is_coloured =
        |cell: &vt100::Cell| (cell.fgcolor(), cell.bgcolor()) != (vt100::Color::Default, vt100::Color::Default);
    for (variables, coloured, ascii) in [
        ("", true, false),
        ("NO_COLOR=1", false, false),
        ("MENUCONFIG_COLOR=mono", false, false),
        ("LC_ALL=C", true, true),
    ] {
        let mut menu = Pty::start(&sandbox, &format!("{variables} exec tconf --demo"));
        menu.sees("F1 keys");
        assert_eq!(
            (menu.screen(cells).iter().any(is_coloured), menu.bytes().is_ascii()),
            (coloured, ascii),
            "{variables}"
        );
    }
}

#[test]
fn a_mistake_in_the_settings_is_reported_and_the_defaults_apply() {
    let sandbox = Sandbox::new();
    sandbox.write("../home/.config/tconf/settings.toml", "[keys]\nquit = \"e\"\n");
    demo(&sandbox).sees("e quit").types("e").ends_with(0);
    sandbox.write("../home/.config/tconf/settings.toml", "[keys]\nquit = \"e\"\nsafe = \"s\"\n");
    demo(&sandbox).sees("settings.toml:3:").sees("q quit").types("q").ends_with(0);
}

#[test]
fn a_key_costs_few_bytes_and_one_that_changes_nothing_costs_none() {
    let entries: String =
        (0..100).map(|i| format!("config S{i}\n bool \"Entry {i} with a prompt of the usual length\"\n")).collect();
    let sandbox = Sandbox::with(entries);
    let mut menu = Pty::start(&sandbox, "exec tconf --no-details");
    menu.sees("F1 keys").types(&"j".repeat(40)).sees("> [ ] Entry 40");
    let before = menu.bytes().len();
    menu.types("~~~j").sees("> [ ] Entry 41").sees("Entry 43 with a prompt of the usual length (NEW)");
    assert!(menu.bytes().len() - before < 300, "{}", String::from_utf8_lossy(&menu.bytes()[before..]).escape_debug());
}

#[test]
fn a_tree_that_cannot_be_read_gives_the_terminal_back_and_says_why() {
    let sandbox = Sandbox::with("config A\n boool\n");
    Pty::start(&sandbox, "exec tconf").ends_with(1).sees("Kconfig:2: error: unknown statement `boool`");
    sandbox.run("tconf").fails_saying("needs a terminal").says("--olddefconfig");
}

#[test]
fn cr_lf_is_one_enter_and_alt_keys_do_nothing() {
    let sandbox = Sandbox::new();
    let mut menu = demo(&sandbox);
    menu.types("\r\nj").sees("> [ ] Show settings for experts");
    menu.types("\x1by\x1b \x1b\r\x1bh\x1b[1;3Aj").sees("> [*] Loadable modules").types("\x03").ends_with(0);
}

#[test]
fn lines_and_columns_serve_where_the_terminal_has_no_size() {
    let sandbox = Sandbox::new();
    let mut menu = Pty::start(&sandbox, "stty rows 0 cols 0; LINES=12 COLUMNS=50 exec tconf --demo");
    menu.until("the hints on row 12", |screen| screen.rows(0, 50).nth(11).is_some_and(|row| row.contains("F1 keys")));
}

#[test]
fn the_menu_opens_before_slow_probes_end_and_settles_in_place() {
    let sandbox = Sandbox::with(
        "config MINE\n bool \"Mine\"\nconfig NEEDY\n bool \"Needy\"\n default y\n\
         depends on $(shell,while ! test -e go; do sleep 0.02; done; cat go)\nconfig LAST\n bool \"Last\"\n",
    );
    let mut menu = Pty::start(&sandbox, "exec tconf");
    menu.sees("provisional").types("jys").sees("Saving");
    assert!(!sandbox.path(".config").exists());
    sandbox.run("echo y >ready && mv ready go").succeeds();
    menu.sees("Saved .config").sees("[*] Needy").sees("> [*] Last").types("q").ends_with(0);
    assert!(sandbox.read(".config").ends_with("CONFIG_NEEDY=y\nCONFIG_LAST=y\n"));
}

#[test]
fn a_tree_that_fails_after_its_provisional_menu_saves_nothing_and_keeps_the_edits() {
    let sandbox = Sandbox::with(
        "config MINE\n bool \"Mine\"\n$(error-if,$(shell,while ! test -e go; do sleep 0.02; done; echo y),no compiler)\n",
    );
    let mut menu = Pty::start(&sandbox, "exec tconf");
    menu.sees("provisional").types("ys").sees("Saving");
    sandbox.write("go", "");
    menu.ends_with(1).sees("no compiler").sees("offers the unsaved edits back");
    assert!(!sandbox.path(".config").exists());
}

#[test]
fn single_menu_mode_opens_the_whole_tree() {
    let sandbox = Sandbox::new();
    Pty::start(&sandbox, "MENUCONFIG_MODE=single_menu exec tconf --demo").sees("Whole tree");
}
