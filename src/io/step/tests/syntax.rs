use super::{File, open, wrapped};
use crate::ErrorKind;

fn index(records: &str) -> File<'static> {
    File::index(wrapped(records).into()).unwrap()
}

#[test]
fn values_are_found_among_comments_strings_and_line_breaks() {
    let file = index(
        "#90 = THING ( 'a,#1);(' /* it's, ) */ , #7 /* x */,\r\n( 1. , -1.E-07, LENGTH_MEASURE( 25.4 ), 12\n34.5 ), (), \
         .F. , $, * ) ;\n/* #7=GONE(); */ #7=other(.u.);",
    );
    let [name, other, numbers, empty, flag, unset, derived, absent] = file.get(90).unwrap().attributes();
    assert_eq!(name.string(), "a,#1);(");
    assert_eq!(other.record().unwrap().kind(), "OTHER");
    assert_eq!(numbers.list().map(|number| number.real().unwrap()).collect::<Vec<_>>(), [1.0, -1e-7, 25.4, 1234.5]);
    assert_eq!(empty.list().count(), 0);
    assert!(!flag.flag() && other.record().unwrap().attributes::<1>()[0].flag());
    assert!(!unset.is_set() && !derived.is_set() && !absent.is_set());
}

#[test]
fn an_entitys_own_attributes_are_found_in_simple_and_complex_records() {
    let file = index("#1=(Z(9) A('') /* B(0) */ B(1,2));#2=B('',1,2);");
    assert_eq!(file.get(1).unwrap().kinds().collect::<Vec<_>>(), ["Z", "A", "B"]);
    for record in file.records() {
        assert_eq!(record.own("B", 1).map(|value| value.integer().unwrap()), [1, 2]);
    }
}

#[test]
fn strings_are_unescaped() {
    let cases = [
        ("it''s", "it's"),
        ("it's", "it's"),
        ("a'',b''", "a',b'"),
        ("", ""),
        ("two\r\nlines", "twolines"),
        (r"caf\X\E9 \S\i", "café é"),
        (r"\X2\011BD83DDE00\X0\!", "ě😀!"),
        (r"\X4\0001F600\X0\", "😀"),
        (r"C:\dir\\a\X2\1", r"C:\dir\a\X2\1"),
    ];
    for (written, meant) in cases {
        let file = index(&format!("#1=A('{written}',2);"));
        let [string, after] = file.get(1).unwrap().attributes();
        assert_eq!((&*string.string(), after.integer()), (meant, Ok(2)));
    }
}

#[test]
fn broken_syntax_names_its_line() {
    let cases = [
        ("#1=A();\n#2=B((1,2);\n#3=C();", "a.step:6: #2: expected `)`, and found `;`"),
        ("#1=A()\n#2=B();", "a.step:5: #1: expected `;`, and found `#2=B();`"),
        ("#1=A();\n\n#2 B();", "a.step:7: #2: expected `=`, and found `B();`"),
        ("#1=A();\n#x=B();", "a.step:6: a # must be followed by a record's number"),
        ("#1=A();\n}\n", "a.step:6: expected a record, and found `}`"),
        ("#1=A('never closed);", "a.step:5: #1: the file is cut short: it ends where `)` should be"),
    ];
    for (records, message) in cases {
        let error = open(wrapped(records)).unwrap_err();
        assert_eq!((&*error.to_string(), error.kind()), (message, ErrorKind::Malformed));
    }
    assert!(open("v 0 0 0\n").unwrap_err().to_string().starts_with("a.step:1: this is not a STEP file"));
}

#[test]
fn later_editions_sections_and_a_missing_last_line_are_accepted() {
    let text = "\u{feff}/* */ISO-10303-21;HEADER;ENDSEC;ANCHOR;<a>=#1;ENDSEC;DATA('x',('S'));#1=A();ENDSEC;DATA;#2=B();ENDSEC;";
    assert_eq!(File::index(text.into()).unwrap().records().count(), 2);
}
