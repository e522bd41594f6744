//! The walks down trees, in x86-64 assembly. One borrow makes all five choices of a decision, and a
//! conditional move loads its operand before it knows whether it is wanted. That is 21 instructions,
//! where the compiler takes over 30.

use super::range::{Kernel, RangeDecoder};
use crate::model::Literals;
use crate::probability::{PROBABILITY_BITS, Probability};
use bitio::cpu::Avx2;
use core::arch::asm;

/// What each probability becomes after a 1, and after a 0. The spare entry lets the last be loaded
/// as the low half of 32 bits.
static NEXT: [[Probability; 2]; (1 << PROBABILITY_BITS) + 1] = {
    let (mut next, mut value) = ([[Probability::EVEN; 2]; _], 0);
    while value < 1 << PROBABILITY_BITS {
        let before = Probability::new(value);
        next[value as usize] =
            [before.towards(Probability::AFTER_ONE), before.towards(Probability::AFTER_ZERO)];
        value += 1;
    }
    next
};

/// Splits the range by `chance`, and stores what that becomes at `$index`. The borrow says 0.
macro_rules! decide {
    ($index:literal) => {
        concat!(
            "mov {bound:e}, {range:e}; shr {bound:e}, 11; imul {bound:e}, {chance:e}\n",
            "sub {range:e}, {bound:e}; mov {spare:e}, {code:e}; sub {code:e}, {bound:e}\n",
            "cmovb {range:e}, {bound:e}; cmovb {code:e}, {spare:e}\n",
            "mov {spare:e}, [{next} + 4*{chance}]; cmovb {spare:e}, [{next} + 4*{chance} + 2]\n",
            "mov [{tree} + 2*",
            $index,
            "], {spare:x}",
        )
    };
}

/// Loads the probability of the child that the borrow chooses.
macro_rules! load_child {
    () => {
        "movzx {chance:e}, word ptr [{tree} + 4*{node}]; cmovb {chance:x}, [{tree} + 4*{node} + 2]"
    };
}

/// Moves to that child, and takes a byte if the range is short. Its top byte is then zero, as the
/// code's is, so a rotation is a shift.
macro_rules! descend {
    () => {
        "adc {node:e}, {node:e}
        rorx {bound:e}, {range:e}, 24; rorx {spare:e}, {code:e}, 24; mov {spare:l}, [{input}]
        cmp {range:e}, 1 << 24; cmovb {range:e}, {bound:e}; cmovb {code:e}, {spare:e}
        adc {input}, 0"
    };
}

/// Runs the instructions on the decoder's state, from `$node`, with the first `$chance` given.
macro_rules! walk {
    ($decoder:ident, $tree:ident, $node:ident, $chance:expr, [$($code:expr),+ $(,)?], $($operands:tt)*) => {{
        let (start, chance) = ($decoder.ahead().as_ptr(), $chance.get() as usize);
        let mut input = start;
        asm!(
            $($code,)+
            range = inout(reg) $decoder.range,
            code = inout(reg) $decoder.code,
            input = inout(reg) input,
            node = inout(reg) $node,
            chance = inout(reg) chance => _,
            tree = in(reg) $tree.as_mut_ptr(),
            next = in(reg) NEXT.as_ptr(),
            bound = out(reg) _,
            spare = out(reg) _,
            $($operands)*
            options(nostack),
        );
        $decoder.read_bytes += input.addr() - start.addr();
    }};
}

impl Kernel for Avx2 {
    const LEARNS: bool = true;

    #[inline(always)]
    fn walk<const LEVELS: u32, const NODES: usize>(
        self,
        decoder: &mut RangeDecoder<'_>,
        tree: &mut [Probability; NODES],
        mut node: usize,
    ) -> usize {
        const { assert!(LEVELS >= 1 && LEVELS <= 8) };
        assert!(node < NODES >> (LEVELS - 1));
        // SAFETY: the token proves BMI2. Each level at most doubles `node + 1`, so by the assertion
        // every node visited is in `tree`, and so are the children of all but the last. A
        // `Probability` is a valid index of `NEXT`, and only entries of `NEXT` are stored. Each level
        // reads one byte and moves at most one on, which stays within the 32 of `ahead`.
        unsafe {
            walk!(
                decoder, tree, node, tree[node],
                [".rept {above}", decide!("{node}"), load_child!(), descend!(), ".endr", decide!("{node}"), descend!()],
                above = const LEVELS - 1,
            );
        }
        node
    }

    #[inline(always)]
    fn walk_against(
        self,
        decoder: &mut RangeDecoder<'_>,
        trees: &mut Literals,
        expected: u8,
    ) -> usize {
        let (mut node, expected) = (1usize, 256 + usize::from(expected));
        let index = 256 + (expected >> 7);
        // SAFETY: as in `walk`, with a `node` under 256 and a `path` under 512, so that both
        // choices of `index` are in `trees`.
        unsafe {
            walk!(
                decoder, trees, node, trees[index],
                [
                    ".irp below, 6, 5, 4, 3, 2, 1, 0",
                    decide!("{index}"), load_child!(), descend!(),
                    r"mov {bound:e}, {expected:e}; shr {bound:e}, \below; cmp {node:e}, {path:e}",
                    "cmove {chance:x}, [{tree} + 2*{bound} + 512]; mov {path:e}, {bound:e}",
                    "lea {index:e}, [{bound} + 256]; cmovne {index:e}, {node:e}",
                    ".endr",
                    decide!("{index}"), descend!(),
                ],
                expected = in(reg) expected,
                path = inout(reg) expected >> 7 => _,
                index = inout(reg) index => _,
            );
        }
        node
    }
}
