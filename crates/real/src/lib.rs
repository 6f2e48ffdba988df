//! What holds for real values of the variables: the sign of a formula within some inequalities, its least value on a box,
//! and in one variable its real roots and its extremes.
//!
//! All is exact. A sample may show that a sign varies, and never that it does not.

mod cells;
mod line;
mod minimum;
mod rational;
mod region;
mod roots;

pub use line::{End, Extreme, extremes, intervals};
pub use minimum::{Minimum, minimum, on_lowest_face};
pub use rational::Rational;
pub use region::{Inequality, Point, Region, Sides, Sign};
pub use roots::Root;
