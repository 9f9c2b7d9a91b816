//! Reads the JSON Schemas that schemars makes as TypeScript types.

use std::collections::BTreeMap;

use schemars::{SchemaGenerator, generate::SchemaSettings};
use serde_json::Value;

use super::{
    description::Describe,
    types::{Direction, Documented, Field, Type},
};
use crate::wire::quoted;

/// A longer array of a fixed length is printed as an array, and not as a tuple.
const MAX_REPEATED: u64 = 12;

const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// The named types that are in use, by direction and key.
pub type Definitions = BTreeMap<(Direction, String), Documented>;

pub struct Schemas {
    received: SchemaGenerator,
    sent: SchemaGenerator,
    pub definitions: Definitions,
}

impl Schemas {
    pub fn new() -> Self {
        Self {
            received: SchemaSettings::draft2020_12().for_serialize().into_generator(),
            sent: SchemaSettings::draft2020_12().for_deserialize().into_generator(),
            definitions: Definitions::new(),
        }
    }

    /// Reads a type, and adds the definitions that it needs.
    pub fn read(&mut self, describe: Describe, direction: Direction) -> Type {
        // Both see every type, so that they number two types with one name alike.
        let (received, sent) = (describe(&mut self.received), describe(&mut self.sent));
        let (generator, schema) = match direction {
            Direction::Received => (&self.received, received),
            Direction::Sent => (&self.sent, sent),
        };
        let mut reader = Reader { generator, inlining: Vec::new() };
        let ty = reader.read(schema.as_value());
        let mut needed: Vec<String> = ty.references().into_iter().map(String::from).collect();
        while let Some(key) = needed.pop() {
            self.definitions.entry((direction, key)).or_insert_with_key(|(_, key)| {
                let definition = reader.documented(&generator.definitions()[key]);
                needed.extend(definition.ty.references().into_iter().map(String::from));
                definition
            });
        }
        ty
    }
}

struct Reader<'a> {
    generator: &'a SchemaGenerator,
    /// The definitions that are being read in place.
    inlining: Vec<String>,
}

