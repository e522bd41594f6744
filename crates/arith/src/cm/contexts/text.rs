//! The contexts of text: in which word, line and bracket the stream stands.

use super::{OWN_CONTEXTS, hash};
use crate::cm::window::Window;

#[derive(Clone, Default)]
pub(super) struct Text {
    /// A hash of the letters of this word so far, in lower case, or 0 between words.
    word: u64,
    word_bytes: u8,
    /// The words before it, latest first.
    earlier: [u64; 2],
    /// The bytes since the last word ended.
    gap: u64,
    /// A hash of the bytes since the last white space.
    token: u64,
    /// The latest bytes with each run of letters, digits or spaces as one, a byte each.
    outline: u64,
    /// The latest punctuation marks, a byte each.
    marks: u64,
    /// The brackets still open, a byte each, innermost lowest.
    brackets: u64,
    column: u32,
    /// The first byte of this line that is no space, or 0, and then that of the lines above.
    openers: u64,
    /// The column of those bytes.
    indents: u64,
    /// The first word of this line.
    first_word: u64,
    /// The length of the line above.
    above_bytes: u32,
}

/// One byte that stands for all of its class.
fn class(byte: u8) -> u8 {
    match byte {
        b'a'..=b'z' | 128.. => b'a',
        b'A'..=b'Z' => b'A',
        b'0'..=b'9' => b'0',
        other => other,
    }
}

/// One of eight coarser classes.
fn coarse_class(byte: u8) -> u8 {
    match class(byte) {
        b'a' => 0,
        b'A' => 1,
        b'0' => 2,
        b' ' => 3,
        0..32 => 4,
        b'.' | b',' | b';' => 5,
        b'(' | b'[' | b'{' | b'<' | b'"' => 6,
        _ => 7,
    }
}

fn push(bytes: &mut u64, byte: u8) {
    *bytes = *bytes << 8 | u64::from(byte);
}

impl Text {
    #[inline(always)]
    pub(super) fn advance(&mut self, byte: u8) {
        self.follow_words(byte);
        self.follow_lines(byte);
        if class(byte) != self.outline as u8 {
            push(&mut self.outline, class(byte));
        }
        if byte.is_ascii_punctuation() {
            push(&mut self.marks, byte);
        }
        match byte {
            b'(' | b'[' | b'{' | b'<' => push(&mut self.brackets, byte),
            b')' | b']' | b'}' => self.brackets >>= 8,
            b'>' if self.brackets as u8 == b'<' => self.brackets >>= 8,
            b'"' if self.brackets as u8 == b'"' => self.brackets >>= 8,
            b'"' => push(&mut self.brackets, byte),
            _ => {}
        }
    }

    fn follow_words(&mut self, byte: u8) {
        self.token = if byte <= b' ' { 0 } else { hash(self.token, byte.into()) };
        if byte.is_ascii_alphanumeric() || byte >= 128 {
            let letter = byte.to_ascii_lowercase();
            self.word = hash(self.word, letter.into());
            self.word_bytes = self.word_bytes.saturating_add(1);
            return;
        }
        if self.word != 0 {
            if self.first_word == 0 {
                self.first_word = self.word;
            }
            self.earlier = [self.word, self.earlier[0]];
            (self.word, self.word_bytes, self.gap) = (0, 0, 0);
        }
        push(&mut self.gap, if byte == b'\n' { b' ' } else { byte });
    }

    fn follow_lines(&mut self, byte: u8) {
        if byte > b' ' && self.openers as u8 == 0 {
            self.openers |= u64::from(byte);
            self.indents |= u64::from(self.column.min(255));
        }
        self.column = (self.column + 1).min(65535);
        if byte == b'\n' {
            (self.above_bytes, self.column, self.first_word) = (self.column, 0, 0);
            self.openers <<= 8;
            self.indents <<= 8;
        }
    }

    /// The word being spelled or, between words, the last one.
    #[inline]
    pub(super) fn latest_word(&self) -> u64 {
        if self.word == 0 { hash(self.earlier[0], 0) } else { self.word }
    }

    #[inline(always)]
    pub(super) fn contexts(&self, recent: u64, window: &Window) -> [u64; OWN_CONTEXTS] {
        let Self { earlier, outline, marks, openers, .. } = *self;
        let (latest, column) = (recent & 0xff, u64::from(self.column));
        let word = if self.word == 0 { self.gap } else { self.word };
        let has_above = self.column < self.above_bytes;
        let above = if has_above { window.back(self.above_bytes) } else { 0 };
        let line = if openers as u8 == 0 {
            // Indentation follows that of the line above, and how that began and ended.
            hash(self.indents & 0xff00 | openers >> 8 & 0xff, column << 8 | marks & 0xff)
        } else {
            hash(openers & 0xffff, outline & 0xff)
        };
        [
            word,
            hash(earlier[0], word),
            hash(earlier[1], word),
            self.token,
            outline & 0xffff_ffff,
            (self.brackets & 0xffff) << 16 | outline & 0xffff,
            u64::from(above) << 8 | latest,
            // Where lines are wrapped, and whether this word could end one.
            (column.min(80) / 4) << 16 | u64::from(self.word_bytes) << 8 | outline & 0xff,
            line,
            hash(self.first_word, (outline & 0xff) << 16 | marks & 0xffff),
            hash(openers & 0xff, word),
            recent & 0xff_ff00,
        ]
    }

    /// Two small contexts for the mixer.
    #[inline]
    pub(super) fn choices(&self, recent: u64) -> [u8; 2] {
        let classes = coarse_class((recent >> 8) as u8) * 8 + coarse_class(recent as u8);
        [
            classes + 64 * (self.word_bytes / 2).min(3),
            (self.marks as u8 & 63) * 2 + u8::from(self.word == 0),
        ]
    }
}
