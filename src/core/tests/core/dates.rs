use standoff_core::dates::{DateOrder, parse_date};

#[test]
fn common_spellings_are_one_moment() {
    let spellings = [
        "2027-04-13T14:30:00Z",
        "2027-04-13 14:30",
        "2027/04/13 14:30:00 UTC",
        "2027-04-13T16:30+02:00",
        "13.04.2027 14:30",
        "13/04/2027 14:30",
        "4/13/2027 2:30 PM",
        "4/13/27 9:30 am -0500",
        "13-Apr-2027 14:30",
        "Tuesday, April 13th, 2027 at 2:30 p.m.",
        "20270413 14:30Z",
    ];
    for text in spellings {
        assert_eq!(
            parse_date(text, None).map(|moment| moment.to_string()).as_deref(),
            Ok("2027-04-13T14:30:00Z"),
            "{text}"
        );
    }
}

#[test]
fn a_date_that_reads_two_ways_needs_its_order() {
    assert!(parse_date("03/04/2027", None).unwrap_err().message.contains("ambiguous"));
    assert_eq!(
        parse_date("03/04/2027", Some(DateOrder::MonthFirst)),
        parse_date("2027-03-04", None)
    );
    for text in ["2027-02-30", "2027-04-13 25:00", "2027-04-13 14:30 EST", "13:00 pm", "soon", ""] {
        assert!(parse_date(text, None).is_err(), "{text}");
    }
}
