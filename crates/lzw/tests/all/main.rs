//! Tests of LZW and LZ78, a module for each topic.

mod common;
mod gif_frames;
mod gif_tiff_pdf;
mod laws;
mod lz78;
mod lzmw;
mod memory;
mod native;
mod textbook;
mod unix_compress;
mod v42bis;
mod weezl;
