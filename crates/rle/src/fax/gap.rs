//! Reads what lies between rows: padding, fill, EOLs, tag bits and the end marker.
//!
//! Each function returns `None` when it needs more input, and then every bit that it leaves unread
//! is one that it needs. So no byte past the stream is ever taken.

use super::codes::{EOL_ZEROS, FIRST_SHARED_MAKE_UP};
use super::row::Reader;
use super::{Alignment, BareRows, Options, Scheme};
use bitio::BitRead;

const EOFB: u64 = 0x001_001;
const EOFB_BITS: u32 = 24;
/// The most zeros that a code ends with. In a damaged row they may have been an EOL's.
const MAX_LAST_ZEROS: u32 = 3;

/// What follows a gap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Found {
    OneDimensionalRow,
    TwoDimensionalRow,
    EndMarker,
}

#[derive(Clone, Copy, Default)]
enum State {
    /// At an EOL or a row.
    #[default]
    Open,
    /// Passing over anything up to the next EOL, and just past this many zeros.
    Seeking(u32),
    /// After an EOL of two-dimensional Group 3.
    AtTag,
}

/// How much of a gap has been read.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    state: State,
    eols: u32,
    /// Whether the last EOL's tag bit was a one. A zero is left unread, as it may be the start of
    /// the next EOL: some writers put no tags in the RTC.
    is_tagged: bool,
    /// The stream's EOLs, in this gap and before.
    pub(super) all_eols: u64,
    /// How many rows, the current one included, have had no EOL before them.
    bare_rows: u64,
    /// Whether the current row has had one.
    follows_eol: bool,
    /// Whether rows with no EOL have tags. The first row settles it.
    has_bare_tags: Option<bool>,
    /// How many more untagged rows are two-dimensional.
    rows_to_refresh: u32,
}

impl Gap {
    /// Starts the next gap inside a damaged row.
    pub(super) fn skip_to_eol(&mut self) {
        self.state = State::Seeking(MAX_LAST_ZEROS);
    }

    /// After [`skip_to_eol`](Self::skip_to_eol), says that no code has taken an EOL's zeros.
    pub(super) fn forget_zeros(&mut self) {
        self.state = State::Seeking(0);
    }

    /// Passes over what is left of a damaged row, and the EOL after it.
    pub(super) fn find_eol(&mut self, bits: &mut Reader<'_>, scheme: Scheme) -> Option<()> {
        while let State::Seeking(zeros) = self.state {
            bits.refill();
            if bits.is_empty() {
                return None;
            }
            self.seek(bits, zeros, scheme);
        }
        Some(())
    }

    /// Whether every row so far, the current one included, has had an EOL before it.
    pub(super) fn is_regular(&self) -> bool {
        self.bare_rows == 0
    }

    /// Whether the current row has had no EOL, and is the first such.
    pub(super) fn is_first_bare_row(&self) -> bool {
        self.bare_rows == 1 && !self.follows_eol
    }

    /// Starts the next gap inside a row that had no EOL, and forgets that the row began.
    pub(super) fn skip_bare_row(&mut self) {
        self.bare_rows -= 1;
        self.skip_to_eol();
    }

    /// Reads up to the first code of a row, or past the end marker.
    #[inline]
    pub(super) fn read(&mut self, bits: &mut Reader<'_>, options: &Options) -> Option<Found> {
        let scheme = options.scheme;
        if scheme == Scheme::Mh {
            bits.align();
            return (!bits.is_empty()).then_some(Found::OneDimensionalRow);
        }
        loop {
            bits.refill();
            match self.state {
                State::Open if self.eols == scheme.marker_eols() => return Some(Found::EndMarker),
                State::Open if self.is_at_eol(bits, options)? => self.state = State::Seeking(0),
                State::Open => return self.start_row(bits, options),
                State::Seeking(_) | State::AtTag if bits.is_empty() => return None,
                State::Seeking(zeros) => self.seek(bits, zeros, scheme),
                State::AtTag => {
                    self.is_tagged = bits.peek(1) == 1;
                    bits.consume(self.is_tagged.into());
                    self.state = State::Open;
                }
            }
        }
    }

    /// Passes over some zeros, and the one after them if it is at hand.
    fn seek(&mut self, bits: &mut Reader<'_>, zeros_before: u32, scheme: Scheme) {
        let zeros = leading_zeros(bits);
        bits.consume(zeros);
        let zeros = EOL_ZEROS.min(zeros_before + zeros);
        self.state = State::Seeking(zeros);
        if bits.buffered_bits() > 0 && bits.peek(1) == 1 {
            bits.consume(1);
            self.state = State::Seeking(0);
            if zeros == EOL_ZEROS {
                (self.eols, self.all_eols) = (self.eols + 1, self.all_eols + 1);
                self.state = if scheme == Scheme::Group3TwoD { State::AtTag } else { State::Open };
            }
        }
    }

