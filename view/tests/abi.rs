//! A small app, driven through the functions that `app!` exports.

use std::ffi::c_void;

use devhost_view::prelude::*;
use devhost_view::protocol::abi::{Host, Sink, VERSION};
use devhost_view::protocol::{
    Answer, ClientId, Event, Frame, Mounted, Question, Request, Response, Tree, Value, ViewId,
    decode, encode,
};

devhost_view::app!(root);

#[view]
fn root() -> impl View {
    let name = state(String::new());
    let fruit = state(vec![Fruit { id: 1, name: "Apples".into() }]);

    vstack![
        text_field("Name", name),
        if !name.get().is_empty() {
            text(format!("Hello, {name}"))
        },
        for_each(fruit.get(), |fruit| fruit.id, |fruit| counter(fruit.name)),
    ]
    .padding(16)
}

#[view]
fn counter(label: String) -> impl View {
    let count = state(0);

    hstack![text(format!("{label}: {count}")), button("Add", move || count.update(|n| *n += 1)),]
}

#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Fruit {
    id: u32,
    name: String,
}

unsafe extern "C" {
    safe fn devhost_abi_version() -> u32;
    fn devhost_call(host: *const Host, request: *const u8, length: usize, reply: Sink);
}

/// Offers 41 to every `i32`, and numbers each view after its parent.
unsafe extern "C" fn ask(_: *mut c_void, question: *const u8, length: usize, reply: Sink) {
    let question = decode(unsafe { std::slice::from_raw_parts(question, length) }).unwrap();
    let answer = encode(&match question {
        Question::Mount { parent, .. } => {
            Answer::Mounted(vec![Mounted { view: ViewId(parent.0 + 1), survived: false }])
        }
        Question::Declare { type_name, .. } => {
            Answer::Offer((type_name == "i32").then_some(Value::Int(41)))
        }
        _ => Answer::Noted,
    });
    unsafe { (reply.write)(reply.context, answer.as_ptr(), answer.len()) };
}

fn call(request: &[u8]) -> Response {
    extern "C" fn wake() {}
    unsafe extern "C" fn write(context: *mut c_void, bytes: *const u8, length: usize) {
        unsafe { (*context.cast::<Vec<u8>>()).extend(std::slice::from_raw_parts(bytes, length)) }
    }
    let context = std::ptr::null_mut();
    let host = Host { context, ask, wake };
    let mut response = Vec::<u8>::new();
    let context = (&raw mut response).cast();
    unsafe { devhost_call(&host, request.as_ptr(), request.len(), Sink { context, write }) };
    decode(&response).unwrap()
}

fn apply(tree: &mut Tree, request: Request) -> Frame {
    let Response::Frame(frame) = call(&encode(&request)) else {
        panic!("{request:?} gave no frame");
    };
    for patch in &frame.patches {
        tree.apply(patch).unwrap();
    }
    frame
}

#[test]
fn an_app_renders_from_offered_state_and_handles_events() {
    assert_eq!(devhost_abi_version(), VERSION);
    let mut tree = Tree::default();
    apply(&mut tree, Request::Render);
    apply(&mut tree, Request::Start);

    let mut send = |label, name: &str, value: &str| {
        let target = tree.elements().find(|element| element.name() == Some(label));
        let event = Event {
            client: ClientId(1),
            element: target.unwrap().id,
            name: name.into(),
            value: value.into(),
        };
        apply(&mut tree, Request::Event(event))
    };
    send("Name", "input", "Sam");
    assert_eq!(send("Add", "click", "").writes[0].value, Value::Int(42));
    let names: Vec<_> = tree.elements().filter_map(|element| element.name()).collect();
    assert_eq!(names, ["Name", "Hello, Sam", "Apples: 42", "Add"]);
}

#[test]
fn a_request_that_is_unreadable_or_too_early_fails() {
    assert!(matches!(call(b"{"), Response::Failed(_)));
    assert!(matches!(call(&encode(&Request::Start)), Response::Failed(_)));
}

#[preview]
fn sample() -> impl View {
    text("Sample")
}

#[test]
fn a_preview_and_its_traits_are_chosen_before_the_first_render() {
    let Response::Previews(listed) = call(&encode(&Request::Previews)) else {
        panic!("there was no list");
    };
    assert!(listed.has_root);
    let mut tree = Tree::default();
    for request in [
        Request::Select(Some(listed.previews[0].id.clone())),
        Request::Traits(Default::default()),
        Request::Literals(Default::default()),
        Request::Tracing(true),
    ] {
        assert_eq!(apply(&mut tree, request), Frame::default());
    }
    assert_eq!(apply(&mut tree, Request::Render).trace.unwrap().visits[0].name, "sample");
    assert_eq!(tree.to_string(), "text \"Sample\"\n");
}
