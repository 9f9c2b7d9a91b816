//! `write` writes the declarations, and `samples` prints values of their types.

mod forms;

use signals_bridge::typescript::Declarations;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/generated.d.ts");

fn declarations() -> Declarations {
    Declarations::new().add::<forms::Forms>().add::<forms::Feed<u8>>().add::<forms::Feed<String>>()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match std::env::args().nth(1).as_deref() {
        Some("write") => declarations().write(PATH)?,
        Some("samples") => println!("{}", forms::samples()),
        _ => return Err("expected `write` or `samples`".into()),
    }
    Ok(())
}
