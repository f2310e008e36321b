//! The times of a log: numbers or dates. The whole column decides whether the day or the month
//! comes first.

use std::path::Path;

use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use crate::base::notes::Notes;
use crate::graph::Labels;
use crate::io::table::is_zone_name;
use crate::{Error, Result};

/// A point in time, of which only the order matters: the nearest float, and what that rounds away.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Time(f64, i64);

impl Time {
    /// Keeps apart whole numbers that a float cannot, such as nanoseconds since 1970.
    fn whole(number: i128) -> Self {
        let nearest = number as f64;
        Self(nearest, (number - nearest as i128) as i64)
    }

    fn real(number: f64) -> Self {
        Self(number, 0)
    }

    /// Numbers in the order of `times`: the times themselves if floats hold them, else their ranks.
    pub fn as_numbers(times: &[Self]) -> Vec<f64> {
        if times.iter().all(|time| time.1 == 0) {
            return times.iter().map(|time| time.0).collect();
        }
        let mut sorted = times.to_vec();
        sorted.sort_unstable_by(|a, b| a.partial_cmp(b).expect("times are numbers"));
        times.iter().map(|time| sorted.partition_point(|other| other < time) as f64).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Date {
    time: Time,
    has_clock: bool,
    zone: Zone,
}

/// Only dates with equal zones can be compared.
#[derive(Clone, Debug, PartialEq)]
enum Zone {
    None,
    /// It is part of the time.
    Offset,
    /// Such as CET, whose offset is not known.
    Named(String),
}

/// Forms that can be read in only one way.
const PLAIN_FORMS: &[&str] = &[
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %B %Y",
    "%d %b %Y",
    "%d. %B %Y",
    "%d-%b-%Y",
    "%d/%b/%Y",
    "%B %d, %Y",
    "%b %d, %Y",
    "%b. %d, %Y",
    "%B %d %Y",
    "%b %d %Y",
    "%a, %d %b %Y",
    "%A, %B %d, %Y",
    "%A, %d %B %Y",
];
const DAY_FIRST: &[&str] = &["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y"];
const MONTH_FIRST: &[&str] = &["%m/%d/%Y", "%m.%d.%Y", "%m-%d-%Y"];
const CLOCKS: &[&str] = &["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
const OFFSETS: &[&str] = &["%:z", "%z", "%:::z"];

/// Collects a column. Each distinct date is parsed once.
pub(super) struct TimeColumn<'a> {
    file: &'a Path,
    format: Option<&'a str>,
    numbers: Vec<Time>,
    first_number_line: usize,
    /// For each row that is no number, its place in `spellings`.
    dates: Vec<u32>,
    spellings: Labels,
    /// The line on which each spelling first appears.
    lines: Vec<usize>,
}

impl<'a> TimeColumn<'a> {
    pub fn new(file: &'a Path, format: Option<&'a str>) -> Self {
        let spellings = Labels::default();
        Self {
            file,
            format,
            numbers: Vec::new(),
            first_number_line: 0,
            dates: Vec::new(),
            spellings,
            lines: Vec::new(),
        }
    }

    /// Adds a cell, with its value if the table reads it as a number.
    pub fn push(&mut self, text: &str, number: Option<f64>, line: usize) {
        if let (Some(number), None) = (number, self.format) {
            if self.numbers.is_empty() {
                self.first_number_line = line;
            }
            self.numbers.push(text.parse().map_or_else(|_| Time::real(number), Time::whole));
        } else {
            self.dates.push(self.spellings.intern(text));
            self.lines.resize(self.spellings.len(), line);
        }
    }

    /// The time of each row.
    pub fn resolve(self, notes: &Notes) -> Result<Vec<Time>> {
        if self.dates.is_empty() {
            return Ok(self.numbers);
        }
        let dates = match self.format {
            Some(format) => self.read_all(|text| by_format(text, format)).map_err(|place| {
                let cause = BrokenDownTime::parse(format, self.spellings.get(place))
                    .and_then(|read| read.to_datetime());
                let cause = cause.err().map(|error| format!(": {error}")).unwrap_or_default();
                self.fault(place, &format!("does not fit --time-format {format}{cause}"))
            })?,
            None => self.detect(notes)?,
        };
        if !self.numbers.is_empty() {
            return Err(self.fault(
                0,
                &format!("is a date, but the time on line {} is a number", self.first_number_line),
            ));
        }
        if let Some(place) = dates.iter().position(|date| date.zone != dates[0].zone) {
            let why = if [&dates[0].zone, &dates[place].zone].contains(&&Zone::None) {
                "only one of them has a time zone"
            } else {
                "their time zones differ; write them as offsets such as +01:00"
            };
            let cause = format!("cannot be compared with line {}: {why}", self.lines[0]);
            return Err(self.fault(place as u32, &cause));
        }
        if dates.iter().all(|date| !date.has_clock) {
            let file = self.file.display();
            notes.add(format!(
                "{file}: no time of day was read, so an action travels only from one day to a \
                 later one"
            ));
        }
        Ok(self.dates.iter().map(|&place| dates[place as usize].time).collect())
    }

    fn fault(&self, place: u32, cause: &str) -> Error {
        let text = self.spellings.get(place);
        Error::at_line(
            self.file.display(),
            self.lines[place as usize],
            format!("the time '{text}' {cause}"),
        )
    }

    /// Every spelling as a date, or the place of the first that is none.
    fn read_all(&self, read: impl Fn(&str) -> Option<Date>) -> Result<Vec<Date>, u32> {
        (0..self.spellings.len() as u32)
            .map(|place| read(self.spellings.get(place)).ok_or(place))
            .collect()
    }

    fn detect(&self, notes: &Notes) -> Result<Vec<Date>> {
        if let Ok(dates) = self.read_all(|text| by_forms(text, PLAIN_FORMS)) {
            return Ok(dates);
        }
        let read =
            |text: &str, forms| by_forms(text, forms).or_else(|| by_forms(text, PLAIN_FORMS));
        let settled = |dates, order: &str, proof: u32| {
            let file = self.file.display();
            let text = self.spellings.get(proof);
            let line = self.lines[proof as usize];
            notes.add(format!(
                "{file}: dates are read with the {order} first, as '{text}' on line {line} must be"
            ));
            Ok(dates)
        };
        match [DAY_FIRST, MONTH_FIRST].map(|forms| self.read_all(|text| read(text, forms))) {
            [Ok(dates), Err(proof)] => settled(dates, "day", proof),
            [Err(proof), Ok(dates)] => settled(dates, "month", proof),
            [Ok(one), Ok(other)] => {
                match one.iter().zip(&other).position(|(one, other)| one != other) {
                    None => Ok(one),
                    Some(place) => {
                        let text = self.spellings.get(place as u32);
                        let mark = text.chars().find(|mark| !mark.is_ascii_digit()).unwrap_or('/');
                        let [day, month] = ["%d/%m/%Y", "%m/%d/%Y"]
                            .map(|form| form.replace('/', &mark.to_string()));
                        let cause = format!(
                            "is ambiguous: the day or the month may come first; give \
                             --time-format {day} or --time-format {month}"
                        );
                        Err(self.fault(place as u32, &cause))
                    }
                }
            }
            [Err(one), Err(other)] => {
                let early = one.min(other);
                let late = one.max(other);
                let text = self.spellings.get(late);
                let cause = if read(text, DAY_FIRST).or(read(text, MONTH_FIRST)).is_some() {
                    format!(
                        "has day and month the other way round from line {}",
                        self.lines[early as usize]
                    )
                } else {
                    "is neither a number nor a date with a four-digit year; --time-format can say \
                     how to read it"
                        .to_owned()
                };
                Err(self.fault(late, &cause))
            }
        }
    }
}

/// A date in one of the `forms`, perhaps with a time of day and a zone after it.
fn by_forms(text: &str, forms: &[&str]) -> Option<Date> {
    forms.iter().find_map(|form| {
        let (read, length) = BrokenDownTime::parse_prefix(form, text).ok()?;
        // %Y also takes the 03 of 03/04/05.
        with_clock(read.to_date().ok().filter(|date| date.year() >= 1000)?, text.get(length..)?)
    })
}

/// A format that ends with the date may be followed by a time of day in any usual form.
fn by_format(text: &str, format: &str) -> Option<Date> {
    let (mut read, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
    // A format such as %Y-%m or %H:%M leaves out what is the same in all rows.
    if read.to_date().is_err() && read.to_timestamp().is_err() {
        read.set_year(read.year().or(Some(2000))).ok()?;
        if read.iso_week().or(read.monday_based_week()).or(read.sunday_based_week()).is_some() {
            read.set_weekday(read.weekday().or(Some(civil::Weekday::Wednesday)));
        } else if read.day_of_year().is_none() && read.weekday().is_none() {
            read.set_month(read.month().or(Some(1))).ok()?;
            read.set_day(read.day().or(Some(1))).ok()?;
        }
    }
    if length < text.len() {
        return with_clock(
            read.to_date().ok().filter(|_| read.hour().is_none())?,
            text.get(length..)?,
        );
    }
    match read.to_timestamp() {
        Ok(instant) => Some(at(instant, true, Zone::Offset)),
        Err(_) => Some(at(
            Offset::UTC.to_timestamp(read.to_datetime().ok()?).ok()?,
            read.hour().is_some(),
            Zone::None,
        )),
    }
}

fn with_clock(date: civil::Date, rest: &str) -> Option<Date> {
    let rest = &rest.to_ascii_uppercase().replace("A.M.", "AM").replace("P.M.", "PM");
    let clock = rest.trim_start_matches([' ', ',', 'T', ':', '_']);
    let read_clock = |form: &&str| {
        let (read, length) =
            BrokenDownTime::parse_prefix(form, clock).ok().filter(|_| clock.len() < rest.len())?;
        Some((read.to_time().ok()?, clock.get(length..)?.trim()))
    };
    let (time, zone) = if rest.is_empty() {
        (civil::Time::midnight(), "")
    } else {
        CLOCKS.iter().find_map(read_clock)?
    };
    let (offset, zone) = match zone {
        "" => (Offset::UTC, Zone::None),
        "Z" | "UTC" | "GMT" => (Offset::UTC, Zone::Offset),
        _ if is_zone_name(zone) => (Offset::UTC, Zone::Named(zone.to_owned())),
        _ => (
            OFFSETS.iter().find_map(|form| BrokenDownTime::parse(form, zone).ok()?.offset())?,
            Zone::Offset,
        ),
    };
    Some(at(offset.to_timestamp(date.to_datetime(time)).ok()?, !rest.is_empty(), zone))
}

fn at(instant: Timestamp, has_clock: bool, zone: Zone) -> Date {
    Date { time: Time::whole(instant.as_nanosecond()), has_clock, zone }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cells: &[&str], format: Option<&str>) -> Result<Vec<f64>, String> {
        let mut column = TimeColumn::new(Path::new("log"), format);
        cells.iter().zip(1..).for_each(|(cell, line)| column.push(cell, cell.parse().ok(), line));
        let times = column.resolve(&Notes::default()).map_err(|error| error.to_string())?;
        Ok(Time::as_numbers(&times))
    }

    #[test]
    fn times_keep_their_order() {
        let columns: [&[&str]; 7] = [
            &["-2.5", "-1", "0", "1e-300", "2", "10", "1700000000000000000", "1700000000000000001"],
            &[
                "1999-12-31",
                "2000-1-2",
                "2000-01-02 09:30",
                "2000-01-02T09:30:00.000000001",
                "2000/01/03",
            ],
            &[
                "2000-01-02T09:00:00+02:00",
                "2000-01-02T08:00:00Z",
                "2000-01-02 04:00 -0500",
                "2000-01-02 11:00:00+01",
            ],
            &["02/01/2000", "13/01/2000", "01/02/2000"],
            &[
                "1/2/2000 12:10 AM",
                "1/2/2000 11:00 AM",
                "1/2/2000 12:05:00 PM",
                "1/2/2000 1:00 P.M.",
                "1/13/2000",
            ],
            &["2 Jan 2000", "Jan 3, 2000", "04-Jan-2000", "January 5, 2000", "1 February 2000"],
            &["01.01.2000", "02.02.2000"],
        ];
        for cells in columns {
            assert!(read(cells, None).unwrap().is_sorted_by(|a, b| a < b), "{cells:?}");
        }
        assert_eq!(read(&["-0", "3"], None), read(&["0.0", "3.0"], None));
    }

    #[test]
    fn a_format_settles_what_is_ambiguous() {
        let cells = ["01/02/2000", "02/01/2000 08:00"];
        assert!(read(&cells, Some("%m/%d/%Y")).unwrap().is_sorted());
        assert!(!read(&cells, Some("%d/%m/%Y")).unwrap().is_sorted());
        for (cells, format) in
            [(["2024-W01", "2024-W02"], "%Y-W%W"), (["31 10:00", "32 09:00"], "%j %H:%M")]
        {
            assert!(read(&cells, Some(format)).unwrap().is_sorted_by(|a, b| a < b), "{format}");
        }
        assert!(read(&["311299", "010100"], Some("%d%m%y")).unwrap().is_sorted());
    }

    #[test]
    fn doubtful_columns_are_refused_by_line() {
        let cases: [(&[&str], &str); 7] = [
            (&["01/01/2000", "01/02/2000"], "line 2: the time '01/02/2000' is ambiguous"),
            (
                &["13/01/2000", "01/13/2000"],
                "line 2: the time '01/13/2000' has day and month the other way round",
            ),
            (&["13/01/2000", "30/02/2000"], "line 2: the time '30/02/2000' is neither"),
            (&["03/04/05"], "line 1: the time '03/04/05' is neither"),
            (&["2000-01-0210:00"], "is neither"),
            (
                &["5", "2000-01-01"],
                "line 2: the time '2000-01-01' is a date, but the time on line 1 is a number",
            ),
            (&["2000-01-01 10:00", "2000-01-01 10:00Z"], "only one of them has a time zone"),
        ];
        for (cells, message) in cases {
            let error = read(cells, None).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
