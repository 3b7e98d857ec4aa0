//! A value that follows its inputs from another thread, so that a frame never waits for it.

use std::sync::mpsc::{Receiver, TryRecvError};

use eframe::egui::Context;

use super::jobs::in_background;
use super::priority;

/// At most one value is being made at a time. Inputs that change meanwhile are skipped.
pub struct Derived<Input, Value> {
    input: Option<Input>,
    value: Option<Value>,
    pending: Option<Receiver<Value>>,
    is_picture: bool,
}

impl<Input, Value> Default for Derived<Input, Value> {
    fn default() -> Self {
        Self { input: None, value: None, pending: None, is_picture: false }
    }
}

impl<Input: Clone + PartialEq + Send + 'static, Value: Send + 'static> Derived<Input, Value> {
    /// One that is made ahead of any job.
    pub fn picture() -> Self {
        Self { is_picture: true, ..Self::default() }
    }

    /// What [`Self::get`] last gave.
    pub fn latest(&self) -> Option<&Value> {
        self.value.as_ref()
    }

    /// The latest value, which may be for an earlier input.
    pub fn get(
        &mut self,
        context: &Context,
        input: Input,
        make: fn(&Input, &Context) -> Value,
    ) -> Option<&Value> {
        match self.pending.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) => return self.value.as_ref(),
            Some(Ok(value)) => self.value = Some(value),
            Some(Err(TryRecvError::Disconnected)) | None => {}
        }
        self.pending = None;
        if self.input.as_ref() != Some(&input) {
            let (own, is_picture) = (context.clone(), self.is_picture);
            self.input = Some(input.clone());
            self.pending = Some(in_background(context, move || {
                if is_picture {
                    return priority::as_picture(move || make(&input, &own));
                }
                priority::become_job();
                make(&input, &own)
            }));
        }
        self.value.as_ref()
    }
}
