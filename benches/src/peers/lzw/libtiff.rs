//! libtiff's codecs on strips in memory. The library is opened at run time.
//!
//! It codes only for an open file, so each coder keeps one that exists in callbacks alone. A pass
//! writes one more strip, whose bytes the callback copies out, or decodes one from the caller's.

#![allow(unsafe_code)]

use crate::Pass;
use anyhow::{Context, Result, ensure};
use libloading::Library;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::{Cursor, Read};
use std::ptr::null_mut;

/// A value of TIFF's `Compression` tag, and the rows that it codes.
#[derive(Clone, Copy)]
pub(in crate::peers) struct Scheme {
    compression: u32,
    columns: u32,
    pixel_bits: u32,
}

pub(in crate::peers) const LZW: Scheme = Scheme { compression: 5, columns: 1, pixel_bits: 8 };
pub(in crate::peers) const GROUP_3: Scheme =
    Scheme { compression: 3, columns: 1728, pixel_bits: 1 };
pub(in crate::peers) const GROUP_4: Scheme = Scheme { compression: 4, ..GROUP_3 };

/// More than any strip has, since libtiff needs a height and takes each strip's size by itself.
const ROWS: u32 = 1 << 30;
/// libtiff's buffer between its encoder and the callback.
const BUFFER_BYTES: isize = 64 << 10;

type Tiff = *mut c_void;
type Transfer = unsafe extern "C" fn(*mut File, *mut u8, isize) -> isize;
type Seek = unsafe extern "C" fn(*mut File, u64, c_int) -> u64;
type Close = extern "C" fn(*mut File) -> c_int;
type Size = extern "C" fn(*mut File) -> u64;
type Open = unsafe extern "C" fn(
    *const c_char,
    *const c_char,
    *mut File,
    Transfer,
    Transfer,
    Seek,
    Close,
    Size,
    *mut c_void,
    *mut c_void,
) -> Tiff;
type SetField = unsafe extern "C" fn(Tiff, u32, ...) -> c_int;
type SetBuffer = unsafe extern "C" fn(Tiff, *mut u8, isize) -> c_int;
type WriteStrip = unsafe extern "C" fn(Tiff, u32, *const u8, isize) -> isize;
type ReadStrip = unsafe extern "C" fn(Tiff, u32, *const u8, isize, *mut u8, isize) -> c_int;

/// What the callbacks see.
#[derive(Default)]
struct File {
    /// All that can be read.
    header: Cursor<Vec<u8>>,
    /// During a pass: where written bytes go, and how many fit.
    room: Option<(*mut u8, usize)>,
    written_bytes: usize,
}

unsafe extern "C" fn read(file: *mut File, target: *mut u8, count: isize) -> isize {
    // SAFETY: `file` is the handle's own, and libtiff has room for `count` bytes at `target`.
    let (file, target) =
        unsafe { (&mut *file, std::slice::from_raw_parts_mut(target, count as usize)) };
    file.header.read(target).map_or(-1, |count| count as isize)
}

unsafe extern "C" fn write(file: *mut File, source: *mut u8, count: isize) -> isize {
    // SAFETY: `file` is the handle's own.
    let file = unsafe { &mut *file };
    let start = file.written_bytes;
    file.written_bytes += count as usize;
    if let Some((room, _)) = file.room.filter(|&(_, size)| file.written_bytes <= size) {
        // SAFETY: libtiff has `count` bytes at `source`, and they end within the room.
        unsafe { room.add(start).copy_from_nonoverlapping(source, count as usize) };
    }
    count
}

/// Every strip seems to start at the same place, so that the file never grows too large.
unsafe extern "C" fn seek(file: *mut File, offset: u64, whence: c_int) -> u64 {
    let place = if whence == 0 { offset } else { 8 };
    // SAFETY: `file` is the handle's own.
    unsafe { (*file).header.set_position(place) };
    place
}

extern "C" fn close(_: *mut File) -> c_int {
    0
}

extern "C" fn size(_: *mut File) -> u64 {
    u32::MAX.into()
}

struct Handle {
    tiff: Tiff,
    file: *mut File,
    library: Library,
}

impl Handle {
    fn open(mode: &CStr, header: Vec<u8>) -> Result<Self> {
        let library =
            ["libtiff.so.6".into(), "libtiff.so.5".into(), libloading::library_filename("tiff")]
                .iter()
                // SAFETY: loading libtiff runs nothing that has preconditions.
                .find_map(|file| unsafe { Library::new(file) }.ok())
                .context("libtiff is not installed (Debian: libtiff6)")?;
        let file = Box::into_raw(Box::new(File { header: Cursor::new(header), ..File::default() }));
        let mut handle = Self { tiff: null_mut(), file, library };
        // SAFETY: this is the type in tiffio.h. The strings end in NUL, `file` outlives the handle,
        // and the two callbacks that map memory may be null.
        handle.tiff = unsafe {
            let open = handle.function::<Open>("TIFFClientOpen")?;
            open(
                c"memory".as_ptr(),
                mode.as_ptr(),
                file,
                read,
                write,
                seek,
                close,
                size,
                null_mut(),
                null_mut(),
            )
        };
        ensure!(!handle.tiff.is_null(), "libtiff could not open a file in memory");
        Ok(handle)
    }

