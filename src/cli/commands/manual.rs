//! `tconf completions` and `tconf man`.

use clap::CommandFactory;

use crate::cli::args::Arguments;
use crate::cli::{Done, Failure, output};

pub fn completions(shell: clap_complete::Shell) -> Done {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tconf", &mut script);
    output::bytes(&script);
    Ok(())
}

/// One page, with a section for each command.
pub fn man_page() -> Done {
    let command = Arguments::command();
    let render = || -> std::io::Result<Vec<u8>> {
        let (man, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
        man.render_title(&mut page)?;
        man.render_name_section(&mut page)?;
        man.render_synopsis_section(&mut page)?;
        man.render_options_section(&mut page)?;
        for subcommand in command.get_subcommands() {
            let about = subcommand.get_about().unwrap_or_default();
            page.extend(format!(".SH \"TCONF {}\"\n{about}\n", subcommand.get_name().to_uppercase()).bytes());
            let mut options = Vec::new();
            clap_mangen::Man::new(subcommand.clone().disable_help_flag(true)).render_options_section(&mut options)?;
            page.extend(String::from_utf8_lossy(&options).replace(".SH OPTIONS\n", "").bytes());
        }
        let examples = command.get_after_help().unwrap_or_default().to_string().replace('-', "\\-");
        page.extend(format!(".SH EXAMPLES\n.nf\n{}\n.fi\n", examples.trim_start_matches("Examples:\n")).bytes());
        Ok(page)
    };
    output::bytes(&render().map_err(|error| Failure::because(error.to_string()))?);
    Ok(())
}
