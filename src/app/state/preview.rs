//! An edit that is seen and heard while it is still being dragged or set.
//!
//! Whoever holds the steps offers them in every frame. When that stops, the preview ends. The history
//! knows nothing of it, and `actions/services/previews.rs` works it out.

use super::snapshot::Shown;
use crate::engine::edit::Edited;
use crate::model::edit::Edit;

/// What has come of some steps.
pub enum Tried {
    /// They have been made on the model alone. That is shown until the whole is ready, and never enters the history.
    Draft(Shown),
    Whole(Shown, Edited),
    /// With the reason.
    Refused(String),
}

/// Where the steps that are being tried come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holder {
    /// A drag in the plot, under which the axes hold still.
    Drag,
    /// A dialog, the table or a strip.
    Control,
}

#[derive(Default)]
pub struct Preview {
    /// What offered steps in the last frame.
    pub holder: Option<Holder>,
    /// The last steps to have been worked out, which may be older than those on offer.
    pub latest: Option<(Vec<Edit>, Tried)>,
    /// How far work has come that takes long enough to notice.
    pub fraction: Option<f32>,
}

impl Preview {
    pub fn shown(&self) -> Option<&Shown> {
        match &self.latest.as_ref()?.1 {
            Tried::Draft(shown) | Tried::Whole(shown, _) => Some(shown),
            Tried::Refused(_) => None,
        }
    }

    pub fn is_draft(&self) -> bool {
        matches!(self.latest, Some((_, Tried::Draft(_))))
    }

    pub fn is_dragged(&self) -> bool {
        self.holder == Some(Holder::Drag)
    }

    /// What has come of `steps` so far.
    pub fn tried(&self, steps: &[Edit]) -> Option<&Tried> {
        self.latest.as_ref().filter(|(known, _)| known == steps).map(|(_, tried)| tried)
    }

    /// What `steps` make of the whole sound, if that is known already.
    pub fn result_of(&self, steps: &[Edit]) -> Option<Result<&Edited, &String>> {
        match self.tried(steps)? {
            Tried::Draft(_) => None,
            Tried::Whole(_, edited) => Some(Ok(edited)),
            Tried::Refused(cause) => Some(Err(cause)),
        }
    }
}
