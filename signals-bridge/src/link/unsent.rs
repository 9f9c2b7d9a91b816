//! What becomes of the outgoing queue while a link has no connection.
//!
//! Emits wait for the next connection, and so do requests for as long as somebody awaits them.
//! A state needs only its last value, which the greeting carries. Replies and other `link` frames
//! were meant for a peer that is gone, and would mislead the next.

use super::protocol::LinkProtocol;
use crate::{
    Fault,
    flavour::Flavour,
    session::{Protocol, Tag},
    wire::link::Fields,
};

/// What is about to happen to the link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Before {
    /// It will greet a peer, with the states' values as they are now.
    Greeting,
    /// It has greeted one, so later values must follow through the queue.
    Running,
    /// It ends, and sends nothing more.
    Ending,
}

enum Kind {
    Emit,
    AwaitedRequest,
    Obsolete,
}

/// Takes from the queue what the next connection must not get, and reports the emits among that.
pub(super) fn sweep<F: Flavour>(protocol: &mut LinkProtocol<F>, before: Before) {
    let outbox = protocol.endpoint.handle.0.outbox.clone();
    let overrun = if before == Before::Running { None } else { outbox.take_overrun() };
    let keeps_emits = overrun.is_none() && before != Before::Ending;
    let (mut lost, mut has_kept_emits) = (overrun.unwrap_or(0), false);
    if before == Before::Ending {
        outbox.release_scopes();
    }
    outbox.retain(|tag, text| {
        // A batch whose changes are taken out would have no end.
        let tag = if before == Before::Running { tag } else { tag.split_more().0 };
        let is_kept = match tag.unmarked() {
            Tag::Link => match kind(protocol, text) {
                Kind::Emit => {
                    lost += u64::from(!keeps_emits);
                    has_kept_emits |= keeps_emits;
                    keeps_emits
                }
                Kind::AwaitedRequest => true,
                Kind::Obsolete => false,
            },
            _ if before == Before::Running => true,
            // The peer would end its mirror before those emits came.
            Tag::OwnerGone(_) => has_kept_emits,
            _ => false,
        };
        if is_kept {
            return Some(tag);
        }
        protocol.dequeued(tag, text);
        None
    });
    if lost > 0 {
        protocol.endpoint.report(&Fault::gap(Some(lost)));
    }
}

fn kind<F: Flavour>(protocol: &LinkProtocol<F>, text: &str) -> Kind {
    let link = &protocol.endpoint.handle.0;
    match Fields::parse(text, &link.limits) {
        Ok(fields @ Fields { signal: Some(_), .. }) => match fields.request_id() {
            // An instance's emit is for the mirror that asked on that connection.
            Ok(None) if fields.instance.text().is_none() => Kind::Emit,
            Ok(Some(id)) if link.requests.is_awaited(id, &link.limits) => Kind::AwaitedRequest,
            _ => Kind::Obsolete,
        },
        _ => Kind::Obsolete,
    }
}
