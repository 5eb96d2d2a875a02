//! Every reason is true.

use std::sync::Arc;

use super::oracle::Oracle;
use super::{candidates, dialect_for, file_of, fragment, random_config, random_settings};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::model::SymbolId;
use crate::project::{ConfigFile, Project, Request, Watch};
use crate::reason::merge::merge;
use crate::reason::upgrade::Audit;
use crate::reason::why::{self, Hints, Refusal};
use crate::report;

/// How many reasons were checked, and those that are false.
#[derive(Default)]
struct Verdict {
    checked: usize,
    falsehoods: Vec<String>,
}

impl Verdict {
    fn add(&mut self, oracle: Oracle) {
        self.checked += oracle.checked;
        self.falsehoods.extend(oracle.falsehoods);
    }

    /// What the details pane, `why` and a refused edit say of each option.
    fn check_options(&mut self, config: &Config) {
        let model = config.model();
        let mut oracle = Oracle::new(config);
        for symbol in model.options() {
            if let Some(lock) = why::lock(config, symbol) {
                oracle.obstacle(symbol, &lock);
            }
            let steps = why::explain(config, symbol, None);
            oracle.steps(symbol, &steps);
            let sentences = report::why::sentences(config, &steps, &Hints::default());
            assert!(sentences.iter().all(|sentence| !sentence.text.is_empty()), "{steps:?}");
            for wanted in candidates(model, symbol).into_iter().filter(|it| *it != config.value(symbol)) {
                let refusal = Refusal::new(config, symbol, &wanted);
                oracle.refusal(&refusal);
                if refusal.obstacle.is_some() {
                    oracle.steps(symbol, &why::explain_refusal(config, symbol, &wanted));
                }
            }
        }
        self.add(oracle);
    }

    /// What `merge` and `upgrade` say when these settings are laid over the config.
    fn check_files(&mut self, config: &Config, settings: &[(SymbolId, Value)], resolve: bool) {
        let model = config.shared_model();
        let wish = fragment(&model, settings);
        let text = [file_of(config), wish.text.clone()].concat();
        let base = Listing::read(&model, &file_of(config)).unwrap();
        let check = merge(&model, base, &[wish], resolve).check;
        let mut oracle = Oracle::new(&check.config);
        oracle.merge(&check);
        self.add(oracle);

        let listing = Listing::read(&model, &text).unwrap();
        let loaded = Loaded::new(model, &listing).into_unedited();
        let audit = Audit::new(Arc::new(loaded), &listing, &text, None);
        let mut oracle = Oracle::new(&audit.config);
        oracle.audit(&audit);
        self.add(oracle);
    }

    fn assert_all_true(&self, what: &str) {
        let examples = &self.falsehoods[..self.falsehoods.len().min(20)];
        assert!(examples.is_empty(), "{what}: {} false, such as\n{}", self.falsehoods.len(), examples.join("\n"));
    }
}

#[test]
fn every_reason_is_true_in_random_trees() {
    let mut verdict = Verdict::default();
    for seed in 0..900 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let config = random_config(&mut dice, dialect_for(seed));
        verdict.check_options(&config);
        verdict.check_files(&config, &random_settings(&mut dice, config.model(), 5), seed % 5 == 0);
        verdict.assert_all_true(&format!("seed {seed}"));
    }
    assert!(verdict.checked > 50_000, "{}", verdict.checked);
}

/// The tree is found from the folder as the program finds it. Variables such as `ARCH` come from the environment.
#[test]
#[ignore = "needs a tree: TCONF_TEST_TREE=FOLDER"]
fn every_reason_is_true_in_a_real_tree() {
    let directory = std::env::var_os("TCONF_TEST_TREE").expect("TCONF_TEST_TREE names a folder").into();
    let environment = std::env::vars_os().collect();
    let request = Request { directory, environment, no_cache: true, ..Request::default() };
    let project = Project::locate(request.with_make_conventions()).unwrap();
    let tree = project.load(&Watch::default()).unwrap();
    let config = ConfigFile::new(project, tree).open().unwrap().loaded.config;
    let model = config.model();

    let mut verdict = Verdict::default();
    verdict.check_options(&config);
    // Each option is asked for another value once, in a fragment of its own and a few hundred others.
    let mut dice = fastrand::Rng::with_seed(0);
    let other_value = |symbol| {
        let others = candidates(model, symbol).into_iter().filter(|value| *value != config.value(symbol));
        Some((symbol, dice.choice(others.collect::<Vec<_>>())?))
    };
    let mut settings: Vec<_> = model.options().filter_map(other_value).collect();
    dice.shuffle(&mut settings);
    for settings in settings.chunks(400) {
        verdict.check_files(&config, settings, false);
    }
    println!("{} options, {} reasons", model.options().count(), verdict.checked);
    verdict.assert_all_true("this tree");
    assert!(verdict.checked > model.options().count());
}
