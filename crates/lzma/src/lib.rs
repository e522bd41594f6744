#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

pub use bitio::{self, Coder, Error, ErrorKind};
