//! The file that holds the tasks, as JSON.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::task::Record;

pub(super) struct Store {
    path: PathBuf,
    /// The bytes last understood or written. A file with any others is never replaced.
    known: Option<Vec<u8>>,
}

impl Store {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, known: None }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// A file that does not exist yet has no tasks.
    pub(super) fn load(&mut self) -> io::Result<Vec<Record>> {
        let bytes = self.read()?;
        let records = bytes.as_deref().map(serde_json::from_slice).transpose()?;
        self.known = bytes;
        Ok(records.unwrap_or_default())
    }

    /// Writes a new file and renames it over the old one, so a crash leaves one of them whole.
    pub(super) fn save(&mut self, records: &[Record]) -> io::Result<()> {
        let found = self.read()?;
        if found.is_some() && found != self.known {
            return Err(io::Error::other("another program has changed it"));
        }
        let mut bytes = serde_json::to_vec_pretty(records)?;
        bytes.push(b'\n');

        // Renaming over a symbolic link would replace the link, and not its file.
        let path = if found.is_some() { self.path.canonicalize()? } else { self.path.clone() };
        let mut file = temporary_file_beside(&path)?;
        if found.is_some() {
            let permissions = fs::metadata(&path)?.permissions();
            if permissions.readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            file.as_file().set_permissions(permissions)?;
        }
        file.write_all(&bytes)?;
        file.as_file().sync_all()?;
        file.persist(&path)?;
        self.known = Some(bytes);
        Ok(())
    }

    fn read(&self) -> io::Result<Option<Vec<u8>>> {
        match fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            result => result.map(Some),
        }
    }
}

/// A file that is deleted unless it is persisted. A rename is atomic only within one file system.
pub(super) fn temporary_file_beside(path: &Path) -> io::Result<NamedTempFile> {
    let path = std::path::absolute(path)?;
    let folder = path.parent().unwrap_or(&path);
    // The error's own text names the temporary file, which means nothing to the user.
    NamedTempFile::new_in(folder).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write in its folder ({})", error.kind()))
    })
}
