//! The one table of commands, which feeds the prompt, completion, keys, the hint bar, help and `--ex`.

use super::command::{self, Command};
use crate::syntax::{nearest, printable};

#[derive(Debug)]
pub struct CommandSpec {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// On the screen. At the prompt, a letter stands for the command too.
    pub key: Option<char>,
    /// As help shows them. Those in brackets may be left out.
    pub arguments: &'static str,
    pub help: &'static str,
    /// Its word in the hint bar, if it has a place there.
    pub hint: Option<&'static str>,
    pub group: Group,
    pub(super) form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Moving,
    Stopping,
    Looking,
    Session,
}

/// How a command is made from what follows its name.
#[derive(Debug)]
pub(super) enum Form {
    Bare(Command),
    Expression(fn(String) -> Command),
    /// Gives `None` for arguments that don't fit.
    Parsed(fn(&str) -> Option<Command>),
}

pub const COMMANDS: &[CommandSpec] = {
    use Form::{Bare, Expression, Parsed};
    use Group::{Looking, Moving, Session, Stopping};
    &[
        row(Moving, "step", "[N]", Parsed(|text| command::count(text).map(Command::Step)))
            .key('s')
            .hint("step")
            .help("one action: an assignment, read, write, allocation, call, return or branch"),
        row(Moving, "next", "", Bare(Command::Next)).key('n').hint("next").help("one line, over calls"),
        row(Moving, "finish", "", Bare(Command::Finish)).key('f').hint("finish").help("out of the selected frame"),
        row(Moving, "continue", "", Bare(Command::Continue))
            .key('c')
            .hint("continue")
            .aliases(&["run"])
            .help("to a breakpoint, a watchpoint, a violation or the end"),
        row(Moving, "back", "[N]", Parsed(|text| command::count(text).map(Command::Back)))
            .key('S')
            .aliases(&["reverse-step", "rs"])
            .help("one action backwards"),
        row(Moving, "reverse-next", "", Bare(Command::ReverseNext))
            .key('N')
            .aliases(&["rn"])
            .help("one line backwards, over calls"),
        row(Moving, "reverse-finish", "", Bare(Command::ReverseFinish))
            .key('F')
            .aliases(&["rf"])
            .help("back to just before the selected frame was called"),
        row(Moving, "reverse-continue", "", Bare(Command::ReverseContinue))
            .key('C')
            .aliases(&["rc"])
            .help("back to a breakpoint, a watchpoint, a violation or the start"),
        row(Moving, "goto", "STEP|start|end", Parsed(command::goto)).help("to that step, whatever lies between"),
        row(Moving, "violation", "", Bare(Command::Violation))
            .key('v')
            .hint("violation")
            .help("to the step that first breaks an invariant"),
        row(Moving, "until", "[FILE:]LINE", Parsed(|text| command::line(text).map(Command::Until)))
            .key('u')
            .aliases(&["advance"])
            .help("on to that line"),
        row(Moving, "last-write", "EXPR", Expression(Command::LastWrite))
            .help("back to the step that last wrote that field or element"),
        row(Moving, "creation", "EXPR", Expression(Command::Creation)).help("to the step that created that object"),
        row(Stopping, "break", "[[FILE:]LINE] [if EXPR]", Parsed(command::breakpoint))
            .key('b')
            .hint("break")
            .help("stop before that line, or before the present one"),
        row(Stopping, "watch", "EXPR", Expression(Command::Watch))
            .help("stop when that field of that object changes, whatever names it later"),
        row(Stopping, "delete", "N|all", Parsed(command::delete)).help("remove a breakpoint or a watchpoint"),
        row(Stopping, "breakpoints", "", Bare(Command::Breakpoints))
            .aliases(&["watchpoints"])
            .help("list the breakpoints and watchpoints"),
        row(Looking, "print", "EXPR", Expression(Command::Print))
            .key('p')
            .help("the value of an expression with no calls or assignments; #7 is the seventh object"),
        row(Looking, "where", "", Bare(Command::Where))
            .aliases(&["bt", "backtrace", "stack"])
            .help("the stack, with each frame's variables"),
        row(Looking, "frame", "N", Parsed(|text| text.parse().ok().map(Command::Frame)))
            .help("select a frame; the innermost is 0"),
        row(Looking, "up", "", Bare(Command::Up)).key('<').help("select the caller"),
        row(Looking, "down", "", Bare(Command::Down)).key('>').help("select the callee"),
        row(Looking, "heap", "[--dot]", Parsed(command::heap))
            .help("the objects, with their fields and owners; --dot writes them for Graphviz"),
        row(Looking, "delta", "", Bare(Command::Delta)).help("Δ in the selected frame"),
        row(Looking, "effects", "", Bare(Command::Effects))
            .help("what the selected frame declares, and has read and written"),
        row(Looking, "invariants", "", Bare(Command::Invariants)).help("which invariants have held so far"),
        row(Looking, "output", "", Bare(Command::Output)).help("what the program has printed so far"),
        row(Looking, "why", "", Bare(Command::Why)).key('y').help("the history of the current violation"),
        row(Session, "note", "TEXT", Parsed(|text| (!text.is_empty()).then(|| Command::Note(text.into()))))
            .key('a')
            .help("put a note on this step"),
        row(Session, "delete-note", "", Bare(Command::Note(String::new()))).help("remove this step's note"),
        row(Session, "notes", "", Bare(Command::Notes)).help("list the notes"),
        row(Session, "next-note", "", Bare(Command::NextNote)).key(']').help("to the next note"),
        row(Session, "previous-note", "", Bare(Command::PreviousNote)).key('[').help("to the previous note"),
        row(Session, "save", "[FILE.ron]", Parsed(|text| Some(command::save(text, false))))
            .key('w')
            .help("save the session"),
        row(Session, "save!", "[FILE.ron]", Parsed(|text| Some(command::save(text, true))))
            .help("save the session, even over another file"),
        row(Session, "reload", "", Bare(Command::Reload))
            .key('r')
            .help("read the program again, and keep the breakpoints"),
        row(Session, "help", "[COMMAND]", Parsed(|text| Some(Command::Help(command::optional(text)))))
            .key('?')
            .hint("help")
            .help("list the commands, or describe one"),
        row(Session, "quit", "", Bare(Command::Quit)).key('q').aliases(&["exit"]).help("leave the debugger"),
    ]
};

