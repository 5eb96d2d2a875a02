//! Which strings name files that the build reads. The vocabulary is in `assets/input-paths.toml`.

use std::sync::LazyLock;

use bstr::ByteSlice;
use serde::Deserialize;

use super::words::words;
use crate::kconfig::model::{Model, SymbolId};

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    toml::from_str(include_str!("../../assets/input-paths.toml")).expect("the built-in vocabulary is valid")
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Vocabulary {
    endings: Endings,
    words: Words,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Endings {
    always: Terms,
    content: Terms,
    location: Terms,
    list: Terms,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Words {
    build_time: Terms,
    not_an_input: Terms,
}

/// Each term is one or more adjacent words of a name, joined by `_`.
#[derive(Deserialize)]
struct Terms(Vec<String>);

impl Terms {
    fn any_ends(&self, name: &[&[u8]]) -> bool {
        self.0.iter().any(|term| name.ends_with(&words(term.as_bytes()).collect::<Vec<_>>()))
    }

    fn any_occurs_in(&self, name: &[&[u8]]) -> bool {
        (1..=name.len()).any(|end| self.any_ends(&name[..end]))
    }
}

/// Whether a word in the option's value is a file that the build reads. Kconfig has no type for that, so this goes
/// by the option's name and the shape of the word, and says no when in doubt.
pub(super) fn is_build_input(model: &Model, symbol: SymbolId, word: &[u8]) -> bool {
    // Variables, patterns, URIs and flags are not plain paths.
    if word.starts_with(b"-") || word.find_byteset(b"$*?:=%@`~").is_some() {
        return false;
    }
    let name: Vec<&[u8]> = words(model.raw_name(symbol)).collect();
    let endings = &VOCABULARY.endings;
    let has_folder = word.contains(&b'/');
    let is_path = if endings.always.any_ends(&name) {
        true
    } else if endings.content.any_ends(&name) {
        has_folder || has_extension(word)
    } else if endings.location.any_ends(&name) {
        // An absolute path is most often where the running system finds something.
        if word.starts_with(b"/") { VOCABULARY.words.build_time.any_occurs_in(&name) } else { has_folder }
    } else {
        endings.list.any_ends(&name) && has_folder && has_extension(word)
    };
    is_path && !VOCABULARY.words.not_an_input.any_occurs_in(&name)
}

/// A version such as `1.2` has no extension.
fn has_extension(word: &[u8]) -> bool {
    word.rsplit_once_str(".").is_some_and(|(_, end)| end.first().is_some_and(u8::is_ascii_alphabetic))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::testing::{config, symbol};

    fn is_input_with_prompt(setting: &str, prompt: &str) -> bool {
        let (name, value) = setting.split_once('=').unwrap();
        let config = config(&format!("config {name}; string \"{prompt}\""), "");
        is_build_input(config.model(), symbol(&config, name), value.as_bytes())
    }

    #[track_caller]
    fn check(inputs: &[&str], others: &[&str]) {
        for setting in inputs {
            assert!(is_input_with_prompt(setting, "Text"), "{setting} is an input");
        }
        for setting in others {
            assert!(!is_input_with_prompt(setting, "Text"), "{setting} is not an input");
        }
    }

    #[test]
    fn the_prompt_makes_no_difference() {
        for prompt in ["Key", "Key file to install", "Download cache on target", "Source file(s)"] {
            assert!(is_input_with_prompt("SIGN_KEY=gone/key.pem", prompt));
            assert!(!is_input_with_prompt("SIGN_KEY=enter", prompt));
        }
    }

    #[test]
    fn the_end_of_the_name_decides_how_much_the_value_must_look_like_a_path() {
        check(&["RAMDISK_SOURCE=rootfs"], &["BANNER=boards/a.txt"]);
        check(&["ROOT_CERT=ca.pem", "ROOT_CERT=certs/ca"], &["ROOT_CERT=none", "RADIO_FIRMWARE=1.2"]);
        check(&["SPLASH_FILE=boards/logo"], &["SPLASH_FILE=logo.bmp"]);
        check(&["HASH_LIST=certs/hashes.txt"], &["BOARD_LIST=acme/one", "HOST_LIST=a.example"]);
    }

    #[test]
    fn an_absolute_path_is_on_the_target_unless_the_name_says_otherwise() {
        check(
            &["BOARD_PATCH_DIR=/srv/patches", "POST_BUILD_SCRIPT=/srv/fix.sh", "SIGN_KEY=/srv/key.pem"],
            &["HELPER_PATH=/sbin/helper", "RENEW_SCRIPT=/etc/renew.sh", "STATE_FILE=/var/state"],
        );
    }

    #[test]
    fn outputs_and_paths_in_other_trees_are_not_inputs() {
        check(&[], &["LOADER_IMAGE_FILE=images/a.img", "CACHE_DIR=../cache", "LOADER_LICENSE_FILES=docs/terms.txt"]);
        check(&[], &["SOC_BUILTIN_DTB_SOURCE=acme/one", "CLOUD_API_KEY=ab/cd"]);
    }

    #[test]
    fn terms_match_whole_adjacent_words() {
        check(&["LOGO_FILE=art/a.bmp", "IMAGE_LAYOUT_FILE=boards/a.cfg"], &["HOTKEY=ctrl/c", "KEY_NAME=keys/a.pem"]);
    }

    #[test]
    fn variables_patterns_and_uris_are_not_paths() {
        check(&[], &["SIGN_KEY=$(TOP)/a.pem", "SIGN_KEY=keys/*.pem", "SIGN_KEY=pkcs11:a/b", "SIGN_KEY=-Ia/b"]);
    }

    #[test]
    fn every_term_is_written_as_in_a_name() {
        let Vocabulary { endings, words } = &*VOCABULARY;
        let lists = [
            &endings.always,
            &endings.content,
            &endings.location,
            &endings.list,
            &words.build_time,
            &words.not_an_input,
        ];
        for word in lists.iter().flat_map(|terms| &terms.0).flat_map(|term| term.split('_')) {
            let is_plain = word.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
            assert!(is_plain && !word.is_empty(), "{word:?}");
        }
    }
}
