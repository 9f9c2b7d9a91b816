//! Every form that serde gives a type, and text that must stay text.

use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use signals_runtime::{State, StateVec, signals};

macro_rules! types {
    ($($item:item)*) => { $(#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)] $item)* };
}

types! {
    pub struct Point { x: i32, y: f64 }

    pub enum External {
        Unit,
        /// One value.
        Newtype(u64),
        Tuple(u8, String),
        #[serde(rename = "with \"quotes\" and \\ and \u{2028}")]
        Struct { inner: bool },
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum Internal { Unit, Newtype(Point), Struct { id: u32 } }

    #[serde(tag = "kind", content = "value")]
    pub enum Adjacent { Unit, Newtype(String), Tuple(u8, u8) }

    #[serde(untagged)]
    pub enum Untagged { Unit, Number(i16), Points(Vec<Point>) }

    pub enum Level { Low, High }

    pub struct Flat {
        id: u8,
        #[serde(flatten)]
        point: Point,
        #[serde(flatten)]
        tagged: Option<Internal>,
    }

    pub struct Open {
        name: String,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }

    pub struct Tree { children: Vec<Tree>, parent: Option<Box<Tree>> }

    pub struct Page<T> { items: Vec<T> }

    #[serde(rename_all = "camelCase")]
    pub struct Split {
        #[serde(rename(serialize = "out", deserialize = "in"))]
        renamed: u8,
        #[serde(skip_serializing)]
        only_sent: String,
        #[serde(skip_deserializing)]
        only_received: u8,
        #[serde(default)]
        with_default: bool,
    }

    pub struct HoldsSplit { split: Split }

    pub struct Collections {
        by_id: HashMap<u32, String>,
        by_name: BTreeMap<String, Option<u64>>,
        pair: (char, ()),
        fixed: [u8; 2],
        any: Value,
        wide: (i64, u128, usize),
    }

    /// Ends a comment: */ export const injected: 1; /*
    #[serde(rename = "class")]
    pub struct Awkward {
        /// @ts-expect-error is only text.
        #[serde(rename = "a\"; b: \"")]
        quoted: u8,
        #[serde(rename = "")]
        empty: u8,
        new: Promise,
        odd: Odd,
    }

    pub struct Promise(u8);

    #[serde(rename = "1 ö/~%")]
    pub struct Odd {}
}

mod other {
    use super::{Deserialize, JsonSchema, Serialize};

    types! {
        pub struct Point { pub label: String }
        pub struct Forms { pub count: u8 }
    }
}

/// Has one of each.
///
/// A second paragraph, with */ in it.
#[signals(remote, typescript,
    enums(External, Internal, Adjacent, Untagged, Level),
    flattened(flat: &Flat, open: Open),
    nested(tree: Tree, numbers: Page<u8>, texts: Page<String>, collections: Collections),
    same_names(Point, other::Point, other::Forms),
    /// Its name and its arguments' names are reserved words.
    delete(class: &str, r#in: &[u8], this: Awkward),
    split(received: HoldsSplit) -> HoldsSplit,
    key(char) -> ControlFlow<u8>,
    #[cfg(any())]
    absent(Missing),
    pub(self) local(std::time::Instant),
    /// How many rows there are.
    count: usize = |rows| rows.len(),
)]
pub struct Forms {
    #[signals(state)]
    level: State<Option<Level>>,
    #[signals(state)]
    rows: StateVec<Result<u64, String>>,
}

#[signals(remote, typescript, item(&T), page(Page<T>))]
pub struct Feed<T> {}

/// For each of some signals, the arguments of emits as serde writes them.
pub fn samples() -> Value {
    let point = || Point { x: -1, y: 0.5 };
    let flat = |tagged| Flat { id: 1, point: point(), tagged };
    let open = Open { name: "n".into(), rest: [("extra".into(), 1)].into() };
    let leaf = Tree { children: Vec::new(), parent: None };
    let collections = Collections {
        by_id: [(1, "one".into())].into(),
        by_name: [("none".into(), None), ("some".into(), Some(1))].into(),
        pair: ('c', ()),
        fixed: [1, 2],
        any: json!({ "any": [null] }),
        wide: (-1, 2, 3),
    };
    let split =
        Split { renamed: 1, only_sent: String::new(), only_received: 2, with_default: true };
    json!({
        "enums": [
            (External::Unit, Internal::Unit, Adjacent::Unit, Untagged::Unit, Level::Low),
            (
                External::Newtype(1),
                Internal::Newtype(point()),
                Adjacent::Newtype("text".into()),
                Untagged::Number(1),
                Level::High,
            ),
            (
                External::Tuple(1, "text".into()),
                Internal::Struct { id: 1 },
                Adjacent::Tuple(1, 2),
                Untagged::Points(vec![point()]),
                Level::Low,
            ),
            (External::Struct { inner: true }, Internal::Unit, Adjacent::Unit, Untagged::Unit, Level::Low),
        ],
        "flattened": [(flat(None), &open), (flat(Some(Internal::Struct { id: 1 })), &open)],
        "nested": [(
            Tree { children: vec![leaf.clone()], parent: Some(leaf.into()) },
            Page { items: vec![1] },
            Page { items: vec!["text"] },
            collections,
        )],
        "same_names": [(point(), other::Point { label: "l".into() }, other::Forms { count: 1 })],
        "delete": [("text", [1], Awkward { quoted: 1, empty: 2, new: Promise(3), odd: Odd {} })],
        "split": [[HoldsSplit { split }]],
    })
}
