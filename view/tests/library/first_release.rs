//! What a program for the first release may have done with names and inference.

use devhost_view::{TestApp, prelude::*};

fn label(words: impl Into<String>) -> impl View {
    button(words, || ())
}

#[view]
fn table(icon: char) -> impl View {
    let path = state(Default::default());
    let name = state(Default::default());
    let page = state(Default::default());
    vstack![
        navigation_stack(path, navigation_link::<u8>(icon, 2), |n: u8| text(n.to_string())),
        tab_view(page, [tab("One", text_field("Name", name))]),
        label("Own").toolbar(3),
    ]
}

trait Own: View {
    fn toolbar(self, count: u32) -> AnyView {
        hstack![self, text(count.to_string())]
    }
}

impl<V: View> Own for V {}

#[test]
fn its_own_names_win_and_its_types_are_inferred() {
    let mut app = TestApp::mount(table('★'));
    app.click("★");
    assert_eq!(app.texts(), ["2", "3"]);
}

#[test]
fn a_label_is_whatever_coerces_to_a_str() {
    let mut app = TestApp::mount(button("Go", || ()));
    let owned = String::from("Go");
    app.click(owned.as_ref());
    app.click(&std::rc::Rc::new(owned.clone()));
    assert_eq!(app.element(&std::cell::RefCell::new(owned).borrow()).kind, "button");
}
