//! The `tconf` program.

fn main() -> std::process::ExitCode {
    tconf::run(std::env::args_os())
}
