//! A folder to run the program in, with a home folder of its own.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const TCONF: &str = env!("CARGO_BIN_EXE_tconf");

pub struct Sandbox(TempDir);

pub struct Ran {
    pub status: Option<i32>,
    /// Standard output and error, as they came.
    pub output: String,
}

impl Ran {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.output);
        self
    }

    #[track_caller]
    pub fn fails_saying(self, text: &str) -> Self {
        assert_eq!(self.status, Some(1), "{:.500}", self.output);
        self.says(text)
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.output.contains(text), "no `{text}` in\n{:.2000}", self.output);
        self
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        fs::create_dir(sandbox.folder()).unwrap();
        sandbox
    }

    pub fn with(kconfig: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write("Kconfig", kconfig);
        sandbox
    }

    pub fn folder(&self) -> PathBuf {
        self.0.path().canonicalize().unwrap().join("tree")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn environment(&self) -> [(&'static str, OsString); 3] {
        let mut path = Path::new(TCONF).parent().unwrap().as_os_str().to_owned();
        path.extend([":".into(), std::env::var_os("PATH").unwrap()]);
        [("PATH", path), ("HOME", self.0.path().join("home").into()), ("LC_ALL", "C.UTF-8".into())]
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder()).env_clear().envs(self.environment()).stdin(Stdio::null());
        command
    }

    /// A line of shell, in which `tconf` is the program under test.
    pub fn run(&self, line: &str) -> Ran {
        let done = self.command("sh").arg("-c").arg(format!("exec 2>&1; {line}")).output().unwrap();
        Ran { status: done.status.code(), output: String::from_utf8_lossy(&done.stdout).into_owned() }
    }
}

/// The limit only ends a test that would hang. It measures nothing.
#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool, describe: impl Fn() -> String) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain for {}", describe());
        std::thread::sleep(Duration::from_millis(5));
    }
}
