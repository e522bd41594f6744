//! The end of a stream, kept so that every later step can return it again.

use crate::{Error, Status};

/// Holds a coder's `Done` or error until it is reset. A [`Backlog`](crate::Backlog) has one inside.
///
/// ```
/// use bitio::{Error, Latch, Status};
///
/// let mut latch = Latch::new();
/// assert_eq!(latch.pass(Ok(Status::NeedInput)), Ok(Status::NeedInput));
/// assert_eq!(latch.get(), None);
/// assert!(latch.pass(Err(Error::corrupt("a bad code"))).is_err());
/// assert_eq!(latch.get(), Some(Err(Error::corrupt("a bad code"))));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Latch(Option<Result<(), Error>>);

impl Latch {
    /// The latch of a stream that goes on.
    pub const fn new() -> Self {
        Self(None)
    }

    /// What a step must return, if the stream has ended.
    #[inline]
    #[must_use]
    pub fn get(&self) -> Option<Result<Status, Error>> {
        self.0.clone().map(|ending| ending.map(|()| Status::Done))
    }

    /// Whether the stream has ended, well or badly.
    #[inline]
    pub fn has_ended(&self) -> bool {
        self.0.is_some()
    }

    /// Ends the stream. The first ending stands.
    #[inline]
    pub fn end(&mut self, ending: Result<(), Error>) {
        self.0.get_or_insert(ending);
    }

    /// Returns a step's `result`, and keeps it if it ends the stream.
    #[inline]
    pub fn pass(&mut self, result: Result<Status, Error>) -> Result<Status, Error> {
        match &result {
            Ok(Status::NeedInput | Status::NeedOutput) => {}
            Ok(Status::Done) => self.end(Ok(())),
            Err(error) => self.end(Err(error.clone())),
        }
        result
    }

    /// Forgets the ending.
    #[inline]
    pub fn clear(&mut self) {
        self.0 = None;
    }
}
