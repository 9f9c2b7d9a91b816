//! Waits for what a new mirror needs: the peer's offer, and a value for each state.

use std::{collections::BTreeMap, future::poll_fn, mem, task::Poll};

use super::{
    backlog::InitialStates,
    caller::Caller,
    connection::{Connection, Handshake, Stage, Watching},
    entry::Entry,
    protocol::LinkProtocol,
    remote::Mirror,
};
use crate::{
    Error, Port,
    error::ENDED_EARLY,
    flavour::{Flavour, Holds},
    session::{Deadline, Session},
};

pub(super) async fn mirror<M: Mirror, F: Holds<M>>(
    session: &mut Session<impl Port>,
    protocol: &mut LinkProtocol<F>,
) -> Result<M, Error> {
    let entries = M::__entries();
    let mirrors = &protocol.endpoint.mirrors;
    if let Some(Entry { name, .. }) = entries.iter().find(|entry| mirrors.has(entry.name)) {
        return Err(Error::Usage(format!("`{name}` is already mirrored on this link")));
    }
    if entries.iter().any(|entry| entry.is_call) {
        protocol.check_one_peer("calls")?;
    }
    shake_hands(session, protocol, &entries).await?;

    let LinkProtocol { endpoint, connection, .. } = protocol;
    let backlog = &mut in_progress(connection)?.backlog;
    let caller = Caller::new(endpoint.handle.clone());
    let mut states =
        InitialStates { backlog, caller, limits: &endpoint.limits, taken: BTreeMap::new() };
    let mirror = M::__new(&mut states)?;
    endpoint.mirrors.add(mirror.clone(), entries, states.taken);
    Ok(mirror)
}

/// Shakes hands on a new connection for the mirrors that there are.
pub(super) async fn resume<F: Flavour>(
    session: &mut Session<impl Port>,
    protocol: &mut LinkProtocol<F>,
) -> Result<(), Error> {
    let entries = protocol.endpoint.mirrors.entries();
    shake_hands(session, protocol, &entries).await
}

fn in_progress(connection: &mut Connection) -> Result<&mut Handshake, Error> {
    match &mut connection.stage {
        Stage::Handshake(handshake) => Ok(handshake),
        Stage::Running => Err(Error::Usage("a link that runs takes no new mirror".into())),
    }
}

async fn shake_hands<F: Flavour>(
    session: &mut Session<impl Port>,
    protocol: &mut LinkProtocol<F>,
    entries: &[Entry],
) -> Result<(), Error> {
    let Handshake { backlog, wanted, missing_states, .. } = in_progress(&mut protocol.connection)?;
    *wanted = entries.to_vec();
    let states = entries.iter().filter(|entry| entry.is_state).map(|entry| entry.name);
    *missing_states = states.filter(|name| backlog.position(name).is_none()).collect();
    protocol.connection.skip_unoffered_states();
    if protocol.want_splices(entries) || protocol.connection.offer.is_none() {
        protocol.connection.greeting.ask();
    }

    let limit = protocol.endpoint.limits.handshake_timeout;
    let mut deadline = Deadline::new(limit, session.activity());
    let mut steps = steps_made(&mut protocol.connection)?;
    poll_fn(|cx| {
        let poll = session.poll_handshake(cx, protocol)?;
        if session.has_failed() {
            return Poll::Pending;
        }
        let awaited = awaited(protocol, entries)?;
        let steps_now = steps_made(&mut protocol.connection)?;
        // Other frames do not count, as a peer may emit for ever and never send what we wait for.
        let is_late = poll.is_pending()
            && deadline.is_up(cx, session.activity(), |change| {
                mem::replace(&mut steps, steps_now) != steps_now
                    || change.receiving
                    || change.wrote && change.blocked
            });
        Poll::Ready(match poll {
            Poll::Ready(()) if protocol.connection.wants_input() => Err(Error::Handshake(format!(
                "{ENDED_EARLY} {awaited} came; the peer has failed or refused us"
            ))),
            Poll::Ready(()) => Ok(()),
            Poll::Pending if is_late => {
                Err(Error::timeout(format!("{awaited} in the handshake"), limit))
            }
            Poll::Pending => return Poll::Pending,
        })
    })
    .await
}

fn steps_made(connection: &mut Connection) -> Result<u64, Error> {
    Ok(u64::from(connection.offer.is_some()) + in_progress(connection)?.steps)
}

/// What the handshake still waits for, or why it cannot succeed.
fn awaited<F: Flavour>(protocol: &mut LinkProtocol<F>, entries: &[Entry]) -> Result<String, Error> {
    let has_exports = protocol.role().exports;
    let connection = &mut protocol.connection;
    match (&connection.offer, connection.watching) {
        (Some(offer), _) => offer.check(entries)?,
        (None, None) => return Ok("the peer's `siginit`".into()),
        (None, Some(Watching::SoFar)) if has_exports => {
            return Ok("an export from a peer that so far only mirrors".into());
        }
        // A peer that waits for a mirror of ours gets none, so it will not go on to export.
        (None, Some(_)) => {
            let cause = "the peer exports nothing, so there is nothing to mirror";
            return Err(Error::Handshake(cause.into()));
        }
    }
    let state = in_progress(connection)?.missing_states.first();
    Ok(state.map_or("the peer to read".into(), |name| format!("a value for `{name}`")))
}
