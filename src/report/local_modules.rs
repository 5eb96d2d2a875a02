//! What `localmodconfig` did.

use crate::drivers::local_modules::{NotBuilt, Trimmed};
use crate::kconfig::model::Model;
use crate::kconfig::text::listed;

pub fn summary(trimmed: &Trimmed) -> String {
    let Trimmed { listed, modules_before, modules_after, .. } = trimmed;
    let built = listed - trimmed.not_built.len();
    format!(
        "{built} of {listed} listed modules are built; {modules_before} options were m, and {modules_after} are now"
    )
}

pub fn not_built(model: &Model, cause: &NotBuilt) -> String {
    match cause {
        NotBuilt::Unknown => "no option of this tree builds it".into(),
        NotBuilt::Unavailable(driver) => format!("it {}", driver.without_option(model)),
        NotBuilt::Excluded(option) => format!("the present value of {option} leaves it out"),
        NotBuilt::Unneeded(users) => {
            format!("it was loaded for {}, and is no longer selected", listed(users.iter(), 3))
        }
        NotBuilt::Off(options) => format!("it needs {}, which the config has off", options.join(" or ")),
    }
}

pub fn warnings(model: &Model, trimmed: &Trimmed) -> Vec<String> {
    let mut warnings = trimmed.remarks.clone();
    for (module, cause) in &trimmed.not_built {
        warnings.push(format!("the module {module} is not built: {}", not_built(model, cause)));
    }
    if !trimmed.kept_for_helpers.is_empty() {
        let kept = trimmed.kept_for_helpers.iter().map(|(option, helper)| format!("{option} for {helper}"));
        warnings.push(format!("these stay only for a listed module that has no prompt: {}", listed(kept, 8)));
    }
    if !trimmed.still_modules.is_empty() {
        warnings.push(format!("these can only be modules: {}", listed(trimmed.still_modules.iter(), usize::MAX)));
    }
    warnings
}
