use ratatui::layout::Position;

use super::harness::{Harness, file};
use crate::app::action::Action;
use crate::app::key::Key;
use crate::app::{Checked, Msg};
use crate::kconfig::testing::{dialects, random_tree};

#[test]
fn random_keys_and_sizes_never_panic_and_the_journal_always_restores_the_values() {
    for seed in 0..24 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let tree = |dice: &mut fastrand::Rng| random_tree(dice, dialects()[seed as usize % 4].clone(), 20);
        let mut app =
            if seed % 3 == 0 { Harness::demo("") } else { Harness::on(tree(&mut dice), file(".config", None)) };
        let keys: Vec<Key> = Action::all().flat_map(|action| app.app.settings.keymap.keys(action)).collect();
        let likely =
            [Key::Down, Key::Down, Key::Enter, Key::Char(' '), Key::Esc, Key::Esc, Key::Char('3'), Key::Char('漢')];
        for _ in 0..300 {
            match dice.u8(..100) {
                0..4 => app.resize(dice.u16(1..130), dice.u16(1..40)),
                4..9 => app.send(Msg::Click(Position::new(dice.u16(..60), dice.u16(..24)))),
                9 => app.send(Msg::Wheel(dice.isize(-3..4))),
                10 => app.send(Msg::Paste("a\x1b\n\u{301}é 7".into())),
                11 if seed % 3 == 1 => {
                    app.send(Msg::Checked(Checked::Changed(tree(&mut dice), Box::new(app.app.document.file.clone()))))
                }
                11..55 => app.send(Msg::Key(likely[dice.usize(..likely.len())])),
                _ => app.send(Msg::Key(keys[dice.usize(..keys.len())])),
            };
            assert!(!app.screen().contains('\x1b'));

            let document = &app.app.document;
            let mut restored = document.saved.clone();
            let edits: Vec<_> = document.named_edits().iter().filter_map(|edit| edit.resolve(&restored)).collect();
            restored.apply(&edits);
            assert_eq!(restored.changes_since(&document.config), [], "seed {seed}");
        }
    }
}
