//! An ordered set of bytes, and the code that numbers them.

use alloc::format;
use bitio::Error;
use core::fmt;

/// From 1 to 256 distinct bytes. Each one's code is its place, in ceil(log2 N) bits.
///
/// ```
/// let digits = alphabet::Alphabet::new(b"0123456789")?;
/// assert_eq!(digits.code_bits(), 4);
/// assert_eq!((digits.code(b'7'), digits.code(b'x')), (Some(7), None));
/// assert_eq!((digits.symbol(7), digits.symbol(10)), (Some(b'7'), None));
/// # Ok::<(), alphabet::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Alphabet {
    /// Zeros after the first `count`.
    pub(crate) symbols: [u8; 256],
    /// For a byte that is no symbol, [`NO_CODE`].
    pub(crate) codes: [u8; 256],
    pub(crate) count: usize,
}

/// Only an alphabet of all 256 bytes has this code, and there every byte is a symbol.
pub(crate) const NO_CODE: u8 = 255;

impl Alphabet {
    /// The alphabet of `symbols`, in their order.
    ///
    /// # Errors
    /// `BadOption`, if there are none or one comes twice.
    pub fn new(symbols: &[u8]) -> Result<Self, Error> {
        let mut alphabet = Self::EMPTY;
        for &symbol in symbols {
            if alphabet.code(symbol).is_some() {
                return Err(Error::bad_option(format!("the alphabet has {} twice", Named(symbol))));
            }
            alphabet.push(symbol);
        }
        match symbols {
            [] => Err(Error::bad_option("an alphabet needs at least one symbol")),
            _ => Ok(alphabet),
        }
    }

    /// The bytes that occur in `raw`, in rising order, or `None` if it is empty.
    pub fn of(raw: &[u8]) -> Option<Self> {
        let mut seen = [false; 256];
        raw.iter().for_each(|&byte| seen[usize::from(byte)] = true);
        Self::matching(|byte| seen[usize::from(byte)])
    }

    const EMPTY: Self = Self { symbols: [0; 256], codes: [NO_CODE; 256], count: 0 };

    /// The bytes that pass a test, in rising order, if any do.
    pub(crate) fn matching(is_symbol: impl Fn(u8) -> bool) -> Option<Self> {
        let mut alphabet = Self::EMPTY;
        (0..=u8::MAX).filter(|&byte| is_symbol(byte)).for_each(|byte| alphabet.push(byte));
        (alphabet.count > 0).then_some(alphabet)
    }

    fn push(&mut self, symbol: u8) {
        (self.symbols[self.count], self.codes[usize::from(symbol)]) = (symbol, self.count as u8);
        self.count += 1;
    }

    /// The symbols, in the order of their codes.
    pub fn symbols(&self) -> &[u8] {
        &self.symbols[..self.count]
    }

    /// The width of every code, from 0 for a lone symbol to 8.
    pub fn code_bits(&self) -> u32 {
        self.count.next_power_of_two().ilog2()
    }

    /// The code of `symbol`, if it is one.
    #[inline]
    pub fn code(&self, symbol: u8) -> Option<u8> {
        Some(self.codes[usize::from(symbol)]).filter(|&code| usize::from(code) < self.count)
    }

    /// The symbol of `code`, if it has one.
    #[inline]
    pub fn symbol(&self, code: u8) -> Option<u8> {
        self.symbols().get(usize::from(code)).copied()
    }

    /// The size of the codes of `count` symbols, rounded up to whole bytes.
    pub(crate) fn packed_bytes(&self, count: usize) -> usize {
        (count as u64 * u64::from(self.code_bits())).div_ceil(8) as usize
    }

    /// The error for `byte` at `offset`, which is not a symbol.
    pub(crate) fn refuse(&self, byte: u8, offset: u64) -> Error {
        let symbols = self.symbols().escape_ascii();
        Error::unencodable(format!("{} is not in the alphabet \"{symbols}\"", Named(byte)))
            .at(offset)
    }

    /// The error for the code at `index` in a stream, which is too large.
    pub(crate) fn bad_code(&self, index: u64) -> Error {
        let offset = u128::from(index) * u128::from(self.code_bits()) / 8;
        Error::corrupt(format!("a code is past the alphabet's {} symbols", self.count))
            .at(offset as u64)
    }
}

impl fmt::Debug for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Alphabet(b\"{}\")", self.symbols().escape_ascii())
    }
}

/// A byte as a message shows it: `'\n' (0x0a)`.
struct Named(u8);

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}' ({:#04x})", self.0.escape_ascii(), self.0)
    }
}
