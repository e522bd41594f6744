//! The list of a block's segments.
//!
//! Kinds mostly alternate: upper and lower case, or bases and odd letters. So the list is of
//! streaks, in which each segment after the first has the kind of the one two before it. A streak
//! is its first kind in three bits, how many more segments it has, and each one's length less one.

use super::numbers::{Reader, Series, Writer, bad_fields, take_bits};
use bitio::Error;

const KIND_BITS: u32 = 3;
const KINDS: [Kind; 6] =
    [Kind::Bases(0), Kind::Bases(1), Kind::Bases(2), Kind::Bases(3), Kind::Run, Kind::Text];
const _: () = assert!(KINDS.len() <= 1 << KIND_BITS);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Bases in one of the [spellings](super::bases::SPELLINGS).
    Bases(u8),
    /// One byte of the text, repeated.
    Run,
    /// Bytes of the text.
    Text,
}

impl Kind {
    fn number(self) -> usize {
        match self {
            Self::Bases(spelling) => spelling.into(),
            Self::Run => 4,
            Self::Text => 5,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) kind: Kind,
    /// At least 1.
    pub(super) length: u32,
}

/// What both sides know at a place in the list.
pub(super) struct List {
    /// The kinds of the segment before last, and of the last.
    recent: [Kind; 2],
    /// How many more segments the streak has.
    streak: usize,
    streaks: Series,
    lengths: [Series; KINDS.len()],
}

impl List {
    pub(super) fn new() -> Self {
        let (streaks, lengths) = Default::default();
        Self { recent: [Kind::Bases(0); 2], streak: 0, streaks, lengths }
    }

    pub(super) fn put_all(mut self, writer: &mut Writer<'_>, segments: &[Segment]) {
        for (index, &Segment { kind, length }) in segments.iter().enumerate() {
            if self.streak == 0 {
                let kinds = segments[index..].iter().map(|segment| segment.kind);
                let guesses = [self.recent[1]].into_iter().chain(kinds.clone());
                self.streak = 1 + guesses.zip(kinds.skip(1)).take_while(|(a, b)| a == b).count();
                writer.put(kind.number() as u64, KIND_BITS);
                self.streaks.put(writer, self.streak - 1);
            }
            self.lengths[kind.number()].put(writer, length as usize - 1);
            (self.recent, self.streak) = ([self.recent[1], kind], self.streak - 1);
        }
    }

    #[inline]
    pub(super) fn take(&mut self, reader: &mut Reader<'_>) -> Result<Segment, Error> {
        let mut kind = self.recent[0];
        if self.streak == 0 {
            kind = *KINDS.get(take_bits(reader, KIND_BITS)? as usize).ok_or_else(bad_fields)?;
            self.streak = 1 + self.streaks.take(reader)?;
        }
        (self.recent, self.streak) = ([self.recent[1], kind], self.streak - 1);
        Ok(Segment { kind, length: self.lengths[kind.number()].take(reader)? as u32 + 1 })
    }
}
