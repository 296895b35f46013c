//! `explain`.

use serde_json::json;

use super::{Invocation, Status};
use crate::discipline::{Explanation, Failure, explanations};
use crate::syntax::nearest;

const WIDTH: usize = 80;

impl Invocation {
    /// With no code, or only the part of one before its dot, it lists those that there are.
    pub(super) fn explain(&self, code: Option<&str>) -> Result<Status, Failure> {
        let wanted = code.unwrap_or_default().to_lowercase();
        let is_listed = |code: &str| wanted.is_empty() || code.split('.').next() == Some(&wanted);
        let listed: Vec<_> = explanations().filter(|explanation| is_listed(explanation.code)).collect();
        match explanations().find(|explanation| explanation.code == wanted) {
            Some(&Explanation { code, summary, text, failing, fixed }) if self.console.is_json() => {
                self.console
                    .json(&json!({"code": code, "summary": summary, "text": text, "failing": failing, "fixed": fixed}));
            }
            Some(found) => self.console.answer(&page(found)),
            None if listed.is_empty() => {
                let near = nearest(&wanted, explanations().map(|explanation| explanation.code));
                let advice =
                    near.map_or("`aliascope explain` lists them".into(), |near| format!("did you mean `{near}`?"));
                return Err(format!("there is no code `{wanted}`: {advice}").into());
            }
            None if self.console.is_json() => {
                let codes: Vec<_> =
                    listed.iter().map(|one| json!({"code": one.code, "summary": one.summary})).collect();
                self.console.json(&json!({"codes": codes}));
            }
            None => listed.iter().for_each(|one| self.console.answer(&format!("{:24}{}", one.code, one.summary))),
        }
        Ok(Status::Fine)
    }
}

fn page(Explanation { code, summary, text, failing, fixed }: &Explanation) -> String {
    let indented = |program: &str| {
        let lines = program.trim_matches('\n').lines().map(|line| format!("    {line}").trim_end().to_owned());
        lines.collect::<Vec<_>>().join("\n")
    };
    let text = text.lines().map(wrapped).collect::<Vec<_>>().join("\n");
    format!("{code}: {summary}\n\n{text}\n\nFailing example:\n\n{}\n\nFixed:\n\n{}", indented(failing), indented(fixed))
}

fn wrapped(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
