shape!(fn(&u32, &str) -> bool);
shape!(fn(&mut Canvas, &Cow<'_, str>, &dyn Debug, &'static str));
