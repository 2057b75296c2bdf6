//! The messages that have come and were not handled yet. Seeing them all lets the server leave out
//! work that a later one makes useless.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::Value;

use super::documents::escape_uri;
use super::transport::Event;

pub(super) struct Inbox {
    events: Receiver<Event>,
    waiting: VecDeque<Event>,
    /// The ids of the requests that the client has cancelled in time.
    cancelled: Vec<Value>,
}

impl Inbox {
    pub(super) fn new(events: Receiver<Event>) -> Self {
        Inbox { events, waiting: VecDeque::new(), cancelled: Vec::new() }
    }

    /// Returns `None` if nothing comes within `patience`.
    pub(super) fn next(&mut self, patience: Duration) -> Option<Event> {
        if self.waiting.is_empty() {
            match self.events.recv_timeout(patience) {
                Ok(event) => self.add(event),
                Err(RecvTimeoutError::Disconnected) => return Some(Event::Closed),
                Err(RecvTimeoutError::Timeout) => return None,
            }
        }
        while let Ok(event) = self.events.try_recv() {
            self.add(event);
        }
        self.waiting.pop_front()
    }

    fn add(&mut self, mut event: Event) {
        if let Event::Message(Ok(message)) = &mut event {
            if let Some(Value::String(uri)) = message.pointer_mut("/params/textDocument/uri") {
                *uri = escape_uri(uri);
            }
            let id = &message["params"]["id"];
            if message["method"] == "$/cancelRequest"
                && self.messages().any(|own| own.get("id") == Some(id) && own["method"].is_string())
            {
                self.cancelled.push(id.clone());
            }
        }
        self.waiting.push_back(event);
    }

    fn messages(&self) -> impl Iterator<Item = &Value> {
        self.waiting.iter().filter_map(|event| match event {
            Event::Message(message) => message.as_ref().ok(),
            _ => None,
        })
    }

    pub(super) fn has_change(&self) -> bool {
        self.messages().any(|message| message["method"] == "textDocument/didChange")
    }

    pub(super) fn take_cancellation(&mut self, id: &Value) -> bool {
        self.cancelled.extract_if(.., |cancelled| cancelled == id).count() > 0
    }
}
