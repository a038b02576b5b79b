//! A program that takes its tables from a build script.

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

fn main() {
    assert_eq!(MASS[0][0], 1.0 / 11.0);
    assert_eq!(STIFFNESS[1], [-2.0, 8.0 / 3.0, -2.0 / 3.0]);
    println!("{}/{MASS_DENOMINATOR}", MASS_NUMERATORS[0][0]);
}
