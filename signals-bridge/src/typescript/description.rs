//! What the option `typescript` says of a struct.

use schemars::{JsonSchema, Schema, SchemaGenerator};

/// A struct with the option `typescript`, which implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no TypeScript declaration",
    note = "give the struct the options `remote` and `typescript`, and its values' types `JsonSchema`"
)]
pub trait Declared {
    #[doc(hidden)]
    fn __describe() -> Description;
}

/// The type of an argument, a state or a reply.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no TypeScript type",
    label = "the option `typescript` needs `schemars::JsonSchema` here",
    note = "derive `JsonSchema` of schemars 1, or turn on that crate's feature for this type"
)]
pub trait Described: JsonSchema {}

#[diagnostic::do_not_recommend]
impl<T: JsonSchema + ?Sized> Described for T {}

/// Gives the schema of one type.
pub type Describe = fn(&mut SchemaGenerator) -> Schema;

/// How to describe a `T`.
pub fn described<T: Described + ?Sized>() -> Describe {
    SchemaGenerator::subschema_for::<T>
}

/// One struct.
#[derive(Clone, Debug)]
pub struct Description {
    /// Its name, without generic arguments.
    pub name: &'static str,
    /// The text of each doc attribute.
    pub docs: &'static [&'static str],
    /// What a mirror has of it.
    pub entries: Vec<Entry>,
}

/// One signal, state, list or call.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its name on the wire.
    pub name: &'static str,
    /// The text of each doc attribute.
    pub docs: &'static [&'static str],
    /// Whether the owner may lack it.
    pub is_optional: bool,
    /// What it is, with its types.
    pub kind: Kind,
}

/// Each argument's declared name, if it has one, and its type.
type Arguments = Vec<(Option<&'static str>, Describe)>;

/// What an entry is.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A signal, with what each listener replies.
    Signal(Arguments, Option<Describe>),
    /// A signal that returns a `ControlFlow`, with what it breaks with.
    Flow(Arguments, Describe),
    /// A state or a computed entry.
    State(Describe),
    /// A list, with the type of an item.
    List(Describe),
    /// A call, with its answer.
    Call(Arguments, Option<Describe>),
}
