//! A value that follows its inputs from the rayon pool, so that a frame never waits for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use eframe::egui::Context;

/// At most one value is being made at a time. Inputs that change meanwhile are skipped.
pub struct Derived<Input, Value> {
    input: Option<Input>,
    value: Option<Value>,
    pending: Option<Receiver<Value>>,
}

impl<Input, Value> Default for Derived<Input, Value> {
    fn default() -> Self {
        Self { input: None, value: None, pending: None }
    }
}

impl<Input: Clone + PartialEq + Send + 'static, Value: Send + 'static> Derived<Input, Value> {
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
            let ((sender, receiver), context) = (channel(), context.clone());
            (self.input, self.pending) = (Some(input.clone()), Some(receiver));
            rayon::spawn(move || {
                // A panic on the pool would end the program, and unsaved work with it.
                let value = catch_unwind(AssertUnwindSafe(|| make(&input, &context)));
                if value.is_ok_and(|value| sender.send(value).is_ok()) {
                    context.request_repaint();
                }
            });
        }
        self.value.as_ref()
    }
}
