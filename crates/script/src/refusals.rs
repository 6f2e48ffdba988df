//! The faults of a call that cannot be made, or of a definition that cannot be followed.

use minora_model::Place;
use minora_source::{Result, fault};

pub fn wrong_arguments<T>(place: Place) -> Result<T> {
    fault(
        place,
        "{} has arguments that Minora does not read",
        "leave out any options, or write out the result",
    )
}

pub fn unknown_call<T>(place: Place) -> Result<T> {
    fault(
        place,
        "{} is not a call that Minora knows",
        "write out its result; docs/scripts.md lists the known calls",
    )
}

pub fn circular<T>(place: Place) -> Result<T> {
    fault(place, "{} is defined in terms of itself", "definitions may use each other, but not in a circle")
}

pub fn no_exponent<T>(place: Place) -> Result<T> {
    fault(
        place,
        "{} is a power of a matrix whose exponent is no integer",
        "write a whole number, or a name such as n",
    )
}
