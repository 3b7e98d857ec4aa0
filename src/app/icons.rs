//! Icons, drawn as lines so that they are sharp at any scale and in either theme.

use std::f32::consts::{PI, TAU};

use eframe::egui::{Color32, Painter, Pos2, Shape, Stroke, vec2};

use super::command::Command;
use super::tool::Tool;

/// Draws the icon of `command` in a square of 16 points around `centre`.
pub fn draw(painter: &Painter, command: Command, playing: bool, centre: Pos2, colour: Color32) {
    let stroke = Stroke::new(1.4, colour);
    let at = |&(x, y): &(f32, f32)| centre + vec2(x, y);
    let line = |points: &[(f32, f32)]| {
        painter.line(points.iter().map(at).collect(), stroke);
    };
    let solid = |points: &[(f32, f32)]| {
        painter.add(Shape::convex_polygon(points.iter().map(at).collect(), colour, Stroke::NONE));
    };
    let ring = |x: f32, y: f32, radius: f32| {
        painter.circle_stroke(at(&(x, y)), radius, stroke);
    };
    let curve = |point: &dyn Fn(f32) -> (f32, f32)| {
        line(&(0..=24).map(|step| point(step as f32 / 24.0)).collect::<Vec<_>>())
    };
    match command {
        Command::Tool(Tool::Select) => {
            solid(&[(-4.5, -7.0), (5.5, 2.0), (-4.5, 6.0)]);
            solid(&[(-1.0, 2.0), (1.0, 1.0), (3.8, 6.8), (1.8, 7.8)]);
        }
        Command::Tool(Tool::Lasso) => {
            curve(&|share| (7.0 * (TAU * share).cos(), 4.4 * (TAU * share).sin() - 2.5));
            line(&[(-4.0, 1.2), (-2.2, 3.6), (-2.8, 6.0), (-5.0, 7.5)]);
        }
        Command::Tool(tool @ (Tool::Span | Tool::Band)) => {
            let turned = |(x, y): (f32, f32)| if tool == Tool::Span { (x, y) } else { (y, x) };
            for side in [-4.5, 4.5] {
                line(&[(side, -7.5), (side, 7.5)].map(turned));
            }
            let inside = [(-4.5, -7.5), (4.5, 7.5)].map(|corner| at(&turned(corner)));
            painter.rect_filled(eframe::egui::Rect::from_points(&inside), 0.0, colour.gamma_multiply(0.25));
        }
        Command::Tool(Tool::Move) => {
            for (x, y) in [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)] {
                line(&[(0.0, 0.0), (5.5 * x, 5.5 * y)]);
                solid(&[
                    (8.5 * x, 8.5 * y),
                    (4.8 * x + 2.8 * y, 4.8 * y - 2.8 * x),
                    (4.8 * x - 2.8 * y, 4.8 * y + 2.8 * x),
                ]);
            }
        }
        Command::Tool(Tool::Pencil) => {
            line(&[(-5.4, 2.4), (4.0, -7.0), (7.0, -4.0), (-2.4, 5.4)]);
            solid(&[(-7.4, 7.4), (-5.8, 1.8), (-1.8, 5.8)]);
        }
        Command::Tool(Tool::Eraser) => {
            line(&[(-3.5, -1.5), (2.0, -7.0), (7.5, -1.5), (2.0, 4.0)]);
            solid(&[(-7.5, 2.0), (-3.5, -2.0), (2.5, 4.0), (0.0, 6.5), (-3.0, 6.5)]);
            line(&[(0.0, 6.5), (7.0, 6.5)]);
        }
        Command::Tool(Tool::Split) => {
            line(&[(0.0, -7.5), (0.0, 7.5)]);
            for side in [-1.0, 1.0] {
                line(&[(3.0 * side, 0.0), (8.0 * side, -2.5 * side)]);
            }
        }
        Command::Tool(Tool::Peak) => {
            line(&[(-8.0, 5.0), (-4.5, 5.0), (0.0, -3.5), (4.5, 5.0), (8.0, 5.0)]);
            painter.circle_filled(at(&(0.0, -3.5)), 3.0, colour);
        }
        Command::Tool(Tool::Zoom) => {
            ring(-1.5, -1.5, 4.6);
            line(&[(2.2, 2.2), (7.0, 7.0)]);
        }
        Command::Tool(Tool::Cut) => {
            for side in [-1.0, 1.0] {
                ring(4.0 * side, 4.8, 2.0);
                line(&[(2.8 * side, 2.8), (-4.0 * side, -7.0)]);
            }
        }
        Command::Tool(Tool::Connect) => {
            line(&[(-8.0, 3.5), (-3.0, 3.5), (3.0, -3.5), (8.0, -3.5)]);
            for side in [-1.0, 1.0] {
                painter.circle_filled(at(&(3.0 * side, -3.5 * side)), 2.4, colour);
            }
        }
        Command::Tool(Tool::Label) => {
            line(&[(-7.0, 0.0), (-3.0, -4.5), (7.0, -4.5), (7.0, 4.5), (-3.0, 4.5), (-7.0, 0.0)]);
            painter.circle_filled(at(&(-2.2, 0.0)), 1.3, colour);
        }
        Command::Tool(Tool::Note) => {
            painter.circle_filled(at(&(-2.2, 4.2)), 3.2, colour);
            line(&[(0.4, 4.2), (0.4, -7.0), (5.5, -3.0)]);
        }
        Command::PlayStop if playing => solid(&[(-5.0, -5.0), (5.0, -5.0), (5.0, 5.0), (-5.0, 5.0)]),
        Command::PlayStop => solid(&[(-4.5, -6.5), (6.5, 0.0), (-4.5, 6.5)]),
        Command::Rewind => {
            line(&[(-5.0, -5.0), (-5.0, 5.0)]);
            solid(&[(5.0, -5.0), (5.0, 5.0), (-3.5, 0.0)]);
        }
        Command::Looping => {
            curve(&|share| {
                (5.5 * (PI * (1.6 * share - 0.05)).cos(), 5.5 * (PI * (1.6 * share - 0.05)).sin())
            });
            solid(&[(0.0, -8.6), (5.0, -4.8), (0.0, -2.2)]);
        }
        Command::Freeze => {
            for (y, x) in [0.5, 1.5, 2.5].map(|third: f32| (third * PI / 3.0).sin_cos()) {
                line(&[(-7.0 * x, -7.0 * y), (7.0 * x, 7.0 * y)]);
            }
            ring(0.0, 0.0, 2.6);
        }
        Command::Backwards => {
            line(&[(7.0, 0.0), (-6.0, 0.0)]);
            line(&[(-1.5, -4.5), (-6.0, 0.0), (-1.5, 4.5)]);
        }
        Command::Sweep => curve(&|share| (15.0 * share - 7.5, -5.0 * (TAU * share).sin())),
        _ => ring(0.0, 0.0, 5.0),
    }
}

pub fn tick(painter: &Painter, centre: Pos2, colour: Color32) {
    let points = [vec2(-4.0, 0.0), vec2(-1.2, 3.0), vec2(4.0, -3.5)].map(|offset| centre + offset);
    painter.line(points.to_vec(), Stroke::new(1.4, colour));
}

pub fn chevron(painter: &Painter, centre: Pos2, points_up: bool, colour: Color32) {
    let tip = if points_up { -2.0 } else { 2.0 };
    let points = [vec2(-3.5, -tip), vec2(0.0, tip), vec2(3.5, -tip)].map(|offset| centre + offset);
    painter.line(points.to_vec(), Stroke::new(1.2, colour));
}
