//! `Reader` and `Writer` under tokio and futures-io.

use crate::common::{decoder, encoder};
use bitio::{Coder, Reader, Writer};
use futures_io::{AsyncBufRead, AsyncRead, AsyncWrite};
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};

fn sample() -> Vec<u8> {
    (0..40_000u32).map(|index| (index / 7) as u8).collect()
}

#[test]
fn a_flushed_message_crosses_a_narrow_tokio_pipe_before_the_stream_ends() {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
        let (near, far) = tokio::io::duplex(16);
        let mut writer = Writer::new(encoder(), near);
        let mut reader = Reader::new(decoder(), BufReader::new(far));
        writer.write_all(b"hello").await.unwrap();
        writer.flush().await.unwrap();
        let mut message = [0; 5];
        reader.read_exact(&mut message).await.unwrap();
        assert_eq!(&message, b"hello");

        let sending = tokio::spawn(async move {
            writer.write_all(&sample()).await?;
            writer.shutdown().await
        });
        let mut rest = Vec::new();
        reader.read_to_end(&mut rest).await.unwrap();
        sending.await.unwrap().unwrap();
        assert!(rest == sample());
    });
}

/// Moves 3 bytes at a time, and is ready on every other poll.
#[derive(Default)]
struct Slow {
    bytes: Vec<u8>,
    position: usize,
    is_ready: bool,
    is_closing: bool,
}

impl Slow {
    fn poll(&mut self) -> Poll<io::Result<()>> {
        self.is_ready = !self.is_ready;
        if self.is_ready { Poll::Ready(Ok(())) } else { Poll::Pending }
    }
}

impl AsyncWrite for Slow {
    fn poll_write(
        mut self: Pin<&mut Self>,
        _: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let count = bytes.len().min(3);
        self.poll().map_ok(|()| self.bytes.extend(&bytes[..count])).map_ok(|()| count)
    }

    fn poll_flush(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        assert!(!self.is_closing, "a flush after closing began");
        self.poll()
    }

    fn poll_close(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        self.is_closing = true;
        self.poll()
    }
}

impl AsyncRead for Slow {
    fn poll_read(self: Pin<&mut Self>, _: &mut Context, _: &mut [u8]) -> Poll<io::Result<usize>> {
        unreachable!("a reader uses its source's buffer")
    }
}

impl AsyncBufRead for Slow {
    fn poll_fill_buf(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<&[u8]>> {
        let slow = self.get_mut();
        slow.poll().map_ok(|()| &slow.bytes[slow.position..slow.bytes.len().min(slow.position + 3)])
    }

    fn consume(mut self: Pin<&mut Self>, bytes: usize) {
        self.position += bytes;
    }
}

#[test]
fn a_call_that_is_given_up_loses_nothing() {
    let context = &mut Context::from_waker(Waker::noop());
    let (raw, mut writer) = (sample(), Writer::new(encoder(), Slow::default()));
    let (mut accepted, mut given_up) = (Vec::new(), 0);
    // A write that must wait is never tried again: the next offers other bytes.
    for piece in raw.chunks(11).cycle().take(10_000) {
        match Pin::new(&mut writer).poll_write(context, piece) {
            Poll::Ready(count) => accepted.extend(&piece[..count.unwrap()]),
            Poll::Pending => given_up += 1,
        }
    }
    while Pin::new(&mut writer).poll_close(context).map(Result::unwrap).is_pending() {}
    let packed = writer.into_parts().1.bytes;
    assert!(given_up > 100 && packed == encoder().code_to_vec(&accepted).unwrap());

    let mut reader = Reader::new(decoder(), Slow { bytes: packed, ..Slow::default() });
    let mut back = Vec::<u8>::new();
    loop {
        let mut buffer = [0; 100];
        match Pin::new(&mut reader).poll_read(context, &mut buffer).map(Result::unwrap) {
            Poll::Ready(0) => break,
            Poll::Ready(count) => back.extend(&buffer[..count]),
            Poll::Pending => {}
        }
    }
    assert!(back == accepted);
}
