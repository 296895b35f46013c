//! Programs as people save them, and as they spread them over files.

use crate::support::{Sandbox, in_main};

const PROGRAM: &str = "class Café {\n    rep Object sugar = new rep Object();\n}\nclass Main {\n    static void main() {\n        \
                       System.out.println(\"crème\");\n        Object taken = new Café().sugar;\n    }\n}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let result = |bytes: &[u8]| {
        let ran = Sandbox::with(bytes).run("run a.java --format json");
        let report = ran.json();
        (ran.status, report["output"].clone(), report["violations"].clone(), report["diagnostics"][0]["line"].clone())
    };
    let clean = result(PROGRAM.as_bytes());
    assert_eq!((clean.0, clean.1.as_str(), clean.3.as_u64()), (3, Some("crème\n"), Some(7)));
    let marked = format!("\u{feff}{PROGRAM}");
    let variants = [
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(PROGRAM, u16::to_le_bytes)),
        ("a byte-order mark", marked.into()),
        ("Windows-1252", PROGRAM.chars().map(|character| character as u8).collect()),
        ("a stray byte", [PROGRAM.as_bytes(), b"// \xa9"].concat()),
        ("CRLF", PROGRAM.replace('\n', "\r\n").into()),
        ("CR", PROGRAM.replace('\n', "\r").into()),
        ("tabs", PROGRAM.replace("    ", "\t").into()),
        ("no final newline", PROGRAM.trim_end().into()),
        ("no-break spaces", PROGRAM.replace(' ', "\u{a0}").into()),
        ("zero-width spaces", PROGRAM.replace(' ', " \u{200b}").replace('(', "\u{200b}(").into()),
        ("escapes", PROGRAM.replace('é', "\\u00e9").replace("class", "\\u0063lass").replace(';', "\\uu003b").into()),
    ];
    for (name, bytes) in variants {
        assert_eq!(result(&bytes), clean, "{name}");
    }
}

#[test]
fn columns_count_characters() {
    let sandbox = Sandbox::with(in_main("\tString 名前 = \"\\u0041\"; int n = lost;"));
    assert_eq!(sandbox.run("check a.java --format json").json()["diagnostics"][0]["column"], 32);
    sandbox.run("check a.java").says(2, "a.java:3:32");
}

#[test]
fn what_is_no_program_is_refused_with_its_name() {
    let sandbox = Sandbox::with([0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 0x3d, 0, 0, 0, 1, 7, 7, 7, 7, 7, 7]);
    sandbox.run("check a.java").says(2, "a.java is no text file");
    sandbox.run("check b.java").says(2, "b.java can't be read: no such file");
    sandbox.write("empty/notes.txt", "");
    sandbox.run("check empty").says(2, "there is no .java file in empty");
    sandbox.run("run b.ron").says(2, "aliascope replay b.ron");
    sandbox.run("chekc a.java").says(2, "did you mean `check`?");
    assert_eq!(sandbox.run("check b.java --format json").json()["diagnostics"][0]["code"], "load");
}

#[test]
fn a_program_may_be_a_folder_of_packages() {
    let sandbox = Sandbox::with("");
    sandbox.write("src/shop/Till.java", "package shop; public class Till { public static int total() { return 7; } }");
    sandbox.write(
        "src/App.java",
        "import shop.Till; class App { static void main(String[] a) { System.out.print(Till.total() + a[0]); } }",
    );
    sandbox.write("other.txt", "class Other { static void main() { System.out.print(\"other\"); } }");
    assert_eq!(sandbox.run("run src src/App.java -- --x").out, "7--x");
    sandbox.run("run src other.txt").says(2, "choose one with `--main`");
    assert_eq!(sandbox.run("run src other.txt --main Other").out, "other");
}

#[test]
fn opaque_classes_are_checked_but_not_run() {
    let sandbox =
        Sandbox::with(format!("import java.util.ArrayList;\n{}", in_main("new ArrayList<String>().add(\"x\");")));
    sandbox.run("check a.java").says(0, "warning[name.opaque]");
    sandbox.run("run a.java").says(2, "at Main.main (a.java:4)");
    Sandbox::with(in_main("java.util.Arrays.sort(args);")).run("check a.java").says(0, "`Arrays.sort` is neither");
}
