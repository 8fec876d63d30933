use jiff::Timestamp;
use proptest::prelude::*;
use standoff_core::files::InputFile;
use standoff_core::geo::Longitude;
use standoff_core::table::{Column, DecimalMark, Mapping, Table};
use standoff_core::units::{DEGREE, KM, Length};
use standoff_core::{All, Result};

use crate::{assert_close, seeded};

const NAME: Column<String> = Column::new("name", "");
const RANGE: Column<Length> = Column::new("down_range", "");
const PEOPLE: Column<f64> = Column::new("people", "").not_negative();

fn table(bytes: impl AsRef<[u8]>) -> Result<Table> {
    Table::read(
        &InputFile::new("t.csv", bytes.as_ref()),
        Mapping::expecting(&[NAME.spec(), RANGE.spec(), PEOPLE.spec()]),
    )
}

fn places(bytes: impl AsRef<[u8]>) -> Result<(Vec<String>, Vec<Length>, Vec<f64>)> {
    let table = table(bytes)?;
    (table.column(&NAME), table.column(&RANGE), table.column(&PEOPLE)).all()
}

const CLEAN: &str = "name,down_range [km],people\nCafé,-1.5,6\nTown,40.25,15000\n";

#[test]
fn a_file_as_people_save_it_gives_the_clean_files_values() {
    let clean = (
        vec!["Café".to_owned(), "Town".to_owned()],
        vec![-1.5 * KM, 40.25 * KM],
        vec![6.0, 15000.0],
    );
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let encoded = [
        utf16(u16::to_le_bytes, &format!("\u{feff}{CLEAN}")),
        utf16(u16::to_be_bytes, &format!("\u{feff}{CLEAN}")),
        utf16(u16::to_le_bytes, CLEAN),
        CLEAN.chars().map(|c| c as u8).collect(),
    ];
    let texts = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ";").replace('.', ","),
        format!("sep=;\n{}", CLEAN.replace(',', ";").replace('.', ",").replace("15000", "15.000")),
        CLEAN.replace("name,down_range [km],people", " NAME , Down Range (KM) ,People,"),
        CLEAN.replace("name,down_range [km],people", "# name,down_range [km],people"),
        CLEAN.replace(" [km],people", ",people\n-,km,"),
        CLEAN.replace(" [km],people", ",people\n,[km],persons"),
        CLEAN.replace(" [km]", "").replace("-1.5", "-1500 m").replace("40.25", "40.25 km"),
        format!(
            "Places near the pad, 2027,,\n\n# surveyed, twice\n{},,\n\n",
            CLEAN.replace("\nTown", "\n\n# big\nTown")
        ),
        CLEAN.replace("15000", "\"15,000\""),
        CLEAN.replace("15000", "15\u{202f}000").replace("-1.5", "−1.5"),
        CLEAN.replace("Town,40.25,", "\"Town\", \"40.25\", "),
        CLEAN.replace("down_range [km]", "\"down_range\n[km]\""),
        format!("```csv\n{CLEAN}```\n"),
    ];
    for bytes in encoded.into_iter().chain(texts.map(String::into_bytes)) {
        assert_eq!(places(&bytes), Ok(clean.clone()), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn what_is_doubtful_is_an_error_at_its_line() {
    let cases = [
        (CLEAN.replace(",6", ","), "t.csv:2: column `people`: a value is missing"),
        (CLEAN.replace(",6", ",n/a"), "a value is missing"),
        (CLEAN.replace(",6", ",NaN"), "t.csv:2"),
        (CLEAN.replace(",6", ",1e999"), "not a finite number"),
        (CLEAN.replace(",6", ",-6"), "zero or more"),
        (CLEAN.replace(",6", ",six"), "`six` is not a number"),
        (CLEAN.replace("15000", "15,000"), "t.csv:3: 4 values under 3 headings"),
        (CLEAN.replace(" [km]", ""), "has no unit"),
        (CLEAN.replace("[km]", "[kg]"), "expected a length, found a mass"),
        (CLEAN.replace("people", "peeple"), "did you mean `peeple`"),
        (CLEAN.replace("name,", "people,"), "two columns are called `people`"),
        ("name,down_range [km],people\nTown,4,\"1,250\"\n".to_owned(), "`1,250` is ambiguous"),
        ("name;down_range [km];people\nTown;1.250;7\n".to_owned(), "`1.250` is ambiguous"),
        ("name;down_range [km];people\nA;1.5;7\nB;2,5;1,250\n".to_owned(), "`1,250` is ambiguous"),
        ("name,down_range [km],people\n".to_owned(), "no rows"),
        (String::new(), "empty"),
        (
            "people,name,down_range [km]\n1,A,2\n#DIV/0!,B,#REF!\n".to_owned(),
            "`#DIV/0!` is not a number",
        ),
        (
            format!("name,down_range [km]\nCamp,1\n{CLEAN}"),
            "t.csv:2: this row stands above the headings",
        ),
        (CLEAN.replace(",people", ",people\n,km,dozens"), "unknown unit `dozens`"),
        (
            CLEAN.replace("people", "people,note").trim_end().to_owned(),
            "t.csv:3: the last row is cut short",
        ),
        ("PK\x03\x04".to_owned(), "not a text file"),
    ];
    for (text, message) in cases {
        let error = places(&text).expect_err(&text).to_string();
        assert!(error.contains(message), "{text}\n{error}");
    }
}

#[test]
fn no_row_of_people_is_lost_in_silence() {
    let odd = "name,down_range [km],people\n#2 gate,1,1\n\"Open quote,2,2\n6\" gun,3,3\n\"Farm\",4,4\nm,5,5\n";
    assert_eq!(places(odd).unwrap().2, [1.0, 2.0, 3.0, 4.0, 5.0]);
    let hashed = "name,down_range [km],people,note\n#2 gate,1.5,\"1,250\",\n#3 gate,2,7\n";
    assert_eq!(places(hashed).unwrap().2, [1250.0, 7.0]);
    assert!(
        table("name,down_range [km],people_2020\nA,1,2\n").unwrap().remarks()[0]
            .contains("`people_2020` is not read")
    );
    let commented = table(CLEAN.replace("Town", "# Town")).unwrap();
    assert!(commented.row_count() == 1 && commented.remarks()[0].contains("from line 3"));
    // A first row whose people are missing is not a row of units because its name is one.
    assert!(places("name,down_range [km],people\nMile,,\nTown,4,5\n").is_err());
}

#[test]
fn the_study_can_settle_the_decimal_mark() {
    let file = InputFile::new("t.csv", "name;people\nTown;1,250\n");
    for (mark, people) in [(DecimalMark::Point, 1250.0), (DecimalMark::Comma, 1.25)] {
        assert_eq!(
            Table::read(&file, Mapping::default().with_decimal_mark(mark)).unwrap().column(&PEOPLE),
            Ok(vec![people])
        );
    }
}

#[test]
fn coordinates_and_dates_are_read_by_their_column() {
    let east = Column::<Longitude>::new("lon", "");
    let time = Column::<Timestamp>::new("time", "");
    let read =
        table("lon;time\n-80,58;03/04/2027\n80°34'48\"W;13/04/2027\n80,58 W;2027-04-14\n").unwrap();
    read.column(&east)
        .unwrap()
        .iter()
        .for_each(|longitude| assert_close(longitude.0.to(DEGREE), -80.58, 1e-12));
    assert_eq!(read.column(&time).unwrap()[0].to_string(), "2027-04-03T00:00:00Z");
    assert!(
        table("lon,time\n1,03/04/2027\n")
            .unwrap()
            .column(&time)
            .unwrap_err()
            .to_string()
            .contains("ambiguous")
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_bytes_give_a_panic_or_a_value_that_is_not_finite(rows in "([-0-9a-e,;\t\"#é. ()\\[\\]]{0,14}\n){0,5}") {
        let finite = |(_, ranges, people): (_, Vec<Length>, Vec<f64>)| ranges.iter().map(|r| r.si()).chain(people).all(f64::is_finite);
        let read = [places(&rows), places(format!("name,down_range [km],people\n{rows}"))];
        prop_assert!(read.into_iter().flatten().all(finite));
    }
}
