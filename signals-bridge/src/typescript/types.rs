//! A TypeScript type, as a tree.

/// Which way a value travels, as the page sees it. serde may give a type another form in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    Received,
    Sent,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// A keyword or a literal, as it is printed.
    Word(String),
    /// The key of a definition, which travels in the same direction.
    Named(String),
    Array(Box<Type>),
    Tuple(Vec<Type>),
    /// Named fields, and the type of any others.
    Object(Vec<Field>, Option<Box<Type>>),
    Union(Vec<Documented>),
    Intersection(Vec<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Documented {
    pub docs: String,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub is_required: bool,
    pub value: Documented,
}

impl Type {
    pub fn word(word: &str) -> Self {
        Self::Word(word.into())
    }

    /// A union without repeats, and without unions in it.
    pub fn union(variants: impl IntoIterator<Item = impl Into<Documented>>) -> Self {
        let mut distinct: Vec<Documented> = Vec::new();
        for Documented { docs, ty } in variants.into_iter().map(Into::into) {
            let mut parts = match ty {
                Self::Union(parts) => parts,
                ty => vec![ty.into()],
            };
            if let Some(first) = parts.first_mut().filter(|first| first.docs.is_empty()) {
                first.docs = docs;
            }
            for part in parts {
                if distinct.iter().all(|known| known.ty != part.ty) {
                    distinct.push(part);
                }
            }
        }
        match distinct.len() {
            0 => Self::word("never"),
            1 => distinct.remove(0).ty,
            _ => Self::Union(distinct),
        }
    }

    pub fn intersection(mut parts: Vec<Self>) -> Self {
        match parts.len() {
            0 => Self::word("unknown"),
            1 => parts.remove(0),
            _ => Self::Intersection(parts),
        }
    }

    /// The keys of the definitions that it names.
    pub fn references(&self) -> Vec<&str> {
        let inner: Vec<&Self> = match self {
            Self::Word(_) => Vec::new(),
            Self::Named(key) => return vec![key],
            Self::Array(item) => vec![item],
            Self::Tuple(parts) | Self::Intersection(parts) => parts.iter().collect(),
            Self::Object(fields, rest) => {
                fields.iter().map(|field| &field.value.ty).chain(rest.as_deref()).collect()
            }
            Self::Union(variants) => variants.iter().map(|variant| &variant.ty).collect(),
        };
        inner.into_iter().flat_map(Self::references).collect()
    }
}

impl From<Type> for Documented {
    fn from(ty: Type) -> Self {
        Self { docs: String::new(), ty }
    }
}
