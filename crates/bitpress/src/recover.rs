//! Saving what can be saved of a damaged file.

use crate::catalog::Codec;
use crate::container::{self, Options};
use bitio::{Error, ErrorKind};
use std::io::{self, Read, Write};
use std::ops::Range;

/// A part of a file that could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// Where it lies in the compressed file.
    pub packed: Range<u64>,
    /// Where its content belongs in the output, which has zeros there. If its size is not known,
    /// the range is empty and nothing stands for it.
    pub raw: Range<u64>,
    /// How many bytes of that range are lost. It is less than all for a sound chunk that repeats
    /// parts of a lost one.
    pub lost_bytes: u64,
}

impl Loss {
    pub(crate) fn of_unknown_size(packed: Range<u64>) -> Self {
        Self::of_size(packed, 0)
    }

    pub(crate) fn of_size(packed: Range<u64>, lost_bytes: u64) -> Self {
        Self { packed, raw: 0..0, lost_bytes }
    }
}

/// Writes every chunk or block of `source` that is whole, and tells `lost` of the rest, in order.
/// `codec` is that of the file's format, or `None` for a `.bp` file. Returns the size of the output.
///
/// # Errors
/// `Unsupported` for a format whose parts cannot be read alone: all but `.bp` and `.bz2`. Otherwise
/// only a limit in `options`, or the source's or the sink's.
pub fn recover(
    codec: Option<&Codec>,
    mut source: impl Read,
    mut sink: impl Write,
    options: &Options,
    mut lost: impl FnMut(Loss),
) -> io::Result<u64> {
    let mut rescue = Rescue { sink: &mut sink, lost: &mut lost, options, written_bytes: 0 };
    match codec.map(|codec| (codec.name(), codec.file_format().and_then(|it| it.recover))) {
        None => container::recover(&mut source, &mut rescue)?,
        Some((_, Some(recover))) => recover(&mut source, &mut rescue)?,
        Some((name, None)) => {
            let reason =
                format!("the parts of {name} data cannot be read without those before them");
            return Err(Error::new(ErrorKind::Unsupported, reason).into());
        }
    }
    Ok(rescue.written_bytes)
}

/// Where a format's search puts what it finds.
pub(crate) struct Rescue<'a> {
    sink: &'a mut dyn Write,
    lost: &'a mut dyn FnMut(Loss),
    pub(crate) options: &'a Options,
    written_bytes: u64,
}

impl Rescue<'_> {
    fn count(&mut self, bytes: u64) -> Result<Range<u64>, Error> {
        let start = self.written_bytes;
        self.written_bytes = start.saturating_add(bytes);
        self.options.check_limit(self.written_bytes).map(|()| start..self.written_bytes)
    }

    pub(crate) fn keep(&mut self, raw: &[u8]) -> io::Result<()> {
        self.count(raw.len() as u64)?;
        self.sink.write_all(raw)
    }

    /// Writes `raw`, in which `loss.lost_bytes` are zeros that stand for lost bytes.
    pub(crate) fn keep_in_part(&mut self, raw: &[u8], loss: Loss) -> io::Result<()> {
        let range = self.count(raw.len() as u64)?;
        (self.lost)(Loss { raw: range, ..loss });
        self.sink.write_all(raw)
    }

    pub(crate) fn lose(&mut self, loss: Loss) -> io::Result<()> {
        let raw = self.count(loss.lost_bytes)?;
        io::copy(&mut io::repeat(0).take(loss.lost_bytes), self.sink)?;
        (self.lost)(Loss { raw, ..loss });
        Ok(())
    }
}
