//! What a CPU must supply for the [passes](super::passes), and the safe form of it.

use super::passes::{self, Marks, STEP_BYTES, Step};
use super::shape::MAX_GROUP;
use core::hint::select_unpredictable;

/// Fields are of 1 to 6 bits, filled low bit first. A `[u8]` has a step of slack.
pub(super) trait Kernel {
    /// Sets `mapped` to the entries of `bytes` in `table`.
    fn map(&self, bytes: &[Step], table: &[u8; 256], mapped: &mut [Step]);

    /// Fills `bitmap` with marks for the ranks from `pivot` up, moves those to the start of
    /// `ranks`, and returns their number. The others go to the start of `zeros`.
    fn split(&self, ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize;

    /// As [`split`](Self::split), where the zero side is a leaf, and `zeros` need not be set.
    fn split_leaf(
        &self,
        ranks: &mut [u8],
        pivot: u8,
        zeros: &mut [u8],
        bitmap: &mut [Marks],
    ) -> usize;

    /// Writes each rank less `first_rank` as a field.
    fn pack(&self, ranks: &[Step], first_rank: u8, index_bits: usize, fields: &mut [u8]);

    fn count_ones(&self, bitmap: &[u8]) -> usize;

    /// Undoes a split, and returns how many of `ones` that took.
    fn merge(&self, bitmap: &[Marks], zeros: &[u8], ones: &[u8], bytes: &mut [Step]) -> usize;

    /// As [`merge`](Self::merge), where the zero side is `value` each time.
    fn merge_leaf(&self, bitmap: &[Marks], value: u8, ones: &[u8], bytes: &mut [Step]) -> usize;

    /// Sets each of `bytes` to the value that its field selects.
    fn unpack(
        &self,
        fields: &[u8],
        index_bits: usize,
        values: &[u8; MAX_GROUP],
        bytes: &mut [Step],
    );
}

/// Calls `work` with the best kernel. A pass is long, so an indirect call to it costs nothing.
pub(super) fn with_best<T>(work: impl FnOnce(&dyn Kernel) -> T) -> T {
    bitio::dispatch! {
        Avx512(cpu) => work(&cpu),
        Avx2(cpu) => work(&cpu),
        Neon(cpu) => work(&cpu),
        _ => work(&Portable),
    }
}

/// For any CPU.
struct Portable;

impl Kernel for Portable {
    fn map(&self, bytes: &[Step], table: &[u8; 256], mapped: &mut [Step]) {
        passes::map(bytes, mapped, |from, to| *to = from.map(|byte| table[usize::from(byte)]));
    }

    fn split(&self, ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize {
        passes::split(ranks, zeros, bitmap, |ranks, zeros, ones| {
            let (mut marks, mut one) = (0, 0);
            for (index, rank) in ranks.into_iter().enumerate() {
                // Writing to both sides is quicker than a branch that cannot be predicted.
                (ones[one % STEP_BYTES], zeros[(index - one) % STEP_BYTES]) = (rank, rank);
                marks |= u64::from(rank >= pivot) << index;
                one += usize::from(rank >= pivot);
            }
            marks
        })
    }

    fn split_leaf(
        &self,
        ranks: &mut [u8],
        pivot: u8,
        zeros: &mut [u8],
        bitmap: &mut [Marks],
    ) -> usize {
        self.split(ranks, pivot, zeros, bitmap)
    }

    fn pack(&self, ranks: &[Step], first_rank: u8, index_bits: usize, fields: &mut [u8]) {
        passes::pack(ranks, index_bits, fields, |ranks, fields| {
            for (n, eight) in ranks.as_chunks::<8>().0.iter().enumerate() {
                let join = |word, rank: &u8| word << index_bits | u64::from(rank - first_rank);
                let word = eight.iter().rfold(0u64, join);
                fields[n * index_bits..][..8].copy_from_slice(&word.to_le_bytes());
            }
        });
    }

    fn count_ones(&self, bitmap: &[u8]) -> usize {
        passes::count_ones(bitmap)
    }

    fn merge(&self, bitmap: &[Marks], zeros: &[u8], ones: &[u8], bytes: &mut [Step]) -> usize {
        passes::merge(bitmap, zeros, ones, bytes, merge_step)
    }

    fn merge_leaf(&self, bitmap: &[Marks], value: u8, ones: &[u8], bytes: &mut [Step]) -> usize {
        let zeros = &[value; STEP_BYTES];
        passes::merge_leaf(bitmap, ones, bytes, |marks, ones, bytes| {
            merge_step(marks, zeros, ones, bytes)
        })
    }

    fn unpack(
        &self,
        fields: &[u8],
        index_bits: usize,
        values: &[u8; MAX_GROUP],
        bytes: &mut [Step],
    ) {
        let mask = ((1 << index_bits) - 1) % MAX_GROUP;
        passes::unpack(fields, index_bits, bytes, |fields, bytes| {
            for (n, eight) in bytes.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                let mut word = u64::from_le_bytes(fields[n * index_bits..].as_chunks().0[0]);
                for byte in eight {
                    (*byte, word) = (values[word as usize & mask], word >> index_bits);
                }
            }
        });
    }
}

#[inline]
fn merge_step(marks: &Marks, zeros: &Step, ones: &Step, bytes: &mut Step) {
    let (marks, mut one) = (u64::from_le_bytes(*marks), 0);
    for (index, byte) in bytes.iter_mut().enumerate() {
        let is_one = marks >> index & 1 == 1;
        *byte =
            select_unpredictable(is_one, ones[one % STEP_BYTES], zeros[(index - one) % STEP_BYTES]);
        one += usize::from(is_one);
    }
}
