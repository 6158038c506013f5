//! The Rust that the macros must find their way through.

use devhost_view::TestApp;
use devhost_view::prelude::*;

#[track_caller]
fn check(view: AnyView, expected: &[&str]) {
    assert_eq!(TestApp::mount(view).texts(), expected);
}

#[derive(Clone, PartialEq)]
enum Shape {
    Dot,
    Line(u32),
    Box { width: u32 },
}

#[test]
fn the_arms_of_a_match_may_have_any_form_and_type() {
    #[view]
    fn describe(shape: Shape) -> impl View {
        match shape {
            Shape::Dot => (),
            Shape::Line(0 | 1) => {
                let word = "short";
                (text(word), text("line"))
            }
            Shape::Line(99) => unreachable!(),
            Shape::Line(length) if length > 9 => {
                if length > 99 {
                    text("huge")
                }
            }
            Shape::Line(length) => match length % 2 {
                0 => Some(text("even")),
                _ => text("odd"),
            },
            Shape::Box { width } => { text(width.to_string()) }.padding(1),
        }
    }
    check(describe(Shape::Dot), &[]);
    check(describe(Shape::Line(1)), &["short", "line"]);
    check(describe(Shape::Line(10)), &[]);
    check(describe(Shape::Line(100)), &["huge"]);
    check(describe(Shape::Line(4)), &["even"]);
    check(describe(Shape::Box { width: 3 }), &["3"]);
}

#[test]
fn a_condition_may_hold_patterns_chains_and_blocks() {
    let shape = Shape::Box { width: 2 };
    let view = vstack![
        if let Shape::Box { width } = shape
            && let 1..=5 = width
        {
            text("chain")
        },
        if let Shape::Dot = shape {
            ()
        } else if matches! { shape, Shape::Box { .. } } {
            text("macro")
        },
        if match shape {
            Shape::Dot => false,
            Shape::Box { width } => width > 0,
            _ => true,
        } {
            text("match")
        } else {
            (text("no"),)
        },
        if shape == Shape::Dot { text("no") } else { text("method") }.padding(1),
    ];
    check(view, &["chain", "macro", "match", "method"]);
}

#[test]
fn commas_in_generic_arguments_do_not_split_a_member() {
    let view =
        hstack![Result::<_, ()>::ok(Ok(text("a"))), text(std::any::type_name::<fn(u8) -> u8>())];
    check(view, &["a", "fn(u8) -> u8"]);
}

#[test]
fn a_body_may_have_statements_items_and_early_returns() {
    #[view]
    fn sum(limit: u32) -> impl View {
        fn double(n: u32) -> u32 {
            n * 2
        }
        if limit == 0 {
            return text("none");
        }
        let start = state(1);
        let mut total = start.get();
        'adding: for n in 0.. {
            if n == limit {
                break 'adding;
            }
            total += double(n);
        }
        if total > 5 { (text("big"), text(total.to_string())) } else { text("small") }
    }
    check(sum(0), &["none"]);
    check(sum(1), &["small"]);
    check(sum(3), &["big", "7"]);
}

#[test]
fn parameters_may_be_borrowed_destructured_generic_or_views() {
    #[view]
    fn card<T>(
        words: &[&'static str],
        (a, b): (T, T),
        mut count: u8,
        content: impl View,
    ) -> impl View
    where
        T: std::fmt::Display + Clone + 'static,
    {
        count += 1;
        (text(format!("{} {a}{b} {count}", words.join("-"))), content)
    }
    check(card(&["x", "y"], (1, 2), 3, (text("in"), text("side"))), &["x-y 12 4", "in", "side"]);
}

#[test]
fn a_macro_may_write_views() {
    macro_rules! labelled {
        ($name:ident, $initial:expr) => {
            #[view]
            fn $name() -> impl View {
                let first = state($initial);
                let second = state($initial + 1);
                text(format!("{} {}", first, second))
            }
        };
    }
    labelled!(low, 1);
    labelled!(high, 8);
    check(group![low(), high()], &["1 2", "8 9"]);
}

#[test]
fn mistakes_get_clear_errors() {
    trybuild::TestCases::new().compile_fail("tests/errors/*.rs");
}