impl CommandSpec {
    pub fn for_key(key: char) -> Option<&'static CommandSpec> {
        COMMANDS.iter().find(|spec| spec.key == Some(key))
    }

    /// By its name, an alias, its key, or a beginning that only it has.
    pub fn named(word: &str) -> Result<&'static CommandSpec, String> {
        let is_key = |spec: &CommandSpec| spec.key.is_some_and(|key| word.chars().eq([key]));
        if let Some(spec) =
            COMMANDS.iter().find(|spec| spec.name == word || spec.aliases.contains(&word) || is_key(spec))
        {
            return Ok(spec);
        }
        let begun: Vec<_> = COMMANDS.iter().filter(|spec| spec.name.starts_with(word)).collect();
        let names: Vec<_> = begun.iter().map(|spec| format!("`{}`", spec.name)).collect();
        let shown = printable(word);
        match (&begun[..], nearest(word, COMMANDS.iter().map(|spec| spec.name))) {
            ([only], _) => Ok(only),
            ([], Some(near)) => Err(format!("there is no command `{shown}`: did you mean `{near}`?")),
            ([], None) => Err(format!("there is no command `{shown}`: `help` lists them")),
            _ => Err(format!("`{shown}` could be {}", names.join(" or "))),
        }
    }

    pub fn needs_argument(&self) -> bool {
        match self.form {
            Form::Bare(_) => false,
            Form::Expression(_) => true,
            Form::Parsed(parse) => parse("").is_none(),
        }
    }

    /// `step [N]`.
    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }

    const fn key(mut self, key: char) -> Self {
        self.key = Some(key);
        self
    }

    const fn aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }

    const fn hint(mut self, hint: &'static str) -> Self {
        self.hint = Some(hint);
        self
    }

    const fn help(mut self, help: &'static str) -> Self {
        self.help = help;
        self
    }
}

impl Group {
    pub const ALL: [Group; 4] = [Self::Moving, Self::Stopping, Self::Looking, Self::Session];

    pub fn title(self) -> &'static str {
        ["Moving", "Stopping", "Looking", "The session"][self as usize]
    }

    pub fn commands(self) -> impl Iterator<Item = &'static CommandSpec> {
        COMMANDS.iter().filter(move |spec| spec.group == self)
    }
}

/// Of one command, or of them all.
pub(super) fn help(topic: Option<&str>) -> Result<String, String> {
    let line = |spec: &CommandSpec| format!("{}  {:<30}{}", spec.key.unwrap_or(' '), spec.usage(), spec.help);
    let Some(topic) = topic else {
        let section = |group: Group| {
            group.commands().fold(group.title().to_owned(), |text, spec| format!("{text}\n  {}", line(spec)))
        };
        return Ok(Group::ALL.map(section).join("\n\n"));
    };
    let spec = CommandSpec::named(topic)?;
    let key = spec.key.map(|key| format!(" (key {key})")).unwrap_or_default();
    let aliases = if spec.aliases.is_empty() { String::new() } else { format!("\nalso: {}", spec.aliases.join(", ")) };
    Ok(format!("{}{key}: {}{aliases}", spec.usage(), spec.help))
}

const fn row(group: Group, name: &'static str, arguments: &'static str, form: Form) -> CommandSpec {
    CommandSpec { name, aliases: &[], key: None, arguments, help: "", hint: None, group, form }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_alias_and_key_finds_its_own_command() {
        for spec in COMMANDS {
            let words = spec.aliases.iter().chain([&spec.name]).map(|&word| word.to_owned());
            for word in words.chain(spec.key.map(String::from)) {
                assert_eq!(CommandSpec::named(&word).unwrap().name, spec.name, "{word}");
            }
            assert!(help(None).unwrap().contains(spec.help) && !spec.help.is_empty(), "{}", spec.name);
        }
    }

    #[test]
    fn a_wrong_name_gets_advice() {
        let error = |word| CommandSpec::named(word).unwrap_err();
        assert_eq!(CommandSpec::named("cont").unwrap().name, "continue");
        assert_eq!(error("contnue"), "there is no command `contnue`: did you mean `continue`?");
        assert_eq!(error("wh"), "`wh` could be `where` or `why`");
    }
}
