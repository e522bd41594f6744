//! Lists that give each symbol a value, as people type or paste them: `a=1,b=2`, `a: 1; b: 2`,
//! `a 1 b 2`, `P(a) = 1`, `(a, 1)`, or a table in rows or in columns.

use super::notation::{self, Scanner, is_separator};
use super::symbol::Symbol;
use anyhow::Result;

const EQUALS: [char; 4] = ['=', ':', '＝', '：'];
const ARROWS: [&str; 4] = ["->", "=>", "→", "↦"];

/// Whether `text` starts with what comes between a name and its value.
pub(super) fn starts_with_equals(text: &str) -> bool {
    text.trim_start().starts_with(EQUALS)
}

/// Reads each name, and then calls `value`. What cannot be read as typed is tried as a table.
pub(super) fn parse<T>(
    text: &str,
    value: impl Fn(&mut Scanner<'_>) -> Result<T>,
) -> Result<Vec<(Symbol, T)>> {
    let typed = entries(text, &value);
    // `|` can be a symbol, but not the first of a row that has more.
    let has_rules =
        text.matches('|').count() > 1 || ARROWS.iter().any(|arrow| text.contains(arrow));
    if typed.is_ok() && !has_rules {
        return typed;
    }
    let is_value = |cell: &str| {
        let mut scanner = Scanner(cell);
        value(&mut scanner).is_ok() && scanner.0.is_empty()
    };
    let plain = without_layout(text);
    as_table(&plain, is_value)
        .map_or_else(|| entries(&plain, &value), |list| entries(&list, &value))
        .or(typed)
}

/// `text` with arrows as `=`, and spaces for the rules of a table and the brackets of pairs.
fn without_layout(text: &str) -> String {
    let is_rule = |line: &str| line.contains('|') && line.chars().all(|it| "|-:+ ".contains(it));
    let lines = Vec::from_iter(text.lines().filter(|line| !is_rule(line))).join("\n");
    let lines = ARROWS.iter().fold(lines, |text, arrow| text.replace(arrow, "="));
    // In `P(a)` the brackets mark the name, and in `a(5)` they do not.
    let has_functions = lines.split(is_separator).any(|word| {
        function_argument(word)
            .is_some_and(|it| !it.starts_with(|first: char| first.is_ascii_digit() || first == '.'))
    });
    lines.replace(|mark| mark == '|' || !has_functions && "()[]".contains(mark), " ")
}

/// A table of two rows, or of two columns under headings, as a list. Either may have headings.
fn as_table(text: &str, is_value: impl Fn(&str) -> bool) -> Option<String> {
    // A comma between digits, in a table that has spaces too, is a decimal one.
    let cells =
        text.split(|it: char| it != ',' && is_separator(it)).map(|cell| cell.trim_matches(','));
    let cells =
        cells.flat_map(|cell| if is_value(cell) { vec![cell] } else { cell.split(',').collect() });
    let cells = Vec::from_iter(cells.filter(|cell| !cell.is_empty() && !starts_with_equals(cell)));
    let is_heading = |cell: &str| {
        !is_value(cell) && cell.chars().nth(1).is_some() || cell.eq_ignore_ascii_case("p")
    };
    let (names, values) = cells.split_at(cells.len() / 2);
    let skip = usize::from(values.first().is_some_and(|first| is_heading(first)));
    let pairs: Vec<(&str, &str)> = match cells.as_chunks() {
        (_, [_]) | ([], _) => return None,
        _ if values[skip..].iter().all(|it| is_value(it))
            && !names.iter().any(|it| it.contains(EQUALS) && *it != names[0])
            && (names.len() < 2 || !is_value(names[1]) || skip == 1) =>
        {
            names.iter().copied().zip(values.iter().copied()).skip(skip).collect()
        }
        ([[_, heading], rows @ ..], _) if is_heading(heading) => {
            rows.iter().map(|&[a, b]| (a, b)).collect()
        }
        _ => return None,
    };
    Some(Vec::from_iter(pairs.iter().map(|(name, value)| format!("{name}={value}"))).join("; "))
}

fn entries<T>(
    text: &str,
    value: &impl Fn(&mut Scanner<'_>) -> Result<T>,
) -> Result<Vec<(Symbol, T)>> {
    let trimmed = text.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let (mut scanner, mut entries) = (Scanner(trimmed.unwrap_or(text)), Vec::new());
    loop {
        let gap = scanner.take_while(is_separator);
        if scanner.0.is_empty() && !entries.is_empty() {
            return Ok(entries);
        }
        // In "a=1, =2" and "a=1,,=2" the name is the last of what seemed to be the gap.
        let mut after = scanner.0.chars();
        let lacks_name = after.next() == Some('=') && !after.as_str().trim_start().starts_with('=');
        let symbol = match gap.chars().last().filter(|_| lacks_name) {
            Some(last) => last.into(),
            None => name(&mut scanner)?,
        };
        // A comma there is a spreadsheet's, or a pair's.
        let _ = EQUALS.into_iter().chain([',', ';']).any(|mark| scanner.eat(mark));
        scanner.take_while(char::is_whitespace);
        let value = value(&mut scanner).map_err(|error| anyhow::anyhow!("for {symbol:?}, {error}"));
        entries.push((symbol, value?));
    }
}

/// What stands in the brackets of `P(a)`, `Pr[a]` or `freq(X = a)` at the start of `text`, and on.
fn function_argument(text: &str) -> Option<&str> {
    let mut scanner = Scanner(text);
    let is_named = !scanner.take_while(|letter| letter.is_ascii_alphabetic()).is_empty();
    scanner.0.strip_prefix(['(', '[']).filter(|_| is_named)
}

fn name(scanner: &mut Scanner<'_>) -> Result<Symbol> {
    if let Some(argument) = function_argument(scanner.0)
        && let Some((end, _)) =
            argument.char_indices().skip(1).find(|(_, mark)| ")]".contains(*mark))
    {
        let inside = &argument[..end];
        let inside = inside
            .split_once('=')
            .filter(|(variable, _)| !variable.is_empty())
            .map_or(inside, |it| it.1);
        scanner.0 = &argument[end + 1..];
        return match inside.trim() {
            "" => Ok(' '.into()),
            inside => plain_name(&mut Scanner(&format!("{inside} "))),
        };
    }
    plain_name(scanner)
}

fn plain_name(scanner: &mut Scanner<'_>) -> Result<Symbol> {
    let ends = |next: char| is_separator(next) || EQUALS.contains(&next);
    if let Some(symbol) = scanner.quoted(ends) {
        return Ok(symbol);
    }
    let mut bytes = scanner.symbol()?.0;
    while scanner.0.starts_with(|next| !ends(next)) {
        bytes.extend(scanner.symbol()?.0);
    }
    if bytes.eq_ignore_ascii_case(b"space") { Ok(' '.into()) } else { Symbol(bytes).checked() }
}

/// The list that [`parse`] reads back.
pub(super) fn spell<'a>(entries: impl Iterator<Item = (&'a Symbol, String)>) -> String {
    let entries = entries.map(|(name, value)| format!("{}={value}", notation::spell_name(name)));
    entries.collect::<Vec<_>>().join(",")
}
