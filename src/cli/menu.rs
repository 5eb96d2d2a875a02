use super::args::Arguments;
pub fn run(_: &Arguments) -> super::Done {
    Ok(())
}
