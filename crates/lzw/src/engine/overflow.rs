//! The encoder's entries that found no slot, in a digital search tree.
//!
//! Each level branches on the next bit of the key, so no input makes a search pass 25 nodes.

use alloc::vec::Vec;
use bitio::{Error, memory};

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The prefix's code above the last byte.
    key: u32,
    code: u16,
    /// 0, the root's index, for none. There are fewer nodes than codes.
    children: [u16; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Overflow {
    nodes: Vec<Node>,
    /// Kept here, so that the loop over bytes has no error to test for.
    shortage: Option<Error>,
}

impl Overflow {
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.shortage = None;
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        self.shortage.clone().map_or(Ok(()), Err)
    }

    /// The code of `prefix` and then `byte`. If there is none, it becomes `new`, if that is given.
    #[cold]
    #[inline(never)]
    pub(super) fn find_or_add(&mut self, prefix: u16, byte: u8, new: Option<u16>) -> Option<u16> {
        let key = u32::from(prefix) << 8 | u32::from(byte);
        let (mut index, mut path) = (0, key as usize);
        while let Some(node) = self.nodes.get(index) {
            match node.children[path % 2] {
                _ if node.key == key => return Some(node.code),
                0 => break,
                child => (index, path) = (child.into(), path / 2),
            }
        }
        let (code, child) = (new?, self.nodes.len() as u16);
        match memory::reserve(&mut self.nodes, 1) {
            Ok(()) => {
                self.nodes.push(Node { key, code, children: [0; 2] });
                self.nodes[index].children[path % 2] = child;
            }
            Err(error) => self.shortage = Some(error),
        }
        None
    }
}
