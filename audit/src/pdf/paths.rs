//! Paths, of which only the extent of each piece matters: a thin one is a rule, and a small one
//! may be a character drawn as an outline.

use super::geometry::{Matrix, Rect};

/// The path under construction, in the space of the page.
#[derive(Default)]
pub(super) struct Path {
    pieces: Vec<Rect>,
    current: Option<Rect>,
}

impl Path {
    /// Starts a new subpath.
    pub fn lift(&mut self) {
        self.pieces.extend(self.current.take());
    }

    /// Extends the subpath over points, given as `x, y, x, y, …`.
    pub fn extend(&mut self, coordinates: &[f32], to_page: Matrix) {
        for point in coordinates.chunks_exact(2) {
            Rect::include(&mut self.current, to_page.apply(point[0], point[1]));
        }
    }

    /// Ends the path, and returns the extent of each subpath when drawn with a pen so wide.
    pub fn finish(&mut self, pen: f32) -> impl Iterator<Item = Rect> {
        self.lift();
        self.pieces.drain(..).map(move |mut piece| {
            // A line gains in thickness, and not in length.
            if piece.width() > piece.height() {
                piece.bottom -= pen / 2.0;
                piece.top += pen / 2.0;
            } else {
                piece.left -= pen / 2.0;
                piece.right += pen / 2.0;
            }
            piece
        })
    }
}
