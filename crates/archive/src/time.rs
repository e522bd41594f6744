//! The three ways in which archives tell the time.

use jiff::{Timestamp, civil::DateTime, tz::TimeZone};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

const DOS_FIRST_YEAR: i16 = 1980;
const DOS_FIRST: u32 = 0x0021_0000;
const DOS_LAST: u32 = 0xff9f_bf7d;
const WINDOWS_TICKS_PER_SECOND: u64 = 10_000_000;
const SECONDS_FROM_1601_TO_1970: i64 = 11_644_473_600;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Time {
    /// From the high bit: 7 bits of years since 1980, 4 of month, 5 of day, 5 of hour, 6 of minute
    /// and 5 of seconds halved.
    Dos(u32),
    /// Seconds since 1970.
    Unix(i64),
    /// Ticks of 100 ns since 1601.
    Windows(u64),
}

impl Time {
    /// ZIP's 32 bits of seconds are signed, unless the MS-DOS time beside them is past 2037.
    pub(crate) fn unix(seconds: u32, dos: u32) -> Self {
        let is_late = DOS_FIRST_YEAR + (dos >> 25) as i16 >= 2038;
        Self::Unix(if is_late { seconds.into() } else { seconds.cast_signed().into() })
    }

    /// `None` if there is no such date.
    pub(crate) fn to_system(self) -> Option<SystemTime> {
        static LOCAL: LazyLock<TimeZone> = LazyLock::new(TimeZone::system);
        let (seconds, nanoseconds) = match self {
            Self::Unix(seconds) => (seconds, 0),
            Self::Windows(0) => return None,
            Self::Windows(ticks) => (
                (ticks / WINDOWS_TICKS_PER_SECOND) as i64 - SECONDS_FROM_1601_TO_1970,
                ticks % WINDOWS_TICKS_PER_SECOND * 100,
            ),
            Self::Dos(bits) => {
                let field = |low: u32, width: u32| (bits >> low & ((1 << width) - 1)) as i8;
                let year = DOS_FIRST_YEAR + i16::from(field(25, 7));
                let (hour, minute, second) = (field(11, 5), field(5, 6), 2 * field(0, 5));
                let civil =
                    DateTime::new(year, field(21, 4), field(16, 5), hour, minute, second, 0);
                (LOCAL.to_timestamp(civil.ok()?).ok()?.as_second(), 0)
            }
        };
        let span = Duration::from_secs(seconds.unsigned_abs());
        let whole = match seconds < 0 {
            true => SystemTime::UNIX_EPOCH.checked_sub(span),
            false => SystemTime::UNIX_EPOCH.checked_add(span),
        };
        whole?.checked_add(Duration::from_nanos(nanoseconds))
    }
}

/// `time` as ZIP records it: the nearest MS-DOS time, and Unix seconds if they fit. The first is in
/// UTC, so that an archive's bytes do not depend on where it is made.
pub(crate) fn to_zip(time: Option<SystemTime>) -> (u32, Option<u32>) {
    let Some(time) = time.and_then(|time| Timestamp::try_from(time).ok()) else {
        return (DOS_FIRST, None);
    };
    let civil = TimeZone::UTC.to_datetime(time);
    let dos = match civil.year() - DOS_FIRST_YEAR {
        ..0 => DOS_FIRST,
        128.. => DOS_LAST,
        years => [
            (civil.month(), 4),
            (civil.day(), 5),
            (civil.hour(), 5),
            (civil.minute(), 6),
            (civil.second() / 2, 5),
        ]
        .into_iter()
        .fold(years as u32, |bits, (field, width)| bits << width | field as u32),
    };
    let seconds = time.as_second();
    (dos, (i64::from(i32::MIN)..=u32::MAX.into()).contains(&seconds).then_some(seconds as u32))
}
