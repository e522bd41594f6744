//! Coders that count or bound the output of another.

use crate::{Coder, Error, Input, Output, Status, Then};
use alloc::format;

/// How many bytes a coder has read and written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Bytes of input.
    pub read_bytes: u64,
    /// Bytes of output.
    pub written_bytes: u64,
}

impl Totals {
    pub(super) fn of(read_bytes: usize, written_bytes: usize) -> Self {
        Self { read_bytes: read_bytes as u64, written_bytes: written_bytes as u64 }
    }
}

/// A coder that keeps [`Totals`]. Made by [`Coder::counted`].
#[derive(Clone, Debug)]
pub struct Counted<C> {
    coder: C,
    totals: Totals,
}

impl<C: Coder> Counted<C> {
    pub(crate) fn new(coder: C) -> Self {
        Self { coder, totals: Totals::default() }
    }

    /// The totals since the last reset.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// The coder inside.
    pub fn coder(&self) -> &C {
        &self.coder
    }

    /// The coder inside. What it codes through this borrow is not counted.
    pub fn coder_mut(&mut self) -> &mut C {
        &mut self.coder
    }

    /// The coder inside.
    pub fn into_inner(self) -> C {
        self.coder
    }

    /// A step that keeps the total written within `max_bytes`.
    pub(super) fn step_within(
        &mut self,
        max_bytes: u64,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let room_bytes = (max_bytes - self.totals.written_bytes).min(output.room_bytes() as u64);
        let mut part = Output::new(&mut output.room()[..room_bytes as usize]);
        let start = input.position();
        let result = self.coder.step(input, &mut part, then);
        let written_bytes = part.position();
        output.advance(written_bytes);
        self.totals.read_bytes += (input.position() - start) as u64;
        self.totals.written_bytes += written_bytes as u64;
        result
    }
}

impl<C: Coder> Coder for Counted<C> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        self.step_within(u64::MAX, input, output, then)
    }

    fn reset(&mut self) {
        self.coder.reset();
        self.totals = Totals::default();
    }

    crate::forward_facts!(coder);
}

/// A coder that fails once its output would pass a limit. Made by [`Coder::with_limit`].
#[derive(Clone, Debug)]
pub struct Limited<C> {
    inner: Counted<C>,
    max_bytes: u64,
    passed: bool,
}

impl<C: Coder> Limited<C> {
    pub(crate) fn new(coder: C, max_bytes: u64) -> Self {
        Self { inner: Counted::new(coder), max_bytes, passed: false }
    }

    /// The coder inside.
    pub fn coder(&self) -> &C {
        self.inner.coder()
    }

    /// The coder inside. What it codes through this borrow is not counted.
    pub fn coder_mut(&mut self) -> &mut C {
        self.inner.coder_mut()
    }

    /// The coder inside.
    pub fn into_inner(self) -> C {
        self.inner.coder
    }
}

impl<C: Coder> Coder for Limited<C> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if !self.passed {
            let status = self.inner.step_within(self.max_bytes, input, output, then)?;
            if status != Status::NeedOutput || self.inner.totals.written_bytes < self.max_bytes {
                return Ok(status);
            }
            self.passed = true;
        }
        Err(Error::limit(format!("the output is larger than {} bytes", self.max_bytes)))
    }

    fn reset(&mut self) {
        self.inner.reset();
        self.passed = false;
    }

    crate::forward_facts!(inner);
}
