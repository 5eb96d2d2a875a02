//! Trees in memory, and what must hold for any input. The tests and the fuzzer share them.

use std::sync::{Arc, LazyLock};

use super::hardware;
use super::index::{DriverIndex, Progress};
use super::machine::Machine;
use super::module_list::ModuleList;
use super::tree::{LiveTree, Tree};
use crate::kconfig::demo;
use crate::kconfig::eval::Config;
use crate::kconfig::text::is_unsafe;
use crate::report;
use crate::search::{Index, Query};

/// The demo, whose options stand in for a kernel's.
static DEMO: LazyLock<(Config, Index)> = LazyLock::new(|| {
    let model = Arc::new(demo::model().expect("the demo parses"));
    (Config::new(Arc::clone(&model)), Index::new(&model))
});

const MAKEFILE: &[u8] = b"obj-$(CONFIG_SPI) += a.o\n";
const SOURCE: &[u8] =
    b"struct pci_device_id t[] = { { 1, 2, ~0, ~0 } }; struct of_device_id u[] = { { .compatible = \"a,b\" } };";

#[derive(Debug)]
struct MemoryTree(Vec<(String, Vec<u8>)>);

impl LiveTree for MemoryTree {
    fn exists(&self, path: &str) -> bool {
        self.0.iter().any(|file| file.0 == path || file.0.starts_with(&format!("{path}/")))
    }

    fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.0.iter().find(|file| file.0 == path).map(|file| file.1.clone())
    }
}

pub fn index_of(files: &[(&str, impl AsRef<[u8]> + Sync)]) -> DriverIndex {
    let paths: Vec<String> = files.iter().map(|file| file.0.to_owned()).collect();
    let live = MemoryTree(files.iter().map(|file| (file.0.to_owned(), file.1.as_ref().to_vec())).collect());
    let index = DriverIndex::build(&Tree::new(&paths, &|file| live.read(&paths[file])), &Progress::default());
    index.with_live_tree(Arc::new(live))
}

fn assert_printable(text: &str) {
    assert!(!text.chars().any(is_unsafe), "{text:?}");
}

/// Every kind of question has an answer.
pub fn ask_everything(index: &DriverIndex, mut check: impl FnMut(&str)) {
    let (config, names) = &*DEMO;
    for query in
        ["a", "a.c", "a.c:3", "a.h:9", "b.c", "a()", "sub/", "0001:0002", "a,b", "a,c", "usb:v0001p0002d0100dc09"]
    {
        let results = names.search(config, Some(index), &Query::new(config.model(), query));
        for why in results.hits.iter().filter_map(|hit| report::search::reason(config, hit)) {
            check(&why);
        }
        if let Some(note) = &results.note {
            check(&report::search::note(note));
        }
    }
    for symbol in config.model().options() {
        let facts = index.facts(config.model(), symbol);
        for text in [facts.modules, facts.part_of, facts.files, facts.devices].iter().flatten() {
            check(text);
        }
    }
}

fn check_tree(files: &[(&str, &[u8])]) {
    let index = index_of(files);
    assert!(index.is_sound());
    ask_everything(&index, assert_printable);
}

pub fn check_makefile(text: &[u8]) {
    let boards = [("board/b/Kconfig", text), ("board/b/Makefile", MAKEFILE)];
    check_tree(
        &[&[("Makefile", text), ("a.c", SOURCE), ("sub/Makefile", MAKEFILE), ("sub/a.c", SOURCE)], &boards[..]]
            .concat(),
    );
}

/// The text is also its own header.
pub fn check_source(text: &[u8]) {
    check_tree(&[("Makefile", MAKEFILE), ("a.c", text), ("a.h", text), ("b.c", text)]);
}

/// Lines, a `.dts` or a `.dtb`, as the text itself says. It is also whatever it includes, a table of names, and
/// a device tree in the source tree.
pub fn check_machine(text: &[u8]) {
    static INDEX: LazyLock<DriverIndex> = LazyLock::new(|| index_of(&[("Makefile", MAKEFILE), ("a.c", SOURCE)]));
    check_tree(&[("Makefile", MAKEFILE), ("a.c", SOURCE), ("a.dts", text)]);
    let mut machine = Machine::parse(text, &|_, name| Some((name.to_owned(), text.to_vec())));
    machine.add_names(super::id::Bus::Pci, text);
    for line in machine.unread_lines("input").iter() {
        assert_printable(line);
    }
    let (config, names) = &*DEMO;
    for finding in hardware::survey(config, &INDEX, &machine, &Default::default()) {
        assert_printable(&format!(
            "{} {} {:?}",
            finding.device.label(),
            finding.device.description(),
            finding.status(config)
        ));
        if let Some(remark) = &report::hardware::remark(config.model(), &finding) {
            assert_printable(remark);
        }
    }
    names.search(config, Some(&INDEX), &Query::new(config.model(), &String::from_utf8_lossy(text)));
}

pub fn check_module_list(text: &[u8]) {
    for name in &ModuleList::read(text).names {
        assert_printable(name);
    }
}
