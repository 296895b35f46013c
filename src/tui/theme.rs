//! Themes: a style for each role, read from RON. A user's theme is a patch over a built-in one.

use std::fmt;

use ratatui::style::{Color, Modifier, Style};
use serde::de::{self, DeserializeSeed, MapAccess, Visitor};

use crate::syntax::{nearest, printable};

const VERSION: u32 = 1;

pub const BUILT_IN: [(&str, &str); 4] = [
    ("dark", include_str!("../../themes/dark.ron")),
    ("light", include_str!("../../themes/light.ron")),
    ("high-contrast", include_str!("../../themes/high-contrast.ron")),
    ("monochrome", include_str!("../../themes/monochrome.ron")),
];

macro_rules! roles {
    ($($role:ident)*) => {
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct Theme {
            pub name: String,
            $(pub $role: Style,)*
        }

        const ROLES: &[&str] = &[$(stringify!($role)),*];

        impl Theme {
            fn set(&mut self, role: &str, style: Style) {
                match role {
                    $(stringify!($role) => self.$role = style,)*
                    _ => {}
                }
            }
        }
    };
}

roles! {
    text faint border focus title selection key status good warning error note changed
    keyword annotation type_name number string comment current_line current_expression found breakpoint
    object variable reference owner read_only garbage readable writable
}

impl Theme {
    pub fn built_in(name: &str) -> Option<Theme> {
        let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        Patch::read(name, text).ok().map(|patch| patch.over(Theme::default(), name))
    }

    /// A user's theme. `name` is its file's.
    pub fn read(name: &str, text: &str) -> Result<Theme, String> {
        let patch = Patch::read(name, text)?;
        let base = Theme::built_in(patch.base.unwrap_or(BUILT_IN[0].0)).unwrap_or_default();
        Ok(patch.over(base, name))
    }
}

/// `file:line:column: cause`.
pub fn ron_error(name: &str, error: &ron::error::SpannedError) -> String {
    printable(&format!("{name}:{}:{}: {}", error.span.start.line, error.span.start.col, error.code)).into_owned()
}

#[derive(Default)]
struct Patch {
    base: Option<&'static str>,
    styles: Vec<(&'static str, Style)>,
}

impl Patch {
    fn read(name: &str, text: &str) -> Result<Patch, String> {
        ron::Options::default().from_str_seed(text, Patch::default()).map_err(|error| ron_error(name, &error))
    }

    fn over(self, mut theme: Theme, name: &str) -> Theme {
        self.styles.into_iter().for_each(|(role, style)| theme.set(role, style));
        Theme { name: name.into(), ..theme }
    }
}

impl<'de> DeserializeSeed<'de> for Patch {
    type Value = Patch;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Patch, D::Error> {
        deserializer.deserialize_struct("Theme", &[], self)
    }
}

impl<'de> Visitor<'de> for Patch {
    type Value = Patch;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a theme, such as (version: 1, keyword: \"bold blue\")")
    }

    // Each value is judged as soon as it is read, so that an error has its line.
    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Patch, A::Error> {
        while let Some(field) = fields.next_key_seed(FieldName)? {
            match field {
                "version" => match fields.next_value::<u32>()? {
                    VERSION => {}
                    other => {
                        let reason = format!("this theme has version {other}, and this aliascope reads {VERSION}");
                        return Err(de::Error::custom(reason));
                    }
                },
                "base" => {
                    let (name, names) = (fields.next_value::<String>()?, BUILT_IN.map(|(name, _)| name));
                    let unknown = || format!("the base `{name}` is none of {}", names.join(", "));
                    let base = names.into_iter().find(|known| *known == name);
                    self.base = Some(base.ok_or_else(|| de::Error::custom(unknown()))?);
                }
                role => self.styles.push((role, style(&fields.next_value::<String>()?).map_err(de::Error::custom)?)),
            }
        }
        Ok(self)
    }
}

struct FieldName;

impl<'de> DeserializeSeed<'de> for FieldName {
    type Value = &'static str;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for FieldName {
    type Value = &'static str;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the name of a role")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        let known = || ROLES.iter().copied().chain(["version", "base"]);
        known().find(|&field| field == name).ok_or_else(|| {
            let advice = match nearest(name, known()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the roles are {}", ROLES.join(", ")),
            };
            E::custom(format!("there is no role `{name}`: {advice}"))
        })
    }
}

const MODIFIERS: [(&str, Modifier); 5] = [
    ("bold", Modifier::BOLD),
    ("dim", Modifier::DIM),
    ("italic", Modifier::ITALIC),
    ("underlined", Modifier::UNDERLINED),
    ("reversed", Modifier::REVERSED),
];

