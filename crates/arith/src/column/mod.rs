//! A block coder for the last column of the Burrows-Wheeler transform: the back end for
//! `bitpress-bwt`.
//!
//! Such a column is runs of a few bytes, and which bytes changes fast. So each byte is first asked
//! whether it repeats the one before. If not, it is spelled along a tree in which common bytes are
//! near the root. A small mixer predicts each of these decisions from averages of how it went
//! lately. Text takes about three decisions a byte, and a long run a few in all.
//!
//! Blocks are independent, and hold up to 256 MiB. A coder holds about 0.5 MiB at most.
//!
//! ```
//! use arith::bitio::block::{Decoder, Encoder};
//! use arith::{Coder, column};
//!
//! let last = b"nnnnnnnnbnnnnnnnaaaaaaaaaaaaoaaaaaa".repeat(10);
//! let packed = Encoder::new(column::BlockEncoder::new()).code_to_vec(&last)?;
//! assert!(packed.len() < last.len() / 5);
//! assert_eq!(Decoder::new(column::BlockDecoder::new()).code_to_vec(&packed)?, last);
//! # Ok::<(), arith::Error>(())
//! ```

mod lanes;
mod mixer;
mod model;
mod side;
mod simd;
mod tree;

use crate::range;
use bitio::{Error, block, dispatch, memory};
use core::fmt;
use lanes::{Kernel, Portable};
use model::{LONG_RUN, Memory, Model};
use tree::Tree;

const MAX_BLOCK_BYTES: usize = 256 << 20;
// Twice a block's runs, and twice its longest run, are counted in 32 bits.
const _: () = assert!(MAX_BLOCK_BYTES <= u32::MAX as usize / 2);

/// Packs last columns. Short of memory, `try_encode` fails and `encode` panics.
#[derive(Clone, Default)]
pub struct BlockEncoder(Memory);

/// Reads what a [`BlockEncoder`] wrote.
#[derive(Clone, Default)]
pub struct BlockDecoder(Memory);

impl BlockEncoder {
    /// An encoder. It allocates on first use.
    pub fn new() -> Self {
        Self::default()
    }
}

impl BlockDecoder {
    /// A decoder. It allocates on first use.
    pub fn new() -> Self {
        Self::default()
    }
}

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        MAX_BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        dispatch!(|kernel| encode(kernel, &mut self.0, raw, packed), else Portable)
    }
}

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        MAX_BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        dispatch!(|kernel| decode(kernel, &mut self.0, packed, raw), else Portable)
    }
}

#[inline(always)]
fn encode<K: Kernel>(
    _: K,
    memory: &mut Memory,
    raw: &[u8],
    packed: &mut [u8],
) -> Result<Option<usize>, Error> {
    let (tree, mut coder) = Tree::code(range::Encoder::new(packed), &tree::count_runs(raw));
    if tree.symbols() > 1 {
        let mut model = Model::new(&tree, memory.cleared(&tree)?);
        let mut rest = raw;
        while let [byte, after @ ..] = rest {
            if model.code::<K::Vector>(&mut coder, tree.symbol(*byte)).run == LONG_RUN {
                let more = run_bytes(after, *byte);
                model.code_long_run(&mut coder, more);
                rest = &after[more..];
            } else {
                rest = after;
            }
        }
    }
    if coder.fits() { coder.finish().map(Some) } else { Ok(None) }
}

#[inline(always)]
fn decode<K: Kernel>(
    _: K,
    memory: &mut Memory,
    packed: &[u8],
    raw: &mut [u8],
) -> Result<(), Error> {
    let (tree, mut coder) = Tree::code(range::Decoder::new(packed), &[0; 256]);
    match tree.symbols() {
        0 => return Err(Error::corrupt("a column uses no byte value")),
        1 => raw.fill(tree.byte(0)),
        _ => {
            let mut model = Model::new(&tree, memory.cleared(&tree)?);
            let mut rest = raw;
            while let [byte, after @ ..] = rest {
                let coded = model.code::<K::Vector>(&mut coder, 0);
                *byte = tree.byte(coded.symbol);
                rest = after;
                if coded.run == LONG_RUN {
                    let more = model.code_long_run(&mut coder, 0);
                    let run = rest.split_off_mut(..more);
                    run.ok_or_else(|| Error::corrupt("a run passes the end of its block"))?
                        .fill(*byte);
                }
                // A few damaged bytes must not buy a whole block's worth of work.
                if rest.len().is_multiple_of(1024) && coder.overran() {
                    break;
                }
            }
        }
    }
    coder.finish_exact()
}

/// How many times `byte` repeats at the start of `bytes`.
fn run_bytes(bytes: &[u8], byte: u8) -> usize {
    let whole = 16 * bytes.as_chunks().0.iter().take_while(|&&group| group == [byte; 16]).count();
    whole + bytes[whole..].iter().take_while(|&&next| next == byte).count()
}

impl fmt::Debug for BlockEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlockEncoder").finish_non_exhaustive()
    }
}

impl fmt::Debug for BlockDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlockDecoder").finish_non_exhaustive()
    }
}
