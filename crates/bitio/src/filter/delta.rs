//! The delta filter.

use super::Direction;

/// Room for a sample of the largest stride.
pub(super) type Sample = [u8; 256];

/// `last` is the stride of raw bytes before `bytes`, and becomes the stride that ends them.
pub(super) fn convert(direction: Direction, last: &mut [u8], bytes: &mut [u8]) {
    match last.len() {
        1 => in_registers::<1>(direction, last, bytes),
        2 => in_registers::<2>(direction, last, bytes),
        3 => in_registers::<3>(direction, last, bytes),
        4 => in_registers::<4>(direction, last, bytes),
        8 => in_registers::<8>(direction, last, bytes),
        _ => by_samples(direction, last, bytes),
    }
}

/// The common strides, for which a loop over one sample would cost more than its work.
fn in_registers<const STRIDE: usize>(direction: Direction, last: &mut [u8], bytes: &mut [u8]) {
    let mut held: [u8; STRIDE] = core::array::from_fn(|index| last[index]);
    let (samples, rest) = bytes.as_chunks_mut::<STRIDE>();
    samples.iter_mut().for_each(|sample| convert_sample(direction, &mut held, sample));
    last.copy_from_slice(&held);
    by_samples(direction, last, rest);
}

fn by_samples(direction: Direction, last: &mut [u8], bytes: &mut [u8]) {
    bytes.chunks_mut(last.len()).for_each(|sample| convert_sample(direction, last, sample));
    last.rotate_left(bytes.len() % last.len());
}

#[inline(always)]
fn convert_sample(direction: Direction, last: &mut [u8], sample: &mut [u8]) {
    for (last, byte) in last.iter_mut().zip(sample) {
        (*last, *byte) = match direction {
            Direction::Encode => (*byte, byte.wrapping_sub(*last)),
            Direction::Decode => (byte.wrapping_add(*last), byte.wrapping_add(*last)),
        };
    }
}
