//! `--allyesconfig`, `--randconfig` and similar modes.

use std::path::Path;

use crate::cli::args::Mode;
use crate::cli::context::Context;
use crate::cli::{Failure, output};
use crate::kconfig::dialect::FillRule;
use crate::kconfig::eval::{Config, Fill, Odds};
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::model::Tri;
use crate::kconfig::text::excerpt;
use crate::project::{ConfigText, Error, Task, shown};

/// Returns the config, and the lines that `KCONFIG_ALLCONFIG` gave.
pub fn run(context: &mut Context, mode: &Mode, bundled_seed: Option<&Path>) -> Result<(Config, Listing), Failure> {
    let (fill, seed_name) = match mode {
        Mode::All(Tri::No) => (Some(Fill::All(Tri::No)), "allno.config"),
        Mode::All(Tri::Module) => (Some(Fill::All(Tri::Module)), "allmod.config"),
        Mode::All(Tri::Yes) => (Some(Fill::All(Tri::Yes)), "allyes.config"),
        Mode::Random => (Some(Fill::Random { seed: random_seed(context), odds: odds(context)? }), "allrandom.config"),
        _ => (None, "alldef.config"),
    };
    let rule = context.model().dialect.evaluation.fill_rule;
    if rule == FillRule::AfterConfig {
        return after_config(context, fill);
    }
    let seed = seed_file(context, bundled_seed, seed_name)?.map(|file| {
        file.listing(context.model()).inspect(|listing| context.warn_of_problems(&shown(&file.path), listing))
    });
    let seed = seed.transpose()?;
    let mut config = Config::with_values(context.tree().model.clone(), |values| {
        let in_order = rule == FillRule::InMenuOrder && matches!(fill, Some(Fill::All(_)));
        let fill = if in_order { None } else { fill };
        if rule == FillRule::BeforeSeed
            && let Some(fill) = fill
        {
            values.fill(fill);
        }
        if let Some(seed) = &seed {
            _ = values.read_lines(&seed.lines);
        }
        if rule != FillRule::BeforeSeed
            && let Some(fill) = fill
        {
            values.fill(fill);
        }
    });
    match fill {
        Some(Fill::All(wanted)) if rule == FillRule::InMenuOrder => {
            for _ in 0..2 {
                config.answer_in_menu_order(wanted);
            }
        }
        // Some states, such as a choice in m mode with no member on, cannot be written in a file.
        Some(Fill::Random { .. }) => config = reread(context, &config)?,
        _ => {}
    }
    if context.project().refines_filled_configs() {
        *context = Context::for_writing(context.arguments, context.project().for_task(Task::Edit))?;
        config = reread(context, &config)?;
    }
    Ok((config, seed.unwrap_or_default()))
}

/// Assigns values only to symbols that the config file does not set.
fn after_config(context: &mut Context, fill: Option<Fill>) -> Result<(Config, Listing), Failure> {
    if !context.project().config_path.exists() {
        return Ok((Loaded::nothing(context.tree().model.clone()).into_filled(fill), Listing::default()));
    }
    context.file.lock()?;
    let opened = context.open()?;
    Ok((opened.loaded.into_filled(fill), opened.listing))
}

fn reread(context: &Context, config: &Config) -> Result<Config, Failure> {
    Ok(Loaded::new(context.tree().model.clone(), &super::as_written(config)?).config)
}

fn seed_file(context: &Context, bundled: Option<&Path>, usual_name: &str) -> Result<Option<ConfigText>, Failure> {
    if let Some(name) = bundled {
        return Ok(context.project().bundled_fragments(context.tree(), name)?.into_iter().next());
    }
    let Some(name) = context.project().variable("KCONFIG_ALLCONFIG") else { return Ok(None) };
    let find = |name: &Path| context.project().find_file(context.tree(), name);
    let file = if name.is_empty() || name == "1" {
        let found = find(usual_name.as_ref())?.map_or_else(|| find("all.config".as_ref()), |file| Ok(Some(file)))?;
        found.ok_or_else(|| {
            Failure::because(format!("KCONFIG_ALLCONFIG is set, but there is no {usual_name} or all.config"))
        })?
    } else {
        find(name.as_ref())?.ok_or_else(|| Error::file("read", name.as_ref(), "KCONFIG_ALLCONFIG names no file"))?
    };
    Ok(Some(file))
}

fn random_seed(context: &Context) -> u64 {
    let given = context.project().variable("KCONFIG_SEED").and_then(|seed| seed.to_str()).unwrap_or_default();
    let parsed = match given.strip_prefix("0x").or(given.strip_prefix("0X")) {
        Some(digits) => u64::from_str_radix(digits, 16),
        None => given.parse::<i64>().map(|seed| seed as u64),
    };
    if parsed.is_err() && !given.is_empty() {
        context
            .warn(&format!("tconf: warning: KCONFIG_SEED is `{}`, which is not a number", excerpt(given.as_bytes())));
    }
    let seed = parsed.map_or_else(|_| fastrand::u32(..), |seed| seed as u32);
    output::line(&format!("KCONFIG_SEED=0x{seed:X}"));
    seed.into()
}

fn odds(context: &Context) -> Result<Odds, Failure> {
    let given = context.project().variable("KCONFIG_PROBABILITY").unwrap_or_default().to_string_lossy();
    let percents: Option<Vec<u32>> =
        given.split_terminator(':').map(|it| it.parse().ok().filter(|&it| it <= 100)).collect();
    let odds = |bool_yes, tristate_yes, tristate_module| Some(Odds { bool_yes, tristate_yes, tristate_module });
    let odds = match percents.as_deref() {
        Some([]) => odds(50, 33, 33),
        Some(&[on]) => odds(on, on - on / 2, on / 2),
        Some(&[yes, module]) => odds(yes + module, yes, module),
        Some(&[bool_yes, yes, module]) => odds(bool_yes, yes, module),
        _ => None,
    };
    odds.filter(|odds| odds.tristate_yes + odds.tristate_module <= 100).ok_or_else(|| {
        let given = excerpt(given.as_bytes());
        Failure::because(format!(
            "KCONFIG_PROBABILITY is `{given}`: give N, Y:M or B:Y:M in percent, with Y + M at most 100"
        ))
    })
}
