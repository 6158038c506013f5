//! Turns a Rust value into a [`Value`].

use serde::ser::{self, Serialize};

use super::{Error, Float, MAX_DEPTH, Value};

/// Serialises any serde value.
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value, Error> {
    value.serialize(Writer { depth: 0 })
}

#[derive(Clone, Copy)]
struct Writer {
    depth: usize,
}

impl Writer {
    fn deeper(self) -> Result<Self, Error> {
        if self.depth == MAX_DEPTH {
            return Err(Error::new(format_args!("it nests more than {MAX_DEPTH} levels deep")));
        }
        Ok(Self { depth: self.depth + 1 })
    }

    fn open(self, name: &'static str, variant: Option<&'static str>) -> Result<Parts, Error> {
        Ok(Parts { writer: self.deeper()?, name, variant, items: Vec::new(), names: Vec::new() })
    }
}

macro_rules! scalars {
    ($($method:ident($value:ident: $type:ty) => $result:expr;)*) => {$(
        fn $method(self, $value: $type) -> Result<Value, Error> {
            Ok($result)
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    scalars! {
        serialize_bool(v: bool) => Value::Bool(v);
        serialize_i8(v: i8) => Value::Int(v.into());
        serialize_i16(v: i16) => Value::Int(v.into());
        serialize_i32(v: i32) => Value::Int(v.into());
        serialize_i64(v: i64) => Value::Int(v.into());
        serialize_i128(v: i128) => Value::Int(v);
        serialize_u8(v: u8) => Value::Int(v.into());
        serialize_u16(v: u16) => Value::Int(v.into());
        serialize_u32(v: u32) => Value::Int(v.into());
        serialize_u64(v: u64) => Value::Int(v.into());
        serialize_u128(v: u128) => i128::try_from(v).map_or(Value::Huge(v), Value::Int);
        serialize_f32(v: f32) => Value::F32(Float(v));
        serialize_f64(v: f64) => Value::F64(Float(v));
        serialize_char(v: char) => Value::Text(v.into());
        serialize_str(v: &str) => Value::Text(v.into());
        serialize_bytes(v: &[u8]) => Value::Bytes(v.into());
        serialize_unit_struct(_name: &'static str) => Value::Unit;
    }

    fn serialize_unit(self) -> Result<Value, Error> {
        Ok(Value::Unit)
    }

    fn serialize_none(self) -> Result<Value, Error> {
        Ok(Value::None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value, Error> {
        value.serialize(self.deeper()?).map(some)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<Value, Error> {
        value.serialize(self)
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
    ) -> Result<Value, Error> {
        variant(name, Ok(Value::Unit))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<Value, Error> {
        variant(name, value.serialize(self.deeper()?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts, Error> {
        self.open("", None)
    }

    // Serde's own loop is seven more functions for an app to compile for each type of collection.
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<Value, Error> {
        let mut parts = self.serialize_seq(None)?;
        for item in items {
            parts.push(I::Item::serialize(&item, parts.writer))?;
        }
        parts.finish(Parts::into_list)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts, Error> {
        self.open("", None)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts, Error> {
        self.open("", None)
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Parts, Error> {
        self.open(name, None)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Parts, Error> {
        self.open(name, None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts, Error> {
        self.open(name, Some(name))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts, Error> {
        self.open(name, Some(name))
    }
}

fn some(value: Value) -> Value {
    Value::Some(Box::new(value))
}

fn variant(name: &str, content: Result<Value, Error>) -> Result<Value, Error> {
    Ok(Value::Variant(name.into(), Box::new(content?)))
}

/// A compound value being written. Its generic methods are one line each, because an app's crate
/// compiles them again for every field type.
struct Parts {
    writer: Writer,
    name: &'static str,
    variant: Option<&'static str>,
    items: Vec<Value>,
    names: Vec<String>,
}

impl Parts {
    fn push(&mut self, item: Result<Value, Error>) -> Result<(), Error> {
        self.items.push(item?);
        Ok(())
    }

    fn push_field(&mut self, name: &str, item: Result<Value, Error>) -> Result<(), Error> {
        self.names.push(name.into());
        self.push(item)
    }

    fn finish(self, make: fn(Self) -> Value) -> Result<Value, Error> {
        match self.variant {
            Some(name) => variant(name, Ok(make(self))),
            None => Ok(make(self)),
        }
    }

    fn into_list(self) -> Value {
        Value::List(self.items)
    }

    fn into_struct(self) -> Value {
        Value::Struct(self.name.into(), self.names.into_iter().zip(self.items).collect())
    }

    fn into_map(self) -> Value {
        let mut items = self.items.into_iter();
        Value::Map(std::iter::from_fn(|| items.next().zip(items.next())).collect())
    }
}

macro_rules! unnamed_parts {
    ($($trait:ident: $($method:ident),+ => $finish:ident;)*) => {$(
        impl ser::$trait for Parts {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), Error> {
                self.push(item.serialize(self.writer))
            })+

            fn end(self) -> Result<Value, Error> {
                self.finish(Self::$finish)
            }
        }
    )*};
}

unnamed_parts! {
    SerializeSeq: serialize_element => into_list;
    SerializeTuple: serialize_element => into_list;
    SerializeTupleStruct: serialize_field => into_list;
    SerializeTupleVariant: serialize_field => into_list;
    SerializeMap: serialize_key, serialize_value => into_map;
}

macro_rules! named_parts {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Parts {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                item: &T,
            ) -> Result<(), Error> {
                self.push_field(name, item.serialize(self.writer))
            }

            fn skip_field(&mut self, name: &'static str) -> Result<(), Error> {
                self.push_field(name, Ok(Value::Skipped))
            }

            fn end(self) -> Result<Value, Error> {
                self.finish(Self::into_struct)
            }
        }
    )*};
}

named_parts!(SerializeStruct, SerializeStructVariant);
