//! The public handle to a link's instances.

use std::{collections::BTreeMap, fmt, future::poll_fn, sync::Arc, task::Poll};

use super::shared::Shared;
use crate::{
    Error,
    fault::printable,
    flavour::{Flavour, Holds},
    link::{
        backlog::InitialStates,
        caller::Caller,
        handle::LinkHandle,
        mirrors::Mirrors,
        remote::{Mirror, Remote, RemoteWith},
    },
    timer::Timer,
};

/// Exports and mirrors any number of structs of one type, each under a name.
///
/// Name it as [`Instances`](crate::Instances) or [`sync::Instances`](crate::sync::Instances).
/// [`Link::instances`](crate::generic::Link::instances) gives one, which works before and while
/// the link runs. Dropping it changes nothing.
pub struct Instances<F: Flavour>(pub(super) Arc<Shared<F>>);

impl<F: Flavour> Instances<F> {
    /// Lets the peer mirror `owner` under this name, until `owner` is dropped. That ends its
    /// mirror and frees the name, and the link lives on.
    ///
    /// Nothing is sent until the peer asks for it. The peer then gets the states' values and every
    /// later emit. So export first, and then set the state that tells the peer the name.
    ///
    /// # Errors
    /// If the name is taken or too long, a state's value cannot travel, the port has many peers,
    /// or the link has ended.
    pub fn export_as<T: Remote>(&self, name: impl AsRef<str>, owner: &T) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
    {
        self.0.export(name.as_ref(), owner, None)
    }

    /// As [`export_as`](Self::export_as), for a struct with calls, which `answerer` answers.
    ///
    /// The answerer is kept until `owner` is dropped, so it should hold `owner` only weakly.
    ///
    /// # Errors
    /// As for `export_as`.
    pub fn export_as_with<T: RemoteWith<A>, A>(
        &self,
        name: impl AsRef<str>,
        owner: &T,
        answerer: A,
    ) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
        T::Answerer: Into<F::Answerer>,
    {
        self.0.export(name.as_ref(), owner, Some(T::__answerer(answerer).into()))
    }

    /// Asks the peer for the instance of this name, and gives a mirror whose states have their
    /// values. The link must run meanwhile. The future may be dropped and the call made again.
    ///
    /// The mirror lives until its struct is dropped, it is [released](Self::release), or the link
    /// ends. Listeners that are connected before the link's next turn miss nothing. If the link
    /// runs on another thread, connect them in [`mirror_with`](Self::mirror_with).
    ///
    /// # Errors
    /// If the peer has no such instance, has other names or shapes for it, or does not answer
    /// within the request timeout. Also if the name is already mirrored, the port has many peers,
    /// or the link ends.
    pub async fn mirror<M: Mirror>(&self, name: impl AsRef<str>) -> Result<M, Error>
    where
        F: Holds<M>,
    {
        self.mirror_with(name, |_| {}).await
    }

    /// As [`mirror`](Self::mirror), but nothing is delivered until `connect` has returned, so the
    /// listeners that it connects get every emit after the states' first values.
    ///
    /// # Errors
    /// As for `mirror`.
    ///
    /// ```
    /// # use signals_bridge::{Error, sync::Instances};
    /// #[signals_runtime::signals(sync, remote, on_line(&str))]
    /// struct Job {}
    ///
    /// async fn follow(instances: &Instances) -> Result<JobMirror, Error> {
    ///     let print = |job: &JobMirror| {
    ///         job.on_line().connect(|line| println!("{line}"));
    ///     };
    ///     instances.mirror_with("job/7", print).await
    /// }
    /// # fn main() {}
    /// ```
    pub async fn mirror_with<M: Mirror>(
        &self,
        name: impl AsRef<str>,
        connect: impl FnOnce(&M),
    ) -> Result<M, Error>
    where
        F: Holds<M>,
    {
        let (Shared { link, wanted, .. }, name) = (&*self.0, Arc::<str>::from(name.as_ref()));
        self.0.check(&name)?;
        let (entries, limits) = (M::__entries(), &link.0.limits);
        let id = wanted.ask(&name, entries.clone())?;
        let mut guard = ReleaseOnDrop { shared: &self.0, name: &name, id: Some(id) };

        let mut timer = Timer::after(limits.request_timeout);
        let mut backlog = poll_fn(|cx| match wanted.poll_states(id, cx.waker()) {
            Poll::Pending if timer.is_up(cx) => {
                let name = printable(&name);
                let awaited = format!("the instance `{name}`, which needs both links to run");
                Poll::Ready(Err(Error::timeout(awaited, limits.request_timeout)))
            }
            poll => poll,
        })
        .await?;

        let caller = Caller::of_instance(link.clone(), &name);
        let mut states =
            InitialStates { backlog: &mut backlog, caller, limits, taken: BTreeMap::new() };
        let mirror = M::__new(&mut states)?;
        let mut mirrors = Mirrors::new();
        mirrors.add(mirror.clone(), entries, states.taken);
        connect(&mirror);
        guard.id = None;
        wanted.add(name.clone(), id, mirrors, backlog);
        Ok(mirror)
    }

    /// Lets go of the mirror of this name, and says if there was one. The peer stops sending it,
    /// and the name can be mirrored again. The mirror ends as if its struct were dropped.
    ///
    /// Dropping a mirror does not do this, as its listeners may still be wanted.
    pub fn release(&self, name: impl AsRef<str>) -> bool {
        self.0.wanted.release(name.as_ref(), None)
    }

    /// The link's handle for the instance that is exported under this name. A struct's `ask` takes
    /// it, and then asks that instance's mirror.
    #[must_use]
    pub fn handle(&self, name: impl AsRef<str>) -> Option<LinkHandle> {
        let link = &self.0.link;
        link.0.registry.get(name.as_ref()).map(|gate| link.through(gate))
    }
}

/// Takes back a request whose future has failed or was dropped.
struct ReleaseOnDrop<'a, F: Flavour> {
    shared: &'a Shared<F>,
    name: &'a str,
    id: Option<u64>,
}

impl<F: Flavour> Drop for ReleaseOnDrop<'_, F> {
    fn drop(&mut self) {
        if self.id.is_some() {
            self.shared.wanted.release(self.name, self.id);
        }
    }
}

impl<F: Flavour> Clone for Instances<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: Flavour> fmt::Debug for Instances<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Instances").finish_non_exhaustive()
    }
}
