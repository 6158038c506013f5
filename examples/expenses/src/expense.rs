//! An expense, and what makes one valid.

use devhost_view::CalendarDate;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Expense {
    /// Zero until it is added to the others.
    pub id: u32,
    pub date: CalendarDate,
    pub description: String,
    pub category: String,
    /// Less than zero for a refund.
    pub cents: i64,
}

/// No sum of expenses that fits in memory can overflow.
const MOST_CENTS: i64 = 100_000_000_000;

impl Expense {
    pub fn blank() -> Self {
        let (description, category) = (String::new(), "Travel".into());
        Self { id: 0, date: CalendarDate::today(), description, category, cents: 0 }
    }

    /// What must change before it can be saved.
    pub fn fault(&self) -> Option<&'static str> {
        if self.description.trim().is_empty() {
            Some("Say what it was for.")
        } else if self.category.trim().is_empty() {
            Some("Give it a category.")
        } else if self.cents == 0 {
            Some("Enter an amount.")
        } else if !(-MOST_CENTS..=MOST_CENTS).contains(&self.cents) {
            Some("The amount is too large.")
        } else {
            None
        }
    }
}

/// Gives each new expense an id.
pub fn add(all: &mut Vec<Expense>, new: Vec<Expense>) {
    let first = all.iter().map(|expense| expense.id + 1).max().unwrap_or(1);
    all.extend(new.into_iter().zip(first..).map(|(expense, id)| Expense { id, ..expense }));
}

/// As in `-12.50`.
pub fn decimal(cents: i64) -> String {
    let (sign, cents) = (if cents < 0 { "-" } else { "" }, cents.unsigned_abs());
    format!("{sign}{}.{:02}", cents / 100, cents % 100)
}

pub fn euros(cents: i64) -> String {
    format!("€{}", decimal(cents)).replace("€-", "−€")
}
