//! A serializer that writes nothing, and fails on what JSON would turn into a `null`.

use serde::ser::{self, Error as _, Serialize};
use serde_json::Error;

/// The name under which a `RawValue` passes its text to serde_json, and asks for it.
pub const RAW_VALUE: &str = "$serde_json::private::RawValue";

pub fn check_lossless<T: Serialize + ?Sized>(value: &T) -> Result<(), Error> {
    value.serialize(Lossless { is_in_some: false })
}

struct Lossless {
    /// Whether a `null` here would be read as the `None` of an option around it.
    is_in_some: bool,
}

macro_rules! accept {
    ($result:ty = $value:expr; $($method:ident($($argument:ty),*))*) => {$(
        fn $method(self, $(_: $argument),*) -> Result<$result, Error> {
            Ok($value)
        }
    )*};
}

type Name = &'static str;

impl ser::Serializer for Lossless {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    fn serialize_f32(self, value: f32) -> Result<(), Error> {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Result<(), Error> {
        if value.is_finite() { Ok(()) } else { Err(Error::custom(format!("JSON has no {value}"))) }
    }

    accept! { () = ();
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128) serialize_unit_variant(Name, u32, Name)
    }

    accept! { Self = Lossless { is_in_some: false };
        serialize_seq(Option<usize>) serialize_tuple(usize) serialize_map(Option<usize>)
        serialize_tuple_struct(Name, usize) serialize_tuple_variant(Name, u32, Name, usize)
        serialize_struct_variant(Name, u32, Name, usize)
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Self, Error> {
        Ok(Self { is_in_some: self.is_in_some && name == RAW_VALUE })
    }

    fn serialize_unit(self) -> Result<(), Error> {
        if self.is_in_some {
            return Err(Error::custom(
                "a `Some` that JSON writes as `null` would arrive as `None`",
            ));
        }
        Ok(())
    }

    fn serialize_none(self) -> Result<(), Error> {
        self.serialize_unit()
    }

    fn serialize_unit_struct(self, _: Name) -> Result<(), Error> {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(Self { is_in_some: true })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        value: &T,
    ) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        value: &T,
    ) -> Result<(), Error> {
        check_lossless(value)
    }
}

macro_rules! compound {
    ($($name:ident { $($method:ident($($key:ty)?))* })*) => {$(
        impl ser::$name for Lossless {
            type Ok = ();
            type Error = Error;

            $(fn $method<T>(&mut self, $(_: $key,)? value: &T) -> Result<(), Error>
            where
                T: Serialize + ?Sized,
            {
                check_lossless(value)
            })*

            fn end(self) -> Result<(), Error> {
                Ok(())
            }
        }
    )*};
}

compound! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStructVariant { serialize_field(Name) }
}

impl ser::SerializeStruct for Lossless {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, _: Name, value: &T) -> Result<(), Error> {
        // Only a raw value is still in its `Some` here, and its one field is its text.
        let mut text = [0; 6];
        if self.is_in_some
            && serde_json::to_writer(&mut text[..], value).is_ok()
            && text == *br#""null""#
        {
            return ser::Serializer::serialize_unit(Self { is_in_some: true });
        }
        check_lossless(value)
    }

    fn end(self) -> Result<(), Error> {
        Ok(())
    }
}
