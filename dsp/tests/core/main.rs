//! The core: formats, parameters, the rack, the `fpga` voice and the original tuner.

mod arithmetic;
mod controllers;
mod fpga;
mod layers;
mod params;
mod rack;
mod released;
mod small;
mod stress;
mod tuner;
mod vectors;
