//! A generated program as a tree of lines, which can be repaired, mutated and shrunk without parsing it.

/// An annotation that a mutation may change stands between these, which are left out of the text.
pub const OPEN: char = '«';
pub const CLOSE: char = '»';

#[derive(Clone, Debug, Default)]
pub struct Line {
    /// Ways to write it, most daring first. Each leaves the program valid Java.
    pub choices: Vec<String>,
    pub chosen: usize,
    /// On a method's or constructor's header, its effect clause.
    pub clause: Option<String>,
    /// What stands between its braces, if it has any.
    pub body: Option<Vec<Line>>,
    pub is_statement: bool,
}

/// The way to a line: its index among its siblings at each level.
pub type Address = Vec<usize>;

#[derive(Clone, Debug)]
pub struct Outline(pub Vec<Line>);

pub fn mutable(word: &str) -> String {
    format!("{OPEN}{word}{CLOSE}")
}

impl Line {
    pub fn declaration(text: impl Into<String>) -> Self {
        Self { choices: vec![text.into()], ..Self::default() }
    }

    pub fn statement(choices: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { choices: choices.into_iter().map(Into::into).collect(), is_statement: true, ..Self::default() }
    }

    pub fn around(self, body: Vec<Line>) -> Self {
        Self { body: Some(body), ..self }
    }

    pub fn text(&mut self) -> &mut String {
        &mut self.choices[self.chosen]
    }
}

impl Outline {
    /// The source, and the address of each of its lines. A closing brace has its header's.
    pub fn render(&self) -> (String, Vec<Address>) {
        let mut rendered = Default::default();
        render(&self.0, &mut Vec::new(), &mut rendered);
        rendered
    }

    pub fn line(&mut self, address: &[usize]) -> &mut Line {
        &mut self.siblings(address)[address[address.len() - 1]]
    }

    /// The list that a line is in.
    pub fn siblings(&mut self, address: &[usize]) -> &mut Vec<Line> {
        address[..address.len() - 1].iter().fold(&mut self.0, |lines, &index| lines[index].body.get_or_insert_default())
    }
}

fn render(lines: &[Line], address: &mut Address, rendered: &mut (String, Vec<Address>)) {
    for (index, line) in lines.iter().enumerate().filter(|(_, line)| !line.choices[line.chosen].is_empty()) {
        address.push(index);
        let clause = line.clause.as_deref().filter(|clause| !clause.is_empty());
        let ending = if line.body.is_some() { " {" } else { line.clause.as_ref().map_or("", |_| ";") };
        let parts =
            [line.choices[line.chosen].as_str(), clause.map_or("", |_| " "), clause.unwrap_or_default(), ending];
        write(&parts, address, rendered);
        if let Some(body) = &line.body {
            render(body, address, rendered);
            write(&["}"], address, rendered);
        }
        address.pop();
    }
}

fn write(parts: &[&str], address: &Address, (text, addresses): &mut (String, Vec<Address>)) {
    text.extend(std::iter::repeat_n("    ", address.len() - 1));
    text.extend(parts.iter().flat_map(|part| part.split([OPEN, CLOSE])));
    text.push('\n');
    addresses.push(address.clone());
}
