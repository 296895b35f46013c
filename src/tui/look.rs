//! How the screen looks: the theme and the character set, from the options, the environment and the config file.

use std::env;
use std::path::Path;

use etcetera::BaseStrategy;
use ratatui::buffer::Buffer;
use serde::Deserialize;

use super::Options;
use super::theme::{BUILT_IN, Theme, ron_error};
use crate::session::read_text;
use crate::syntax::printable;

/// Of a theme or the config file.
const MOST_BYTES: u64 = 1 << 20;

#[derive(Clone)]
pub struct Look {
    pub theme: Theme,
    /// Those that the key goes through, next first.
    others: Vec<Theme>,
    pub is_ascii: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Config {
    theme: String,
    ascii: bool,
}

impl Look {
    pub fn new(theme: Theme, is_ascii: bool) -> Self {
        let mut others: Vec<_> = BUILT_IN.iter().filter_map(|(name, _)| Theme::built_in(name)).collect();
        if let Some(index) = others.iter().position(|other| *other == theme) {
            others.rotate_left(index);
            others.remove(0);
        }
        Self { theme, others, is_ascii }
    }

    pub fn from_environment(options: &Options) -> Result<Self, String> {
        let folder = etcetera::choose_base_strategy().ok().map(|places| places.config_dir().join("aliascope"));
        Self::choose(options, folder.as_deref(), env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()))
    }

    /// The option wins over the config file, and that over NO_COLOR, as no-color.org asks.
    fn choose(options: &Options, folder: Option<&Path>, wants_no_colour: bool) -> Result<Self, String> {
        let config = folder.map(|folder| read_config(&folder.join("config.ron"))).transpose()?.unwrap_or_default();
        let theme = match (&options.theme, config.theme.as_str()) {
            (Some(name), _) => find_theme(name, Path::new(""), folder)?,
            (None, "") => Theme::built_in(if wants_no_colour { "monochrome" } else { "dark" }).unwrap_or_default(),
            (None, name) => find_theme(name, folder.unwrap_or(Path::new("")), folder)?,
        };
        Ok(Self::new(theme, options.ascii || config.ascii))
    }

    pub fn next_theme(&mut self) {
        let next = self.others.remove(0);
        self.others.push(std::mem::replace(&mut self.theme, next));
    }

    /// The last touch to every frame, so that nothing else needs to know of ASCII.
    pub fn finish(&self, buffer: &mut Buffer) {
        let mut before = ' ';
        for cell in buffer.content.iter_mut().filter(|_| self.is_ascii) {
            let glyph = cell.symbol().chars().next().unwrap_or(' ');
            cell.set_char(match glyph {
                // After a variable's name, a `v` would be taken for part of it.
                '↓' if before.is_alphanumeric() => ':',
                _ if glyph.is_ascii() => glyph,
                _ => ascii(glyph),
            });
            before = glyph;
        }
    }
}

fn ascii(glyph: char) -> char {
    const LIKENESSES: &[(&str, char)] = &[
        ("─–—", '-'),
        ("│", '|'),
        ("┌┐└┘├┤┬┴┼╭╮╰╯┏┓┗┛┣┫┳┻╋╔╗╚╝╠╣╦╩╬✓", '+'),
        ("━", '='),
        ("┃◆█", '#'),
        ("═✗", 'X'),
        ("║⊥╏", '!'),
        ("╍↪", '~'),
        ("╌┈·…⋯", '.'),
        ("╎┊", ':'),
        ("▶▷→›»", '>'),
        ("◀◁←‹", '<'),
        ("▲△↑", '^'),
        ("▼▽↓", 'v'),
        ("●", '*'),
        ("○◐", 'o'),
        ("◇", '%'),
        ("¶", 'N'),
        ("Δ", 'D'),
    ];
    LIKENESSES.iter().find(|(glyphs, _)| glyphs.contains(glyph)).map_or('?', |&(_, plain)| plain)
}

fn read_config(path: &Path) -> Result<Config, String> {
    let file = path.is_file().then(|| read_text(path, MOST_BYTES)).transpose()?;
    let Some(file) = file.filter(|file| !file.text.trim().is_empty()) else { return Ok(Config::default()) };
    ron::from_str(&file.text).map_err(|error| ron_error(&file.name, &error))
}

/// A built-in one, a file as seen from `base`, or one in the config folder's themes/.
fn find_theme(name: &str, base: &Path, folder: Option<&Path>) -> Result<Theme, String> {
    if let Some(theme) = Theme::built_in(name) {
        return Ok(theme);
    }
    let installed = folder.map(|folder| folder.join("themes").join(format!("{name}.ron")));
    if let Some(path) = [base.join(name)].into_iter().chain(installed).find(|path| path.is_file()) {
        let file = read_text(&path, MOST_BYTES)?;
        return Theme::read(&file.name, &file.text);
    }
    let names = BUILT_IN.map(|(name, _)| name).join(", ");
    Err(format!("there is no theme `{}`: name a file, or one of {names}", printable(name)))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_option_wins_over_the_config_file_and_that_over_no_color() {
        let folder = tempfile::tempdir().unwrap();
        let chosen = |theme: Option<&str>, wants_no_colour| {
            let options = Options { theme: theme.map(String::from), ascii: false };
            Look::choose(&options, Some(folder.path()), wants_no_colour).map(|look| (look.theme.name, look.is_ascii))
        };
        assert_eq!(chosen(None, false), Ok(("dark".into(), false)));
        assert_eq!(chosen(None, true), Ok(("monochrome".into(), false)));
        fs::create_dir(folder.path().join("themes")).unwrap();
        fs::write(folder.path().join("themes/mine.ron"), "(keyword: \"red\")").unwrap();
        fs::write(folder.path().join("config.ron"), "(theme: \"mine\", ascii: true)").unwrap();
        assert!(chosen(None, true).unwrap().0.ends_with("mine.ron"));
        assert_eq!(chosen(Some("light"), true), Ok(("light".into(), true)));
        assert!(chosen(Some("sepia"), false).unwrap_err().starts_with("there is no theme `sepia`"));
        fs::write(folder.path().join("config.ron"), "(\n  asci: true,\n)").unwrap();
        assert!(chosen(None, false).unwrap_err().contains("config.ron:2:"));
    }

    #[test]
    fn files_open_however_an_editor_saved_them() {
        let folder = tempfile::tempdir().unwrap();
        let chosen = |config: &[u8]| {
            fs::write(folder.path().join("config.ron"), config).unwrap();
            Look::choose(&Options::default(), Some(folder.path()), false).unwrap().theme
        };
        fs::write(folder.path().join("mine.ron"), b"// th\xe8me\r(base: \"light\")\r").unwrap();
        let wide: Vec<u8> = "\u{feff}(theme: \"mine.ron\")\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(chosen(&wide).text, Theme::built_in("light").unwrap().text);
        assert_eq!(chosen(b"\n").name, "dark");
    }

    #[test]
    fn the_key_goes_through_every_theme_and_comes_back() {
        let mut look = Look::new(Theme::built_in("light").unwrap(), false);
        let names = [(); 4].map(|()| {
            look.next_theme();
            look.theme.name.clone()
        });
        assert_eq!(names, ["high-contrast", "monochrome", "dark", "light"]);
    }
}
