//! Describes a type by what its `Deserialize` asks for, so that the description is the same under
//! any alias, module path or compiler.
//!
//! Each run follows one path into the type and then fails with what it found there. Only what
//! comes before that path, in a tuple or a map's entry, has to be made up.

use std::any::type_name;

use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Deserializer, IntoDeserializer, Visitor,
    value::StrDeserializer,
};

use super::placeholder::Placeholders;

/// Levels below this read as `_`. Part of the wire format.
const DEPTH: usize = 4;

/// A tuple's elements after these are not described. Part of the wire format.
const ELEMENTS: usize = 32;

type Names = &'static [&'static str];

/// The shape of `T`, as docs/wire.md defines it.
pub fn shape_of<T: DeserializeOwned>() -> String {
    let run = |path: &[usize]| {
        Placeholders::settle(|placeholders| T::deserialize(Probe { path, placeholders }).err())
    };
    describe(&run, &[], &[], DEPTH)
}

/// `around` holds the members' names of the structs and enums that `path` leads through.
fn describe(
    run: &dyn Fn(&[usize]) -> Option<Found>,
    path: &[usize],
    around: &[Names],
    depth: usize,
) -> String {
    // Newtypes cost no depth, so a type that is only a newtype of itself needs its own stop.
    if depth == 0 || path.len() > 8 * DEPTH {
        return "_".into();
    }
    let inner = |depth: usize| describe(run, &[path, &[0]].concat(), around, depth);
    let members = |names: Names, separator: &str| {
        let around = [around, &[names]].concat();
        let member = |step: usize| describe(run, &[path, &[step]].concat(), &around, depth - 1);
        let mut members: Vec<_> = names
            .iter()
            .enumerate()
            .map(|(step, name)| format!("{name}: {}", member(step)))
            .collect();
        members.sort();
        members.join(separator)
    };
    match run(path).unwrap_or(Found::Leaf("any")) {
        Found::Leaf(name) => name.into(),
        Found::Tuple { length, described } => {
            let element = |step| describe(run, &[path, &[step]].concat(), around, depth - 1);
            let mut elements: Vec<_> = (0..described).map(element).collect();
            if elements.iter().all(|element| *element == elements[0]) {
                elements.truncate(1);
            }
            format!("tuple{length}<{}>", elements.join(", "))
        }
        Found::Newtype => inner(depth),
        Found::Option => format!("{}?", inner(depth - 1)),
        Found::List => format!("[{}]", inner(depth - 1)),
        Found::Map => {
            let value = describe(run, &[path, &[1]].concat(), around, depth - 1);
            format!("map<{}, {value}>", inner(depth - 1))
        }
        // Spelling out a syntax tree inside itself would take megabytes.
        Found::Struct(names) | Found::Enum(names) if around.contains(&names) => "_".into(),
        Found::Struct(fields) => format!("{{{}}}", members(fields, ", ")),
        Found::Enum(variants) => format!("<{}>", members(variants, " | ")),
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{self:?}")]
enum Found {
    Leaf(&'static str),
    Tuple { length: usize, described: usize },
    Newtype,
    Option,
    List,
    Map,
    Struct(Names),
    Enum(Names),
}

impl de::Error for Found {
    fn custom<T>(_: T) -> Self {
        Self::Leaf("any")
    }
}

#[derive(Clone, Copy)]
struct Probe<'a> {
    /// The steps still to take.
    path: &'a [usize],
    placeholders: &'a Placeholders,
}

impl Probe<'_> {
    /// Takes the next step, or ends the run with `here`.
    fn step(self, here: Found) -> Result<(usize, Self), Found> {
        self.path.split_first().map(|(step, path)| (*step, Self { path, ..self })).ok_or(here)
    }

    fn placeholder<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Found> {
        self.placeholders.make(seed).map_err(de::Error::custom)
    }

    fn member(self, names: Names, here: Found) -> Result<(&'static str, Self), Found> {
        let (step, rest) = self.step(here)?;
        Ok((names.get(step).ok_or(Found::Leaf("any"))?, rest))
    }
}

macro_rules! leaves {
    ($($method:ident $name:literal)*) => {$(
        fn $method<V: Visitor<'de>>(self, _: V) -> Outcome<'de, V> {
            Err(Found::Leaf($name))
        }
    )*};
}

type Outcome<'de, V> = Result<<V as Visitor<'de>>::Value, Found>;

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Found;

    leaves! {
        deserialize_any "any" deserialize_ignored_any "any" deserialize_unit "null"
        deserialize_bool "bool" deserialize_char "char" deserialize_f32 "f32" deserialize_f64 "f64"
        deserialize_i8 "i8" deserialize_i16 "i16" deserialize_i32 "i32" deserialize_i64 "i64"
        deserialize_u8 "u8" deserialize_u16 "u16" deserialize_u32 "u32" deserialize_u64 "u64"
        deserialize_i128 "i128" deserialize_u128 "u128" deserialize_identifier "string"
        deserialize_str "string" deserialize_string "string"
        deserialize_bytes "[u8]" deserialize_byte_buf "[u8]"
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<'de, V> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Outcome<'de, V> {
        // An array's elements are alike, and probing each of a nested one's would take minutes.
        let is_array = type_name::<V::Value>().starts_with('[');
        let described = length.min(if is_array { 1 } else { ELEMENTS });
        let (before, probe) = self.step(Found::Tuple { length, described })?;
        visitor.visit_seq(Element { before, probe })
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Outcome<'de, V> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<'de, V> {
        visitor.visit_newtype_struct(self.step(Found::Newtype)?.1)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        visitor.visit_some(self.step(Found::Option)?.1)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        visitor.visit_seq(Element { before: 0, probe: self.step(Found::List)?.1 })
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        let (before, probe) = self.step(Found::Map)?;
        visitor.visit_map(Element { before, probe })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: Names,
        visitor: V,
    ) -> Outcome<'de, V> {
        let (field, rest) = self.member(fields, Found::Struct(fields))?;
        visitor.visit_map(Member(Some(field), rest))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: Names,
        visitor: V,
    ) -> Outcome<'de, V> {
        let (variant, rest) = self.member(variants, Found::Enum(variants))?;
        visitor.visit_enum(Member(Some(variant), rest))
    }
}

