//! What a test can see: the screen as it is, and what the last step caused.

use devhost_protocol::{Element, Fault, Patch, Question, Write};

use super::TestApp;

impl TestApp {
    /// The screen as text: one element a line, indented by depth.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// assert_eq!(TestApp::mount(vstack![text("Hi")]).tree(), "vstack\n  text \"Hi\"\n");
    /// ```
    pub fn tree(&self) -> String {
        self.tree.to_string()
    }

    /// What each `text` and `label` says, in order.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// assert_eq!(TestApp::mount((text("a"), text("b"))).texts(), ["a", "b"]);
    /// ```
    pub fn texts(&self) -> Vec<&str> {
        self.tree.texts()
    }

    /// Whether any element has this label or text.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// assert!(TestApp::mount(button("Go", || ())).shows("Go"));
    /// ```
    pub fn shows(&self, words: &str) -> bool {
        self.elements().any(|element| element.name() == Some(words))
    }

    /// How many tasks have not finished, whether `spawn` or the `task` modifier started them.
    pub fn running_tasks(&self) -> usize {
        self.running_tasks
    }

    /// Every element, in order.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// assert_eq!(TestApp::mount(hstack![text("a")]).elements().count(), 2);
    /// ```
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.tree.elements()
    }

    /// The one element with this label, or else with this text. None, or several, fails the test.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// assert_eq!(TestApp::mount(button("Go", || ())).element("Go").kind, "button");
    /// ```
    #[track_caller]
    pub fn element(&self, label: &str) -> &Element {
        super::labels::find(&self.tree, label)
    }

    /// The names of the `#[view]` bodies that the last step ran, in order.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn greeting() -> impl View {
    ///     text("Hello")
    /// }
    ///
    /// assert_eq!(TestApp::mount(greeting()).bodies_run(), ["greeting"]);
    /// ```
    pub fn bodies_run(&self) -> &[String] {
        &self.step.bodies
    }

    /// The patches of the last step.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, protocol::Patch, TestApp};
    /// assert!(matches!(TestApp::mount(text("Hi")).patches(), [Patch::Insert { .. }]));
    /// ```
    pub fn patches(&self) -> &[Patch] {
        &self.step.frame.patches
    }

    /// The values that the last step stored.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, protocol::Value, TestApp};
    /// #[view]
    /// fn lamp() -> impl View {
    ///     let lit = state(false);
    ///     toggle("Lamp", lit)
    /// }
    ///
    /// let mut app = TestApp::mount(lamp());
    /// app.click("Lamp");
    /// assert_eq!(app.writes()[0].value, Value::Bool(true));
    /// ```
    pub fn writes(&self) -> &[Write] {
        &self.step.frame.writes
    }

    /// The panics that the last step survived; see [`allow_faults`](Self::allow_faults).
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let mut app = TestApp::mount(button("Crash", || panic!("no"))).allow_faults();
    /// app.click("Crash");
    /// assert_eq!(app.faults()[0].message, "no");
    /// ```
    pub fn faults(&self) -> &[Fault] {
        &self.step.frame.faults
    }

    /// The warnings of the last step.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let app = TestApp::mount(for_each([7, 7], |n| *n, |_| text("Twin")));
    /// assert!(app.warnings()[0].message.contains("more than once"));
    /// ```
    pub fn warnings(&self) -> &[Fault] {
        &self.step.frame.warnings
    }

    /// What the library told or asked its host during the last step.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// assert!(TestApp::mount(text("No state here")).questions().is_empty());
    /// ```
    pub fn questions(&self) -> &[Question] {
        &self.step.questions
    }
}
