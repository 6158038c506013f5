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
    assert_eq!((read(0.1f64, None), read(0.1f32, None)), (Ok(0.1f32), Ok(0.1f64)));
    assert_eq!(read::<f32>(0.1 + 0.2, None).unwrap_err(), "the number would lose precision");
    assert!(read::<u8>(256, None).is_err());
    assert!(read::<i32>(0.5, None).is_err());
}

#[test]
fn a_part_that_no_longer_fits_goes_alone() {
    stored! {
        struct New { id: u8, gone: String, name: String }
        enum Before { Open, Done }
        enum After { Open }
        struct Unrelated { total: u32 }
    }
    let new = |id, gone: &str, name: &str| New { id, gone: gone.into(), name: name.into() };
    assert_eq!(read(old(5), Some(new(0, "initial", ""))), Ok(new(5, "initial", "row 5")));
    assert_eq!(
        read([old(300), old(2)], None),
        Ok(vec![new(0, "", "row 300"), new(2, "", "row 2")])
    );
    assert_eq!(read([Before::Done, Before::Open], None), Ok(vec![After::Open]));
    assert_eq!(read((Before::Done, 7), None), Ok((After::Open, 7)));
    let map = BTreeMap::from([(1, Before::Done), (2, Before::Open), (300, Before::Open)]);
    assert_eq!(read(map, None), Ok(BTreeMap::from([(2u8, After::Open)])));
    assert_eq!(read::<Vec<Unrelated>>([old(1)], None), Ok(vec![]));
}

#[test]
fn an_added_field_that_refuses_to_be_empty_takes_a_neutral_value_or_a_seed_rows() {
    stored! {
        #[serde(try_from = "String")] struct Code(String);
        struct Host { id: u32, address: std::net::IpAddr, port: std::num::NonZeroU16 }
        struct Coded { id: u32, code: Code }
        enum Endless { More(Box<Link>) }
        struct Link { id: u32, next: Endless }
    }
    impl TryFrom<String> for Code {
        type Error = &'static str;

        fn try_from(text: String) -> Result<Self, Self::Error> {
            if text.starts_with("X-") { Ok(Self(text)) } else { Err("not a code") }
        }
    }
    let host = Host { id: 1, address: [0, 0, 0, 0].into(), port: std::num::NonZeroU16::MIN };
    assert_eq!(read(old(1), None), Ok(host));
    let coded = |id| vec![Coded { id, code: Code("X-1".into()) }];
    assert_eq!(read([old(9)], Some(coded(1))), Ok(coded(9)));
    let advice = "an added field has no neutral value; give it `#[serde(default = \"..\")]`";
    assert_eq!(read::<Coded>(old(1), None).unwrap_err(), format!("{advice} at `code`"));
    assert_eq!(read::<Link>(old(1), None).unwrap_err(), format!("{advice} at `next`"));
}

#[test]
fn a_type_may_read_another_form_than_it_writes_where_json_spells_both_alike() {
    stored! {
        enum Level { High }
        #[serde(tag = "t")] enum Job { Done { result: Result<(), String> } }
        struct Point { x: u8, y: u8 }
    }
    comes_back(Job::Done { result: Ok(()) });
    assert_eq!(read("High", None), Ok(Level::High));
    assert_eq!(read(Level::High, None), Ok("High".to_string()));
    assert_eq!(read((1, 2), None), Ok(Point { x: 1, y: 2 }));
    assert_eq!(read(BTreeMap::from([("Ok", 1)]), None), Ok(Ok::<u8, u8>(1)));
    assert_eq!(read(BTreeMap::from([(1, 2)]), None), Ok(BTreeMap::from([("1".to_string(), 2)])));
    assert_eq!(read(BTreeMap::from([("1", 2)]), None), Ok(BTreeMap::from([(1, 2)])));
    assert_eq!(read(std::ffi::CString::new("a").unwrap(), None), Ok(vec![97u8]));
}

#[test]
fn a_field_that_was_left_out_for_being_empty_comes_back_empty() {
    stored! {
        struct Note { #[serde(skip_serializing_if = "Vec::is_empty")] tags: Vec<u8> }
    }
    assert_eq!(
        read(Note { tags: vec![] }, Some(Note { tags: vec![1] })),
        Ok(Note { tags: vec![] })
    );
}

#[test]
fn a_field_is_found_by_its_alias() {
    stored! {
        struct Before { nick: Option<u8> }
        struct After { #[serde(alias = "nick")] code: Option<u8> }
    }
    assert_eq!(
        read(Before { nick: Some(9) }, Some(After { code: Some(1) })),
        Ok(After { code: Some(9) })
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
