//! Text for the terminal: sections, and tables that line up in any script.

use anyhow::{Result, ensure};
use std::io::{self, Write};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// The cells of one row, from anything that displays.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}

/// A column's title, and the side that its cells keep to.
#[derive(Clone, Copy)]
pub(super) enum Column<'a> {
    Left(&'a str),
    Right(&'a str),
}

/// No one reads more, and a table's size can grow with the square of the input's.
const MAX_BYTES: usize = 32 << 20;

/// Output that is gathered first, so that a failure prints none of it. All that it is given must
/// be printable already.
#[derive(Default)]
pub(super) struct Page {
    text: String,
    is_too_long: bool,
}

impl Page {
    pub(super) fn line(&mut self, line: impl AsRef<str>) {
        self.is_too_long |= self.text.len() > MAX_BYTES;
        if self.is_too_long {
            return;
        }
        self.text += line.as_ref().trim_end_matches('\n');
        self.text.push('\n');
    }

    /// A line with an empty one before it.
    pub(super) fn section(&mut self, line: impl AsRef<str>) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.line(line);
    }

    pub(super) fn table(
        &mut self,
        columns: &[Column<'_>],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let titles =
            columns.iter().map(|&(Column::Left(title) | Column::Right(title))| title.to_owned());
        let mut total_bytes = 0;
        let fits = |row: &Vec<String>| {
            total_bytes += row.iter().map(String::len).sum::<usize>();
            total_bytes <= MAX_BYTES
        };
        let rows = Vec::from_iter([titles.collect()].into_iter().chain(rows).take_while(fits));
        self.is_too_long |= total_bytes > MAX_BYTES;
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).max();
        let widths: Vec<usize> = (0..columns.len()).filter_map(widest).collect();
        for row in &rows {
            if self.is_too_long {
                return;
            }
            let mut line = String::new();
            for ((cell, column), width) in row.iter().zip(columns).zip(&widths) {
                let gap = " ".repeat(width - cell.width());
                line += &match column {
                    Column::Left(_) => format!("  {cell}{gap}"),
                    Column::Right(_) => format!("  {gap}{cell}"),
                };
            }
            self.line(line.trim_end());
        }
    }

    pub(super) fn print(&self) -> Result<()> {
        ensure!(
            !self.is_too_long,
            "the answer is longer than {} MiB; try less input",
            MAX_BYTES >> 20
        );
        Ok(io::stdout().write_all(self.text.as_bytes())?)
    }
}

/// `text`, or its first and last characters around `…` if it has more than `max_characters`.
pub(super) fn clip(text: &str, max_characters: usize) -> String {
    if text.graphemes(true).nth(max_characters).is_none() {
        return text.to_owned();
    }
    let start = |(start, _)| start;
    let head = text.grapheme_indices(true).nth(max_characters / 2).map_or(0, start);
    let tail = text.grapheme_indices(true).nth_back(max_characters / 2 - 2).map_or(0, start);
    format!("{}…{}", &text[..head], &text[tail..])
}

/// "1 bit", "2 bits".
pub(super) fn counted<N: ToString>(count: N, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// `items` with a space between each two.
pub(super) fn spaced(items: impl IntoIterator<Item: ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

pub(super) fn print_json(value: &serde_json::Value) -> Result<()> {
    Ok(writeln!(io::stdout(), "{value:#}")?)
}
