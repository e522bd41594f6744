//! The twin of the fast levels' `Scan::run`, for a block with no dictionary. Without bounds checks
//! its state fits in the registers, and it measures a match 32 bytes at a time.

use super::copy_steps;
use crate::encode::common_suffix;
use crate::encode::greedy::{PATIENCE_BITS, Scan, TRIES};
use crate::sequence::{self, FULL_BYTE, FULL_NIBBLE, MIN_MATCH_BYTES};
use crate::sequence::{LAST_LITERAL_BYTES, MATCH_START_MARGIN_BYTES, WINDOW_BYTES};
use bitio::cpu::{Avx2, cold_path};
use bitio::lz::common_prefix;
use core::arch::x86_64::{_mm256_cmpeq_epi8, _mm256_loadu_si256, _mm256_movemask_epi8};
use core::ptr;

const VECTOR_BYTES: usize = 32;
const _: () = assert!(TRIES - 1 + 8 <= MATCH_START_MARGIN_BYTES);

pub(crate) fn run(cpu: Avx2, scan: Scan<'_>, start: usize, room: &mut [u8]) -> usize {
    match scan.bytes.len() {
        ..=WINDOW_BYTES => sequences::<false>(cpu, scan, start, room),
        _ => sequences::<true>(cpu, scan, start, room),
    }
}

/// Until positions wrap, a slot is the source itself, which is known three instructions sooner.
fn sequences<const WRAPS: bool>(cpu: Avx2, scan: Scan<'_>, start: usize, room: &mut [u8]) -> usize {
    let Scan { slots, hash, gap_bytes, bytes } = scan;
    assert!(hash.fits(slots.len()) && start + MATCH_START_MARGIN_BYTES < bytes.len());
    assert!(room.len() as u64 >= sequence::max_packed_bytes((bytes.len() - start) as u64));
    let last_start = bytes.len() - MATCH_START_MARGIN_BYTES;
    let match_end = bytes.len() - LAST_LITERAL_BYTES;
    let (base, table) = (bytes.as_ptr(), slots.as_mut_ptr());
    let core::ops::Range { start: packed, end: packed_end } = room.as_mut_ptr_range();
    // SAFETY: `cpu` proves AVX2. The hash fits the table. Words are read at most `TRIES - 1` past
    // `last_start`, or before such a place; wider reads are checked against `match_end`. Whole sequences
    // for n bytes take at most n + n / 255 (see `max_packed_bytes`), so the room left is at least the
    // input left. An inland match has over 32 bytes of that after its start, which covers the copies.
    let (anchor, written) = cpu.run(
        #[inline(always)]
        move || unsafe {
            let word_at = |position| base.add(position).cast::<u64>().read_unaligned();
            let slot_of = |word| table.add(hash.of(word));
            let (mut anchor, mut out) = (start, packed);
            'sequences: loop {
                let mut next = anchor;
                let (position, source) = 'search: loop {
                    for step in 0..TRIES {
                        let (position, word) = (next + step, word_at(next + step));
                        let slot = slot_of(word).replace(position as u16);
                        let distance = (position as u16).wrapping_sub(slot);
                        let source = if WRAPS {
                            position.wrapping_sub(distance.into())
                        } else {
                            slot.into()
                        };
                        if source < position && word_at(source) as u32 == word as u32 {
                            break 'search (position, source);
                        }
                    }
                    next += TRIES + gap_bytes + ((next - anchor) >> PATIENCE_BITS);
                    if next > last_start {
                        break 'sequences;
                    }
                };
                let (distance, mut end) = (position - source, position);
                let is_inland = loop {
                    if end + VECTOR_BYTES > last_start {
                        cold_path();
                        if position > last_start {
                            break 'sequences;
                        }
                        end += common_prefix(&bytes[end - distance..], &bytes[end..match_end]);
                        break false;
                    }
                    let ahead = _mm256_loadu_si256(base.add(end).cast());
                    let behind = _mm256_loadu_si256(base.add(end - distance).cast());
                    let unequal = !_mm256_movemask_epi8(_mm256_cmpeq_epi8(ahead, behind));
                    end += unequal.trailing_zeros() as usize;
                    if unequal != 0 {
                        break true;
                    }
                };
                let back = if source >= 8 {
                    let difference = word_at(source - 8) ^ word_at(position - 8);
                    (difference.leading_zeros() as usize / 8).min(position - anchor)
                } else {
                    cold_path();
                    common_suffix(&bytes[..source], &bytes[..position], position - anchor)
                };
                let (literals, code) =
                    (position - back - anchor, end - position + back - MIN_MATCH_BYTES);
                if is_inland && code < FULL_NIBBLE + FULL_BYTE && literals < FULL_NIBBLE + FULL_BYTE
                {
                    *out = (literals << 4 | code.min(FULL_NIBBLE)) as u8;
                    if literals < FULL_NIBBLE {
                        ptr::copy_nonoverlapping(base.add(anchor), out.add(1), 16);
                    } else {
                        cold_path();
                        *out |= 0xf0;
                        out = out.add(1);
                        *out = (literals - FULL_NIBBLE) as u8;
                        copy_steps::<VECTOR_BYTES>(base.add(anchor), out.add(1), literals);
                    }
                    let fields = distance as u32 | (code.wrapping_sub(FULL_NIBBLE) as u32) << 16;
                    out.add(1 + literals).cast::<u32>().write_unaligned(fields);
                    out = out.add(3 + literals + usize::from(code >= FULL_NIBBLE));
                } else {
                    cold_path();
                    let room =
                        core::slice::from_raw_parts_mut(out, packed_end.offset_from_unsigned(out));
                    out = out.add(sequence::put_long(
                        room,
                        &bytes[anchor..][..literals],
                        distance,
                        code,
                    ));
                }
                anchor = end;
                if !is_inland && end > last_start {
                    break;
                }
                for inside in [position + 1, end - 2, end - 1] {
                    *slot_of(word_at(inside)) = inside as u16;
                }
            }
            (anchor, out.offset_from_unsigned(packed))
        },
    );
    written + sequence::put_literals(&mut room[written..], &bytes[anchor..])
}