    #[inline]
    fn is_at_eol(&self, bits: &Reader<'_>, options: &Options) -> Option<bool> {
        if options.alignment == Alignment::Bit || self.all_eols > 0 {
            return starts_with_zeros(bits, EOL_ZEROS);
        }
        // With no EOLs so far, eleven zeros may be padding and then the start of a row.
        let padding_bits = bits.buffered_bits() % 8;
        let has_long_codes = options.columns as usize >= FIRST_SHARED_MAKE_UP;
        let max_row_zeros = if options.scheme.is_group3() && has_long_codes { 7 } else { 6 };
        if starts_with_zeros(bits, EOL_ZEROS.max(padding_bits + max_row_zeros + 1))? {
            return Some(true);
        }
        let known_bits = bits.buffered_bits().min(EOFB_BITS);
        if options.scheme == Scheme::Group4
            && bits.peek(known_bits) == EOFB >> (EOFB_BITS - known_bits)
        {
            return (known_bits == EOFB_BITS).then_some(true);
        }
        Some(false)
    }

    #[inline]
    fn start_row(&mut self, bits: &mut Reader<'_>, options: &Options) -> Option<Found> {
        let is_on_a_byte = bits.buffered_bits().is_multiple_of(8);
        if options.alignment == Alignment::Byte && self.eols == 0 && !is_on_a_byte {
            bits.align();
            return self.read(bits, options);
        }
        let stands_alone = match options.scheme {
            Scheme::Mh | Scheme::Group3 => true,
            Scheme::Group3TwoD => self.read_tag(bits, options),
            Scheme::Group4 => false,
        };
        self.follows_eol = self.eols > 0;
        self.bare_rows += u64::from(!self.follows_eol);
        (self.eols, self.is_tagged) = (0, false);
        Some(if stands_alone { Found::OneDimensionalRow } else { Found::TwoDimensionalRow })
    }

    /// Says whether a row of two-dimensional Group 3 stands alone.
    fn read_tag(&mut self, bits: &mut Reader<'_>, options: &Options) -> bool {
        let has_bare_tags = *self.has_bare_tags.get_or_insert(match options.bare_rows {
            BareRows::Detect => self.eols > 0 || bits.peek(1) == 1,
            bare_rows => bare_rows == BareRows::Tagged,
        });
        let stands_alone = if self.eols > 0 || has_bare_tags {
            self.is_tagged || bits.take(1) == 1
        } else {
            self.rows_to_refresh == 0
        };
        self.rows_to_refresh =
            if stands_alone { options.k } else { self.rows_to_refresh }.saturating_sub(1);
        stands_alone
    }

    /// Forgets the EOLs so far, so that they do not add up to an end marker.
    pub(super) fn go_on(&mut self) {
        self.eols = 1;
    }
}

/// Whether the next `count` bits of a refilled reader are zeros.
#[inline]
pub(super) fn starts_with_zeros(bits: &Reader<'_>, count: u32) -> Option<bool> {
    let is_zero = bits.peek(count) == 0;
    (!is_zero || bits.buffered_bits() >= count).then_some(is_zero)
}

/// How many zeros a refilled reader starts with, up to 32.
fn leading_zeros(bits: &Reader<'_>) -> u32 {
    (bits.peek(32) as u32).leading_zeros().min(bits.buffered_bits())
}

/// Passes over the end marker after the last of a known number of rows, if there is one.
///
/// It takes a byte only if all of it can belong to a marker, since what is taken cannot be put back.
#[derive(Clone, Copy, Default)]
pub(super) struct Trailer {
    zeros: u32,
    eols: u32,
    is_at_tag: bool,
}

impl Trailer {
    pub(super) fn read(&mut self, bits: &mut Reader<'_>, scheme: Scheme) -> Option<()> {
        while !self.is_whole(scheme) {
            bits.refill();
            if bits.is_empty() {
                return None;
            }
            let mut ahead = *bits;
            for _ in 0..(bits.buffered_bits() - 1) % 8 + 1 {
                if self.is_whole(scheme) {
                    break;
                }
                let was_at_tag = core::mem::take(&mut self.is_at_tag);
                match ahead.take(1) {
                    0 => self.zeros = EOL_ZEROS.min(self.zeros + 1),
                    _ if was_at_tag => {}
                    _ if self.zeros < EOL_ZEROS => return Some(()),
                    _ => {
                        let is_at_tag = scheme == Scheme::Group3TwoD;
                        *self = Self { zeros: 0, eols: self.eols + 1, is_at_tag };
                    }
                }
            }
            *bits = ahead;
        }
        Some(())
    }

    fn is_whole(&self, scheme: Scheme) -> bool {
        self.eols == scheme.marker_eols() && !self.is_at_tag
    }
}
