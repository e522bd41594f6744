//! The format's checksums.

/// The CRC of some bytes whose CRC is `crc`, and then `more`. That of no bytes is 0.
///
/// It has gzip's polynomial, but takes each byte from its high bit. So it is the mirror image of
/// gzip's CRC of the mirrored bytes.
pub(super) fn extend(crc: u32, more: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(crc.reverse_bits());
    let mut mirrored = [0; 4096];
    for piece in more.chunks(mirrored.len()) {
        bitio::cpu::with_best_instructions(
            #[inline(always)]
            || mirrored.iter_mut().zip(piece).for_each(|(to, from)| *to = from.reverse_bits()),
        );
        hasher.update(&mirrored[..piece.len()]);
    }
    hasher.finalize().reverse_bits()
}

/// A stream's CRC after one more block. It starts as 0.
pub(super) fn combine(stream_crc: u32, block_crc: u32) -> u32 {
    stream_crc.rotate_left(1) ^ block_crc
}