impl Reader<'_> {
    fn documented(&mut self, schema: &Value) -> Documented {
        let texts = ["title", "description"].into_iter().filter_map(|key| schema[key].as_str());
        Documented { docs: texts.collect::<Vec<_>>().join("\n\n"), ty: self.read(schema) }
    }

    /// All of a schema's keywords hold at once, so its type is their intersection.
    fn read(&mut self, schema: &Value) -> Type {
        if schema == false {
            return Type::word("never");
        }
        let mut others = Vec::from_iter(schema["$ref"].as_str().map(|to| self.reference(to)));
        others.extend(list(&schema["allOf"]).iter().map(|part| self.read(part)));
        for variants in [&schema["oneOf"], &schema["anyOf"]].into_iter().filter_map(Value::as_array)
        {
            others.push(Type::union(variants.iter().map(|variant| match variant.as_object() {
                // This is a flattened `None`. `unknown` would swallow the other variants.
                Some(keywords) if keywords.is_empty() && schema["type"] == "object" => {
                    Type::word("object").into()
                }
                _ => self.documented(variant),
            })));
        }
        let own = self.own(schema, !others.is_empty());
        let own = own.filter(|own| others.is_empty() || *own != Type::word("object"));
        Type::intersection(own.into_iter().chain(others).collect())
    }

    /// What the schema says without its subschemas, if anything.
    fn own(&mut self, schema: &Value, is_part: bool) -> Option<Type> {
        if let Some(value) = schema.get("const") {
            return Some(literal(value));
        }
        if let Some(values) = schema["enum"].as_array() {
            return Some(Type::union(values.iter().map(literal)));
        }
        let names = schema.get("type")?;
        let names = names.as_array().map_or(std::slice::from_ref(names), Vec::as_slice);
        Some(Type::union(names.iter().map(|name| match name.as_str() {
            Some(name @ ("null" | "boolean" | "string" | "number")) => Type::word(name),
            Some("integer") => integer(schema),
            Some("array") => self.array(schema),
            Some("object") => self.object(schema, is_part),
            _ => Type::word("unknown"),
        })))
    }

    fn reference(&mut self, pointer: &str) -> Type {
        let found = pointer.strip_prefix("#/$defs/").map(decode).and_then(|key| {
            let definition = self.generator.definitions().get(&key)?;
            Some((key, definition))
        });
        let Some((key, definition)) = found else { return Type::word("unknown") };
        // A `Result` reads better in place than under the name that schemars makes up for it.
        if !key.starts_with("Result_of_") || self.inlining.contains(&key) {
            return Type::Named(key);
        }
        self.inlining.push(key);
        let ty = self.read(definition);
        self.inlining.pop();
        ty
    }

    fn array(&mut self, schema: &Value) -> Type {
        if let Some(items) = schema["prefixItems"].as_array() {
            return Type::Tuple(items.iter().map(|item| self.read(item)).collect());
        }
        let item = self.read(&schema["items"]);
        let shortest = schema["minItems"].as_u64().unwrap_or(0);
        if schema["maxItems"] == shortest && shortest <= MAX_REPEATED {
            return Type::Tuple((0..shortest).map(|_| item.clone()).collect());
        }
        Type::Array(item.into())
    }

    fn object(&mut self, schema: &Value, is_part: bool) -> Type {
        let members = |key: &str| schema[key].as_object().into_iter().flatten();
        let required = list(&schema["required"]);
        let mut fields: Vec<_> = members("properties")
            .map(|(name, value)| Field {
                name: name.clone(),
                is_required: required.iter().any(|each| each == name),
                value: self.documented(value),
            })
            .collect();
        // `required` is in the order of declaration. That of `properties` depends on a feature of
        // serde_json, which must not make a file stale.
        fields.sort_by_cached_key(|Field { name, .. }| {
            (required.iter().position(|each| each == name).unwrap_or(usize::MAX), name.clone())
        });

        let unnamed = ["additionalProperties", "unevaluatedProperties"];
        let mut rest: Vec<_> = (unnamed.into_iter().filter_map(|key| schema.get(key)))
            .chain(members("patternProperties").map(|(_, value)| value))
            .filter(|value| *value != false)
            .map(|value| self.read(value))
            .collect();
        if rest.is_empty() {
            return if fields.is_empty() {
                Type::word("object")
            } else {
                Type::Object(fields, None)
            };
        }
        // TypeScript holds the named fields to the type of the others too.
        rest.extend(fields.iter().map(|field| field.value.ty.clone()));
        rest.extend(fields.iter().any(|field| !field.is_required).then(|| Type::word("undefined")));
        let rest = if is_part { Type::word("unknown") } else { Type::union(rest) };
        Type::Object(fields, Some(rest.into()))
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn integer(schema: &Value) -> Type {
    match schema["format"].as_str() {
        Some("int8" | "int16" | "int32" | "uint8" | "uint16" | "uint32") => Type::word("number"),
        _ => Type::union(["number", "bigint"].map(Type::word)),
    }
}

fn literal(value: &Value) -> Type {
    match value {
        Value::String(text) => Type::Word(quoted(text)),
        Value::Array(items) => Type::Tuple(items.iter().map(literal).collect()),
        Value::Object(members) => {
            let members: BTreeMap<_, _> = members.iter().collect();
            let field = |(name, value): (&String, _)| Field {
                name: name.clone(),
                is_required: true,
                value: literal(value).into(),
            };
            Type::Object(members.into_iter().map(field).collect(), None)
        }
        _ => {
            let size = value.as_u64().or(value.as_i64().map(i64::unsigned_abs));
            let suffix = if size > Some(MAX_SAFE_INTEGER) { "n" } else { "" };
            Type::Word(format!("{value}{suffix}"))
        }
    }
}

/// A definition's key, from a part of a JSON pointer in a URL's fragment.
fn decode(part: &str) -> String {
    let mut pieces = part.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2).unwrap_or(("", piece));
        bytes.extend(u8::from_str_radix(digits, 16).ok().into_iter().chain(rest.bytes()));
    }
    String::from_utf8_lossy(&bytes).replace("~1", "/").replace("~0", "~")
}
