use super::*;

fn parsed(text: &str) -> Result<tree::Unit, Vec<Diagnostic>> {
    parse(FileId(0), &SourceFile::new("a.java", text))
}

/// Each error or warning as `line: message (hints)`.
fn complaints(text: &str) -> String {
    let source = SourceFile::new("a.java", text);
    let told = |found: &Diagnostic| {
        format!("{}: {} ({})", source.line_of(found.span.start), found.message, found.hints.join("; "))
    };
    parsed(text).map_or_else(|errors| errors, |unit| unit.warnings).iter().map(told).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let said = complaints(text);
    assert!(said.contains(expected) && said.lines().count() == expected.lines().count(), "{text}\ngives\n{said}");
}

fn in_method(statements: &str) -> String {
    format!("class A {{ void m() {{ {statements} }} }}")
}

fn erased(text: &str) -> String {
    let mut erasures = parsed(text).unwrap().erasures;
    erasures.sort_by_key(|erasure| erasure.span);
    erase(text, &erasures)
}

#[test]
fn features_outside_the_subset_are_named() {
    for (statements, feature) in [
        ("Runnable r = () -> { };", "lambdas"),
        ("switch (n) { case 1 -> f(x -> x); }", "lambdas"),
        ("f(String::valueOf);", "method references"),
        ("int n = switch (k) { case 1 -> 2; default -> 3; };", "switch expressions"),
        ("try (Reader r = open()) { }", "try-with-resources"),
        ("String s = \"\"\"\n it's\"\"\";", "text blocks"),
        ("synchronized (this) { }", "threads"),
        ("if (o instanceof String s && s.isEmpty()) { }", "patterns"),
        ("switch (o) { case String s -> f(); }", "patterns"),
        ("Object o = new Object() { char c = '}'; };", "anonymous classes"),
        ("class Local { }", "local classes"),
        ("Object o = A.class;", "class literals"),
        ("Object o = A.this;", "inner classes"),
    ] {
        check(&in_method(statements), &format!("1: {feature} "));
    }
    check("enum Suit { HEARTS }", "1: enums aren't supported");
    check("record Point(int x) { }", "1: records aren't supported");
    check("class A { void m(int... all) { } }", "1: varargs aren't supported");
    check("class A {\n class Node { } }", "2: inner classes aren't supported: make `Node` static");
}

#[test]
fn slips_are_told_where_they_were_made() {
    check("class A {\n int x\n int y = 1\n}", "2: a `;` is missing after this ()\n3: a `;` is missing");
    check(&in_method("return 1"), "1: a `;` is missing");
    check(
        "class A {\n  void m() {\n    if (true) {\n      m();\n  }\n  void n() { }\n}",
        "3: this `{` is never closed",
    );
    check("class A {\n  void m() {\n  }\n", "1: this `{` is never closed");
    check("class A { }\n}", "2: this `}` closes nothing");
    check("class Pile {\n Piel() { } }", "2: `Piel` has no result type, and isn't named like its class `Pile`");
    check(&in_method("f(“hello”);"), "1: `“` is a curly quote");
    check(&in_method("f(\"hello);"), "1: this string is never closed");
    check(&in_method("f(1, 2;"), "1: expected `)`, but found `;`");
    check(&in_method("int n = ;"), "1: expected an expression, but found `;`");
    check(&in_method("n + 1;"), "1: this is no statement");
    check(&in_method("int n = 2147483648;"), "1: this number is too large");
    check("class A { int class; }", "1: `class` is a keyword");
    check("class A { uniqe A next; }", "is `uniqe` meant to be `unique`?");
    check("class A { @Uniqe A next; }", "did you mean `@Unique`?");
}

#[test]
fn the_papers_words_are_names_too() {
    let text = "class shared { shared rep, in; region unique; shared owned(shared peer, int reads) {
        shared readonly = (shared) peer; shared[] writes = {rep}; rep = in; unique.region = reads < 1 ? null : unique;
        for (shared functional : writes) if (rep instanceof shared) return functional; return (readonly); } }
        class region { region region; }";
    assert_eq!(parsed(text).unwrap().signs, []);
}

#[test]
fn erasure_keeps_lines_and_comments() {
    let annotated = "import marks.Unique;
class A {
    public region R; // stays
    unshared A next in R {Instance in R};
    @Unique A take(owned A this, unique A other)
        reads R /* why */
        writes nothing { return new rep A(); }
    @Override <I extends Mutable>? public Object[]<this> make() { return new B<this>; }
}";
    let plain = "
class A {
    // stays
    A next;
    A take(A other)
        /* why */
{ return new A(); }
    @Override public Object[] make() { return new B<this>(); }
}";
    assert_eq!(erased(annotated), plain);
}

#[test]
fn nesting_takes_linear_time_even_when_it_fails() {
    for (open, close) in [("(", ")"), ("f(", ")"), ("new A[", "]"), ("(A<B>) (", ")"), ("a ? b : (", ")")] {
        check(&in_method(&format!("x = {}*{};", open.repeat(40), close.repeat(40))), "expected an expression");
    }
}
