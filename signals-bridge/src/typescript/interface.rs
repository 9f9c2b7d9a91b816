//! Prints a struct as the interface that the npm package's `mirror` takes.

use super::{
    description::{Describe, Description, Entry, Kind},
    names::{Names, Scope},
    printer::Printer,
    schema::Schemas,
    text::{comment, join_docs, property},
    types::{Direction, Type},
};

const SECTIONS: [&str; 4] = ["signals", "states", "lists", "calls"];
const INDENT: &str = "    ";

/// A struct whose types have been read. They can be printed once all definitions have names.
pub struct Interface<'a> {
    description: &'a Description,
    members: Vec<Member<'a>>,
}

struct Member<'a> {
    entry: &'a Entry,
    parameters: Vec<(String, Type)>,
    /// A value, an item, a reply or an answer.
    result: Option<Type>,
}

impl<'a> Interface<'a> {
    pub fn read(description: &'a Description, schemas: &mut Schemas) -> Self {
        let members = description.entries.iter().map(|entry| Member::read(entry, schemas));
        Self { description, members: members.collect() }
    }

    pub fn print(&self, name: &str, names: &Names) -> String {
        let section = |section| {
            let members = self.members.iter().filter(|member| member.section() == section);
            let lines: String = members.map(|member| member.print(names)).collect();
            let body = if lines.is_empty() { lines } else { format!("\n{lines}  ") };
            format!("  {section}: {{{body}}};\n")
        };
        let docs = comment(&join_docs(self.description.docs), "");
        format!("{docs}export interface {name} {{\n{}}}\n", SECTIONS.map(section).concat())
    }
}

/// The directions in which an entry's arguments and its result travel.
fn directions(kind: &Kind) -> (Direction, Direction) {
    match kind {
        Kind::Signal(..) | Kind::Flow(..) => (Direction::Received, Direction::Sent),
        Kind::State(_) | Kind::List(_) | Kind::Call(..) => (Direction::Sent, Direction::Received),
    }
}

impl<'a> Member<'a> {
    fn read(entry: &'a Entry, schemas: &mut Schemas) -> Self {
        let (arguments, result): (&[_], Option<Describe>) = match &entry.kind {
            Kind::Signal(arguments, result) | Kind::Call(arguments, result) => (arguments, *result),
            Kind::Flow(arguments, result) => (arguments, Some(*result)),
            Kind::State(value) | Kind::List(value) => (&[], Some(*value)),
        };
        let (there, back) = directions(&entry.kind);
        let mut scope = Scope::default();
        let parameters = arguments.iter().enumerate().map(|(index, (name, describe))| {
            let name = name.map_or_else(|| format!("arg{index}"), String::from);
            (scope.claim(&name), schemas.read(*describe, there))
        });
        let parameters = parameters.collect();
        Self { entry, parameters, result: result.map(|describe| schemas.read(describe, back)) }
    }

    fn section(&self) -> &'static str {
        match self.entry.kind {
            Kind::Signal(..) | Kind::Flow(..) => "signals",
            Kind::State(_) => "states",
            Kind::List(_) => "lists",
            Kind::Call(..) => "calls",
        }
    }

    fn print(&self, names: &Names) -> String {
        let Entry { name, docs, is_optional, kind } = self.entry;
        let (there, back) = directions(kind);
        let print = |ty, direction| Printer { names, direction }.print(ty, INDENT);
        let parameters = self.parameters.iter().map(|(name, ty)| {
            // So that a mirrored list's `items` can be passed on.
            let takes_readonly = there == Direction::Sent && matches!(ty, Type::Array(_));
            format!("{name}: {}{}", if takes_readonly { "readonly " } else { "" }, print(ty, there))
        });
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        let absent = if matches!(kind, Kind::Call(..)) { "null" } else { "void" };
        let result = self.result.as_ref().map_or(absent.into(), |ty| print(ty, back));
        let ty = match kind {
            Kind::Signal(..) => format!("({parameters}) => {result}"),
            Kind::Flow(..) => {
                format!(r#"({parameters}) => import("signals-bridge").Break<{result}> | void"#)
            }
            Kind::Call(..) => format!("({parameters}) => Promise<{result}>"),
            Kind::State(_) if *is_optional => format!("{result} | undefined"),
            Kind::State(_) | Kind::List(_) => result,
        };
        let note = if *is_optional { "\n\nThe owner may lack it." } else { "" };
        let docs = comment(&(join_docs(docs) + note), INDENT);
        format!("{docs}{INDENT}{}: {ty};\n", property(name))
    }
}
