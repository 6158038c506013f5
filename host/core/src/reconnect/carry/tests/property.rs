//! Random values of one model, whose type stays as it is or changes in one way.

use std::collections::BTreeMap;
use std::fmt::Debug;

use chrono::{DateTime, NaiveDate, Utc};
use proptest::prelude::*;
use proptest::{collection, option};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use uuid::Uuid;

use super::{App, Seen};

/// Declares the model, with the given fields and variants in the places that edits change.
macro_rules! model {
    ($name:ident: [$($title:tt)*] [$($last:tt)*] [$($done:tt)*] [$($tagging:tt)*]) => {
        model! { @module $name
            #[derive(Eq, PartialOrd, Ord)] enum Status { Open, $($done)* }
            #[serde($($tagging)*)]
            enum Event { Idle, Met { at: DateTime<Utc>, result: Result<(), String> }, Paid(Money) }
            #[serde(untagged)] enum Label { Number(i64), Text(String), Pair(u8, bool) }
            struct Money { cents: i64, rate: f64 }
            struct Extra { #[serde(skip_serializing_if = "Option::is_none")] due: Option<NaiveDate> }
            struct Task {
                id: Uuid, $($title)* status: Status, events: Vec<Event>, #[serde(flatten)] extra: Extra, $($last)*
            }
            #[derive(Default)] #[serde(rename_all = "camelCase")]
            pub struct Model { all_tasks: Vec<Task>, counts: BTreeMap<Status, u64>, labels: Vec<Option<Label>> }
        }
    };
    (@module $name:ident $($item:item)*) => {
        mod $name {
            use super::*;
            $(#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)] $item)*
            pub const SOURCE: &str = stringify!($(#[derive(Serialize, Deserialize)] $item)*);
        }
    };
}

model!(first: [title: String,] [cents: u16] [Done] [tag = "t"]);
model!(renamed: [heading: String,] [cents: u16] [Done] [tag = "t"]);
model!(variant_renamed: [title: String,] [cents: u16] [Finished] [tag = "t"]);
model!(variant_removed: [title: String,] [cents: u16] [] [tag = "t"]);
model!(dropped: [] [cents: u16] [Done] [tag = "t"]);
model!(retyped: [title: bool,] [cents: u16] [Done] [tag = "t"]);
model!(widened: [title: String,] [cents: Option<i64>] [Done] [tag = "t"]);
model!(added: [title: String,] [cents: u16, owner: Uuid, at: DateTime<Utc>] [Done] [tag = "t"]);
model!(nested: [title: String,] [cost: Money] [Done] [tag = "t"]);
model!(retagged: [title: String,] [cents: u16] [Done] [tag = "kind"]);

fn model() -> impl Strategy<Value = Json> {
    let time = || {
        (0..4_000_000_000i64, 0..1_000_000_000u32)
            .prop_map(|(s, n)| DateTime::from_timestamp(s, n).unwrap())
    };
    let event = prop_oneof![
        Just(json!({"t": "Idle"})),
        (time(), option::of(".{0,3}")).prop_map(
            |(at, error)| json!({"t": "Met", "at": at, "result": error.map_or(Ok(()), Err)})
        ),
        (any::<i64>(), -1e9..1e9f64)
            .prop_map(|(cents, rate)| json!({"t": "Paid", "cents": cents, "rate": rate})),
    ];
    let status = || prop::sample::select(vec!["Open", "Done"]);
    let task = (
        any::<u128>(),
        ".{0,3}",
        status(),
        collection::vec(event, 0..3),
        option::of(time()),
        any::<u16>(),
    );
    let task = task.prop_map(|(id, title, status, events, due, cents)| {
        let (id, due) = (Uuid::from_u128(id), due.map(|due| due.date_naive()));
        json!({"id": id, "title": title, "status": status, "events": events, "due": due, "cents": cents})
    });
    let label = prop_oneof![
        Just(Json::Null),
        any::<i64>().prop_map(Json::from),
        ".{0,3}".prop_map(Json::from),
        any::<(u8, bool)>().prop_map(|pair| json!(pair)),
    ];
    (collection::vec(task, 0..5), collection::btree_map(status(), any::<u64>(), 0..3), collection::vec(label, 0..4))
        .prop_map(|(tasks, counts, labels)| json!({"allTasks": tasks, "counts": counts, "labels": labels}))
}

fn reload<T: Default + Debug + Serialize + DeserializeOwned>(
    app: &mut App,
    source: &str,
) -> (T, Seen) {
    app.read(source);
    app.mount("Model::default()", T::default())
}

/// Checks that an edit does to the model's JSON just what `expect` does, that it warns only if it
/// `may_lose`, and that putting the old source back brings all of the old value back.
fn check<T>(json: &Json, source: &str, may_lose: bool, expect: impl Fn(&mut Json))
where
    T: Default + Debug + PartialEq + Serialize + DeserializeOwned,
{
    let mut app = App::new();
    let (initial, _) = reload::<first::Model>(&mut app, first::SOURCE);
    app.change(initial, |model| *model = serde_json::from_value(json.clone()).unwrap());
    let mut expected = json.clone();
    expect(&mut expected);

    let (edited, seen) = reload::<T>(&mut app, source);
    assert_eq!(edited, serde_json::from_value(expected).unwrap(), "{seen:?}");
    if !may_lose {
        seen.is_calm();
    }
    reload::<T>(&mut app, source).1.is_kept();
    let (back, seen) = reload::<first::Model>(&mut app, first::SOURCE);
    assert_eq!(back, serde_json::from_value(json.clone()).unwrap(), "{seen:?}");
    seen.is_calm();
}

fn in_tasks(change: impl Fn(&mut Json)) -> impl Fn(&mut Json) {
    move |model| model["allTasks"].as_array_mut().unwrap().iter_mut().for_each(&change)
}

fn replace_done(model: &mut Json, in_rows: &str, as_key: Option<&str>) {
    in_tasks(|task| {
        if task["status"] == "Done" {
            task["status"] = in_rows.into();
        }
    })(model);
    let counts = model["counts"].as_object_mut().unwrap();
    let count = counts.remove("Done");
    counts.extend(as_key.map(String::from).zip(count));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(12),
        failure_persistence: None,
        cases: 40,
        ..ProptestConfig::default()
    })]

    #[test]
    fn with_its_type_unchanged_a_value_is_what_serde_json_makes_of_it(json in model()) {
        check::<first::Model>(&json, first::SOURCE, false, |_| {});
        // With no source, the library is on its own.
        check::<first::Model>(&json, "", false, |_| {});
    }

    #[test]
    fn after_one_change_every_other_part_is_equal(json in model()) {
        check::<renamed::Model>(&json, renamed::SOURCE, false, in_tasks(|task| task["heading"] = task["title"].take()));
        check::<variant_renamed::Model>(&json, variant_renamed::SOURCE, false, |model| replace_done(model, "Finished", Some("Finished")));
        check::<variant_removed::Model>(&json, variant_removed::SOURCE, true, |model| replace_done(model, "Open", None));
        check::<dropped::Model>(&json, dropped::SOURCE, true, |_| {});
        check::<retyped::Model>(&json, retyped::SOURCE, true, in_tasks(|task| task["title"] = false.into()));
        check::<widened::Model>(&json, widened::SOURCE, false, |_| {});
        check::<added::Model>(&json, added::SOURCE, false, in_tasks(|task| {
            (task["owner"], task["at"]) = (json!(Uuid::nil()), json!(DateTime::UNIX_EPOCH));
        }));
        check::<nested::Model>(&json, nested::SOURCE, false, in_tasks(|task| task["cost"] = json!({"cents": task["cents"], "rate": 0.0})));
        check::<retagged::Model>(&json, retagged::SOURCE, false, in_tasks(|task| {
            task["events"].as_array_mut().unwrap().iter_mut().for_each(|event| event["kind"] = event["t"].take());
        }));
    }
}
