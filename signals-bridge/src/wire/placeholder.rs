//! Makes up values, so that a probe can get past a tuple's earlier elements and a map's key.
//!
//! What can be made up decides what a shape shows, so the samples are part of the wire format.

use std::{
    any::type_name,
    cell::{Cell, RefCell},
    collections::BTreeMap,
};

use serde::de::{
    self, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor,
    value::{Error, MapDeserializer},
};

/// For the types that parse a string.
const STRINGS: &[&str] = &[
    "",
    "0",
    "0.0.0.0",
    "0.0.0.0:0",
    "00000000-0000-0000-0000-000000000000",
    "1970-01-01T00:00:00Z",
    "http://localhost",
];

/// Stops a type that is only a newtype of itself.
const MAX_NEWTYPES: usize = 32;

type Names = &'static [&'static str];

/// Remembers which sample or variant to offer each type.
///
/// A refusal uses up the visitor, so the next offer has to wait for a new run.
#[derive(Default)]
pub struct Placeholders {
    choices: RefCell<BTreeMap<&'static str, usize>>,
    in_progress: RefCell<Vec<&'static str>>,
    has_new_choice: Cell<bool>,
}

impl Placeholders {
    /// Repeats `run` until no type that refused its placeholder has another to try.
    pub fn settle<T>(run: impl Fn(&Self) -> T) -> T {
        let placeholders = Self::default();
        loop {
            let outcome = run(&placeholders);
            if !placeholders.has_new_choice.take() {
                return outcome;
            }
        }
    }

    pub fn make<'de, S: DeserializeSeed<'de>>(&self, seed: S) -> Result<S::Value, Error> {
        let name = type_name::<S>();
        if self.in_progress.borrow().contains(&name) {
            return Err(Error::custom("the value would hold itself"));
        }
        let choice = self.choices.borrow().get(name).copied().unwrap_or(0);
        let choices = Cell::new(1);
        self.in_progress.borrow_mut().push(name);
        let value = seed.deserialize(Offer { all: self, choice, choices: &choices, newtypes: 0 });
        self.in_progress.borrow_mut().pop();
        // Only the innermost type with a choice left moves on.
        if value.is_err() && choice + 1 < choices.get() && !self.has_new_choice.replace(true) {
            self.choices.borrow_mut().insert(name, choice + 1);
        }
        value
    }
}

/// One attempt at one value.
#[derive(Clone, Copy)]
struct Offer<'a> {
    all: &'a Placeholders,
    choice: usize,
    /// How many there turned out to be.
    choices: &'a Cell<usize>,
    newtypes: usize,
}

impl Offer<'_> {
    fn choose(self, names: Names) -> Result<&'static str, Error> {
        self.choices.set(names.len());
        names.get(self.choice).copied().ok_or_else(|| Error::custom("nothing to choose from"))
    }
}

type Outcome<'de, V> = Result<<V as Visitor<'de>>::Value, Error>;

macro_rules! samples {
    ($($visit:ident $sample:tt: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
            visitor.$visit $sample
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Offer<'_> {
    type Error = Error;

    // Numbers are 1, which the `NonZero` types take too.
    samples! {
        visit_u64(1): deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
            deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64;
        visit_u128(1): deserialize_u128;
        visit_i128(1): deserialize_i128;
        visit_f64(1.0): deserialize_f32 deserialize_f64;
        visit_bool(false): deserialize_bool;
        visit_char('0'): deserialize_char;
        visit_bytes(&[]): deserialize_bytes deserialize_byte_buf;
        visit_none(): deserialize_option;
        visit_unit(): deserialize_unit deserialize_ignored_any;
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        self.choices.set(6);
        match self.choice {
            0 => visitor.visit_unit(),
            1 => visitor.visit_u64(1),
            2 => visitor.visit_str(""),
            3 => visitor.visit_bool(false),
            4 => self.deserialize_seq(visitor),
            _ => self.deserialize_map(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        visitor.visit_str(self.choose(STRINGS)?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        self.deserialize_str(visitor)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<'de, V> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<'de, V> {
        if self.newtypes == MAX_NEWTYPES {
            return Err(Error::custom("the value would hold itself"));
        }
        visitor.visit_newtype_struct(Self { newtypes: self.newtypes + 1, ..self })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        self.deserialize_tuple(0, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Outcome<'de, V> {
        visitor.visit_seq(Elements { all: self.all, left: length })
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Outcome<'de, V> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        visitor.visit_map(MapDeserializer::new(std::iter::empty::<((), ())>()))
    }

    /// As a sequence, since `fields` holds aliases too, which a map would give twice.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: Names,
        visitor: V,
    ) -> Outcome<'de, V> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: Names,
        visitor: V,
    ) -> Outcome<'de, V> {
        visitor.visit_enum(Variant(self.choose(variants)?, self))
    }
}

struct Elements<'a> {
    all: &'a Placeholders,
    left: usize,
}

impl<'de> de::SeqAccess<'de> for Elements<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        self.all.make(seed).map(Some)
    }
}

struct Variant<'a>(&'static str, Offer<'a>);

impl<'de, 'a> de::EnumAccess<'de> for Variant<'a> {
    type Error = Error;
    type Variant = Offer<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Offer<'a>), Error> {
        seed.deserialize(self.0.into_deserializer()).map(|variant| (variant, self.1))
    }
}

impl<'de> de::VariantAccess<'de> for Offer<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        self.all.make(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Outcome<'de, V> {
        self.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Outcome<'de, V> {
        self.deserialize_tuple(fields.len(), visitor)
    }
}