/// Probes one element of a sequence, or a map's key or value, after placeholders for those before.
struct Element<'a> {
    before: usize,
    probe: Probe<'a>,
}

impl Element<'_> {
    fn next<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Found> {
        if self.before == 0 {
            return seed.deserialize(self.probe).and(Err(Found::Leaf("any")));
        }
        self.before -= 1;
        self.probe.placeholder(seed)
    }
}

impl<'de> de::SeqAccess<'de> for Element<'_> {
    type Error = Found;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Found> {
        self.next(seed).map(Some)
    }
}

impl<'de> de::MapAccess<'de> for Element<'_> {
    type Error = Found;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Found> {
        self.next(seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Found> {
        self.next(seed)
    }
}

/// One field or variant: its name, until that is read, and the probe for its value.
struct Member<'a>(Option<&'static str>, Probe<'a>);

impl Member<'_> {
    fn name(&mut self) -> Result<StrDeserializer<'static, Found>, Found> {
        self.0.take().map(IntoDeserializer::into_deserializer).ok_or(Found::Leaf("any"))
    }
}

impl<'de> de::MapAccess<'de> for Member<'_> {
    type Error = Found;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Found> {
        seed.deserialize(self.name()?).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Found> {
        seed.deserialize(self.1)
    }
}

impl<'de, 'a> de::EnumAccess<'de> for Member<'a> {
    type Error = Found;
    type Variant = Probe<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        mut self,
        seed: S,
    ) -> Result<(S::Value, Probe<'a>), Found> {
        Ok((seed.deserialize(self.name()?)?, self.1))
    }
}

impl<'de> de::VariantAccess<'de> for Probe<'_> {
    type Error = Found;

    fn unit_variant(self) -> Result<(), Found> {
        Err(Found::Leaf("null"))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Found> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Outcome<'de, V> {
        self.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Outcome<'de, V> {
        self.deserialize_struct("", fields, visitor)
    }
}
