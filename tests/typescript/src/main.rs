//! `write` writes the declarations, `samples` prints values of their types, and
//! `serve PORT exact|compatible` runs an owner.

#![forbid(unsafe_code)]

mod forms;
mod queue;
#[cfg(test)]
mod tests;

use signals_bridge::{Matching, typescript::Declarations};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/generated.d.ts");

fn declarations() -> Declarations {
    let owners = Declarations::new().add::<queue::Queue>().add::<queue::Job>();
    owners.add::<forms::Forms>().add::<forms::Feed<u8>>().add::<forms::Feed<String>>()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["write"] => declarations().write(PATH)?,
        ["samples"] => println!("{}", forms::samples()),
        ["serve", port, "exact"] => queue::serve(port.parse()?, Matching::Exact)?,
        ["serve", port, "compatible"] => queue::serve(port.parse()?, Matching::Compatible)?,
        _ => return Err("expected `write`, `samples` or `serve PORT exact|compatible`".into()),
    }
    Ok(())
}
