//! The code of one block, and the header that states it. Both block codecs share them.
//!
//! A body of one byte is that byte repeated. Any other starts with the code lengths, high bit
//! first:
//!
//! | Field | Form |
//! | --- | --- |
//! | token code | 12 lengths of 3 bits: a canonical code for the tokens 0 to 11 |
//! | tokens | 1 to 11 is the next byte value's length; 0 and an Elias gamma number skips that many values |
//! | padding | zeros to a whole byte, once the lengths fill the code space |

use crate::Error;
use bitio::{BitRead, BitReader, BitWriter, Histogram, Msb, prefix};
use core::hint::select_unpredictable;

/// The longest code word: five fit between refills, and a decoding table stays in the first cache.
pub(crate) const MAX_BITS: usize = 11;
/// The largest block.
pub(crate) const BLOCK_BYTES: usize = 1 << 16;

const TOKENS: usize = MAX_BITS + 1;
const SKIP: u8 = 0;
const UNDEFINED: u8 = TOKENS as u8;
const MAX_TOKEN_BITS: u32 = 7;
const TOKEN_FIELD_BITS: u32 = 3;
/// Of a skip of 255 values.
const MAX_GAMMA_BITS: u32 = 15;
/// The tokens read between refills. The last may be a skip.
const REFILL_TOKENS: u32 = (56 - MAX_GAMMA_BITS) / MAX_TOKEN_BITS;
/// Of a code with a word for every value, and so no skips.
pub(crate) const MAX_HEADER_BYTES: usize =
    (TOKENS * TOKEN_FIELD_BITS as usize + 256 * MAX_TOKEN_BITS as usize).div_ceil(8);

/// Packs `raw`, leaving to `payload` what follows the header. That gets the code and the room,
/// and returns how much it used.
pub(crate) fn encode_block(
    raw: &[u8],
    packed: &mut [u8],
    payload: impl FnOnce(&Code, &mut [u8]) -> Option<usize>,
) -> Option<usize> {
    let (&first, counts) = (raw.first()?, Histogram::of(raw).counts().map(|count| count as u32));
    if counts[usize::from(first)] as usize == raw.len() {
        *packed.first_mut()? = first;
        return Some(1);
    }
    let (mut lengths, mut code) = ([0; 256], Code::empty());
    prefix::quick_lengths(&counts, MAX_BITS as u32, &mut lengths);
    let costs = counts.iter().zip(&lengths).map(|(count, &length)| count * u32::from(length));
    let payload_bits = bitio::cpu::with_best_instructions(
        #[inline(always)]
        || costs.sum::<u32>(),
    ) as usize;
    let header_bytes = write_header(&lengths, &mut code, packed)?;
    if header_bytes + payload_bits / 8 >= raw.len() {
        return None;
    }
    Some(header_bytes + payload(&code, &mut packed[header_bytes..])?)
}

