//! Packs and unpacks slices of fixed-length codes, high bit first.
//!
//! Eight codes fill whole bytes at any width, so the loops work on groups of eight.

use crate::Alphabet;
use crate::alphabet::NO_CODE;

pub(crate) const GROUP: usize = 8;

/// Calls `$function::<BITS>` for the width of an alphabet's codes.
macro_rules! at_width {
    ($function:ident($alphabet:ident, $($argument:expr),+)) => {
        match $alphabet.code_bits() {
            0 => $function::<0>($alphabet, $($argument),+),
            1 => $function::<1>($alphabet, $($argument),+),
            2 => $function::<2>($alphabet, $($argument),+),
            3 => $function::<3>($alphabet, $($argument),+),
            4 => $function::<4>($alphabet, $($argument),+),
            5 => $function::<5>($alphabet, $($argument),+),
            6 => $function::<6>($alphabet, $($argument),+),
            7 => $function::<7>($alphabet, $($argument),+),
            _ => $function::<8>($alphabet, $($argument),+),
        }
    };
}

/// Packs `raw` into the start of `packed`, all of which it may write, with zeros to fill the last
/// byte. At a byte that is no symbol it returns the index, with all before it packed.
pub(crate) fn pack(alphabet: &Alphabet, raw: &[u8], packed: &mut [u8]) -> Result<(), usize> {
    let done = bitio::dispatch! {
        Avx512(cpu) => crate::simd::codes::pack(cpu, alphabet, raw, packed),
        _ => 0,
    };
    let room = &mut packed[alphabet.packed_bytes(done)..];
    let done = done + at_width!(pack_groups(alphabet, &raw[done..], room));

    let (bits, start) = (alphabet.code_bits() as usize, alphabet.packed_bytes(done));
    packed[start..alphabet.packed_bytes(raw.len())].fill(0);
    for (index, &byte) in raw[done..].iter().enumerate() {
        let code = alphabet.code(byte).ok_or(done + index)?;
        let window = u16::from(code).unbounded_shl((16 - bits - index * bits % 8) as u32);
        for (slot, part) in packed[start + index * bits / 8..].iter_mut().zip(window.to_be_bytes())
        {
            *slot |= part;
        }
    }
    Ok(())
}

/// Packs groups while they are valid and a word fits, and returns how many symbols that was.
fn pack_groups<const BITS: usize>(alphabet: &Alphabet, raw: &[u8], packed: &mut [u8]) -> usize {
    let groups = raw.as_chunks::<GROUP>().0;
    for (index, group) in groups.iter().enumerate() {
        let codes = group.map(|byte| alphabet.codes[usize::from(byte)]);
        // Below eight bits only `NO_CODE` is negative, and its sign reaches the word's top.
        let widen = |code: u8| if BITS < 8 { i64::from(code.cast_signed()) } else { code.into() };
        let word = codes.iter().fold(0, |word, &code| word << BITS | widen(code));
        let is_invalid = match BITS {
            8 => alphabet.count < 256 && codes.contains(&NO_CODE),
            _ => word < 0,
        };
        if is_invalid {
            return index * GROUP;
        } else if BITS > 0 {
            let Some(room) = packed[index * BITS..].first_chunk_mut() else { return index * GROUP };
            *room = word.unbounded_shl((64 - GROUP * BITS) as u32).to_be_bytes();
        }
    }
    groups.len() * GROUP
}

/// Fills `raw` from the codes at the start of `packed`, which has enough. At a code that has no
/// symbol it returns the index, with all before it unpacked.
pub(crate) fn unpack(alphabet: &Alphabet, packed: &[u8], raw: &mut [u8]) -> Result<(), usize> {
    let bits = alphabet.code_bits() as usize;
    if bits == 0 {
        raw.fill(alphabet.symbols[0]);
        return Ok(());
    }
    let done = bitio::dispatch! {
        Avx512(cpu) => crate::simd::codes::unpack(cpu, alphabet, packed, raw),
        _ => 0,
    };
    let rest = &packed[alphabet.packed_bytes(done)..];
    let done = done + at_width!(unpack_groups(alphabet, rest, &mut raw[done..]));

    let rest = &packed[alphabet.packed_bytes(done)..];
    for (index, slot) in raw[done..].iter_mut().enumerate() {
        let pair = [0, 1].map(|next| rest.get(index * bits / 8 + next).copied().unwrap_or(0));
        let code = u16::from_be_bytes(pair) << (index * bits % 8) >> (16 - bits);
        *slot = alphabet.symbol(code as u8).ok_or(done + index)?;
    }
    Ok(())
}

/// Unpacks groups while they are valid and a word is at hand, and returns how many symbols that was.
fn unpack_groups<const BITS: usize>(alphabet: &Alphabet, packed: &[u8], raw: &mut [u8]) -> usize {
    // A symbol, below a flag that its code is not valid.
    let entries: [u16; 256] = core::array::from_fn(|code| {
        u16::from(alphabet.symbols[code]) | u16::from(code >= alphabet.count) << 8
    });
    let groups = raw.as_chunks_mut::<GROUP>().0;
    for (index, group) in groups.iter_mut().enumerate() {
        let Some(&word) = packed[index * BITS..].first_chunk() else { return index * GROUP };
        let (word, mut flags) = (u64::from_be_bytes(word), 0);
        for (place, slot) in group.iter_mut().enumerate() {
            let code = word.unbounded_shr((64 - BITS * (place + 1)) as u32) & ((1 << BITS) - 1);
            let entry = entries[code as usize];
            (*slot, flags) = (entry as u8, flags | entry);
        }
        if flags > 0xff {
            return index * GROUP;
        }
    }
    groups.len() * GROUP
}
