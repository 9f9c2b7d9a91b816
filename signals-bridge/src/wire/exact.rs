//! Compares a payload with its field `exact`, without building a tree of either.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::cursor::{Cursor, MAX_RECURSION, between_quotes, unquote};

/// Whether `plain` is what JavaScript may be given for `exact`. Both are valid JSON.
pub fn agree(plain: &str, exact: &str) -> bool {
    values_agree(&mut Cursor { rest: plain }, &mut Cursor { rest: exact }, MAX_RECURSION)
}

fn values_agree(plain: &mut Cursor<'_>, exact: &mut Cursor<'_>, depth: usize) -> bool {
    match (plain.token(), exact.token()) {
        ("[" | "{", _) if depth == 0 => false,
        ("[", "[") => {
            while !plain.is_at_end() && !exact.is_at_end() {
                if !values_agree(plain, exact, depth - 1) {
                    return false;
                }
            }
            (plain.token(), exact.token()) == ("]", "]")
        }
        ("{", "{") => {
            let (plain_text, exact_text) = (plain.rest, exact.rest);
            let (plain, exact) = (members(plain), members(exact));
            plain.len() == exact.len()
                && plain.iter().zip(&exact).all(|(plain, exact)| {
                    let (mut plain, mut exact) = (plain.at(plain_text), exact.at(exact_text));
                    scalars_agree(plain.token(), exact.token())
                        && values_agree(&mut plain, &mut exact, depth - 1)
                })
        }
        (plain, exact) => scalars_agree(plain, exact),
    }
}

fn scalars_agree(plain: &str, exact: &str) -> bool {
    let number = |token: &str| token.parse::<f64>().ok();
    plain == exact
        || match (between_quotes(plain), between_quotes(exact)) {
            (Some(_), Some(_)) => {
                unquote(plain).is_ok_and(|plain| unquote(exact).is_ok_and(|exact| plain == exact))
            }
            (Some(digits), None) => digits == exact && number(exact).is_some(),
            (None, _) => number(plain).is_some_and(|plain| Some(plain) == number(exact)),
        }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    key_hash: u64,
    /// The distance from its key to the end of the text, so that later members sort first.
    from_end: usize,
}

impl Member {
    fn at<'a>(&self, text: &'a str) -> Cursor<'a> {
        Cursor { rest: &text[text.len() - self.from_end..] }
    }
}

/// Takes the rest of an object, and lists its members in an order that depends only on their keys.
/// JavaScript moves numeric keys to the front, and keeps the last of two that are equal.
fn members(object: &mut Cursor<'_>) -> Vec<Member> {
    fn next_key<'a>(object: &mut Cursor<'a>) -> Option<(usize, &'a str)> {
        let key = (!object.is_at_end()).then(|| (object.rest.len(), object.token()))?;
        object.value();
        Some(key)
    }

    // A list that grew by doubling could be ten times the size of the text.
    let mut ahead = *object;
    let mut members = Vec::with_capacity(std::iter::from_fn(|| next_key(&mut ahead)).count());
    while let Some((from_end, key)) = next_key(object) {
        let key = unquote(key).unwrap_or(key.into());
        let key_hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(key);
        members.push(Member { key_hash, from_end });
    }
    object.token();
    members.sort_unstable();
    members.dedup_by_key(|member| member.key_hash);
    members
}
