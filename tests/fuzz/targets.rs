//! What the fuzzer runs. This file is part of the library when that is built for fuzzing, so as to reach its insides.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use crate::app::input::key::Key;
use crate::drivers::testing as drivers;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::files::{self, Listing, Loaded, generated};
use crate::kconfig::host::MemoryHost;
use crate::kconfig::model::{Model, Tri};
use crate::kconfig::text::is_unsafe;
use crate::kconfig::{demo, syntax};
use crate::project::Request;
use crate::project::config_file::journal;
use crate::project::drivers::index_cache;
use crate::project::probes::cache;
use crate::reason::fix::{self, Budget, Goal, Impossible, Outcome, Want};
use crate::reason::requirements::{List, Values, meet};
use crate::reason::upgrade::Audit;
use crate::reason::why::{self, Hints};
use crate::report;
use crate::search::{Index, Query};
use crate::terminal::decoder::{Decoder, Input};

static DEMO: LazyLock<Arc<Model>> = LazyLock::new(|| Arc::new(demo::model().expect("the demo parses")));

/// The function to fuzz, by name.
pub fn target(name: &str) -> fn(&[u8]) {
    match name {
        "parser" => parser,
        "macros" => macros,
        "config" => config,
        "list" => list,
        "cache" => cache,
        "model" => crate::project::check_damaged_model,
        "keys" => keys,
        "journal" => journal,
        "lzop" => lzop,
        "makeflags" => makeflags,
        "recipe" => crate::project::own_build::makefile::check_makefile,
        "makefile" => drivers::check_makefile,
        "source" => drivers::check_source,
        "devices" | "dts" | "dtb" => drivers::check_machine,
        "modules" => drivers::check_module_list,
        "index" => index,
        _ => panic!("set TARGET to one of the names in tests/fuzz/run"),
    }
}

fn assert_printable(text: &str) {
    assert!(!text.chars().any(|c| is_unsafe(c) && c != '\n'), "{text:?}");
}

/// A list of requirements: read, checked with a tree and without, and met.
fn list(text: &[u8]) {
    let list = List::read("list".into(), text);
    let config = Config::new(DEMO.clone());
    let settings = files::Settings::read(text).unwrap_or_default();
    for values in [Values::Tree(&config), Values::File(&settings)] {
        assert_printable(&report::requirements::checklist(&list, values, report::Medium::Menu).to_string());
    }
    let entries: Vec<_> = list.required().take(8).collect();
    let meeting = meet(&config, &entries, &[], false, &Budget::new(Duration::from_secs(1)));
    for unmet in &meeting.unmet {
        let cause =
            report::requirements::obstruction(&config, entries[unmet.entry], &unmet.obstruction, &Hints::default());
        assert_printable(&cause.to_string());
    }
}

fn parse(text: &[u8], dialect: Dialect) -> Option<Model> {
    let mut host =
        MemoryHost { files: vec![("Kconfig", text), ("sub", b"config SUB\n\tbool \"sub\"\n")], messages: Vec::new() };
    let parsed = syntax::parse(b"Kconfig", dialect, &mut host);
    host.messages.iter().for_each(|message| assert_printable(message.text()));
    parsed.inspect_err(|error| assert_printable(&error.to_string())).ok()
}

/// Whatever parses must also evaluate, explain and write.
fn parser(input: &[u8]) {
    let dialects =
        [Dialect::generic(), Dialect::linux(6, 12), Dialect::linux(4, 11), Dialect::kconfiglib(), Dialect::busybox()];
    let Some(model) = parse(input, dialects[input.len() % dialects.len()].clone()).map(Arc::new) else { return };
    let mut config = Config::new(Arc::clone(&model));
    for symbol in model.options().take(6) {
        for sentence in report::why::sentences(&config, &why::explain(&config, symbol, None), &Hints::default()) {
            assert_printable(&sentence.text.to_string());
        }
        if model[symbol].kind.is_logic() {
            config.apply(&[Edit::tri(symbol, Tri::Yes)]);
        }
    }
    let mut from_scratch = config.clone();
    from_scratch.rewrite(|_| {});
    assert_eq!(files::dot_config(&config, None), files::dot_config(&from_scratch, None));
    _ = (
        files::minimal(&config),
        generated::autoconf_h(&config),
        Index::new(&model).search(&config, None, &Query::new(&model, "a sub")),
    );
    if let Some(symbol) = model.options().filter(|&symbol| model[symbol].kind.is_logic()).last()
        && let Outcome::Impossible(goals) =
            fix::solve(&config, &[Goal { symbol, want: Want::On }], &Budget::new(Duration::from_secs(1)))
        && let Some(impossible) = Impossible::explain(&config, &goals)
    {
        for sentence in report::fix::impossible(&impossible, &Hints::default()) {
            assert_printable(&sentence.text.to_string());
        }
    }
}

