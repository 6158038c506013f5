use std::collections::BTreeMap;
use std::fmt::Debug;

use devhost_protocol::value::{Source, from_value, to_value};
use devhost_protocol::{Value, decode, encode};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

fn read<T: DeserializeOwned + Serialize>(
    old: impl Serialize,
    initial: Option<T>,
) -> Result<T, String> {
    let stored: Value = decode(&encode(&to_value(&old).unwrap())).unwrap();
    let initial = initial.map(|initial| to_value(&initial).unwrap());
    from_value(&stored, initial.as_ref(), Source::Stored).map_err(|error| error.to_string())
}

#[track_caller]
fn comes_back<T: Serialize + DeserializeOwned + Debug>(value: T) {
    assert_eq!(format!("{:?}", read::<T>(&value, None).unwrap()), format!("{value:?}"));
}

macro_rules! stored {
    ($($item:item)*) => {$(#[derive(Debug, PartialEq, Serialize, Deserialize)] $item)*};
}

#[test]
fn awkward_values_come_back_exactly() {
    comes_back([f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -0.0, 0.1 + 0.2, 1e300, 5e-324]);
    comes_back([0.1f32, f32::NAN]);
    comes_back((u64::MAX, i128::MIN, u128::MAX, 'é', ()));
    comes_back(vec![None, Some(None), Some(Some(())), None]);
    comes_back(BTreeMap::from([((1, 2), "a".to_string()), ((3, 4), "\0".to_string())]));
    comes_back((std::time::Duration::new(1, 2), std::net::Ipv4Addr::LOCALHOST, 1..4));
    comes_back(std::ffi::CString::new("bytes").unwrap());
}

#[test]
fn every_enum_representation_comes_back() {
    stored! {
        enum External { Unit, New(Option<u8>), Tuple(u8, f64), Named { a: u64 } }
        #[serde(tag = "t")] enum Internal { Unit, Named { a: Option<Option<u8>>, e: External } }
        #[serde(tag = "t", content = "c")] enum Adjacent { Unit, New(i64), Named { a: bool } }
        #[serde(untagged)] enum Untagged { Number(u64), Text(String), Named { a: External } }
        struct Flat { a: u8, #[serde(flatten)] rest: BTreeMap<String, External> }
    }
    let external = || {
        [
            External::Unit,
            External::New(None),
            External::Tuple(1, 2.0),
            External::Named { a: u64::MAX },
        ]
    };
    comes_back(external());
    comes_back(external().map(|e| Internal::Named { a: Some(None), e }));
    comes_back(Internal::Unit);
    comes_back([Adjacent::Unit, Adjacent::New(-1), Adjacent::Named { a: true }]);
    comes_back([
        Untagged::Number(1),
        Untagged::Text("1".into()),
        Untagged::Named { a: External::Unit },
    ]);
    comes_back(external().map(|e| Flat { a: 1, rest: [("k".into(), e)].into() }));
}

stored! {
    struct Old { id: u32, gone: bool, name: String }
}

fn old(id: u32) -> Old {
    Old { id, gone: true, name: format!("row {id}") }
}

#[test]
fn an_added_field_takes_its_default_then_its_initial_value_then_an_empty_one() {
    fn seven() -> u8 {
        7
    }
    stored! {
        #[serde(deny_unknown_fields)]
        struct New { name: String, id: u32, #[serde(default = "seven")] a: u8, b: u8, c: Option<u8> }
    }
    let initial = New { name: String::new(), id: 0, a: 1, b: 2, c: Some(3) };
    let name = || "row 5".to_string();
    assert_eq!(
        read(old(5), Some(initial)),
        Ok(New { name: name(), id: 5, a: 7, b: 2, c: Some(3) })
    );
    assert_eq!(read(old(5), None), Ok(New { name: name(), id: 5, a: 7, b: 0, c: None }));
}

#[test]
fn rows_take_added_fields_from_their_own_initial_row() {
    stored! {
        enum Size { Small, Large }
        struct Extra { size: Size, tags: Vec<String>, at: (f32, char) }
        struct New { id: u32, stars: u8, extra: Extra }
    }
    let row =
        |id, stars, size| New { id, stars, extra: Extra { size, tags: vec![], at: (0.0, '\0') } };
    assert_eq!(
        read([old(9), old(1)], Some(vec![row(1, 5, Size::Large)])),
        Ok(vec![row(9, 0, Size::Small), row(1, 5, Size::Large)])
    );
}

#[test]
fn fields_are_added_inside_enums() {
    stored! {
        #[serde(tag = "t")] enum Before { A { x: u8 } }
        #[serde(tag = "t")] enum After { A { x: u8, label: String, on: bool } }
        enum PlainBefore { A { x: u8 } }
        enum PlainAfter { A { x: u8, label: String } }
    }
    assert_eq!(
        read([Before::A { x: 1 }], None),
        Ok([After::A { x: 1, label: String::new(), on: false }])
    );
    assert_eq!(
        read(Some(PlainBefore::A { x: 1 }), None),
        Ok(Some(PlainAfter::A { x: 1, label: String::new() }))
    );
}

#[test]
fn a_skipped_field_is_not_taken_for_an_added_one() {
    stored! {
        struct Note { #[serde(skip_serializing_if = "Option::is_none")] text: Option<u8> }
    }
    assert_eq!(read(Note { text: None }, Some(Note { text: Some(1) })), Ok(Note { text: None }));
}

#[test]
fn conversions_lose_nothing_or_fail() {
    assert_eq!(read(3i32, None), Ok(3.0f64));
    assert_eq!(read(3i32, None), Ok(Some(3i64)));
    assert_eq!(read::<f64>(u64::MAX, None).unwrap_err(), "the number would lose precision");
    assert_eq!(read::<f32>(0.1f64, None).unwrap_err(), "the number would lose precision");
    assert!(read::<u8>(256, None).is_err());
    assert!(read::<i32>(0.5, None).is_err());
    assert_eq!(
        read::<Vec<BTreeMap<String, u32>>>([old(1)], None).unwrap_err(),
        "expected an integer, found a boolean at `[0].gone`"
    );
}

#[test]
fn a_typed_value_must_have_exactly_the_fields_of_its_type() {
    let typed = |json| {
        from_value::<Old>(&to_value(&json).unwrap(), None, Source::Typed).map_err(|e| e.to_string())
    };
    assert_eq!(typed(serde_json::json!({"id": 1, "gone": true, "name": "row 1"})), Ok(old(1)));
    assert_eq!(
        typed(serde_json::json!({"id": 1, "gone": true})).unwrap_err(),
        "missing field `name`"
    );
    assert!(typed(serde_json::json!({"idd": 1})).unwrap_err().starts_with("unknown field `idd`"));
}

#[test]
fn a_value_that_nests_too_deeply_is_refused() {
    let deep = (0..300).fold(serde_json::json!(0), |inner, _| serde_json::json!([inner]));
    assert_eq!(to_value(&deep).unwrap_err().to_string(), "it nests more than 256 levels deep");
}
