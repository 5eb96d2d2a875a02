//! Flattened device trees. They are read here because the crates for them panic on a damaged file.

use super::Machine;
use super::device_tree::Nodes;

const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
const BEGIN_NODE: usize = 1;
const END_NODE: usize = 2;
const PROPERTY: usize = 3;
const NOTHING: usize = 4;
const END: usize = 9;

pub fn is_dtb(input: &[u8]) -> bool {
    input.starts_with(&MAGIC)
}

pub fn read(input: &[u8], machine: &mut Machine) {
    let mut nodes = Nodes::new();
    let mut at = 0;
    if walk(input, &mut at, &mut nodes).is_none() {
        machine.skip(None, format!("the device tree is damaged or cut short at byte {at}"));
    }
    nodes.add_to(machine);
}

fn walk(input: &[u8], at: &mut usize, nodes: &mut Nodes) -> Option<()> {
    const MAX_NAME_BYTES: usize = 256;
    let word = |at: usize| Some(u32::from_be_bytes(*input.get(at..)?.first_chunk()?) as usize);
    let text = |at: usize| {
        let rest = input.get(at..)?;
        Some(&rest[..rest.iter().take(MAX_NAME_BYTES).position(|&byte| byte == 0)?])
    };
    let structure = word(8)?;
    let strings = word(12)?;
    let mut open: Option<usize> = None;
    *at = structure;
    loop {
        let payload = match word(*at)? {
            BEGIN_NODE => {
                let name = text(*at + 4)?;
                open = Some(open.map_or(Nodes::ROOT, |parent| nodes.child(parent, &String::from_utf8_lossy(name))));
                name.len() + 1
            }
            END_NODE => {
                open = Some(nodes.parent(open?));
                0
            }
            PROPERTY => {
                let length = word(*at + 4)?;
                let name = text(strings.checked_add(word(*at + 8)?)?)?;
                let value = input.get(*at + 12..)?.get(..length)?;
                let values = value.split(|&byte| byte == 0).filter(|it| !it.is_empty());
                nodes.set(
                    open?,
                    &String::from_utf8_lossy(name),
                    values.map(|it| String::from_utf8_lossy(it).into()).collect(),
                );
                8 + length
            }
            NOTHING => 0,
            END => return Some(()),
            _ => return None,
        };
        *at += 4 + payload.next_multiple_of(4);
    }
}
