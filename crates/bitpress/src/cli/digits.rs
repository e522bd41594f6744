//! Levels as gzip's family takes them: `-6`, `-19`, `-9n`.
//!
//! To the argument parser `-19` would be `-1 -9`, so each run of digits is spelt out first.

use std::ffi::OsString;

/// The short flags whose value may be joined to them, as in `-T2`.
const TAKE_VALUES: [char; 6] = ['a', 'o', 'C', 'D', 'S', 'T'];

/// `arguments`, with `--level=N` for each number among the short flags.
pub(super) fn spell_out(arguments: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let (mut spelt, mut are_files) = (Vec::<OsString>::new(), false);
    for argument in arguments {
        are_files |= argument == "--";
        let is_value = are_files || spelt.last().is_some_and(|last| last == "--level");
        let flags = argument.to_str().and_then(|text| text.strip_prefix('-'));
        let Some(mut flags) =
            flags.filter(|it| !is_value && !it.is_empty() && !it.starts_with('-'))
        else {
            spelt.push(argument);
            continue;
        };
        while !flags.is_empty() {
            let is_number = flags.starts_with(|it: char| it.is_ascii_digit());
            let end = flags.find(|it: char| it.is_ascii_digit() != is_number);
            let end = end.filter(|&end| !flags[..end].contains(TAKE_VALUES)).unwrap_or(flags.len());
            spelt.push(
                format!("{}{}", if is_number { "--level=" } else { "-" }, &flags[..end]).into(),
            );
            flags = &flags[end..];
        }
    }
    spelt
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_spelt_out_and_values_and_files_are_not() {
        let spelt = super::spell_out(
            "-9n -c19f -T2 -qo1 -S.1 - --level -3 a1 -- -5".split(' ').map(Into::into),
        );
        let right = "--level=9 -n -c --level=19 -f -T2 -qo1 -S.1 - --level -3 a1 -- -5";
        assert_eq!(spelt.join(" ".as_ref()), right);
    }
}