/// Unpacks a block into `raw`, leaving to `payload` what follows the header.
pub(crate) fn decode_block(
    packed: &[u8],
    raw: &mut [u8],
    payload: impl FnOnce(&Code, &[u8], &mut [u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    if let [byte] = *packed {
        raw.fill(byte);
        return Ok(());
    }
    let mut code = Code::empty();
    let header_bytes = read_header(packed, &mut code)?;
    payload(&code, &packed[header_bytes..], raw).map_err(|error| error.within(header_bytes as u64))
}

/// Writes the header for `lengths`, and gives their words to `code`, which is empty. Returns the
/// header's size, or `None` if it does not fit.
pub(crate) fn write_header(
    lengths: &[u8; 256],
    code: &mut Code,
    packed: &mut [u8],
) -> Option<usize> {
    // The values that have words. They are too irregular to branch on.
    let (mut values, mut used) = ([0; 256], 0);
    for (value, &length) in lengths.iter().enumerate() {
        values[used % 256] = value as u8;
        used += usize::from(length > 0);
    }
    // Each one's length, after how many values that have none.
    let (mut entries, mut next, mut skips) = ([(0, 0); 256], 0, 0);
    for (entry, &value) in entries.iter_mut().zip(&values[..used]) {
        *entry = (value - next, lengths[usize::from(value)]);
        code.push(value, entry.1);
        (next, skips) = (value.wrapping_add(1), skips + u32::from(entry.0 > 0));
    }
    let mut counts = code.counts.map(|count| count as u32);
    counts[usize::from(SKIP)] = skips;

    let (mut token_bits, mut words) = ([0; TOKENS], [0; TOKENS]);
    prefix::quick_lengths(&counts, MAX_TOKEN_BITS, &mut token_bits);
    prefix::codes(&token_bits, &mut words).ok()?;
    let word =
        |token: u8| (words[usize::from(token)].into(), token_bits[usize::from(token)].into());
    let mut bits = BitWriter::new(packed, Msb);
    token_bits.iter().for_each(|&length| bits.put(u64::from(length), TOKEN_FIELD_BITS));
    for &(gap, length) in &entries[..used] {
        bits.spill();
        let (skip, skip_bits): (u64, u32) = word(SKIP);
        let gamma_bits = 2 * (gap | 1).ilog2() + 1;
        let skip = (skip << gamma_bits | u64::from(gap), skip_bits + gamma_bits);
        for (field, field_bits) in [select_unpredictable(gap > 0, skip, (0, 0)), word(length)] {
            bits.put(field, field_bits);
        }
    }
    bits.finish()
}

/// Adds to `code` the words of the header that `packed` starts with, and returns its size.
pub(crate) fn read_header(packed: &[u8], code: &mut Code) -> Result<usize, Error> {
    let mut bits = BitReader::new(packed, Msb);
    let [tokens, token_lengths] = read_token_table(&mut bits)?;
    let (mut value, mut space) = (0, 1i32 << MAX_BITS);
    'header: loop {
        bits.refill();
        for _ in 0..REFILL_TOKENS {
            if space <= 0 || value > 255 {
                break 'header;
            }
            let index = bits.peek(MAX_TOKEN_BITS) as usize;
            bits.consume(u32::from(token_lengths[index]));
            match tokens[index] {
                token @ 1..UNDEFINED => {
                    code.push(value as u8, token);
                    (value, space) = (value + 1, space - (1 << MAX_BITS >> token));
                }
                SKIP => {
                    let zeros = bits.peek(MAX_GAMMA_BITS).leading_zeros() - (64 - MAX_GAMMA_BITS);
                    if 2 * zeros >= MAX_GAMMA_BITS {
                        break 'header;
                    }
                    value += bits.take(2 * zeros + 1);
                    continue 'header;
                }
                _ => return Err(Error::corrupt("the code lengths hold an undefined token")),
            }
        }
    }
    match space {
        _ if bits.overran() => Err(Error::corrupt("the block ends inside its code lengths")),
        ..0 => Err(Error::corrupt("the code lengths are over-subscribed")),
        1.. => Err(Error::corrupt("the code lengths are incomplete")),
        0 => Ok(bits.position_bits().div_ceil(8) as usize),
    }
}

/// The token that each string of bits starts with, and its length.
#[inline(always)]
fn read_token_table(
    bits: &mut BitReader<'_, Msb>,
) -> Result<[[u8; 2 << MAX_TOKEN_BITS]; 2], Error> {
    const SPACE: usize = 1 << MAX_TOKEN_BITS;
    bits.refill();
    let lengths = [(); TOKENS].map(|()| bits.take(TOKEN_FIELD_BITS) as u8);
    // In canonical order, each token is written from its word on, and the next cuts it short.
    let (mut table, mut start) = ([[UNDEFINED; _], [0; _]], 0);
    let mut order =
        (0..).zip(lengths).fold(0u128, |all, (token, length)| all | 1 << (16 * length + token))
            >> 16;
    while order != 0 {
        let (token, length) =
            (order.trailing_zeros() as u8 % 16, order.trailing_zeros() as u8 / 16 + 1);
        if start >= SPACE {
            return Err(Error::corrupt("the code lengths are over-subscribed"));
        }
        table[0][start..start + SPACE / 2].fill(token);
        table[1][start..start + SPACE / 2].fill(length);
        (start, order) = (start + (SPACE >> length), order & (order - 1));
    }
    table[0][start.min(SPACE)..][..SPACE / 2].fill(UNDEFINED);
    Ok(table)
}

/// A block's code, which is complete. In canonical order, shorter words come first, then lower
/// values.
#[derive(Clone)]
pub(crate) struct Code {
    /// Of each byte value's word, or 0 if it has none.
    pub(crate) lengths: [u8; 256],
    /// Row `n` starts with the `counts[n]` values of length `n`.
    rows: [[u8; 256]; MAX_BITS + 1],
    counts: [usize; MAX_BITS + 1],
}

impl Code {
    pub(crate) fn empty() -> Self {
        Self { lengths: [0; _], rows: [[0; _]; _], counts: [0; _] }
    }

    /// Gives `value`, which is above all those before it, a word of `length`.
    #[inline]
    pub(crate) fn push(&mut self, value: u8, length: u8) {
        let count = &mut self.counts[usize::from(length)];
        self.rows[usize::from(length)][*count % 256] = value;
        *count += 1;
        self.lengths[usize::from(value)] = length;
    }

    /// The values whose words have `bits`, which is at most [`MAX_BITS`].
    #[inline]
    pub(crate) fn with_length(&self, bits: usize) -> &[u8] {
        &self.rows[bits][..self.counts[bits]]
    }

    /// The size of the words of `raw`.
    pub(crate) fn cost_bits(&self, raw: &[u8]) -> usize {
        raw.iter().map(|&byte| usize::from(self.lengths[usize::from(byte)])).sum()
    }
}
