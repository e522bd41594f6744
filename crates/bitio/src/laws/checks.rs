//! One check for each law.

use super::{Ending, Factory, Law, Laws, Outcome, Split, adapters, run, samples};
use crate::{Coder, ErrorKind, Input, Output, Status, Then, cpu};
use std::{format, string::String, vec, vec::Vec};

type Verdict = Result<(), String>;

/// What a damaged stream may write beyond the size of the sample that it came from.
const SURPLUS_BYTES: usize = 20_000;
const UNEVEN: Split = Split::new(&[1, 7, 300, 2, 9000, 64], &[13, 1, 5000, 3, 70_000]);
const BYTEWISE: Split = Split::new(&[1], &[1]);

macro_rules! require {
    ($condition:expr, $($case:tt)+) => {
        if !$condition {
            return Err(format!($($case)+));
        }
    };
}

/// A sample, and its stream.
struct Case<'a, 'c> {
    laws: &'a Laws<'c>,
    raw: Vec<u8>,
    packed: Vec<u8>,
    is_large: bool,
}

pub(super) fn check(laws: &Laws<'_>, law: Law) -> Verdict {
    let small = samples::small().into_iter().map(|(name, raw)| (name, raw, false));
    for (name, raw, is_large) in
        small.chain([("the large sample", samples::mixed(laws.sample_bytes), true)])
    {
        let verdict = Case::new(laws, raw, is_large).and_then(|case| match law {
            Law::Status => case.status(),
            Law::AnyBuffer => case.any_buffer(),
            Law::AnySplit => case.any_split(),
            Law::GoodBytesFirst => case.good_bytes_first(),
            Law::NoOverRead => case.no_over_read(),
            Law::CutIsError => case.cut_is_error(),
            Law::Flush => case.flush(),
            Law::Reset => case.reset(),
            Law::NoStaleOutput => case.no_stale_output(),
            Law::Robust => case.robust(),
            Law::NoHiddenError if is_large => Ok(()),
            Law::NoHiddenError => adapters::check(&laws.decoder, &case.raw, &case.packed),
            Law::Bound => case.bound(),
        });
        verdict.map_err(|fault| format!("on {name}: {fault}"))?;
    }
    Ok(())
}

impl<'a, 'c> Case<'a, 'c> {
    fn new(laws: &'a Laws<'c>, raw: Vec<u8>, is_large: bool) -> Result<Self, String> {
        let raw = (laws.shape)(raw);
        let packed =
            (laws.encoder)().code_to_vec(&raw).map_err(|error| format!("encoding: {error}"))?;
        Ok(Self { laws, raw, packed, is_large })
    }

    /// Each direction's name, coder, input and right output.
    fn sides(&self) -> [(&'static str, &Factory<'c>, &[u8], &[u8]); 2] {
        [
            ("encoding", &self.laws.encoder, &self.raw, &self.packed),
            ("decoding", &self.laws.decoder, &self.packed, &self.raw),
        ]
    }

    fn decode(&self, packed: &[u8], split: Split<'_>) -> Result<Outcome, String> {
        run(&mut (self.laws.decoder)(), packed, split, self.raw.len() + SURPLUS_BYTES)
    }

    fn both_ways(&self, split: Split<'_>) -> Verdict {
        self.sides().into_iter().try_for_each(|(side, coder, input, right)| {
            expect(&mut coder(), input, right, split).map_err(|fault| format!("{side}: {fault}"))
        })
    }

    fn cuts(&self) -> Vec<usize> {
        match self.packed.len() {
            size if self.is_large && size > 0 => vec![size / 2, size - 1],
            size => samples::cuts(size).collect(),
        }
    }

    fn status(&self) -> Verdict {
        self.both_ways(Split::WHOLE)?;
        for (side, coder, input, right) in self.sides() {
            let mut room = vec![0; right.len()];
            let status =
                coder().step(&mut Input::new(input), &mut Output::new(&mut room), Then::Finish);
            require!(status == Ok(Status::Done), "{side} into exact room gave {status:?}");
            require!(room == right, "{side} into exact room gave other bytes");
        }
        Ok(())
    }

    fn any_buffer(&self) -> Verdict {
        self.both_ways(BYTEWISE)?;
        if !self.is_large {
            self.both_ways(Split::new(&[0, 1, 0, 0, 2], &[0, 1, 2]))?;
            self.both_ways(Split::new(&[usize::MAX], &[0, 1]))?;
            self.both_ways(Split::new(&[1], &[1 << 16]))?;
        }
        Ok(())
    }

