//! Which peers listen to which names, indexed so that no question walks the other ports or names.

use std::{
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    sync::Arc,
};

/// Identifies a port of one channel. Keys are never reused.
pub type PortKey = u64;
type Name = Arc<str>;
type Source = Arc<str>;

/// Stands for a peer whose frames have no `source`. It may be any target.
pub const ANONYMOUS: &str = "";

/// A subscription is a name, a source and a port. Each index holds them all.
#[derive(Default)]
pub struct Subscriptions {
    by_port: BTreeMap<PortKey, BTreeSet<(Source, Name)>>,
    by_target: BTreeSet<(Name, Source, PortKey)>,
    /// How many sources listen to a name on a port.
    by_name: BTreeMap<(Name, PortKey), usize>,
}

impl Subscriptions {
    pub fn count(&self, port: PortKey) -> usize {
        self.by_port.get(&port).map_or(0, BTreeSet::len)
    }

    pub fn contains(&self, port: PortKey, source: &Source, name: &Name) -> bool {
        self.by_target.contains(&(name.clone(), source.clone(), port))
    }

    pub fn is_wanted_on(&self, port: PortKey, name: &Name) -> bool {
        self.by_name.contains_key(&(name.clone(), port))
    }

    /// The ports on which any source listens to `name`.
    pub fn ports(&self, name: &Name) -> impl Iterator<Item = PortKey> {
        let all = (name.clone(), PortKey::MIN)..=(name.clone(), PortKey::MAX);
        self.by_name.range(all).map(|((_, port), _)| *port)
    }

    /// The ports on which `target` may listen to `name`.
    pub fn ports_of(&self, target: &Source, name: &Name) -> BTreeSet<PortKey> {
        let ports = |source: Source| {
            let all =
                (name.clone(), source.clone(), PortKey::MIN)..=(name.clone(), source, PortKey::MAX);
            self.by_target.range(all).map(|(_, _, port)| *port)
        };
        ports(target.clone()).chain(ports(ANONYMOUS.into())).collect()
    }

    pub fn insert(&mut self, port: PortKey, source: &Source, name: &Name) {
        if self.by_target.insert((name.clone(), source.clone(), port)) {
            self.by_port.entry(port).or_default().insert((source.clone(), name.clone()));
            *self.by_name.entry((name.clone(), port)).or_default() += 1;
        }
    }

    pub fn remove(&mut self, port: PortKey, source: &Source, name: &Name) {
        if !self.by_target.remove(&(name.clone(), source.clone(), port)) {
            return;
        }
        if let Some(on_port) = self.by_port.get_mut(&port) {
            on_port.remove(&(source.clone(), name.clone()));
        }
        if let Entry::Occupied(mut sources) = self.by_name.entry((name.clone(), port)) {
            *sources.get_mut() -= 1;
            if *sources.get() == 0 {
                sources.remove();
            }
        }
    }

    pub fn remove_source(&mut self, port: PortKey, source: &Source) {
        let Some(on_port) = self.by_port.get(&port) else { return };
        let names: Vec<_> = on_port
            .range((source.clone(), Name::default())..)
            .map_while(|(other, name)| (other == source).then(|| name.clone()))
            .collect();
        names.iter().for_each(|name| self.remove(port, source, name));
    }

    pub fn remove_port(&mut self, port: PortKey) {
        for (source, name) in self.by_port.remove(&port).unwrap_or_default() {
            self.remove(port, &source, &name);
        }
    }
}