    /// # Safety
    /// `F` must be the function's type, and the result must not outlive the handle.
    unsafe fn function<F: Copy>(&self, name: &str) -> Result<F> {
        // SAFETY: the caller vouches for both.
        Ok(*unsafe { self.library.get::<F>(name.as_bytes()) }?)
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: this is the type in tiffio.h. Both pointers are the handle's own, and end here.
        unsafe {
            if let Ok(cleanup) = self.function::<unsafe extern "C" fn(Tiff)>("TIFFCleanup")
                && !self.tiff.is_null()
            {
                cleanup(self.tiff);
            }
            drop(Box::from_raw(self.file));
        }
    }
}

impl Scheme {
    /// ImageWidth, ImageLength, BitsPerSample, Compression, PhotometricInterpretation and
    /// RowsPerStrip.
    fn tags(self) -> [(u16, u32); 6] {
        let Self { compression, columns, pixel_bits } = self;
        [(256, columns), (257, ROWS), (258, pixel_bits), (259, compression), (262, 0), (278, ROWS)]
    }

    pub(in crate::peers) fn encoder(self) -> Result<Pass> {
        let handle = Handle::open(c"w", Vec::new())?;
        // SAFETY: these are the types in tiffio.h, and each of these tags takes one integer.
        let write_strip = unsafe {
            let set = handle.function::<SetField>("TIFFSetField")?;
            let set_buffer = handle.function::<SetBuffer>("TIFFWriteBufferSetup")?;
            let is_set =
                self.tags().iter().all(|&(tag, value)| set(handle.tiff, tag.into(), value) == 1);
            ensure!(
                is_set && set_buffer(handle.tiff, null_mut(), BUFFER_BYTES) == 1,
                "libtiff refused a tag"
            );
            handle.function::<WriteStrip>("TIFFWriteEncodedStrip")?
        };
        let mut strips = 0..;
        Ok(Box::new(move |raw, packed| {
            let (Handle { tiff, file, .. }, strip) = (&handle, strips.next().unwrap_or(0));
            let row_bytes = (self.columns * self.pixel_bits / 8) as usize;
            ensure!(raw.len().is_multiple_of(row_bytes), "the input is not whole rows");
            // SAFETY: the room is `packed`, for this call alone. With no predictor and no bytes to
            // swap, libtiff only reads `raw`.
            let (result, size) = unsafe {
                ((**file).room, (**file).written_bytes) =
                    (Some((packed.as_mut_ptr(), packed.len())), 0);
                let result = write_strip(*tiff, strip, raw.as_ptr(), raw.len() as isize);
                (**file).room = None;
                (result, (**file).written_bytes)
            };
            ensure!(result >= 0, "libtiff failed to encode");
            ensure!(size <= packed.len(), bitio::Error::limit("the output is full"));
            Ok(size)
        }))
    }

    pub(in crate::peers) fn decoder(self) -> Result<Pass> {
        // A little-endian file of one directory, with StripOffsets and StripByteCounts too.
        let mut header = b"II*\0\x08\0\0\0\x08\0".to_vec();
        let mut tags = [&self.tags()[..], &[(273, 8), (279, 1 << 30)]].concat();
        tags.sort_unstable();
        for (tag, value) in tags {
            let one_long = [4, 0, 1, 0, 0, 0];
            header.extend([&tag.to_le_bytes()[..], &one_long, &value.to_le_bytes()].concat());
        }
        header.extend([0; 4]);
        let handle = Handle::open(c"rmc", header)?;
        // SAFETY: this is the type in tiffio.h.
        let read_strip = unsafe { handle.function::<ReadStrip>("TIFFReadFromUserBuffer")? };
        Ok(Box::new(move |packed, raw| {
            let (Handle { tiff, .. }, sizes) =
                (&handle, [packed.len(), raw.len()].map(|size| size as isize));
            // SAFETY: each pointer has its slice's size. In fill order 1, `packed` is only read.
            let result = unsafe {
                read_strip(*tiff, 0, packed.as_ptr(), sizes[0], raw.as_mut_ptr(), sizes[1])
            };
            ensure!(result == 1, "libtiff failed to decode");
            Ok(raw.len())
        }))
    }
}
