//! Keeps the dashboard's types in step with the Rust declarations.

use jobs::{Job, Queue};
use signals_bridge::typescript::Declarations;

/// `DECLARATIONS=overwrite cargo test` writes the file.
#[test]
fn the_dashboards_types_are_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/web/jobs.d.ts");
    let declarations = Declarations::new().add::<Queue>().add::<Job>();
    if std::env::var("DECLARATIONS").is_ok_and(|value| value == "overwrite") {
        declarations.write(path).unwrap();
    }
    if let Err(error) = declarations.check(path) {
        panic!("{error}\nrun `DECLARATIONS=overwrite cargo test`, and then `npm run build`");
    }
}
