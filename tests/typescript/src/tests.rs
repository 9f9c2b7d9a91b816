use std::{env, fs, io::ErrorKind, process};

use signals_bridge::typescript::Declarations;

use super::{PATH, declarations, forms::Feed};

/// The argument `write` records this file. Read what changes; `tsc` checks it against serde.
#[test]
fn the_recorded_file_is_current() {
    declarations().check(PATH).unwrap();
}

#[test]
fn a_struct_is_added_once() {
    assert_eq!(declarations().add::<Feed<u8>>().to_string(), declarations().to_string());
}

#[test]
fn check_tells_a_missing_file_and_a_stale_one() {
    let path = env::temp_dir().join(format!("signals-feed-{}.d.ts", process::id()));
    let (old, new) =
        (Declarations::new().add::<Feed<u8>>(), Declarations::new().add::<Feed<String>>());
    let missing = old.check(&path).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::NotFound);
    assert!(missing.to_string().starts_with(&format!("{} cannot be read", path.display())));

    old.write(&path).unwrap();
    old.check(&path).unwrap();
    let stale = new.check(&path).unwrap_err().to_string();
    let line = "is stale: line 5 is `    item: (arg0: number) => void;`, and Rust now gives `    item: (arg0: string)";
    assert!(stale.contains(line), "{stale}");
    let longer = old.clone().add::<Feed<bool>>().to_string();
    fs::write(&path, old.to_string() + &longer).unwrap();
    assert!(old.check(&path).unwrap_err().to_string().contains("Rust now gives the end"));

    fs::write(&path, old.to_string().replace('\n', "\r\n")).unwrap();
    old.check(&path).unwrap();
    new.write(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), new.to_string());
    fs::remove_file(&path).unwrap();

    let unwritable = new.write(path.join("no/such.d.ts")).unwrap_err();
    assert!(unwritable.to_string().contains("such.d.ts cannot be written"));
}
