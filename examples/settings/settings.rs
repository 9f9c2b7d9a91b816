//! The settings and their file. Anyone may observe them; only this module sets them.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::num::NonZeroU16;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use signals_runtime::{State, signals};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    Light,
    Dark,
}

/// A state reads and writes as its value. An unknown name is refused, as saving would drop it.
#[signals(
    assign,
    /// How many characters fit across the window.
    columns: u16 = |width, font_size| *width / *font_size,
)]
#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an object of settings")]
pub struct Settings {
    #[signals(state)]
    theme: State<Theme>,
    /// The window's width in pixels.
    #[signals(state)]
    width: State<u16>,
    /// A character's width in pixels.
    #[signals(state)]
    font_size: State<NonZeroU16>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: Theme::Light.into(),
            width: 800.into(),
            font_size: const { NonZeroU16::new(10).unwrap() }.into(),
            signals: Default::default(),
        }
    }
}

impl Settings {
    /// Takes the file's values, and tells whether there is a file. An error changes nothing.
    pub fn reload(&mut self, path: &Path) -> Result<bool, String> {
        let text = match fs::read_to_string(path) {
            Ok(text) => text,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
            Err(error) => return Err(format!("cannot read {}: {error}", path.display())),
        };
        let loaded = serde_json::from_str(&text)
            .map_err(|error| format!("{} is malformed: {error}", path.display()))?;
        // `*self = loaded` would drop the listeners.
        self.assign(loaded);
        Ok(true)
    }

    /// Makes all of these `NAME=VALUE` changes, or none.
    pub fn change(&mut self, changes: &[impl AsRef<str>]) -> Result<(), String> {
        let mut draft = serde_json::to_value(&*self).map_err(|error| error.to_string())?;
        let mut checked = None;
        for change in changes.iter().map(AsRef::as_ref) {
            let (name, value) =
                change.split_once('=').ok_or_else(|| format!("{change:?} is not NAME=VALUE"))?;
            draft[name] = value.parse().unwrap_or_else(|_| Value::from(value));
            let refusal = |error| format!("cannot set {change}: {error}");
            checked = Some(Self::deserialize(&draft).map_err(refusal)?);
        }
        if let Some(changed) = checked {
            self.assign(changed);
        }
        Ok(())
    }

    /// Writes beside the file and then renames, so that a failure leaves the old file whole.
    pub fn save(&self, path: &Path) -> Result<(), String> {
        // A link stays a link: it is its target that is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let mut draft = target.as_os_str().to_owned();
        draft.push(format!(".{}.tmp", std::process::id()));
        let write = || -> io::Result<()> {
            let mut file = File::create(&draft)?;
            if let Ok(old) = fs::metadata(&target) {
                file.set_permissions(old.permissions())?;
            }
            writeln!(file, "{}", serde_json::to_string_pretty(self)?)?;
            file.sync_all()?;
            fs::rename(&draft, &target)
        };
        write().map_err(|error| {
            // There may be no draft to remove, and the first error is the one to report.
            let _ = fs::remove_file(&draft);
            format!("cannot write {}: {error}", path.display())
        })
    }
}
