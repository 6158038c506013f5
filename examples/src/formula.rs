//! The spreadsheet's language: numbers, cells, `+ - * /`, brackets and `sum(A0:B3)`. It knows no views.

use std::collections::BTreeMap;

pub type Address = (char, u32);
/// What was typed in each cell.
pub type Sheet = BTreeMap<Address, String>;
/// What each cell shows.
pub type Values = BTreeMap<Address, String>;

type Number = Result<f64, &'static str>;

pub fn evaluate(sheet: &Sheet) -> Values {
    let mut solver = Solver { sheet, known: BTreeMap::new() };
    let show = |(address, typed): (&Address, &String)| {
        let shown = match typed.starts_with('=').then(|| solver.cell(*address)) {
            None => typed.clone(),
            Some(Ok(number)) => number.to_string(),
            Some(Err(error)) => error.into(),
        };
        (*address, shown)
    };
    sheet.iter().map(show).collect()
}

/// Each method that takes a formula's `rest` consumes the start of it.
struct Solver<'a> {
    sheet: &'a Sheet,
    known: BTreeMap<Address, Number>,
}

impl Solver<'_> {
    fn cell(&mut self, address: Address) -> Number {
        let typed = self.sheet.get(&address).map_or("", |typed| typed.trim_end());
        let Some(mut rest) = typed.strip_prefix('=') else {
            return if typed.is_empty() { Ok(0.0) } else { typed.trim().parse().or(Err("#TEXT")) };
        };
        if let Some(known) = self.known.get(&address) {
            return *known;
        }
        // Whoever asks for this cell before it is done is part of its own formula.
        self.known.insert(address, Err("#CYCLE"));
        let result = self.terms(&mut rest).and_then(|n| rest.is_empty().then_some(n).ok_or(SYNTAX));
        self.known.insert(address, result);
        result
    }

    fn terms(&mut self, rest: &mut &str) -> Number {
        let mut total = self.factors(rest)?;
        loop {
            if eat(rest, "+") {
                total += self.factors(rest)?;
            } else if eat(rest, "-") {
                total -= self.factors(rest)?;
            } else {
                return Ok(total);
            }
        }
    }

    fn factors(&mut self, rest: &mut &str) -> Number {
        let mut product = self.atom(rest)?;
        loop {
            if eat(rest, "*") {
                product *= self.atom(rest)?;
            } else if eat(rest, "/") {
                product /=
                    Some(self.atom(rest)?).filter(|divisor| *divisor != 0.0).ok_or("#DIV/0")?;
            } else {
                return Ok(product);
            }
        }
    }

    fn atom(&mut self, rest: &mut &str) -> Number {
        if eat(rest, "-") {
            Ok(-self.atom(rest)?)
        } else if eat(rest, "(") {
            let inside = self.terms(rest)?;
            expect(rest, ")").and(Ok(inside))
        } else if eat(rest, "sum(") {
            let first = address(word(rest))?;
            expect(rest, ":")?;
            let last = address(word(rest))?;
            expect(rest, ")")?;
            let is_inside = |(column, row): &&Address| {
                (first.0..=last.0).contains(column) && (first.1..=last.1).contains(row)
            };
            self.sheet.keys().filter(is_inside).try_fold(0.0, |sum, at| Ok(sum + self.cell(*at)?))
        } else {
            let word = word(rest);
            word.parse().or_else(|_| self.cell(address(word)?))
        }
    }
}

const SYNTAX: &str = "#SYNTAX";

fn eat(rest: &mut &str, token: &str) -> bool {
    rest.trim_start().strip_prefix(token).map(|after| *rest = after).is_some()
}

fn expect(rest: &mut &str, token: &str) -> Result<(), &'static str> {
    eat(rest, token).then_some(()).ok_or(SYNTAX)
}

fn word<'a>(rest: &mut &'a str) -> &'a str {
    let start = rest.trim_start();
    let end = start.find(|c: char| !c.is_ascii_alphanumeric() && c != '.').unwrap_or(start.len());
    *rest = &start[end..];
    &start[..end]
}

fn address(word: &str) -> Result<Address, &'static str> {
    let column = word.chars().next().filter(char::is_ascii_alphabetic).ok_or(SYNTAX)?;
    Ok((column.to_ascii_uppercase(), word[1..].parse().or(Err(SYNTAX))?))
}

#[cfg(test)]
mod tests {
    /// What a column of cells shows, from A0 down.
    fn column<const N: usize>(typed: [&str; N]) -> Vec<String> {
        let sheet = (0..).zip(typed).map(|(row, typed)| (('A', row), typed.into())).collect();
        super::evaluate(&sheet).into_values().collect()
    }

    #[test]
    fn formulas_follow_precedence_and_references() {
        let shown = column(["2", "=1 + a0 * -3", "=(A0 + A1) / 2", "=sum(A0:A2) + Z9"]);
        assert_eq!(shown, ["2", "-5", "-1.5", "-4.5"]);
    }

    #[test]
    fn mistakes_are_named() {
        let shown = column(["tea", "=A0", "=A3", "=A2", "=1/0", "=1 +", "=2 2"]);
        assert_eq!(shown, ["tea", "#TEXT", "#CYCLE", "#CYCLE", "#DIV/0", "#SYNTAX", "#SYNTAX"]);
    }
}
