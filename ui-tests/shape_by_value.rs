use signals_runtime::shape;

type Painting = shape!(fn(&mut String, u32));

fn main() {}
