//! The twin of the encoder's `scan`, on pointers. Without bounds checks its state fits in the
//! registers, and it measures a match 32 bytes at a time. The laws hold the two equal.

use super::encode::{self, MAX_GAP_BYTES, PATIENCE_BITS, STRETCH_BYTES, TRIES, Writer};
use super::{WINDOW_BYTES, ZERO_BYTE_WORTH};
use bitio::cpu::{Avx2, cold_path};
use bitio::lz::common_prefix;
use core::arch::x86_64::{_mm256_cmpeq_epi8, _mm256_loadu_si256, _mm256_movemask_epi8};
use core::hint::select_unpredictable;
use core::{ptr, slice};

const VECTOR_BYTES: usize = 32;

pub(super) fn scan(cpu: Avx2, slots: &mut [u16], raw: &[u8], room: &mut [u8]) -> usize {
    assert!(room.len() >= encode::room_bytes(raw.len()));
    slots.fill(0);
    let (shift, last_stop) = (64 - slots.len().ilog2(), encode::last_stop(raw));
    let (base, table, packed, room_bytes) =
        (raw.as_ptr(), slots.as_mut_ptr(), room.as_mut_ptr(), room.len());
    // SAFETY: `cpu` proves AVX2, and `shift` fits a hash to the table. Words are read at most
    // `TRIES - 1` past a place before `last_stop`; a slot holds 0 or an earlier place, so a distance
    // never passes the start; and wider reads are checked. The instructions for n bytes take less than `max_packed_bytes(n)`, and
    // the room has the slack of a wide store beyond that.
    let (anchor, written) = cpu.run(
        #[inline(always)]
        move || unsafe {
            let word_at = |position| base.add(position).cast::<u64>().read_unaligned();
            let (mut anchor, mut next, mut matched_bytes, mut written) = (0, 0, 0, 0);
            while next < last_stop {
                let multiplier = encode::multiplier(core::mem::take(&mut matched_bytes), raw.len());
                let slot_of =
                    |word: u64| table.add((word.wrapping_mul(multiplier) >> shift) as usize);
                let stop = last_stop.min(next + STRETCH_BYTES);
                'search: while next < stop {
                    let (position, distance) = 'tries: {
                        for step in 0..TRIES {
                            let (position, word) = (next + step, word_at(next + step));
                            let slot = slot_of(word).replace(position as u16);
                            let distance = usize::from((position as u16).wrapping_sub(slot));
                            let source = position - distance;
                            if (word_at(source) ^ word) as u32
                                | u32::from(distance.wrapping_sub(1) >= WINDOW_BYTES)
                                == 0
                            {
                                break 'tries (position, distance);
                            }
                        }
                        next += TRIES + ((next - anchor) >> PATIENCE_BITS).min(MAX_GAP_BYTES);
                        continue 'search;
                    };
                    next = position;
                    loop {
                        if next + VECTOR_BYTES > raw.len() {
                            cold_path();
                            next += common_prefix(&raw[next - distance..], &raw[next..]);
                            break;
                        }
                        let ahead = _mm256_loadu_si256(base.add(next).cast());
                        let behind = _mm256_loadu_si256(base.add(next - distance).cast());
                        let unequal = !_mm256_movemask_epi8(_mm256_cmpeq_epi8(ahead, behind));
                        next += unequal.trailing_zeros() as usize;
                        if unequal != 0 {
                            break;
                        }
                    }
                    if next < stop {
                        *slot_of(word_at(next - 2)) = (next - 2) as u16;
                        *slot_of(word_at(next - 1)) = (next - 1) as u16;
                    }
                    let back = (position - distance).checked_sub(8).map_or(0, |before| {
                        let difference = word_at(before) ^ word_at(position - 8);
                        (difference.leading_zeros() as usize / 8).min(position - anchor)
                    });
                    let (count, length) = (position - back - anchor, next - position + back);
                    if count <= 16
                        && length <= ZERO_BYTE_WORTH
                        && anchor > 0
                        && anchor + 16 <= raw.len()
                    {
                        let (out, is_run) = (packed.add(written), count > 3);
                        *out.sub(2) |= select_unpredictable(is_run, 0, count as u8);
                        *out = count.wrapping_sub(3) as u8;
                        ptr::copy_nonoverlapping(base.add(anchor), out.add(is_run.into()), 16);
                        written += count + usize::from(is_run);
                        let (bytes, size) = encode::instruction(distance, length);
                        *packed.add(written).cast() = bytes;
                        written += size;
                    } else {
                        cold_path();
                        let mut writer =
                            Writer { room: slice::from_raw_parts_mut(packed, room_bytes), written };
                        writer.any_sequence(&raw[anchor..], count, distance, length);
                        written = writer.written;
                    }
                    (matched_bytes, anchor) = (matched_bytes + next - position, next);
                }
            }
            (anchor, written)
        },
    );
    Writer { room, written }.finish(&raw[anchor..])
}
