//! Reading on past damage.
//!
//! A sound record gives its chunk's size, so a bad body costs that chunk alone. After a bad record
//! or header, each later byte is tried as the start of one.
//!
//! A chunk of `auto` may copy from one that is lost. A second window, the *shadow*, has a one for
//! each lost byte and a zero for each good one; the same copies, made there, show what is spoilt.

use super::decode::{Decoder, Job};
use super::layout::{Chain, MAGIC, RECORD_BYTES, Record};
use super::scan::{Coding, Member, Scanner};
use crate::auto::{Expander, layout as auto};
use crate::recover::{Loss, Rescue};
use bitio::{Error, ErrorKind};
use std::io::{self, Read};

/// A record that claims to follow more lost content than this, 64 GiB, is passed over.
const MAX_GAP_BYTES: u64 = 1 << 36;

/// Whether `error` is damage, and not a limit or the source's own.
fn is_damage(error: &io::Error) -> bool {
    let inner = error.get_ref().and_then(|inner| inner.downcast_ref::<Error>());
    inner.is_some_and(|inner| inner.kind() != ErrorKind::Limit)
}

pub(crate) fn recover(source: &mut dyn Read, rescue: &mut Rescue<'_>) -> io::Result<()> {
    let (mut scanner, mut decoder, mut job) =
        (Scanner::new(source), Decoder::default(), Job::default());
    let (mut windows, mut largest_bytes) = (Windows::default(), 0);
    loop {
        let found = match scanner.next() {
            Ok(Some(found)) => job.found.insert(found),
            Ok(None) => return Ok(()),
            Err(error) if is_damage(&error) => {
                let start = scanner.source.offset();
                if let Some(Member::Auto(chain)) = scanner.member.as_ref()
                    && chain.offset == 0
                {
                    windows.start(chain.header);
                }
                let lost_bytes = resume(&mut scanner, largest_bytes)?;
                rescue.lose(Loss::of_size(start..scanner.source.offset(), lost_bytes))?;
                windows.lose(lost_bytes)?;
                if scanner.source.peek(1)?.is_empty() {
                    return Ok(());
                }
                continue;
            }
            Err(error) => return Err(error),
        };
        found.check_memory(rescue.options)?;
        let (start, raw_bytes) = (found.place.offset, found.chunk.raw_bytes);
        largest_bytes = largest_bytes.max(raw_bytes);
        match found.coding {
            Coding::Auto(header, record) if record.offset == 0 => windows.start(header),
            Coding::Auto(..) => {}
            Coding::Named(_) => windows.start(auto::Header::default()),
        }

        let read = scanner.body(found, &mut job.body);
        let packed = start..scanner.source.offset();
        let unpacked = read.and_then(|()| Ok(decoder.unpack(&mut job, rescue.options)?));
        match unpacked.and_then(|()| Ok(windows.finish(&mut job, raw_bytes)?)) {
            Ok((raw, 0)) => rescue.keep(raw)?,
            Ok((raw, spoilt_bytes)) => {
                rescue.keep_in_part(raw, Loss::of_size(packed, spoilt_bytes))?
            }
            Err(error) if is_damage(&error) => {
                rescue.lose(Loss::of_size(packed, raw_bytes as u64))?;
                windows.lose(raw_bytes as u64)?;
            }
            Err(error) => return Err(error),
        }
    }
}

#[derive(Default)]
struct Windows {
    content: Expander,
    shadow: Expander,
}

impl Windows {
    fn start(&mut self, header: auto::Header) {
        self.content.start(header);
        self.shadow.start(header);
    }

    fn lose(&mut self, lost_bytes: u64) -> Result<(), Error> {
        const STEP_BYTES: u64 = 64 << 10;
        let (zeros, ones) = (vec![0; STEP_BYTES as usize], vec![1; STEP_BYTES as usize]);
        (0..lost_bytes).step_by(STEP_BYTES as usize).try_for_each(|done_bytes| {
            let count = (lost_bytes - done_bytes).min(STEP_BYTES) as usize;
            self.content.remember(&zeros[..count]).and(self.shadow.remember(&ones[..count]))
        })
    }

    /// The chunk's content, and how many of its bytes are spoilt.
    fn finish<'a>(&mut self, job: &'a mut Job, raw_bytes: usize) -> Result<(&'a [u8], u64), Error> {
        let mut shadow = job.unpacked.shadow(raw_bytes)?;
        self.shadow.fill_in(&mut shadow)?;
        let spoilt_bytes = shadow.all(raw_bytes).iter().map(|&byte| u64::from(byte)).sum();
        let raw = match spoilt_bytes {
            0 => job.finish(&mut self.content)?,
            // The body's CRC has vouched for its literals, and nothing can for the whole.
            _ => {
                self.content.fill_in(&mut job.unpacked)?;
                self.content.remember(job.unpacked.all(raw_bytes))?;
                job.unpacked.all(raw_bytes)
            }
        };
        self.shadow.remember(shadow.all(raw_bytes))?;
        Ok((raw, spoilt_bytes))
    }
}

/// Moves to the next header or record that can be trusted, or to the end. Returns how much content
/// was passed over, or 0 if that is not known.
fn resume(scanner: &mut Scanner<impl Read>, largest_bytes: usize) -> io::Result<u64> {
    let Scanner { source, member, .. } = scanner;
    // A record that is sound and only out of place is taken where it stands.
    let mut may_be_here = matches!(member, Some(Member::Auto(_)));
    loop {
        if !std::mem::take(&mut may_be_here) {
            let count = source.peek(1)?.len().min(1);
            source.advance(count);
        }
        let bytes = source.peek(auto::MAX_RECORD_BYTES)?;
        if bytes.is_empty() || bytes.starts_with(&MAGIC) {
            *member = None;
            return Ok(0);
        }
        match member {
            None => {}
            Some(Member::Auto(chain)) => {
                if let Ok(Some(parsed)) = chain.parse(bytes)
                    && let Some(lost_bytes) = parsed.record.offset.checked_sub(chain.offset)
                    && lost_bytes <= MAX_GAP_BYTES
                {
                    chain.jump_to(&parsed);
                    return Ok(lost_bytes);
                }
            }
            // Its check needs all the records before it, so its body's CRC must vouch for it.
            Some(Member::Named { spec, chain, raw_bytes }) => {
                let max_bytes = spec.chunk_bytes().max(largest_bytes);
                let Some(&record) = bytes.first_chunk::<RECORD_BYTES>() else { continue };
                let Ok(Record::Chunk(chunk)) = Record::parse_fields(&record) else { continue };
                if chunk.raw_bytes > max_bytes || chunk.body_bytes == 0 {
                    continue;
                }
                let end = RECORD_BYTES + chunk.body_bytes;
                if source.peek(end)?.get(RECORD_BYTES..end).map(crc32fast::hash)
                    == Some(chunk.body_crc)
                {
                    (*chain, *raw_bytes) = (Chain::resuming(), None);
                    return Ok(0);
                }
            }
        }
    }
}
