//! Turns a Rust value into a [`Value`].

use std::any::type_name;

use serde::ser::{self, Serialize};

use super::error::Error;
use super::model::{Float, MAX_DEPTH, Value};
use super::touched::{Focus, SOME_ROWS, Span, Touched, untouched};

/// Serialises a part of a value, unless it is untouched. A function would be one more to compile
/// for each type of field.
macro_rules! part {
    ($writer:expr, $part:ident: $type:ty) => {
        match $writer.on(
            $part as *const $type as *const (),
            size_of_val($part),
            type_name::<$type>(),
        ) {
            Some(writer) => $part.serialize(writer),
            None => Ok(untouched()),
        }
    };
}

/// Serialises any serde value.
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value, Error> {
    value.serialize(Writer { depth: 0, focus: Focus::Whole })
}

/// Serialises what was touched of a value; with `None`, all of it. Only [`changes`](super::changes)
/// can read a result that has gaps.
pub fn to_touched_value<T: Serialize>(
    value: &T,
    touched: Option<&Touched>,
) -> Result<Value, Error> {
    part!(Writer::top(touched, value as *const T as *const (), size_of_val(value)), value: T)
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    depth: usize,
    focus: Focus<'a>,
}

impl<'a> Writer<'a> {
    fn top(touched: Option<&'a Touched>, start: *const (), size: usize) -> Self {
        let focus = touched.map(|touched| Focus::top(touched, Span::at(start, size)));
        Self { depth: 0, focus: focus.unwrap_or(Focus::Whole) }
    }

    fn on(self, start: *const (), size: usize, type_name: &str) -> Option<Self> {
        Some(Self { focus: self.focus.on(Span::at(start, size), type_name)?, ..self })
    }

    fn deeper(self) -> Result<Self, Error> {
        if self.depth == MAX_DEPTH {
            return Err(Error::new(format_args!("it nests more than {MAX_DEPTH} levels deep")));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    fn open(self, name: &'static str, variant: Option<&'static str>) -> Result<Parts<'a>, Error> {
        Ok(Parts {
            writer: self.deeper()?,
            name,
            variant,
            items: Vec::new(),
            names: Vec::new(),
            passed: 0,
        })
    }
}

macro_rules! scalars {
    ($($method:ident($value:ident: $type:ty) => $result:expr;)*) => {$(
        fn $method(self, $value: $type) -> Result<Value, Error> {
            Ok($result)
        }
    )*};
}

impl<'a> ser::Serializer for Writer<'a> {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Parts<'a>;
    type SerializeTuple = Parts<'a>;
    type SerializeTupleStruct = Parts<'a>;
    type SerializeTupleVariant = Parts<'a>;
    type SerializeMap = Parts<'a>;
    type SerializeStruct = Parts<'a>;
    type SerializeStructVariant = Parts<'a>;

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
        part!(self, value: T)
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
        newtype_variant(name, value.serialize(self.deeper()?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts<'a>, Error> {
        self.open("", None)
    }

    // Serde's own loop is seven more functions for an app to compile for each type of collection.
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<Value, Error> {
        let mut parts = self.serialize_seq(None)?;
        let mut items = items.into_iter();
        while let Some((skipped, writer)) = parts.next_row()
            && let Some(item) = items.nth(skipped)
        {
            parts.push(I::Item::serialize(&item, writer))?;
        }
        parts.finish(Parts::into_rows)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts<'a>, Error> {
        self.open("", None)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts<'a>, Error> {
        self.open("", None)
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Parts<'a>, Error> {
        self.open(name, None)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Parts<'a>, Error> {
        self.open(name, None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts<'a>, Error> {
        self.open(name, Some(name))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts<'a>, Error> {
        self.open(name, Some(name))
    }
}

fn some(value: Value) -> Value {
    Value::Some(Box::new(value))
}

fn variant(name: &str, content: Result<Value, Error>) -> Result<Value, Error> {
    Ok(Value::Variant(name.into(), Box::new(content?)))
}

fn newtype_variant(name: &str, content: Result<Value, Error>) -> Result<Value, Error> {
    variant(name, content.map(|value| if value == Value::Unit { Value::Skipped } else { value }))
}

/// A compound value being written. Its generic methods are one line each, because an app's crate
/// compiles them again for every field type.
struct Parts<'a> {
    writer: Writer<'a>,
    name: &'static str,
    variant: Option<&'static str>,
    items: Vec<Value>,
    names: Vec<String>,
    /// How many rows of a sequence were written or skipped.
    passed: usize,
}

impl<'a> Parts<'a> {
    /// How many rows to skip, and the writer for the one after them.
    fn next_row(&mut self) -> Option<(usize, Writer<'a>)> {
        let (index, focus) = self.writer.focus.next_row(self.passed)?;
        if let Focus::Rows(..) = self.writer.focus {
            self.names.push(index.to_string());
        }
        let skipped = index - std::mem::replace(&mut self.passed, index + 1);
        Some((skipped, Writer { focus, ..self.writer }))
    }

    fn into_rows(self) -> Value {
        match self.writer.focus {
            Focus::Rows(..) => Self { name: SOME_ROWS, ..self }.into_struct(),
            _ => self.into_list(),
        }
    }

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
        impl ser::$trait for Parts<'_> {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), Error> {
                self.push(part!(self.writer, item: T))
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
        impl ser::$trait for Parts<'_> {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                item: &T,
            ) -> Result<(), Error> {
                self.push_field(name, part!(self.writer, item: T))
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
