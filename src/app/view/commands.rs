//! The commands on what a view shows.

use super::ViewId;
use crate::app::command::Command as C;
use crate::app::document::Summary;
use crate::app::editor::Editor;
use crate::app::key_pointer;
use crate::app::request::Request;
use crate::plot::{FrequencyScale, Viewport};

/// Gives whether `command` was one of these.
pub fn run(editor: &mut Editor, view: Option<ViewId>, command: C) -> bool {
    let Editor { workspace, preferences, requests, context, .. } = editor;
    let Some((view, document)) = view.and_then(|view| workspace.get_mut(view)) else { return false };
    let (id, look) = (view.id, view.look);
    match command {
        C::ZoomIn | C::ZoomOut => {
            let anchor = Some(view.viewport().time.fraction_of(document.playhead))
                .filter(|share| (0.02..0.98).contains(share));
            let factor = if command == C::ZoomIn { 2.0 } else { 0.5 };
            view.jump(view.viewport().zoomed([factor, 1.0], [anchor.unwrap_or(0.5), 0.5]), document);
        }
        C::Pan(later, higher) => {
            view.slide(view.viewport().panned([later, higher].map(|step| 0.25 * f64::from(step))), document)
        }
        C::ZoomToRegion => {
            let around =
                |summary: &Summary| Viewport::new(summary.extent, look.scale).zoomed([0.85, 0.5], [0.5; 2]);
            let target = document
                .region
                .map(|region| Viewport::new(region, look.scale))
                .or(document.summary().map(around));
            view.jump(target.unwrap_or(view.viewport()), document);
        }
        C::FullZoomOut => view.jump(Viewport::whole(document.analysis(), look.scale), document),
        C::PreviousZoom => view.go_back(),
        C::NewView => {
            requests.push(Some(id), Request::NewView(document.region.unwrap_or(view.viewport().region())))
        }
        C::Logarithmic if look.scale == FrequencyScale::Linear => {
            view.set_scale(FrequencyScale::Logarithmic, document)
        }
        C::Logarithmic => view.set_scale(FrequencyScale::Linear, document),
        C::Shade(shading) => view.look.shading = shading,
        C::Underlay(underlay) => {
            view.look.underlay = Some(underlay).filter(|_| look.underlay != Some(underlay))
        }
        C::Strip(strip) => view.look.strip = Some(strip).filter(|_| look.strip != Some(strip)),
        C::PitchCurve => view.look.pitch ^= true,
        C::PointWithKeys => {
            if let Some(mapping) = view.mapping {
                let time = document.playhead;
                let peak = document.selection().tracks(document.analysis()).find_map(|track| track.at(time));
                let middle = mapping.point(mapping.rect.center())[1];
                let at = mapping.position(time, peak.map_or(middle, |peak| peak.frequency));
                key_pointer::toggle(context, mapping.rect.clamp(at));
            }
        }
        _ => return false,
    }
    if view.look != look {
        preferences.look = view.look.for_new_views();
    }
    true
}
