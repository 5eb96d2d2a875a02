//! Why a device has this driver, or none.

use crate::drivers::hardware::{Failure, Finding, Preference, Remark};
use crate::drivers::index::{Driver, Match};
use crate::kconfig::model::{Model, Tri};
use crate::kconfig::text::listed;
use crate::reason::fix::Unreached;
use crate::reason::why::Hints;
use crate::report::fix;

pub(super) fn owner(driver: &Driver) -> &str {
    driver.owner.as_deref().unwrap_or("(always built)")
}

/// "took A over B: why" if there was a choice, or why there is no driver.
pub fn remark(model: &Model, finding: &Finding) -> Option<String> {
    let reason = reason(model, finding.remark.as_ref()?);
    let names = |matches: &[Match]| listed(matches.iter().map(|found| owner(&found.driver)), 6);
    if finding.taken.is_empty() {
        return Some(reason);
    }
    let has_rivals = !finding.others.is_empty() && !matches!(finding.remark, Some(Remark::Together(_)));
    let over = if has_rivals { format!(" over {}", names(&finding.others)) } else { String::new() };
    Some(format!("took {}{over}: {reason}", names(&finding.taken)))
}

pub fn reason(model: &Model, remark: &Remark) -> String {
    match remark {
        Remark::Preferred(it) => preference(*it).into(),
        Remark::Refused(unreached) => refusal(unreached),
        Remark::KindUnknown => "the input does not say which kind of device it is; its modalias would".into(),
        Remark::Together(reason) => (*reason).into(),
        Remark::Unavailable(driver) if driver.is_possible(model) => {
            format!(
                "{} cannot be enabled for real hardware of this architecture",
                driver.owner.as_ref().unwrap_or(&driver.path)
            )
        }
        Remark::Unavailable(driver) => format!("{} {}", driver.path, driver.without_option(model)),
        Remark::MayUseClassDriver => "it may use a class driver, which only its modalias can show".into(),
        Remark::Avoided(driver, reason) => format!("{} is not taken: {reason}", owner(driver)),
        Remark::OnlyMentioned(driver) => {
            let option = driver.owner.as_ref().map(|owner| format!(" ({owner})")).unwrap_or_default();
            format!("no driver binds to it, but {}{option} looks for it", driver.path)
        }
    }
}

fn preference(preference: Preference) -> &'static str {
    match preference {
        Preference::InUse => "the machine uses it now",
        Preference::Listed => "the machine's kernel lists its module for the device",
        Preference::MoreSpecificId => "it claims a more specific id of the device",
        Preference::SameBus => "it is for the bus that the device is on",
        Preference::NamesDevice => "it names this very device, not a class",
        Preference::Certain => "the other needs a detail that the input does not give",
        Preference::MatchesMore => "it matches more of the device's id",
        Preference::Exported => "it is the one that the kernel loads for this id",
        Preference::HasOption => "it has an option of its own",
        Preference::AlreadyOn => "it is already on",
        Preference::Closer => "it matches the device's id more closely",
        Preference::Usual => "it is the usual one",
        Preference::ServesMore => "it fits more of the device tree",
        Preference::Defconfigs => "more of the tree's defconfigs choose it",
        Preference::NamedAfterDevice => "it is named after the device",
        Preference::HasPrompt => "it can be chosen in the menu",
        Preference::NeedsLess => "it needs less turned on",
        Preference::First => "they fit equally, and it comes first in the tree",
    }
}

fn refusal(unreached: &Unreached) -> String {
    let symbol = unreached.goal.symbol;
    let verb = if unreached.config.tri(symbol) == Tri::Module { "built in" } else { "enabled" };
    let name = unreached.config.model().name(symbol);
    format!("{name} cannot be {verb}: {}", fix::unreached(unreached, &Hints::default()))
}

/// What stays as it was, and why.
pub fn failure(findings: &[Finding], failure: &Failure) -> (String, String) {
    match failure {
        Failure::Device(position, unreached) => (findings[*position].device.label(), refusal(unreached)),
        Failure::NoPlan(position) => {
            let finding = &findings[*position];
            let options = listed(finding.taken.iter().map(|found| owner(&found.driver)), usize::MAX);
            (finding.device.label(), format!("no plan was found for {options}"))
        }
        Failure::BootOption(offer, unreached) => (format!("for {}", offer.purpose), refusal(unreached)),
    }
}