/// Spelt out here, so that no change in the terminal library changes the format.
const COLOURS: [(&str, Color); 17] = [
    ("default", Color::Reset),
    ("black", Color::Black),
    ("red", Color::Red),
    ("green", Color::Green),
    ("yellow", Color::Yellow),
    ("blue", Color::Blue),
    ("magenta", Color::Magenta),
    ("cyan", Color::Cyan),
    ("white", Color::Gray),
    ("bright-black", Color::DarkGray),
    ("bright-red", Color::LightRed),
    ("bright-green", Color::LightGreen),
    ("bright-yellow", Color::LightYellow),
    ("bright-blue", Color::LightBlue),
    ("bright-magenta", Color::LightMagenta),
    ("bright-cyan", Color::LightCyan),
    ("bright-white", Color::White),
];

/// `bold #ffaa00 on blue`.
fn style(text: &str) -> Result<Style, String> {
    let (mut style, mut words) = (Style::new(), text.split_whitespace());
    while let Some(word) = words.next() {
        style = match MODIFIERS.iter().find(|(name, _)| *name == word) {
            Some(&(_, modifier)) => style.add_modifier(modifier),
            None if word == "on" => style.bg(colour(words.next().ok_or("`on` needs a colour after it")?)?),
            None => style.fg(colour(word)?),
        };
    }
    Ok(style)
}

fn colour(word: &str) -> Result<Color, String> {
    let named = COLOURS.iter().find(|(name, _)| *name == word).map(|&(_, colour)| colour);
    let digits = word.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let mixed = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(Color::from_u32);
    named.or(mixed).or(word.parse().ok().map(Color::Indexed)).ok_or_else(|| {
        let names = COLOURS.iter().map(|(name, _)| *name).chain(MODIFIERS.map(|(name, _)| name));
        match nearest(word, names) {
            Some(near) => format!("`{word}` is no colour or attribute: did you mean `{near}`?"),
            None => format!("`{word}` is no colour: write a name such as `blue`, a number up to 255, or `#rrggbb`"),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_theme_names_every_role() {
        for (name, text) in BUILT_IN {
            let named: Vec<_> = Patch::read(name, text).unwrap().styles.iter().map(|&(role, _)| role).collect();
            assert_eq!(named, ROLES, "{name}");
        }
    }

    #[test]
    fn monochrome_has_no_colour() {
        let styles = Patch::read("", BUILT_IN[3].1).unwrap().styles;
        assert!(styles.iter().all(|(_, style)| style.fg.is_none() && style.bg.is_none()));
    }

    #[test]
    fn a_patch_changes_only_what_it_names() {
        let theme = Theme::read("light", "(base: \"light\", keyword: \"bold #102030 on 7\")").unwrap();
        let keyword = Style::new().bold().fg(Color::Rgb(16, 32, 48)).bg(Color::Indexed(7));
        assert_eq!(theme, Theme { keyword, ..Theme::built_in("light").unwrap() });
    }

    #[test]
    fn a_version_1_theme_still_opens() {
        let theme = Theme::read("old", include_str!("../../tests/fixtures/theme-version-1.ron")).unwrap();
        assert_eq!(theme.text, Style::new().fg(Color::Rgb(0x20, 0x20, 0x20)).bg(Color::Reset));
        assert_eq!(theme.writable, Style::new().underlined().fg(Color::LightGreen));
    }

    #[test]
    fn an_error_has_its_line_and_cause() {
        for (field, cause) in [
            ("keywrod: \"red\"", "there is no role `keywrod`: did you mean `keyword`?"),
            ("keyword: \"gren\"", "`gren` is no colour or attribute: did you mean `green`?"),
            ("keyword: \"red on\"", "`on` needs a colour after it"),
            ("keyword: \"256\"", "`256` is no colour"),
            ("keyword: red", "Expected string"),
            ("version: 2", "this theme has version 2"),
            ("base: \"sepia\"", "the base `sepia` is none of dark, light"),
        ] {
            let error = Theme::read("t.ron", &format!("(\n  text: \"\",\n  {field},\n  note: \"\",\n)")).unwrap_err();
            assert!(error.starts_with("t.ron:3:") && error.contains(cause), "{error}");
        }
    }

    #[test]
    fn a_damaged_theme_opens_or_is_refused_with_a_place() {
        let (mut random, mut refused) = (fastrand::Rng::with_seed(8), 0);
        let pieces = ["(", ")", "\"", ",", ":", "#", "\\", "/*", "\u{1b}", "界", "\n", "on", "99999999999", "r#", "["];
        for _ in 0..2_000 {
            let mut text: Vec<char> = BUILT_IN[random.usize(..4)].1.chars().collect();
            for _ in 0..random.usize(1..4) {
                let start = random.usize(..text.len());
                let end = (start + random.usize(..12)).min(text.len());
                text.splice(start..end, pieces[random.usize(..pieces.len())].chars());
            }
            if let Err(error) = Theme::read("t.ron", &String::from_iter(text)) {
                let line = error.strip_prefix("t.ron:").and_then(|rest| rest.split(':').next()).unwrap();
                assert!(line.parse::<u32>().unwrap() > 0 && !error.contains('\u{1b}'), "{error}");
                refused += 1;
            }
        }
        assert!((1_000..2_000).contains(&refused), "{refused}");
    }
}
