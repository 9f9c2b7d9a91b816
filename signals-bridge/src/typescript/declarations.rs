//! A whole `.d.ts` file.

use std::{any::type_name, collections::BTreeMap, fmt, fs, io, path::Path};

use super::{
    description::{Declared, Description},
    interface::Interface,
    names::{Scope, name_definitions},
    printer::Printer,
    schema::Schemas,
};

const HEADER: &str = "// Generated from Rust by signals-bridge. Do not edit.\n";

/// The text of a `.d.ts` file, with an interface for each struct and the types of their values.
///
/// ```
/// use signals_bridge::typescript::Declarations;
///
/// #[signals_runtime::signals(remote, typescript, stepped(step: u32))]
/// pub struct Counter {}
///
/// # fn main() {
/// let declarations = Declarations::new().add::<Counter>();
/// assert!(declarations.to_string().contains("stepped: (step: number) => void;"));
/// # }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "nothing is written until `write` is called"]
pub struct Declarations {
    /// Each struct's full name in Rust, and its description.
    structs: Vec<(&'static str, Description)>,
}

impl Declarations {
    /// A file with no struct yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a struct, unless it is there. A name that is taken gets a number, as in `Job2`.
    pub fn add<T: Declared>(mut self) -> Self {
        if self.structs.iter().all(|(name, _)| *name != type_name::<T>()) {
            self.structs.push((type_name::<T>(), T::__describe()));
        }
        self
    }

    /// Writes the file. One that is up to date is left alone, so that nothing rebuilds for it.
    ///
    /// # Errors
    /// If it cannot be written. The error names the path.
    pub fn write(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        self.check(path).or_else(|_| {
            fs::write(path, self.to_string()).map_err(|error| failure("written", path, &error))
        })
    }

    /// Checks that the file is what [`write`](Self::write) gives, with either kind of line ending.
    ///
    /// # Errors
    /// If it cannot be read, or is stale. The error then shows the first line that differs.
    pub fn check(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        let found = fs::read_to_string(path).map_err(|error| failure("read", path, &error))?;
        let wanted = self.to_string();
        let (mut found, mut wanted) = (found.lines(), wanted.lines());
        let pairs = std::iter::repeat_with(|| (found.next(), wanted.next()));
        let mut pairs = pairs.take_while(|pair| *pair != (None, None)).zip(1..);
        let Some(((found, wanted), number)) = pairs.find(|((found, wanted), _)| found != wanted)
        else {
            return Ok(());
        };
        let show = |line: Option<&str>| line.map_or("the end".into(), |line| format!("`{line}`"));
        let (path, found, wanted) = (path.display(), show(found), show(wanted));
        let message = format!(
            "{path} is stale: line {number} is {found}, and Rust now gives {wanted}; \
             write it again with `Declarations::write`"
        );
        Err(io::Error::new(io::ErrorKind::InvalidData, message))
    }
}

fn failure(verb: &str, path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{} cannot be {verb}: {error}", path.display()))
}

impl fmt::Display for Declarations {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut schemas, mut scope) = (Schemas::new(), Scope::default());
        let interfaces: Vec<_> = (self.structs.iter())
            .map(|(_, each)| (scope.claim(each.name), Interface::read(each, &mut schemas)))
            .collect();
        let names = name_definitions(&schemas.definitions, &mut scope);

        formatter.write_str(HEADER)?;
        for (name, interface) in interfaces {
            write!(formatter, "\n{}", interface.print(&name, &names))?;
        }
        // A definition that is alike in both directions has one name, and so is printed once.
        let by_name: BTreeMap<_, _> = names.iter().map(|(key, name)| (name, key)).collect();
        for (name, key) in by_name {
            let printer = Printer { names: &names, direction: key.0 };
            write!(formatter, "\n{}", printer.definition(name, &schemas.definitions[key]))?;
        }
        Ok(())
    }
}
