//! The decoder's inner loop. Its safe twin is `Target::run`, which also takes whatever is hard.
//!
//! Each sequence is copied as soon as it is read, so the copies fill the time that the states
//! spend waiting for their cells. Most sequences are one vector of literals and one of match,
//! whatever their lengths: what is written past the end is overwritten by the next.

use super::Executor;
use crate::bits::WORD_BITS;
use crate::decode::execute::Target;
use crate::decode::sequences::{Sequence, Sequences, resolve};
use crate::fse::{MAX_STATES, decode::Cell};
use bitio::{cpu::cold_path, lz::SLACK_BYTES};

const WIDE: usize = SLACK_BYTES;
const NARROW: usize = 16;

/// For each short offset, the indices that repeat so many bytes, and how many whole repeats fit.
static PATTERNS: ([[u8; NARROW]; NARROW], [u8; NARROW]) = {
    let (mut indices, mut steps, mut cell) = ([[0; NARROW]; NARROW], [0; NARROW], NARROW);
    while cell < NARROW * NARROW {
        let (offset, index) = (cell / NARROW, cell % NARROW);
        indices[offset][index] = (index % offset) as u8;
        steps[offset] = (NARROW - NARROW % offset) as u8;
        cell += 1;
    }
    (indices, steps)
};

#[inline(always)]
pub(super) fn run(
    kernel: impl Executor,
    sequences: &mut Sequences,
    target: &mut Target,
) -> Option<Sequence> {
    if sequences.left <= 1 || target.view.position + WIDE > target.view.bytes.len() {
        None
    } else if target.view.older.is_empty() {
        kernel.apart(
            #[inline(always)]
            || run_with::<false>(kernel, sequences, target),
        )
    } else {
        kernel.apart(
            #[inline(always)]
            || run_with::<true>(kernel, sequences, target),
        )
    }
}