/// Each line is a macro's body, and the last is expanded.
fn macros(input: &[u8]) {
    let mut text = Vec::new();
    for (line, start) in
        input.split(|&byte| byte == b'\n').zip(["a = ", "b := ", "a += ", "f = ", "b += ", "c := "].iter().cycle())
    {
        text.extend([start.as_bytes(), line, b"\n"].concat());
    }
    text.extend(b"$(info,$(f,$(a),$(b)))\nconfig X$(c)\n\tstring \"$(a)\"\n");
    parse(&text, Dialect::linux(6, 12));
}

/// Whatever is read, what is written from it reads back without a problem and writes the same.
fn config(input: &[u8]) {
    let Ok(listing) = Listing::read(&DEMO, input) else { return };
    let config = Loaded::new(Arc::clone(&DEMO), &listing).config;
    let audit = Audit::new(Arc::new(config.clone()), &listing, input, None);
    for line in report::audit::lines(&audit, &Hints::default()).to_string().lines() {
        assert_printable(line);
    }
    let written = files::dot_config(&config, None);
    let reread = Listing::read(&DEMO, &written).expect("a written config is one");
    assert_eq!(reread.problems, []);
    assert_eq!(files::dot_config(&Loaded::new(Arc::clone(&DEMO), &reread).config, None), written);
}

/// The input follows the magic number, which the fuzzer would seldom find.
fn lzop(input: &[u8]) {
    config(&[b"\x89LZO\0\r\n\x1a\n", input].concat());
}

/// Whatever `MAKEFLAGS` holds, each variable that is taken from it has a name.
fn makeflags(input: &[u8]) {
    let environment = [(OsStr::new("MAKEFLAGS"), OsStr::from_bytes(input))].into_iter().collect();
    let request = Request { environment, ..Request::default() }.with_make_conventions();
    assert!(request.assignments.iter().all(|(name, _)| !name.is_empty()));
}

fn cache(input: &[u8]) {
    _ = cache::Record::decode(input);
    // The checksum would keep nearly every input from the decoder behind it.
    if let Some(bytes) = cache::Record::decode_body(input).and_then(|record| record.encode()) {
        assert!(cache::Record::decode(&bytes).is_some());
    }
}

/// The checksum is left out, as for the cache of probes.
fn index(input: &[u8]) {
    index_cache::decode(input).iter().for_each(|(_, index)| drivers::ask_everything(index, |_| {}));
}

/// The first three bytes choose the size of the packets, the delay, and how often a silence follows a packet.
fn keys(input: &[u8]) {
    let [size, delay, silences, bytes @ ..] = input else { return };
    let packets = bytes.chunks(usize::from(*size) + 1);
    let new = || Decoder::new(Some(Duration::from_millis(u64::from(*delay))));
    let mut decoder = new();
    let in_pieces: Vec<Input> = packets.clone().flat_map(|packet| decoder.feed(packet)).collect();
    assert_eq!(in_pieces, new().feed(bytes));

    // Whatever came before, the decoder comes to rest, and then hears Ctrl-C.
    let mut decoder = new();
    for (index, packet) in packets.enumerate() {
        decoder.feed(packet);
        if silences >> (index % 8) & 1 == 1 && decoder.timeout().is_some() {
            decoder.time_out();
        }
    }
    wait(&mut decoder);
    let mut heard = decoder.feed(b"\x03");
    heard.extend(wait(&mut decoder));
    assert_eq!(heard, [Input::Key(Key::Ctrl('c'))]);
}

fn wait(decoder: &mut Decoder) -> Vec<Input> {
    let mut inputs = Vec::new();
    while decoder.timeout().is_some() {
        inputs.extend(decoder.time_out());
    }
    inputs
}

fn journal(input: &[u8]) {
    let Some(named) = journal::decode(input) else { return };
    let mut config = Config::new(Arc::clone(&DEMO));
    let edits: Vec<Edit> = named.iter().filter_map(|edit| edit.resolve(&config)).collect();
    config.apply(&edits);
    let listing = Listing::read(&DEMO, &files::dot_config(&config, None)).expect("a written config is one");
    assert_eq!(listing.problems, []);
}
