//! The few steps that vectors do much faster, and their safe twins.

#[cfg(feature = "simd")]
#[allow(unsafe_code)]
mod simd;

/// A move-to-front list of all bytes, aligned so that no vector of it crosses a cache line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(align(32))]
pub(crate) struct Bytes(pub(crate) [u8; 256]);

/// The bytes that are ranked together: one vector.
pub(crate) const BATCH: usize = 16;
/// Rank 0, where ranks are kept less 128, since vectors compare bytes as signed.
pub(crate) const FRONT: i8 = i8::MIN;

/// One set of instructions. `bitio::dispatch!` chooses it.
pub(crate) trait Kernel: Copy {
    /// The first [`NEAR`](Self::NEAR) bytes of a list, in registers. While it is held, the list's
    /// own copy of them is stale.
    type Front: Copy;
    const NEAR: usize;

    fn load_front(self, list: &Bytes) -> Self::Front;

    fn store_front(self, front: Self::Front, list: &mut Bytes);

    /// Moves the byte at `rank`, which is below `NEAR`, to the front, and returns it.
    fn promote_near(self, front: &mut Self::Front, rank: usize) -> u8;

    /// The same, for any other rank.
    fn promote_far(self, front: &mut Self::Front, list: &mut Bytes, rank: u8) -> u8;

    /// Bit `i` says whether byte `i` equals the next.
    fn repeats(self, window: &[u8; 65]) -> u64;

    /// Moves the byte of each lane of `own` to the front in turn, and returns the rank that each
    /// had then. `own` follows the ranks of those bytes, and `table` those of all others.
    #[inline(always)]
    fn rank_batch<const N: usize>(self, table: &mut [i8; N], own: &mut [i8; BATCH]) -> [i8; BATCH] {
        let (mut all, mut ranks) = (*table, [0; BATCH]);
        for turn in 0..BATCH {
            let rank = own[turn];
            ranks[turn] = rank;
            for other in &mut *own {
                *other = if *other == rank { FRONT } else { *other + i8::from(*other < rank) };
            }
            all.iter_mut().for_each(|other| *other += i8::from(*other < rank));
        }
        *table = all;
        ranks
    }
}

/// Plain code, for any CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Kernel for Portable {
    type Front = u128;
    const NEAR: usize = 16;

    #[inline(always)]
    fn load_front(self, list: &Bytes) -> u128 {
        u128::from_le_bytes(list.0.as_chunks().0[0])
    }

    #[inline(always)]
    fn store_front(self, front: u128, list: &mut Bytes) {
        list.0.as_chunks_mut().0[0] = front.to_le_bytes();
    }

    #[inline(always)]
    fn promote_near(self, front: &mut u128, rank: usize) -> u8 {
        let byte = (*front >> (8 * rank)) as u8;
        let unmoved = !0xff << (8 * rank);
        *front = *front & unmoved | *front << 8 & !unmoved | u128::from(byte);
        byte
    }

    #[inline(always)]
    fn promote_far(self, front: &mut u128, list: &mut Bytes, rank: u8) -> u8 {
        let byte = list.0[usize::from(rank)];
        list.0.copy_within(Self::NEAR..usize::from(rank), Self::NEAR + 1);
        list.0[Self::NEAR] = front.to_le_bytes()[Self::NEAR - 1];
        *front = *front << 8 | u128::from(byte);
        byte
    }

    #[inline(always)]
    fn repeats(self, window: &[u8; 65]) -> u64 {
        let mut flags = [0; 64];
        for index in 0..64 {
            flags[index] = u8::from(window[index] == window[index + 1]);
        }
        // The product gathers eight flags in its top byte, the first lowest.
        flags.as_chunks().0.iter().rev().fold(0, |bits, &eight| {
            bits << 8 | u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
    }
}
