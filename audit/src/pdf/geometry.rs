//! Affine maps and upright rectangles, with `y` upwards.

/// The map `(x, y) → (a x + c y + e, b x + d y + f)`, as PDF writes it: `[a, b, c, d, e, f]`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Matrix(pub [f32; 6]);

impl Matrix {
    pub const IDENTITY: Self = Self::scaling(1.0, 1.0);

    pub const fn scaling(x: f32, y: f32) -> Self {
        Self([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    pub const fn translation(x: f32, y: f32) -> Self {
        Self([1.0, 0.0, 0.0, 1.0, x, y])
    }

    /// The rotation that sets upright what is turned anticlockwise by so many right angles.
    pub fn unturning(turns: usize) -> Self {
        let (cos, sin) = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)][turns % 4];
        Self([cos, -sin, sin, cos, 0.0, 0.0])
    }

    /// This map, and after it `next`.
    pub fn then(self, next: Self) -> Self {
        let ([a, b, c, d, e, f], [p, q, r, s, ..]) = (self.0, next.0);
        let [x, y] = next.apply(e, f);
        Self([
            a * p + b * r,
            a * q + b * s,
            c * p + d * r,
            c * q + d * s,
            x,
            y,
        ])
    }

    pub fn apply(self, x: f32, y: f32) -> [f32; 2] {
        let [a, b, c, d, e, f] = self.0;
        [a * x + c * y + e, b * x + d * y + f]
    }

    /// The factor by which areas grow.
    pub fn area(self) -> f32 {
        let [a, b, c, d, ..] = self.0;
        (a * d - b * c).abs()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub left: f32,
    pub bottom: f32,
    pub right: f32,
    pub top: f32,
}

impl Rect {
    /// The rectangle with these opposite corners.
    pub fn spanning([x0, y0, x1, y1]: [f32; 4]) -> Self {
        Self {
            left: x0.min(x1),
            bottom: y0.min(y1),
            right: x0.max(x1),
            top: y0.max(y1),
        }
    }

    /// Grows `hull`, which may be empty, to hold a point.
    pub fn include(hull: &mut Option<Self>, [x, y]: [f32; 2]) {
        let point = Self::spanning([x, y, x, y]);
        *hull = Some(hull.map_or(point, |hull| hull.union(point)));
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            bottom: self.bottom.min(other.bottom),
            right: self.right.max(other.right),
            top: self.top.max(other.top),
        }
    }

    /// The rectangle between the images of two opposite corners.
    pub fn mapped(self, map: Matrix) -> Self {
        let ([x0, y0], [x1, y1]) = (
            map.apply(self.left, self.bottom),
            map.apply(self.right, self.top),
        );
        Self::spanning([x0, y0, x1, y1])
    }

    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.top - self.bottom
    }

    pub fn centre(self) -> f32 {
        (self.left + self.right) / 2.0
    }

    /// The height of the centre.
    pub fn middle(self) -> f32 {
        (self.bottom + self.top) / 2.0
    }

    /// Whether this could be on a page: no coordinate is huge, or not a number.
    pub fn is_sound(self) -> bool {
        /// In points: 70 times the side of the largest page that PDF allows.
        const FAR: f32 = 1e6;
        [self.left, self.bottom, self.right, self.top]
            .iter()
            .all(|side| side.abs() < FAR)
    }
}
