//! Presents exact values as a [`Report`](minora_model::Report): factored or collected, in a form, and rounded.
//!
//! This is the last step of a request, and nothing computes on its result.

mod algebraic;
mod constants;
mod digits;
mod factors;
mod findings;
mod floating;
mod nodes;
mod presenter;
mod report;
mod shaping;
mod style;

pub use digits::rounded;
pub use findings::{Inquiry, add_findings};
pub use floating::{for_floating_point, real_value};
pub use shaping::{length, report_in_style};
pub use style::Style;
