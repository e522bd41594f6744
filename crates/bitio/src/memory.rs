//! Allocation that fails as an [`Error`] of kind [`Limit`](crate::ErrorKind::Limit).
//!
//! Whatever grows with the input or the options, or passes 128 KiB, is allocated through these
//! functions, since `vec!`, `push` and `Box::new` end the process when memory is short.

use crate::Error;
use alloc::{boxed::Box, format, vec::Vec};
pub use bytemuck::Zeroable;

#[cold]
fn shortage<T>(count: usize) -> Error {
    let bytes = count.saturating_mul(size_of::<T>());
    Error::limit(format!("out of memory: the system refused {bytes} bytes"))
}

/// `count` zeros. Pages that are never written cost nothing.
pub fn zeroed<T: Zeroable>(count: usize) -> Result<Vec<T>, Error> {
    bytemuck::allocation::try_zeroed_vec(count).map_err(|()| shortage::<T>(count))
}

/// An array of zeros that never passes through the stack.
pub fn zeroed_array<T: Zeroable, const N: usize>() -> Result<Box<[T; N]>, Error> {
    Ok(zeroed(N)?.try_into().unwrap_or_else(|_| unreachable!("the sizes are equal")))
}

/// `count` copies of `value`.
pub fn filled<T: Clone>(value: T, count: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    reserve_exact(&mut items, count)?;
    items.resize(count, value);
    Ok(items)
}

/// The first `count` of `items`, with any content. If it must grow, the old memory is freed before
/// the new is taken, and all of it is then zero.
#[inline]
pub fn scratch<T: Zeroable>(items: &mut Vec<T>, count: usize) -> Result<&mut [T], Error> {
    if items.len() < count {
        *items = Vec::new();
        *items = zeroed(count)?;
    }
    Ok(&mut items[..count])
}

/// As `Vec::reserve`.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<(), Error> {
    items.try_reserve(additional).map_err(|_| shortage::<T>(items.len().saturating_add(additional)))
}

/// As `Vec::reserve_exact`.
#[inline]
pub fn reserve_exact<T>(items: &mut Vec<T>, additional: usize) -> Result<(), Error> {
    let count = items.len().saturating_add(additional);
    items.try_reserve_exact(additional).map_err(|_| shortage::<T>(count))
}

/// As `Vec::resize`.
pub fn resize<T: Clone>(items: &mut Vec<T>, count: usize, value: T) -> Result<(), Error> {
    reserve(items, count.saturating_sub(items.len()))?;
    items.resize(count, value);
    Ok(())
}

/// Appends `more`. The capacity doubles as a `Vec`'s does, but passes `max_count` only if it must.
#[inline]
pub fn extend_within<T: Copy>(
    items: &mut Vec<T>,
    more: &[T],
    max_count: usize,
) -> Result<(), Error> {
    let count = items.len() + more.len();
    if count > items.capacity() {
        let capacity = count.next_power_of_two().min(max_count).max(count);
        reserve_exact(items, capacity - items.len())?;
    }
    items.extend_from_slice(more);
    Ok(())
}

/// Holds what a stream asks for to a decoder's `with_max_memory_bytes`. Call it before allocating.
/// `what` is the subject of the message, such as "the model".
#[inline]
pub fn check(what: &str, needed_bytes: u64, max_bytes: u64) -> Result<(), Error> {
    if needed_bytes <= max_bytes {
        return Ok(());
    }
    Err(Error::limit(format!(
        "{what} needs {needed_bytes} bytes of memory and the limit is {max_bytes}; \
         a higher memory limit allows it"
    ))
    .needing_memory(needed_bytes))
}

/// For a function whose signature has no room for an error.
///
/// # Panics
/// If `result` is one.
#[inline]
#[track_caller]
pub fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
