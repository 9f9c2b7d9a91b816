//! What reflection tells about signals, in either flavour.

use std::error::Error;
use std::fmt;

/// One signal or state of a struct, as it was declared.
///
/// ```
/// use signals_runtime::{Reflect, signals};
///
/// #[signals(reflect, on_moved(x: i32, y: i32))]
/// #[derive(Default)]
/// struct Cursor {}
///
/// let info = Cursor::default().signals()[0];
/// assert_eq!((info.name, info.args), ("on_moved", &["i32", "i32"][..]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignalInfo {
    /// The name, without `r#`.
    pub name: &'static str,
    /// The argument types as written. A state has its type twice: the new value, and the old.
    pub args: &'static [&'static str],
    /// The doc comment, or `""`.
    pub docs: &'static str,
}

/// Lets generated code build the non-exhaustive struct.
pub const fn signal_info(
    name: &'static str,
    args: &'static [&'static str],
    docs: &'static str,
) -> SignalInfo {
    SignalInfo { name, args, docs }
}

/// A struct has no signal of the name that was asked for.
///
/// ```
/// use signals_runtime::signals;
///
/// #[signals(reflect, on_moved(x: i32, y: i32))]
/// #[derive(Default)]
/// struct Cursor {}
///
/// let error = Cursor::default().connect_by_name("on_move", |_| ()).unwrap_err();
/// assert_eq!(error.nearest, Some("on_moved"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownSignal {
    /// The name that was asked for.
    pub name: String,
    /// The most similar name that the struct has, if it has any.
    pub nearest: Option<&'static str>,
}

impl UnknownSignal {
    pub(crate) fn new(name: &str, known: &[SignalInfo]) -> Self {
        let names = known.iter().map(|signal| signal.name);
        Self { name: name.into(), nearest: names.min_by_key(|known| edit_distance(name, known)) }
    }
}

impl fmt::Display for UnknownSignal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no signal named `{}`", self.name.escape_debug())?;
        self.nearest.map_or(Ok(()), |nearest| write!(f, "; did you mean `{nearest}`?"))
    }
}

impl Error for UnknownSignal {}

/// The Levenshtein distance. It is too short to be worth a dependency of every user.
fn edit_distance(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.chars().count()).collect();
    for from_char in from.chars() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (column, to_char) in to.chars().enumerate() {
            let replaced = diagonal + usize::from(from_char != to_char);
            diagonal = row[column + 1];
            row[column + 1] = replaced.min(diagonal + 1).min(row[column] + 1);
        }
    }
    row[row.len() - 1]
}

#[cfg(test)]
mod tests {
    use super::edit_distance;

    #[test]
    fn counts_insertions_deletions_and_replacements() {
        assert_eq!(edit_distance("kitten", "sitting"), 3);
        assert_eq!(edit_distance("sitting", "kitten"), 3);
        assert_eq!(edit_distance("", "größe"), 5);
        assert_eq!(edit_distance("on_x", ""), 4);
        assert_eq!(edit_distance("same", "same"), 0);
    }
}
