use signals_runtime::signals;

#[signals(
    remote,
    on_closing(&mut bool),
    on_named(&'static str),
    on_split(Vec<&str>),
    on_typed(std::borrow::Cow<'a, str>),
    on_check(&mut u8) -> bool,
)]
pub struct Window<'a> {
    title: &'a str,
}

fn main() {}
