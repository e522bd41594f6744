//! The numbers, lists and tagged parts of a 7z header.

use crate::{Error, fields::Fields};

/// The byte that opens each part.
pub(super) mod id {
    pub(crate) const END: u8 = 0;
    pub(crate) const HEADER: u8 = 1;
    pub(crate) const ARCHIVE_PROPERTIES: u8 = 2;
    pub(crate) const MORE_STREAMS: u8 = 3;
    pub(crate) const MAIN_STREAMS: u8 = 4;
    pub(crate) const FILES: u8 = 5;
    pub(crate) const PACK_INFO: u8 = 6;
    pub(crate) const UNPACK_INFO: u8 = 7;
    pub(crate) const SUBSTREAMS: u8 = 8;
    pub(crate) const SIZES: u8 = 9;
    pub(crate) const CRCS: u8 = 10;
    pub(crate) const FOLDERS: u8 = 11;
    pub(crate) const CODER_SIZES: u8 = 12;
    pub(crate) const SUBSTREAM_COUNTS: u8 = 13;
    pub(crate) const EMPTY_STREAM: u8 = 14;
    pub(crate) const EMPTY_FILE: u8 = 15;
    pub(crate) const ANTI: u8 = 16;
    pub(crate) const NAMES: u8 = 17;
    pub(crate) const MODIFIED: u8 = 20;
    pub(crate) const ATTRIBUTES: u8 = 21;
    pub(crate) const PACKED_HEADER: u8 = 23;
}

/// One bit for each item, from the high bit, and then false for ever.
pub(super) fn flags(bytes: &[u8]) -> impl Iterator<Item = bool> + Clone {
    (0..).map(|at: usize| bytes.get(at / 8).is_some_and(|byte| byte << (at % 8) & 0x80 != 0))
}

pub(super) fn external() -> Error {
    crate::unsupported("the header keeps some of its lists in other streams")
}

/// A list in which each item may have a value or not. The default has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Sparse<'a> {
    /// `None` if every item has one.
    defined: Option<&'a [u8]>,
    values: &'a [u8],
    index: usize,
}

impl Sparse<'_> {
    pub(super) fn next<const N: usize>(&mut self) -> Option<[u8; N]> {
        let at = self.index;
        self.index += 1;
        if self.defined.is_some_and(|bytes| flags(&bytes[at / 8..]).nth(at % 8) == Some(false)) {
            return None;
        }
        self.values.split_off(..N)?.try_into().ok()
    }
}

impl<'a> Fields<'a> {
    /// Each leading 1 bit of the first byte stands for one more byte, low byte first. The first
    /// byte's other bits are the highest.
    pub(super) fn number(&mut self) -> Result<u64, Error> {
        let first = self.u8()?;
        let more = first.leading_ones();
        let high = u64::from(first) & 0xff >> more;
        Ok(self
            .take(more as usize)?
            .iter()
            .rfold(high, |value, &byte| value << 8 | u64::from(byte)))
    }

    /// A number of things still to come, each of which takes at least a byte.
    pub(super) fn count(&mut self) -> Result<usize, Error> {
        let count = usize::try_from(self.number()?).ok().filter(|&count| count <= self.0.len());
        count.ok_or_else(|| Error::corrupt("the header counts more things than it holds"))
    }

    /// Takes the next byte if it is `id`.
    pub(super) fn accept(&mut self, id: u8) -> bool {
        self.0.strip_prefix(&[id]).map(|rest| self.0 = rest).is_some()
    }

    pub(super) fn expect(&mut self, id: u8) -> Result<(), Error> {
        match self.u8()? {
            found if found == id => Ok(()),
            found => Err(Error::corrupt(format!("the header has part {found} where {id} belongs"))),
        }
    }

    /// The next part that states its size, or `None` at the end of a list of those.
    pub(super) fn property(&mut self) -> Result<Option<(u64, Self)>, Error> {
        let id = self.number()?;
        if id == id::END.into() {
            return Ok(None);
        }
        let bytes = self.count()?;
        Ok(Some((id, Fields(self.take(bytes)?))))
    }

    /// The byte which says that a list follows here.
    pub(super) fn internal(&mut self) -> Result<(), Error> {
        if self.u8()? == 0 { Ok(()) } else { Err(external()) }
    }

    /// A list for `items`, with values of `value_bytes`. `between` reads what precedes the values.
    pub(super) fn sparse(
        &mut self,
        items: usize,
        value_bytes: usize,
        between: fn(&mut Self) -> Result<(), Error>,
    ) -> Result<Sparse<'a>, Error> {
        let defined = (self.u8()? == 0).then(|| self.take(items.div_ceil(8))).transpose()?;
        between(self)?;
        let values =
            defined.map_or(items, |bytes| flags(bytes).take(items).filter(|&it| it).count());
        Ok(Sparse { defined, values: self.take(values.saturating_mul(value_bytes))?, index: 0 })
    }

    /// The CRCs of `items`, if that part comes next.
    pub(super) fn crcs(
        &mut self,
        items: usize,
    ) -> Result<impl FnMut() -> Option<u32> + use<'a>, Error> {
        let mut list = match self.accept(id::CRCS) {
            true => self.sparse(items, 4, |_| Ok(()))?,
            false => Sparse::default(),
        };
        Ok(move || list.next().map(u32::from_le_bytes))
    }
}