    fn any_split(&self) -> Verdict {
        self.both_ways(UNEVEN)?;
        self.both_ways(Split::new(&[4096], &[4096]))?;
        let lower_levels = || cpu::levels().filter(|&level| level < cpu::level());
        for level in lower_levels() {
            cpu::with_limit(level, || self.both_ways(Split::WHOLE))
                .map_err(|fault| format!("at level {level:?}: {fault}"))?;
        }
        let cut = self.cuts().into_iter().rev().step_by(5).map(|cut| self.packed[..cut].to_vec());
        for (index, stream) in samples::damaged(&self.packed, if self.is_large { 2 } else { 20 })
            .chain(cut)
            .enumerate()
        {
            let whole = self.decode(&stream, Split::WHOLE)?;
            let compare = |other: Outcome, how: &dyn core::fmt::Debug| {
                require!(
                    other == whole,
                    "bad stream {index} gave {} whole, and {} with {how:?}",
                    brief(&whole),
                    brief(&other)
                );
                Ok(())
            };
            for split in [UNEVEN, BYTEWISE].into_iter().take(if self.is_large { 1 } else { 2 }) {
                compare(self.decode(&stream, split)?, &split)?;
            }
            for level in lower_levels() {
                compare(cpu::with_limit(level, || self.decode(&stream, Split::WHOLE))?, &level)?;
            }
        }
        Ok(())
    }

    fn good_bytes_first(&self) -> Verdict {
        for cut in self.cuts() {
            let ended = self.decode(&self.packed[..cut], Split::WHOLE)?.output;
            let waiting = self
                .decode(&self.packed[..cut], Split { last: Then::More, ..Split::WHOLE })?
                .output;
            require!(self.raw.starts_with(&ended), "a cut at {cut} delivered wrong bytes");
            require!(ended.starts_with(&waiting), "the error of a cut at {cut} lost good bytes");
            require!(
                !self.is_large
                    || cut + 1 < self.packed.len()
                    || ended.len() >= self.raw.len() / 10 * 9,
                "with only the last byte cut, {} of {} bytes were delivered",
                ended.len(),
                self.raw.len()
            );
        }
        Ok(())
    }

    fn no_over_read(&self) -> Verdict {
        let tails: &[&[u8]] = match self.laws.ending {
            Ending::Unmarked => &[&[]],
            _ => &[&[0xff; 40], b"?", b"and then some other bytes"],
        };
        let splits = [Split::WHOLE, UNEVEN, Split::new(&[usize::MAX], &[7])];
        for (tail, split) in tails
            .iter()
            .flat_map(|tail| splits.map(|split| (tail, split)))
            .take(if self.is_large { 2 } else { 9 })
        {
            let outcome = self.decode(&[&self.packed, *tail].concat(), split)?;
            require!(
                outcome.result == Ok(self.packed.len()) && outcome.output == self.raw,
                "a stream of {} bytes and {} after it gave {} with {split:?}",
                self.packed.len(),
                tail.len(),
                brief(&outcome)
            );
        }
        Ok(())
    }

    fn cut_is_error(&self) -> Verdict {
        for cut in self.cuts() {
            let outcome = self.decode(&self.packed[..cut], Split::WHOLE)?;
            let lawful = match &outcome.result {
                Ok(_) => self.laws.ending != Ending::Marked,
                Err(error) => {
                    matches!(error.kind(), ErrorKind::Truncated | ErrorKind::ShortChecksum)
                        && error.offset().is_some()
                }
            };
            require!(lawful, "a cut at {cut} of {} gave {}", self.packed.len(), brief(&outcome));
        }
        Ok(())
    }

    fn flush(&self) -> Verdict {
        let (mut encoder, mut decoder) = ((self.laws.encoder)(), (self.laws.decoder)());
        let (mut packed, mut decoded, mut sent) = (Vec::new(), Vec::new(), 0);
        let ending_with = |last| Split { last, ..UNEVEN };
        let max_packed_bytes = self.packed.len() * 2 + SURPLUS_BYTES;
        for piece in self.raw.chunks(self.raw.len() / 3 + 1) {
            let flushed =
                run(&mut encoder, piece, ending_with(Then::Flush), max_packed_bytes)?.output;
            let again = run(&mut encoder, &[], ending_with(Then::Flush), max_packed_bytes)?.output;
            require!(again.is_empty(), "a second flush wrote {} bytes", again.len());
            sent += piece.len();
            if self.laws.has_flush {
                decoded.extend(
                    run(&mut decoder, &flushed, ending_with(Then::More), self.raw.len())?.output,
                );
                require!(
                    decoded == self.raw[..sent],
                    "a flush after {sent} bytes made {} decodable",
                    decoded.len()
                );
            }
            packed.extend(flushed);
        }
        packed.extend(run(&mut encoder, &[], UNEVEN, max_packed_bytes)?.output);
        require!(
            self.laws.has_flush || packed == self.packed,
            "a format with no flush wrote other bytes for one"
        );
        expect(&mut (self.laws.decoder)(), &packed, &self.raw, Split::WHOLE)
    }

