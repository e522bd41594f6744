//! [`Reader`] and [`Writer`] as the async traits of tokio and of futures-io.

use super::reader::{Fill, Reader};
use super::writer::{Drain, Writer};
use crate::{Coder, Then};
use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::io;

/// The two crates' traits for buffered sources and for sinks differ only in what they call closing.
macro_rules! runtime {
    ($runtime:ident, $source:path, $sink:path, $close:ident) => {
        struct $runtime<'a, 'b>(&'a mut Context<'b>);

        impl<R: $source + Unpin> Fill<R> for $runtime<'_, '_> {
            fn poll_fill<'a>(&mut self, source: &'a mut R) -> Poll<io::Result<&'a [u8]>> {
                Pin::new(source).poll_fill_buf(self.0)
            }

            fn consume(source: &mut R, bytes: usize) {
                Pin::new(source).consume(bytes);
            }
        }

        impl<W: $sink + Unpin> Drain<W> for $runtime<'_, '_> {
            fn poll_write(&mut self, sink: &mut W, bytes: &[u8]) -> Poll<io::Result<usize>> {
                Pin::new(sink).poll_write(self.0, bytes)
            }

            fn poll_flush(&mut self, sink: &mut W) -> Poll<io::Result<()>> {
                Pin::new(sink).poll_flush(self.0)
            }
        }

        impl<C: Coder + Unpin, W: $sink + Unpin> $sink for Writer<C, W> {
            fn poll_write(
                self: Pin<&mut Self>,
                context: &mut Context<'_>,
                bytes: &[u8],
            ) -> Poll<io::Result<usize>> {
                self.get_mut().poll_code(&mut $runtime(context), bytes)
            }

            fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
                self.get_mut().poll_drain(&mut $runtime(context), Then::Flush)
            }

            fn $close(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
                let writer = self.get_mut();
                ready!(writer.poll_finish_once(&mut $runtime(context)))?;
                Pin::new(writer.get_mut()).$close(context)
            }
        }
    };
}

#[cfg(feature = "futures-io")]
runtime!(Futures, futures_io::AsyncBufRead, futures_io::AsyncWrite, poll_close);
#[cfg(feature = "tokio")]
runtime!(Tokio, tokio::io::AsyncBufRead, tokio::io::AsyncWrite, poll_shutdown);

#[cfg(feature = "futures-io")]
impl<C: Coder + Unpin, R: futures_io::AsyncBufRead + Unpin> futures_io::AsyncRead for Reader<C, R> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<usize>> {
        self.get_mut().poll_code(&mut Futures(context), buffer)
    }
}

#[cfg(feature = "tokio")]
impl<C: Coder + Unpin, R: tokio::io::AsyncBufRead + Unpin> tokio::io::AsyncRead for Reader<C, R> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut tokio::io::ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        // Room is zeroed for each call, and `read_to_end` can offer as much as it holds already.
        let room = buffer.initialize_unfilled_to(buffer.remaining().min(super::MAX_BUFFER_BYTES));
        let count = ready!(self.get_mut().poll_code(&mut Tokio(context), room))?;
        buffer.advance(count);
        Poll::Ready(Ok(()))
    }
}
