//! Serde's view of a [`Reader`].
//!
//! An app's crate compiles these methods again for each type that it stores. So each calls one
//! method of its visitor, and leaves the rest of the work to `reader` and `parts`.

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::access::{Entries, Items};
use super::error::{Error, or_return};
use super::model::{Float, Value};
use super::parts::Entry;
use super::reader::{Reader, Subject};

/// The newtype by which `serde_json` asks for a raw value, which it wrote as a struct.
const RAW_VALUE: &str = "$serde_json::private::RawValue";

macro_rules! scalars {
    ($($($method:ident),+ => $visit:ident($coerce:ident);)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.$visit(or_return!(self.$coerce()))
        }
    )+)*};
}

type Names = &'static [&'static str];

impl<'de> Deserializer<'de> for Reader<'de> {
    type Error = Error;

    scalars! {
        deserialize_bool => visit_bool(bool);
        deserialize_i8, deserialize_i16, deserialize_i32, deserialize_i64 => visit_i64(i64);
        deserialize_u8, deserialize_u16, deserialize_u32, deserialize_u64 => visit_u64(u64);
        deserialize_i128 => visit_i128(i128);
        deserialize_u128 => visit_u128(u128);
        deserialize_f32 => visit_f32(f32);
        deserialize_f64 => visit_f64(f64);
        deserialize_char => visit_char(char);
        deserialize_str => visit_borrowed_str(str);
        deserialize_string => visit_string(string);
        deserialize_identifier => visit_str(identifier);
        deserialize_bytes, deserialize_byte_buf => visit_byte_buf(bytes);
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let reader = self.concrete();
        let Subject::Value(value) = reader.subject else {
            return reader.deserialize_str(visitor);
        };
        match value {
            Value::Unit | Value::Skipped => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Int(int) => match (u64::try_from(*int), i64::try_from(*int)) {
                (Ok(int), _) => visitor.visit_u64(int),
                (_, Ok(int)) => visitor.visit_i64(int),
                _ => visitor.visit_i128(*int),
            },
            Value::Huge(int) => visitor.visit_u128(*int),
            Value::F32(Float(float)) => visitor.visit_f32(*float),
            Value::F64(Float(float)) => visitor.visit_f64(*float),
            Value::Text(text) => visitor.visit_borrowed_str(text),
            Value::Bytes(bytes) => visitor.visit_borrowed_bytes(bytes),
            Value::None | Value::Some(_) => reader.deserialize_option(visitor),
            Value::List(_) => reader.deserialize_seq(visitor),
            Value::Variant(name, content) if **content == Value::Unit => visitor.visit_str(name),
            Value::Map(_) | Value::Struct(..) | Value::Variant(..) => {
                reader.deserialize_map(visitor)
            }
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        or_return!(self.unit());
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.option() {
            Some(inner) => visitor.visit_some(inner),
            None => visitor.visit_none(),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(Items::list(or_return!(self.items(None))))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, n: usize, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(Items::tuple(or_return!(self.items(Some(n)))))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_map(Entries::new(or_return!(self.entries())))
    }

    fn deserialize_unit_struct<V>(self, _: &'static str, visitor: V) -> Result<V::Value, Error>
    where
        V: Visitor<'de>,
    {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error>
    where
        V: Visitor<'de>,
    {
        if name == RAW_VALUE {
            return self.deserialize_map(visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(Entries::new(or_return!(self.fields(name, fields))))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(Variant(or_return!(self.variant(variants))))
    }
}

struct Variant<'a>(Entry<'a>);

impl<'de> de::EnumAccess<'de> for Variant<'de> {
    type Error = Error;
    type Variant = Reader<'de>;

    fn variant_seed<S>(self, seed: S) -> Result<(S::Value, Reader<'de>), Error>
    where
        S: DeserializeSeed<'de>,
    {
        let (name, content) = self.0;
        Ok((or_return!(seed.deserialize(name)), content))
    }
}

impl<'de> de::VariantAccess<'de> for Reader<'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        self.unit()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_struct("", fields, visitor)
    }
}
