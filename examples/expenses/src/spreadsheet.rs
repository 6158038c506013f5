//! Reads and writes CSV. It takes what spreadsheets save, and refuses to guess what is ambiguous.

use devhost_view::CalendarDate;

use crate::expense::{Expense, decimal};

const COLUMNS: [&str; 4] = ["Date", "Description", "Category", "Amount"];

/// A spreadsheet would run a cell that begins with one of these, unless a `'` stands before it.
const FORMULA: [char; 5] = ['=', '+', '-', '@', '\''];

pub fn write(expenses: &[Expense]) -> csv::Result<Vec<u8>> {
    let quiet =
        |cell: &String| if cell.starts_with(FORMULA) { format!("'{cell}") } else { cell.clone() };
    // Excel takes a file with no byte-order mark for one in the system's code page.
    let mut bytes = Vec::from("\u{feff}");
    let mut writer = csv::Writer::from_writer(&mut bytes);
    writer.write_record(COLUMNS)?;
    for Expense { date, description, category, cents, .. } in expenses {
        writer.write_record([
            date.to_string(),
            quiet(description),
            quiet(category),
            decimal(*cents),
        ])?;
    }
    drop(writer);
    Ok(bytes)
}

/// All of a file's expenses, or what to mend in it.
pub fn read(bytes: &[u8]) -> Result<Vec<Expense>, String> {
    let text = decode(bytes)?.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    let found = b",;\t|".iter().find_map(|delimiter| read_with(&text, *delimiter));
    let all = found.ok_or(format!("No line names the columns {}.", COLUMNS.join(", ")))??;
    if all.is_empty() { Err("It has no expenses below its header.".into()) } else { Ok(all) }
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = rest.as_chunks();
        String::from_utf16(&Vec::from_iter(pairs.iter().copied().map(unit)))
            .ok()
            .filter(|_| odd.is_empty())
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => String::from_utf8(bytes.into()).ok(),
    };
    text.filter(|text| !text.contains('\0'))
        .ok_or("Its encoding is not known. Save it again as “CSV UTF-8”.".into())
}

/// Nothing if this delimiter finds no header. Lines above the header are a title, and are skipped.
fn read_with(text: &str, delimiter: u8) -> Option<Result<Vec<Expense>, String>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut records = builder.from_reader(text.as_bytes()).into_records().flatten();
    let (places, width) = records.find_map(|header| {
        let place = |name: &str| header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        let [date, description, category, amount] = COLUMNS.map(place);
        Some(([date?, description?, category?, amount?], header.len()))
    })?;
    let rows = records.filter(|row| row.iter().any(|cell| !cell.is_empty())).map(|row| {
        let line = row.position().map_or(0, csv::Position::line);
        match row.iter().skip(width).all(str::is_empty) {
            true => expense(places.map(|place| row.get(place).unwrap_or_default())),
            false => {
                Err("It has more cells than the header. Put quotes around a text with a comma."
                    .into())
            }
        }
        .map_err(|fault| format!("Line {line}: {fault}"))
    });
    Some(rows.collect())
}

fn expense([day, description, category, amount]: [&str; 4]) -> Result<Expense, String> {
    let plain = |cell: &str| {
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA)).unwrap_or(cell).to_string()
    };
    let expense = Expense {
        id: 0,
        date: date(day).ok_or(format!("“{day}” is not a clear date. Write it like 2027-03-26."))?,
        description: plain(description),
        category: plain(category),
        cents: cents(amount)
            .ok_or(format!("“{amount}” is not a clear amount. Write it like 1299.50."))?,
    };
    expense.fault().map_or(Ok(expense), |fault| Err(fault.into()))
}

/// With the year first, or as 26.03.2027. In 03/04/2027, either number could be the month.
fn date(text: &str) -> Option<CalendarDate> {
    let day = text.split([' ', 'T']).next()?;
    match day.split('.').collect::<Vec<_>>()[..] {
        [day, month, year] if year.len() == 4 => format!("{year}-{month}-{day}").parse().ok(),
        _ => day.replace(['/', '.'], "-").parse().ok(),
    }
}

/// A point or a comma before one or two last digits is the decimal mark. 1.299 could be either.
fn cents(text: &str) -> Option<i64> {
    let bare: String = text
        .replace("EUR", "")
        .chars()
        .filter(|c| !c.is_whitespace() && !"€'’".contains(*c))
        .collect();
    let refund = bare
        .strip_prefix(['-', '−'])
        .or(bare.strip_prefix('(').and_then(|it| it.strip_suffix(')')));
    let digits = refund.unwrap_or(bare.trim_start_matches('+'));
    let (whole, fraction) = digits.rsplit_once(['.', ',']).unwrap_or((digits, ""));
    let is_grouped = whole.split(['.', ',']).skip(1).all(|group| group.len() == 3);
    let number = format!("{}{fraction:0<2}", whole.replace(['.', ','], ""));
    let is_clear =
        is_grouped && fraction.len() <= 2 && number.bytes().all(|byte| byte.is_ascii_digit());
    let cents: i64 = number.parse().ok().filter(|_| is_clear)?;
    Some(if refund.is_some() { -cents } else { cents })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_back_and_runs_no_formula() {
        let odd = Expense { description: "=1+1, \"twice\"".into(), cents: -5, ..Expense::blank() };
        let bytes = write(std::slice::from_ref(&odd)).unwrap();
        assert!(String::from_utf8_lossy(&bytes).contains("\"'=1+1"));
        assert_eq!(read(&bytes), Ok(vec![odd]));
    }

    #[test]
    fn a_european_spreadsheet_in_utf16_is_read() {
        let text = "\u{feff}March\r\n\r\namount;date;category;description\r\n1.299,5 €;01.03.2027;Lodging;Hôtel\r\n;;;\r\n";
        let read = read(&Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
        let [Expense { date, description, cents, .. }] = &read[..] else { panic!("{read:?}") };
        assert_eq!((&*date.to_string(), &**description, *cents), ("2027-03-01", "Hôtel", 129_950));
    }

    #[test]
    fn what_is_ambiguous_is_refused_with_its_line() {
        let fault = |row: &str| {
            read(format!("Date,Description,Category,Amount\n{row}").as_bytes()).unwrap_err()
        };
        assert!(fault("03/04/2027,Tea,Meals,2").starts_with("Line 2: “03/04/2027”"));
        assert!(fault("2027-03-04,Tea,Meals,1.299").starts_with("Line 2: “1.299”"));
        assert!(fault("2027-03-04,Tea,Meals,2,50").contains("more cells"));
        assert!(read(b"Date,Description,Category,Amount\n2027-03-04,Caf\xe9,Meals,2").is_err());
    }
}
