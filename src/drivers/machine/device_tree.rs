//! The nodes of a device tree, as far as they name devices.

use rustc_hash::FxHashMap;

use super::{DEVICE_TREE, Device, Machine};
use crate::drivers::id::{Bus, Id};
use crate::kconfig::text::excerpt;

/// The properties that say what else a device needs.
const TESTED_PROPERTIES: [&str; 3] = ["dr_mode", "phy-mode", "phy-connection-type"];

#[derive(Default)]
pub struct Node {
    name: String,
    /// A parent precedes its children. The root is its own parent.
    pub parent: usize,
    compatibles: Vec<String>,
    /// Those of `TESTED_PROPERTIES` that it has.
    properties: FxHashMap<&'static str, String>,
    is_disabled: bool,
}

pub struct Nodes {
    all: Vec<Node>,
    children: FxHashMap<(usize, String), usize>,
}

impl Nodes {
    pub const ROOT: usize = 0;

    pub fn new() -> Self {
        Self { all: vec![Node::default()], children: FxHashMap::default() }
    }

    pub fn parent(&self, node: usize) -> usize {
        self.all[node].parent
    }

    /// The child of this name, which is made if it is new.
    pub fn child(&mut self, parent: usize, name: &str) -> usize {
        *self.children.entry((parent, name.to_owned())).or_insert_with(|| {
            self.all.push(Node { name: name.to_owned(), parent, ..Node::default() });
            self.all.len() - 1
        })
    }

    pub fn delete(&mut self, node: usize) {
        let node = &mut self.all[node];
        node.is_disabled = true;
        self.children.remove(&(node.parent, node.name.clone()));
    }

    pub fn set(&mut self, node: usize, property: &str, strings: Vec<String>) {
        match property {
            "compatible" => self.all[node].compatibles = strings,
            "status" => self.all[node].is_disabled = strings.first().is_some_and(|it| !matches!(&**it, "okay" | "ok")),
            _ => {
                if let Some(name) = TESTED_PROPERTIES.into_iter().find(|&name| name == property) {
                    self.all[node].properties.insert(name, strings.concat());
                }
            }
        }
    }

    /// Adds each node that has a `compatible`, unless it or a node above it is disabled.
    pub fn add_to(mut self, machine: &mut Machine) {
        machine.facts.insert(DEVICE_TREE.into());
        for position in 0..self.all.len() {
            self.all[position].is_disabled |= self.all[self.parent(position)].is_disabled;
            let node = &self.all[position];
            if node.is_disabled {
                continue;
            }
            let above = &self.all[node.parent];
            machine.cores += usize::from(above.name == "cpus" && node.name.split('@').next() == Some("cpu"));
            if node.compatibles.is_empty() {
                if !above.compatibles.is_empty() {
                    machine.facts.insert(format!("node:{}", excerpt(node.name.as_bytes())));
                }
                continue;
            }
            let mut ids: Vec<Id> = node.compatibles.iter().map(|name| Id::named(Bus::DeviceTree, name)).collect();
            machine.facts.extend(node.properties.iter().map(|(name, value)| format!("{name}={value}")));
            ids.extend(primecell_ids(&node.compatibles));
            ids.extend(node.compatibles.iter().filter_map(|it| phy_id(it)));
            // I2C and SPI fall back on the first compatible without its vendor.
            let bus_node = above.name.split(['@', '-']).next();
            let bus = [Bus::I2c, Bus::Spi].into_iter().find(|bus| Some(bus.as_str()) == bus_node);
            ids.extend(bus.zip(node.compatibles[0].rsplit(',').next()).map(|(bus, name)| Id::named(bus, name)));
            let name = if position == Self::ROOT { "/" } else { &node.name };
            let parent = bus_node.map(|name| excerpt(name.as_bytes()));
            machine.add(Device { place: Some(excerpt(name.as_bytes())), parent, ..Device::new(ids) });
        }
    }
}

/// An AMBA driver matches the id in a PrimeCell's registers. ARM's own parts have their number there: `arm,pl011` is
/// 0x00041011, in its first revision.
fn primecell_ids(compatibles: &[String]) -> Vec<Id> {
    const DESIGNED_BY_ARM: u32 = 0x41 << 12;
    const NEXT_REVISION: u32 = 1 << 20;
    if compatibles.iter().all(|it| it != "arm,primecell") {
        return Vec::new();
    }
    let numbers = compatibles.iter().filter_map(|it| it.strip_prefix("arm,pl").or(it.strip_prefix("arm,sp")));
    let parts = numbers.filter(|it| it.len() == 3).filter_map(|it| u32::from_str_radix(&it.replace('x', "0"), 16).ok());
    let ids = parts.flat_map(|part| [DESIGNED_BY_ARM | part, DESIGNED_BY_ARM | part | NEXT_REVISION]);
    ids.map(|id| Id::named(Bus::Amba, "").with("device", id)).collect()
}

/// `ethernet-phy-id001c.c916` gives the number in the PHY's registers, which its driver matches.
fn phy_id(compatible: &str) -> Option<Id> {
    let digits = compatible.strip_prefix("ethernet-phy-id")?.replace('.', "");
    Some(Id::named(Bus::Mdio, "").with("device", u32::from_str_radix(&digits, 16).ok()?))
}