    fn reset(&self) -> Verdict {
        let other = Self::new(self.laws, samples::mixed(2000), false)?;
        for ((side, coder, input, right), (_, _, other_input, _)) in
            self.sides().into_iter().zip(other.sides())
        {
            let mut coder = coder();
            // Left at the end, with input pending, with output pending, and after an error.
            let half = &other_input[..other_input.len() / 2];
            let pasts = [
                (other_input, 1 << 16, Then::Finish),
                (half, 1 << 16, Then::More),
                (other_input, 9, Then::Finish),
                (half, 1 << 16, Then::Finish),
            ];
            for (past, room_bytes, then) in
                pasts.into_iter().take(if self.is_large { 1 } else { 4 })
            {
                coder.reset();
                let _any_ending = coder.step(
                    &mut Input::new(past),
                    &mut Output::new(&mut vec![0; room_bytes]),
                    then,
                );
                coder.reset();
                expect(&mut coder, input, right, Split::WHOLE)
                    .map_err(|fault| format!("{side} after a reset: {fault}"))?;
            }
            let mut room = vec![0; right.len()];
            let mut again = || {
                allocation_counter::measure(|| drop(coder.code_to_slice(input, &mut room)))
                    .bytes_total
            };
            let (_warming, allocated_bytes) = (again(), again());
            require!(
                allocated_bytes == 0,
                "{side} the same input again allocated {allocated_bytes} bytes"
            );
            require!(room == right, "{side} the same input again gave other bytes");
        }
        Ok(())
    }

    fn no_stale_output(&self) -> Verdict {
        let stale = Split { stale: 0xa5, ..Split::WHOLE };
        self.both_ways(stale)?;
        for (index, stream) in
            samples::damaged(&self.packed, if self.is_large { 0 } else { 20 }).enumerate()
        {
            require!(
                self.decode(&stream, stale)? == self.decode(&stream, Split::WHOLE)?,
                "bad stream {index} showed what the buffer held"
            );
        }
        Ok(())
    }

    fn bound(&self) -> Verdict {
        let (raw_bytes, packed_bytes) = (self.raw.len() as u64, self.packed.len() as u64);
        let bound = (self.laws.encoder)().max_output_bytes(raw_bytes).unwrap_or(u64::MAX);
        require!(packed_bytes <= bound, "{raw_bytes} bytes became {packed_bytes}, not {bound}");
        Ok(())
    }

    fn robust(&self) -> Verdict {
        let limit_bytes = self.raw.len() + SURPLUS_BYTES;
        for stream in samples::damaged(&self.packed, if self.is_large { 4 } else { 100 })
            .chain([self.raw.clone()])
        {
            self.bounded(&self.laws.decoder, &stream, limit_bytes)?;
        }
        if self.is_large {
            let long = Self::new(self.laws, samples::mixed(self.laws.sample_bytes * 16), true)?;
            for (_, coder, input, right) in long.sides() {
                self.bounded(coder, input, right.len())?;
            }
        }
        Ok(())
    }

    /// Each CPU's kernels have tables and buffers of their own, so all are held to the bound.
    fn bounded(&self, coder: &Factory<'_>, data: &[u8], limit_bytes: usize) -> Verdict {
        cpu::levels()
            .try_for_each(|level| cpu::with_limit(level, || self.stream(coder, data, limit_bytes)))
    }

    /// Streams `data` through a new coder, and holds its heap to the stated bound.
    fn stream(&self, coder: &Factory<'_>, data: &[u8], limit_bytes: usize) -> Verdict {
        let mut room = [0; 4096];
        let mut stuck = false;
        let heap = allocation_counter::measure(|| {
            let mut coder = coder().with_limit(limit_bytes as u64);
            for (piece, then) in data
                .chunks(room.len())
                .map(|piece| (piece, Then::More))
                .chain([(&[][..], Then::Finish)])
            {
                let mut input = Input::new(piece);
                loop {
                    let mut output = Output::new(&mut room);
                    match coder.step(&mut input, &mut output, then) {
                        Ok(Status::NeedOutput) if output.is_full() => {}
                        Ok(Status::NeedInput) if input.is_empty() && then == Then::More => break,
                        result => return stuck = result.is_ok_and(|status| status != Status::Done),
                    }
                }
            }
        });
        require!(!stuck, "a coder made no progress on {} bytes", data.len());
        require!(
            heap.bytes_max <= self.laws.heap_bytes,
            "a coder held {} bytes for {} of input",
            heap.bytes_max,
            data.len()
        );
        Ok(())
    }
}

fn expect(coder: &mut dyn Coder, input: &[u8], right: &[u8], split: Split<'_>) -> Verdict {
    let outcome = run(coder, input, split, right.len() + SURPLUS_BYTES)?;
    let agreed_bytes =
        outcome.output.iter().zip(right).take_while(|(got, right)| got == right).count();
    require!(
        outcome.result == Ok(input.len()) && outcome.output == right,
        "{} bytes gave {} with {split:?}; {} are right, and the first {agreed_bytes} agree",
        input.len(),
        brief(&outcome),
        right.len()
    );
    Ok(())
}

fn brief(outcome: &Outcome) -> String {
    match &outcome.result {
        Ok(read_bytes) => format!("{} bytes from {read_bytes}", outcome.output.len()),
        Err(error) => format!("{} bytes and \"{error}\"", outcome.output.len()),
    }
}
