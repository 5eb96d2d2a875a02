use ratatui::layout::Position;

use super::harness::Harness;
use crate::app::Action;
use crate::app::Msg;
use crate::app::input::key::Key;
use crate::kconfig::testing::{dialects, random_tree};

#[test]
fn random_keys_and_sizes_never_panic_and_the_journal_always_restores_the_values() {
    let mut with_changes = 0;
    for seed in 0..24 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let tree = |dice: &mut fastrand::Rng| random_tree(dice, dialects()[seed as usize % 4].clone(), 20);
        let start = |dice: &mut fastrand::Rng| {
            if seed % 3 == 0 { Harness::demo("") } else { Harness::on(tree(dice), None) }
        };
        let mut app = start(&mut dice);
        let keys: Vec<Key> = Action::all().flat_map(|action| app.app.context.settings.keymap.keys(action)).collect();
        let likely =
            [Key::Down, Key::Down, Key::Enter, Key::Char(' '), Key::Esc, Key::Esc, Key::Char('3'), Key::Char('漢')];
        for _ in 0..300 {
            // A path that starts with / would be outside the test's folder.
            let key = Some(keys[dice.usize(..keys.len())])
                .filter(|&key| key != Key::Char('/') || app.app.context.dialog.is_none());
            match dice.u8(..100) {
                0..4 => app.resize(dice.u16(1..130), dice.u16(1..40)),
                4..9 => app.send(Msg::Click(Position::new(dice.u16(..60), dice.u16(..24)))),
                9 => app.send(Msg::Wheel(dice.isize(-3..4), Position::new(dice.u16(..60), dice.u16(..24)))),
                10 => app.send(Msg::Paste("a\x1b\n\u{301}é 7".into())),
                11 if seed % 3 == 1 => app.settle_on(tree(&mut dice)),
                11..55 => app.send(Msg::Key(likely[dice.usize(..likely.len())])),
                _ => app.send(Msg::Key(key.unwrap_or(Key::Esc))),
            };
            app.buffer();
            if app.has_quit {
                assert_eq!(app.journal(), [], "seed {seed}");
                app = start(&mut dice);
            }

            let document = &app.app.context.document;
            let mut restored = document.saved.clone();
            let edits: Vec<_> = app.journal().iter().filter_map(|edit| edit.resolve(&restored)).collect();
            restored.apply(&edits);
            assert_eq!(restored.changes_since(&document.config), [], "seed {seed}");
            with_changes += usize::from(!document.changes.is_empty());
        }
    }
    assert!(with_changes > 500, "only {with_changes} steps had anything to restore");
}
