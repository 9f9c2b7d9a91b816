//! Prints types.

use super::{
    names::Names,
    text::{comment, property},
    types::{Direction, Documented, Field, Type},
};

/// A longer object or union gets a line for each member.
const MAX_INLINE: usize = 72;

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub names: &'a Names,
    pub direction: Direction,
}

impl Printer<'_> {
    /// A type that starts in a line with this indentation.
    pub fn print(self, ty: &Type, indent: &str) -> String {
        let join = |parts: Vec<String>, between| parts.join(between);
        match ty {
            Type::Word(word) => word.clone(),
            Type::Named(key) => self.names[&(self.direction, key.clone())].clone(),
            Type::Array(item) => format!("{}[]", self.operand(item, indent)),
            Type::Tuple(items) => {
                let items = items.iter().map(|item| self.print(item, indent));
                format!("[{}]", join(items.collect(), ", "))
            }
            Type::Object(fields, rest) => self.object(fields, rest.as_deref(), indent),
            Type::Union(variants) => {
                join(variants.iter().map(|each| self.print(&each.ty, indent)).collect(), " | ")
            }
            Type::Intersection(parts) => {
                join(parts.iter().map(|part| self.operand(part, indent)).collect(), " & ")
            }
        }
    }

    pub fn definition(self, name: &str, Documented { docs, ty }: &Documented) -> String {
        let inline = self.print(ty, "");
        let body = match ty {
            Type::Union(variants)
                if !fits(&inline) || variants.iter().any(|each| !each.docs.is_empty()) =>
            {
                let line = |Documented { docs, ty }: &_| {
                    format!("\n{}  | {}", comment(docs, "  "), self.print(ty, "    "))
                };
                variants.iter().map(line).collect()
            }
            _ => format!(" {inline}"),
        };
        format!("{}export type {name} ={body};\n", comment(docs, ""))
    }

    fn operand(self, ty: &Type, indent: &str) -> String {
        let text = self.print(ty, indent);
        if matches!(ty, Type::Union(_) | Type::Intersection(_)) {
            format!("({text})")
        } else {
            text
        }
    }

    fn object(self, fields: &[Field], rest: Option<&Type>, indent: &str) -> String {
        let inner = format!("{indent}  ");
        let field = |Field { name, is_required, value }: &_| {
            let mark = if *is_required { "" } else { "?" };
            let text = format!("{}{mark}: {}", property(name), self.print(&value.ty, &inner));
            (comment(&value.docs, &inner), text)
        };
        let rest =
            rest.map(|ty| (String::new(), format!("[key: string]: {}", self.print(ty, &inner))));
        let members: Vec<_> = fields.iter().map(field).chain(rest).collect();

        let inline = members.iter().map(|(_, text)| &**text).collect::<Vec<_>>().join("; ");
        if fits(&inline) && members.iter().all(|(docs, _)| docs.is_empty()) {
            return format!("{{ {inline} }}");
        }
        let lines = members.iter().map(|(docs, text)| format!("{docs}{inner}{text};\n"));
        format!("{{\n{}{indent}}}", lines.collect::<String>())
    }
}

fn fits(text: &str) -> bool {
    text.len() <= MAX_INLINE && !text.contains('\n')
}
