use signals_runtime::shape;

type Painting = shape!(&mut String, &u32);

fn main() {}
