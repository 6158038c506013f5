//! Serde's view of a [`Reader`].
//!
//! An app's crate compiles these methods again for each type that it stores. So each calls one
//! method of its visitor, and leaves the rest of the work to `coerce`. The methods that take no
//! seed are written out, because serde's defaults go through two more functions for each type.

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};

use super::coerce::{Entry, Reader, Subject};
use super::{Error, Float, Value};

/// Acts as `?`, which is two more functions to compile for each type of result. A second argument
/// is the collection that says where in it the error is.
macro_rules! attempt {
    ($result:expr $(, $within:expr)?) => {
        match $result {
            Ok(value) => value,
            Err(error) => {
                $(let error = $within.locate(error);)?
                return Err(error);
            }
        }
    };
}

macro_rules! scalars {
    ($($($method:ident),+ => $visit:ident($coerce:ident);)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.$visit(attempt!(self.$coerce()))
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
        deserialize_str, deserialize_string => visit_borrowed_str(str);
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
            Value::Map(_) | Value::Struct(..) => reader.deserialize_map(visitor),
            Value::Variant(name, content) if **content == Value::Unit => visitor.visit_str(name),
            Value::Variant(..) => {
                visitor.visit_map(Entries::new(vec![attempt!(reader.variant(&[]))]))
            }
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        attempt!(self.unit());
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.option() {
            Some(inner) => visitor.visit_some(inner),
            None => visitor.visit_none(),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(Items::new(attempt!(self.items(None))))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, n: usize, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(Items::new(attempt!(self.items(Some(n)))))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_map(Entries::new(attempt!(self.entries(None))))
    }

    fn deserialize_unit_struct<V>(self, _: &'static str, visitor: V) -> Result<V::Value, Error>
    where
        V: Visitor<'de>,
    {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V>(self, _: &'static str, visitor: V) -> Result<V::Value, Error>
    where
        V: Visitor<'de>,
    {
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
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(Entries::new(attempt!(self.entries(Some(fields)))))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(Variant(attempt!(self.variant(variants))))
    }
}

struct Items<'a> {
    items: Vec<Reader<'a>>,
    next: usize,
}

impl<'a> Items<'a> {
    fn new(items: Vec<Reader<'a>>) -> Self {
        Self { items, next: 0 }
    }

    fn advance(&mut self) -> Option<Reader<'a>> {
        self.next += 1;
        self.items.get(self.next - 1).copied()
    }

    fn locate(&self, error: Error) -> Error {
        let index = self.next - 1;
        self.items[index].claim(error).within(format_args!("[{index}]"))
    }
}

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Error;

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        match self.advance() {
            Some(item) => Ok(Some(attempt!(T::deserialize(item), self))),
            None => Ok(None),
        }
    }

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        match self.advance() {
            Some(item) => Ok(Some(attempt!(seed.deserialize(item), self))),
            None => Ok(None),
        }
    }
}

struct Entries<'a> {
    entries: Vec<Entry<'a>>,
    next: usize,
}

impl<'a> Entries<'a> {
    fn new(entries: Vec<Entry<'a>>) -> Self {
        Self { entries, next: 0 }
    }

    fn advance(&mut self) -> Option<Reader<'a>> {
        self.next += 1;
        self.entries.get(self.next - 1).map(|(key, _)| *key)
    }

    fn value(&self) -> Reader<'a> {
        self.entries[self.next - 1].1
    }

    fn locate(&self, error: Error) -> Error {
        let (key, value) = self.entries[self.next - 1];
        value.claim(error).within(format_args!(".{}", key.str().unwrap_or("_")))
    }
}

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Error;

    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        match self.advance() {
            Some(key) => Ok(Some(attempt!(T::deserialize(key)))),
            None => Ok(None),
        }
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        Ok(attempt!(T::deserialize(self.value()), self))
    }

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        match self.advance() {
            Some(key) => Ok(Some(attempt!(seed.deserialize(key)))),
            None => Ok(None),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        Ok(attempt!(seed.deserialize(self.value()), self))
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
        Ok((attempt!(seed.deserialize(name)), content))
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
