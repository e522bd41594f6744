//! What each level does.
//!
//! Levels 1, 6, 9 and 12 are the least effort that comes within 0.5% of the size of libdeflate's
//! level of that number, on the Calgary corpus and on a mix of Python, HTML, JSON and a program.
//! The others fill the gaps. Level 13 is for size alone.

use super::optimal::Pass::{self, Ideal, Real};
use crate::Level;
use crate::search::Method::{self, Greedy, Lazy, Walk};
use crate::search::{Effort, Keys};

#[derive(Clone, Copy)]
pub(super) enum Strategy {
    Store,
    Chains {
        effort: Effort,
        /// The tokens in each piece that the splitter starts from. Smaller pieces take longer.
        piece_tokens: usize,
    },
    Optimal(super::optimal::Effort),
}

const fn chains(
    method: Method,
    depths: [u16; 3],
    text_bytes: usize,
    binary_bytes: usize,
    piece_tokens: usize,
) -> Strategy {
    let effort =
        Effort { method, depths, long_keys: Keys { text_bytes, binary_bytes }, worth: None };
    Strategy::Chains { effort, piece_tokens }
}

const fn optimal(depth: u16, piece_tokens: usize, plan: &'static [&'static [Pass]]) -> Strategy {
    Strategy::Optimal(super::optimal::Effort { depth, plan, piece_tokens })
}

#[rustfmt::skip]
pub(super) const LEVELS: [Strategy; Level::BEST.get() as usize + 1] = [
    /*  0 */ Strategy::Store,
    //              long       depths of     key for  key for  piece
    //              segments   a walk        text     binary   tokens
    /*  1 */ chains(Greedy(2), [4, 0, 0],    5,       4,       4096),
    /*  2 */ chains(Greedy(4), [8, 0, 0],    5,       4,       4096),
    /*  3 */ chains(Lazy(1),   [4, 4, 0],    6,       5,       4096),
    /*  4 */ chains(Lazy(2),   [4, 4, 0],    6,       5,       4096),
    /*  5 */ chains(Lazy(3),   [4, 4, 0],    6,       5,       2048),
    /*  6 */ chains(Lazy(4),   [8, 4, 0],    6,       5,       2048),
    /*  7 */ chains(Lazy(8),   [16, 8, 4],   6,       5,       1024),
    /*  8 */ chains(Walk,      [16, 16, 8],  5,       5,       1024),
    /*  9 */ chains(Walk,      [32, 32, 16], 5,       5,       1024),
    //               depth  piece tokens  passes after each split
    /* 10 */ optimal(10,    512,          &[&[Ideal]]),
    /* 11 */ optimal(16,    512,          &[&[Ideal]]),
    /* 12 */ optimal(16,    512,          &[&[Ideal, Real]]),
    /* 13 */ optimal(128,   128,          &[&[Ideal; 4], &[Ideal, Ideal, Ideal, Real, Real]]),
];
