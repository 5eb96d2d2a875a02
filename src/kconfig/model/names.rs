//! Finding symbols by name.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Model, Role, Span, SymbolId};

/// Words and quoted strings are separate symbols: `"FOO"` is never the symbol `FOO`.
#[derive(Debug, Default)]
pub struct Names {
    table: HashTable<Slot>,
    /// The options by upper-case name, or `None` where several share it. Built when it is first needed.
    by_upper_case: OnceLock<FxHashMap<Vec<u8>, Option<SymbolId>>>,
}

/// Holds all that a lookup compares, so that it need not load the symbol.
#[derive(Debug, Serialize, Deserialize)]
struct Slot {
    hash: u32,
    name: Span,
    symbol: SymbolId,
}

impl Serialize for Names {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.table)
    }
}

impl<'de> Deserialize<'de> for Names {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let slots = Vec::<Slot>::deserialize(deserializer)?;
        let mut table = HashTable::with_capacity(slots.len());
        for slot in slots {
            table.insert_unique(spread(slot.hash), slot, |slot| spread(slot.hash));
        }
        Ok(Self { table, by_upper_case: OnceLock::new() })
    }
}

/// The lowest bit tells a word from a quoted string.
fn short_hash(name: &[u8], role: Role) -> u32 {
    (FxBuildHasher.hash_one(name) as u32) << 1 | u32::from(role == Role::Named)
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash >> 1)
}

impl Model {
    fn lookup(&self, name: &[u8], hash: u32) -> Option<SymbolId> {
        let is_same = |slot: &Slot| slot.hash == hash && self.bytes(slot.name) == name;
        self.names.table.find(spread(hash), is_same).map(|slot| slot.symbol)
    }

    /// The symbol of this name, which is added if it is new. `role` is `Named` or `Constant`.
    pub fn intern(&mut self, name: &[u8], role: Role) -> SymbolId {
        match name {
            b"n" => return SymbolId::NO,
            b"m" => return SymbolId::MODULE,
            b"y" => return SymbolId::YES,
            _ => {}
        }
        let hash = short_hash(name, role);
        self.lookup(name, hash).unwrap_or_else(|| {
            let symbol = self.add_symbol(name, role);
            let slot = Slot { hash, name: self[symbol].name, symbol };
            self.names.table.insert_unique(spread(hash), slot, |slot| spread(slot.hash));
            symbol
        })
    }

    /// Any symbol that the tree mentions, defined or not.
    pub fn find(&self, name: &[u8]) -> Option<SymbolId> {
        self.lookup(name, short_hash(name, Role::Named))
    }

    pub fn find_option(&self, name: &[u8]) -> Option<SymbolId> {
        self.find(name).filter(|&symbol| self.is_option(symbol))
    }

    /// An option as a person types it: with or without the prefix, and in any case if that is not ambiguous.
    pub fn find_typed(&self, typed: &[u8]) -> Option<SymbolId> {
        let bare = self.strip_prefix(typed);
        self.find_option(bare).or_else(|| self.find_option(typed)).or_else(|| self.find_in_any_case(bare))
    }

    fn find_in_any_case(&self, name: &[u8]) -> Option<SymbolId> {
        let index = self.names.by_upper_case.get_or_init(|| {
            let mut index = FxHashMap::default();
            for symbol in self.options() {
                let entry = index.entry(self.raw_name(symbol).to_ascii_uppercase());
                entry.and_modify(|ambiguous| *ambiguous = None).or_insert(Some(symbol));
            }
            index
        });
        *index.get(&name.to_ascii_uppercase())?
    }

    /// The name without the dialect's prefix or `CONFIG_`, whatever their case.
    pub fn strip_prefix<'a>(&self, typed: &'a [u8]) -> &'a [u8] {
        let strip = |prefix: &[u8]| {
            let (head, rest) = typed.split_at_checked(prefix.len())?;
            (!prefix.is_empty() && head.eq_ignore_ascii_case(prefix)).then_some(rest)
        };
        strip(&self.dialect.output.prefix).or_else(|| strip(b"CONFIG_")).unwrap_or(typed)
    }

    /// Sorts symbols in the C tools' iteration order: by hash bucket, then newest first.
    pub fn table_position(&self, symbol: SymbolId) -> impl Ord + use<> {
        let step = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let fnv1a = self.raw_name(symbol).iter().fold(0x811c_9dc5, step);
        (fnv1a % self.dialect.output.generated.buckets, std::cmp::Reverse(symbol))
    }

    /// A name for an option or a choice that stays valid in another reading of the tree.
    /// A choice is its first member's name after a `?`, which no symbol starts with.
    pub fn key(&self, symbol: SymbolId) -> Vec<u8> {
        match self[symbol].role {
            Role::Choice(choice) => {
                [&b"?"[..], self[choice].members.first().map_or(&[][..], |&member| self.raw_name(member))].concat()
            }
            _ => self.raw_name(symbol).to_vec(),
        }
    }

    pub fn find_key(&self, key: &[u8]) -> Option<SymbolId> {
        match key.strip_prefix(b"?") {
            Some(member) => Some(self.choice_of(self.find_option(member)?)?.symbol),
            None => self.find_option(key),
        }
    }
}
