use std::io::Write;

use semipath::io::{DecimalMark, Header, Reader, Setting};

use crate::{assert_refusals, file, read, read_with};

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for content in [
        "from,to,weight\na,b,1.5\nb,c,2\n",
        "a,b,1.5\nb,c,2",
        "a b 1.5\nb  c\t2 # slow\n",
        "a b 1,5\nb c 2,0\n",
        "a -> b 1.5\nb -> c 2\n",
        "a\tb\t1,5\r\nb\tc\t2\r\n",
        "a|b|15e-1\rb|c|2\r",
        "\u{feff}SOURCE;Target;Cost (km)\na;b;1,50\nb;c;2,00\n",
        "sep=;\nTail;Head;Weight\na;b;1,5\nb;c;2\n",
        "Roads, as of May;;\n;;\nfrom;to;weight\n\na;b;1,5\n;;\nb;c;2\n\u{1a}",
        "Roads\na,b,1.5\nb,c,2\n",
        "\"from\",\"to\",\"weight\"\n\"a\",\"b\",\"1,5\"\n\"b\",\"c\",\"2\"\n",
        " from , to , weight \n a , \"b\" , 150% \n b , c , +2 \n",
        "# Roads, from a to c\n% more\na,b,1.5\n// and more\nb,c,2\n",
        "# FromNodeId\tToNodeId\tWeight\na\tb\t1.5\nb\tc\t2\n",
        "id,Weight,note,To,From\n1,1.5,\"x,\ny\",b,a\nid,Weight,note,To,From\n2,2,,c,b\n",
        ",from,to,weight,\n0,a,b,3/2,\n1,b,c,2,\n",
        "Stadt;Ziel;km\na;b;1,5\nb;c;2\n",
    ] {
        assert_eq!(read(content), "a>b:1.5 b>c:2", "{content:?}");
    }
}

#[test]
fn encodings_and_gzip_are_seen_through() {
    let (text, expected) = ("from,to\r\nМосква,Санкт-Петербург\r\n", "Москва>Санкт-Петербург");
    let utf_16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&utf_16(&format!("\u{feff}{text}"), u16::to_be_bytes)).unwrap();
    let code_page = encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    for bytes in [
        utf_16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf_16(text, u16::to_le_bytes),
        gzip.finish().unwrap(),
        code_page.clone(),
    ] {
        assert_eq!(read(bytes), expected);
    }
    assert!(
        read(["Köln,Zürich\nZürich,".as_bytes(), b"\xeb"].concat())
            .starts_with("f:2: the text is not valid UTF-8")
    );
    assert_eq!(read(b"from;to\nK\xf6ln;Z\xfcrich\n"), "Köln>Zürich");
    assert!(
        Reader::new().read_bytes("f", &code_page).unwrap().doubts()[0].settings
            == [Setting::Encoding]
    );
    assert_eq!(read_with(&Reader::new().encoding("iso-8859-7"), b"\xe1,\xe2"), "α>β");
    assert_eq!(
        read_with(&Reader::new().encoding("utf-8"), b"a,b\n\xe1,c"),
        "f:2: the text is not valid UTF-8 [Encoding]"
    );
}

#[test]
fn names_are_not_mistaken_for_headers_or_comments() {
    assert_eq!(read("start,middle\nstart,end\nmiddle,end\n"), "start>middle start>end middle>end");
    assert_eq!(read("from,to\n#a,b\n"), "#a>b");
    assert_eq!(read("from,to\na,b\n#a,c\n"), "a>b");
    assert_eq!(read("source,target,3\na,b,4\n"), "source>target:3 a>b:4");
    assert_eq!(read("from,to\n#a,#b\n#b,c\n# note\n"), "#a>#b #b>c");
    assert_eq!(
        read("New York,Los Angeles\nLos Angeles,San José\n"),
        "New York>Los Angeles Los Angeles>San José"
    );
    assert_eq!(read("u v\n1 2\n2 3\n"), "1>2 2>3");
    assert_eq!(read("1 2\n2 3\n"), "1>2 2>3");
    assert!(file("Bonn,Essen\nESSEN,Bonn\n").warnings()[0].contains("different vertices"));
    assert_eq!(file("a,b,x\nb,c,y\n").edge_text("label", 1), Some("y"));
}

#[test]
fn an_ambiguous_table_names_the_option_that_settles_it() {
    let cases = [
        (
            "from;to;weight\na;b;1.234\n",
            "f:2:",
            "Decimal",
            Reader::new().decimal(DecimalMark::Comma),
            "a>b:1234",
        ),
        (
            "a\tb\t1,234\n",
            "f:1:",
            "Decimal",
            Reader::new().decimal(DecimalMark::Comma),
            "a>b:1.234",
        ),
        (
            "boss,worker\na,b\nb,c\n",
            "f:1:",
            "Header",
            Reader::new().header(Header::Absent),
            "boss>worker a>b b>c",
        ),
        (
            "start,end\nstart,mid\n",
            "f:1:",
            "Header",
            Reader::new().header(Header::Absent),
            "start>end start>mid",
        ),
        ("n,x,y,weight\n1,a,b,2\n", "f:1:", "Columns", Reader::new().columns("x", "y"), "a>b:2"),
    ];
    for (content, start, option, reader, settled) in cases {
        assert_refusals(&[(content, start, option)]);
        assert_eq!(read_with(&reader, content), settled);
    }
    assert_refusals(&[
        ("from,to,time,cost\na,b,1,2\n", "f:", "Weight"),
        ("a b 1 2\n", "f:", "Weight"),
    ]);
    assert_eq!(read("from;to;weight\na;b;1.234\nb;c;2.000,5\n"), "a>b:1234 b>c:2000.5");
}

#[test]
fn a_bad_table_gets_its_line_and_cause() {
    assert_refusals(&[
        ("from,to,weight\na,b,1\n\nb,c,\n", "f:4:", "no value for \"weight\""),
        ("from,to,weight\na,b,\n", "f:2:", "Weight"),
        ("a b 1\na c\n", "f:2:", "2 cells, and the one on line 1 has 3"),
        ("a,b,1\nb,c,ten\n", "f:2:", "\"ten\" is not a number"),
        ("a,b,NaN\na,b,2\n", "f:1:", "\"NaN\" is not a number"),
        ("a,b,1\nb,c,99999999999999999999\n", "f:2:", "64 bits"),
        ("from,to,weight\na,b,1,5\n", "f:2:", "4 cells"),
        ("from;to;weight\na;b;1,5\nb;c;2.5\n", "f:3:", "decimal mark"),
        ("from,to\na,b\nc\n", "f:3:", "two ends"),
        ("from,to,label\na,b,\"x\nb,c,y\n", "f:2:", "never closed"),
        ("from,to,cost,Cost\na,b,1,2\n", "f:1:", "two columns"),
        ("from,to\n\"a\nb c\",d\n", "f:2:", "several lines"),
        ("to,weight,label\na,1,x\n", "f:1:", "Columns"),
        (" \n", "f:", "empty"),
        ("PK\u{3}\u{4}", "f:", "save the sheet as CSV"),
    ]);
}

#[test]
fn an_unknown_vertex_gets_the_nearest_names() {
    let error =
        file("Berlin,Bern\nBern,Paris\nParis,Lyon\nLyon,Marseille\n").vertex("berln").unwrap_err();
    assert!(error.cause().contains(r#"nearest names are "Bern", "Berlin""#), "{error}");
}
