//! What the parts of one port share.

use std::sync::{Arc, Mutex};

use async_nats::Client;

use super::{inbox::Inbox, round_trip::RoundTrip, stamp::SenderId, subjects::Subjects};

#[derive(Clone)]
pub struct Handles {
    pub client: Client,
    pub subjects: Subjects,
    pub id: SenderId,
    pub inbox: Arc<Mutex<Inbox>>,
    pub round_trip: Arc<RoundTrip>,
}

impl Handles {
    pub fn new(client: &Client, subjects: Subjects) -> Self {
        let round_trip = Arc::new(RoundTrip::new(client));
        Self {
            client: client.clone(),
            subjects,
            id: SenderId::new(),
            inbox: Arc::default(),
            round_trip,
        }
    }
}