#[inline(always)]
fn run_with<const HAS_OLDER: bool>(
    kernel: impl Executor,
    sequences: &mut Sequences,
    target: &mut Target,
) -> Option<Sequence> {
    let Sequences { reader, tables, mut repeats, mut left, .. } = *sequences;
    let firsts = tables.map(|table| table.cells().as_ptr());
    let mut states = [0, 1, 2].map(|at| firsts[at].wrapping_add(sequences.states[at] % MAX_STATES));
    let (stream, mut position) = (reader.bytes.as_ptr(), reader.position);
    let (older, room_bytes) = (target.view.older, target.view.bytes.len());
    assert!(position >> 3 < reader.bytes.len() as isize);
    assert!(target.literals.len() >= WIDE && target.view.position + WIDE <= room_bytes);
    let (bytes, mut literals) = (target.view.bytes.as_mut_ptr(), target.literals.as_ptr());
    let mut next = bytes.wrapping_add(target.view.position);
    let last_literal = literals.addr() + target.literals.len() - WIDE;
    let last_byte = bytes.addr() + room_bytes - WIDE;
    let mut hard = None;
    while left > 1 && position >= WORD_BITS as isize {
        // SAFETY: the states start within their tables, and no cell leads out of its table.
        let cells = states.map(|state| unsafe { &*state });
        let total_bits = Cell::total_bits(cells);
        if total_bits > WORD_BITS {
            break;
        }
        // SAFETY: `position` started within the stream and only falls, and seven bytes lie below.
        let word = unsafe { stream.offset((position >> 3) - 7).cast::<u64>().read_unaligned() };
        let word_bits = position as u32 & 7 | WORD_BITS;
        let fields = kernel.low_bits(word, word_bits as u8) >> (word_bits - total_bits);
        (position, left) = (position - total_bits as isize, left - 1);
        kernel.pin(position as u64);
        // SAFETY: as for `cells`.
        let sequence = resolve(unsafe { kernel.unpack(fields, &mut states) }, &mut repeats);
        let Sequence { literal_bytes, match_bytes, offset } = sequence;

        // Lengths are under 2^18 and addresses under 2^63, so these sums do not wrap.
        let start = next.wrapping_add(literal_bytes);
        let (end, literals_end) =
            (start.wrapping_add(match_bytes), literals.wrapping_add(literal_bytes));
        let before = start.addr() - bytes.addr();
        let mut source = start.wrapping_sub(offset).cast_const();
        let mut is_out_of_reach = offset > before;
        if HAS_OLDER {
            // It is easy there if it ends a vector before `older` does.
            let back = offset.wrapping_sub(before);
            let in_older = older.as_ptr_range().end.wrapping_sub(back);
            source = core::hint::select_unpredictable(is_out_of_reach, in_older, source);
            let back = core::hint::select_unpredictable(is_out_of_reach, back, 0);
            let margin = core::hint::select_unpredictable(is_out_of_reach, match_bytes + WIDE, 0);
            is_out_of_reach = back > older.len() || back < margin;
        }
        if end.addr() > last_byte || literals_end.addr() > last_literal || is_out_of_reach {
            cold_path();
            hard = Some(sequence);
            break;
        }
        // SAFETY: by the test above, the literals, the room and the match's source each lie in their
        // slice with `WIDE` bytes to spare. A source in `older` has an offset over `WIDE` and over
        // its length. A match is not empty, so only `repeat` could see an offset of 0.
        unsafe {
            copy::<WIDE>(literals, next, literal_bytes);
            if match_bytes <= WIDE && offset >= match_bytes {
                core::ptr::copy(source, start, WIDE);
            } else {
                cold_path();
                match offset {
                    WIDE.. => copy::<WIDE>(source, start, match_bytes),
                    1.. => repeat(kernel, start, offset, match_bytes),
                    0 => {
                        hard = Some(sequence);
                        break;
                    }
                }
            }
        }
        (next, literals) = (end, literals_end);
    }
    (sequences.reader.position, sequences.left) = (position, left);
    sequences.states =
        [0, 1, 2].map(|at| (states[at].addr() - firsts[at].addr()) / size_of::<Cell>());
    sequences.repeats = repeats;
    target.view.position = next.addr() - bytes.addr();
    target.literals = &target.literals[literals.addr() - target.literals.as_ptr().addr()..];
    hard
}

/// Copies `count` bytes, `N` at a time and at least once.
///
/// # Safety
/// `count + N` bytes must be readable at `from` and writable at `to`.
#[inline(always)]
unsafe fn copy<const N: usize>(from: *const u8, to: *mut u8, count: usize) {
    // SAFETY: `done` is 0 or under `count`.
    let step = |done: usize| unsafe { core::ptr::copy(from.add(done), to.add(done), N) };
    step(0);
    if count > N {
        cold_path();
        let mut done = N;
        while done < count {
            step(done);
            done += N;
        }
    }
}

/// Copies a match that overlaps itself, with an offset under [`WIDE`].
///
/// # Safety
/// `offset` is not 0. So many bytes before `to`, and `count + WIDE` from it, must be in one slice.
#[inline(always)]
unsafe fn repeat(kernel: impl Executor, to: *mut u8, offset: usize, count: usize) {
    // The pattern stays in registers, since loads of bytes just stored would stall.
    // SAFETY: each access starts from `offset` before `to` to under `count` after it, and takes at
    // most `WIDE` bytes. The steps are not 0.
    unsafe {
        let (from, mut done) = (to.sub(offset), 0);
        if offset >= NARROW {
            let pattern = from.cast::<[u8; WIDE]>().read();
            while done < count {
                to.add(done).cast::<[u8; WIDE]>().write(pattern);
                done += offset;
            }
        } else {
            let pattern = kernel.shuffle(from.cast::<[u8; NARROW]>().read(), &PATTERNS.0[offset]);
            let step = usize::from(PATTERNS.1[offset]);
            while done < count {
                to.add(done).cast::<[u8; NARROW]>().write(pattern);
                to.add(done + step).cast::<[u8; NARROW]>().write(pattern);
                done += 2 * step;
            }
        }
    }
}
